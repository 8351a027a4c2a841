"""Checking a rewrite of runs of gates on two qubits, by their matrices."""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.passes.consolidation import Rewrite
from zxroute.runtime.arrays import Complexes, Ints
from zxroute.runtime.jit import inline, kernel
from zxroute.verification.proof import TOLERANCE, Proof, different, equal
from zxroute.verification.simulator import gate_matrices

_NAME = "blocks"


class _Side(NamedTuple):
    """The gates outside all blocks, and the blocks' gates one block after another."""

    outside: GateList
    places: Ints  # for each block, how many gates outside come before it
    inside: GateList
    ends: Ints  # of each block in `inside`


def prove_rewrite(rewrite: Rewrite) -> Proof:
    """Show that each block has the same matrix before and after, and that all else is as it was."""
    before, after = _side(rewrite.before, rewrite.old_blocks), _side(rewrite.after, rewrite.new_blocks)
    if before is None or after is None or not _are_alike_outside(before, after):
        return different(_NAME)
    old, new = (
        _matrices(side.inside.rows, gate_matrices(side.inside), side.ends, rewrite.pairs)
        for side in (before, after)
    )
    radians = np.angle(np.einsum("bij,bij->b", new.conj(), old))
    errors = np.linalg.norm(old - np.exp(1j * radians)[:, None, None] * new, axis=(1, 2))
    if not (errors < TOLERANCE).all():
        return different(_NAME)
    phase = rewrite.before.global_phase - rewrite.after.global_phase + float(radians.sum() / np.pi)
    return equal(_NAME, phase, float(errors.sum()))


def _side(gates: GateList, blocks: Ints) -> _Side | None:
    """Return None unless `blocks` are ranges of gates that follow one another."""
    if (np.diff([0, *blocks.ravel().tolist(), len(gates)]) < 0).any():
        return None
    sizes, changes = blocks[:, 1] - blocks[:, 0], np.zeros(len(gates) + 1, np.int32)
    np.add.at(changes, blocks, (1, -1))
    is_inside, ends = np.cumsum(changes)[:-1] > 0, np.cumsum(sizes, dtype=np.int32)
    return _Side(gates.select(~is_inside), blocks[:, 1] - ends, gates.select(is_inside), ends)


def _are_alike_outside(before: _Side, after: _Side) -> bool:
    return (
        np.array_equal(before.places, after.places)
        and np.array_equal(before.outside.rows, after.outside.rows)
        and before.outside.phases == after.outside.phases
    )


@kernel
def _matrices(rows: Ints, factors: Complexes, ends: Ints, pairs: Ints) -> Complexes:
    """Return the matrix of each block, or NaN if it has a gate off its pair of qubits."""
    matrices = np.zeros((len(ends), 4, 4), np.complex128)
    for block in range(len(ends)):
        for index in range(4):
            matrices[block, index, index] = 1
        for gate in range(ends[block - 1] if block else 0, ends[block]):
            control, target = _mask(pairs, block, rows[gate, 1]), _mask(pairs, block, rows[gate, 2])
            if not (control and target):
                matrices[block, 0, 0] = np.nan
            for low in range(4):
                if not low & target and (control == target or low & control):
                    _mix(matrices[block, low], matrices[block, low | target], factors[gate])
    return matrices


@inline
def _mask(pairs: Ints, block: int, qubit: int) -> int:
    return 1 if qubit == pairs[block, 0] else 2 if qubit == pairs[block, 1] else 0


@inline
def _mix(low: Complexes, high: Complexes, factor: Complexes) -> None:
    for column in range(4):
        zero, one = low[column], high[column]
        low[column] = factor[0, 0] * zero + factor[0, 1] * one
        high[column] = factor[1, 0] * zero + factor[1, 1] * one
