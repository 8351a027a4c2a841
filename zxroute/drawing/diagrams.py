"""A picture of a ZX diagram, in PyZX's colours."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from zxroute.zx.picture import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INK, _HADAMARD = "#22303c", "#3d8bd4"
_FILLS = {
    "z": "#ccffcc",
    "x": "#ff8888",
    "box": "#ffff66",
    "next": "#ffb347",
    "frontier": "#1f5fa8",
    "boundary": _INK,
}
_MARGIN, _BULGE = 0.7, 0.45
INCHES_PER_STEP = 0.62


def extent_of(picture: Picture) -> np.ndarray:
    """Return the least x and y of the page, and the greatest."""
    points = np.array([node[:2] for node in picture.nodes.values()] or [(0, 0)], dtype=float)
    return np.array([points.min(axis=0) - _MARGIN, points.max(axis=0) + _MARGIN])


def draw_picture(ax: Axes, picture: Picture, extent: np.ndarray) -> None:
    from matplotlib.collections import PathCollection
    from matplotlib.path import Path

    ax.set(xlim=extent[:, 0], ylim=extent[::-1, 1], aspect="equal")
    ax.set_axis_off()
    step = 72 * min(
        *(np.array(ax.bbox.size) / ax.figure.dpi / np.ptp(extent, axis=0)), INCHES_PER_STEP
    )  # in points
    for has_hadamard, color in ((False, _INK), (True, _HADAMARD)):
        curves = [_curve(picture, *edge[:2]) for edge in picture.edges if edge[2] == has_hadamard]
        paths = [Path(curve, [Path.MOVETO, Path.CURVE3, Path.CURVE3]) for curve in curves]
        style = "--" if has_hadamard else "-"
        ax.add_collection(
            PathCollection(
                paths,
                facecolors="none",
                edgecolors=color,
                linestyles=style,
                linewidths=max(0.022 * step, 0.3),
            )
        )
    for kind, fill in _FILLS.items():
        points = np.array([node[:2] for node in picture.nodes.values() if node.kind == kind]).reshape(-1, 2)
        size = {"boundary": 0.1, "frontier": 0.42}.get(kind, 0.32) * step
        ax.scatter(
            points[:, 0],
            points[:, 1],
            s=size**2,
            c=fill,
            marker="s" if kind == "box" else "o",
            edgecolors=_INK,
            linewidths=0.02 * step,
            zorder=3,
        )
    for x, y, kind, label in picture.nodes.values() if step > 12 else ():
        is_inside = kind == "frontier"
        ax.text(
            x,
            y - 0.33 * (not is_inside),
            label,
            fontsize=0.22 * step,
            color="white" if is_inside else _INK,
            ha="center",
            va="center_baseline",
            zorder=4,
            parse_math=False,
        )


def _curve(picture: Picture, one: object, other: object) -> np.ndarray:
    """Return the ends of an edge and its control point. It bends if it would run through a third spider."""
    ends = np.array([picture.nodes[each][:2] for each in (one, other)], dtype=float)
    middle, along = ends.mean(axis=0), ends[1] - ends[0]
    across = np.array([-along[1], along[0]]) / (np.linalg.norm(along) or 1.0)
    offsets = np.array([node[:2] for node in picture.nodes.values()]) - middle
    is_hit = (np.abs(offsets @ across) < 0.17) & (np.abs(offsets @ along) < 0.499 * along @ along)
    return np.array([ends[0], middle + 2 * _BULGE * across * is_hit.any() * np.sign(across[1] or 1), ends[1]])
