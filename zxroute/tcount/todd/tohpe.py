"""TOHPE (Vandaele, arXiv:2407.08695): shifting sets of columns so that they meet others and cancel.

A set whose outer products aaᵀ sum to zero may be shifted by any z. If the set is odd, the zero column
counts as a member, and so z joins the table.
"""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import copy_into, first_bit, flip_bit, has_bit, n_words, xor_into
from zxroute.gf2.random import random_below, random_unit, random_word
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inner, subroutine
from zxroute.tcount.columns import clear, key_of, list_bits, power_of_two, slot_of

# An outer product is sketched by the bits (r·a)(s·a) for random r and s. With this many more of them
# than columns, a false dependency is less likely than 10^-15.
_SPARE_BITS = 128
_MOST_PAIRS = 1 << 17  # that are tallied for one set; of a larger set only some members are tried
_SPENT, _DEPENDENT = -2, -1  # in place of a row's pivot


class _Elimination(NamedTuple):
    """The sketches in reduced echelon form, kept up to date as columns leave and enter."""

    columns: Words  # The last is always zero, and so is any that has cancelled.
    keys: Words
    factors: Words  # (2, bits, sketch words): the random r and s
    rows: Words  # a sum of sketches, then the set of columns that it sums
    pivots: Ints
    halves: Words  # scratch: r·a and s·a
    positions: Ints  # scratch


class _Tally(NamedTuple):
    """A lossy hash table of the gain of each shift. An entry counts if it bears the current stamp."""

    keys: Words
    gains: Ints
    stamps: Ints
    members: Ints
    others: Ints


@subroutine
def tohpe(table: Words, n_samples: int, random: Words, stop: Flags) -> tuple[Words, int]:
    """Shorten a table that has no zero or repeated column, until no set gains. Also return the work done.

    Each step makes the best shift among `n_samples` sets.
    """
    state = _eliminated(table, random)
    size, offset = len(state.columns), state.halves.shape[1]
    n_slots = power_of_two(min(size * size // 2, 2 * _MOST_PAIRS))
    tally = _Tally(
        np.zeros(n_slots, np.uint64),
        np.zeros(n_slots, np.int32),
        np.zeros(n_slots, np.int32),
        np.zeros(size, np.int32),
        np.zeros(size, np.int32),
    )
    shift = np.zeros(table.shape[1], np.uint64)
    row_work = size * (4 + state.rows.shape[1] // 3)
    work, stamp = size * row_work, 0
    while not stop[0]:
        best_score, best_row, best_pair, n_tried = 1.0, -1, (0, 0), 0
        start = random_below(random, size)
        for step in range(size):
            row = (start + step) % size
            if state.pivots[row] == _DEPENDENT and (n_tried < n_samples or best_row < 0):
                n_tried, stamp = n_tried + 1, stamp + 1
                score, pair, n_pairs = _best_shift(state, tally, state.rows[row, offset:], stamp, random)
                work += 8 * n_pairs
                if score >= best_score:
                    best_score, best_row, best_pair = score, row, pair
        if best_row < 0:
            break
        copy_into(shift, state.columns[best_pair[0]])
        xor_into(shift, state.columns[best_pair[1]])
        n_members = list_bits(state.rows[best_row, offset:], tally.members)
        _shift(state, tally.members[:n_members], shift)
        work += 2 * n_members * row_work
    count = 0
    for index in range(size):
        if first_bit(state.columns[index]) >= 0:
            copy_into(state.columns[count], state.columns[index])
            count += 1
    return state.columns[:count], work


@subroutine
def _eliminated(table: Words, random: Words) -> _Elimination:
    size, n_bits = len(table) + 1, 64 * table.shape[1]
    width = n_words(size + _SPARE_BITS)
    state = _Elimination(
        np.zeros((size, table.shape[1]), np.uint64),
        np.zeros(size, np.uint64),
        np.zeros((2, n_bits, width), np.uint64),
        np.zeros((size, width + n_words(size)), np.uint64),
        np.full(size, _SPENT, np.int32),
        np.zeros((2, width), np.uint64),
        np.zeros(n_bits, np.int32),
    )
    for side in range(2):
        for position in range(n_bits):
            for word in range(width):
                state.factors[side, position, word] = random_word(random)
    for index in range(len(table)):
        copy_into(state.columns[index], table[index])
        _enter(state, index)
    return state


@inner
def _enter(state: _Elimination, column: int) -> None:
    rows, pivots, width = state.rows, state.pivots, state.halves.shape[1]
    state.keys[column] = key_of(state.columns[column])
    n_bits = list_bits(state.columns[column], state.positions)
    for side in range(2):
        clear(state.halves[side])
        for index in range(n_bits):
            xor_into(state.halves[side], state.factors[side, state.positions[index]])
    free = 0
    while pivots[free] != _SPENT:
        free += 1
    new = rows[free]
    for word in range(width):
        new[word] = state.halves[0, word] & state.halves[1, word]
    flip_bit(new, 64 * width + column)
    for row in range(len(rows)):
        if pivots[row] >= 0 and has_bit(new, pivots[row]):
            xor_into(new, rows[row])
    pivot = first_bit(new[:width])
    if pivot >= 0:
        for row in range(len(rows)):
            if pivots[row] >= 0 and has_bit(rows[row], pivot):
                xor_into(rows[row], new)
    pivots[free] = pivot


@inner
def _leave(state: _Elimination, column: int) -> None:
    """Clear `column` from every set by spending one row: a dependent one if possible, to keep the rank."""
    rows, mark = state.rows, 64 * state.halves.shape[1] + column
    spent = -1
    for row in range(len(rows)):
        if has_bit(rows[row], mark) and (spent < 0 or state.pivots[row] == _DEPENDENT):
            spent = row
    for row in range(len(rows)):
        if row != spent and has_bit(rows[row], mark):
            xor_into(rows[row], rows[spent])
    clear(rows[spent])
    state.pivots[spent] = _SPENT
    state.keys[column] = 0


@inner
def _best_shift(
    state: _Elimination, tally: _Tally, chosen: Words, stamp: int, random: Words
) -> tuple[float, tuple[int, int], int]:
    """Return the best gain plus noise below 1, two columns that sum to its shift, and the pairs tried."""
    keys, zero = state.keys, len(state.keys) - 1
    n_members, n_others = list_bits(chosen, tally.members), 0
    for column in range(zero):
        if keys[column] and not has_bit(chosen, column):
            tally.others[n_others] = column
            n_others += 1
    is_odd = n_members & 1
    tally.others[n_others] = tally.members[n_members] = zero
    n_tried = min(n_members + is_odd, 1 + _MOST_PAIRS // (n_others + 1))
    best_gain, best_pair, n_ties = 0, (0, 0), 0
    for member in tally.members[:n_tried]:
        for other in tally.others[: n_others + (member != zero)]:
            key = keys[member] ^ keys[other]
            slot = slot_of(key, len(tally.keys))
            if tally.stamps[slot] != stamp or tally.keys[slot] != key:
                tally.stamps[slot], tally.keys[slot], tally.gains[slot] = stamp, key, -is_odd
            tally.gains[slot] += 1 if other == zero else 2
            if tally.gains[slot] > best_gain:
                best_gain, n_ties = tally.gains[slot], 0
            if tally.gains[slot] == best_gain:
                n_ties += 1
                if random_below(random, n_ties) == 0:
                    best_pair = int(member), int(other)
    return best_gain + random_unit(random), best_pair, n_tried * (n_others + 1)


@inner
def _shift(state: _Elimination, members: Ints, shift: Words) -> None:
    for member in members:
        _leave(state, member)
    for member in members:
        xor_into(state.columns[member], shift)
        _settle(state, member)
    if len(members) & 1:
        free = 0
        while state.keys[free]:  # The shift gained, so a column has cancelled.
            free += 1
        copy_into(state.columns[free], shift)
        _settle(state, free)


@inner
def _settle(state: _Elimination, column: int) -> None:
    """Enter a column, unless it is zero or cancels another."""
    key = key_of(state.columns[column])
    if not key:
        return
    for twin in range(len(state.keys)):
        if state.keys[twin] == key:
            _leave(state, twin)
            clear(state.columns[twin])
            clear(state.columns[column])
            return
    _enter(state, column)
