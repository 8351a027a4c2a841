"""Circuits of Cirq, pytket, PennyLane and Stim, judged by each library's own simulator."""

import subprocess
import sys

import numpy as np
import pytest
import stim
from foreign import cirq_gates, pennylane_operations, pytket_circuits
from oracles import CLIFFORD, outcomes, random_circuit, same_up_to_phase, stim_tableau
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import zxroute
from zxroute import InputError
from zxroute.convert.qiskit_circuits import to_qiskit
from zxroute.io.sources import as_program

pytestmark = pytest.mark.slow


def matrix_of(source):
    return Operator(to_qiskit(as_program(source))).reverse_qargs().data


def shortened(source):
    return zxroute.optimize(source, effort=0)


def test_every_gate_of_cirq():
    cirq = pytest.importorskip("cirq")
    for gate in cirq_gates():
        qubits = cirq.NamedQubit.range(cirq.num_qubits(gate), prefix="wire")
        circuit = cirq.Circuit(cirq.H.on_each(qubits), gate.on(*qubits[::-1]))
        assert same_up_to_phase(matrix_of(circuit), circuit.unitary()), gate
        assert same_up_to_phase(shortened(circuit).to_cirq().unitary(qubits), circuit.unitary()), gate


def test_every_gate_of_pytket():
    pytest.importorskip("pytket")
    for circuit in pytket_circuits():
        assert same_up_to_phase(matrix_of(circuit), circuit.get_unitary()), circuit.get_commands()
        assert same_up_to_phase(shortened(circuit).to_pytket().get_unitary(), circuit.get_unitary())


def test_every_gate_of_pennylane():
    qml = pytest.importorskip("pennylane")
    for operation in pennylane_operations():
        tape = qml.tape.QuantumScript([*map(qml.Hadamard, range(4)), operation])
        assert same_up_to_phase(matrix_of(tape), qml.matrix(tape, wire_order=range(4))), operation


def test_symbols_of_cirq_and_pytket():
    cirq, pytket, sympy = map(pytest.importorskip, ("cirq", "pytket", "sympy"))
    (a, b), (p, q, r) = sympy.symbols("a b"), cirq.LineQubit.range(3)
    values = {a: 0.3, b: -1.7}
    gates = [cirq.rx(a)(p), cirq.CZ(p, r) ** (a * b), cirq.ISWAP(q, r) ** b, cirq.Z(p) ** sympy.sin(b)]
    source = cirq.Circuit(gates)
    found = shortened(shortened(source).to_cirq()).to_cirq()
    assert cirq.allclose_up_to_global_phase(
        *(cirq.resolve_parameters(c, values).unitary() for c in (found, source))
    )
    source = pytket.Circuit(3).Rx(a, 0).ZZPhase(a * b, 0, 2).ISWAP(b, 1, 2).Rz(a + 1, 0)
    found = shortened(source).to_pytket()
    for circuit in (found, source):
        circuit.symbol_substitution(values)
    assert same_up_to_phase(found.get_unitary(), source.get_unitary())


def test_cirqs_keys_and_conditions():
    cirq, sympy = pytest.importorskip("cirq"), pytest.importorskip("sympy")
    q, pair = cirq.LineQubit.range(6), sympy.Symbol("pair")
    conditions = ["pair", sympy.Eq(pair, 2), pair < 2, cirq.BitMaskKeyCondition("pair", bitmask=1)]
    source = cirq.Circuit(
        cirq.H.on_each(q[:2]),
        cirq.CZ(q[0], q[5]),
        cirq.measure(q[1], q[0], key="pair", invert_mask=(True,)),
        [cirq.CX(q[0], q[2 + at]).with_classical_controls(each) for at, each in enumerate(conditions[:2])],
        [cirq.X(q[4 + at]).with_classical_controls(each) for at, each in enumerate(conditions[2:])],
        cirq.measure(*q[::-1], key="q"),
    )

    def seen(circuit):
        found = cirq.Simulator(seed=0).run(circuit, repetitions=60).measurements
        return set(map(tuple, np.hstack([found["pair"], found["q"]]).tolist()))

    assert seen(zxroute.route(source, "line:6", effort=0).to_cirq()) == seen(source)


def test_branches_in_cirq_and_pytket():
    pytest.importorskip("cirq"), pytest.importorskip("pytket")
    source = QuantumCircuit(3, 3)
    source.h([0, 1])
    source.measure(1, 1)
    source.cx(1, 2)
    source.measure(0, 0)
    with source.if_test((source.cregs[0], 1)) as otherwise:
        source.x(2)
    with otherwise, source.if_test((0, 0)):
        source.cx(1, 2)
    source.measure(2, 2)
    result = zxroute.route(source, "line:3", effort=0)
    assert outcomes(to_qiskit(as_program(result.to_pytket()))) == pytest.approx(outcomes(source))
    found = pytest.importorskip("cirq").Simulator(seed=0).run(result.to_cirq(), repetitions=60).measurements
    assert set(map(tuple, np.hstack([found[f"c_{bit}"] for bit in range(3)]).tolist())) == set(
        outcomes(source)
    )


def test_pytkets_implicit_swaps_and_names():
    pytket = pytest.importorskip("pytket")
    source = pytket.Circuit()
    (b,), (a, c) = source.add_q_register("b", 1), source.add_q_register("a", 2)
    source.H(a).SWAP(a, b).CX(b, c).replace_SWAPs()
    found = shortened(source).to_pytket()
    assert found.qubits == source.qubits
    assert same_up_to_phase(found.get_unitary(), source.get_unitary())


def test_stim_both_ways():
    clifford = random_circuit(5, 60, seed=0, gates=CLIFFORD)
    source = stim_tableau(clifford).to_circuit()
    assert shortened(source).to_stim().to_tableau() == stim_tableau(clifford)
    teleport = stim.Circuit(
        "RX 0 1\nCX 1 2 0 1\nH 0\nM 0 1\nCX rec[-1] 2\nCZ rec[-2] 2\nMX !2\nDETECTOR rec[-1]"
    )
    samples = zxroute.route(teleport, "star:4").to_stim().compile_sampler(seed=0).sample(100)
    assert set(map(tuple, samples.tolist())) == {(a, b, 1) for a in (0, 1) for b in (0, 1)}
    with pytest.raises(InputError, match="only Clifford"):
        shortened(random_circuit(1, 1, seed=0, gates=["t"])).to_stim()


def test_noise_is_refused():
    cirq, qml = pytest.importorskip("cirq"), pytest.importorskip("pennylane")
    noisy = (
        cirq.Circuit(cirq.depolarize(0.1)(cirq.LineQubit(0))),
        qml.tape.QuantumScript([qml.BitFlip(0.1, 0)]),
    )
    for source in noisy:
        with pytest.raises(InputError, match="channels"):
            shortened(source)


@pytest.mark.parametrize("extra", ["cirq", "pytket", "stim"])
def test_a_missing_extra_is_named(monkeypatch, extra):
    monkeypatch.setitem(sys.modules, extra, None)
    with pytest.raises(InputError, match=rf"zxroute\[{extra}\]"):
        getattr(shortened(QuantumCircuit(1)), f"to_{extra}")()


def test_no_extra_is_imported_until_it_is_used():
    program = (
        "from zxroute import *; import sys; print({'cirq', 'pytket', 'pennylane', 'stim'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
