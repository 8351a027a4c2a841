"""The option --initially-zero, which several subcommands share."""

import re
from typing import Annotated, Any

import typer

from zxroute.errors import InputError

InitiallyZero = Annotated[
    str | None,
    typer.Option(help="The qubits that start in 0: all, header (of a .qc or .real file), or such as 0,3-5."),
]


def zeros_of(text: str | None) -> Any:
    """Return what the functions take as `initially_zero`."""
    if text in (None, "all", "header"):
        return text == "all" if text != "header" else text
    spans = [re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", part.strip()) for part in str(text).split(",")]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]
    if len(ranges) < len(spans) or not all(ranges):
        raise InputError(
            f"--initially-zero {text!r} cannot be read. Give all, header, or qubits such as 0,3-5."
        )
    return [qubit for qubits in ranges for qubit in qubits]
