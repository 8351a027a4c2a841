"""A ZX diagram as a sum over one bit for each spider. No rewrite of PyZX's is relied on."""

import cmath
import math
from fractions import Fraction
from typing import Any, NamedTuple

import rustworkx
from pyzx import EdgeType, VertexType

from zxroute.circuit.phase import Phase
from zxroute.convert.pyzx_circuits import phase_from_pyzx
from zxroute.zx.diagram import Graph


class Spiders(NamedTuple):
    """Each term has the phases of the spiders whose bits are 1, and -1 for each edge between two of those."""

    phases: list[Phase]
    neighbors: list[int]  # for each spider, a set of spiders as bits
    inputs: list[int]  # the spider whose bit is each qubit's
    outputs: list[int]
    global_phase: Phase


def spiders_of(graph: Graph) -> Spiders | None:
    """Number the spiders from right to left. Return None if a vertex is not a spider or a Hadamard gate."""
    if graph.is_hybrid() or not all(_is_plain(graph, vertex) for vertex in graph.vertices()):
        return None
    fused, signed = _fuse(graph)
    number: dict[int, int] = {}
    for vertex in sorted(graph.vertices(), key=graph.row, reverse=True):
        number.setdefault(fused[vertex], len(number))
    phases, neighbors = list[Phase]([Fraction(0)] * len(number)), [0] * len(number)
    for vertex in graph.vertices():
        if graph.type(vertex) != VertexType.H_BOX:
            phases[number[fused[vertex]]] += phase_from_pyzx(graph.phase(vertex))
    for ends in signed:
        first, second = (number[fused[end]] for end in ends)
        phases[first] += first == second
        neighbors[first] ^= 1 << second
        neighbors[second] ^= 1 << first
    inputs, outputs = ([number[fused[end]] for end in side] for side in (graph.inputs(), graph.outputs()))
    return Spiders(phases, neighbors, inputs, outputs, _phase_of(graph.scalar))


def _phase_of(scalar: Any) -> Phase:
    """Return the phase of PyZX's scalar, less that of any sums with symbols in it."""
    rest = scalar.copy()
    rest.phase = Fraction(0)
    try:
        radians = cmath.phase(complex(rest.floatfactor))
        rest.power2, rest.floatfactor = 0, 1.0
        radians += cmath.phase(rest.to_number())
    except (TypeError, ValueError):
        radians = 0.0
    return phase_from_pyzx(scalar.phase) + radians / math.pi


def _is_plain(graph: Graph, vertex: int) -> bool:
    if graph.type(vertex) == VertexType.H_BOX:
        unlabelled = graph.vdata(vertex, "label", -1) == -1
        return unlabelled and graph.phase(vertex) == 1 and graph.vertex_degree(vertex) == 2
    return graph.type(vertex) in (VertexType.BOUNDARY, VertexType.Z, VertexType.X)


def _fuse(graph: Graph) -> tuple[dict[int, int], list[tuple[int, int]]]:
    """Give the vertices that share a bit one name, and list the Hadamard edges.

    An X spider is a Z spider with a Hadamard gate on every leg, and an H-box is one with a gate on one leg.
    """
    plain: rustworkx.PyGraph = rustworkx.PyGraph()
    plain.add_nodes_from(range(max(graph.vertices()) + 1))
    signed = []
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
            plain.add_edge(ends[0], ends[1], None)
    groups = rustworkx.connected_components(plain)
    return {vertex: name for name, group in enumerate(groups) for vertex in group}, signed
