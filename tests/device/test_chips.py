"""Today's chips, against their makers' packages, and the devices of other libraries."""

import networkx as nx
import pytest

from zxroute import Device, DeviceError
from zxroute.device.model import dead_qubits, labels_of
from zxroute.device.resolve import as_device

# As the fake backends of iqm-client 36 list them. That package needs an older Qiskit than zxroute does.
IQM_RUNGS = {
    "garnet": "1-4 2-5 3-8 4-9 5-10 6-11 7-12 8-13 9-14 10-15 11-16 12-17 14-18 15-19 16-20",
    "emerald": "1-5 2-6 3-9 4-10 5-11 6-12 7-13 8-16 9-17 10-18 11-19 12-20 13-21 14-22 15-23 16-24 17-25 "
    "18-26 19-27 20-28 21-29 22-30 24-32 25-33 26-34 27-35 28-36 29-37 30-38 31-39 32-40 33-41 34-42 35-43 "
    "36-44 37-45 38-46 41-47 42-48 43-49 44-50 45-51 48-52 49-53 50-54",
}
IQM_ROW_ENDS = {"garnet": (2, 7, 12, 17, 20), "emerald": (2, 7, 14, 22, 31, 39, 46, 51, 54)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "backend", "gate"),
    [
        ("eagle", "FakeSherbrooke", "ecr"),
        ("heron", "FakeFez", "cz"),
        ("heron-r1", "FakeTorino", "cz"),
        ("nighthawk", "FakeNighthawk", "cz"),
    ],
)
@pytest.mark.filterwarnings("ignore:Properties of fake")
def test_ibm(name, backend, gate):
    fakes = pytest.importorskip("qiskit_ibm_runtime.fake_provider")
    if not hasattr(fakes, backend):
        pytest.skip("This release is older than the chip.")
    theirs = getattr(fakes, backend)()
    assert as_device(name) == Device(theirs.coupling_map.get_edges())
    assert as_device(theirs).gates == {gate}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sycamore", "willow"])
def test_google(name):
    google = pytest.importorskip("cirq_google")
    theirs = (
        google.Sycamore
        if name == "sycamore"
        else google.engine.create_device_from_processor_id("willow_pink")
    )
    sites = labels_of(as_device(name))
    assert sites == tuple((qubit.row, qubit.col) for qubit in sorted(theirs.metadata.qubit_set))
    pairs = {frozenset((qubit.row, qubit.col) for qubit in pair) for pair in theirs.metadata.qubit_pairs}
    assert {frozenset((sites[a], sites[b])) for a, b in as_device(name).edges} == pairs
    assert as_device(theirs) == as_device(theirs.metadata.nx_graph) == as_device(name)


@pytest.mark.parametrize("name", IQM_RUNGS)
def test_iqm(name):
    ends = IQM_ROW_ENDS[name]
    pairs = [tuple(map(int, rung.split("-"))) for rung in IQM_RUNGS[name].split()]
    pairs += [(qubit, qubit + 1) for qubit in range(1, ends[-1]) if qubit not in ends]
    assert as_device(name) == Device((first - 1, second - 1) for first, second in pairs)


def test_ankaa_is_7_wide_and_12_tall():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 7), ordering="sorted")
    assert as_device("ankaa") == as_device(grid)


@pytest.mark.slow
def test_pytket_keeps_its_numbers_and_rates():
    pytest.importorskip("pytket")
    from pytket.architecture import Architecture, FullyConnected, SquareGrid
    from pytket.backends.backendinfo import BackendInfo
    from pytket.circuit import Node

    architecture = Architecture([(3, 1), (1, 0)])
    assert (as_device(architecture).edges, dead_qubits(as_device(architecture))) == (((0, 1), (1, 3)), [2])
    rates = {
        "averaged_edge_gate_errors": {(Node(1), Node(3)): 0.1},
        "averaged_readout_errors": {Node(0): 0.2},
    }
    info = BackendInfo("backend", "lab", "1", architecture, set(), **rates)
    assert (as_device(info).name, as_device(info).errors) == ("lab", {(1, 3): 0.1, (0,): 0.2, (2,): 1})
    assert as_device(SquareGrid(2, 3)) == as_device("grid:2x3")
    assert as_device(FullyConnected(4)) == as_device("complete:4")


@pytest.mark.slow
def test_devices_with_no_couplers():
    cirq, qml = pytest.importorskip("cirq"), pytest.importorskip("pennylane")
    assert as_device(qml.device("default.qubit", wires=["a", "b", "c"])) == as_device("complete:3")
    with pytest.raises(DeviceError, match="no fixed wires"):
        as_device(qml.device("default.qubit"))
    with pytest.raises(DeviceError, match="no metadata"):
        as_device(cirq.UNCONSTRAINED_DEVICE)
