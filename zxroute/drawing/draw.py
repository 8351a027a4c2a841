"""`draw`: a figure for a device, a result, a diagram or an extraction."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pyzx

from zxroute.device.resolve import Arch, as_device
from zxroute.drawing.devices import draw_additions, draw_device, inches_for, points_of
from zxroute.drawing.diagrams import INCHES_PER_STEP, draw_picture, extent_of
from zxroute.errors import InputError, ZXRouteError
from zxroute.results import Result, Routed
from zxroute.synthesis.extraction.trace import ExtractionStep
from zxroute.zx.diagram import Graph
from zxroute.zx.picture import picture_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_INCHES, _TITLE_INCHES, _MOST_STEPS = 14.0, 0.4, 40


def draw(
    subject: Routed | Arch | Graph | pyzx.Circuit | ExtractionStep | Sequence[ExtractionStep],
    *,
    ax: Axes | None = None,
    positions: Mapping[int, Sequence[float]] | Sequence[Sequence[float]] | None = None,
) -> Axes:
    """Draw a device, a result on its device, a ZX diagram or an extraction, and return the matplotlib axes.

    Each circle of a device bears its qubit's number. For a result, the tag "q2" marks where qubit 2 of the
    source starts and ends, and "q2→q5" a place where qubit 2 starts and qubit 5 ends. A dot stands for a
    spare qubit. Each edge bears the number of its two-qubit gates. One-way edges have arrows, and dead
    qubits are red.

    A step of an extraction shows what is left of the diagram, with the frontier in blue and the spider
    that it will pass in orange. Beside it is the tree of that move's row additions on the device.

    Args:
        subject: What `route`, a `synthesize` function or `trace_extraction` returned, one step of the last,
            a PyZX diagram or circuit, or a device in any form.
        ax: Where to draw. By default, in a new figure of pyplot.
        positions: The (x, y) of each device qubit. By default they are worked out from the edges.

    Raises:
        ZXRouteError: matplotlib is not installed.
        InputError: `subject` has no device, or `positions` does not give each qubit its own point.
    """
    steps = [subject] if isinstance(subject, ExtractionStep) else subject
    if isinstance(steps, Sequence) and steps and all(isinstance(step, ExtractionStep) for step in steps):
        return _draw_steps(steps, ax, positions)
    if isinstance(subject, pyzx.Circuit | pyzx.graph.base.BaseGraph):
        picture = picture_of(subject.to_graph() if isinstance(subject, pyzx.Circuit) else subject)
        ax = ax or _new_axes(INCHES_PER_STEP * np.ptp(extent_of(picture), axis=0))
        draw_picture(ax, picture, extent_of(picture))
        return ax
    if isinstance(subject, Result) and not isinstance(subject, Routed):
        raise InputError("This result is on no device. Route it first, or draw its .circuit.")
    device = subject.device if isinstance(subject, Routed) else as_device(subject)
    points = points_of(device, positions)
    ax = ax or _new_axes(inches_for(points))
    draw_device(ax, device, points, subject if isinstance(subject, Routed) else None)
    return ax


def _draw_steps(steps: Sequence[Any], ax: Axes | None, positions: Any) -> Axes:
    """Draw one row for each step, all at one scale."""
    if len(steps) > _MOST_STEPS:
        raise InputError(
            f"{len(steps)} steps are too many for one picture. Draw a slice of at most {_MOST_STEPS}."
        )
    extents, points = (
        np.array([extent_of(step._picture) for step in steps]),
        points_of(steps[0].device, positions),
    )
    extent = np.array([extents[:, 0].min(axis=0), extents[:, 1].max(axis=0)])
    (left, height), device_inches = INCHES_PER_STEP * np.ptp(extent, axis=0), inches_for(points)
    right = min(device_inches[0], device_inches[0] / device_inches[1] * height, left)
    ax = ax or _new_axes(np.array([left + right, (height + _TITLE_INCHES) * len(steps)]))
    ax.set_axis_off()
    split, share = left / (left + right), height / (height + _TITLE_INCHES) / len(steps)
    for index, step in enumerate(steps):
        bottom = 1 - (index + 1) / len(steps)
        draw_picture(ax.inset_axes((0, bottom, split, share)), step._picture, extent)
        draw_additions(ax.inset_axes((split, bottom, 1 - split, share)), step.device, points, step.additions)
    return ax


def _new_axes(inches: np.ndarray) -> Axes:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ZXRouteError("Drawing needs matplotlib. Install it: pip install 'zxroute[draw]'.") from None
    width, height = inches * min(1, _MOST_INCHES / inches[0])
    figure = pyplot.figure(figsize=(width, height + _TITLE_INCHES))
    return figure.add_axes((0, 0, 1, height / (height + _TITLE_INCHES)))
