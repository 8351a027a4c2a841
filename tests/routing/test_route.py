import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from oracles import (
    ANY_ANGLE,
    CLIFFORD,
    CLIFFORD_T,
    assert_routes,
    fits,
    on_device,
    random_circuit,
    random_edges,
    same_unitary,
    stim_tableau,
)
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Parameter
from qiskit.quantum_info import random_unitary

import zxroute
from zxroute import DeviceError, InputError, route
from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.routing.table import METHODS, STRATEGIES


def star_of_cnots(n_qubits):
    circuit = QuantumCircuit(n_qubits)
    circuit.cx(0, range(1, n_qubits))
    return circuit


@pytest.mark.slow
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("seed", range(6))
def test_every_strategy_is_right_under_every_layout_option(strategy, seed):
    source, edges = (
        random_circuit(5, 40, seed, ANY_ANGLE if seed % 2 else CLIFFORD_T),
        random_edges(7, seed, extra=seed % 3),
    )
    layout, restore = [6, 2, 0, 5, 3] if seed < 3 else None, seed % 3 == 0
    result = route(source, edges, strategy=strategy, effort=0, initial_layout=layout, restore_layout=restore)
    assert_routes(source, result, edges)
    assert result.verdict
    assert strategy in ("auto", result.strategy)
    assert layout is None or list(result.initial_layout[:5]) == layout
    assert not restore or result.final_layout == result.initial_layout


@pytest.mark.parametrize("width", [63, 64, 65])
def test_wide_circuits(width):
    source, edges = random_circuit(width, 2 * width, width, CLIFFORD), random_edges(width, width, extra=30)
    result = route(source, edges, effort=0)
    assert fits(result.to_qiskit(), edges)
    assert stim_tableau(result.to_qiskit()) == stim_tableau(
        on_device(source, result.initial_layout, result.final_layout)
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_circuits_own_swaps_end_up_in_its_layout(seed):
    source, edges = QuantumCircuit(5), random_edges(7, seed, extra=1)
    for part, pair in enumerate([(0, 3), (3, 1), (4, 2), (1, 0)]):
        source.compose(
            random_circuit(5, 12, seed + part, ANY_ANGLE if seed & 1 else CLIFFORD_T), inplace=True
        )
        source.swap(*pair)
    layout, restore = [6, 2, 0, 5, 3] if seed & 2 else None, bool(seed & 4)
    result = route(source, edges, effort=0, initial_layout=layout, restore_layout=restore)
    assert_routes(source, result, edges)
    assert not restore or result.final_layout == result.initial_layout


def test_swaps_alone_cost_nothing():
    source = QuantumCircuit(6)
    for pair in [(0, 5), (1, 5), (2, 5), (2, 4)]:
        source.swap(*pair)
    result = route(source, "line:6", effort=0)
    assert_routes(source, result)
    assert result.two_qubit_count == 0


@pytest.mark.slow
def test_a_long_circuit_is_polished_in_parts():
    source = random_circuit(5, 2500, 0, CLIFFORD_T)
    assert_routes(source, route(source, "line:5", effort=0))


@pytest.mark.parametrize("seed", range(5))
def test_a_circuit_that_fits_never_comes_back_worse(seed):
    rng, edges, source = np.random.default_rng(seed), random_edges(12, seed, extra=3), QuantumCircuit(12)
    for control, target in rng.choice(edges, 40).tolist():
        source.cx(control, target)
        source.u(*rng.random(3), target)
    assert route(source, edges, effort=0).two_qubit_count <= 40
    assert route(source, edges, effort=0, initial_layout=range(12), restore_layout=True).two_qubit_count <= 40


def test_a_circuit_that_fits_once_renumbered_is_placed_so():
    order, source = np.random.default_rng(0).permutation(30).tolist(), QuantumCircuit(30)
    source.cx(order[:-1], order[1:])
    assert route(source, "line:30", effort=0).two_qubit_count == 29


@pytest.mark.slow
def test_the_result_does_not_depend_on_the_threads(monkeypatch):
    source, texts = random_circuit(6, 30, 3), set()
    for n_threads in "13":
        monkeypatch.setenv("ZXROUTE_THREADS", n_threads)
        texts.add(route(source, "grid:2x3").to_qasm())
    assert len(texts) == 1


@pytest.mark.slow
def test_the_default_effort_beats_the_quick_one():
    source = random_circuit(6, 60, 1, CLIFFORD_T)
    assert route(source, "line:6").two_qubit_count < route(source, "line:6", effort=0).two_qubit_count


@pytest.mark.slow
def test_the_depth_objective_gives_a_shallower_circuit():
    source = random_circuit(9, 70, 0, ("cx", "t", "h"))
    shallow = route(source, "grid:3x3", objective="depth")
    assert_routes(source, shallow)
    assert shallow.two_qubit_depth < route(source, "grid:3x3").two_qubit_depth


@pytest.mark.parametrize("strategy", ["auto", "beam", "sabre"])
def test_no_time_at_all_still_gives_a_circuit(strategy):
    source = random_circuit(6, 60, 0)
    assert_routes(source, route(source, "line:6", strategy=strategy, effort=3, time_limit=0))


@pytest.mark.parametrize("seed", range(5))
def test_clifford_t_stays_clifford_t_with_no_more_t_gates(seed):
    source = random_circuit(5, 60, seed, CLIFFORD_T)
    before, result = Counter(source.count_ops()), route(source, "line:5", effort=0)
    assert result.t_count <= before["t"] + before["tdg"] + 7 * before["ccx"]
    assert result.other_rotations == 0


def test_a_minute_rotation_survives():
    source = QuantumCircuit(3)
    for angle in (0.3, 0.5, 0.7):
        source.rzz(angle, 0, 2)
        source.rx(1e-13, 2)
    angles = [abs(gate.params[0]) for gate in route(source, "line:3").to_qiskit().data if gate.params]
    assert sum(math.isclose(angle, 1e-13) for angle in angles) == 3


def test_a_long_run_on_two_qubits_takes_three_gates():
    source = QuantumCircuit(3)
    for seed in range(4):
        source.unitary(random_unitary(4, seed=seed), [0, 2])
    result = route(source, "line:3", effort=0)
    assert_routes(source, result)
    assert result.two_qubit_count == 3
    assert result.verdict.method == "blocks"


def test_symbols_survive():
    angle, source = Parameter("θ"), QuantumCircuit(3)
    source.rzz(angle, 0, 2)
    source.rx(2 * angle, 0)
    source.crz(angle, 1, 0)
    result = route(source, "line:3", effort=0, initial_layout=[0, 1, 2])
    for value in (0.3, 1.9):
        expected = on_device(source.assign_parameters([value]), result.initial_layout, result.final_layout)
        assert same_unitary(result.to_qiskit().assign_parameters([value]), expected)


def test_a_pyzx_symbol_and_a_float_survive():
    symbol, source = pyzx.symbolic.new_var("a", is_bool=False), pyzx.Circuit(3)
    source.add_gate("CNOT", 0, 2)
    source.add_gate("ZPhase", 2, symbol)
    source.add_gate("CNOT", 0, 2)
    source.add_gate("XPhase", 0, 0.75)
    result = route(source, "line:3", effort=0)
    assert "other rotations  1" in repr(result)
    for value in (Fraction(1, 3), Fraction(7, 5)):
        expected = QuantumCircuit(3)
        expected.rzz(math.pi * value, 0, 2)
        expected.rx(0.75 * math.pi, 0)
        bound = result.to_qiskit().assign_parameters([float(value)])
        assert same_unitary(bound, on_device(expected, result.initial_layout, result.final_layout))


@pytest.mark.parametrize("reduced", [False, True])
def test_a_diagram_is_routed_and_left_alone(reduced):
    source = random_circuit(4, 40, 0, ("h", "t", "s", "cx", "cz"))
    graph = pyzx.Circuit.from_qasm(qasm2.dumps(source)).to_graph()
    if reduced:
        pyzx.full_reduce(graph)
    before = graph.to_json()
    assert_routes(source, route(graph, "star:5", effort=0))
    assert graph.to_json() == before


def test_a_small_circuit_stays_compact_on_a_large_device():
    result = route(random_circuit(6, 50, 0), "grid:30x30", effort=0)
    rows, columns = np.divmod(result.initial_layout[:6], 30)
    assert result.verdict
    assert np.ptp(rows) + np.ptp(columns) <= 8


@pytest.mark.parametrize("source", [QuantumCircuit(0), QuantumCircuit(2), random_circuit(1, 9, 0)])
def test_circuits_with_nothing_to_route(source):
    assert_routes(source, route(source, "line:3"))


def test_a_device_in_pieces():
    pieces = [(0, 1), (2, 3), (3, 4), (4, 5)]
    assert_routes(star_of_cnots(4), route(star_of_cnots(4), pieces, effort=0))
    both = star_of_cnots(2).tensor(star_of_cnots(4))
    assert_routes(both, route(both, pieces, effort=0, initial_layout=[2, 3, 4, 5, 0, 1]))
    with pytest.raises(DeviceError, match=r"joins 5 qubits.*largest has only 4"):
        route(star_of_cnots(5), pieces)
    with pytest.raises(DeviceError, match=r"joins qubits 0 and 2.*no path"):
        route(star_of_cnots(3), pieces, initial_layout=[0, 1, 2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strategy": "magic"}, "Unknown strategy 'magic'. Choose one of: auto"),
        ({"objective": "beauty"}, "Unknown objective 'beauty'"),
        ({"effort": 4}, "Give 0, 1, 2 or 3"),
        ({"seed": -1}, "seed=-1"),
        ({"time_limit": "soon"}, "number of seconds"),
        *(
            ({"initial_layout": layout}, "is not a layout")
            for layout in ([0, 1], [0, 1, 1], [0, 1, 9], [0, 1, 0.5], 3)
        ),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        route(star_of_cnots(3), "line:4", **options)


def test_a_circuit_wider_than_the_device():
    with pytest.raises(DeviceError, match=r"3 qubits.*only 2"):
        route(star_of_cnots(3), "line:2")


def test_a_wrong_result_is_withheld(monkeypatch):
    def one_cnot(job, pool):
        in_place = Layout.identity(job.device.n_qubits)
        yield job.finished(GateList.from_cnots(len(in_place), [(0, 1)]), in_place, in_place)

    monkeypatch.setitem(METHODS, "swaps", METHODS["swaps"]._replace(candidates=one_cnot))
    with pytest.raises(zxroute.VerificationError):
        route(star_of_cnots(4), "line:4", strategy="swaps", effort=0)
    assert not route(star_of_cnots(4), "line:4", strategy="swaps", effort=0, verify=False).verdict


def test_commuting_layers_are_reordered_so_that_their_runs_fuse():
    rng, source = np.random.default_rng(0), QuantumCircuit(6)
    for _ in range(4):
        for qubit in (0, 2, 4, 1, 3):
            source.rzz(rng.random(), qubit, qubit + 1)
        source.rx(rng.random(), range(6))
    result = route(source, "line:6", effort=0)
    assert_routes(source, result)
    assert result.two_qubit_count < 2 * 5 * 4
