import networkx as nx
import pytest
from pyzx.routing import create_architecture
from qiskit.transpiler import CouplingMap

from zxroute import DeviceError
from zxroute.device.named import device_listing, named_device


def undirected(edges):
    return {frozenset(edge) for edge in edges}


@pytest.mark.parametrize(
    ("name", "edges"),
    [
        ("line:7", CouplingMap.from_line(7).get_edges()),
        ("ring:7", CouplingMap.from_ring(7).get_edges()),
        ("grid:3x5", CouplingMap.from_grid(3, 5).get_edges()),
        ("ladder:8", CouplingMap.from_grid(4, 2).get_edges()),
        ("ladder:3", [(0, 1), (0, 2)]),
        ("complete:5", CouplingMap.from_full(5).get_edges()),
        ("star:5", nx.star_graph(4).edges),
        (" Heavy_Hex:5", CouplingMap.from_heavy_hex(5).get_edges()),
        ("athens", [(0, 1), (1, 2), (2, 3), (3, 4)]),
        ("yorktown", [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]),
    ],
)
def test_numbering(name, edges):
    assert undirected(named_device(name).edges) == undirected(edges)


@pytest.mark.parametrize(
    ("name", "pyzx_name"), [("qx5", "ibm_qx5"), ("tokyo", "ibm_q20_tokyo"), ("aspen", "rigetti_16q_aspen")]
)
def test_chips_have_the_shape_that_pyzx_gives_them(name, pyzx_name):
    graph = create_architecture(pyzx_name).graph
    assert nx.is_isomorphic(nx.Graph(named_device(name).edges), nx.Graph(map(graph.edge_st, graph.edges())))


@pytest.mark.parametrize(
    ("name", "n_qubits", "n_edges", "degree"),
    [("t20", 20, 19, 3), ("acorn", 19, 21, 3), ("bristlecone", 72, 121, 4), ("heavy-hex:3", 19, 20, 3)],
)
def test_sizes(name, n_qubits, n_edges, degree):
    graph = nx.Graph(named_device(name).edges)
    assert nx.is_connected(graph)
    assert (len(graph), len(graph.edges), max(dict(graph.degree).values())) == (n_qubits, n_edges, degree)


@pytest.mark.parametrize("size", ["1", "3"])
def test_every_listed_name_gives_a_device(size):
    for usage, _ in device_listing():
        name = "".join(size if letter.isupper() else letter for letter in usage)
        assert named_device(name).name == name


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("kyoto", "Unknown device 'kyoto'.*line:N"),
        ("line", "Write 'line:N'"),
        ("line:0", "whole numbers from 1"),
        ("grid:4", "Write 'grid:RxC'"),
        ("tokyo:20", "with no size"),
        ("heavy-hex:4", "odd code distance"),
        ("grid:99999x99999", "Choose at most 20000"),
        ("complete:5000", "Choose at most 2000"),
    ],
)
def test_bad_names(name, message):
    with pytest.raises(DeviceError, match=message):
        named_device(name)
