"""What the kernels that work on tables share."""

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit, xor_into
from zxroute.gf2.random import scramble
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inline, inner, subroutine


@inline
def list_bits(row: Words, positions: Ints) -> int:
    """Write the positions of the set bits of `row`, and return how many there are."""
    count = 0
    for word in range(len(row)):
        left = row[word]
        while left:
            positions[count] = 64 * word + lowest_bit(left)
            count += 1
            left &= left - ONE
    return count


@inline
def clear(row: Words) -> None:
    for word in range(len(row)):
        row[word] = 0


@inner
def key_of(column: Words) -> np.uint64:
    """Return a linear hash: the key of a sum is the XOR of the keys."""
    key = ZERO
    for word in range(len(column)):
        left = column[word]
        while left:
            key ^= scramble(np.uint64(64 * word + lowest_bit(left) + 1))
            left &= left - ONE
    return key


@inline
def slot_of(key: np.uint64, n_slots: int) -> int:
    """Return the place of `key` in a hash table whose size is a power of two."""
    return int(np.int64(key >> np.uint64(20))) & (n_slots - 1)


@inline
def power_of_two(least: int) -> int:
    size = 1
    while size < least:
        size *= 2
    return size


@subroutine
def rebase(columns: Words) -> Ints:
    """Rewrite `columns` in the basis of the first independent ones. Return each bit's column, or -1.

    Columns that are close in time share few others, so in this basis a long table is sparse.
    """
    owners = np.full(64 * columns.shape[1], -1, np.int32)
    taken, change = np.zeros(columns.shape[1], np.uint64), np.zeros(columns.shape[1], np.uint64)
    for index in range(len(columns)):
        for word in range(len(taken)):
            if columns[index, word] & ~taken[word]:
                pivot = 64 * word + lowest_bit(columns[index, word] & ~taken[word])
                owners[pivot] = index
                taken[word] |= bit(pivot)
                clear(change)
                xor_into(change, columns[index])
                change[word] ^= bit(pivot)
                for other in range(index, len(columns)):
                    if columns[other, word] & bit(pivot):
                        xor_into(columns[other], change)
                break
    return owners
