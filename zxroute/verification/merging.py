"""Proof by merging: undo the source, run the result, and see every rotation cancel."""

from zxroute.circuit.gates import GateList
from zxroute.circuit.verdict import Verdict
from zxroute.gf2.bits import n_words
from zxroute.pauli.merging import folds_to
from zxroute.verification.claim import Claim

_TOLERANCE = 1e-11  # in units of π: above the rounding of a long sum of angles


def merging_cost(claim: Claim) -> float:
    return claim.n_gates * n_words(claim.n_qubits)


def by_merging(claim: Claim) -> Verdict:
    """Decide at any size, provided that the two circuits have the same rotations once merged."""
    # Only the angles' values matter here, and floats are far quicker to negate than fractions.
    source = GateList(claim.n_qubits, claim.source.rows, tuple(claim.source.angles.tolist()))
    fold = folds_to(source.inverse() + claim.result, _TOLERANCE)
    if fold.n_rotations == 0:
        return Verdict("equal" if fold.permutes(claim.ends) else "different", "merging")
    if fold.n_rotations == 1:  # No Clifford can undo a single rotation that is not one.
        return Verdict("different", "merging")
    return Verdict("undecided", "merging", f"{fold.n_rotations} rotations did not cancel")
