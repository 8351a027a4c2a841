"""Moving a routed circuit, gate for gate, to the part of the device where it is likeliest to succeed.

The searches choose a region before they know which edges they will load and which qubits are measured.
Here both are known, and branch and bound finds the best copy of the same shape.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import networkx as nx
import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Measure, Program, moved, walk
from zxroute.device.model import Adjacency, Device, adjacency_of, dead_qubits, pieces
from zxroute.device.noise import edge_losses
from zxroute.runtime.arrays import Floats, Ints
from zxroute.runtime.jit import inner, kernel
from zxroute.verification.chain import RoutedProgram

_MOST_STEPS = 4_000_000


class _Shape(NamedTuple):
    """The qubits that gates join, in the order in which they are placed."""

    starts: Ints  # The earlier neighbours of node i are earlier[starts[i] : starts[i + 1]],
    earlier: Ints
    n_gates: Floats  # and it shares this many gates with each.
    n_measurements: Floats
    least_after: Floats  # a lower bound on the loss of the nodes after each


class _Losses(NamedTuple):
    """Minus the logarithms of the chances of success."""

    edges: Floats
    readout: Floats


def post_layout(routed: RoutedProgram, device: Device) -> RoutedProgram:
    """Return the same circuit on other qubits, if it then does better. It must have no directions yet."""
    readout = np.array([device.errors.get((qubit,), 0.0) for qubit in range(device.n_qubits)])
    losses = _Losses(edge_losses(device), -np.log1p(-np.where(readout < 1, readout, 0)))
    graph, n_measurements = _load_of(routed.program)
    nodes = _placing_order(graph)
    places = np.full(device.n_qubits, -1, dtype=np.int32)
    if nodes:
        shape, here = _shape_of(graph, nodes, n_measurements, losses), np.array(nodes, dtype=np.int32)
        places[nodes] = _best_places(shape, here, adjacency_of(device), losses, _MOST_STEPS)
    _place_the_rest(places, n_measurements, device, losses.readout)
    loss = partial(_loss, graph, n_measurements, device, losses)
    if loss(places) >= loss(np.arange(len(places), dtype=np.int32)):
        return routed
    steps = tuple(moved(step, places.tolist(), len(places)) for step in routed.program.steps)
    program = replace(routed.program, steps=steps)
    return routed._replace(
        program=program, initial=Layout(places[routed.initial]), final=Layout(places[routed.final])
    )


def _load_of(program: Program) -> tuple[nx.Graph, Floats]:
    """Return the edges in use, weighted by their gates, and how often each qubit is measured."""
    pairs, n_measurements = [np.empty((0, 2), dtype=np.int32)], np.zeros(program.n_qubits)
    for step in walk(program.steps):
        if isinstance(step, GateList):
            pairs.append(np.sort(step.pairs, axis=1))
        elif isinstance(step, Measure):
            n_measurements[step.qubit] += 1
    edges, counts = np.unique(np.concatenate(pairs), axis=0, return_counts=True)
    graph = nx.Graph()
    graph.add_weighted_edges_from(np.column_stack([edges, counts]).tolist())
    return graph, n_measurements


def _placing_order(graph: nx.Graph) -> list[int]:
    """Go breadth first from the busiest qubit of each piece, so that bad starts are given up early."""
    order: dict[int, None] = {}
    for root, _ in sorted(graph.degree(weight="weight"), key=lambda entry: -entry[1]):
        if root not in order:
            order |= dict.fromkeys(nx.bfs_tree(graph, root))
    return list(order)


def _shape_of(graph: nx.Graph, nodes: list[int], n_measurements: Floats, losses: _Losses) -> _Shape:
    weights = nx.to_scipy_sparse_array(graph, nodes, dtype=np.float64, format="coo")
    is_back = weights.col < weights.row
    order = np.argsort(weights.row[is_back], kind="stable")
    later, earlier, n_gates = (part[is_back][order] for part in (weights.row, weights.col, weights.data))
    least = np.bincount(later, n_gates, len(nodes)) * losses.edges.min()
    least += n_measurements[nodes] * losses.readout.min()
    starts = np.searchsorted(later, np.arange(len(nodes) + 1)).astype(np.int32)
    return _Shape(
        starts, earlier.astype(np.int32), n_gates, n_measurements[nodes], least.sum() - least.cumsum()
    )


def _place_the_rest(places: Ints, n_measurements: Floats, device: Device, readout: Floats) -> None:
    """Give the best readout left to the qubits measured most. Dead qubits stay where they are."""
    dead = dead_qubits(device)
    places[dead] = dead
    rest, free = np.flatnonzero(places < 0), np.setdiff1d(np.arange(len(places)), places)
    is_cut_off = ~np.isin(free, pieces(device)[0])
    places[rest[np.argsort(-n_measurements[rest], kind="stable")]] = free[
        np.lexsort((readout[free], is_cut_off))
    ]


def _loss(graph: nx.Graph, n_measurements: Floats, device: Device, losses: _Losses, places: Ints) -> float:
    on_edge = dict(zip(map(frozenset, device.edges), losses.edges, strict=True))
    of_gates = sum(
        count * on_edge[frozenset(places[[a, b]].tolist())] for a, b, count in graph.edges(data="weight")
    )
    return float(of_gates + n_measurements @ losses.readout[places])


@kernel
def _best_places(shape: _Shape, here: Ints, adjacency: Adjacency, losses: _Losses, most_steps: int) -> Ints:
    """Search depth first, with an equal share of the steps for each place of the first node."""
    n_nodes, n_qubits = len(here), len(losses.readout)
    best, least = here.copy(), 0.0
    for node in range(n_nodes):
        least += _added_loss(shape, here, node, adjacency, losses)
    places, tried = np.zeros(n_nodes, dtype=np.int32), np.zeros(n_nodes, dtype=np.int32)
    so_far, is_taken = np.zeros(n_nodes), np.zeros(n_qubits, dtype=np.bool_)
    for first in range(n_qubits):
        is_taken[:] = False
        places[0], tried[1], node, is_taken[first] = first, 0, 1, True
        so_far[0] = _added_loss(shape, places, 0, adjacency, losses)
        for _ in range(most_steps // n_qubits):
            place = _candidate(shape, places, node, tried[node], adjacency)
            tried[node] += 1
            if place < 0:
                node -= 1
                is_taken[places[node]] = False
                if node == 0:
                    break
            elif not is_taken[place]:
                places[node] = place
                so_far[node] = so_far[node - 1] + _added_loss(shape, places, node, adjacency, losses)
                if so_far[node] + shape.least_after[node] >= least:
                    continue
                if node == n_nodes - 1:
                    best, least = places.copy(), so_far[node]
                else:
                    is_taken[place] = True
                    node += 1
                    tried[node] = 0
    return best


@inner
def _candidate(shape: _Shape, places: Ints, node: int, index: int, adjacency: Adjacency) -> int:
    """Return the place to try next, or -1. The first node of a piece may go anywhere."""
    if shape.starts[node] == shape.starts[node + 1]:
        return index if index < len(adjacency.starts) - 1 else -1
    anchor = places[shape.earlier[shape.starts[node]]]
    link = adjacency.starts[anchor] + index
    return adjacency.neighbors[link] if link < adjacency.starts[anchor + 1] else -1


@inner
def _added_loss(shape: _Shape, places: Ints, node: int, adjacency: Adjacency, losses: _Losses) -> float:
    place = places[node]
    loss = shape.n_measurements[node] * losses.readout[place]
    for back in range(shape.starts[node], shape.starts[node + 1]):
        neighbor, link = places[shape.earlier[back]], adjacency.starts[place]
        while link < adjacency.starts[place + 1] and adjacency.neighbors[link] != neighbor:
            link += 1
        if link == adjacency.starts[place + 1]:
            return np.inf
        loss += shape.n_gates[back] * losses.edges[adjacency.edge_ids[link]]
    return loss
