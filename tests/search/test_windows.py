"""The search of one window: its costs against enumerated trees, and its circuits against Qiskit."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracles import assert_routes, random_edges
from qiskit import QuantumCircuit

import zxroute
from zxroute.circuit.layout import Layout
from zxroute.cost.model import count_model
from zxroute.gf2.random import random_state
from zxroute.pauli.skeleton import SWAP, is_gate
from zxroute.search.peephole import Peephole
from zxroute.search.solver import Route
from zxroute.search.window.cut import new_window
from zxroute.search.window.rows import N_SUPPORTS, ROTATIONS, fill_costs, new_rows

GO = np.zeros(1, dtype=np.bool_)


@pytest.mark.parametrize("seed", range(4))
def test_a_support_costs_what_its_smallest_tree_does(seed):
    graph, window, rows = (
        nx.Graph(random_edges(6, seed, extra=2)),
        new_window(6, 6, random_state(0)),
        new_rows(),
    )
    n_edges = window.n_edges[0] = len(graph.edges)
    window.edges[:n_edges], window.gate_cost[:n_edges] = list(graph.edges), 1.0
    fill_costs(rows, window, 1)
    subsets = [set(each) for size in range(1, 7) for each in combinations(range(6), size)]
    trees = [each for each in subsets if nx.is_connected(graph.subgraph(each))]
    for support in subsets:
        size = min(len(tree) for tree in trees if tree >= support)
        entry = ROTATIONS * N_SUPPORTS + sum(1 << qubit for qubit in support)
        assert rows.costs[entry] == (size - 1) + (size - len(support))


@pytest.mark.parametrize("open_ends", [(False, False), (True, False), (False, True)])
def test_a_swap_becomes_part_of_a_layout_only_at_an_open_end(open_ends):
    home, swapped = Layout([0, 1, 2]), Layout([1, 0, 2])
    route = Route(np.array([(0, 1, *axes) for axes in SWAP], dtype=np.int32), home, swapped)
    peephole = Peephole(count_model(zxroute.Device([(0, 1), (1, 2)])), open_ends=open_ends)
    skeleton, initial, final = peephole.improve(route, 1e6, 0, GO)
    assert is_gate(skeleton).sum() == (0 if any(open_ends) else 3)
    assert (initial, final) == (swapped if open_ends[0] else home, home if open_ends[1] else swapped)


def test_more_rotations_than_a_window_has_rows():
    rng, circuit = np.random.default_rng(0), QuantumCircuit(4)
    for _ in range(12):
        circuit.cx(*rng.choice(4, 2, replace=False).tolist())
        for _ in range(6):
            circuit.rx(rng.random(), qubit := int(rng.integers(4)))
            circuit.rz(rng.random(), qubit)
    assert_routes(circuit, zxroute.route(circuit, "line:4"))
