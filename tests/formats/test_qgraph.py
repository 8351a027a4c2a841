import contextlib
import json
from random import Random

import pytest
import pyzx
from oracles import CLIFFORD_T, random_circuit

import zxroute
from zxroute import FormatError, InputError
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.convert.qiskit_circuits import from_qiskit

CIRCUIT = random_circuit(3, 15, seed=0, gates=CLIFFORD_T)


def document():
    return json.loads(to_pyzx(from_qiskit(CIRCUIT)).to_graph().to_json())


def old_document(middle):
    """One wire whose input, which is marked, is drawn on the right."""
    return {
        "wire_vertices": {
            "out": {"annotation": {"coord": [0, 0], "output": 0}},
            "in": {"annotation": {"coord": [3, 0], "input": 0}},
        },
        "node_vertices": {
            "first": {"annotation": {"coord": [2, 0]}, "data": {"value": "\\pi/4"}},
            "second": {"annotation": {"coord": [1, 0]}, "data": middle},
        },
        "undir_edges": {
            "a": {"src": "in", "tgt": "first"},
            "b": {"src": "first", "tgt": "second"},
            "c": {"src": "second", "tgt": "out"},
        },
    }


@pytest.mark.parametrize("dropped", [(), ("inputs", "outputs"), ("version", "backend")])
def test_what_pyzx_writes(load_text, dropped):
    kept = {key: value for key, value in document().items() if key not in dropped}
    assert zxroute.verify(load_text(json.dumps(kept).encode("utf-16"), ".qgraph"), CIRCUIT)


def test_pyzx_can_reduce_what_is_read(load_text):
    graph = load_text(json.dumps(document()), ".qgraph")
    pyzx.full_reduce(graph)
    assert zxroute.verify(pyzx.extract_circuit(graph), CIRCUIT)


def test_a_diagram_that_pyzx_read_is_extracted():
    graph = pyzx.Graph.from_json(json.dumps(document()))
    assert zxroute.verify(zxroute.extract_circuit(graph, arch="line:3", effort=0), CIRCUIT)


def test_parallel_edges(load_text):
    doubled = document()
    first, second = [vertex["id"] for vertex in doubled["vertices"] if vertex["t"] == 1][:2]
    doubled["edges"] += [[first, second, 2]] * 2
    assert zxroute.verify(load_text(json.dumps(doubled), ".qgraph"), CIRCUIT)


def test_the_older_form_with_marked_boundaries(load_text):
    graph = load_text(json.dumps(old_document({"type": "hadamard", "is_edge": "true"})), ".qgraph")
    circuit = pyzx.Circuit(1)
    circuit.add_gates("T HAD", 0)
    assert zxroute.verify(graph, circuit)


def with_vertex(**fields):
    return {
        "vertices": [{"id": 0, "t": 0, "pos": [0, 0]}, {"id": 1, "t": 1, "pos": [0, 0], **fields}],
        "edges": [],
    }


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([1], "not a ZX diagram"),
        ({"version": 3, "vertices": []}, "has version 3"),
        ({"vertices": []}, "'edges' is missing"),
        (with_vertex(id=0), "same id"),
        (with_vertex(pos=["left", 0]), "not in numbers"),
        (with_vertex() | {"inputs": [7]}, "not a vertex"),
        (with_vertex(pos=[float("inf"), 0]), "not in numbers"),
        (with_vertex(t=77), "77 is not a valid"),
        (with_vertex(phase="(a+b)^99"), "has a power"),
        (with_vertex() | {"edges": [[0, 5, 1]]}, "does not exist"),
        (with_vertex(), "marks no inputs"),
        (old_document({"type": "W_input"}), "older format's vertex type"),
    ],
)
def test_faults(load_text, value, message):
    with pytest.raises(FormatError, match=rf"circuit\.qgraph: .*{message}"):
        load_text(json.dumps(value), ".qgraph")


@pytest.mark.slow
def test_any_damage_is_read_or_refused(load_text):
    rng, n_read = Random(0), 0
    for _ in range(200):
        holder = damaged = document()
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not isinstance(holder[key], dict | list) or not holder[key] or rng.random() < 0.2:
                break
            holder = holder[key]
        holder[key] = rng.choice([None, -1, 2, 0.5, "x", "", [], [[]], {}, True])
        with contextlib.suppress(InputError):
            zxroute.verify(load_text(json.dumps(damaged), ".qgraph"), CIRCUIT)
            n_read += 1
    assert 0 < n_read < 200
