"""zxroute optimize"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

import zxroute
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
from zxroute.cli.output import AsJson
from zxroute.cli.reduce import report
from zxroute.cli.searches import Effort, Seed, TimeLimit, Verify
from zxroute.io.saving import check_output, save

if TYPE_CHECKING:
    from zxroute.io.sources import Source


def optimize(
    files: Files,
    output: Output = None,
    objective: Annotated[str, typer.Option(help="count or depth, of the two-qubit gates.")] = "count",
    effort: Effort = 1,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    verify: Verify = True,
    format: Format = None,
    summary: Summary = None,
    resume: Resume = False,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Lower the two-qubit gates or depth of circuits for no device, with every qubit left in its place."""
    options: dict[str, Any] = {
        "objective": objective,
        "effort": effort,
        "seed": seed,
        "time_limit": time_limit,
        "verify": verify,
    }
    if (batch := batch_of(files, output, format, summary, resume)) is not None:
        from zxroute.batch.work import Work

        run_and_report(batch, Work("optimize", _result, None, options), scheduler, as_json)
        return
    if output is not None:
        check_output(output)
    with cluster(scheduler) as executor:
        result = zxroute.optimize(files[0], **options, executor=executor)
    if output is not None:
        save(result, output)
    report(result, result, files[0], output, as_json)


def _result(source: Source, arch: None, **options: Any) -> zxroute.Reduced:
    return zxroute.optimize(source, **options)
