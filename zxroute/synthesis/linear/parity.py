"""Parity matrices as callers give them, and as row additions leave them."""

from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike

from zxroute.errors import InputError
from zxroute.gf2.echelon import echelon
from zxroute.gf2.integers import as_integers
from zxroute.gf2.matrix import pack
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.imports import is_instance

if TYPE_CHECKING:
    from pyzx.linalg import Mat2

Matrix: TypeAlias = Union["Mat2", ArrayLike]


def entries_of(matrix: Matrix) -> Any:
    """Return the caller's own rows."""
    return vars(matrix)["data"] if is_instance(matrix, "pyzx.linalg", "Mat2") else matrix


def checked_bits(matrix: Matrix) -> Flags:
    """Return a copy of a matrix of 0s and 1s, of any shape."""
    try:
        entries = np.asarray(entries_of(matrix))
    except ValueError:
        raise InputError("The matrix's rows differ in length. Give them all as many entries.") from None
    if entries.shape == (0,):
        entries = entries.reshape(0, 0)
    if entries.ndim != 2:
        raise InputError(
            f"A matrix has 2 dimensions, but this {type(matrix).__name__} has {entries.ndim}. "
            "Give a Mat2, an array or a list of rows."
        )
    bits = entries == 1
    is_bit = bits | (entries == 0)
    if not is_bit.all():
        row, column = np.argwhere(~is_bit)[0]
        raise InputError(
            f"The matrix has {entries.item(row, column)!r} in row {row}, column {column}. "
            "Give only 0s and 1s."
        )
    return bits


def checked_invertible(matrix: Matrix) -> Flags:
    """Return a copy of a matrix that some CNOT circuit has."""
    bits = checked_bits(matrix)
    n_rows, n_columns = bits.shape
    if n_rows != n_columns or not n_rows:
        raise InputError(
            f"The matrix is {n_rows} by {n_columns}, so no circuit has it. "
            "Give one row and one column for each qubit, or reduce it with zxroute.gauss."
        )
    rank = len(echelon(pack(bits)).pivots)
    if rank < n_rows:
        raise InputError(
            f"The matrix is singular (rank {rank} of {n_rows}), so no circuit has it. "
            "Give an invertible matrix, or reduce it with zxroute.gauss."
        )
    return bits


def padded(matrix: Flags, n_qubits: int) -> Flags:
    """Extend a square matrix with qubits that it leaves alone."""
    wide = np.eye(n_qubits, dtype=np.bool_)
    wide[: len(matrix), : len(matrix)] = matrix
    return wide


def replayed(matrix: Flags, additions: Ints) -> list[int]:
    """Return the rows of `matrix`, as numbers, after `additions`. No kernel takes part."""
    rows = as_integers(matrix)
    for control, target in zip(*additions.T.tolist(), strict=True):
        rows[target] ^= rows[control]
    return rows


def columns_left(matrix: Flags, additions: Ints) -> Ints:
    """Return the column of each row's 1, after additions that leave a permutation matrix."""
    return np.array([row.bit_length() - 1 for row in replayed(matrix, additions)], dtype=np.int32)
