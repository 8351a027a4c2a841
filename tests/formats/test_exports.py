"""Every gate that another library exports is read back to that library's own matrix."""

import inspect
import io

import numpy as np
import pytest
import stim
from oracles import outcomes, random_circuit, same_unitary, same_up_to_phase
from qiskit import QuantumCircuit, qpy
from qiskit.quantum_info import Operator

from zxroute import FormatError

ANGLES = (0.3, -0.7, 1.1, 0.45, 0.9)


def is_matrix(circuit, big_endian, tolerance=1e-7):
    unitary = circuit.remove_final_measurements(inplace=False)
    return same_up_to_phase(Operator(unitary.reverse_bits()).data, big_endian, tolerance)


@pytest.mark.slow
@pytest.mark.parametrize("form", [2, 3, ".stim"])
def test_stim_gates(read, form):
    for name, gate in stim.gate_data().items():
        if gate.is_unitary:
            targets = "X0*!Y1" if gate.takes_pauli_targets else "1 0"
            circuit = stim.Circuit(f"H 0\n{name} {targets}")
            found = (
                read(str(circuit), form) if form == ".stim" else read(circuit.to_qasm(open_qasm_version=form))
            )
            assert is_matrix(found, circuit.to_tableau().to_unitary_matrix(endian="big"), 1e-6), name


STIM_MEASUREMENTS = [
    "RX 0\nRY 1\nMX 0\nMY !1\nMRX !0\nMRY 1\nMR 0 0",
    "H 0\nCX 0 1\nMXX 0 1\nMYY 0 1\nMZZ !0 1\nMPP !X0*X1 Y0*Y1\nM 0 !1",
    "H 0\nM 0\nCX rec[-1] 1\nM 1\nREPEAT 2 {\nX 1\nTICK\nM 1\n}",
]


@pytest.mark.parametrize("form", [3, ".stim"])
@pytest.mark.parametrize("text", STIM_MEASUREMENTS, ids=range(3))
def test_stim_measurements(read, text, form):
    circuit = stim.Circuit(text)
    found = read(text, form) if form == ".stim" else read(circuit.to_qasm(open_qasm_version=form))
    assert set(outcomes(found)) == set(map(tuple, circuit.compile_sampler(seed=0).sample(500).tolist()))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("X_ERROR(0.1) 0", "2: X_ERROR has noise.*without_noise"),
        ("M(0.1) 0", "2: M has noise"),
        ("CX sweep[0] 0", "2: .*sweep bit"),
        ("FROB 0", "2: Stim cannot read this"),
        ("CX rec[-1] 0", " .* does not exist yet"),
        ("REPEAT 99999999999 {\nH 0\n}", " .* limit of 10,000,000 gates"),
    ],
)
def test_stim_refusals(read, line, message):
    with pytest.raises(FormatError, match=f"stim:{message}"):
        read(f"H 0\n{line}", ".stim")


def test_qpy(read):
    circuit, one, two = random_circuit(3, 20, seed=0), io.BytesIO(), io.BytesIO()
    qpy.dump(circuit, one)
    qpy.dump([circuit, QuantumCircuit(1)], two)
    assert same_unitary(read(one.getvalue(), ".qpy"), circuit)
    assert same_unitary(read(one.getvalue(), ".bin"), circuit)
    for data, message in ((two.getvalue(), "holds 2 circuits"), (one.getvalue()[:60], "Qiskit cannot read")):
        with pytest.raises(FormatError, match=message):
            read(data, ".qpy")


@pytest.mark.slow
@pytest.mark.parametrize("version", ["2.0", "3.0"])
@pytest.mark.filterwarnings("ignore:OpenQASM 2.0 does not support global phase")
def test_cirq(read, version):
    cirq = pytest.importorskip("cirq")
    from foreign import cirq_gates

    for gate in cirq_gates():
        circuit = cirq.Circuit(gate.on(*cirq.LineQubit.range(cirq.num_qubits(gate))[::-1]))
        assert is_matrix(read(circuit.to_qasm(version=version)), circuit.unitary()), gate


@pytest.mark.slow
@pytest.mark.parametrize("header", ["qelib1", "hqslib1", "hqslib1_dev"])
def test_pytket(read, header):
    qasm = pytest.importorskip("pytket.qasm")
    from foreign import pytket_circuits

    n_read = 0
    for circuit in pytket_circuits():
        try:
            text = qasm.circuit_to_qasm_str(circuit, header=header)
        except (qasm.qasm.QASMUnsupportedError, RuntimeError):
            continue
        assert is_matrix(read(text), circuit.get_unitary()), text
        n_read += 1
    assert n_read > 50


@pytest.mark.slow
def test_pennylane(read):
    qml = pytest.importorskip("pennylane")
    from foreign import pennylane_operations

    for operation in pennylane_operations():
        if not operation.has_decomposition and operation.num_wires == 4:
            continue  # PennyLane cannot export it.
        tape = qml.tape.QuantumScript([*map(qml.Hadamard, range(4)), operation])
        assert is_matrix(read(qml.to_openqasm(tape)), qml.matrix(tape, wire_order=range(4))), operation


def test_a_test_of_one_bit_under_a_header_of_version_2(read):
    text = "OPENQASM 2.0; qreg q[2]; creg m[2]; gphase(0.3) ; U1q(1/2*pi*2^1, 0) q[0]; measure q[0] -> m[0];"
    assert outcomes(read(text + "if(m[0]==1) x q[1]; measure q[1] -> m[1];")) == {(1, 1): pytest.approx(1)}


@pytest.mark.slow
def test_braket(read):
    braket = pytest.importorskip("braket.circuits")
    kinds = [
        kind for name, kind in vars(braket.Gate).items() if isinstance(kind, type) and name != "PulseGate"
    ]
    matrix = Operator(random_circuit(2, 9, seed=0)).data
    for kind in kinds:
        n_angles = len(inspect.signature(kind).parameters)
        gate = kind(matrix) if kind.__name__ == "Unitary" else kind(*ANGLES[:n_angles])
        modifiers = [{}, {"control": [3], "control_state": "0"}, {"power": -2}]
        for modifier in modifiers[: 1 if kind.__name__ in ("Unitary", "GPhase") else 3]:
            circuit = braket.Circuit().h(range(4))
            circuit.add(braket.Instruction(gate, [1, 0, 2][: gate.qubit_count], **modifier))
            text = circuit.to_ir(braket.serialization.IRType.OPENQASM).source
            assert is_matrix(read(text), np.asarray(circuit.to_unitary())), text
    assert len(kinds) >= 40


@pytest.mark.parametrize("text", ["H 0\nRX[0", "H 0\nREPEAT[{"])
def test_stim_tag_that_is_never_closed(read, text):
    with pytest.raises(FormatError, match="tag"):
        read(text, ".stim")
