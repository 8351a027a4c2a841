"""Cutting a skeleton into blocks of two qubits, and finding which of them commute.

On each qubit, the blocks in a row that commute with one Pauli there form a *group*. Any order of the
blocks that keeps the groups of every qubit in their order gives the same circuit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zxroute.pauli.skeleton import X, Y, Z
from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, kernel, subroutine

NO_BLOCK = NO_ROW = -1
_NO_AXIS = 0
_LARGEST_GROUP = 128  # Searches and schedules scan whole groups.


class PairBlocks(NamedTuple):
    """Blocks in an order that is a valid one. Groups are numbered so that they rise along each qubit."""

    qubits: Ints  # (blocks, 2)
    groups: Ints  # (blocks, 2): the group of the block on each of its qubits
    n_gates: Ints
    n_merged: Ints  # what a swap of its qubits adds to those

    def reversed(self) -> "PairBlocks":
        return PairBlocks(
            self.qubits[::-1].copy(),
            -self.groups[::-1],
            self.n_gates[::-1].copy(),
            self.n_merged[::-1].copy(),
        )


class Cut(NamedTuple):
    """A skeleton as blocks, and the one-qubit rows that lie between them."""

    skeleton: Ints
    blocks: PairBlocks
    owners: Ints  # the block of each row, or NO_BLOCK
    due: Ints  # for each row of no block, the first group on its qubit that must come after it


def cut_into_pairs(skeleton: Ints, n_qubits: int, *, fuses: bool = True) -> Cut:
    """Cut `skeleton` into its longest runs on two qubits or, unless it `fuses` them, into single gates."""
    return _cut(skeleton, n_qubits, fuses)


def joined(parts: Sequence[PairBlocks]) -> PairBlocks:
    """Return the blocks of `parts` one after the other, with none commuting from one part to the next."""
    offsets = np.cumsum([0, *(part.groups.max(initial=0) + 1 for part in parts)]).astype(np.int32)
    return PairBlocks(
        np.concatenate([part.qubits for part in parts]),
        np.concatenate([part.groups + offset for part, offset in zip(parts, offsets, strict=False)]),
        np.concatenate([part.n_gates for part in parts]),
        np.concatenate([part.n_merged for part in parts]),
    )


@kernel
def _cut(skeleton: Ints, n_qubits: int, fuses: bool) -> Cut:
    owners, qubits, n_gates = _runs(skeleton, n_qubits, fuses)
    axes = _commuting_axes(skeleton, owners, qubits)
    groups, due = np.empty((len(qubits), 2), np.int32), np.zeros(len(skeleton), np.int32)
    # Of the last group on each qubit:
    group, axis, size = (
        np.zeros(n_qubits, np.int32),
        np.zeros(n_qubits, np.int32),
        np.zeros(n_qubits, np.int32),
    )
    block = 0
    for row in range(len(skeleton)):
        if owners[row] == NO_BLOCK:
            qubit = skeleton[row, 0]
            due[row] = group[qubit] + 1
            axis[qubit] *= axis[qubit] == skeleton[row, 2]
        elif owners[row] == block:
            for side in range(2):
                qubit = qubits[block, side]
                if (
                    axis[qubit] == _NO_AXIS
                    or axis[qubit] != axes[block, side]
                    or size[qubit] == _LARGEST_GROUP
                ):
                    group[qubit], axis[qubit], size[qubit] = group[qubit] + 1, axes[block, side], 0
                groups[block, side] = group[qubit]
                size[qubit] += 1
            block += 1
    return Cut(skeleton, PairBlocks(qubits, groups, n_gates, np.ones(len(qubits), np.int32)), owners, due)


@subroutine
def _runs(skeleton: Ints, n_qubits: int, fuses: bool) -> tuple[Ints, Ints, Ints]:
    """Return the block of each row, and the qubits and the number of gates of each block."""
    owners, latest = np.empty(len(skeleton), np.int32), np.full(n_qubits, NO_BLOCK, np.int32)
    qubits, n_gates = np.empty((len(skeleton), 2), np.int32), np.zeros(len(skeleton), np.int32)
    n_blocks = 0
    for row in range(len(skeleton)):
        first, second = skeleton[row, 0], skeleton[row, 1]
        if first != second:
            if not fuses or latest[first] == NO_BLOCK or latest[first] != latest[second]:
                qubits[n_blocks, 0], qubits[n_blocks, 1] = first, second
                latest[first] = latest[second] = n_blocks
                n_blocks += 1
            n_gates[latest[first]] += 1
        owners[row] = latest[first]
    # A one-qubit row belongs to the block before it only if that goes on after it.
    following = np.full(n_qubits, NO_BLOCK, np.int32)
    for row in range(len(skeleton) - 1, -1, -1):
        first, second = skeleton[row, 0], skeleton[row, 1]
        if first != second:
            following[first] = following[second] = owners[row]
        elif owners[row] != following[first]:
            owners[row] = NO_BLOCK
    return owners, qubits[:n_blocks], n_gates[:n_blocks]


@subroutine
def _commuting_axes(skeleton: Ints, owners: Ints, qubits: Ints) -> Ints:
    """Return, for each qubit of each block, a Pauli there that commutes with the block, or _NO_AXIS."""
    # What the rows so far have made of each Pauli, with two bits for each side. 0 once a rotation clashes.
    images = np.empty((len(qubits), 2, 4), np.int32)
    for block in range(len(qubits)):
        for pauli in range(4):
            images[block, 0, pauli], images[block, 1, pauli] = pauli, pauli << 2
    for row in range(len(skeleton)):
        block = owners[row]
        if block != NO_BLOCK:
            shift = 0 if skeleton[row, 0] == qubits[block, 0] else 2
            for side in range(2):
                for pauli in (X, Z, Y):
                    images[block, side, pauli] = _conjugated(images[block, side, pauli], skeleton, row, shift)
    axes = np.zeros((len(qubits), 2), np.int32)
    for block in range(len(qubits)):
        for side in range(2):
            for pauli in (Y, X, Z):
                if images[block, side, pauli] == pauli << 2 * side:
                    axes[block, side] = pauli
    return axes


@inline
def _conjugated(image: int, skeleton: Ints, row: int, shift: int) -> int:
    """Take a two-qubit Pauli through a row whose first qubit has the bits from `shift`."""
    axis, other = skeleton[row, 2], skeleton[row, 3]
    here, there = image >> shift & 3, image >> (2 - shift) & 3
    clashes = here != 0 and here != axis
    if skeleton[row, 0] == skeleton[row, 1]:
        return 0 if clashes else image
    if there != 0 and there != other:
        image ^= axis << shift
    return image ^ other << (2 - shift) if clashes else image


@subroutine
def linked_rows(cut: Cut, n_qubits: int) -> tuple[Ints, Ints, Ints]:
    """Link the rows of each block, and the other rows of each qubit. Return the links and the first rows."""
    following = np.empty(len(cut.skeleton), np.int32)
    first_inside = np.full(len(cut.blocks.qubits), NO_ROW, np.int32)
    first_lone = np.full(n_qubits, NO_ROW, np.int32)
    for row in range(len(cut.skeleton) - 1, -1, -1):
        block, qubit = cut.owners[row], cut.skeleton[row, 0]
        if block == NO_BLOCK:
            following[row], first_lone[qubit] = first_lone[qubit], row
        else:
            following[row], first_inside[block] = first_inside[block], row
    return following, first_inside, first_lone


class Queues(NamedTuple):
    """The blocks of each qubit in order: those of qubit q are blocks[starts[q]:starts[q + 1]]."""

    starts: Ints
    blocks: Ints
    group_starts: Ints  # (blocks, 2): where in `blocks` the block's group begins, on each of its qubits
    group_ends: Ints


@subroutine
def queues_of(blocks: PairBlocks, n_qubits: int) -> Queues:
    n_blocks = len(blocks.qubits)
    starts, queue = np.zeros(n_qubits + 1, np.int32), np.empty(2 * n_blocks, np.int32)
    for block in range(n_blocks):
        starts[blocks.qubits[block, 0] + 1] += 1
        starts[blocks.qubits[block, 1] + 1] += 1
    for qubit in range(n_qubits):
        starts[qubit + 1] += starts[qubit]
    filled = starts.copy()
    for block in range(n_blocks):
        for side in range(2):
            queue[filled[blocks.qubits[block, side]]] = block
            filled[blocks.qubits[block, side]] += 1
    queues = Queues(starts, queue, np.empty((n_blocks, 2), np.int32), np.empty((n_blocks, 2), np.int32))
    for qubit in range(n_qubits):
        start = starts[qubit]
        while start < starts[qubit + 1]:
            end, group = start, group_on(blocks, queue[start], qubit)
            while end < starts[qubit + 1] and group_on(blocks, queue[end], qubit) == group:
                end += 1
            for position in range(start, end):
                side = side_of(blocks, queue[position], qubit)
                queues.group_starts[queue[position], side] = start
                queues.group_ends[queue[position], side] = end
            start = end
    return queues


@subroutine
def tails_of(blocks: PairBlocks, n_qubits: int) -> Ints:
    """Return, for each qubit of each block, a bound on the depth of what must follow its group there."""
    tails = np.zeros((len(blocks.qubits), 2), np.int32)
    # Of the group that the walk back has reached on each qubit: the depth after it, and from its start.
    after, from_start = np.zeros(n_qubits, np.int32), np.zeros(n_qubits, np.int32)
    in_series, group = np.zeros(n_qubits, np.int32), np.zeros(n_qubits, np.int32)
    for block in range(len(blocks.qubits) - 1, -1, -1):
        for side in range(2):
            qubit = blocks.qubits[block, side]
            if group[qubit] != blocks.groups[block, side]:
                group[qubit] = blocks.groups[block, side]
                after[qubit] = in_series[qubit] = from_start[qubit]
            tails[block, side] = after[qubit]
        through = blocks.n_gates[block] + max(tails[block, 0], tails[block, 1])
        for side in range(2):
            qubit = blocks.qubits[block, side]
            in_series[qubit] += blocks.n_gates[block]
            from_start[qubit] = max(from_start[qubit], through, in_series[qubit])
    return tails


@inline
def side_of(blocks: PairBlocks, block: int, qubit: int) -> int:
    return 0 if blocks.qubits[block, 0] == qubit else 1


@inline
def group_on(blocks: PairBlocks, block: int, qubit: int) -> int:
    return blocks.groups[block, side_of(blocks, block, qubit)]


@inline
def partner_of(blocks: PairBlocks, block: int, qubit: int) -> int:
    return blocks.qubits[block, 0] + blocks.qubits[block, 1] - qubit
