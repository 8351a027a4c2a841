"""One table's way down: TOHPE, and then a randomised beam of FastTODD moves.

It is a single kernel, so that trials on threads do not wait for each other.
"""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, copy_into, first_bit, has_bit, weight, xor_into
from zxroute.gf2.random import random_below, random_unit, scramble
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inner, kernel, subroutine
from zxroute.tcount.columns import key_of, power_of_two, slot_of
from zxroute.tcount.todd.fasttodd import find_shifts
from zxroute.tcount.todd.tohpe import tohpe

_MOST_COLUMNS = 4096  # for FastTODD, which visits every pair
_SHORT_TABLE = 128  # Below this many columns, every move is seen before the best are taken.
_MOST_CHILDREN = 4
_BEAM_WORK = 3_000  # of one table's way down, for each pair of columns
_N_SEEN = 1 << 12
CALL = 60_000  # the least work of one step, however small the table


class Limits(NamedTuple):
    width: int  # of the beam; 0 leaves FastTODD out
    patience: int  # levels that may pass without a gain
    floor: int  # No table is shorter.
    work: float  # that this table's search has in all
    work_left: float


@kernel
def descend(start: Words, limits: Limits, random: Words, stop: Flags) -> tuple[Words, int]:
    """Return the shortest table met, and the work done. Moves that gain nothing may open others that do."""
    best, work = _by_tohpe(start, random, stop)
    # A long table has many levels to go down, and the beam must be narrow enough to reach the last.
    width = min(limits.width, 1 + int(limits.work / (_BEAM_WORK * len(best) ** 2 + 1)))
    beam, seen, n_stale = [best], np.zeros(_N_SEEN, np.uint64), 0
    _is_new(seen, best)
    while width and len(beam) and n_stale <= limits.patience and limits.floor < len(best) <= _MOST_COLUMNS:
        children, n_wanted = beam[:0], min(width + 1, _MOST_CHILDREN)
        for parent in beam:
            if work >= limits.work_left or stop[0]:
                break
            enough = n_wanted * (100 if len(parent) < _SHORT_TABLE else 2)
            shifts, spent = find_shifts(parent, n_wanted, enough, random, stop)
            work += spent + CALL
            for move in range(n_wanted):
                if shifts.scores[move] > -np.inf:
                    moved = _shifted(parent, shifts.pairs[move], shifts.sets[move])
                    child, spent = _by_tohpe(moved, random, stop)
                    work += spent
                    if _is_new(seen, child):
                        children.append(child)
        beam, n_stale = _shortest(children, width, random), n_stale + 1
        if len(beam) and len(beam[0]) < len(best):
            best, n_stale = beam[0], 0
    return best, work


@subroutine
def _by_tohpe(table: Words, random: Words, stop: Flags) -> tuple[Words, int]:
    shorter, work = tohpe(table, 1 << 2 * random_below(random, 3), random, stop)
    return shorter, work + CALL


@subroutine
def _shortest(tables: list[Words], count: int, random: Words) -> list[Words]:
    scores, kept = np.zeros(len(tables)), tables[:0]
    for index in range(len(tables)):
        scores[index] = len(tables[index]) + random_unit(random)
    for _ in range(min(count, len(tables))):
        index = int(np.argmin(scores))
        kept.append(tables[index])
        scores[index] = np.inf
    return kept


@subroutine
def _shifted(table: Words, pair: Ints, chosen: Words) -> Words:
    """Add the sum of two columns to the chosen ones, and drop zeros and equal pairs."""
    size = len(table)
    columns, shift = np.zeros((size + 1, table.shape[1]), np.uint64), np.zeros(table.shape[1], np.uint64)
    for index in pair:
        if index < size:
            xor_into(shift, table[index])
    keys, slots = np.zeros(size + 1, np.uint64), np.full(power_of_two(4 * size + 4), -1, np.int32)
    is_kept = np.zeros(size + 1, np.bool_)
    for index in range(size + 1):
        if index < size:
            copy_into(columns[index], table[index])
        if has_bit(chosen, index) if index < size else weight(chosen) & 1 == 1:
            xor_into(columns[index], shift)
        keys[index] = key_of(columns[index])
        slot = slot_of(keys[index], len(slots))
        while slots[slot] >= 0 and keys[slots[slot]] != keys[index]:
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] >= 0:
            is_kept[slots[slot]] = False
        else:
            slots[slot], is_kept[index] = index, first_bit(columns[index]) >= 0
    count = 0
    for index in range(size + 1):
        if is_kept[index]:
            copy_into(columns[count], columns[index])
            count += 1
    return columns[:count]


@inner
def _is_new(seen: Words, table: Words) -> bool:
    """Tell whether a set of columns is not remembered, and remember it."""
    digest = ZERO
    for column in table:
        digest ^= scramble(key_of(column))
    slot = slot_of(digest, len(seen))
    is_new, seen[slot] = seen[slot] != digest | ONE, digest | ONE
    return bool(is_new)
