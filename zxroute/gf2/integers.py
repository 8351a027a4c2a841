"""Vectors over GF(2) as Python integers, for small problems outside the kernels."""

from collections.abc import Iterator, Sequence

import numpy as np

from zxroute.gf2.bits import n_words
from zxroute.gf2.matrix import pack, unpack
from zxroute.runtime.arrays import Flags, Words


def as_integers(matrix: Flags) -> list[int]:
    """Return each row as a number whose bit j is column j."""
    return words_as_integers(pack(matrix))


def words_as_integers(rows: Words) -> list[int]:
    """Do as `as_integers` does, for rows that are packed already."""
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def from_integers(rows: list[int], n_columns: int) -> Flags:
    """Undo `as_integers`."""
    return unpack(words_from_integers(rows, n_words(n_columns)), n_columns)


def words_from_integers(rows: list[int], width: int) -> Words:
    """Undo `words_as_integers`, with `width` words in each row.

    >>> words_from_integers([5, 1 << 64], 2).tolist()
    [[5, 0], [0, 1]]
    """
    octets = b"".join(row.to_bytes(8 * width, "little") for row in rows)
    return np.frombuffer(octets, np.uint64).reshape(len(rows), width).copy()


def dependencies(vectors: Sequence[int]) -> list[int]:
    """Return a mask of vectors that sum to zero for each one that depends on those before it.

    >>> dependencies([0b01, 0b10, 0b11])
    [7]
    """
    rows: dict[int, tuple[int, int]] = {}
    found = []
    for index, vector in enumerate(vectors):
        summands = 1 << index
        while vector.bit_length() in rows:
            row, more = rows[vector.bit_length()]
            vector, summands = vector ^ row, summands ^ more
        if vector:
            rows[vector.bit_length()] = vector, summands
        else:
            found.append(summands)
    return found


def combination(vectors: Sequence[int], mask: int) -> int:
    """Return the sum of the vectors that `mask` marks."""
    total = 0
    left = mask & (1 << len(vectors)) - 1
    while left:
        total ^= vectors[top := left.bit_length() - 1]
        left ^= 1 << top
    return total


def set_bits(vector: int) -> Iterator[int]:
    """Yield the powers of two that sum to `vector`, the least first."""
    while vector:
        lowest = vector & -vector
        yield lowest
        vector ^= lowest
