"""What the subcommands print. Names that come from files are never taken as markup or terminal codes."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from zxroute.runtime.text import printable

if TYPE_CHECKING:
    from zxroute.circuit.metrics import Metrics

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]

_JSON_VERSION = 1  # Keys may be added within a version, but never removed or changed.


def print_json(**fields: object) -> None:
    print(json.dumps({"version": _JSON_VERSION, **fields}))


def print_rows(rows: Iterable[Sequence[object]]) -> None:
    """Print a label and a value on each line."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    Console().print(table)


def figure_rows(figures: Metrics) -> list[tuple[str, str]]:
    return [
        ("two-qubit gates", f"{figures.two_qubit_count} (depth {figures.two_qubit_depth})"),
        ("T gates", f"{figures.t_count} (depth {figures.t_depth})"),
        ("other rotations", str(figures.other_rotations)),
    ]
