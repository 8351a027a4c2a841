"""Where the spiders of a diagram go on the page."""

from collections.abc import Hashable
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from pyzx import EdgeType, VertexType

from zxroute.errors import InputError
from zxroute.runtime.arrays import Ints
from zxroute.zx.diagram import Graph, is_graph_like, sweep_freely
from zxroute.zx.frontier import Frontier

_KINDS = {VertexType.BOUNDARY: "boundary", VertexType.Z: "z", VertexType.X: "x"}
_HUB, _LEAF = -1.0, -1.9  # Gadgets stand above the wires.


class Node(NamedTuple):
    x: float
    y: float  # downward, as qubits are numbered
    kind: str  # "boundary", "z", "x", "box", "frontier" or "next"
    label: str = ""


class Picture(NamedTuple):
    nodes: dict[Hashable, Node]
    edges: list[tuple[Hashable, Hashable, bool]]  # the last tells whether it has a Hadamard


def picture_of(graph: Graph) -> Picture:
    """Simplifying leaves spiders on top of each other, so such a diagram is laid out as it is extracted."""
    columns = {row: index for index, row in enumerate(sorted({graph.row(each) for each in graph.vertices()}))}
    nodes: dict[Hashable, Node] = {
        each: Node(
            columns[graph.row(each)],
            graph.qubit(each),
            _KINDS.get(graph.type(each), "box"),
            _label(graph, each),
        )
        for each in graph.vertices()
    }
    if graph.backend != "multigraph" and is_graph_like(graph):
        with suppress(InputError):
            if (frontier := sweep_freely(graph, len(graph.inputs()))).graph is graph:
                nodes = _as_extracted(frontier)
    edges = [(*graph.edge_st(edge), graph.edge_type(edge) == EdgeType.HADAMARD) for edge in graph.edges()]
    return Picture(nodes, edges)


def _as_extracted(frontier: Frontier) -> dict[Hashable, Node]:
    """Lay out a whole diagram. A spider at a boundary stays on that wire."""
    graph, nodes = frontier.graph, dict[Hashable, Node]()
    boundaries = [*enumerate(graph.outputs()), *enumerate(graph.inputs())]
    wires = {spider: qubit for qubit, boundary in boundaries for spider in graph.neighbors(boundary)}
    for spider, node in laid_out(frontier).items():
        vertex = frontier.vertices[spider]
        nodes[vertex] = node._replace(y=wires.get(vertex, node.y)) if node.kind == "z" else node
    right = 1 + max(node.x for node in nodes.values())
    return nodes | {output: Node(right, qubit, "boundary") for qubit, output in enumerate(graph.outputs())}


def laid_out(frontier: Frontier) -> dict[int, Node]:
    """Place each spider of a finished sweep: across by its turn, and down by the qubit that passed it."""
    nodes = {qubit: Node(0, qubit, "boundary") for qubit in range(frontier.n_qubits)}
    leaves = frontier.hubs()
    inside = (spider for spider in np.argsort(-frontier.turns).tolist() if spider >= frontier.n_qubits)
    for x, spider in enumerate((each for each in inside if each not in leaves.values()), 1):
        y = _HUB if spider in leaves else int(frontier.places[spider])
        nodes[spider] = Node(x, y, "z", _label(frontier.graph, frontier.vertices[spider]))
        if spider in leaves:
            nodes[leaves[spider]] = Node(
                x, _LEAF, "z", _label(frontier.graph, frontier.vertices[leaves[spider]])
            )
    return nodes


def behind_frontier(
    whole: dict[int, Node], next_spider: int, edges: Ints, touched: Ints, names: Ints
) -> Picture:
    """Return what is left of a diagram. `touched` pairs the frontier's rows with their spiders."""
    left = {*edges.ravel().tolist(), *touched[:, 1].tolist()}
    nodes: dict[Hashable, Node] = {spider: whole[spider] for spider in left}
    if next_spider in nodes:
        nodes[next_spider] = whole[next_spider]._replace(kind="next")
    right = 2 + max(node.x for node in nodes.values())
    nodes |= {
        ("row", row): Node(right, row, "frontier", str(name)) for row, name in enumerate(names.tolist())
    }
    pairs = [*map(tuple, edges.tolist()), *((("row", row), spider) for row, spider in touched.tolist())]
    return Picture(nodes, [(one, other, True) for one, other in pairs])


def _label(graph: Graph, vertex: Any) -> str:
    phase = graph.phase(vertex)
    if not phase or graph.type(vertex) not in (VertexType.Z, VertexType.X):
        return ""
    if isinstance(phase, int | Fraction) and phase.denominator <= 64:
        return f"{'' if phase.numerator == 1 else phase.numerator}π" + f"/{phase.denominator}" * (
            phase.denominator > 1
        )
    return f"{float(phase):.3g}π" if isinstance(phase, float | Fraction) else str(phase)
