"""The runs of several compilers as bars."""

import io
from collections.abc import Sequence
from pathlib import Path

from zxroute.comparison.compilers import Run
from zxroute.errors import FormatError, InputError, missing_extra
from zxroute.runtime.text import write_bytes

_SUFFIXES = (".png", ".svg", ".pdf")
_PANELS = {"two_qubit_count": "Two-qubit gates", "two_qubit_depth": "Two-qubit depth", "seconds": "Seconds"}
_OURS, _THEIRS = "#1f6fb2", "#8a8a8a"


def check_chart(path: Path) -> None:
    """Refuse `path` before the work is done, if it is plain that no chart can be drawn there."""
    if path.suffix.lower() not in _SUFFIXES:
        raise FormatError(f"Cannot draw this format. End the name in one of: {', '.join(_SUFFIXES)}.", path)
    if not path.parent.is_dir():
        raise FormatError("Its folder does not exist. Create the folder, or choose another path.", path)
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError(missing_extra("A chart", "draw")) from None


def draw_chart(runs: Sequence[Run], title: str, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 1.1 + 0.45 * len(runs)), layout="constrained")
    names, colours = [run.compiler for run in runs], [_OURS] + [_THEIRS] * (len(runs) - 1)
    for axes, (field, label) in zip(figure.subplots(1, 3, sharey=True), _PANELS.items(), strict=True):
        values = [getattr(run, field) for run in runs]
        bars = axes.barh(names, [value or 0 for value in values], color=colours, height=0.65)
        axes.bar_label(bars, [cell(value) for value in values], padding=3)
        axes.set(title=label, xticks=[], xlim=(0, 1.25 * max(value or 0 for value in values) or 1))
        axes.spines[["top", "right", "bottom"]].set_visible(False)
        axes.tick_params(length=0)
    figure.axes[0].invert_yaxis()
    figure.suptitle(title, parse_math=False)
    figure.savefig(picture := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    write_bytes(path, picture.getvalue())


def cell(value: float | None) -> str:
    return "failed" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:.2f}"
