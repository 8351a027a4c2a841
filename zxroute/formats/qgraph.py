"""Reading ZX diagrams: PyZX's JSON of version 2, and the older form that it took from Quantomatic."""

import math
import re
from typing import Any

from pyzx import EdgeType, VertexType
from pyzx.graph.jsonparser import dict_to_graph

from zxroute.errors import FormatError
from zxroute.formats import limits
from zxroute.runtime.text import parse_json
from zxroute.zx.diagram import Graph, with_enum_types

_OLD_TYPES = {"z": VertexType.Z, "x": VertexType.X, "hadamard": VertexType.H_BOX}
# PyZX multiplies a power out, which takes no bounded time unless it is a small one of a single symbol.
_COSTLY_POWER = re.compile(r"[\d)]\s*\^|\^(?!\s*\d{1,2}\b)")
_LONGEST_PHASE = 2000


def read_qgraph(text: str) -> Graph:
    """Read a diagram. If no boundary is marked, the left half are the inputs, with qubit 0 on top."""
    document = parse_json(text)
    if not isinstance(document, dict) or not {"vertices", "wire_vertices"} & document.keys():
        raise FormatError("The JSON is not a ZX diagram: it has no vertices. Save it with PyZX's to_json.")
    if "vertices" in document and document.get("version", 2) != 2:
        raise FormatError(f"The diagram's format has version {document['version']!r}. Save it in version 2.")
    try:
        return _graph_of(document if "vertices" in document else _modernised(document))
    except FormatError:
        raise
    except Exception as error:  # Any field may be missing or of any type, and PyZX checks none.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).partition("\n")[0][:200]
        raise FormatError(f"The diagram is damaged: {cause}. Save it again with PyZX's to_json.") from error


def _graph_of(document: dict[str, Any]) -> Graph:
    vertices, edges = document["vertices"], document["edges"]
    limits.VERTICES.check(len(vertices))
    _check_fields(vertices, edges)
    pairs = {frozenset(edge[:2]) for edge in edges if edge[0] != edge[1]}
    # A simple graph cannot hold parallel edges or loops.
    backend = "simple" if len(pairs) == len(edges) else "multigraph"
    kept = {key: document[key] for key in document.keys() - {"edata"}}
    kept["variable_types"] = {**document.get("variable_types", {})}
    graph = with_enum_types(dict_to_graph({**kept, "version": 2, "auto_simplify": False}, backend))
    if not graph.inputs() and not graph.outputs():
        _mark_boundaries(graph)
    limits.QUBITS.check(len(graph.inputs()))
    if not {*graph.inputs(), *graph.outputs()} <= graph.vertex_set():
        raise ValueError("an input or output is not a vertex")
    return graph


def _check_fields(vertices: list[Any], edges: list[Any]) -> None:
    """Raise `ValueError` for the faults that PyZX would let through."""
    ids = {vertex["id"] for vertex in vertices}
    if len(ids) < len(vertices):
        raise ValueError("two vertices have the same id")
    for vertex in vertices:
        VertexType(vertex["t"])
        if not all(isinstance(place, int | float) and math.isfinite(place) for place in vertex["pos"]):
            raise ValueError(f"the position of vertex {vertex['id']} is not in numbers")
        for phase in (vertex.get("phase", ""), vertex.get("data", {}).get("label", "")):
            if len(str(phase)) > _LONGEST_PHASE or _COSTLY_POWER.search(str(phase)):
                raise ValueError(f"the phase of vertex {vertex['id']} is too long, or has a power")
    for first, second, kind in edges:
        EdgeType(kind)
        if first not in ids or second not in ids:
            raise ValueError(f"the edge from {first} to {second} names a vertex that does not exist")


def _mark_boundaries(graph: Graph) -> None:
    boundaries = [vertex for vertex in graph.vertices() if graph.type(vertex) == VertexType.BOUNDARY]
    boundaries.sort(key=graph.row)
    half = len(boundaries) // 2
    sides = [sorted(side, key=graph.qubit) for side in (boundaries[:half], boundaries[half:])]
    apart = (
        half and len(boundaries) == 2 * half and graph.row(boundaries[half - 1]) < graph.row(boundaries[half])
    )
    if not apart or any(len({graph.qubit(vertex) for vertex in side}) < half for side in sides):
        raise FormatError(
            "The diagram marks no inputs or outputs, and its drawing does not show them. "
            "Mark them, or draw the inputs on the left and as many outputs on the right."
        )
    graph.set_inputs(tuple(sides[0]))
    graph.set_outputs(tuple(sides[1]))


def _modernised(old: dict[str, Any]) -> dict[str, Any]:
    """Translate the form that has `wire_vertices`, `node_vertices` and `undir_edges`."""
    wires, nodes = old["wire_vertices"], old.get("node_vertices", {})
    ids = {name: index for index, name in enumerate([*wires, *nodes])}
    vertices = [_old_vertex(ids[name], fields, name in wires) for name, fields in (wires | nodes).items()]
    edges = [[ids[edge["src"]], ids[edge["tgt"]], EdgeType.SIMPLE] for edge in old["undir_edges"].values()]
    document = {"vertices": vertices, "edges": edges, "variable_types": old.get("variable_types", {})}
    for side in ("input", "output"):
        # A mark is the qubit's number or, in the oldest files, just `true`.
        marks = {ids[name]: fields["annotation"].get(side, False) for name, fields in wires.items()}
        marked = sorted((mark, vertices[at]["pos"][1], at) for at, mark in marks.items() if mark is not False)
        document[f"{side}s"] = [at for _, _, at in marked]
    return document


def _old_vertex(index: int, fields: dict[str, Any], is_wire: bool) -> dict[str, Any]:
    data = fields.get("data", {})
    name = str(data.get("type", "Z")).strip().lower()
    if name not in _OLD_TYPES:
        raise ValueError(f"the older format's vertex type {name!r} is not supported")
    x, y = fields["annotation"]["coord"]
    return {
        "id": index,
        "t": VertexType.BOUNDARY if is_wire else _OLD_TYPES[name],
        "pos": [x, -y],
        "phase": data.get("value", "1" if name == "hadamard" else ""),
        "is_ground": data.get("ground", False),
    }
