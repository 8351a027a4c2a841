from itertools import combinations

import networkx as nx
import numpy as np
from oracles import random_edges

from zxroute import Device
from zxroute.device.steiner import joining_qubits


def test_trees_join_their_terminals_within_twice_the_fewest_edges():
    for seed in range(30):
        graph = nx.Graph(random_edges(10, seed, extra=seed % 6))
        terminals = set(np.random.default_rng(seed).choice(10, 1 + seed % 5, replace=False).tolist())
        found = set(joining_qubits(Device(graph.edges), np.isin(range(10), list(terminals))).tolist())
        fewest = next(
            size
            for size in range(1, 11)
            for qubits in combinations(graph, size)
            if terminals <= set(qubits) and nx.is_connected(graph.subgraph(qubits))
        )
        assert terminals <= found
        assert nx.is_connected(graph.subgraph(found))
        assert len(found) - 1 <= 2 * (fewest - 1)
