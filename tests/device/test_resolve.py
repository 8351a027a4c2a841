import networkx as nx
import numpy as np
import pytest
import pyzx
from pyzx.routing.architecture import Architecture
from qiskit.circuit.library import CXGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, Target

from zxroute import Device, DeviceError, FormatError
from zxroute.device.resolve import as_device

STAR = [(2, 0), (1, 2), (2, 3), (4, 2)]


def backend():
    return GenericBackendV2(5, coupling_map=[list(edge) for edge in STAR], seed=0)


@pytest.mark.parametrize(
    "make",
    [
        Device,
        list,
        iter,
        np.array,
        nx.Graph,
        nx.DiGraph,
        nx.MultiGraph,
        CouplingMap,
        lambda _: backend(),
        lambda _: backend().target,
    ],
)
def test_every_form_keeps_its_numbering(make):
    assert as_device(make(STAR)).edges == ((0, 2), (1, 2), (2, 3), (2, 4))


def test_pyzx_architecture_is_read_in_qubit_numbers():
    graph = pyzx.Graph()
    graph.add_vertices(4)
    graph.add_edges([(0, 1), (0, 2), (0, 3)])
    architecture = Architecture("star", coupling_graph=graph)
    hub = architecture.vertex2qubit(0)
    assert hub != 0
    assert all(hub in edge for edge in as_device(architecture).edges)


def test_target_without_constraints_is_complete():
    target = Target(num_qubits=4)
    target.add_instruction(CXGate())
    assert as_device(target) == as_device("complete:4")


def test_qubits_without_edges_count():
    graph = nx.path_graph(3)
    graph.add_node(3)
    assert as_device(graph).n_qubits == 4


def test_a_changed_graph_is_read_again():
    graph = nx.path_graph(3)
    assert as_device(graph) is as_device(graph)
    graph.add_edge(0, 2)
    assert as_device(graph) == as_device("ring:3")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_file(tmp_path, encoding):
    path = tmp_path / "star5.json"
    path.write_text("[[2, 0], [2, 1], [2, 3], [2, 4]]", encoding=encoding)
    assert as_device(path) == as_device(str(path)) == Device(STAR)
    assert as_device(path).name == "star5"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "Check the path"),
        (b"[[0, 1],\n[1 2]]", r"bad\.json:2: This is not valid JSON: Expecting"),
        (b"[[0, \xff1]]", "not valid JSON"),
        (b"[]", "no list of edges"),
        (b'{"edges": [[0, 1]]}', "no list of edges"),
        (b"[[0, 1.5]]", r"bad\.json: \[0, 1.5\] is not an edge"),
    ],
)
def test_bad_files(tmp_path, content, message):
    path = tmp_path / "bad.json"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(FormatError, match=message):
        as_device(str(path))


@pytest.mark.parametrize(
    ("arch", "message"),
    [
        (None, "NoneType is not a device"),
        ({0: [1]}, "dict is not a device"),
        ([], "has 0 qubits"),
        ([(0, 1, 2)], "Give a pair"),
        ([(1, 1)], "two different qubits"),
        ([(-1, 0)], "numbered from 0"),
        (nx.grid_2d_graph(2, 2), "convert_node_labels_to_integers"),
        (Target(), "no fixed number of qubits"),
    ],
)
def test_bad_values(arch, message):
    with pytest.raises(DeviceError, match=message):
        as_device(arch)


def test_edge_beyond_the_stated_width():
    with pytest.raises(DeviceError, match="edge on qubit 4 but n_qubits=3"):
        Device(STAR, n_qubits=3)
