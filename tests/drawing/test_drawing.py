import io
import sys
from collections import Counter

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import PathCollection, PolyCollection
from oracles import CLIFFORD_T, random_circuit, two_qubit_pairs
from qiskit import QuantumCircuit
from scipy.spatial.distance import pdist

import zxroute
from zxroute.device.positions import positions_of
from zxroute.device.resolve import as_device


@pytest.fixture(autouse=True)
def _no_window():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def texts_on_a_line(ax):
    """Return, by x, the texts on the line of qubits and those above it."""
    on_line, above = {}, {}
    for text in ax.texts:
        x, y = text.get_position()
        (above if y > 0 else on_line)[x] = text.get_text()
    return [on_line, above]


def test_loads_and_layouts_are_those_of_the_circuit():
    result = zxroute.route(random_circuit(4, 60, 0, CLIFFORD_T), "line:7", effort=0)
    on_line, above = texts_on_a_line(zxroute.draw(result))
    loads = Counter(sum(pair) / 2 for pair in two_qubit_pairs(result.to_qiskit()))
    assert on_line == {x: str(number) for x, number in (dict(enumerate(range(7))) | loads).items()}
    assert result.initial_layout != result.final_layout
    for qubit in range(4):
        assert above[result.initial_layout[qubit]].split("→")[0] == f"q{qubit}"
        assert above[result.final_layout[qubit]].split("→")[-1] == f"q{qubit}"


def test_a_spare_qubit_has_no_tag_though_gates_pass_through_it():
    result = zxroute.synthesize_cnots([[1, 0], [1, 1]], [(0, 2), (2, 1)])
    ax = zxroute.draw(result, positions={0: (0, 0), 2: (5, 0), 1: (10, 0)})
    assert texts_on_a_line(ax) == [{0: "0", 0.5: "2", 1: "2", 1.5: "2", 2: "1"}, {0: "q0", 2: "q1"}]


def test_directions_and_dead_qubits():
    device = zxroute.Device([(1, 0), (1, 2), (2, 1), (2, 3)], directed=True, errors={(3,): 1})
    _, given = pyplot.subplots()
    assert zxroute.draw(device, ax=given) is given
    (heads,) = (each.get_paths() for each in given.collections if isinstance(each, PolyCollection))
    ((tip, back, *_),) = (head.vertices[:, 0] for head in heads)
    assert 0 < tip < back < 0.5
    (fills,) = (each.get_facecolors() for each in given.collections if isinstance(each, PathCollection))
    assert [red > 2 * green for red, green, *_ in fills] == [False, False, False, True]


@pytest.mark.slow
@pytest.mark.parametrize(
    "arch",
    [
        "line:40",
        "ring:3",
        "ring:30",
        "ladder:9",
        "star:9",
        "complete:6",
        "heavy-hex:5",
        "tokyo",
        "aspen",
        "t20",
    ],
)
def test_qubits_lie_apart_and_neighbours_near(arch):
    device = as_device(arch)
    points = positions_of(device)
    assert pdist(points).min() > 0.5
    assert max(np.linalg.norm(points[first] - points[second]) for first, second in device.edges) < 1.6


@pytest.mark.slow
@pytest.mark.parametrize(
    "arch",
    ["line:1", "heavy-hex:13", zxroute.Device([], n_qubits=3), [(0, 4), (4, 2), (2, 0), (1, 5)]],
    ids=["one qubit", "large", "no edges", "pieces"],
)
def test_unusual_devices(arch):
    (qubits,) = (each for each in zxroute.draw(arch).collections if isinstance(each, PathCollection))
    assert np.isfinite(qubits.get_offsets()).all()
    assert len(np.unique(qubits.get_offsets(), axis=0)) == as_device(arch).n_qubits


def test_a_name_stays_text():
    ax = zxroute.draw(zxroute.Device([(0, 1)], name=r"$\nonsense$"))
    ax.figure.savefig(io.BytesIO())
    assert ax.get_title() == r"$\nonsense$: 2 qubits"


@pytest.mark.parametrize(
    "positions", [[(0, 0)], [(0, 0), (0, 0)], [(0, 0), (1, np.nan)], [1, 2], {"a": 1}, 3]
)
def test_bad_positions(positions):
    with pytest.raises(zxroute.InputError, match="from 0 to 1 its own"):
        zxroute.draw("line:2", positions=positions)
    assert not pyplot.get_fignums()


def test_a_result_without_a_device():
    with pytest.raises(zxroute.InputError, match="Route it first"):
        zxroute.draw(zxroute.reduce_t_count(QuantumCircuit(1)))


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(zxroute.ZXRouteError, match=r"matplotlib.*zxroute\[draw\]"):
        zxroute.draw("line:2")
