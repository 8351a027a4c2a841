import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import pyzx
from oracles import ANY_ANGLE, CLIFFORD_T, random_circuit, same_up_to_phase
from pyzx.symbolic import Poly, new_var
from qiskit.quantum_info import Operator

import zxroute
from zxroute.circuit.gates import GateList
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.verification.contraction import by_contraction
from zxroute.verification.extraction import prove_extraction
from zxroute.verification.spiders import spiders_of

SIMPLIFIED = pytest.mark.parametrize("simplify", [lambda graph: None, pyzx.clifford_simp, pyzx.full_reduce])


def diagram_and_gates(n_qubits, n_gates, seed, gates=CLIFFORD_T):
    program = from_qiskit(random_circuit(n_qubits, n_gates, seed, gates))
    return to_pyzx(program).to_graph(), program.unitary("test")


def without_one_gate(gates):
    for dropped in (0, len(gates) // 2, len(gates) - 1):
        yield gates.select(slice(dropped)) + gates.select(slice(dropped + 1, None))


@pytest.mark.slow
@SIMPLIFIED
@pytest.mark.parametrize(
    ("n_qubits", "n_gates", "names"),
    [(1, 9, CLIFFORD_T), (3, 30, ANY_ANGLE), (4, 300, CLIFFORD_T), (9, 90, CLIFFORD_T)],
)
def test_a_diagram_equals_its_circuit_and_no_shorter_one(simplify, n_qubits, n_gates, names):
    graph, gates = diagram_and_gates(n_qubits, n_gates, n_qubits, names)
    simplify(graph)
    before = graph.to_json()
    proof, contracted = prove_extraction(graph, gates), by_contraction(spiders_of(graph), gates)
    assert (str(proof.verdict), str(contracted.verdict)) == ("equal (path-sum)", "equal (tensor)")
    assert np.exp(1j * np.pi * (proof.phase - contracted.phase)) == pytest.approx(1)
    assert graph.to_json() == before
    for shorter in without_one_gate(gates):
        assert prove_extraction(graph, shorter).verdict.status == "different"


@pytest.mark.slow
@SIMPLIFIED
@pytest.mark.parametrize("n_qubits", [30, 70])
def test_a_wide_diagram_is_proved(simplify, n_qubits):
    graph, gates = diagram_and_gates(n_qubits, 200, 0, ANY_ANGLE)
    simplify(graph)
    assert str(zxroute.verify(graph, random_circuit(n_qubits, 200, 0, ANY_ANGLE))) == "equal (path-sum)"
    assert not any(prove_extraction(graph, shorter) for shorter in without_one_gate(gates))


@pytest.mark.slow
@SIMPLIFIED
@pytest.mark.parametrize("seed", range(4))
def test_the_result_has_the_phase_of_the_diagram(simplify, seed):
    graph, _ = diagram_and_gates(3, 30, seed, ANY_ANGLE)
    expected = Operator(graph.to_matrix()).reverse_qargs().data
    simplify(graph)
    result = zxroute.route(graph, "line:3", effort=0, initial_layout=range(3), restore_layout=True)
    assert np.allclose(Operator(result.to_qiskit()).data, expected, atol=1e-9)


def test_further_qubits_must_be_left_alone():
    graph, gates = diagram_and_gates(2, 20, seed=0)
    assert prove_extraction(graph, gates + GateList.from_cnots(500, [(1, 400), (1, 400)]))
    assert prove_extraction(graph, gates + GateList.from_cnots(500, [(1, 400)])).verdict.status == "different"


def test_bare_wires_that_cross():
    graph = pyzx.Circuit(2).to_graph()
    graph.set_outputs(graph.outputs()[::-1])
    assert prove_extraction(graph, GateList.from_cnots(2, [(0, 1), (1, 0), (0, 1)]))
    assert prove_extraction(graph, GateList.empty(2)).verdict.status == "different"


def test_a_lone_spider_is_only_a_number():
    graph, gates = diagram_and_gates(30, 60, seed=0)
    phase = prove_extraction(graph, gates).phase
    graph.add_vertex(pyzx.VertexType.Z, phase=Fraction(1, 3))
    assert (prove_extraction(graph, gates).phase - phase) % 2 == pytest.approx(1 / 6)


def test_a_projector_is_no_circuit():
    graph = pyzx.Circuit(2)
    graph.add_gate("CZ", 0, 1)
    graph = graph.to_graph()
    (edge,) = (edge for edge in graph.edges() if graph.edge_type(edge) == pyzx.EdgeType.HADAMARD)
    graph.set_edge_type(edge, pyzx.EdgeType.SIMPLE)
    assert prove_extraction(graph, GateList.empty(2)).verdict.status == "different"


def with_booleans(seed):
    rng, circuit = random.Random(seed), pyzx.Circuit(3)
    for kind in rng.choices(["CNOT", "CNOT", "HAD", "T", "T", "S", "ZPhase", "XPhase"], k=30):
        phase = {"phase": new_var(rng.choice("abc"), is_bool=True)} if kind.endswith("Phase") else {}
        circuit.add_gate(kind, *rng.sample(range(3), 1 + (kind == "CNOT")), **phase)
    return circuit


def matrix_at(circuit, values):
    fixed = circuit.copy()
    for gate in fixed.gates:
        if isinstance(getattr(gate, "phase", None), Poly):
            ones = (factor for factor, term in gate.phase.terms if all(values[v.name] for v, _ in term.vars))
            gate.phase = sum(map(Fraction, ones))
    return fixed.to_matrix()


@pytest.mark.slow
@SIMPLIFIED
@pytest.mark.parametrize("seed", range(12))
def test_boolean_variables_are_0_or_1(simplify, seed):
    source = with_booleans(seed)
    graph = source.to_graph()
    simplify(graph)
    result = zxroute.route(graph, "line:3", effort=0, initial_layout=range(3), restore_layout=True)
    assert result.verdict
    assert zxroute.verify(source, result)
    for bits in product((0, 1), repeat=3):
        values = dict(zip("abc", bits, strict=True))
        assert same_up_to_phase(matrix_at(result.circuit, values), matrix_at(source, values))
