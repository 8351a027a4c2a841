"""Row reduction of any matrix along a device's edges, with the contract of PyZX's `Mat2.gauss`."""

from typing import Any

import numpy as np

from zxroute.device.model import Device
from zxroute.device.region import home_region
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError
from zxroute.gf2.echelon import echelon
from zxroute.gf2.integers import as_integers, from_integers
from zxroute.gf2.matrix import pack, unpack
from zxroute.runtime.arrays import Flags, Ints
from zxroute.synthesis.linear.parity import Matrix, checked_bits, entries_of, padded
from zxroute.synthesis.linear.strategies import check_strategy, eliminate


def gauss(
    matrix: Matrix,
    arch: Arch,
    *,
    strategy: str = "auto",
    full_reduce: bool = False,
    x: Any = None,
    y: Any = None,
) -> int:
    """Bring `matrix` to row echelon form in place, adding rows only along edges, and return its rank.

    Row i sits on device qubit i. Where those qubits are joined only through spare ones, the spare
    rows are used and restored, and `x` and `y` must be wide enough to record that.

    Args:
        matrix: A `Mat2`, an array or a list of lists, of 0s and 1s. It may be rectangular or singular.
        arch: The device.
        strategy: "steiner", "nash", "rowcol", "sbe", or "auto" for the best of them.
        full_reduce: Go on to the reduced form, in which a pivot is the only 1 of its column.
        x: Adding row a to row b calls `x.row_add(a, b)`.
        y: Adding row a to row b calls `y.col_add(b, a)`.

    Raises:
        InputError: `matrix` is not a writable matrix of bits, a recorder does not fit, or `strategy`
            is unknown. Nothing has been changed.
        DeviceError: The device is too narrow, or the rows lie in different pieces of it.

    Examples:
        >>> rows = [[0, 1, 1], [0, 0, 0], [1, 1, 0]]
        >>> gauss(rows, "line:3", full_reduce=True), rows
        (2, [[1, 0, 1], [0, 1, 1], [0, 0, 0]])
    """
    check_strategy(strategy)
    bits, device, entries = checked_bits(matrix), as_device(arch), entries_of(matrix)
    if not all(map(_is_writable, entries)):
        raise InputError("gauss works in place, but the matrix is read-only. Give lists or a writable array.")
    if not bits.size:
        return 0
    additions, reduced = row_reduction(bits, device, strategy, full_reduce=full_reduce)
    width = max(len(bits), int(additions.max(initial=0)) + 1)
    _check_recorder("x", x, "row_add", "rows", width)
    _check_recorder("y", y, "col_add", "cols", width)
    if x is not None or y is not None:
        for control, target in additions.tolist():
            if x is not None:
                x.row_add(control, target)
            if y is not None:
                y.col_add(target, control)
    _overwrite(entries, reduced)
    return int(reduced.any(axis=1).sum())


def row_reduction(matrix: Flags, device: Device, strategy: str, *, full_reduce: bool) -> tuple[Ints, Flags]:
    """Return additions that bring `matrix` to echelon form, and that form.

    The strategies are for invertible matrices. So they are given the pivot columns, completed to one.
    """
    n_rows, n_columns = matrix.shape
    region = home_region(device, n_rows, "matrix")
    rows, pivots, _ = echelon(pack(matrix))
    square = padded(_completed(matrix[:, pivots]), region.device.n_qubits)
    additions = region.qubits[eliminate(square, region.device, strategy).additions]
    reduced = np.zeros_like(matrix)
    reduced[: len(rows)] = unpack(rows, n_columns)
    borrows_rows = region.device.n_qubits > n_rows
    if borrows_rows or (full_reduce and len(pivots) == n_rows):
        return additions, reduced
    return _shortest_prefix(matrix, additions, reduced, full_reduce)


def _completed(columns: Flags) -> Flags:
    """Extend independent columns to an invertible matrix by unit columns, on the diagonal if possible."""
    n_rows, rank = columns.shape
    if rank == n_rows:
        return columns
    unit = np.eye(n_rows, dtype=np.bool_)
    # The earliest rows that are independent are left to `columns`. Each other row gets a unit column.
    others = np.setdiff1d(np.arange(n_rows), echelon(pack(columns.T)).pivots)
    square = unit.copy()
    square[:, :rank] = columns
    square[:, np.setdiff1d(np.arange(rank, n_rows), others)] = unit[:, others[others < rank]]
    return square


def _shortest_prefix(matrix: Flags, additions: Ints, reduced: Flags, full_reduce: bool) -> tuple[Ints, Flags]:
    """Stop once the form is reached: later additions serve only the completion, or the full reduction."""
    rows, goals = as_integers(matrix), as_integers(reduced)

    def is_right(row: int) -> bool:
        # A number ANDed with its negative leaves its first 1.
        return rows[row] == goals[row] if full_reduce else rows[row] & -rows[row] == goals[row] & -goals[row]

    n_wrong = sum(not is_right(row) for row in range(len(rows)))
    n_needed = 0
    for control, target in additions.tolist():
        if not n_wrong:
            break
        n_wrong += is_right(target)
        rows[target] ^= rows[control]
        n_wrong -= is_right(target)
        n_needed += 1
    return additions[:n_needed], from_integers(rows, matrix.shape[1])


def _is_writable(row: object) -> bool:
    return row.flags.writeable if isinstance(row, np.ndarray) else isinstance(row, list)


def _overwrite(entries: Any, bits: Flags) -> None:
    # Rows are replaced where they can be, since one list may serve as several of them.
    for index, row in enumerate(bits.astype(np.int8).tolist()):
        if isinstance(entries, list) and isinstance(entries[index], list):
            entries[index] = row
        else:
            entries[index][:] = row


def _check_recorder(name: str, recorder: Any, method: str, size_method: str, width: int) -> None:
    if recorder is None:
        return
    if not hasattr(recorder, method):
        raise InputError(f"{name} has no method {method}. Give a Mat2, a CNOT_tracker or the like.")
    size = getattr(recorder, size_method, None)
    size = size() if callable(size) else getattr(recorder, "qubits", width)
    if size < width:
        raise InputError(
            f"The additions reach qubit {width - 1}, but {name} has room for only {size} qubits. "
            "Make it as wide as the device."
        )
