"""FastTODD (Vandaele, arXiv:2407.08695): the sets of columns that may be shifted by one particular z.

A set may be shifted by z if its outer products sum to z∧w = zwᵀ + wzᵀ for some w. The products are
eliminated once, and each z = a + b then needs only a small elimination of hashed residues. Three
things keep that small:

- In a basis of columns, the diagonal can always be mended, so only entries off it are eliminated.
- The paper's further generator zzᵀ is left out. It adds only the set {a, b}, whose shift does nothing.
- w can have a bit outside z only if that bit shares a column with every bit of z.
"""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import (
    ZERO,
    bit,
    copy_into,
    first_bit,
    flip_bit,
    has_bit,
    lowest_bit,
    n_words,
    weight,
    xor_into,
)
from zxroute.gf2.random import random_below, random_unit, random_word
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.jit import inline, inner, subroutine
from zxroute.tcount.columns import clear, key_of, list_bits, power_of_two, rebase, slot_of

_SPARE_BITS = 28  # of a hash, beyond the residues that it must tell apart
_MOST_HASH_WORDS = 4
_MOST_SETS = 24  # in the basis of one shift's solutions
_N_SAMPLES = 12  # sums of those that are tried


class Shifts(NamedTuple):
    """The best moves found. One whose score is minus infinity is no move."""

    pairs: Ints  # two columns that sum to the shift; one past the last column stands for zero
    sets: Words
    scores: Floats  # the gain, plus noise below 1


class _Products(NamedTuple):
    """The columns' outer products, off the diagonal, in reduced echelon form."""

    columns: Words  # in the basis of `rebase`, and then zero
    neighbors: Words  # for each bit, the bits that share a column with it
    pivots: Ints  # (rank, 2): the entry of each row's pivot
    sets: Words  # the set that sums to each row; past the rank, the sets that sum to zero
    residues: Words  # (hash words, columns, bits): the hashed residue of a∧e for each column and bit


class _Scratch(NamedTuple):
    shift: Words
    allowed: Words
    bits: Ints
    rows: Words  # (hash words and then the words of w, bits)
    solution: Words
    sets: Words
    mates: Ints  # pairs of columns that sum to the shift
    keys: Words
    slots: Ints  # the column with each key, by open addressing


@subroutine
def find_shifts(table: Words, n_wanted: int, enough: int, random: Words, stop: Flags) -> tuple[Shifts, int]:
    """Return up to `n_wanted` moves that change the table, and the work done.

    The search starts at a random column, and ends once it has seen `enough` moves that gain.
    The hashes let a false move through about once in 2^28 shifts, so check the table that comes of them.
    """
    products, work = _eliminated(table, random)
    size = len(products.columns)
    scratch = _new_scratch(products)
    found = Shifts(
        np.zeros((n_wanted, 2), np.int32),
        np.zeros((n_wanted, n_words(size)), np.uint64),
        np.full(n_wanted, -np.inf),
    )
    start, n_gaining = random_below(random, size), 0
    for step in range(size):
        first = (start + step) % size
        # Round a circle, each column pairs with the half that follows it.
        for distance in range(1, (size + 1 + (2 * first < size)) // 2):
            gain, cost = _try_shift(products, scratch, found, first, (first + distance) % size, random)
            n_gaining += gain > 0
            work += cost
        if n_gaining >= enough or stop[0]:
            break
    return found, work


@subroutine
def _eliminated(table: Words, random: Words) -> tuple[_Products, int]:
    columns = np.zeros((len(table) + 1, table.shape[1]), np.uint64)
    for index in range(len(table)):
        copy_into(columns[index], table[index])
    owners = rebase(columns)
    n_bits = len(owners)
    while n_bits and owners[n_bits - 1] < 0:
        n_bits -= 1
    neighbors, entries, rows = _outer_products(columns, owners, n_bits)
    width = n_words(len(entries))
    pivots, sets = np.zeros((len(rows), 2), np.int32), np.zeros((len(rows), n_words(len(columns))), np.uint64)
    leads = np.zeros(len(rows), np.int32)
    for row in range(len(rows)):
        leads[row] = first_bit(rows[row, :width])
        if leads[row] >= 0:
            for other in range(len(rows)):
                if other != row and has_bit(rows[other], leads[row]):
                    xor_into(rows[other], rows[row])
    rank, last = 0, len(rows)
    for row in range(len(rows)):
        if leads[row] >= 0:
            pivots[rank, 0], pivots[rank, 1] = entries[leads[row], 0], entries[leads[row], 1]
            copy_into(sets[rank], rows[row, width:])
            rank += 1
        else:
            last -= 1
            copy_into(sets[last], rows[row, width:])
    residues = _residues(columns, entries, rows, leads, n_bits, random)
    work = len(rows) ** 2 * (2 + width // 8) + 4 * residues.size
    return _Products(columns, neighbors, pivots[:rank], sets, residues), work


@subroutine
def _outer_products(columns: Words, owners: Ints, n_bits: int) -> tuple[Words, Ints, Words]:
    """Return each bit's neighbours, the entries in use, and a row for each column outside the basis.

    A row holds the entries of the column's product, then the set that has them and an empty diagonal.
    """
    neighbors, bits = np.zeros((n_bits, columns.shape[1]), np.uint64), np.zeros(n_bits, np.int32)
    numbers, entries = np.full((n_bits, n_bits), -1, np.int32), np.zeros((n_bits**2 // 2, 2), np.int32)
    n_entries = n_rows = 0
    for column in columns:
        count = list_bits(column, bits)
        n_rows += count > 1
        for later in range(count):
            for word in range(len(column)):
                neighbors[bits[later], word] |= column[word]
            for earlier in bits[:later]:
                if numbers[earlier, bits[later]] < 0:
                    numbers[earlier, bits[later]] = n_entries
                    entries[n_entries, 0], entries[n_entries, 1] = earlier, bits[later]
                    n_entries += 1
    offset = 64 * n_words(n_entries)
    rows, row = np.zeros((n_rows, n_words(offset + len(columns))), np.uint64), 0
    for index in range(len(columns)):
        count = list_bits(columns[index], bits)
        if count > 1:
            flip_bit(rows[row], offset + index)
            for later in range(count):
                flip_bit(rows[row], offset + owners[bits[later]])
                for earlier in bits[:later]:
                    flip_bit(rows[row], numbers[earlier, bits[later]])
            row += 1
    return neighbors, entries[:n_entries], rows


@subroutine
def _residues(columns: Words, entries: Ints, rows: Words, leads: Ints, n_bits: int, random: Words) -> Words:
    """Hash with a random linear map that sends every row to zero."""
    residues = np.zeros(
        (min(n_words(n_bits + _SPARE_BITS), _MOST_HASH_WORDS), len(columns), n_bits), np.uint64
    )
    hashes = np.zeros((n_bits, n_bits), np.uint64)
    listed = np.zeros(len(entries) + n_bits, np.int32)
    for word in range(len(residues)):
        for first in range(n_bits):
            for second in range(first):
                hashes[first, second] = hashes[second, first] = random_word(random)
        for row in range(len(rows)):
            if leads[row] >= 0:
                total = ZERO
                for entry in listed[: list_bits(rows[row, : n_words(len(entries))], listed)]:
                    total ^= hashes[entries[entry, 0], entries[entry, 1]]
                hashes[entries[leads[row], 0], entries[leads[row], 1]] ^= total
                hashes[entries[leads[row], 1], entries[leads[row], 0]] ^= total
        for index in range(len(columns)):
            for position in listed[: list_bits(columns[index], listed)]:
                xor_into(residues[word, index], hashes[position])
    return residues


@subroutine
def _new_scratch(products: _Products) -> _Scratch:
    size, width = products.columns.shape
    keys, slots = np.zeros(size, np.uint64), np.full(power_of_two(8 * size), -1, np.int32)
    for index in range(size):
        keys[index] = key_of(products.columns[index])
        slot = slot_of(keys[index], len(slots))
        while slots[slot] >= 0:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = index
    return _Scratch(
        np.zeros(width, np.uint64),
        np.zeros(width, np.uint64),
        np.zeros(64 * width, np.int32),
        np.zeros((2 * _MOST_HASH_WORDS, 64 * _MOST_HASH_WORDS), np.uint64),
        np.zeros(width, np.uint64),
        np.zeros((_MOST_SETS + 1, n_words(size)), np.uint64),
        np.zeros((size, 2), np.int32),
        keys,
        slots,
    )


@inner
def _try_shift(
    products: _Products, scratch: _Scratch, found: Shifts, first: int, second: int, random: Words
) -> tuple[int, int]:
    """Record the best move by the sum of two columns, if it is among the best. Return its gain and cost."""
    n_bits = _free_bits(products, scratch, first, second)
    n_hash_words = min(n_words(n_bits + _SPARE_BITS), len(products.residues))
    cost = 40 + n_bits * (8 + n_bits * n_hash_words // 5)
    if _is_independent(products, scratch, first, second, n_bits, n_hash_words):
        return 0, cost
    n_mates = _list_mates(scratch, first, second)
    cost += 3 * len(scratch.keys)
    if n_mates == 0:
        return 0, cost
    n_sets = _solve(products, scratch, first, second, n_bits, n_hash_words)
    best_gain, trial = 0, scratch.sets[_MOST_SETS]
    worst = np.argmin(found.scores)
    bonus = random_unit(random)
    for sample in range(min(_N_SAMPLES, (1 << n_sets) - 1)):
        picks = sample + 1 if 1 << n_sets <= _N_SAMPLES else random_below(random, 1 << n_sets)
        clear(trial)
        for index in range(n_sets):
            if picks >> index & 1:
                xor_into(trial, scratch.sets[index])
        gain, changes = _gain(scratch, trial, n_mates)
        best_gain = max(best_gain, gain)
        if changes and gain + bonus > found.scores[worst]:
            found.scores[worst], found.pairs[worst, 0], found.pairs[worst, 1] = gain + bonus, first, second
            copy_into(found.sets[worst], trial)
    return best_gain, 3 * cost + 3 * n_sets * len(products.pivots)


@inline
def _free_bits(products: _Products, scratch: _Scratch, first: int, second: int) -> int:
    """Set the shift z, and list the bits that w may have. One of z is left out, since z∧z is zero."""
    shift, allowed = scratch.shift, scratch.allowed
    for word in range(len(shift)):
        shift[word] = products.columns[first, word] ^ products.columns[second, word]
    count = list_bits(shift, scratch.bits)
    for word in range(len(shift)):
        common = ~ZERO
        for index in range(count):
            common &= products.neighbors[scratch.bits[index], word]
        allowed[word] = common | shift[word]
    flip_bit(allowed, scratch.bits[0])
    return min(list_bits(allowed, scratch.bits), 64 * _MOST_HASH_WORDS - _SPARE_BITS)


@inline
def _is_independent(
    products: _Products, scratch: _Scratch, first: int, second: int, n_bits: int, n_hash_words: int
) -> bool:
    """Tell whether no w solves the shift. Nearly all the time goes here, so nothing is recorded."""
    _load(products, scratch, first, second, n_bits, n_hash_words)
    rank = 0
    while rank < n_bits and _eliminate(scratch.rows, rank, n_bits, n_hash_words, n_hash_words):
        rank += 1
    return rank == n_bits


@inline
def _load(products: _Products, scratch: _Scratch, first: int, second: int, n_bits: int, n_rows: int) -> None:
    for word in range(n_rows):
        for index in range(n_bits):
            position = np.uint32(scratch.bits[index])
            scratch.rows[word, index] = (
                products.residues[word, first, position] ^ products.residues[word, second, position]
            )


@inline
def _eliminate(rows: Words, index: int, n_bits: int, n_hash_words: int, n_rows: int) -> bool:
    """Clear a bit of one residue from all later ones, or return False if it has none."""
    lead = 0
    while lead < n_hash_words and not rows[lead, index]:
        lead += 1
    if lead == n_hash_words:
        return False
    mask = bit(lowest_bit(rows[lead, index]))
    # Unsigned indices spare the test for negative ones, which lets these loops use vector instructions.
    start, end = np.uint64(index + 1), np.uint64(n_bits)
    for word in range(lead + 1, n_rows):
        value = rows[word, index]
        for later in range(start, end):
            rows[word, later] ^= value if rows[lead, later] & mask else ZERO
    value = rows[lead, index]
    for later in range(start, end):
        rows[lead, later] ^= value if rows[lead, later] & mask else ZERO
    return True


@inner
def _list_mates(scratch: _Scratch, first: int, second: int) -> int:
    """List the pairs with the same sum as this one. Return 0 unless it is the first, to visit a sum once."""
    keys, slots, count = scratch.keys, scratch.slots, 0
    for column in range(len(keys)):
        wanted = keys[column] ^ keys[first] ^ keys[second]
        slot = slot_of(wanted, len(slots))
        while slots[slot] >= 0 and keys[slots[slot]] != wanted:
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] > column:
            if column < min(first, second):
                return 0
            scratch.mates[count, 0], scratch.mates[count, 1] = column, slots[slot]
            count += 1
    return count


@inner
def _solve(
    products: _Products, scratch: _Scratch, first: int, second: int, n_bits: int, n_hash_words: int
) -> int:
    """Write a basis of the sets that may be shifted, and return its size."""
    rows, shift, solution = scratch.rows, scratch.shift, scratch.solution
    n_rows, rank = n_hash_words + n_words(n_bits), len(products.pivots)
    _load(products, scratch, first, second, n_bits, n_hash_words)
    for index in range(n_bits):
        for word in range(n_words(n_bits)):
            rows[n_hash_words + word, index] = bit(index) if word == index >> 6 else ZERO
    count = 0
    for index in range(n_bits):
        if _eliminate(rows, index, n_bits, n_hash_words, n_rows) or count == _MOST_SETS:
            continue
        clear(solution)
        for part in range(index + 1):
            if rows[n_hash_words + (part >> 6), index] & bit(part):
                flip_bit(solution, scratch.bits[part])
        clear(scratch.sets[count])
        for row in range(rank):
            one, other = products.pivots[row, 0], products.pivots[row, 1]
            if (has_bit(shift, one) & has_bit(solution, other)) ^ (
                has_bit(shift, other) & has_bit(solution, one)
            ):
                xor_into(scratch.sets[count], products.sets[row])
        count += 1
    for row in range(rank, min(len(products.sets), rank + _MOST_SETS - count)):
        copy_into(scratch.sets[count], products.sets[row])
        count += 1
    return count


@inner
def _gain(scratch: _Scratch, chosen: Words, n_mates: int) -> tuple[int, bool]:
    """Return how many columns a move saves, and whether it does more than swap mates or shift them all."""
    zero, n_members = len(scratch.keys) - 1, weight(chosen)
    is_odd = n_members & 1
    gain, n_alone = -is_odd, n_members + is_odd
    for index in range(n_mates):
        one, other = scratch.mates[index, 0], scratch.mates[index, 1]
        n_chosen = int(has_bit(chosen, one)) + (is_odd if other == zero else int(has_bit(chosen, other)))
        n_alone -= n_chosen
        gain += (n_chosen & 1) + is_odd if other == zero else 2 * (n_chosen & 1)
    return gain, gain > 0 or 0 < n_alone < len(scratch.keys) - 1 - 2 * n_mates
