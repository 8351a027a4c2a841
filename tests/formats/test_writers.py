from fractions import Fraction

import pytest
import pyzx
from oracles import CLIFFORD_T, random_circuit, same_unitary, same_up_to_phase
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit import Parameter, ParameterVector
from qiskit.quantum_info import Operator

import zxroute
from zxroute import FormatError, InputError
from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit
from zxroute.formats.qasm_writer import write_qasm
from zxroute.formats.qc_writer import write_qc
from zxroute.io.files import load_with_layouts

PLAIN_READERS = {2: lambda text: qasm2.loads(text, strict=True), 3: qasm3.loads}


def written(circuit, version):
    return write_qasm(from_qiskit(circuit), version=version)


def one_rotation(kind, phase):
    out = Builder(1)
    out.rotate(kind, 0, phase)
    return Program.of(out.build())


@pytest.mark.slow
@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_qiskit_reads_the_same_unitary(version, seed):
    circuit = random_circuit(3, 50, seed)
    assert same_unitary(PLAIN_READERS[version](written(circuit, version)), circuit)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("phase", [Fraction(5, 4), Fraction(-1, 3), Fraction(1, 2**70), 1e-7, 0.123456789])
def test_angles_come_back_as_they_were(load_text, version, phase):
    text = write_qasm(one_rotation(Kind.RY, phase), version=version)
    (found,) = load_text(text, ".qasm").steps[0].phases
    assert found == (phase if isinstance(phase, Fraction) else pytest.approx(phase, rel=1e-15))


def test_version_3_keeps_the_global_phase():
    program = one_rotation(Kind.RZ, Fraction(1, 4))
    assert Operator(qasm3.loads(write_qasm(program, version=3))) == Operator(to_qiskit(program))


@pytest.mark.parametrize("version", [2, 3])
def test_names_change_only_where_they_must(version):
    registers = [ClassicalRegister(1, name) for name in ("q", "h", "two words;", "kept")]
    found = PLAIN_READERS[version](written(QuantumCircuit(QuantumRegister(1, "if"), *registers), version))
    assert [register.name for register in found.qregs + found.cregs] == [
        "if_",
        "q",
        "h_",
        "two_words_",
        "kept",
    ]


def branching(kind):
    circuit = QuantumCircuit(2, 2)
    circuit.measure(0, 0)
    with circuit.if_test((circuit.clbits[0], 0) if kind == "bit" else (circuit.cregs[0], 1)) as otherwise:
        if kind == "rewrite":
            circuit.measure(1, 0)
        if kind == "nested":
            with circuit.if_test((circuit.cregs[0], 1)):
                circuit.x(0)
        circuit.h(1)
        circuit.cx(1, 0)
    if kind == "else":
        with otherwise:
            circuit.reset(1)
    return circuit


@pytest.mark.parametrize("kind", ["bit", "rewrite", "nested", "else"])
def test_conditions_that_need_version_3(kind):
    circuit = branching(kind)
    assert zxroute.verify(circuit, qasm3.loads(written(circuit, 3)))
    with pytest.raises(InputError, match="as OpenQASM 3"):
        written(circuit, 2)


def test_version_2_guards_each_gate():
    assert written(branching("plain"), 2).endswith("if (c==1) h q[1];\nif (c==1) cx q[1],q[0];\n")


def test_symbols_need_version_3():
    circuit = QuantumCircuit(1)
    circuit.rz(2 * Parameter("a") + 1, 0)
    circuit.rx(-ParameterVector("θ", 1)[0], 0)
    found = qasm3.loads(written(circuit, 3))
    assert same_unitary(found.assign_parameters([0.3, 0.8]), circuit.assign_parameters([0.3, 0.8]))
    with pytest.raises(InputError, match="no symbolic angles"):
        written(circuit, 2)


def test_unknown_version():
    with pytest.raises(InputError, match="Choose 2 or 3"):
        written(QuantumCircuit(1), 4)


@pytest.mark.parametrize("seed", range(3))
def test_pyzx_reads_our_qc(seed):
    circuit = random_circuit(3, 60, seed, (*CLIFFORD_T, "h"))
    for eighths, rotate in enumerate((circuit.rx, circuit.ry, circuit.rz)):
        rotate((2 * eighths + 3) * 0.7853981633974483, seed)
    found = pyzx.Circuit.from_qc(write_qc(from_qiskit(circuit)))
    assert same_up_to_phase(found.to_matrix(), Operator(circuit).reverse_qargs().data)


def test_what_qc_cannot_hold():
    with pytest.raises(InputError, match="multiples of π/4"):
        write_qc(one_rotation(Kind.RZ, 0.1))
    with pytest.raises(InputError, match="nothing but gates"):
        write_qc(from_qiskit(branching("plain")))


# Files that users have stored look like this. Add cases for new versions; never change these.
STORED = {
    "a.qasm": 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
    '// zxroute-layouts {"version": 1, "initial": [1, 0, 2], "final": [1, 2, 0]}\nqreg q[3];\n',
    "a.qc": '# zxroute-layouts {"version": 1, "initial": [1, 0, 2], "final": [1, 2, 0]}\n'
    ".v q0 q1 q2\n.i q0 q1 q2\nBEGIN\nEND\n",
}


@pytest.mark.parametrize("name", STORED)
def test_stored_layouts_still_open(tmp_path, name):
    (tmp_path / name).write_text(STORED[name])
    assert load_with_layouts(tmp_path / name)[1] == ([1, 0, 2], [1, 2, 0])


def test_layouts_are_written_in_the_stored_form():
    layouts = {"initial_layout": (1, 0, 2), "final_layout": (1, 2, 0)}
    assert write_qasm(Program(3, ()), version=2, **layouts) == STORED["a.qasm"]
    assert write_qc(Program(3, ()), **layouts) == STORED["a.qc"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('": 1,', '": 2,', "version 2. Upgrade"),
        ("[1, 2, 0]", "[1, 1, 0]", "damaged"),
        ("q[3]", "q[4]", "damaged"),
        ("}", "", "damaged"),
    ],
)
def test_unreadable_layouts(tmp_path, old, new, message):
    (tmp_path / "a.qasm").write_text(STORED["a.qasm"].replace(old, new))
    with pytest.raises(FormatError, match=rf"a\.qasm:3: .*{message}"):
        load_with_layouts(tmp_path / "a.qasm")
