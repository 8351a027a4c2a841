from fractions import Fraction

import numpy as np
import pytest
import pyzx
from oracles import assert_routes, random_circuit, random_edges, random_invertible, same_up_to_phase
from pyzx.routing.phase_poly import PhasePoly
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import Operator

import zxroute
from zxroute import PhasePolynomial, synthesize_phase_polynomial
from zxroute.synthesis.phase import strategies
from zxroute.synthesis.phase.gray import gray_synth

STRATEGIES = ["gray", "partition", "beam", "auto"]
DIAGONAL = ("cx", "cx", "cx", "x", "y", "z", "s", "t", "tdg", "rz", "cz", "swap", "ccz", "cp")


def random_terms(n_qubits, n_terms, seed):
    rng = np.random.default_rng(seed)
    rows = rng.integers(2, size=(n_terms, n_qubits))
    return {tuple(np.flatnonzero(row).tolist()): rng.uniform(-2, 2) for row in rows if row.any()}


def circuit_of(terms, linear):
    circuit = QuantumCircuit(len(linear))
    for (target, *controls), phase in terms.items():
        for step in (*controls, None, *controls):
            circuit.rz(np.pi * float(phase), target) if step is None else circuit.cx(step, target)
    return circuit.compose(LinearFunction(linear).definition)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("place", [False, True])
def test_terms_with_a_linear_part(strategy, place):
    for seed, (n_qubits, n_terms) in enumerate([(1, 3), (2, 0), (3, 9), (5, 12), (7, 100)]):
        terms, linear = random_terms(n_qubits, n_terms, seed), random_invertible(n_qubits, seed)
        edges = random_edges(7, seed, extra=seed % 3)
        result = synthesize_phase_polynomial(
            terms, edges, linear=linear, strategy=strategy, place=place, effort=0
        )
        assert_routes(circuit_of(terms, linear), result)
        assert result.initial_layout == result.final_layout
        assert place or result.initial_layout == tuple(range(7))
        assert set(result.to_qiskit().count_ops()) <= {"cx", "rz"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_circuits_and_diagrams_are_read(seed):
    circuit = random_circuit(4, 25, seed, DIAGONAL)
    result = synthesize_phase_polynomial(circuit, "line:4", effort=0)
    assert_routes(circuit, result)
    assert set(result.to_qiskit().count_ops()) <= {"cx", "x", "rz", "t", "tdg", "s", "sdg", "z"}
    graph = PhasePolynomial.of(circuit).to_graph()
    assert same_up_to_phase(graph.to_matrix(), Operator(circuit).reverse_qargs().data)
    for _ in range(2):
        assert_routes(circuit, synthesize_phase_polynomial(graph, "star:4", strategy="gray"))
        pyzx.full_reduce(graph)


def test_the_fields_of_a_polynomial():
    circuit = QuantumCircuit(2)
    circuit.x(0)
    circuit.cx(0, 1)
    circuit.t(1)
    polynomial = PhasePolynomial.of(circuit)
    assert polynomial.terms == {(0, 1): Fraction(-1, 4)}
    assert polynomial.linear.tolist() == [[1, 0], [1, 1]]
    assert polynomial.flips == (0, 1)
    rebuilt = PhasePolynomial(polynomial.terms, polynomial.linear, polynomial.flips)
    assert_routes(circuit, synthesize_phase_polynomial(rebuilt, "line:2"))


def test_symbols_survive():
    circuit = QuantumCircuit(3)
    circuit.rzz(Parameter("a"), 0, 2)
    result = synthesize_phase_polynomial(circuit, "line:3")
    assert zxroute.verify(circuit.assign_parameters([0.3]), result.to_qiskit().assign_parameters([0.3]))


def test_whole_turns_cost_nothing():
    assert len(synthesize_phase_polynomial({(0, 3): 2, (1, 3): 0.0, (): 0.3}, "line:4").to_qiskit()) == 0


def test_gray_synth_is_optimal_on_all_parities_with_one_qubit():
    parities = (np.arange(1, 64, 2)[:, None] >> np.arange(6) & 1).astype(bool)
    assert len(gray_synth(parities, zxroute.Device([(0, leaf) for leaf in range(1, 6)]))) == 31


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_past_one_word(strategy):
    terms = {(0, 64): 0.1, (3, 63, 65): 0.2, (62, 64, 65): 0.3}
    result = synthesize_phase_polynomial(terms, "grid:6x11", strategy=strategy, effort=0)
    assert PhasePolynomial.of(result.to_qiskit()).terms == pytest.approx(terms)


def test_the_beam_beats_the_constructions_and_placement_helps():
    terms = random_terms(9, 20, seed=0)
    counts = [
        synthesize_phase_polynomial(terms, "grid:3x3", strategy=name).two_qubit_count for name in STRATEGIES
    ]
    assert counts[3] <= counts[2] < min(counts[:2])
    assert synthesize_phase_polynomial({(0, 7): 0.1}, "line:8", place=True).two_qubit_count == 2


@pytest.mark.slow
def test_polishing_keeps_to_cnots():
    terms = random_terms(4, 8, seed=1)
    assert_routes(circuit_of(terms, np.eye(4)), synthesize_phase_polynomial(terms, "line:4", effort=2))


def test_no_time_still_gives_a_circuit():
    assert synthesize_phase_polynomial(random_terms(5, 9, 0), "line:5", strategy="beam", time_limit=0).verdict


def test_a_wrong_network_is_withheld(monkeypatch):
    lazy = strategies.Construction(lambda parities, device: np.empty((0, 2), np.int32), "nash")
    monkeypatch.setitem(strategies.CONSTRUCTIONS, "gray", lazy)
    with pytest.raises(zxroute.VerificationError):
        synthesize_phase_polynomial({(0, 1): 0.1}, "line:2", strategy="gray")


@pytest.mark.parametrize(
    ("terms", "options", "message"),
    [
        ({(0, 0): 1}, {}, "not a set of qubits"),
        ({(-1,): 1}, {}, "not a set of qubits"),
        ({3: 1}, {}, "not a set of qubits"),
        ({(0,): float("nan")}, {}, "not finite"),
        ({(0,): 1j}, {}, "not a real number"),
        ({(2,): 1}, {"linear": np.eye(2)}, "names qubit 2"),
        ({(0,): 1}, {"linear": np.ones((2, 2))}, "singular"),
        ({(9,): 1}, {}, "has 10 qubits"),
        ({(0,): 1}, {"strategy": "slice"}, "Unknown strategy"),
        (random_circuit(2, 1, 0, ("h",)), {}, "not a phase polynomial"),
        (QuantumCircuit(2), {"linear": np.eye(2)}, "linear part of its own"),
    ],
)
def test_bad_input(terms, options, message):
    with pytest.raises(zxroute.InputError, match=message):
        synthesize_phase_polynomial(terms, "line:4", **options)


def test_terms_must_be_a_mapping():
    with pytest.raises(zxroute.InputError, match="holds no terms"):
        PhasePolynomial([(0, 1)])


def test_the_drop_in_for_pyzx():
    source = pyzx.Circuit.from_qasm(
        'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4];\ncx q[0],q[3];\nt q[3];\ncx q[3],q[1];\ns q[1];\n'
    )
    line = pyzx.routing.create_architecture("line", n_qubits=4)
    before = pyzx.routing.route_phase_poly(source, line).gates
    with zxroute.install():
        route = pyzx.routing.route_phase_poly
        assert route(source, line).gates == before
        for result in (
            route(source, line, "gray"),
            route(PhasePoly.fromCircuit(source), "line:4", strategy="beam"),
        ):
            assert same_up_to_phase(result.to_matrix(), source.to_matrix())
            assert all(abs(gate.control - gate.target) == 1 for gate in result.gates if gate.name == "CNOT")
        with pytest.raises(zxroute.InputError, match="the only options"):
            route(source, line, method="auto", place=True)
