"""Pictures of diagrams and of extractions."""

import matplotlib
import pytest
import pyzx
from matplotlib import pyplot

import zxroute

matplotlib.use("Agg")


@pytest.fixture
def toffoli():
    circuit = pyzx.Circuit(3)
    circuit.add_gate("TOF", 0, 1, 2)
    yield circuit.to_graph()
    pyplot.close("all")


def spots(ax):
    return [tuple(point) for points in ax.collections[2:] for point in points.get_offsets().tolist()]


@pytest.mark.parametrize("reduces", [False, True])
def test_each_vertex_has_a_spot_of_its_own_and_each_edge_a_line(toffoli, reduces):
    if reduces:
        pyzx.full_reduce(toffoli)
    ax = zxroute.draw(toffoli)
    assert len(set(spots(ax))) == toffoli.num_vertices()
    assert sum(len(lines.get_paths()) for lines in ax.collections[:2]) == toffoli.num_edges()
    assert sum(text.get_text() in ("π/4", "7π/4") for text in ax.texts) == 7


@pytest.mark.slow
def test_an_extracted_circuit_is_drawn_as_a_diagram(toffoli):
    circuit = zxroute.extract_circuit(toffoli, arch="line:3", effort=0)
    assert len(spots(zxroute.draw(circuit))) == circuit.to_graph().num_vertices()


def test_each_step_has_its_diagram_and_its_tree(toffoli):
    steps = zxroute.trace_extraction(toffoli, "line:3")
    panels = zxroute.draw(steps).child_axes
    assert [ax.get_title() for ax in panels[1::2]] == [
        f"row additions: {len(step.additions)}" for step in steps
    ]
    assert len(spots(panels[-2])) == 6 < len(spots(panels[0]))
    assert len(zxroute.draw(steps[0]).child_axes) == 2
    with pytest.raises(zxroute.InputError, match="Draw a slice"):
        zxroute.draw(steps * 10)
