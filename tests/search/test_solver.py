import numpy as np
import pytest
from oracles import (
    ANY_ANGLE,
    CLIFFORD,
    CLIFFORD_T,
    fits,
    on_device,
    random_circuit,
    random_edges,
    same_unitary,
    stim_tableau,
)

from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit
from zxroute.cost.model import count_model, depth_model
from zxroute.device.model import Device
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import is_gate, skeleton_of
from zxroute.search.config import Closing, SearchConfig
from zxroute.search.moves import CLIFFORD_MOVES, CNOT_MOVES
from zxroute.search.peephole import Peephole
from zxroute.search.solver import Solver
from zxroute.search.stream import TO_THE_END, stream_of

GO, STOP = np.array([False]), np.array([True])


def solve(source, device, config, *, lead=0, seed=0, fixed=False, stop=GO, most_work=np.inf):
    gates, rng = from_qiskit(source).unitary("A test"), np.random.default_rng(seed)
    initial, final = (Layout(rng.permutation(device.n_qubits)) for _ in range(2))
    stream = stream_of(skeleton_of(gates), device.n_qubits, lead)
    route = Solver(depth_model(device), config, stop).solve(
        stream, initial, final if fixed else None, most_work
    )
    assert route is None or not fixed or np.array_equal(route.final, final)
    return gates, route


def circuits(source, gates, route, device):
    """Return the routed circuit, and what it should equal."""
    circuit = to_qiskit(Program.of(realize(route.skeleton, gates, route.initial[:], route.final[:])))
    assert fits(circuit, device.edges)
    return circuit, on_device(source, route.initial.tolist(), route.final.tolist())


def test_an_edge_has_nineteen_moves_of_which_five_are_linear():
    assert np.bincount(CLIFFORD_MOVES.n_gates).tolist() == [0, 9, 9, 1]
    assert np.bincount(CNOT_MOVES.n_gates).tolist() == [0, 2, 2, 1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_any_config_gives_an_equal_circuit(seed):
    rng = np.random.default_rng(seed)
    config = SearchConfig(
        width=int(rng.choice([1, 3, 20])),
        lookahead=int(rng.choice([1, 5, 64])),
        tolerance=rng.choice([-9.0, 0.0, 2.0]),
        slack=seed % 2,
        depth_share=0.25 * (seed % 3 == 0),
        aims_home=seed % 5 > 0,
    )
    device, source = Device(random_edges(6, seed, extra=seed % 3)), random_circuit(6, 120, seed, ANY_ANGLE)
    gates, route = solve(
        source, device, config, lead=(0, 9, TO_THE_END)[seed % 3], seed=seed, fixed=seed % 4 < 2
    )
    assert same_unitary(*circuits(source, gates, route, device))


@pytest.mark.parametrize("width", [21, 22, 63, 64, 65])
@pytest.mark.parametrize("fixed", [False, True])
def test_cliffords_close_at_any_width(width, fixed):
    device, source = (
        Device(random_edges(width, width, extra=width)),
        random_circuit(width, width, width, CLIFFORD),
    )
    gates, route = solve(source, device, SearchConfig(width=1), fixed=fixed)
    circuit, expected = circuits(source, gates, route, device)
    assert stim_tableau(circuit) == stim_tableau(expected)


@pytest.mark.parametrize("moves", [CLIFFORD_MOVES, CNOT_MOVES])
def test_peeling_ends_even_if_its_beam_never_arrives(moves):
    blind = SearchConfig(width=2, moves=moves, descent=None, peeling=Closing(0.2, 0.6, 0.4, patience=-1))
    device, source = Device(random_edges(9, 1, extra=2)), random_circuit(9, 80, 1, ("cx",))
    circuit, expected = circuits(source, *solve(source, device, blind, fixed=True), device)
    assert stim_tableau(circuit) == stim_tableau(expected)


def test_cnot_moves_keep_a_phase_polynomial_in_its_gates():
    device, source = Device(random_edges(6, 2)), random_circuit(6, 60, 2, ("cx", "rz"))
    circuit, expected = circuits(
        source, *solve(source, device, SearchConfig(moves=CNOT_MOVES), fixed=True), device
    )
    assert set(circuit.count_ops()) == {"cx", "rz"}
    assert same_unitary(circuit, expected)


def test_a_search_gives_up_when_stopped_or_out_of_work():
    device, source = Device(random_edges(8, 0)), random_circuit(8, 300, 0)
    assert solve(source, device, SearchConfig(), stop=STOP)[1] is None
    assert solve(source, device, SearchConfig(), most_work=1e4)[1] is None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_peephole_resynthesis_shortens_a_poor_route_and_keeps_it_equal(seed):
    device, source = Device(random_edges(7, seed, extra=1)), random_circuit(7, 80, seed, CLIFFORD_T)
    gates, route = solve(source, device, SearchConfig(width=1, lookahead=1, frame=0.0), seed=seed)
    improved = Peephole(count_model(device), open_ends=(seed & 1 > 0, seed & 2 > 0)).improve(
        route, 2e7, seed, GO
    )
    assert is_gate(improved.skeleton).sum() < is_gate(route.skeleton).sum()
    assert same_unitary(*circuits(source, gates, improved, device))
