"""zxroute compare"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zxroute.cli.output import AsJson, print_json
from zxroute.runtime.text import printable

if TYPE_CHECKING:
    from zxroute.comparison.compilers import Run


def compare(
    file: Annotated[Path, typer.Argument(help="A circuit or ZX diagram.")],
    device: Annotated[
        str, typer.Option("--device", "-d", help="A name from 'zxroute devices', or a device file.")
    ],
    objective: Annotated[str, typer.Option(help="What zxroute minimises, such as count or depth.")] = "count",
    effort: Annotated[int, typer.Option(help="0 to 3, for zxroute.")] = 1,
    seed: Annotated[int, typer.Option(help="For zxroute and Qiskit.")] = 0,
    chart: Annotated[Path | None, typer.Option(help="The .png, .svg or .pdf file for a chart.")] = None,
    as_json: AsJson = False,
) -> None:
    """Compile a circuit with zxroute, Qiskit and, if installed, TKET, and show gates, depth and time."""
    from zxroute.comparison.chart import check_chart, draw_chart
    from zxroute.comparison.compilers import compared
    from zxroute.device.resolve import as_device

    if chart is not None:
        check_chart(chart)
    target = as_device(device)
    runs = list(compared(file, target, {"objective": objective, "effort": effort, "seed": seed}))
    title = printable(f"{file.name} on {target.name}")
    if chart is not None:
        draw_chart(runs, title, chart)
    if as_json:
        print_json(file=str(file), device=target.name, runs=[run._asdict() for run in runs])
    else:
        _print_table(runs, title)


def _print_table(runs: list[Run], title: str) -> None:
    from zxroute.comparison.chart import cell

    print(f"{title}\n{'':8}{'two-qubit gates':>17}{'depth':>10}{'seconds':>10}")
    for name, count, depth, seconds, error in runs:
        figures = f"{cell(count):>17}{cell(depth):>10}{cell(seconds):>10}"
        print(f"{name:8}{figures if error is None else f'  failed: {printable(error)}'}")
    if all(run.compiler != "TKET" for run in runs):
        print("To add TKET, run: pip install 'zxroute[pytket]'")
