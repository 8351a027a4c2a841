"""zxroute reduce"""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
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
from zxroute.cli.output import AsJson, print_json, print_rows
from zxroute.cli.searches import Seed, Verify
from zxroute.cli.zeros import InitiallyZero, zeros_of
from zxroute.errors import InputError
from zxroute.io.saving import check_output, save

if TYPE_CHECKING:
    from zxroute import Reduced, Routed
    from zxroute.device.resolve import Arch
    from zxroute.io.sources import Source


def reduce(
    files: Files,
    output: Output = None,
    ancillas: Annotated[bool, typer.Option("--ancillas", help="Add as many ancillas as help.")] = False,
    max_ancillas: Annotated[int | None, typer.Option(min=0, help="Add at most this many ancillas.")] = None,
    device: Annotated[
        str | None, typer.Option("--device", "-d", help="Then route the result onto this device.")
    ] = None,
    objective: Annotated[str, typer.Option(help="t-count, t-depth or toffoli-count.")] = "t-count",
    strategy: Annotated[str, typer.Option(help="auto, merge, tohpe, fasttodd or ctc.")] = "auto",
    temporary_ands: Annotated[
        bool, typer.Option("--temporary-ands", help="With ancillas, pay 4 T gates for a Toffoli or a pair.")
    ] = False,
    initially_zero: InitiallyZero = None,
    effort: Annotated[int, typer.Option(help="0 to 3. Each level is about eight times the work.")] = 1,
    seed: Seed = 0,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds after which each search takes its best result so far.")
    ] = None,
    verify: Verify = True,
    format: Format = None,
    summary: Summary = None,
    resume: Resume = False,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Lower the T-count, T-depth or Toffoli count of circuits, and report the results."""
    cap = ancillas if max_ancillas is None else max_ancillas
    options: dict[str, Any] = {
        "ancillas": cap,
        "objective": objective,
        "strategy": strategy,
        "effort": effort,
        "seed": seed,
        "time_limit": time_limit,
        "verify": verify,
    }
    # Left out unless given, so that the receipts of earlier batches still hold.
    newer = {"temporary_ands": temporary_ands, "initially_zero": zeros_of(initially_zero)}
    options |= {name: value for name, value in newer.items() if value}
    if (batch := batch_of(files, output, format, summary, resume)) is not None:
        from zxroute.batch.work import Work
        from zxroute.device.resolve import as_device

        work = Work("reduce", _result, None if device is None else as_device(device), options)
        run_and_report(batch, work, scheduler, as_json)
        return
    if output is not None:
        check_output(output)
    with cluster(scheduler) as executor:
        reduced, result = _reduced_and_routed(files[0], device, **options, executor=executor)
    if output is not None:
        save(result, output)
    report(reduced, result, files[0], output, as_json)


def _result(source: Source, arch: Arch | None, **options: Any) -> Reduced | Routed:
    return _reduced_and_routed(source, arch, **options)[1]


def _reduced_and_routed(
    source: Source, arch: Arch | None, *, ancillas: bool | int, objective: str, strategy: str, **shared: Any
) -> tuple[Reduced, Reduced | Routed]:
    if arch is not None:
        ancillas = _cap_on_device(source, arch, objective, ancillas)
    own = {name: shared.pop(name) for name in ("temporary_ands", "initially_zero") if name in shared}
    reduced = zxroute.reduce_t_count(
        source, ancillas=ancillas, objective=objective, strategy=strategy, **own, **shared
    )
    if arch is None:
        return reduced, reduced
    routed = zxroute.route(reduced, arch, **shared)
    return reduced, replace(routed, verdict=routed.verdict and reduced.verdict)


def _cap_on_device(source: Source, arch: Arch, objective: str, cap: bool | int) -> int:
    """Refuse before the work is done what cannot be routed, and allow only the ancillas that fit."""
    from zxroute.device.model import check_width
    from zxroute.device.resolve import as_device
    from zxroute.io.sources import as_program

    if objective == "t-depth":
        raise InputError("Routing does not keep T gates in their layers. Leave out --device or --objective.")
    if objective == "toffoli-count":
        raise InputError("Routing does not keep Toffolis whole. Leave out --device or --objective.")
    device, n_qubits = as_device(arch), as_program(source).n_qubits
    check_width(device, n_qubits)
    return min(device.n_qubits if cap is True else int(cap), device.n_qubits - n_qubits)


def report(
    reduced: Reduced, result: Reduced | Routed, file: Path, output: Path | None, as_json: bool
) -> None:
    if not as_json:
        rows = {"ancillas": str(reduced.ancillas), **result._report()}
        print_rows([("file", file), *rows.items(), *([("written to", output)] if output else [])])
        return
    placement = {}
    if isinstance(result, zxroute.Routed):
        layouts = {"initial_layout": result.initial_layout, "final_layout": result.final_layout}
        placement = {"device": result.device.name, **layouts}
    print_json(
        file=str(file),
        output=output and str(output),
        ancillas=reduced.ancillas,
        toffoli_count=reduced.toffoli_count,
        before=reduced._before._asdict(),
        **placement,
        **result._metrics._asdict(),
        verdict=asdict(result.verdict),
    )
