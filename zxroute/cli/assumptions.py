"""The options by which several commands are told what may be assumed."""

from typing import Annotated

import typer

MeasuredOnly = Annotated[
    bool, typer.Option("--measured-only", help="Only the measurements' outcomes matter.")
]
Tolerance = Annotated[float, typer.Option(help="The error to accept, in the operator norm.")]
