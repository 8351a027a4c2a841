"""Small files of the kinds that other readers misread, and pairs that other checkers misjudge."""

import math
from pathlib import Path

import pytest
from oracles import CLIFFORD_T, random_circuit, same_unitary
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Operator
from qiskit.synthesis import OneQubitEulerDecomposer

import zxroute
from zxroute.circuit.metrics import metrics_of
from zxroute.convert.qiskit_circuits import to_qiskit
from zxroute.formats.qasm_writer import write_qasm
from zxroute.io.sources import as_program

FILES = Path(__file__).parent / "files"


def radians(program):
    return [math.pi * phase for phase in program.unitary("test").phases]


def assert_means(name, n_qubits, gates):
    expected = qasm2.loads(f'include "qelib1.inc"; qreg q[{n_qubits}]; {gates}')
    found = to_qiskit(as_program(FILES / name))
    assert found.num_qubits == n_qubits
    assert same_unitary(found, expected)


def test_pi_mixed_with_plain_radians():
    assert radians(zxroute.load(FILES / "mixed_units.qasm")) == pytest.approx([math.pi / 2 + 0.1, 1.5, 0.125])
    gates = "h q; rz(pi/2+0.1) q[0]; cx q[0],q[1]; rz(1.5) q[1]; rx(0.125) q[1];"
    assert_means("mixed_units.qasm", 2, gates)


def test_number_spellings_survive_being_written(tmp_path):
    program = zxroute.load(FILES / "number_spellings.qasm")
    (tmp_path / "again.qasm").write_text(write_qasm(program, version=2))
    for found in (program, zxroute.load(tmp_path / "again.qasm")):
        assert radians(found) == pytest.approx([0.25, -math.pi / 8, math.sqrt(2) / 4, 1e-6], rel=1e-14)


def test_t_gates_are_told_from_other_rotations():
    figures = metrics_of(zxroute.load(FILES / "t_and_other_angles.qasm"))
    assert (figures.t_count, figures.other_rotations) == (5, 2)


def test_a_spare_classical_register_adds_no_qubit():
    assert_means("spare_creg.qasm", 3, "h q[0]; cx q[0],q[2]; t q[2];")


def test_zd_is_ccz():
    assert_means("dagger_ccz.qc", 4, "ccx q[0],q[1],q[3]; ccx q[0],q[2],q[3]; sdg q[0];")
    assert metrics_of(zxroute.load(FILES / "dagger_ccz.qc")).t_count == 14


def test_a_constant_is_no_wire_and_a_comment_is_no_end():
    assert_means("constant_line.qc", 3, "ccx q[0],q[1],q[2]; cx q[2],q[0];")


@pytest.mark.parametrize("name", ["hadamard_box.qgraph", "old_format.qgraph"])
def test_diagrams(name):
    assert_means(name, 2, "cx q[0],q[1]; h q[0];")


def test_a_general_gate_against_itself_and_its_inverse():
    circuit = QuantumCircuit(1)
    circuit.u(1, 2, 3, 0)
    assert zxroute.verify(circuit, circuit).status == "equal"
    assert zxroute.verify(circuit, circuit.inverse()).status == "different"


@pytest.mark.parametrize("method", ["auto", "merging", "tensor", "states"])
def test_one_more_x_in_400_gates(method):
    circuit = random_circuit(5, 400, seed=0, gates=CLIFFORD_T)
    longer = circuit.copy()
    longer.x(2)
    assert zxroute.verify(circuit, longer, method=method).status == "different"


def test_not_proved_is_not_different():
    first = QuantumCircuit(1)
    first.u(1, 2, 3, 0)
    second = OneQubitEulerDecomposer("XYX")(Operator(first))
    assert zxroute.verify(first, second, method="merging").status == "undecided"
    assert zxroute.verify(first, second).status == "equal"
