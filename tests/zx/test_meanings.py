"""Diagrams with ancillas, post-selection and measurements, against PyZX's tensors."""

import random

import numpy as np
import pytest
import pyzx

import zxroute

MEASURING = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[1]; h q[0]; cx q[0],q[2]; t q[2];'
MEASURING += "measure q[2] -> c[0]; cx q[0],q[1];"
MEASURING = MEASURING.replace("; ", ";\n")


def circuit_of(seed):
    random.seed(seed)
    return pyzx.generate.CNOT_HAD_PHASE_circuit(4, 25)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("is_reduced", [False, True])
def test_ancillas_become_qubits_that_start_in_0(seed, is_reduced):
    states = ["/0//", "+//0", "/1/+", "0000"][seed % 4]
    graph = circuit_of(seed).to_graph()
    graph.apply_state(states)
    expected = graph.to_matrix()
    if is_reduced:
        pyzx.full_reduce(graph)
    found = zxroute.extract_circuit(graph, arch="line:4", effort=0).to_graph()
    found.apply_state("".join("/" if state == "/" else "0" for state in states))
    assert pyzx.compare_tensors(found.to_matrix(), expected, False)


def test_an_ancilla_that_is_prepared_and_post_selected_leaves_a_unitary():
    circuit = pyzx.Circuit(2)
    circuit.add_gate("CNOT", 0, 1)
    circuit.add_gate("T", 1)
    graph = circuit.to_graph()
    graph.apply_state("/0")
    graph.apply_effect("/+")
    found = zxroute.extract_circuit(graph, arch="line:1", effort=0)
    assert pyzx.compare_tensors(found.to_matrix(), np.diag([1, np.exp(0.25j * np.pi)]), False)


def test_post_selection_is_named():
    graph = circuit_of(0).to_graph()
    graph.apply_effect("/0//")
    with pytest.raises(zxroute.InputError, match="post-selects"):
        zxroute.route(graph, "line:4")


@pytest.mark.parametrize("more", ["", "reset q[1]; h q[1];"])
def test_a_diagram_that_measures_is_its_circuit(tmp_path, more):
    circuit = pyzx.Circuit.from_qasm(MEASURING + more)
    (path := tmp_path / "measuring.json").write_text(circuit.to_graph().to_json())
    for source in (circuit.to_graph(), path):
        result = zxroute.route(source, "line:3", effort=0)
        assert result.to_qiskit().count_ops()["measure"] == 1
        assert zxroute.verify(circuit, result)
        assert zxroute.verify(source, result)


def test_measurements_in_a_simplified_diagram_are_named():
    graph = pyzx.Circuit.from_qasm(MEASURING).to_graph()
    pyzx.full_reduce(graph)
    with pytest.raises(zxroute.InputError, match="has measurements"):
        zxroute.route(graph, "line:4")
