"""zxroute stats"""

from pathlib import Path
from typing import Annotated

import typer

from zxroute.cli.output import AsJson, figure_rows, print_json, print_rows


def stats(
    file: Annotated[Path, typer.Argument(help="A circuit or ZX diagram.")],
    as_json: AsJson = False,
) -> None:
    """Count a circuit's qubits and gates, once they are expanded to one and two qubits."""
    from zxroute.circuit.metrics import metrics_of
    from zxroute.io.sources import as_program

    program = as_program(file)
    figures = metrics_of(program)
    if as_json:
        print_json(file=str(file), qubits=program.n_qubits, bits=program.n_bits, **figures._asdict())
    else:
        sizes = [("qubits", program.n_qubits), ("classical bits", program.n_bits)]
        print_rows([("file", file), *sizes, *figure_rows(figures)])
