"""Proof by merging: undo one circuit, run the other, and see every rotation cancel."""

import math
from collections.abc import Sequence

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.gf2.bits import n_words
from zxroute.gf2.matrix import pack
from zxroute.pauli.amplitudes import amplitude_of
from zxroute.pauli.tableau import Paulis
from zxroute.runtime.arrays import Floats
from zxroute.verification.cancellation import Residue, cancelled
from zxroute.verification.claim import Claim
from zxroute.verification.proof import Proof, allowance, different, equal, undecided

NAME = "merging"
# In units of π. Each is tried only on what the one before has left, so little is rounded that need not be.
SLACKS = (2e-14, 3e-13, 1e-11)


def merging_cost(claim: Claim) -> float:
    return claim.n_gates * n_words(claim.n_qubits)


def by_merging(claim: Claim) -> Proof:
    """Decide at any size, provided that the two circuits have the same rotations once merged."""
    return judged(claim, residue_of(claim))


def residue_of(claim: Claim) -> Residue:
    first, second = claim.halves()
    residue = _settled(first + second, claim.zeros, rounds_coefficients=False)
    if residue.gates.symbolic:
        rounded = _settled(first + second, claim.zeros, rounds_coefficients=True)
        return min(residue, rounded, key=lambda found: len(found.gates.phases))
    return residue


def judged(claim: Claim, residue: Residue) -> Proof:
    left, room = _off_clifford(residue.gates), allowance(claim.n_gates)
    if not len(left):
        return of_clifford(claim, residue.gates, residue.frame, residue.error, NAME)
    # No Clifford can undo a single rotation that is not one.
    if len(left) == 1 and math.pi / 2 * left[0] > room + residue.error:
        return different(NAME)
    return undecided(NAME, f"{len(left)} rotation{'s' * (len(left) > 1)} did not cancel")


def of_clifford(
    claim: Claim, gates: GateList, frame: Paulis, error: float, method: str, turns: Paulis | None = None
) -> Proof:
    """Judge the Clifford that is left: quarter `turns` and then `gates`, with the `frame` of both."""
    if not _only_moves(frame, claim):
        return different(method)
    if error > allowance(claim.n_gates):
        return undecided(method, f"rounding adds up to {error:.1e}")
    phase = -(gates.global_phase + amplitude_of(gates, turns).phase) if claim.wants_phase else 0.0
    return equal(method, phase, error)


def _only_moves(frame: Paulis, claim: Claim) -> bool:
    """A qubit in |0> stays so if its Z is a product of such Z's, and its X may be anything."""
    qubits = np.arange(claim.n_qubits)
    is_zero = np.isin(qubits, claim.zeros)
    rows = 2 * claim.ends[:, None] + (0, 1)
    x, z, power = frame.x[rows], frame.z[rows] & ~pack(is_zero[None])[0], frame.power[rows]
    others = qubits[~is_zero]
    own = np.uint64(1) << (others & 63).astype(np.uint64)
    x[others, 0, others >> 6] ^= own
    z[others, 1, others >> 6] ^= own
    x[is_zero, 0] = z[is_zero, 0] = power[is_zero, 0] = 0
    return not (x.any() or z.any() or power.any())


def _settled(gates: GateList, zeros: Sequence[int], *, rounds_coefficients: bool) -> Residue:
    residue = cancelled(gates, SLACKS[0], zeros, rounds_coefficients=rounds_coefficients)
    for slack in SLACKS[1:]:
        if (_off_clifford(residue.gates) <= slack).any():
            later = cancelled(residue.gates, slack, zeros, rounds_coefficients=rounds_coefficients)
            residue = later._replace(error=residue.error + later.error)
    return residue


def _off_clifford(gates: GateList) -> Floats:
    """Return how far each angle is from a Clifford one. That is NaN if it has symbols."""
    return np.abs(gates.angles - np.rint(2 * gates.angles) / 2)
