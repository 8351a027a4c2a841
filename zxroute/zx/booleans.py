"""Giving back the flow to a diagram that PyZX simplified while it had Boolean phases.

PyZX pivots on a Boolean phase as it does on 0 or π, but then leaves some spiders that it would otherwise
remove, though their phase is Clifford for each value of the variables.
"""

from itertools import combinations
from typing import Any

from pyzx import VertexType

from zxroute.circuit.phase import HALF, Phase
from zxroute.circuit.symbols import boolean_sign, variables_in
from zxroute.convert.pyzx_circuits import phase_from_pyzx, phase_to_pyzx


def has_booleans(graph: Any) -> bool:
    phases = (phase_from_pyzx(graph.phase(vertex)) for vertex in graph.vertices())
    return any(variable.is_boolean for variable in variables_in(phases))


def remove_boolean_cliffords(graph: Any) -> bool:
    """Sum out such spiders of a graph-like diagram, and tell whether there were any."""
    n_vertices = graph.num_vertices()
    for spider in list(graph.vertices()):
        if spider not in graph.types() or not _is_interior(graph, spider):
            continue
        around, phase = list(graph.neighbors(spider)), phase_from_pyzx(graph.phase(spider))
        if boolean_sign(phase - HALF) is not None:  # local complementation
            graph.remove_vertex(spider)
            _add_phase(graph, around, -phase)
            graph.add_edge_table({graph.edge(*pair): [0, 1] for pair in combinations(around, 2)})
        elif boolean_sign(phase) is not None and len(around) == 1 and _is_interior(graph, around[0]):
            graph.remove_vertex(spider)  # It fixes the bit of its one neighbour.
            _add_phase(graph, list(graph.neighbors(around[0])), phase)
            graph.remove_vertex(around[0])
    return graph.num_vertices() < n_vertices


def _is_interior(graph: Any, vertex: int) -> bool:
    return all(graph.type(other) == VertexType.Z for other in (vertex, *graph.neighbors(vertex)))


def _add_phase(graph: Any, spiders: list[int], phase: Phase) -> None:
    for spider in spiders:
        graph.set_phase(spider, phase_to_pyzx(phase_from_pyzx(graph.phase(spider)) + phase))
