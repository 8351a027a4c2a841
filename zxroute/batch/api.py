"""The public function that routes many files."""

import inspect
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from zxroute.batch.plan import Batch
from zxroute.batch.runner import run_batch
from zxroute.batch.work import Work
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import check_choice
from zxroute.routing.api import route
from zxroute.runtime.text import FilePath

_LATER_OPTIONS = ("initially_zero", "measured_only", "observables", "tolerance")


def route_files(
    paths: FilePath | Iterable[FilePath],
    arch: Arch,
    output: FilePath | None = None,
    *,
    format: str = "qasm",
    summary: FilePath | None = None,
    resume: bool = False,
    executor: Executor | None = None,
    **options: Any,
) -> list[dict[str, Any]]:
    """Route many files, going on past those that fail, and return the summary's row for each.

    Args:
        paths: Files, and folders to search for circuit files.
        arch: The device, in any form; see `Device`.
        output: The folder for the results, made if need be. By default none are written.
        format: "qasm", "qasm2", "qasm3" or "qc".
        summary: The .csv or .json file for the table. By default, summary.csv in `output`.
        resume: Keep each result in `output` that was made from the same circuit, device and options.
        executor: Where to route the files. Its workers need no access to them. The bytes are the same.
        options: Those of `route`. A `time_limit` is for each file.

    Raises:
        InputError: There is no file, an option cannot be used, or a result would replace an input.
    """
    batch = Batch(
        [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)],
        None if output is None else Path(output),
        format,
        None if summary is None else Path(summary),
        resume,
    )
    return run_batch(batch, routing(arch, options), executor).rows


def routing(arch: Arch, options: Mapping[str, Any]) -> Work:
    """Return the work of `route`, with every option spelt out so that a default equals its value."""
    parameters = inspect.signature(route).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}
    for name in options:
        check_choice(
            "option", name, [each for each in defaults if each != "observables"]
        )  # A file cannot hold those.
    # Receipts that were written before an option existed stay good while it has its default.
    unused = [name for name in _LATER_OPTIONS if options.get(name, 0) == 0]
    spelt = {name: value for name, value in {**defaults, **options}.items() if name not in unused}
    return Work("route", route, as_device(arch), spelt)
