"""Gauss-Jordan elimination with no device in mind: ranks, inverses, and which rows sum to what."""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import first_bit, has_bit, xor_into
from zxroute.gf2.matrix import pack, unpack
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import kernel


class Echelon(NamedTuple):
    """A reduced row echelon form, without its zero rows."""

    rows: Words
    pivots: Ints  # the column of each row's first 1, rising; as many as the rank
    summands: Flags  # row i marks the original rows whose sum is `rows[i]`


def echelon(rows: Words) -> Echelon:
    """Reduce a packed matrix, which is left unchanged.

    >>> echelon(pack([[0, 1, 1], [1, 1, 0], [1, 0, 1]])).pivots.tolist()
    [0, 1]
    """
    n_rows, width = rows.shape
    augmented = np.ascontiguousarray(np.hstack([rows, pack(np.eye(n_rows, dtype=np.bool_))]))
    pivots = np.empty(n_rows, dtype=np.int32)
    reduce_rows(augmented, width, pivots)
    order = np.argsort(pivots)[np.count_nonzero(pivots < 0) :]
    return Echelon(augmented[order, :width], pivots[order], unpack(augmented[order, width:], n_rows))


def inverse(matrix: Flags) -> Flags:
    """Invert a matrix that is known to be invertible."""
    return echelon(pack(matrix)).summands


@kernel
def reduce_rows(rows: Words, width: int, pivots: Ints) -> None:
    """Go row by row, not column by column, so that empty columns cost nothing. No row changes place."""
    for row in range(len(rows)):
        pivot = first_bit(rows[row][:width])
        pivots[row] = pivot
        if pivot >= 0:
            for other in range(len(rows)):
                if other != row and has_bit(rows[other], pivot):
                    xor_into(rows[other], rows[row])
