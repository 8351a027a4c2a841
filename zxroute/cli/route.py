"""zxroute route"""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import zxroute
from zxroute.cli.assumptions import MeasuredOnly, Tolerance
from zxroute.cli.batches import (
    Files,
    Format,
    Output,
    Resume,
    Scheduler,
    Summary,
    batch_of,
    cluster,
    run_and_report,
)
from zxroute.cli.output import AsJson, print_json, print_rows
from zxroute.cli.searches import Effort, Seed, TimeLimit, Verify
from zxroute.cli.zeros import InitiallyZero, zeros_of
from zxroute.errors import InputError
from zxroute.io.saving import check_output, save

if TYPE_CHECKING:
    from zxroute.results import Routed


def route(
    files: Files,
    device: Annotated[
        str, typer.Option("--device", "-d", help="A name from 'zxroute devices', or a device file.")
    ],
    output: Output = None,
    strategy: Annotated[str, typer.Option(help="One strategy, or auto for the best of them.")] = "auto",
    objective: Annotated[str, typer.Option(help="What to minimise, such as count or depth.")] = "count",
    effort: Effort = 1,
    seed: Seed = 0,
    initial_layout: Annotated[
        str | None, typer.Option(help="The device qubit on which each qubit starts, such as 2,0,1.")
    ] = None,
    restore_layout: Annotated[
        bool, typer.Option("--restore-layout", help="End with every qubit where it started.")
    ] = False,
    time_limit: TimeLimit = None,
    verify: Verify = True,
    initially_zero: InitiallyZero = None,
    measured_only: MeasuredOnly = False,
    tolerance: Tolerance = 0.0,
    format: Format = None,
    summary: Summary = None,
    resume: Resume = False,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Compile circuits onto a device, and report the results."""
    layout = None if initial_layout is None else _parsed_layout(initial_layout)
    options: dict[str, Any] = {
        "strategy": strategy,
        "objective": objective,
        "effort": effort,
        "seed": seed,
        "initial_layout": layout,
        "restore_layout": restore_layout,
        "time_limit": time_limit,
        "verify": verify,
        "initially_zero": zeros_of(initially_zero),
        "measured_only": measured_only,
        "tolerance": tolerance,
    }
    if (batch := batch_of(files, output, format, summary, resume)) is not None:
        from zxroute.batch.api import routing

        run_and_report(batch, routing(device, options), scheduler, as_json)
        return
    if output is not None:
        check_output(output)
    with cluster(scheduler) as executor:
        result = zxroute.route(files[0], device, **options, executor=executor)
    if output is not None:
        save(result, output)
    report(result, files[0], output, as_json)


def _parsed_layout(text: str) -> list[int]:
    try:
        return [int(word) for word in text.strip("[]() ").replace(",", " ").split()]
    except ValueError:
        raise InputError(f"Cannot read the layout {text!r}. List device qubits, such as 2,0,1.") from None


def report(result: Routed, file: Path, output: Path | None, as_json: bool) -> None:
    if not as_json:
        print_rows([("file", file), *result._report().items(), *([("written to", output)] if output else [])])
        return
    print_json(
        file=str(file),
        output=output and str(output),
        device=result.device.name,
        qubits=result.device.n_qubits,
        strategy=result.strategy,
        initial_layout=result.initial_layout,
        final_layout=result.final_layout,
        **result._metrics._asdict(),
        verdict=asdict(result.verdict),
        **({} if result.term_order is None else {"term_order": result.term_order}),
    )
