"""Proof by phase polynomials, for circuits whose T gates were rewritten and so do not cancel one by one.

Undo the source and run the result. At the seam, gather a block of commuting rotations, and cut it down
to the axes that its signature needs. That lets more rotations reach it from both sides, until none is left.
"""

import math

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.verdict import Verdict
from zxroute.gf2.signature import as_keys, projected, without_pairs
from zxroute.pauli.blocks import Block, Rotations, block_of, rewritten, rows_of, run_ends, widened
from zxroute.pauli.merging import Fold, merge_rotations
from zxroute.runtime.arrays import Ints
from zxroute.verification.claim import Claim
from zxroute.verification.merging import merging_cost

_NAME = "phase-polynomial"
_TOLERANCE = 1e-11  # in units of π, as for merging
_MOST_QUBITS = 2048  # A signature can take the cube of this, in bits.
_MOST_SWEPT = 1 << 14  # rotations; a sweep takes quadratic time
_PATIENCE = 4  # sweeps that cancel nothing


def phase_polynomial_cost(claim: Claim) -> float:
    return 64 * merging_cost(claim) if claim.n_qubits <= _MOST_QUBITS else math.inf


def by_phase_polynomial(claim: Claim) -> Verdict:
    """Decide at any size, if the circuits differ by rewriting blocks of commuting T gates."""
    source, result = (
        merge_rotations(GateList(claim.n_qubits, gates.rows, tuple(gates.angles.tolist())))
        for gates in (claim.source, claim.result)
    )
    loop = source.inverse() + result
    left, _, _ = _cancelled(Rotations.of(loop, loop.angles), len(source.phases), len(source.phases), True)
    n_stale = 0
    while 0 < len(left.angles) <= _MOST_SWEPT and n_stale < _PATIENCE:
        size, left = len(left.angles), _swept(left, forward=n_stale % 2 == 0)
        n_stale = n_stale + 1 if len(left.angles) == size else 0
    if not len(left.angles):
        return Verdict("equal" if Fold(0, left.frame).permutes(claim.ends) else "different", _NAME)
    # One block that is cut down has a signature, and no Clifford has.
    if len(run_ends(left.axes)) == 1:
        left, _ = _cut_down(left, 0, len(left.angles))
        if len(left.angles) == 1 or (len(left.angles) and (left.angles == 0.25).all()):
            return Verdict("different", _NAME)
    return Verdict("undecided", _NAME, f"{len(left.angles)} rotations did not cancel")


def _cancelled(rotations: Rotations, start: int, end: int, back_first: bool) -> tuple[Rotations, int, int]:
    """Widen a block and cut it down, for as long as more can join it. Also return its last bounds."""
    while True:
        size = end - start
        rotations, start, end = widened(rotations, start, end, back_first=back_first)
        if end - start == size:
            return rotations, start, end
        rotations, end = _cut_down(rotations, start, end)


def _swept(rotations: Rotations, *, forward: bool) -> Rotations:
    """Try every other block. The seam jams on a rotation that only some block further in can remove."""
    n_left = len(rotations.angles)
    while n_left:
        seed = len(rotations.angles) - n_left if forward else n_left - 1
        rotations, start, end = _cancelled(rotations, seed, seed + 1, forward)
        n_left = len(rotations.angles) - end if forward else start
    return rotations


def _cut_down(rotations: Rotations, start: int, end: int) -> tuple[Rotations, int]:
    """Sum the block's angles by axis, and project its T gates. Return the rotations and the block's end."""
    block = block_of(rows_of(rotations.axes, slice(start, end)))
    _, firsts, which = np.unique(as_keys(block.parities), return_index=True, return_inverse=True)
    sums = np.bincount(which, rotations.angles[start:end] * block.signs) * block.signs[firsts]
    eighths: Ints = np.rint(4 * (sums % 2)).astype(np.int32)
    is_other = np.abs(sums % 2 - eighths / 4) > _TOLERANCE
    others, gates = firsts[is_other], firsts[~is_other]
    summed = rotations.select(np.r_[:start, start + others, start + gates, end : len(rotations.angles)])
    middle = start + len(others)
    summed.angles[start:middle] = sums[is_other]
    block, eighths = Block(block.basis, block.parities[gates], block.signs[gates]), eighths[~is_other]
    table = without_pairs(projected(block.parities[eighths % 2 == 1], block.n_bits))
    return rewritten(summed, middle, middle + len(gates), block, eighths, table, 0.25), middle + len(table)
