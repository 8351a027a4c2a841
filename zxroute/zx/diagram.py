"""ZX diagrams as input: checking them, and reading one as gates with no device in mind."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pyzx
from pyzx.graph.base import BaseGraph
from pyzx.symbolic import Poly

from zxroute.circuit.gates import GateList
from zxroute.circuit.masks import Masks
from zxroute.circuit.phase import Phase
from zxroute.convert.pyzx_circuits import phase_from_pyzx, phase_to_pyzx
from zxroute.errors import InputError
from zxroute.runtime.arrays import Flags, Ints
from zxroute.zx.booleans import has_booleans, remove_boolean_cliffords
from zxroute.zx.frontier import Frontier, Move

Graph: TypeAlias = BaseGraph[Any, Any]

NO_FLOW = (
    "The diagram has no flow, so no circuit can be extracted from it; it may not be unitary. "
    "Start from a circuit's diagram, and use only rewrites that keep the flow, such as full_reduce."
)
_BOOLEANS = " Its Boolean variables may hide the flow: pass it unsimplified, or give them values first."
_SPIDERS_ONLY = "Use only Z and X spiders, and H-boxes with two legs."


def with_enum_types(graph: Graph) -> Graph:
    """Give the vertices of `graph` their types as `VertexType`, in place.

    PyZX's JSON reader leaves plain integers, and its rewrites then take no spider for a Z spider.
    """
    for vertex in graph.vertices():
        graph.set_type(vertex, pyzx.VertexType(graph.type(vertex)))
    return graph


def graph_like(graph: Graph) -> Graph:
    """Return a fully reduced copy of `graph`: Z spiders joined by Hadamard edges.

    Raises:
        InputError: `graph` cannot be a unitary, judging by its boundaries and kinds of vertex.
    """
    _check_boundaries(graph)
    reduced = graph.copy()
    try:
        with_enum_types(reduced)
        if reduced.backend == "multigraph":
            reduced.set_auto_simplify(True)
            reduced = reduced.copy(backend="simple")
        # PyZX would pivot on a Boolean phase, which can cost the diagram its flow.
        masks = Masks()
        _change_symbols(reduced, masks.masked)
        pyzx.full_reduce(reduced)
        _change_symbols(reduced, masks.unmasked)
    except Exception as error:  # PyZX raises bare exceptions.
        raise InputError(f"PyZX cannot simplify the diagram: {error} {_SPIDERS_ONLY}") from error
    if reduced.scalar.is_zero:
        raise InputError("The diagram is the zero map, so no circuit equals it. Check its phases.")
    if not is_graph_like(reduced):
        raise InputError(f"The diagram has a vertex that PyZX cannot turn into spiders. {_SPIDERS_ONLY}")
    return reduced


def extractable_forms(graph: Graph, n_qubits: int) -> list[Frontier]:
    """Return `graph` as simplified more or less far, each form after a sweep with no device.

    A lighter form keeps the structure of the circuit that it came from, and a reduced one has fewer spiders.
    """
    forms = [sweep_freely(graph, n_qubits)]
    if graph.backend != "multigraph":
        fused = with_enum_types(graph.copy())
        pyzx.to_gh(fused)
        pyzx.spider_simp(fused)
        if is_graph_like(fused) and _can_be_reduced(fused):
            with suppress(InputError):
                forms.append(sweep_freely(graph_like(fused) if forms[0].graph is graph else fused, n_qubits))
    return forms


def _can_be_reduced(graph: Graph) -> bool:
    """Tell whether a Clifford spider touches no boundary and is the hub of no gadget."""
    return any(
        graph.phase(spider) in (0, 0.5, 1, 1.5)
        and all(graph.vertex_degree(other) > 1 for other in graph.neighbors(spider))
        for spider in graph.vertices()
        if graph.type(spider) == pyzx.VertexType.Z
    )


def gates_of_graph(graph: Graph) -> GateList:
    """Extract `graph`, which is left unchanged, with gates between any qubits."""
    frontier = sweep_freely(graph, len(graph.inputs()))
    for qubit in range(frontier.n_qubits):
        holders = frontier.matrix()[:, qubit]
        if not holders[qubit]:
            frontier.add_rows(np.array([(qubit + holders[qubit:].argmax(), qubit)]))
        frontier.add_rows(_spokes(qubit, holders))
    return frontier.finish()[0]


def sweep_freely(graph: Graph, n_qubits: int) -> Frontier:
    """Return the frontier after a sweep in which any row may be added to any other."""
    return swept(graph, n_qubits, _make_move)


def swept(graph: Graph, n_qubits: int, make_move: Callable[[Frontier, list[Move]], None]) -> Frontier:
    """Move a frontier through `graph`, which is left unchanged, until only a parity matrix is left.

    `make_move` must add rows until one of the moves on offer is possible, and then advance.

    Raises:
        InputError: `graph` has no flow, or is refused by `graph_like`.
    """
    for form in _graph_like_forms(graph):
        frontier = Frontier(form, n_qubits)
        while moves := frontier.moves():
            make_move(frontier, moves)
        if frontier.reached_inputs():
            return frontier
    raise InputError(NO_FLOW + _BOOLEANS * has_booleans(graph))


def _change_symbols(graph: Graph, change: Callable[[Phase], Phase]) -> None:
    for vertex in graph.vertices():
        if isinstance(phase := graph.phase(vertex), Poly):
            graph.set_phase(vertex, phase_to_pyzx(change(phase_from_pyzx(phase))))


def _graph_like_forms(graph: Graph) -> Iterator[Graph]:
    """Reducing is slow, so it waits until the diagram has failed as it is. It may uncover a flow."""
    _check_boundaries(graph)
    if graph.backend != "multigraph" and not graph.scalar.is_zero and is_graph_like(graph):
        yield graph
    yield (reduced := graph_like(graph))
    if has_booleans(reduced):
        pyzx.full_reduce(reduced)
        while remove_boolean_cliffords(reduced):
            pyzx.full_reduce(reduced)
        yield reduced


def is_graph_like(graph: Graph) -> bool:
    """PyZX's own test looks at every pair of vertices."""
    spiders = {vertex for vertex in graph.vertices() if graph.type(vertex) != pyzx.VertexType.BOUNDARY}
    if any(graph.type(spider) != pyzx.VertexType.Z or graph.connected(spider, spider) for spider in spiders):
        return False
    plain = (edge for edge in graph.edges() if graph.edge_type(edge) != pyzx.EdgeType.HADAMARD)
    return not any(spiders.issuperset(graph.edge_st(edge)) for edge in plain)


def _make_move(frontier: Frontier, moves: list[Move]) -> None:
    spider, holders, summands = moves[0]
    qubit = int(np.argmax(holders & summands if summands.any() else holders))
    frontier.add_rows(_spokes(qubit, summands)[:, ::-1])
    frontier.add_rows(_spokes(qubit, holders))
    frontier.advance(spider)


def _spokes(qubit: int, ends: Flags) -> Ints:
    """Return a pair (`qubit`, end) for each other qubit that `ends` marks."""
    pairs = [(qubit, end) for end in np.flatnonzero(ends).tolist() if end != qubit]
    return np.array(pairs, dtype=np.int32).reshape(-1, 2)


def _check_boundaries(graph: Graph) -> None:
    inputs, outputs = graph.inputs(), graph.outputs()
    if graph.is_hybrid():
        raise InputError(
            "The diagram has grounds, from measurements or resets. Pass the circuit itself instead."
        )
    if len(inputs) != len(outputs):
        raise InputError(
            f"The diagram has {len(inputs)} inputs and {len(outputs)} outputs, so it is not unitary. "
            "Give it as many of each."
        )
    boundaries = {vertex for vertex in graph.vertices() if graph.type(vertex) == pyzx.VertexType.BOUNDARY}
    if not inputs or boundaries != {*inputs, *outputs} or len(boundaries) != 2 * len(inputs):
        raise InputError(
            "Each boundary of the diagram must be one input or one output. "
            "Call its set_inputs and set_outputs, or auto_detect_io."
        )
    if any(graph.vertex_degree(vertex) != 1 for vertex in boundaries):
        raise InputError("A boundary of the diagram has no wire, or several. Give each exactly one.")
