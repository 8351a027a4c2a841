"""Runs of diagonal gates, and the one-qubit gates of an extracted circuit."""

import pytest
import pyzx
from oracles import random_circuit, same_unitary

import zxroute
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit
from zxroute.passes.phase_gates import with_short_phase_runs


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_merged_runs_keep_the_matrix(seed):
    source = random_circuit(3, 60, seed)
    shortened = with_short_phase_runs(from_qiskit(source).unitary("This"))
    assert same_unitary(to_qiskit(Program.of(shortened)), source)


@pytest.mark.slow
@pytest.mark.parametrize(("strategy", "most"), [("auto", 1.1), ("rowcol", 1.3)])
def test_extraction_writes_few_gates_and_by_pyzx_names(strategy, most):
    source = pyzx.Circuit(5)
    for qubits in ((0, 1, 3), (2, 3, 4), (0, 1, 3)):
        source.add_gate("TOF", *qubits)
    graph = source.to_graph()
    pyzx.full_reduce(graph)
    ours = zxroute.extract_circuit(graph, arch="line:5", strategy=strategy)
    theirs = pyzx.extract_circuit(graph).to_basic_gates()
    assert {gate.name for gate in ours.gates} <= {"CNOT", "CZ", "HAD", "T", "S", "Z", "NOT"}
    assert len(ours.gates) - ours.twoqubitcount() <= most * (len(theirs.gates) - theirs.twoqubitcount())
