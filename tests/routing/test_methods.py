"""Each routing method alone, against Qiskit's matrices, with free and with fixed layouts."""

import itertools

import networkx as nx
import numpy as np
import pytest
from oracles import CLIFFORD, assert_routes, random_circuit, stim_tableau
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterVector
from qiskit.quantum_info import random_clifford
from qiskit.synthesis import synth_qft_full

import zxroute
from zxroute.circuit.gates import GateList
from zxroute.device.region import ringed_region
from zxroute.device.resolve import as_device
from zxroute.routing import forecast, job, portfolio
from zxroute.routing.pool import Pool
from zxroute.routing.table import METHODS

DEVICES = ["line:7", "grid:2x4", "star:7", [(0, 1), (1, 2), (2, 3), (3, 4), (1, 5), (3, 6), (6, 7)]]


@pytest.mark.slow
@pytest.mark.parametrize("device", ["line:6", "heavy-hex:3"])
def test_one_period_serves_layers_with_other_angles(monkeypatch, device):
    rng, circuit = np.random.default_rng(0), QuantumCircuit(5)
    circuit.ccx(0, 2, 4)
    for _ in range(180):
        for control, target in [(0, 1), (2, 3), (4, 0), (1, 3), (2, 4), (0, 3)]:
            circuit.cx(control, target)
            circuit.ry(rng.uniform(0.1, 1.4), control)
            circuit.rz(rng.uniform(0.1, 1.4), target)
    circuit.ccx(3, 1, 0)
    everything = portfolio.methods_for
    monkeypatch.setattr(
        portfolio,
        "methods_for",
        lambda job: everything(job) if job.is_rewritten else {"repeats": METHODS["repeats"]},
    )
    result = zxroute.route(circuit, device, effort=0)
    assert result.strategy == "repeats"
    assert result.verdict.status == "equal"
    if device == "line:6":
        assert_routes(circuit, result)


def qaoa(graph, n_layers=1):
    circuit, rng = QuantumCircuit(len(graph)), np.random.default_rng(0)
    circuit.h(circuit.qubits)
    for _ in range(n_layers):
        for edge in graph.edges:
            circuit.rzz(rng.uniform(0.1, 1.4), *edge)
        for qubit in circuit.qubits:
            circuit.rz(rng.uniform(0.1, 1.4), qubit)
            circuit.rx(rng.uniform(0.1, 1.4), qubit)
    return circuit


def ring(n_qubits, n_layers=2):
    circuit = QuantumCircuit(n_qubits)
    for layer, qubit in itertools.product(range(n_layers), range(n_qubits)):
        circuit.u(0.3 + layer, 0.1 + qubit, 0.2, qubit)
        circuit.cx(qubit, (qubit + 1) % n_qubits)
    return circuit


def star(n_qubits):
    circuit = QuantumCircuit(n_qubits)
    for qubit in (*range(2), *range(3, n_qubits)):
        circuit.ry(0.1 + qubit, qubit)
        (circuit.cx, circuit.cy, circuit.cz)[qubit % 3](2, qubit)
        circuit.rx(0.2 + qubit, qubit)
        circuit.rz(0.3, 2)
    circuit.ry(0.4, 2)
    return circuit


def other_bases(n_qubits):
    """All pairs about mixed axes, with a CZ and a quarter turn among them."""
    circuit = QuantumCircuit(n_qubits)
    for first, second in itertools.combinations(range(n_qubits), 2):
        circuit.rxx(np.pi / 2 if first + second == 3 else 0.1 + first + second / 7, first, second)
    circuit.u(0.1, 0.2, 0.3, circuit.qubits)
    for first, second in itertools.combinations(range(n_qubits), 2):
        circuit.cz(first, second) if second == 4 else circuit.cp(0.2 + first, first, second)
    return circuit


def few_rotations(n_qubits):
    circuit = random_clifford(n_qubits, seed=1).to_circuit()
    circuit.ry(0.3, 1)
    return circuit.compose(random_circuit(n_qubits, 80, 2, CLIFFORD))


CASES = {
    "twine-all-pairs": qaoa(nx.complete_graph(6), 3),
    "twine-fourier": synth_qft_full(7),
    "twine-inverse-fourier": synth_qft_full(6, inverse=True),
    "twine-band": synth_qft_full(7, approximation_degree=3),
    "twine-bases": other_bases(6),
    "layers-three": qaoa(nx.random_regular_graph(3, 6, seed=1), 3),
    "hub-star": star(7),
    "clifford-rotation": few_rotations(6),
    "front-any": random_circuit(6, 60, 0),
}


@pytest.fixture
def only(monkeypatch):
    """Make one method the whole portfolio."""

    def only(name):
        def methods_for(job):
            assert METHODS[name].applies(job)
            return {name: METHODS[name]}

        monkeypatch.setattr(portfolio, "methods_for", methods_for)

    return only


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("device", DEVICES, ids=str)
def test_method_keeps_the_matrix(case, device, only):
    only(case.split("-")[0])
    source = CASES[case]
    assert_routes(source, zxroute.route(source, device, effort=0, objective="depth"))
    layout = list(range(source.num_qubits))[::-1]
    result = zxroute.route(source, device, effort=0, initial_layout=layout, restore_layout=True)
    assert_routes(source, result)
    assert list(result.final_layout[: len(layout)]) == layout


def test_an_odd_ring_on_an_even_cycle_takes_one_bridge(only):
    only("bridges")
    result = zxroute.route(ring(7), "grid:2x4", effort=0)
    assert_routes(ring(7), result)
    assert result.two_qubit_count <= 2 * (7 + 3)


@pytest.mark.parametrize(
    ("device", "share"), [("line:30", 1), ("heron", 5 / 6), ("grid:2x15", 3 / 4), ("grid:10x10", 2 / 3)]
)
def test_all_pairs_take_the_published_share_of_gates(device, share):
    result = zxroute.route(qaoa(nx.complete_graph(30)), device, effort=0)
    assert result.two_qubit_count <= share * 30**2 + 30
    assert result.two_qubit_depth <= 6 * 30


def test_twine_is_found_with_symbols_and_shuffled_pairs():
    pairs = np.random.default_rng(0).permutation(list(itertools.combinations(range(16), 2))).tolist()
    source = QuantumCircuit(16)
    for angle, (first, second) in zip(ParameterVector("a", len(pairs)), pairs, strict=True):
        source.cx(second, first)
        source.rz(angle, first)
        source.cx(second, first)
    assert zxroute.route(source, "line:16", effort=0).two_qubit_count < 16**2


def test_a_hub_walks():
    """Of every three partners on a square lattice, only one is on its path."""
    assert zxroute.route(star(60), "grid:10x10", effort=0).two_qubit_count <= 59 + 20


@pytest.mark.parametrize(("n_qubits", "device"), [(44, "heron"), (112, "heron"), (64, "grid:8x8")])
def test_a_ring_that_fits_gains_no_gate(n_qubits, device):
    assert zxroute.route(ring(n_qubits), device, effort=0).two_qubit_count == 2 * n_qubits


def test_a_chain_that_fits_gains_no_depth():
    graph = nx.relabel_nodes(
        nx.path_graph(120), dict(enumerate(np.random.default_rng(0).permutation(120).tolist()))
    )
    result = zxroute.route(qaoa(graph), "heron", effort=0)
    assert (result.two_qubit_count, result.two_qubit_depth) == (2 * 119, 4)


@pytest.mark.parametrize("objective", ["count", "depth"])
def test_a_wide_clifford_is_synthesised_afresh(objective):
    source = random_clifford(40, seed=0).to_circuit()
    result = zxroute.route(source, "grid:6x7", effort=0, objective=objective)
    assert result.two_qubit_count <= 1.2 * 40**2
    assert result.two_qubit_depth <= (6 if objective == "depth" else 12) * 40


@pytest.mark.parametrize("device", ["line:40", "grid:5x8", "heron"])
def test_elimination_gives_the_clifford_that_stim_sees(device):
    clifford = random_clifford(40, seed=1)
    result = zxroute.synthesize_clifford(clifford, device, strategy="elimination", effort=0)
    expected = QuantumCircuit(result.device.n_qubits).compose(clifford.to_circuit(), range(40))
    assert stim_tableau(result.to_qiskit()) == stim_tableau(expected)


def test_a_quick_pass_over_a_very_long_circuit_runs_one_search(monkeypatch):
    source, ran = qaoa(nx.gnm_random_graph(8, 20, seed=0)), set()
    monkeypatch.setattr(job, "VERY_LONG", 10)
    monkeypatch.setattr(forecast, "MARGIN", 0.0)
    add = Pool.add
    monkeypatch.setattr(Pool, "add", lambda pool, found, method: (ran.add(method), add(pool, found, method)))
    assert_routes(source, zxroute.route(source, "line:8", effort=0))
    assert len(ran & {"front", "swaps"}) == 1


@pytest.mark.parametrize("n_gates", [2_000, 400_000])
def test_the_forecast_gives_random_pairs_to_the_front_layer_search_at_any_length(n_gates):
    controls, steps = np.random.default_rng(0).integers(1, 100, (2, n_gates))
    gates = GateList.from_cnots(100, np.stack([controls, (controls + steps) % 100], axis=1))
    assert forecast.lead_of_swaps(gates, as_device("grid:10x10")) < -forecast.MARGIN


@pytest.mark.slow
def test_more_edges_cost_no_more():
    source = random_circuit(9, 120, 0)
    counts = [zxroute.route(source, arch).two_qubit_count for arch in ("complete:9", "grid:3x3", "line:9")]
    assert counts == sorted(counts)


def test_a_region_of_whole_rings_has_no_dead_end():
    region = ringed_region(as_device("heron"), 12)
    assert nx.is_isomorphic(nx.Graph(region.device.edges), nx.cycle_graph(12))
    assert ringed_region(as_device("line:30"), 12) is None
