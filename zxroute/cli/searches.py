"""The options that the commands which search have in common."""

from typing import Annotated

import typer

Effort = Annotated[int, typer.Option(help="0 to 3. Each level is about twenty times the work.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same circuit.")]
TimeLimit = Annotated[float | None, typer.Option(help="Seconds after which to take the best result so far.")]
Verify = Annotated[bool, typer.Option(help="Check the result against the input.")]
