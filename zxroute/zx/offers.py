"""The kernels of a frontier: which spiders it can pass, and reading and cutting its packed rows."""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import ONE, first_bit, flip_bit, has_bit, lowest_bit, n_words, weight
from zxroute.gf2.echelon import reduce_rows
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inline, kernel, subroutine

_MOST_OFFERED = 64


class _Offers(NamedTuple):
    spiders: Ints
    summands: Flags  # by offer: the rows whose sum touches only its spider


@kernel
def members(rows: Words) -> Ints:
    """Return the spiders that any of `rows` touches, in rising order."""
    union = np.zeros(rows.shape[1], np.uint64)
    for row in range(len(rows)):
        for word in range(len(union)):
            union[word] |= rows[row, word]
    found, count = np.empty(weight(union), np.int32), 0
    for word in range(len(union)):
        while union[word]:
            found[count], count = 64 * word + lowest_bit(union[word]), count + 1
            union[word] &= union[word] - ONE
    return found


@kernel
def columns_of(rows: Words, spiders: Ints) -> Flags:
    """Return, for each of `spiders`, the rows that touch it."""
    columns = np.empty((len(spiders), len(rows)), np.bool_)
    for index in range(len(spiders)):
        for row in range(len(rows)):
            columns[index, row] = has_bit(rows[row], spiders[index])
    return columns


@kernel
def cut_edges(edges: Words, degrees: Ints, spider: int) -> None:
    for neighbor in members(edges[spider : spider + 1]):
        flip_bit(edges[neighbor], spider)
        flip_bit(edges[spider], neighbor)
        degrees[neighbor] -= 1
    degrees[spider] = 0


@kernel
def simplest_offers(rows: Words, leaves: Ints, degrees: Ints) -> tuple[Ints, Flags]:
    """Return the spiders of the simplest kind of move that there is, and the summands of each.

    The kinds are: a gadget that touches only the frontier, a spider that is all that one row touches,
    one that is all that a sum of rows touches, and a gadget with the fewest other neighbours.
    """
    offers = _Offers(np.empty(_MOST_OFFERED, np.int32), np.zeros((_MOST_OFFERED, len(rows)), np.bool_))
    touched, least = members(rows), len(degrees)
    for spider in touched:
        least = min(least, degrees[spider]) if leaves[spider] >= 0 else least
    count = 0
    for row in range(len(rows) if least != 1 else 0):
        spider = first_bit(rows[row])
        if weight(rows[row]) == 1 and _is_open(spider, len(rows), degrees) and count < _MOST_OFFERED:
            offers.spiders[count], offers.summands[count, row], count = spider, True, count + 1
    if not count and least != 1:
        count = _offer_sums(offers, rows, touched, degrees)
    for spider in touched[: 0 if count else len(touched)]:
        if leaves[spider] >= 0 and degrees[spider] == least and count < _MOST_OFFERED:
            offers.spiders[count], count = spider, count + 1
    return offers.spiders[:count], offers.summands[:count]


@subroutine
def _offer_sums(offers: _Offers, rows: Words, touched: Ints, degrees: Ints) -> int:
    """A sum of rows touches a single spider just if a row of the reduced echelon form does."""
    n_rows, width = len(rows), n_words(len(touched))
    augmented, pivots = np.zeros((n_rows, width + n_words(n_rows)), np.uint64), np.empty(n_rows, np.int32)
    for row in range(n_rows):
        flip_bit(augmented[row], 64 * width + row)
        for column in range(len(touched)):
            if has_bit(rows[row], touched[column]):
                flip_bit(augmented[row], column)
    reduce_rows(augmented, width, pivots)
    alone_on, count = np.full(len(touched), -1, np.int32), 0
    for row in range(n_rows):
        if weight(augmented[row][:width]) == 1:
            alone_on[pivots[row]] = row
    for column in range(len(touched)):
        if alone_on[column] >= 0 and _is_open(touched[column], n_rows, degrees) and count < _MOST_OFFERED:
            for row in range(n_rows):
                offers.summands[count, row] = has_bit(augmented[alone_on[column]], 64 * width + row)
            offers.spiders[count], count = touched[column], count + 1
    return count


@inline
def _is_open(spider: int, n_qubits: int, degrees: Ints) -> bool:
    """An input is passed only if a pivot has given it edges."""
    return bool(spider >= n_qubits or degrees[spider] > 0)
