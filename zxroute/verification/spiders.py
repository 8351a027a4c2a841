"""A ZX diagram as a sum over one bit for each spider. No rewrite of PyZX's is relied on."""

from typing import NamedTuple

import numpy as np
from networkx.utils import UnionFind
from pyzx import EdgeType, VertexType

from zxroute.circuit.phase import sample_value
from zxroute.convert.pyzx_circuits import phase_from_pyzx
from zxroute.runtime.arrays import Complexes
from zxroute.zx.diagram import Graph


class Spiders(NamedTuple):
    """Each term is the product of the weights that the bits pick, and -1 for each edge between two 1s."""

    weights: Complexes  # (spiders, 2)
    neighbors: list[int]  # for each spider, a set of spiders as bits
    inputs: list[int]  # the spider whose bit is each qubit's
    outputs: list[int]


def spiders_of(graph: Graph) -> Spiders | None:
    """Number the spiders from right to left. Return None if a vertex is not a spider or a Hadamard gate."""
    if graph.is_hybrid() or not all(_is_plain(graph, vertex) for vertex in graph.vertices()):
        return None
    fused, signed = _fuse(graph)
    number: dict[int, int] = {}
    for vertex in sorted(graph.vertices(), key=graph.row, reverse=True):
        number.setdefault(fused[vertex], len(number))
    phases, neighbors = np.zeros(len(number)), [0] * len(number)
    for vertex in graph.vertices():
        if graph.type(vertex) != VertexType.H_BOX:
            phases[number[fused[vertex]]] += sample_value(phase_from_pyzx(graph.phase(vertex)))
    for ends in signed:
        first, second = (number[fused[end]] for end in ends)
        phases[first] += first == second
        neighbors[first] ^= 1 << second
        neighbors[second] ^= 1 << first
    weights = np.exp(1j * np.pi * np.outer(phases, (0, 1)))
    inputs, outputs = ([number[fused[end]] for end in side] for side in (graph.inputs(), graph.outputs()))
    return Spiders(weights, neighbors, inputs, outputs)


def _is_plain(graph: Graph, vertex: int) -> bool:
    if graph.type(vertex) == VertexType.H_BOX:
        unlabelled = graph.vdata(vertex, "label", -1) == -1
        return unlabelled and graph.phase(vertex) == 1 and graph.vertex_degree(vertex) == 2
    return graph.type(vertex) in (VertexType.BOUNDARY, VertexType.Z, VertexType.X)


def _fuse(graph: Graph) -> tuple[UnionFind, list[tuple[int, int]]]:
    """Join the vertices that share a bit, and list the Hadamard edges.

    An X spider is a Z spider with a Hadamard gate on every leg, and an H-box is one with a gate on one leg.
    """
    fused, signed = UnionFind(), []
    boxes = {vertex for vertex in graph.vertices() if graph.type(vertex) == VertexType.H_BOX}
    for edge in graph.edges():
        ends = graph.edge_st(edge)
        n_hadamards = int(graph.edge_type(edge) == EdgeType.HADAMARD)
        for end in ends:
            n_hadamards += graph.type(end) == VertexType.X or end in boxes
            boxes.discard(end)
        if n_hadamards % 2:
            signed.append(ends)
        else:
            fused.union(*ends)
    return fused, signed
