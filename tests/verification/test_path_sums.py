"""The path-sum method against simulation, and on results with ancillas and feed-forward."""

from pathlib import Path
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import zxroute
from fuzz import inputs, judges

LADDER = Path(__file__).parents[2] / "circuits/toffoli_ladder_6.tfc"


@pytest.mark.parametrize("seed", range(40))
def test_it_never_contradicts_the_matrices(seed):
    random = Random(seed)
    first = inputs.unitary_circuit(random, 3, (*inputs.CLIFFORD_T, "rx", "ry"))
    second = zxroute.reduce_t_count(first, effort=0).to_qiskit()
    assert zxroute.verify(first, second, method="path-sum")
    inputs.add_gate(random, second, inputs.CLIFFORD_T)
    verdict = zxroute.verify(first, second, method="path-sum")
    assert not Operator(first).equiv(second)
    assert not verdict


def test_it_sees_through_toffolis_at_any_width():
    first, second = QuantumCircuit(60), QuantumCircuit(60)
    for at in range(0, 60, 4):
        first.ccx(at, at + 1, at + 2)
        first.cx(at + 2, at + 3)
        second.cx(at + 2, at + 3)
        second.ccx(at, at + 1, at + 2)
        assert zxroute.verify(first, second, method="path-sum").status == "different"
        second.ccx(at, at + 1, at + 3)
    assert zxroute.verify(first, second, method="path-sum")


@pytest.mark.slow
@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("temporary_ands", [False, True])
def test_a_saved_result_with_feed_forward(tmp_path, version, temporary_ands):
    result = zxroute.reduce_t_count(LADDER, ancillas=True, temporary_ands=temporary_ands, effort=0)
    (path := tmp_path / "saved.qasm").write_text(result.to_qasm(version))
    ancillas = range(11, 11 + result.ancillas)
    assert str(zxroute.verify(LADDER, result)).startswith("equal (path-sum")
    assert zxroute.verify(path, LADDER, initially_zero=ancillas)
    assert not zxroute.verify(LADDER, path, initially_zero=ancillas[1:])
    assert not zxroute.verify(LADDER, path)


@pytest.mark.slow
@pytest.mark.parametrize("temporary_ands", [False, True])
def test_any_gate_that_is_left_out_is_noticed(temporary_ands):
    source = QuantumCircuit(4)
    source.ccx(0, 1, 2)
    source.ccx(2, 1, 3)
    source.ccx(0, 1, 2)
    result = zxroute.reduce_t_count(source, ancillas=True, temporary_ands=temporary_ands, effort=0)
    found, n_wrong = result.to_qiskit(), 0
    assert found.num_clbits
    for index in np.flatnonzero([item.name != "measure" for item in found.data]).tolist():
        spoilt = found.copy_empty_like()
        for item in [*found.data[:index], *found.data[index + 1 :]]:
            spoilt.append(item)
        verdict = zxroute.verify(source, spoilt, initially_zero=range(4, found.num_qubits))
        try:
            judges.check_acts_as(Random(0), spoilt, source, n_ancillas=result.ancillas)
            assert verdict.status != "different"
        except judges.Wrong:
            n_wrong += 1
            assert not verdict
    assert n_wrong > 20


def test_the_source_may_measure_and_branch_too():
    source = QuantumCircuit(3, 1)
    source.ccx(0, 1, 2)
    source.measure(2, 0)
    with source.if_test((source.clbits[0], 1)):
        source.ccx(2, 1, 0)
    result = zxroute.reduce_t_count(source, ancillas=1, temporary_ands=True, effort=0)
    assert result.t_count == 8
    assert zxroute.verify(source, result)
    source.x(0)
    assert not zxroute.verify(source, result)
