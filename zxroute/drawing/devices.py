"""A picture of a device, with a result's layout and the load on each edge."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import KDTree

from zxroute.circuit.gates import GateList
from zxroute.circuit.program import walk
from zxroute.device.model import Device, adjacency_of, dead_qubits
from zxroute.device.positions import positions_of
from zxroute.errors import InputError
from zxroute.results import Routed, program_of
from zxroute.runtime.arrays import Floats, Ints

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INK, _IDLE, _HELD, _DEAD = "#22303c", "#c3c9cf", "#1f5fa8", "#c62828"
_INCHES_PER_STEP = 1.1
_MOST_INCHES = 14.0
_MARGIN = 0.65  # in steps, which are the usual distance between neighbouring qubits
_RADIUS = 0.19  # of a qubit, in steps
_SIDES = np.array([(0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0)])
_SMALLEST_TEXT, _THINNEST_LINE = 3.5, 0.5  # in points


def points_of(device: Device, positions: Any) -> Floats:
    return _in_steps(positions_of(device) if positions is None else _checked(positions, device))


def inches_for(points: Floats) -> Floats:
    extent = np.ptp(points, axis=0) + 2 * _MARGIN
    return extent * min(_INCHES_PER_STEP, _MOST_INCHES / extent.max())


def draw_device(ax: Axes, device: Device, points: Floats, result: Routed | None) -> None:
    canvas = _Canvas(ax, points)
    canvas.edges(device, _loads(result) if result else Counter())
    canvas.qubits(device, _tags(result) if result else {})
    figure = f"{result.two_qubit_count} two-qubit gates" if result else f"{device.n_qubits} qubits"
    ax.set_title(
        f"{device.name}: {figure}", color=_INK, fontsize=11, parse_math=False
    )  # A name may hold a "$".


def draw_additions(ax: Axes, device: Device, points: Floats, additions: Sequence[tuple[int, int]]) -> None:
    canvas = _Canvas(ax, points)
    canvas.edges(device, Counter((min(pair), max(pair)) for pair in additions))
    canvas.qubits(device, {qubit: "" for pair in additions for qubit in pair})
    ax.set_title(f"row additions: {len(additions)}", color=_INK, fontsize=10, pad=0)


def _loads(result: Routed) -> Counter[tuple[int, int]]:
    segments = (step for step in walk(program_of(result).steps) if isinstance(step, GateList))
    return Counter((min(pair), max(pair)) for gates in segments for pair in gates.pairs.tolist())


def _tags(result: Routed) -> dict[int, str]:
    starts, ends = (
        {place: f"q{qubit}" for qubit, place in enumerate(layout[: result._source_width])}
        for layout in (result.initial_layout, result.final_layout)
    )
    pairs = {place: (starts.get(place, "·"), ends.get(place, "·")) for place in starts | ends}
    return {place: start if start == end else f"{start}→{end}" for place, (start, end) in pairs.items()}


def _checked(positions: Any, device: Device) -> Floats:
    try:
        points = np.array([positions[qubit] for qubit in range(device.n_qubits)], dtype=float)
    except (LookupError, TypeError, ValueError):
        points = np.empty(0)
    is_valid = points.shape == (device.n_qubits, 2) and np.isfinite(points).all()
    if not is_valid or len(np.unique(points, axis=0)) < len(points):
        raise InputError(
            f"positions cannot be used. Give each qubit from 0 to {device.n_qubits - 1} its own (x, y)."
        )
    return points


def _in_steps(points: Floats) -> Floats:
    """Scale so that a qubit's nearest neighbour on the page is usually one unit away."""
    if len(points) == 1:
        return points
    gaps = KDTree(points).query(points, k=2)[0][:, 1]
    return points / (np.quantile(gaps, 0.25) or 1.0)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


class _Canvas:
    """Axes on which lines and text are sized in steps, so that a picture looks the same at any scale."""

    def __init__(self, ax: Axes, points: Floats) -> None:
        self._ax, self._points = ax, points
        low, high = points.min(axis=0) - _MARGIN, points.max(axis=0) + _MARGIN
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        ax.set_axis_off()
        inches = np.array(ax.bbox.size) / ax.figure.dpi
        self._step = 72 * min(*(inches / (high - low)), 1.3 * _INCHES_PER_STEP)  # in points

    def edges(self, device: Device, loads: Counter[tuple[int, int]]) -> None:
        from matplotlib import colormaps
        from matplotlib.collections import LineCollection

        edges = sorted(device.edges, key=loads.__getitem__)  # The busiest go on top.
        shares = np.array([loads[edge] for edge in edges]) / max(loads.values(), default=1)
        colors = [colormaps["YlOrRd"](0.3 + 0.55 * share) if share else _IDLE for share in shares]
        widths = np.maximum(self._step * np.where(shares, 0.03 + 0.075 * shares, 0.02), _THINNEST_LINE)
        lines = [self._points[list(edge)] for edge in edges]
        self._ax.add_collection(LineCollection(lines, colors=colors, linewidths=widths, zorder=1))
        if loads:
            self._numbers(loads)
        if device.one_way:
            self._arrows(sorted(device.one_way))

    def qubits(self, device: Device, tags: Mapping[int, str]) -> None:
        fills = dict.fromkeys(tags, _HELD) | dict.fromkeys(dead_qubits(device), _DEAD)
        self._ax.scatter(
            self._points[:, 0],
            self._points[:, 1],
            s=(2 * _RADIUS * self._step) ** 2,
            c=[fills.get(qubit, "white") for qubit in range(device.n_qubits)],
            edgecolors=[fills.get(qubit, "#8b949c") for qubit in range(device.n_qubits)],
            linewidths=max(0.015 * self._step, _THINNEST_LINE),
            zorder=3,
        )
        for qubit, point in enumerate(self._points):
            self._text(point, str(qubit), 0.145, color="white" if qubit in fills else _INK)
        adjacency = adjacency_of(device)
        for qubit, tag in tags.items():
            self._tag(qubit, tag, adjacency.neighbors[adjacency.starts[qubit] : adjacency.starts[qubit + 1]])

    def _tag(self, qubit: int, tag: str, neighbors: Ints) -> None:
        """Write beside a qubit, on the first side that is clear of its edges."""
        toward = _unit(self._points[neighbors] - self._points[qubit])
        crowding = (_unit(_SIDES) @ toward.T).max(axis=1, initial=0.5).round(2)
        side = _SIDES[crowding.argmin()]
        self._text(
            self._points[qubit] + 1.1 * _RADIUS * _unit(side),
            tag,
            0.125,
            color=_HELD,
            ha=("right", "center", "left")[side[0] + 1],
            va=("top", "center", "bottom")[side[1] + 1],
        )

    def _numbers(self, loads: Counter[tuple[int, int]]) -> None:
        """Write each load at the middle of its edge, or off it where edges cross there."""
        firsts, seconds = self._points[np.array(list(loads)).T]
        middles = (firsts + seconds) / 2
        n_near = KDTree(middles).query_ball_point(middles, _RADIUS, return_length=True)
        spots = np.where(n_near[:, None] > 1, 0.67 * firsts + 0.33 * seconds, middles)
        box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none"}
        for spot, load in zip(spots, loads.values(), strict=True):
            self._text(spot, str(load), 0.13, color=_INK, bbox=box)

    def _arrows(self, pairs: Sequence[tuple[int, int]]) -> None:
        """Put an arrowhead on each edge, just outside its target's circle."""
        from matplotlib.collections import PolyCollection

        controls, targets = self._points[np.array(pairs).T]
        along = _unit(targets - controls)
        tips, across = targets - _RADIUS * along, 0.065 * along[:, ::-1] * (1, -1)
        heads = np.stack([tips, tips - 0.14 * along + across, tips - 0.14 * along - across], axis=1)
        self._ax.add_collection(PolyCollection(list(heads), facecolors="#5d6770", zorder=2))

    def _text(self, point: Floats, text: str, height: float, **style: Any) -> None:
        if (size := height * self._step) >= _SMALLEST_TEXT:
            style = {"ha": "center", "va": "center_baseline", **style}
            self._ax.text(point[0], point[1], text, fontsize=size, zorder=4, **style)
