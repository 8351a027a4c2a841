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
    assert as_device(target) == Device(as_device("complete:4").edges, gates=["cx"])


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
        (b'{"couplers": [[0, 1]]}', "no list of edges"),
        (b'{"edges": [[0, 1]]}', 'Give it "version": 1'),
        (b'{"version": 2, "links": []}', "version 2. Upgrade"),
        (b'{"version": 1, "edges": [[0, 1]], "direct": true}', "Unknown field 'direct'"),
        (b'{"version": 1, "edges": [[0, 1]], "directed": "no"}', "Give true or false"),
        (b'{"version": 1, "edges": [[0, 1]], "gates": ["sqrt_swap"]}', "Unknown native gate"),
        (b'{"version": 1, "edges": [[0, 1]], "errors": [0.1]}', "not an edge's error"),
        (b'{"version": 1, "edges": [[0, 1]], "errors": [[0, 2, 0.1]]}', "cannot be used"),
        (b'{"version": 1, "edges": [[0, 1]], "readout_errors": [0, "1%"]}', "cannot be used"),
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


def test_a_file_with_every_field(tmp_path, run):
    (tmp_path / "lab.json").write_text(
        """{"version": 1, "name": "bench", "qubits": 4, "edges": [[1, 0], [1, 2], [2, 1]], "directed": true,
        "gates": ["ECR"], "errors": [[0, 1, 0.01], [2, 1, 0.02]], "readout_errors": [0.03, null, 0.04, 1],
        "one_qubit_errors": [null, 0.001]}"""
    )
    errors = {(0, 1): 0.01, (1, 2): 0.02, (0,): 0.03, (2,): 0.04, (3,): 1}
    options = {"directed": True, "errors": errors, "one_qubit_errors": {1: 0.001}, "gates": ["ecr"]}
    device = as_device(tmp_path / "lab.json")
    assert (device, device.name) == (Device([(1, 0), (1, 2), (2, 1)], n_qubits=4, **options), "bench")
    (tmp_path / "again.json").write_text(run("devices", tmp_path / "lab.json", "--json")[1])
    assert as_device(tmp_path / "again.json") == device
