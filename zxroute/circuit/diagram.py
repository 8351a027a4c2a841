"""ZX diagrams as input: checking them, and reading one as gates with no device in mind."""

from typing import Any, TypeAlias

import pyzx
from pyzx.graph.base import BaseGraph

from zxroute.circuit.gates import GateList
from zxroute.circuit.pyzx_io import from_pyzx
from zxroute.errors import InputError

Graph: TypeAlias = BaseGraph[Any, Any]

NO_FLOW = (
    "The diagram has no flow, so no circuit can be extracted from it; it may not be unitary. "
    "Start from a circuit's diagram, and use only rewrites that keep the flow, such as full_reduce."
)


def graph_like(graph: Graph) -> Graph:
    """Return a fully reduced copy of `graph`: Z spiders joined by Hadamard edges.

    Raises:
        InputError: `graph` cannot be a unitary, judging by its boundaries and kinds of vertex.
    """
    _check_boundaries(graph)
    reduced = graph.copy()
    try:
        if reduced.backend == "multigraph":
            reduced.set_auto_simplify(True)
            reduced = reduced.copy(backend="simple")
        pyzx.full_reduce(reduced)
    except Exception as error:  # PyZX raises bare exceptions.
        raise InputError(
            f"PyZX cannot simplify the diagram: {error} Use only Z and X spiders, and H-boxes with two legs."
        ) from error
    if reduced.scalar.is_zero:
        raise InputError("The diagram is the zero map, so no circuit equals it. Check its phases.")
    return reduced


def gates_of_graph(graph: Graph) -> GateList:
    """Extract `graph`, which is left unchanged, with gates between any qubits."""
    reduced = graph_like(graph)
    try:
        circuit = pyzx.extract_circuit(reduced, optimize_czs=False)
    except Exception as error:  # PyZX raises bare exceptions.
        raise InputError(NO_FLOW) from error
    return from_pyzx(circuit).unitary("Extraction")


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
