"""Proof by phase polynomials, for circuits whose T gates were rewritten and so do not cancel one by one.

Undo the source and run the result. At the seam, gather a block of commuting rotations, and cut it down
to the axes that its signature needs. That lets more rotations reach it from both sides, until none is left.
The Clifford that a cut leaves is written out as quarter turns, which also gives the global phase.
"""

import math
from dataclasses import replace

import numpy as np

from zxroute.circuit.phase import Phase, as_float
from zxroute.circuit.symbols import total
from zxroute.gf2.matrix import pack, unpack
from zxroute.gf2.signature import as_keys, projected, without_pairs
from zxroute.pauli.blocks import Block, Rotations, block_of, joined, products_of, rows_of, run_ends, widened
from zxroute.pauli.tableau import Paulis, anticommute, multiply
from zxroute.runtime.arrays import Floats, Ints, Words
from zxroute.runtime.jit import kernel
from zxroute.verification.cancellation import cancelled
from zxroute.verification.claim import Claim
from zxroute.verification.merging import SLACKS, merging_cost, of_clifford
from zxroute.verification.proof import Proof, allowance, different, undecided

_NAME = "phase-polynomial"
_MOST_QUBITS = 2048  # A signature can take the cube of this, in bits.
_MOST_SWEPT = 1 << 14  # rotations; a sweep takes quadratic time
_PATIENCE = 4  # sweeps that cancel nothing


def phase_polynomial_cost(claim: Claim) -> float:
    return 64 * merging_cost(claim) if claim.n_qubits <= _MOST_QUBITS else math.inf


def by_phase_polynomial(claim: Claim) -> Proof:
    """Decide at any size, if the circuits differ by rewriting blocks of commuting T gates."""
    first, second = (cancelled(half, SLACKS[0]) for half in claim.halves())
    gates, seam = first.gates + second.gates, len(first.gates.phases)
    loop = _Loop(Rotations.of(gates, None if gates.symbolic else gates.angles), first.error + second.error)
    loop.cancel(seam, seam, back_first=True)
    n_stale = 0
    while 0 < (size := loop.size) <= _MOST_SWEPT and n_stale < _PATIENCE:
        loop.sweep(forward=n_stale % 2 == 0)
        n_stale = n_stale + 1 if loop.size == size else 0
    if not loop.size:
        phase = total([gates.global_phase, *loop.phases])
        cliffords = replace(gates.select(~gates.is_rotation), global_phase=phase)
        return of_clifford(claim, cliffords, loop.left.frame, loop.error, _NAME, joined(*loop.turns[::-1]))
    if not claim.zeros and len(run_ends(loop.left.axes)) == 1:
        loop.cut_down(0, loop.size)
        angles = _as_floats(loop.left.angles)
        gaps = math.pi / 2 * np.abs(angles - np.rint(2 * angles) / 2)
        is_lone = loop.size == 1 and gaps[0] > allowance(claim.n_gates) + loop.error
        # One block that is cut down has a signature, and no Clifford has.
        if is_lone or (loop.size and (angles == 0.25).all()):
            return different(_NAME)
    return undecided(_NAME, f"{loop.size} rotation{'s' * (loop.size != 1)} did not cancel")


class _Loop:
    """The rotations that are `left`, then the `turns` from last to first, then the circuit's Cliffords."""

    def __init__(self, rotations: Rotations, error: float) -> None:
        self.left, self.error = rotations, error
        self.turns = [rows_of(rotations.axes, slice(0))]
        self.phases: list[Phase] = []

    @property
    def size(self) -> int:
        return len(self.left.angles)

    def cancel(self, start: int, end: int, *, back_first: bool) -> tuple[int, int]:
        """Widen a block and cut it down, for as long as more can join it. Return its last bounds."""
        while True:
            size = end - start
            self.left, start, end = widened(self.left, start, end, back_first=back_first)
            if end - start == size:
                return start, end
            end = self.cut_down(start, end)

    def sweep(self, *, forward: bool) -> None:
        """Try every other block. The seam jams on a rotation that only some block further in can remove."""
        n_left = self.size
        while n_left:
            seed = self.size - n_left if forward else n_left - 1
            start, end = self.cancel(seed, seed + 1, back_first=forward)
            n_left = self.size - end if forward else start

    def cut_down(self, start: int, end: int) -> int:
        """Sum the block's angles by axis, and project its T gates. Return the block's new end."""
        axes, angles, frame = self.left
        block = block_of(rows_of(axes, slice(start, end)))
        _, firsts, which = np.unique(as_keys(block.parities), return_index=True, return_inverse=True)
        sums = np.zeros(len(firsts), angles.dtype)
        np.add.at(sums, which, angles[start:end] * block.signs)
        values = _as_floats(sums)
        gaps = np.abs(values - np.rint(4 * values) / 4)
        is_t = gaps <= SLACKS[-1]
        parities, eighths = block.parities[firsts], np.rint(4 * values[is_t]).astype(np.int64)
        table = without_pairs(projected(parities[is_t][eighths % 2 == 1], block.n_bits))
        turns, signs = _quarter_turns(block, parities[is_t], eighths, table)
        later = joined(rows_of(axes, slice(end, None)), frame)
        _turn(later, turns)
        new = products_of(block.basis, np.concatenate([parities[~is_t], table]))
        self.left = Rotations(
            joined(rows_of(axes, slice(start)), new, rows_of(later, slice(len(angles) - end))),
            np.concatenate([angles[:start], sums[~is_t], np.full(len(table), 0.25), angles[end:]]),
            rows_of(later, slice(len(angles) - end, None)),
        )
        self.turns.append(turns)
        # Both forms of the block must give the same phase to the state in which every parity is 0.
        self.phases.append(int(len(table) + 2 * signs.sum() - eighths.sum()) % 16 / 8)
        self.error += math.pi / 2 * float(gaps[is_t].sum())
        return start + len(new.power)


def _as_floats(angles: np.ndarray) -> Floats:
    return angles if angles.dtype != object else np.array([as_float(angle) for angle in angles], np.float64)


def _quarter_turns(block: Block, parities: Words, eighths: np.ndarray, table: Words) -> tuple[Paulis, Ints]:
    """Return turns, and their signs, for what is lost when T gates on `table` replace `eighths`.

    Entry [α, β] of the form counts the T gates lost on parities with both bits: an S or a CZ for every two.
    All the CZs from α to later bits are one CZ with their parity, which is three turns.
    """
    old, new = (unpack(rows, block.n_bits).astype(np.float32) for rows in (parities, table))
    form = ((old.T * (eighths % 8).astype(np.float32)) @ old - new.T @ new).astype(np.int32) // 2
    singles, partners = np.eye(block.n_bits, dtype=np.bool_), np.triu(form % 2 == 1, 1)
    has_cz = partners.any(axis=1)
    repeated = singles.repeat((np.diagonal(form) + has_cz) % 4, axis=0)
    rows = np.concatenate([repeated, partners[has_cz], (partners | singles)[has_cz]])
    signs = np.where(np.arange(len(rows)) < len(rows) - has_cz.sum(), 1, -1)
    turns = products_of(block.basis, pack(rows))
    turns.power[signs < 0] ^= 2
    return turns, signs


@kernel
def _turn(paulis: Paulis, turns: Paulis) -> None:
    """Replace each P by K†PK, where K is the product of commuting quarter turns."""
    for row in range(len(paulis.power)):
        for turn in range(len(turns.power)):
            if anticommute(paulis, row, turns, turn):
                multiply(paulis, row, turns, turn)
                paulis.power[row] = (paulis.power[row] + 3) & 3
