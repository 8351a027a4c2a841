"""zxroute synth"""

from enum import StrEnum
from inspect import signature
from pathlib import Path
from typing import Annotated, Any

import typer

import zxroute
from zxroute.cli.output import AsJson
from zxroute.cli.route import report
from zxroute.io.saving import check_output, save


class Kind(StrEnum):
    CNOTS = "cnots"
    PHASE = "phase"
    MULTIPLEXER = "multiplexer"
    DIAGONAL = "diagonal"
    STATE = "state"
    ISOMETRY = "isometry"
    UNITARY = "unitary"
    EVOLUTION = "evolution"


def synth(
    kind: Annotated[Kind, typer.Argument(help="What the file holds.")],
    file: Annotated[Path, typer.Argument(help="A .npy, JSON or text file; for 'phase', also a circuit.")],
    device: Annotated[str, typer.Option("--device", "-d", help="A device's name, or a JSON edge list.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The OpenQASM file to write.")] = None,
    strategy: Annotated[str | None, typer.Option(help="The method. By default, the best.")] = None,
    effort: Annotated[int | None, typer.Option(help="0 to 3. By default, 1.")] = None,
    seed: Annotated[int | None, typer.Option(help="For the searches. By default, 0.")] = None,
    endian: Annotated[str | None, typer.Option(help="'big' (the default), or 'little' as in Qiskit.")] = None,
    axis: Annotated[str | None, typer.Option(help="Of a multiplexer's angles: x, y or z.")] = None,
    normalize: Annotated[bool, typer.Option("--normalize", help="Scale a state to norm 1.")] = False,
    place: Annotated[bool, typer.Option("--place", help="Choose the layout for 'cnots' or 'phase'.")] = False,
    ancillas: Annotated[
        bool, typer.Option("--ancillas", help="Cut the depth of 'cnots' on a grid whose other qubits are 0.")
    ] = False,
    time: Annotated[float | None, typer.Option(help="Of an evolution. By default, 1.")] = None,
    steps: Annotated[int | None, typer.Option(help="Of an evolution. By default, 1.")] = None,
    order: Annotated[
        int | None, typer.Option(help="Of an evolution's formula: 1 (the default), 2 or 4.")
    ] = None,
    reorder: Annotated[bool, typer.Option(help="Let the search order the terms of an evolution.")] = True,
    objective: Annotated[str | None, typer.Option(help="What to minimise: count, depth or error.")] = None,
    tolerance: Annotated[float | None, typer.Option(help="The error to accept in an evolution.")] = None,
    as_json: AsJson = False,
) -> None:
    """Build a circuit on a device for a matrix, a vector, a phase polynomial or a Hamiltonian."""
    if output is not None:
        check_output(output)
    function = getattr(zxroute, "synthesize_" + {Kind.PHASE: "phase_polynomial"}.get(kind, kind))
    options: dict[str, Any] = {"strategy": strategy, "effort": effort, "seed": seed}
    options |= {"endian": endian, "axis": axis}
    options |= {"normalize": normalize or None, "place": place or None, "ancillas": ancillas or None}
    options |= {"time": time, "steps": steps, "order": order, "reorder": None if reorder else False}
    options |= {"objective": objective, "tolerance": tolerance}
    if kind == Kind.CNOTS and options.pop("ancillas"):
        function = zxroute.synthesize_cnots_with_ancillas
    given = {name: value for name, value in options.items() if value is not None}
    if unknown := given.keys() - signature(function).parameters.keys():
        raise zxroute.InputError(
            f"--{min(unknown)} does not apply to this synthesis of {kind}. Leave it out."
        )
    result = function(_read(kind, file), device, **given)
    if output is not None:
        save(result, output)
    report(result, file, output, as_json)


def _read(kind: Kind, file: Path) -> Any:
    from zxroute.formats.tables import SUFFIXES, read_array, read_pauli_terms, read_state, read_terms

    if kind == Kind.PHASE:
        return zxroute.PhasePolynomial(*read_terms(file)) if file.suffix.lower() in SUFFIXES else file
    if kind == Kind.EVOLUTION:
        return read_pauli_terms(file)
    if kind == Kind.STATE:
        return read_state(file)
    array = read_array(file)
    is_list = kind in (Kind.MULTIPLEXER, Kind.DIAGONAL) and array.ndim == 2 and 1 in array.shape
    return array.ravel() if is_list else array
