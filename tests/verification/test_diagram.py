import pytest
import pyzx
from oracles import ANY_ANGLE, CLIFFORD_T, random_circuit

import zxroute
from zxroute import VerificationError
from zxroute.circuit.gates import GateList
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.verification.compare import AFTER_EXTRACTION, confirm_extraction


def diagram_and_gates(n_qubits, n_gates, seed, gates=CLIFFORD_T):
    program = from_qiskit(random_circuit(n_qubits, n_gates, seed, gates))
    return to_pyzx(program).to_graph(), program.unitary("test")


@pytest.mark.parametrize("simplify", [lambda graph: None, pyzx.clifford_simp, pyzx.full_reduce])
@pytest.mark.parametrize(
    ("n_qubits", "n_gates", "names"),
    [(1, 9, CLIFFORD_T), (3, 30, ANY_ANGLE), (4, 300, CLIFFORD_T), (9, 90, CLIFFORD_T)],
)
def test_a_diagram_equals_its_circuit_and_no_shorter_one(simplify, n_qubits, n_gates, names):
    graph, gates = diagram_and_gates(n_qubits, n_gates, n_qubits, names)
    simplify(graph)
    before = graph.to_json()
    assert str(confirm_extraction(graph, gates)) == "equal (tensor)"
    assert graph.to_json() == before
    for dropped in (0, len(gates) // 2, len(gates) - 1):
        with pytest.raises(VerificationError, match="tensor"):
            confirm_extraction(graph, gates.select(slice(dropped)) + gates.select(slice(dropped + 1, None)))


def test_further_qubits_must_be_left_alone():
    graph, gates = diagram_and_gates(2, 20, seed=0)
    assert confirm_extraction(graph, gates + GateList.from_cnots(500, [(1, 400), (1, 400)]))
    with pytest.raises(VerificationError):
        confirm_extraction(graph, gates + GateList.from_cnots(500, [(1, 400)]))


def test_bare_wires_that_cross():
    graph = pyzx.Circuit(2).to_graph()
    graph.set_outputs(graph.outputs()[::-1])
    assert confirm_extraction(graph, GateList.from_cnots(2, [(0, 1), (1, 0), (0, 1)]))
    with pytest.raises(VerificationError):
        confirm_extraction(graph, GateList.empty(2))


def test_a_wide_diagram_is_trusted_to_extraction_and_the_verdict_says_so():
    graph, gates = diagram_and_gates(30, 60, seed=0)
    verdict = confirm_extraction(graph, gates)
    assert (verdict.status, verdict.note) == ("undecided", AFTER_EXTRACTION)
    verdict = zxroute.verify(graph, random_circuit(30, 60, 0, CLIFFORD_T))
    assert (verdict.status, verdict.note) == ("equal", AFTER_EXTRACTION)
