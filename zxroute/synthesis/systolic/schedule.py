"""Schedules that run commuting blocks on three qubits as a systolic array, with no device in mind.

The array is a row of *cells*. Cell k has a *resident*, which stays, and lies between the *slots* k and
k + 1. It runs a block on those three qubits and exchanges the two in its slots, which costs no more gates
than the block alone. Slot 0 is the *entrance*: all other qubits are parked, and come and go through it.

A *walker* enters and passes the cells in turn, so those in the slots move one place towards the entrance,
and the next walker finds each beside another resident. That is the pattern of a convolution.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from zxroute.passes.blocks import Block

FEWEST_BLOCKS = 6  # A smaller array does not pay for bringing its qubits into a row.
_LEAST_PER_WALK, _LEAST_PER_ACT = 2, 0.75  # blocks, since a fetch or a bare exchange has its price too
_N_FIRST_WALKERS = 3  # A convolution has one busiest qubit in each of its registers.


class Walk(NamedTuple):
    """One qubit comes to the entrance, some cells act, and that leaves another qubit there."""

    entering: int
    leaving: int
    cells: list[tuple[int, Block | None]]  # With no block, a cell only exchanges.


class Schedule(NamedTuple):
    residents: list[int]
    first_slots: list[int]  # the qubits in the slots past the entrance, at the start
    last_slots: list[int]
    walks: list[Walk]

    @property
    def blocks(self) -> list[Block]:
        return [block for walk in self.walks for _, block in walk.cells if block]

    def reversed(self) -> "Schedule":
        """Return the schedule that runs the same blocks in the opposite order."""
        walks = [Walk(walk.leaving, walk.entering, walk.cells[::-1]) for walk in self.walks[::-1]]
        return Schedule(self.residents, self.last_slots, self.first_slots, walks)


class _Partners:
    """The blocks that are still to run, by any two of their qubits and then the third."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.thirds: dict[tuple[int, int], dict[int, Block]] = defaultdict(dict)
        for block in blocks:
            for one, other, third in _orders(block):
                self.thirds[one, other][third] = block

    def remove(self, block: Block) -> None:
        for one, other, third in _orders(block):
            del self.thirds[one, other][third]


def _orders(block: Block) -> tuple[tuple[int, int, int], ...]:
    a, b, c = block.axes
    return (a, b, c), (b, a, c), (a, c, b), (c, a, b), (b, c, a), (c, b, a)


def schedules(blocks: Sequence[Block]) -> list[Schedule]:
    """Return ways to run the same part of the commuting `blocks`: the largest that pays, if any does."""
    found = [each for row in _rows(blocks) if _pays(each := _simulated(row, _Partners(blocks)))]
    parts = [{id(block) for block in each.blocks} for each in found]
    largest = max(parts, key=len, default=None)
    forward = [each for each, part in zip(found, parts, strict=True) if part == largest]
    both_ways = [*forward, *(each.reversed() for each in forward)]
    return list({(*each.residents, *each.first_slots): each for each in both_ways}.values())


def _pays(schedule: Schedule) -> bool:
    n_blocks, n_acts = len(schedule.blocks), sum(len(walk.cells) for walk in schedule.walks)
    return n_blocks >= max(FEWEST_BLOCKS, _LEAST_PER_WALK * len(schedule.walks), _LEAST_PER_ACT * n_acts)


def _rows(blocks: Sequence[Block]) -> Iterator[list[int]]:
    """Yield a qubit for a slot and a resident in turn. The pairs of the first two walkers give the order."""
    pairs: dict[int, dict[int, int]] = defaultdict(dict)  # by walker
    for block in blocks:
        for one, other, walker in _orders(block):
            pairs[walker][one] = other
    for first in sorted(pairs, key=lambda walker: -len(pairs[walker]))[:_N_FIRST_WALKERS]:
        own = pairs[first]
        others = (each for walker, each in pairs.items() if walker != first and walker not in own)
        second = max(others, key=lambda each: len(each.keys() & own.keys()), default={})
        ends = [qubit for qubit in own if second.get(qubit) not in own]
        for end in ends[:2] or list(own)[:2]:
            row: dict[int, None] = {}
            qubit: int | None = end
            while qubit in own and qubit not in row and own[qubit] not in row:
                row |= dict.fromkeys((qubit, own[qubit]))
                qubit = second.get(own[qubit])
            yield list(row)


def _simulated(row: list[int], waiting: _Partners) -> Schedule:
    """Send walkers in while any finds a block."""
    residents, slots = row[1::2], [-1, *row[::2]]
    walks = []
    while (walker := _next_walker(residents, slots, waiting)) is not None:
        blocks = [waiting.thirds[pair].get(walker) for pair in zip(residents, slots[1:], strict=True)]
        while blocks[-1] is None:
            blocks.pop()
        for block in filter(None, blocks):
            waiting.remove(block)
        slots[: len(blocks) + 1] = [*slots[1 : len(blocks) + 1], walker]
        walks.append(Walk(walker, slots[0], list(enumerate(blocks))))
    return Schedule(residents, row[::2], slots[1:], walks)


def _next_walker(residents: list[int], slots: list[int], waiting: _Partners) -> int | None:
    in_row = {*residents, *slots[1:]}
    thirds = (third for pair in zip(residents, slots[1:], strict=True) for third in waiting.thirds[pair])
    return next((third for third in thirds if third not in in_row), None)
