"""Giving back the flow to a diagram that PyZX simplified while it had Boolean phases.

PyZX pivots on a Boolean phase as it does on 0 or π, but then leaves gadgets that it would otherwise
remove: those whose leaf is Clifford for each value of the variables.
"""

from typing import Any

from pyzx import VertexType

from zxroute.circuit.phase import HALF, Phase
from zxroute.circuit.symbols import Symbolic, boolean_sign, variables_in
from zxroute.convert.pyzx_circuits import phase_from_pyzx, phase_to_pyzx


def has_booleans(graph: Any) -> bool:
    phases = (phase_from_pyzx(graph.phase(vertex)) for vertex in graph.vertices())
    return any(variable.is_boolean for variable in variables_in(phases))


def absorb_boolean_leaves(graph: Any) -> bool:
    """Sum out the symbolic Clifford leaves of a graph-like diagram. Tell whether there were any."""
    n_vertices = graph.num_vertices()
    for leaf in list(graph.vertices()):
        if leaf not in graph.types() or graph.type(leaf) != VertexType.Z or graph.vertex_degree(leaf) != 1:
            continue
        (hub,), phase = graph.neighbors(leaf), phase_from_pyzx(graph.phase(leaf))
        if graph.type(hub) != VertexType.Z or not isinstance(phase, Symbolic):
            continue
        others = [other for other in graph.neighbors(hub) if other != leaf]
        if boolean_sign(phase - HALF):  # A quarter turn on the leaf is the opposite turn on the hub.
            _add_phase(graph, hub, -phase)
            graph.remove_vertex(leaf)
        elif boolean_sign(phase) and all(graph.type(other) == VertexType.Z for other in others):
            for other in others:  # The leaf fixes the hub's bit.
                _add_phase(graph, other, phase)
            graph.remove_vertices([leaf, hub])
    return graph.num_vertices() < n_vertices


def _add_phase(graph: Any, vertex: int, phase: Phase) -> None:
    graph.set_phase(vertex, phase_to_pyzx(phase_from_pyzx(graph.phase(vertex)) + phase))
