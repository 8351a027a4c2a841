"""Comparing a result with its source, and withholding a result that is wrong."""

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.program import Barrier, Measure, Program, Reset, walk
from zxroute.circuit.verdict import Verdict
from zxroute.device.model import Device, are_edges
from zxroute.errors import VerificationError, check_choice
from zxroute.runtime.arrays import Ints
from zxroute.verification.claim import Wires
from zxroute.verification.methods import METHODS, decide
from zxroute.verification.runs import runs_differ
from zxroute.verification.stand_ins import proofs
from zxroute.zx.diagram import Graph

AFTER_EXTRACTION = "the diagram's tensor is out of reach, so only the steps after extraction were proved"


def compare(
    source: Program | GateList,
    result: Program | GateList,
    initial: ArrayLike,
    final: ArrayLike,
    *,
    method: str = "auto",
) -> Verdict:
    """Judge whether `result` does what `source` does, with qubit i moving from `initial[i]` to `final[i]`.

    The layouts are permutations, at least as long as either circuit is wide. Gates, measurements,
    resets and conditions may have moved past one another, wherever they commute.
    """
    check_choice("method", method, ("auto", *METHODS))
    source, result = _as_program(source), _as_program(result)
    layouts = (np.asarray(layout, dtype=np.int32) for layout in (initial, final))
    wires = Wires.between(_used_qubits(source), _used_qubits(result), *layouts)
    if all(isinstance(step, GateList | Barrier) for step in source.steps + result.steps):
        return decide(wires.claim(_gates(source), _gates(result)), method)
    return _compare_programs(*wires.programs(source, result), wires.ends, method)


def confirm(
    source: Program | GateList,
    result: Program | GateList,
    initial: ArrayLike,
    final: ArrayLike,
    device: Device | None = None,
) -> Verdict:
    """Return the verdict of `compare` on one of zxroute's own results, which is equal or undecided.

    Raises:
        VerificationError: `result` is different, has a gate off the edges of `device`, or a broken layout.
    """
    check_fit(result, initial, final, device)
    return unless_different(compare(source, result, initial, final))


def check_fit(
    result: Program | GateList, initial: ArrayLike, final: ArrayLike, device: Device | None
) -> None:
    """Raise `VerificationError` if `result` has a broken layout, or a gate off the edges of `device`."""
    n_qubits = result.n_qubits if device is None else device.n_qubits
    if not all(np.array_equal(np.sort(np.asarray(side)), np.arange(n_qubits)) for side in (initial, final)):
        raise _withheld(f"has a layout that does not list each of {n_qubits} qubits once")
    if device is not None:
        _check_edges(_as_program(result), device)


def confirm_extraction(graph: Graph, gates: GateList) -> Verdict:
    """Compare `gates` with the diagram that they were extracted from, with qubit i as its qubit i.

    The verdict is undecided, with `AFTER_EXTRACTION` as its note, if the tensor is not affordable.

    Raises:
        VerificationError: They are different.
    """
    from zxroute.verification.diagram import compare_diagram  # It needs NetworkX, which is slow.

    verdict = unless_different(compare_diagram(graph, gates))
    return verdict or Verdict("undecided", verdict.method, AFTER_EXTRACTION)


def _compare_programs(source: Program, result: Program, ends: Ints, method: str) -> Verdict:
    verdict = Verdict("undecided", method, "the conditions have too many combinations")
    for claims in proofs(source, result, ends):
        if all(verdict := decide(claim, method) for claim in claims):
            return verdict
    if method != "merging" and runs_differ(source, result, ends):
        return Verdict("different", "states")
    note = verdict.note or "the gates differ, but perhaps only in what measurements and resets erase"
    return Verdict("undecided", verdict.method, note)


def _as_program(circuit: Program | GateList) -> Program:
    return Program.of(circuit) if isinstance(circuit, GateList) else circuit


def _gates(program: Program) -> GateList:
    """Return every gate of `program`, in or out of a branch."""
    segments = [step for step in walk(program.steps) if isinstance(step, GateList)]
    return segments[0] if len(segments) == 1 else concatenate([GateList.empty(0), *segments])


def _used_qubits(program: Program) -> Ints:
    others = [step.qubit for step in walk(program.steps) if isinstance(step, Measure | Reset)]
    return np.concatenate([_gates(program).active_qubits, np.array(others, dtype=np.int32)])


def _check_edges(result: Program, device: Device) -> None:
    pairs = _gates(result).pairs
    off_edge = pairs[~are_edges(device, pairs)]
    if len(off_edge):
        first, second = off_edge[0]
        raise _withheld(f"has a gate on qubits {first} and {second}, which {device.name!r} does not couple")


def unless_different(verdict: Verdict) -> Verdict:
    if verdict.status == "different":
        raise _withheld(f"differs from its source, by the {verdict.method} method")
    return verdict


def _withheld(fault: str) -> VerificationError:
    return VerificationError(
        f"The result {fault}, so it was withheld. This is a bug in zxroute: please report it "
        "with the input, and try another strategy meanwhile."
    )
