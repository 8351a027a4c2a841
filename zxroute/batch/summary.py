"""The summary of a batch: a row for each file. It holds no times, so equal runs give equal bytes."""

import csv
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

from zxroute.circuit.metrics import Metrics
from zxroute.errors import FormatError
from zxroute.runtime.text import printable, write_text

Row: TypeAlias = dict[str, Any]

COLUMNS = (
    "file",
    "status",
    "output",
    *Metrics._fields,
    "success_probability",
    "strategy",
    "verdict",
    "error",
)
_VERSION = 1  # Columns may be added within a version, but never removed or changed.


def check_summary(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".json"):
        raise FormatError("Cannot write a summary in this format. End the name in .csv or .json.", path)
    if not path.parent.is_dir():
        raise FormatError("Its folder does not exist. Create the folder, or choose another path.", path)


def write_summary(path: Path, rows: Sequence[Row]) -> None:
    if path.suffix.lower() == ".json":
        write_text(path, json.dumps({"version": _VERSION, "files": rows}, indent=1) + "\n")
        return
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow([*COLUMNS, "version"])
    writer.writerows([*(_inert(row[column]) for column in COLUMNS), _VERSION] for row in rows)
    write_text(path, table.getvalue())


def _inert(cell: object) -> object:
    """Keep a spreadsheet from running a name as a formula.

    >>> _inert("=1+1.qasm"), _inert("adder.qasm")
    ("'=1+1.qasm", 'adder.qasm')
    """
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
