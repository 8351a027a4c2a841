"""Inputs on which other T-count optimisers fail."""

import math
from pathlib import Path

import pytest
import pyzx
from oracles import same_unitary
from qiskit import QuantumCircuit, qasm2

import zxroute
from zxroute.convert.qiskit_circuits import to_qiskit

FILES = Path(__file__).parent / "files"


def test_other_angles_are_told_from_t_gates():
    path = FILES / "t_and_other_angles.qasm"
    result = zxroute.reduce_t_count(path)
    assert (result.t_count, result.other_rotations) == (1, 2)
    assert "T gates          1 (depth 1), from 5" in repr(result)
    assert same_unitary(qasm2.loads(result.to_qasm()), qasm2.load(path))
    angles = [gate.params[0] for gate in result.to_qiskit().data if gate.params]
    assert sorted(map(abs, angles)) == pytest.approx([0.37, math.pi / 8])


def test_daggered_ccz():
    result = zxroute.reduce_t_count(FILES / "dagger_ccz.qc")
    assert result.t_count == 7
    assert same_unitary(result.to_qiskit(), to_qiskit(zxroute.load(FILES / "dagger_ccz.qc")))


def test_spare_register():
    result = zxroute.reduce_t_count(FILES / "spare_creg.qasm").to_qiskit()
    assert same_unitary(result, qasm2.load(FILES / "spare_creg.qasm"))


def test_nothing_crosses_a_barrier_or_a_measurement():
    result = zxroute.reduce_t_count(FILES / "feed_forward.qasm")
    assert result.t_count == 2
    assert result.to_qiskit().count_ops() == qasm2.load(FILES / "feed_forward.qasm").count_ops()
    assert zxroute.verify(FILES / "feed_forward.qasm", result)


def test_a_float_phase_is_a_t_gate():
    circuit, expected = pyzx.Circuit(1), QuantumCircuit(1)
    circuit.add_gate("XPhase", 0, 0.75)
    expected.rx(0.75 * math.pi, 0)
    result = zxroute.reduce_t_count(circuit)
    assert (result.t_count, result.other_rotations) == (1, 0)
    assert same_unitary(result.to_qiskit(), expected)
