"""Diagrams that are not unitaries, but still mean a circuit: those with measurements, and with ancillas."""

from contextlib import suppress
from typing import Any

import pyzx
from pyzx import EdgeType, VertexType

from zxroute.circuit.program import Program
from zxroute.convert.pyzx_circuits import from_pyzx
from zxroute.errors import InputError
from zxroute.gf2.integers import dependencies
from zxroute.zx.diagram import Graph, is_graph_like, with_enum_types

NOTE = "zxroute_note"  # the key, on an input, of what a verdict must say about it
_EDGES = {VertexType.Z: EdgeType.HADAMARD, VertexType.X: EdgeType.SIMPLE}
_MARKS = ("is_classical", "outcome_type")


def as_circuit(graph: Graph) -> Program | Graph:
    """Return the program of a diagram that measures, or the diagram with an input for each ancilla.

    Raises:
        InputError: It measures, post-selects or prepares qubits in a way that no circuit does.
    """
    n_inputs, n_outputs = len(graph.inputs()), len(graph.outputs())
    if _measures(graph):
        return _measuring_program(graph)
    if n_inputs > n_outputs:
        raise InputError(
            f"The diagram has {n_inputs} inputs and {n_outputs} outputs, so it post-selects qubits, which no "
            "circuit can do with certainty. Give those qubits outputs, and measure them in the result."
        )
    n_boundaries = sum(graph.type(vertex) == VertexType.BOUNDARY for vertex in graph.vertices())
    is_isometry = n_inputs < n_outputs and n_boundaries == n_inputs + n_outputs and not graph.is_hybrid()
    return _with_ancilla_inputs(graph) if is_isometry else graph


def _measures(graph: Graph) -> bool:
    return any(graph.vdata(vertex, key, None) for vertex in graph.vertices() for key in _MARKS)


def _measuring_program(graph: Graph) -> Program:
    """PyZX reads a diagram back by its drawing, so the circuit must be seen to have that same diagram."""
    import networkx as nx  # It is slow to import, and most diagrams do not measure.

    with suppress(Exception):  # PyZX raises bare exceptions.
        circuit = pyzx.Circuit.from_graph(graph, split_phases=False)
        if nx.vf2pp_is_isomorphic(_labelled(graph), _labelled(circuit.to_graph()), node_label="label"):
            return from_pyzx(circuit)
    raise InputError(
        "The diagram has measurements or resets, and it was rewritten or has gates under a condition, so "
        "their order is lost. Pass the circuit itself."
    )


def _labelled(graph: Graph) -> Any:
    """Return the diagram with a node for each edge too, since only nodes are matched by their labels."""
    import networkx as nx

    graph = graph.copy()
    # A bit's own wire is bare, since outcomes are variables.
    bits = {vertex for vertex in graph.vertices() if graph.vdata(vertex, _MARKS[0], False)}
    graph.remove_vertices([vertex for vertex in bits if bits.issuperset(graph.neighbors(vertex))])
    ends = {vertex: place for place, vertex in enumerate([*graph.inputs(), *graph.outputs()])}
    found = nx.Graph()
    for vertex in graph.vertices():
        label = int(graph.type(vertex)), str(graph.phase(vertex)), ends.get(vertex), graph.is_ground(vertex)
        found.add_node(vertex, label=repr(label))
    for edge in graph.edges():
        found.add_node(edge, label=repr(int(graph.edge_type(edge))))
        found.add_edges_from((edge, end) for end in graph.edge_st(edge))
    return found


def _with_ancilla_inputs(graph: Graph) -> Graph:
    """A spider with one more edge, of the right kind, to an input in |0> is the same spider."""
    opened, n_ancillas = with_enum_types(graph.copy()), len(graph.outputs()) - len(graph.inputs())
    inputs, outputs = list(opened.inputs()), opened.outputs()
    starts = [v for v in opened.vertices() if opened.vertex_degree(v) == 1 and opened.type(v) in _EDGES]
    note = "its ancillas must start in 0"
    if opened.backend == "simple" and is_graph_like(opened):
        starts = _starts(opened)
    elif len(starts) != n_ancillas:  # Other leaves stand among the prepared states.
        opened, note = _simple(opened), f"{note}; PyZX's simplification of the diagram was taken on trust"
        pyzx.full_reduce(opened)
        inputs, outputs, starts = list(opened.inputs()), opened.outputs(), _starts(opened)
    if len(inputs) + len(starts) != len(outputs) or opened.scalar.is_zero:
        raise InputError(
            f"The diagram has {len(inputs)} inputs and {len(outputs)} outputs, but no flow that would make "
            "it a circuit with ancillas. It may post-select. Start from a circuit's diagram."
        )
    ancillas = [opened.add_vertex(VertexType.BOUNDARY) for _ in starts]
    for ancilla, start in zip(ancillas, starts, strict=True):
        opened.add_edge((ancilla, start), _EDGES[opened.type(start)])
        opened.set_vdata(ancilla, NOTE, note)
    # An input keeps the qubit that it is drawn on, if the drawing is clear about that.
    drawn = {graph.qubit(old): new for old, new in zip(graph.inputs(), inputs, strict=True)}
    places = [graph.qubit(output) for output in graph.outputs()]
    if len(set(places)) == len(places) and len(drawn.keys() & set(places)) == len(inputs):
        opened.set_inputs(tuple(drawn[place] if place in drawn else ancillas.pop() for place in places))
    else:
        opened.set_inputs((*inputs, *ancillas))
    return opened


def _simple(graph: Graph) -> Graph:
    if graph.backend == "multigraph":
        graph.set_auto_simplify(True)
    return graph.copy(backend="simple")


def _starts(graph: Graph) -> list[int]:
    """Return the spiders that a flow can do without as corrections: the earliest of each spare set.

    The flow is found from the outputs backward. The hub of a phase gadget is measured in the YZ plane.
    """
    _give_outputs_their_own_spiders(graph)
    fed, last = (
        {v for end in side for v in graph.neighbors(end)} for side in (graph.inputs(), graph.outputs())
    )
    spiders = {vertex for vertex in graph.vertices() if graph.type(vertex) != VertexType.BOUNDARY}
    leaves = {vertex for vertex in spiders - fed - last if graph.vertex_degree(vertex) == 1}
    hubs = (
        {hub for leaf in leaves for hub in graph.neighbors(leaf) if graph.phase(hub) in (0, 1)} - fed - last
    )
    spiders -= {leaf for leaf in leaves if hubs.issuperset(graph.neighbors(leaf))}
    bit = {vertex: 1 << at for at, vertex in enumerate(sorted(spiders))}
    odd = {vertex: sum(bit.get(other, 0) for other in graph.neighbors(vertex)) for vertex in spiders}
    solved, waiting = sorted(spiders & last), sorted(spiders - last)
    while waiting:
        among, rows = sum(map(bit.__getitem__, waiting)), dict[int, int]()
        for vertex in solved:
            if vertex not in fed and (row := _reduced(odd[vertex] & among, rows)):
                rows[row.bit_length()] = row
        layer = [v for v in waiting if not _reduced(odd[v] & among if v in hubs else bit[v], rows)]
        if not layer:
            return []
        solved, waiting = solved + layer, sorted(set(waiting) - set(layer))
    measured = sum(bit[vertex] for vertex in spiders - last - hubs)
    free = [vertex for vertex in solved if vertex not in fed and vertex not in hubs]
    return [free[mask.bit_length() - 1] for mask in dependencies([odd[vertex] & measured for vertex in free])]


def _give_outputs_their_own_spiders(graph: Graph) -> None:
    for output in graph.outputs():
        for edge in list(graph.incident_edges(output)):
            inner, n_new = sum(graph.edge_st(edge)) - output, 1 + (graph.edge_type(edge) == EdgeType.SIMPLE)
            graph.remove_edge(edge)
            for _ in range(n_new):
                graph.add_edge((inner, inner := graph.add_vertex(VertexType.Z)), EdgeType.HADAMARD)
            graph.add_edge((inner, output))


def _reduced(vector: int, rows: dict[int, int]) -> int:
    while vector.bit_length() in rows:
        vector ^= rows[vector.bit_length()]
    return vector
