"""Withholding a result that is wrong, and giving one that is right its global phase."""

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.placed import Placed
from zxroute.circuit.program import Program
from zxroute.circuit.verdict import UNCHECKED, Verdict
from zxroute.device.model import Device, are_edges
from zxroute.errors import VerificationError
from zxroute.verification.compare import as_program, gates_of, prove
from zxroute.verification.proof import Proof, chained


def confirmed(result: Program, proof: Proof, *, verify: bool) -> tuple[Program, Verdict]:
    """Return `result` with the global phase that `proof` found, and its verdict, which is never "different".

    Raises:
        VerificationError: It is different, and `verify` is true.
    """
    verdict = unless_different(proof.verdict) if verify else UNCHECKED
    return result.with_global_phase(result.global_phase + proof.phase) if proof.phase else result, verdict


def confirmed_placement(
    source: GateList, reading: Proof, placed: Placed, device: Device, *, verify: bool
) -> tuple[Placed, Verdict]:
    """Do as `confirmed`, for gates on `device`. `reading` proves that `source` is what the user gave."""
    check_fit(*placed, device)
    proof = chained([reading, prove(source, *placed)], len(source) + len(placed.gates))
    program, verdict = confirmed(Program.of(placed.gates), proof, verify=verify)
    return placed._replace(gates=gates_of(program)), verdict


def unless_different(verdict: Verdict) -> Verdict:
    if verdict.status == "different":
        raise _withheld(f"differs from its source, by the {verdict.method} method")
    return verdict


def check_fit(result: Program | GateList, initial: ArrayLike, final: ArrayLike, device: Device) -> None:
    """Raise `VerificationError` if `result` has a broken layout, or a gate off the edges of `device`."""
    n_qubits, pairs = device.n_qubits, gates_of(as_program(result)).pairs
    if not all(np.array_equal(np.sort(np.asarray(side)), np.arange(n_qubits)) for side in (initial, final)):
        raise _withheld(f"has a layout that does not list each of {n_qubits} qubits once")
    if len(off_edge := pairs[~are_edges(device, pairs)]):
        first, second = off_edge[0]
        raise _withheld(f"has a gate on qubits {first} and {second}, which {device.name!r} does not couple")


def check_directions(result: Program, device: Device) -> None:
    """Raise `VerificationError` if `result` has anything but a forward CNOT on a one-way edge."""
    rows = gates_of(result).rows if device.one_way else np.empty((0, 3))
    for kind, control, target in np.unique(rows[rows[:, 0] >= Kind.CX], axis=0).tolist():
        if (target, control) in device.one_way or (kind == Kind.CZ and (control, target) in device.one_way):
            raise _withheld(f"has a gate against the direction of the edge between {control} and {target}")


def _withheld(fault: str) -> VerificationError:
    return VerificationError(
        f"The result {fault}, so it was withheld. This is a bug in zxroute: please report it "
        "with the input, and try another strategy meanwhile."
    )
