"""Product formulas, against matrices that SciPy and Qiskit make."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from oracles import fits, on_device, random_edges
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp, Statevector
from qiskit.synthesis import LieTrotter, SuzukiTrotter
from qiskit.transpiler.passes import HLSConfig
from scipy.linalg import expm

import zxroute
from zxroute import DeviceError, InputError, synthesize_evolution
from zxroute.routing.evolution import networks

pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")


def random_terms(n_qubits, n_terms, seed, letters="IIXYZ"):
    rng = np.random.default_rng(seed)
    strings = ["".join(rng.choice(list(letters), n_qubits)) for _ in range(n_terms)]
    return SparsePauliOp(strings, rng.uniform(-1, 1, n_terms))


def lattice(edges, n_qubits, couplings=("XX", "YY", "ZZ"), field="Z"):
    terms = [(pair, edge, 0.3 + 0.1 * index) for edge in edges for index, pair in enumerate(couplings)]
    return SparsePauliOp.from_sparse_list([*terms, *((field, [at], 0.7) for at in range(n_qubits))], n_qubits)


def chain(n_qubits, **kinds):
    return lattice([(at, at + 1) for at in range(n_qubits - 1)], n_qubits, **kinds)


def formula(terms, time=1.0, steps=1, order=1):
    """Return Qiskit's circuit, with its global phase."""
    synthesis = LieTrotter(reps=steps) if order == 1 else SuzukiTrotter(order, reps=steps)
    return synthesis.synthesize(PauliEvolutionGate(terms, time))


def assert_is_formula(terms, result, values=(), **how):
    assert result.verdict
    assert sorted(result.term_order) == list(range(len(terms)))
    circuit, expected = (
        result.to_qiskit().assign_parameters(values),
        formula(terms[list(result.term_order)], **how),
    )
    assert fits(circuit, result.device.edges)
    assert Operator(circuit) == Operator(on_device(expected, result.initial_layout, result.final_layout))


MODELS = {
    "random": random_terms(4, 25, 0),
    "dense": random_terms(5, 110, 1, "IXXYYZZZ"),
    "commuting": random_terms(4, 12, 2, "IZ"),
    "heisenberg": chain(4),
    "ising": lattice([(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)], 4, ["ZZ"], "X"),
    "repeats": SparsePauliOp(
        ["XXI", "III", "ZIZ", "XXI", "IYY", "IIX", "ZZZ"], [1, 2, 3, -1, 0, np.pi / 4, 1]
    ),
    "identity": SparsePauliOp(["II"], [0.4]),
    "fields": SparsePauliOp(["XI", "ZI", "IY"], [0.4, 0.2, 0.1]),
}


@pytest.mark.slow
@pytest.mark.parametrize("reorder", [True, False])
@pytest.mark.parametrize(("order", "steps"), [(1, 1), (1, 2), (1, 5), (2, 1), (2, 2), (2, 5), (4, 1), (4, 3)])
@pytest.mark.parametrize("name", MODELS)
def test_the_result_is_the_formula_for_its_order_of_terms(name, order, steps, reorder):
    terms, how = MODELS[name], {"time": 0.7, "steps": steps, "order": order}
    edges = random_edges(terms.num_qubits + 1, order + steps, extra=1)
    result = synthesize_evolution(terms, edges, effort=0, reorder=reorder, **how)
    assert_is_formula(terms, result, **how)
    assert reorder or result.term_order == tuple(range(len(terms)))


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["count", "depth", "error"])
@pytest.mark.parametrize(("name", "order"), [("dense", 1), ("random", 2)])
def test_layouts_objectives_and_directions(name, order, objective):
    edges, terms = [(0, 1), (2, 1), (2, 3), (4, 3), (4, 5), (1, 4)], MODELS[name]
    device = zxroute.Device(edges, directed=True, errors={edge: 0.01 * (1 + edge[0]) for edge in edges})
    options = {"objective": objective, "order": order, "effort": 0}
    assert_is_formula(terms, synthesize_evolution(terms, device, **options), order=order)
    layout = [5, 0, 3, 2, 1][: terms.num_qubits]
    result = synthesize_evolution(terms, device, initial_layout=layout, restore_layout=True, **options)
    assert_is_formula(terms, result, order=order)
    assert list(result.initial_layout[: len(layout)]) == layout
    assert result.final_layout == result.initial_layout


@pytest.mark.slow
def test_the_default_effort_beats_the_given_order_and_repeats_itself():
    terms = random_terms(6, 60, 3)
    result = synthesize_evolution(terms, "line:6")
    assert_is_formula(terms, result)
    assert result.two_qubit_count < 0.7 * zxroute.route(formula(terms), "line:6").two_qubit_count
    assert synthesize_evolution(terms, "line:6").to_qasm() == result.to_qasm()


@pytest.mark.slow
def test_more_terms_than_the_pool_holds():
    terms = random_terms(7, 2600, 4, "IXYZ")
    result = synthesize_evolution(terms, "grid:2x4", effort=0)
    assert zxroute.verify(formula(terms[list(result.term_order)]), result)


@pytest.mark.slow
def test_long_strings_on_a_wide_region_go_in_parts():
    terms = random_terms(22, 300, 4, "IXYZZZ")
    result = synthesize_evolution(terms, "grid:5x5", effort=0)
    assert zxroute.verify(formula(terms[list(result.term_order)]), result)


@pytest.mark.parametrize("n_qubits", [63, 65])
def test_wide_hamiltonians(n_qubits):
    rng = np.random.default_rng(0)
    starts = rng.integers(n_qubits - 5, size=120)
    listed = [("".join(rng.choice(list("XYZ"), 5)), range(start, start + 5), 0.1) for start in starts]
    terms = SparsePauliOp.from_sparse_list(listed, n_qubits)
    result = synthesize_evolution(terms, "grid:9x9", effort=0)
    assert zxroute.verify(formula(terms[list(result.term_order)]), result)


@pytest.mark.slow
@pytest.mark.parametrize(("order", "steps"), [(1, 1), (2, 3), (4, 1)])
@pytest.mark.parametrize("name", ["random", "heisenberg", "commuting"])
def test_time_and_coefficients_may_be_symbols(name, order, steps):
    terms, (a, t) = MODELS[name], map(Parameter, "at")
    symbolic = SparsePauliOp(terms.paulis, np.array([a * float(each.real) for each in terms.coeffs]))
    result = synthesize_evolution(symbolic, "line:4", time=t, order=order, steps=steps, effort=0)
    assert_is_formula(terms * 0.5, result, {a: 0.5, t: 0.3}, time=0.3, order=order, steps=steps)


@pytest.mark.slow
@pytest.mark.parametrize("time", [0.1, Parameter("t")])
def test_lattice_models_that_fit_take_the_known_counts(time):
    def figures(terms, **how):
        result = synthesize_evolution(terms, "line:12", time=time, effort=0, **how)
        return result.two_qubit_count, result.two_qubit_depth

    assert figures(chain(12)) <= (3 * 11, 6)
    assert figures(chain(12), order=2, steps=10)[0] <= 3 * (11 * 10 + 6)
    assert figures(chain(12, couplings=["ZZ"], field="X"), order=2, steps=10)[0] <= 2 * 11 * 10
    assert figures(chain(12, couplings=["ZZ"], field="Z"), order=4, steps=1000)[0] <= 2 * 11


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, 2, 4])
def test_the_error_falls_at_the_rate_of_the_order(order):
    terms = random_terms(3, 8, 5)

    def error(steps):
        result = synthesize_evolution(
            terms, "line:3", time=0.5, steps=steps, order=order, reorder=False, effort=0
        )
        return np.linalg.norm(
            Operator.from_circuit(result.to_qiskit()).data - expm(-0.5j * terms.to_matrix()), 2
        )

    assert np.log2(error(4) / error(8)) == pytest.approx(order, abs=0.1)


PLAIN = [("IXY", 0.5), ("ZZI", -0.25), ("III", 1.5), ("XIZ", 2)]


def pennylane_sum():
    qml = pytest.importorskip("pennylane")
    return qml.Hamiltonian(
        [0.5, -0.25, 1.5, 2], [qml.Y(0) @ qml.X(1), qml.Z(1) @ qml.Z(2), qml.I(0), qml.X(2) @ qml.Z(0)]
    )


def openfermion_sum():
    """All that is read of a `QubitOperator` is its `terms`."""
    words = ((0, "Y"), (1, "X")), ((1, "Z"), (2, "Z")), (), ((0, "Z"), (2, "X"))
    return SimpleNamespace(terms={word: complex(each) for word, (_, each) in zip(words, PLAIN, strict=True)})


@pytest.mark.parametrize(
    "make",
    [
        lambda: PLAIN,
        lambda: dict(PLAIN),
        lambda: SparseObservable.from_list(PLAIN),
        pennylane_sum,
        openfermion_sum,
    ],
)
def test_every_kind_of_hamiltonian(make):
    assert_is_formula(SparsePauliOp.from_list(PLAIN), synthesize_evolution(make(), "line:3", effort=0))


@pytest.mark.parametrize(
    ("terms", "options", "message"),
    [
        ([("XX", 1j)], {}, "term 0 .* not real. Only Hermitian"),
        (SparsePauliOp(["XX", "iZZ"]), {}, "term 1 .* Hermitian"),
        ([("XX", 1j * Parameter("a"))], {}, "Hermitian"),
        ([("XX", 1), ("Z", 1)], {}, "differ in length: term 0 has 2 letters and term 1 has 1"),
        ([("XQ", 1)], {}, "'Q', which is not I, X, Y or Z"),
        (SparseObservable("0Z"), {}, "'0', which is not"),
        ([("XX", np.nan)], {}, "not finite"),
        ([("XX", None)], {}, "Give a real number"),
        ([], {}, "no Pauli terms"),
        (np.eye(4), {}, "no Pauli terms"),
        (PLAIN, {"time": 1j}, "The time is 1j"),
        (PLAIN, {"time": "1"}, "The time is '1'"),
        (PLAIN, {"steps": 0}, "steps=0"),
        (PLAIN, {"steps": 10**9}, "too many to hold"),
        (PLAIN, {"order": 3}, "order=3"),
        (PLAIN, {"initial_layout": [0, 0, 1]}, "not a layout"),
    ],
)
def test_bad_input(terms, options, message):
    with pytest.raises(InputError, match=message):
        synthesize_evolution(terms, "line:3", **options)


def test_devices_in_pieces():
    with pytest.raises(DeviceError):
        synthesize_evolution(MODELS["dense"], [(0, 1), (1, 2), (3, 4), (4, 5)], effort=0)
    terms = SparsePauliOp(["XXII", "ZYII", "IIZZ", "IIXY", "IIYI"])
    assert_is_formula(terms, synthesize_evolution(terms, [(0, 2), (1, 3)], order=2, effort=0), order=2)


def test_a_search_with_no_time_still_answers():
    assert_is_formula(
        MODELS["dense"], synthesize_evolution(MODELS["dense"], "line:5", time_limit=0, effort=3)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("order", "steps"), [(1, 1), (2, 3)])
def test_a_wrong_order_of_terms_is_caught(order, steps, monkeypatch):
    def reversed_order(*args):
        found = networks.routed_formula(*args)
        return found._replace(terms=found.terms[::-1])

    monkeypatch.setattr("zxroute.routing.evolution.portfolio.routed_formula", reversed_order)
    with pytest.raises(zxroute.VerificationError):
        synthesize_evolution(MODELS["dense"], "line:5", order=order, steps=steps, effort=0)


def test_tolerance_drops_the_smallest_terms():
    terms = SparsePauliOp(["XXXX", "ZIIZ", "YIYI", "IIXZ"], [1e-4, 2e-4, 5e-3, 1])
    result = synthesize_evolution(terms, "line:4", steps=3, order=2, tolerance=1e-3, effort=0)
    assert "within 0.0003 in" in result.verdict.note
    assert (
        result.two_qubit_count
        < synthesize_evolution(terms, "line:4", steps=3, order=2, effort=0).two_qubit_count
    )
    exact = Operator(formula(terms[list(result.term_order)], steps=3, order=2))
    assert 0 < np.linalg.norm((Operator.from_circuit(result.to_qiskit()) - exact).data, 2) <= 3e-4


@pytest.mark.slow
@pytest.mark.parametrize(("order", "steps"), [(1, 1), (1, 3), (2, 2)])
@pytest.mark.parametrize("zeros", [True, [0, 1, 2], False])
def test_observables_from_zeros(zeros, order, steps):
    terms = random_terms(5, 200, 6, "IXYZ")
    terms = terms[np.flatnonzero(terms.paulis.x[:, :3].sum(axis=1) % 2 == 0)]  # So ZZZ is a symmetry.
    observed, how = random_terms(5, 30, 7), {"order": order, "steps": steps}
    result = synthesize_evolution(
        terms, "line:5", initially_zero=zeros, observables=[observed], effort=0, **how
    )
    assert result.verdict
    start = QuantumCircuit(5)
    for qubit in {True: [], False: range(5)}[zeros] if isinstance(zeros, bool) else [3, 4]:
        start.u(1 + qubit, 2, 3, qubit)
    expected = Statevector(start.compose(formula(terms[list(result.term_order)], **how)))
    found = Statevector(QuantumCircuit(5).compose(start, result.initial_layout).compose(result.to_qiskit()))
    assert found.expectation_value(result.observables[0]) == pytest.approx(
        expected.expectation_value(observed)
    )


def test_the_plugin_reorders_only_where_it_may():
    terms = random_terms(4, 40, 8)

    def compiled(synthesis, **options):
        circuit = QuantumCircuit(4)
        circuit.append(PauliEvolutionGate(terms, 0.01, synthesis=synthesis), range(4))
        config = HLSConfig(PauliEvolution=[("zxroute", {"effort": 0, **options})])
        return transpile(circuit, basis_gates=["cx", "u"], hls_config=config, optimization_level=0)

    kept = compiled(LieTrotter())
    assert Operator(kept) == Operator(formula(terms, 0.01))
    for free in (compiled(LieTrotter(preserve_order=False)), compiled(LieTrotter(), preserve_order=False)):
        assert free.count_ops()["cx"] < 0.8 * kept.count_ops()["cx"]
        assert np.linalg.norm(Operator(free).data - expm(-0.01j * terms.to_matrix()), 2) < 5e-3


def test_excitations_of_the_vacuum_cancel_in_their_given_order():
    singles = [
        (pair, [at, (at + 2) % 5], sign * 0.3) for at in range(5) for pair, sign in (("XY", 1), ("YX", -1))
    ]
    terms = SparsePauliOp.from_sparse_list(singles, 5)
    result = synthesize_evolution(terms, "line:5", initially_zero=True, effort=0)
    assert result.two_qubit_count == 0
    assert zxroute.verify(formula(terms[list(result.term_order)]), result, initially_zero=True)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "order"), [("dense", 1), ("ising", 2)])
def test_other_processes_give_the_same_bytes(name, order):
    run = partial(synthesize_evolution, MODELS[name], "line:5", order=order, effort=0)
    with ProcessPoolExecutor(1) as executor:
        assert run(executor=executor).to_qasm() == run().to_qasm()


@pytest.mark.slow
def test_a_dead_qubit_is_avoided():
    ring = zxroute.Device([(at, (at + 1) % 7) for at in range(7)], errors={(0,): 1.0, (2, 3): 0.02})
    result = synthesize_evolution(MODELS["dense"], ring, effort=0)
    assert_is_formula(MODELS["dense"], result)
    assert 0 not in result.initial_layout[:5]
