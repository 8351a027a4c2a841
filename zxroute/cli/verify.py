"""zxroute verify"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import zxroute
from zxroute.cli.assumptions import MeasuredOnly, Tolerance
from zxroute.cli.output import AsJson, print_json
from zxroute.cli.zeros import InitiallyZero, zeros_of

_EXIT_CODES = {"equal": 0, "different": 1, "undecided": 3}


def verify(
    a: Annotated[Path, typer.Argument(help="A circuit or ZX diagram.")],
    b: Annotated[Path, typer.Argument(help="Another. Layouts that zxroute recorded are honoured.")],
    method: Annotated[
        str, typer.Option(help="auto, merging, phase-polynomial, path-sum, tensor or states.")
    ] = "auto",
    initially_zero: InitiallyZero = None,
    measured_only: MeasuredOnly = False,
    tolerance: Tolerance = 0.0,
    as_json: AsJson = False,
) -> None:
    """Decide whether two circuits are equal. Exits with 0 if so, 1 if different and 3 if undecided."""
    verdict = zxroute.verify(
        a,
        b,
        method=method,
        initially_zero=zeros_of(initially_zero),
        measured_only=measured_only,
        tolerance=tolerance,
    )
    if as_json:
        print_json(**asdict(verdict))
    else:
        print(verdict)
    raise typer.Exit(_EXIT_CODES[verdict.status])
