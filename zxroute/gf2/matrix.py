"""Matrices over GF(2), stored as one row of packed words for each row."""

import numpy as np
from numpy.typing import ArrayLike

from zxroute.gf2.bits import n_words
from zxroute.runtime.arrays import Flags, Words


def pack(matrix: ArrayLike) -> Words:
    """Pack the rows of a 0/1 matrix.

    >>> pack([[1, 0, 1], [0, 1, 0]]).tolist()
    [[5], [2]]
    """
    bits = np.asarray(matrix, dtype=np.bool_)
    padded = np.zeros((bits.shape[0], 64 * n_words(bits.shape[1])), dtype=np.bool_)
    padded[:, : bits.shape[1]] = bits
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64)


def unpack(rows: Words, n_columns: int) -> Flags:
    """Undo `pack`."""
    octets = np.ascontiguousarray(rows).view(np.uint8)
    return np.unpackbits(octets, axis=1, count=n_columns, bitorder="little").view(np.bool_)


def matmul(first: Flags, second: Flags) -> Flags:
    """Multiply unpacked matrices, through floats since those have BLAS."""
    return (first.astype(np.float32) @ second.astype(np.float32)).astype(np.int32) & 1 == 1
