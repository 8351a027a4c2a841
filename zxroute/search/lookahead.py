"""The Pauli-network search: each level shrinks a waiting rotation to one qubit, where it costs no gate."""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit, popcount
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inline, inner
from zxroute.search.beam import ARRIVED, NOWHERE, Beam, Rules, Supports, begin_level, pauli_at, record
from zxroute.search.shortlist import promote
from zxroute.search.states import rescore
from zxroute.search.stream import RotationStream
from zxroute.search.supports import cost_in, measure

_BLOCK_GATES = (0, 0, 2, 7)  # the usual count and depth of a block, by its number of qubits


class Lookahead(NamedTuple):
    stream: RotationStream
    size: int  # how many rotations wait
    reach: int  # how many of them may go next, if they commute with all before them
    blockers: (
        Words  # (tasks, size): for each waiting rotation, the earlier ones that it does not commute with
    )
    initial: Ints  # the layout to start from
    any_order: bool = False  # No rotation waits for another, as the terms of a Hamiltonian need not.


@inline
def fill_lookahead(beam: Beam, rules: Rules, supports: Supports, lookahead: Lookahead) -> None:
    """Bring the first rotations into the only state."""
    n_waiting = min(lookahead.size, len(lookahead.stream.labels))
    for rotation in range(min(lookahead.size, len(lookahead.stream.labels) + 1)):
        _load(beam, supports, lookahead, 0, rotation, rotation)
    _set_task(beam, rules, supports, lookahead, 0, n_waiting)


@inner
def next_rotation(beam: Beam, rules: Rules, supports: Supports, lookahead: Lookahead) -> None:
    """Make the arrivals the frontier, each with one rotation done and the next brought in."""
    progress, width = beam.progress[0], beam.heaps.shape[1]
    promote(beam, ARRIVED)
    newest = progress.level + lookahead.size
    begin_level(beam)
    n_waiting = min(lookahead.size, len(lookahead.stream.labels) - progress.level)
    for index in range(progress.size):
        slot = progress.start + index
        _emit(beam, rules, lookahead, slot, index + width * (progress.level & 1))
        if newest <= len(lookahead.stream.labels):
            _load(beam, supports, lookahead, slot, newest, lookahead.size - 1)
        _set_task(beam, rules, supports, lookahead, slot, n_waiting)
        progress.work += 100 + 4 * beam.marks.shape[1]


@inline
def _without(rows: np.uint64, rank: int) -> np.uint64:
    """Drop one bit, and move the later ones down."""
    earlier = bit(rank) - ONE
    return (rows & earlier) | ((rows >> ONE) & ~earlier)


@inline
def _emit(beam: Beam, rules: Rules, lookahead: Lookahead, slot: int, task: int) -> None:
    """Record and remove the first ready rotation that is on one qubit, and give the state a new `task`."""
    head = beam.heads[slot]
    ready = beam.focus[head.task, 0]
    while cost_in(beam.marks[slot, lowest_bit(ready)]):
        ready &= ready - ONE
    rank, qubit = lowest_bit(ready), 0
    while not pauli_at(beam.columns, slot, rank, qubit):
        qubit += 1
    record(beam, slot, ~rank, 4 * qubit + pauli_at(beam.columns, slot, rank, qubit))
    if beam.blocks.shape[1]:
        _run_block(beam, rules, slot, rank)
    for column in range(beam.columns.shape[2]):
        beam.columns[slot, 0, column] = _without(beam.columns[slot, 0, column], rank)
    for row in range(lookahead.size - 1):
        old_row = row + (row >= rank)
        beam.marks[slot, row] = beam.marks[slot, old_row]
        lookahead.blockers[task, row] = _without(lookahead.blockers[head.task, old_row], rank)
    beam.marks[slot, lookahead.size - 1] = 0
    head.task = task


@inline
def _run_block(beam: Beam, rules: Rules, slot: int, row: int) -> None:
    """Stamp a block's qubits, deepen them, and charge for what their edges cost beyond the cheapest."""
    size = depth = n_links = 0
    surcharge = 0.0
    for qubit in range(beam.blocks.shape[1]):
        if pauli_at(beam.columns, slot, row, qubit):
            beam.blocks[slot, qubit] = beam.progress[0].level
            depth = max(depth, beam.depths[slot, qubit]) if beam.depths.shape[1] else 0
            size += 1
            for link in range(rules.starts[qubit], rules.starts[qubit + 1]):
                if pauli_at(beam.columns, slot, row, rules.heads[link]):
                    surcharge, n_links = surcharge + rules.gate_cost[link] - 1, n_links + 1
    beam.heads[slot].spent += _BLOCK_GATES[size] * surcharge / n_links
    depth += _BLOCK_GATES[size]
    for qubit in range(beam.depths.shape[1]):
        if pauli_at(beam.columns, slot, row, qubit):
            beam.depths[slot, qubit], beam.heads[slot].depth = depth, max(beam.heads[slot].depth, depth)


@inner
def _load(beam: Beam, supports: Supports, lookahead: Lookahead, slot: int, rotation: int, rank: int) -> None:
    """Run the stream's entries for `rotation`, which becomes row `rank`."""
    stream, columns = lookahead.stream, beam.columns
    start, end = stream.starts[rotation], stream.starts[rotation + 1]
    for column in range(columns.shape[2]):
        for word in range(1, columns.shape[1]):
            beam.active[word] = columns[slot, word, column]
        for entry in range(start, end):
            factors = ZERO
            for word in range(1, columns.shape[1]):
                factors ^= beam.active[word] & stream.masks[entry, word]
            row = rank if stream.targets[entry] == NOWHERE else stream.targets[entry]
            kept = columns[slot, row >> 6, column] & ~bit(row)
            columns[slot, row >> 6, column] = kept | (bit(row) if popcount(factors) & 1 else ZERO)
    for entry in range(start, end):
        measure(
            beam, supports, slot, rank if stream.targets[entry] == NOWHERE else stream.targets[entry], ZERO
        )
    lookahead.blockers[beam.heads[slot].task, rank] = (
        ZERO if lookahead.any_order else _clashes(beam, slot, rank)
    )


@inline
def _clashes(beam: Beam, slot: int, rank: int) -> np.uint64:
    """Return the rows that anticommute with one; for blocks, those that do so on any single qubit."""
    clashes = ZERO
    for qubit in range(len(beam.near)):
        x, z = beam.columns[slot, 0, 2 * qubit], beam.columns[slot, 0, 2 * qubit + 1]
        here = (z if x & bit(rank) else ZERO) ^ (x if z & bit(rank) else ZERO)
        clashes = clashes | here if beam.blocks.shape[1] else clashes ^ here
    return clashes


@inline
def _set_task(
    beam: Beam, rules: Rules, supports: Supports, lookahead: Lookahead, slot: int, n_waiting: int
) -> None:
    task, ready = beam.heads[slot].task, ZERO
    for rank in range(min(n_waiting, lookahead.reach)):
        ready |= ZERO if lookahead.blockers[task, rank] else bit(rank)
    beam.focus[task, 0] = ready
    rescore(beam, rules, supports, slot)
