"""Distances, edges and pieces, against NetworkX."""

import pickle
from itertools import product

import networkx as nx
import pytest

import zxroute
from zxroute import Device
from zxroute.device.model import UNREACHABLE, are_edges, coupling_of, distances_from, piece_labels, pieces
from zxroute.errors import DeviceError


@pytest.mark.parametrize("seed", range(12))
def test_a_random_device(seed):
    graph = nx.gnm_random_graph(9, seed, seed=seed)
    device, pairs = Device(graph.edges, n_qubits=9), list(product(range(9), repeat=2))
    lengths = dict(nx.shortest_path_length(graph))
    table = [[lengths[first].get(second, UNREACHABLE) for second in graph] for first in graph]
    assert coupling_of(device).distance.tolist() == table
    assert distances_from(device, [7, 2]).tolist() == [table[7], table[2]]
    assert are_edges(device, pairs).tolist() == [graph.has_edge(*pair) for pair in pairs]
    assert piece_labels(device).tolist() == [min(lengths[qubit]) for qubit in graph]
    expected = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    assert [piece.tolist() for piece in pieces(device)] == expected


def test_a_pickle_holds_no_table():
    device = Device([(qubit, qubit + 1) for qubit in range(99)])
    before = len(pickle.dumps(device))
    coupling_of(device)
    assert len(pickle.dumps(device)) == before


def test_a_rate_that_is_not_a_number_is_no_rate():
    nan = float("nan")
    assert Device([(0, 1)], errors={(0, 1): nan, (0,): nan}, one_qubit_errors={1: nan}) == Device([(0, 1)])


def test_work_on_one_qubit_avoids_a_dead_one():
    device = Device([(0, 1)], errors={(0,): 1})
    assert zxroute.synthesize_state([0.6, 0.8], device).final_layout[0] == 1
    with pytest.raises(DeviceError, match="qubit 0 is dead"):
        zxroute.synthesize_cnots([[1]], device)


@pytest.mark.parametrize(
    ("kind", "given"), [("unitary", [[0, 1], [1, 0]]), ("diagonal", [1, 1j]), ("multiplexer", [0.3])]
)
def test_one_qubit_is_never_synthesised_on_a_dead_one(kind, given):
    result = getattr(zxroute, f"synthesize_{kind}")(given, Device([(0, 1)], errors={(0,): 1}))
    assert result.initial_layout[0] == 1
