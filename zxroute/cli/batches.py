"""What `route`, `optimize` and `reduce` share: many files at once, and clusters."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zxroute.cli.output import print_json, print_rows
from zxroute.errors import InputError
from zxroute.runtime.text import printable

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from zxroute.batch.plan import Batch
    from zxroute.batch.summary import Row
    from zxroute.batch.work import Work

_PANEL = "Batches and clusters"
_SOME_FAILED = 4

Files = Annotated[list[Path], typer.Argument(help="Files of circuits or ZX diagrams, or folders.")]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", help="The .qasm, .qasm2, .qasm3 or .qc file to write, or a batch's folder."
    ),
]
Format = Annotated[
    str | None, typer.Option(help="Of a batch's results: qasm, qasm2, qasm3 or qc.", rich_help_panel=_PANEL)
]
Summary = Annotated[
    Path | None, typer.Option(help="The .csv or .json file for a batch's table.", rich_help_panel=_PANEL)
]
Resume = Annotated[
    bool, typer.Option("--resume", help="Keep the results that are up to date.", rich_help_panel=_PANEL)
]
Scheduler = Annotated[
    str | None, typer.Option(help="The address of a Dask scheduler to work on.", rich_help_panel=_PANEL)
]


def batch_of(
    files: list[Path], output: Path | None, format: str | None, summary: Path | None, resume: bool
) -> Batch | None:
    """Return the batch that the arguments ask for, or None if they name one file and at most its output."""
    has_folder = any(os.path.isdir(path) for path in (*files, output) if path is not None)
    has_folder |= output is not None and not output.suffix
    if len(files) == 1 and not (has_folder or format or summary or resume):
        return None
    from zxroute.batch.plan import Batch
    from zxroute.io.files import format_suffix

    if output is not None and format_suffix(output) and not os.path.isdir(output):
        raise InputError(f"A batch writes a folder, but {output} names a file. Give --output a folder.")
    return Batch(files, output, format or "qasm", summary, resume)


def run_and_report(batch: Batch, work: Work, scheduler: str | None, as_json: bool) -> None:
    from zxroute.batch.runner import run_batch

    with cluster(scheduler) as executor:
        rows, n_resumed = run_batch(batch, work, executor)
    counts = Counter(row["status"] for row in rows)
    if as_json:
        print_json(files=rows, resumed=n_resumed)
    else:
        print_rows((row["file"], _outcome(row)) for row in rows)
        kept = f" ({n_resumed} kept from before)" if n_resumed else ""
        print(f"{counts['done']} done{kept}, {counts['failed']} failed")
    for row in rows:
        if row["error"] is not None:
            place = "" if row["error"].startswith(row["file"]) else f"{row['file']}: "
            print(f"zxroute: {printable(place + row['error'])}", file=sys.stderr)
    if counts["failed"]:
        raise typer.Exit(_SOME_FAILED)


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """Yield an executor for the Dask scheduler at `address`, if there is one."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install 'zxroute[dask]'") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {address!r}: {error}. Give the address that it printed."
        ) from None
    with client:
        if not client.nthreads():
            print("zxroute: The cluster has no workers yet. Waiting for one.", file=sys.stderr)
        yield client.get_executor(pure=False)


def _outcome(row: Row) -> str:
    if row["status"] != "done":
        return row["status"]
    return f"{row['two_qubit_count']} two-qubit gates, {row['t_count']} T, {row['verdict']}"
