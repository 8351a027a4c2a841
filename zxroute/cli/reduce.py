"""zxroute reduce"""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import zxroute
from zxroute.cli.output import AsJson, print_json, print_rows
from zxroute.cli.saving import check_output, save
from zxroute.errors import InputError

if TYPE_CHECKING:
    from zxroute import Reduced, Routed


def reduce(
    file: Annotated[Path, typer.Argument(help="A .qasm, .qc, .tfc, .real or .qgraph file.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The .qasm, .qasm2, .qasm3 or .qc file to write.")
    ] = None,
    ancillas: Annotated[bool, typer.Option("--ancillas", help="Add as many ancillas as help.")] = False,
    max_ancillas: Annotated[int | None, typer.Option(min=0, help="Add at most this many ancillas.")] = None,
    device: Annotated[
        str | None, typer.Option("--device", "-d", help="Then route the result onto this device.")
    ] = None,
    objective: Annotated[str, typer.Option(help="t-count or t-depth.")] = "t-count",
    strategy: Annotated[str, typer.Option(help="auto, merge, tohpe or fasttodd.")] = "auto",
    effort: Annotated[int, typer.Option(help="0 to 3. Each level is about eight times the work.")] = 1,
    seed: Annotated[int, typer.Option(help="The same seed gives the same circuit.")] = 0,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds after which each search takes its best result so far.")
    ] = None,
    verify: Annotated[bool, typer.Option(help="Check the result against the input.")] = True,
    as_json: AsJson = False,
) -> None:
    """Lower a circuit's T-count or T-depth, and report the result."""
    if output is not None:
        check_output(output)
    cap = ancillas if max_ancillas is None else max_ancillas
    if device is not None:
        cap = _cap_on_device(file, device, objective, cap)
    reduced = zxroute.reduce_t_count(
        file,
        ancillas=cap,
        objective=objective,
        strategy=strategy,
        effort=effort,
        seed=seed,
        time_limit=time_limit,
        verify=verify,
    )
    result: Reduced | Routed = reduced
    if device is not None:
        result = zxroute.route(
            reduced, device, effort=effort, seed=seed, time_limit=time_limit, verify=verify
        )
        result = replace(result, verdict=result.verdict and reduced.verdict)
    if output is not None:
        save(result, output)
    _report(reduced, result, file, output, as_json)


def _cap_on_device(file: Path, name: str, objective: str, cap: bool | int) -> int:
    """Refuse before the work is done what cannot be routed, and allow only the ancillas that fit."""
    from zxroute.device.model import check_width
    from zxroute.device.resolve import as_device
    from zxroute.sources import as_program

    if objective == "t-depth":
        raise InputError("Routing does not keep T gates in their layers. Leave out --device or --objective.")
    device, n_qubits = as_device(name), as_program(file).n_qubits
    check_width(device, n_qubits)
    return min(device.n_qubits if cap is True else int(cap), device.n_qubits - n_qubits)


def _report(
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
        before=reduced._before._asdict(),
        **placement,
        **result._figures._asdict(),
        verdict=asdict(result.verdict),
    )
