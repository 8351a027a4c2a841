"""Swap plans: the order in which the blocks of a circuit run, and the swaps between them.

A plan has one row (block, one, other) for each step. The logical qubits `one` and `other` trade places
after the block, unless they are NO_SWAP. A swap alone has NO_BLOCK. A swap of a block's own qubits is
*merged* with it, and adds at most one gate.
"""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.passes.pair_blocks import NO_BLOCK, NO_ROW, Cut, PairBlocks, group_on, linked_rows
from zxroute.pauli.skeleton import SWAP, write
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inline, kernel

NO_SWAP = -1
SWAP_GATES = 3


class SwapPlan(NamedTuple):
    steps: Ints
    initial: Layout
    final: Layout

    @staticmethod
    def starting_on(steps: Ints, initial: Layout) -> "SwapPlan":
        return SwapPlan(steps, initial, Layout(_after_swaps(steps, np.array(initial))))

    def reversed(self, n_blocks: int) -> "SwapPlan":
        """Return the plan for the same blocks in reverse order."""
        steps = self.steps[::-1].copy()
        steps[:, 0] = np.where(steps[:, 0] == NO_BLOCK, NO_BLOCK, n_blocks - 1 - steps[:, 0])
        return SwapPlan(steps, self.final, self.initial)

    def trimmed(self, blocks: PairBlocks) -> "SwapPlan":
        """Leave out the swaps that another initial layout makes needless."""
        steps, initial = self.steps.copy(), np.array(self.initial)
        _trim(steps, blocks, initial)
        return SwapPlan(steps[steps.max(axis=1, initial=NO_BLOCK) != NO_BLOCK], Layout(initial), self.final)

    def skeleton(self, cut: Cut) -> Ints:
        """Return the rows of `cut` on physical qubits, with three gates for every swap."""
        return _written(self.steps, cut, np.array(self.initial))


def unswapped(order: np.ndarray, layout: Layout) -> SwapPlan:
    """Return the plan that runs the blocks in `order`, and moves no qubit."""
    steps = np.full((len(order), 3), NO_SWAP, dtype=np.int32)
    steps[:, 0] = order
    return SwapPlan(steps, layout, layout)


@kernel
def _after_swaps(steps: Ints, places: Ints) -> Ints:
    for step in range(len(steps)):
        one, other = steps[step, 1], steps[step, 2]
        if one != NO_SWAP:
            places[one], places[other] = places[other], places[one]
    return places


@kernel
def _trim(steps: Ints, blocks: PairBlocks, initial: Ints) -> None:
    is_used: Flags = np.zeros(len(initial), np.bool_)
    for step in range(len(steps)):
        block, one, other = steps[step, 0], steps[step, 1], steps[step, 2]
        if one != NO_SWAP:
            if is_used[one] or is_used[other]:
                is_used[one] = is_used[other] = True
            else:
                initial[one], initial[other] = initial[other], initial[one]
                steps[step, 1] = steps[step, 2] = NO_SWAP
        if block != NO_BLOCK:
            is_used[blocks.qubits[block, 0]] = is_used[blocks.qubits[block, 1]] = True


@kernel
def _written(steps: Ints, cut: Cut, places: Ints) -> Ints:
    rows = np.empty((len(cut.skeleton) + SWAP_GATES * len(steps), 4), np.int32)
    following, first_inside, first_lone = linked_rows(cut, len(places))
    count = 0
    for step in range(len(steps)):
        block, one, other = steps[step, 0], steps[step, 1], steps[step, 2]
        if block != NO_BLOCK:
            for side in range(2):
                qubit = cut.blocks.qubits[block, side]
                row = first_lone[qubit]
                while row != NO_ROW and cut.due[row] <= group_on(cut.blocks, block, qubit):
                    count, row = _copy(rows, count, cut.skeleton, row, places), following[row]
                first_lone[qubit] = row
            count = _copy_all(rows, count, cut.skeleton, first_inside[block], following, places)
        if one != NO_SWAP:
            for axes in SWAP:
                count = write(rows, count, places[one], places[other], axes[0], axes[1])
            places[one], places[other] = places[other], places[one]
    for qubit in range(len(places)):
        count = _copy_all(rows, count, cut.skeleton, first_lone[qubit], following, places)
    return rows[:count]


@inline
def _copy_all(rows: Ints, count: int, skeleton: Ints, row: int, following: Ints, places: Ints) -> int:
    while row != NO_ROW:
        count, row = _copy(rows, count, skeleton, row, places), following[row]
    return count


@inline
def _copy(rows: Ints, count: int, skeleton: Ints, row: int, places: Ints) -> int:
    first, second = places[skeleton[row, 0]], places[skeleton[row, 1]]
    return write(rows, count, first, second, skeleton[row, 2], skeleton[row, 3])
