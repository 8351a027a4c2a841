"""Checking the vectors and matrices that callers give. Each check returns a copy."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zxroute.device.model import MAX_QUBITS
from zxroute.errors import InputError
from zxroute.runtime.arrays import Complexes
from zxroute.synthesis.unitary.sparse import SparseState
from zxroute.synthesis.unitary.walsh import NOISE, n_bits

MOST_ENTRIES = 1 << 22  # A circuit has up to six gates for each, which then take about 2 GB.
MOST_TERMS = 1 << 12  # of a sparse state, whose synthesis takes time quadratic in them
_SLACK = 1e-8  # An input this close to a valid one is taken for it.


def checked_array(data: ArrayLike, what: str, dimensions: tuple[int, ...]) -> Complexes:
    """Return finite numbers in one of the given numbers of dimensions, each side a power of two."""
    try:
        array = np.asarray(data)
    except (TypeError, ValueError):
        raise InputError(f"The rows of the {what} differ in length. Give them all as many entries.") from None
    if array.ndim not in dimensions:
        raise InputError(
            f"The {what} should have {' or '.join(map(str, dimensions))} dimensions, but this "
            f"{type(data).__name__} has {array.ndim}. Give an array or a list of that shape."
        )
    if array.size > MOST_ENTRIES:
        raise InputError(
            f"The {what} has {array.size} entries, and its circuit would not fit in memory. "
            f"The limit is 2^{n_bits(MOST_ENTRIES)} entries."
        )
    for side in array.shape:
        if side.bit_count() != 1:
            raise InputError(
                f"The {what} has a side of length {side}, which is no power of two. "
                "Pad it: n qubits have 2^n basis states."
            )
    return _finite(array, what)


def checked_isometry(matrix: Complexes, what: str) -> Complexes:
    """Return the nearest matrix, or stack of matrices, whose columns are orthonormal."""
    n_rows, n_columns = matrix.shape[-2:]
    if n_columns > n_rows:
        raise InputError(
            f"The matrix is {n_rows} by {n_columns}, so it is not {what}. "
            "Give one column for each input state, and at least as many rows."
        )
    with np.errstate(all="ignore"):
        excess = matrix.conj().swapaxes(-1, -2) @ matrix - np.eye(n_columns)
    error = np.abs(excess).max()
    if not error <= _SLACK:
        raise InputError(
            f"The matrix is not {what}: its columns are {error:.2g} from orthonormal, and at most "
            f"{_SLACK:g} is allowed. Give it at full precision, or correct it with scipy.linalg.polar."
        )
    return matrix - matrix @ excess / 2 if error > NOISE / 10 else matrix  # one step of Newton's method


def checked_phases(entries: Complexes) -> Complexes:
    """Return the entries of a diagonal unitary."""
    worst = int(np.abs(np.abs(entries) - 1).argmax())
    if abs(abs(entries[worst]) - 1) > _SLACK:
        raise InputError(
            f"The diagonal is not unitary: entry {worst} has modulus {abs(entries[worst]):.9g}. "
            "Give entries of modulus 1, such as numpy.exp(1j * angles)."
        )
    return entries / np.abs(entries)


def normalized(amplitudes: Complexes, normalize: bool) -> Complexes:
    """Return a unit vector. Unless `normalize`, `amplitudes` must be one already."""
    largest = float(np.abs(amplitudes.view(np.float64)).max(initial=0))
    if not largest:
        raise InputError("The state is the zero vector. Give at least one amplitude that is not zero.")
    scaled = (amplitudes.view(np.float64) / largest).view(np.complex128)  # so that no square overflows
    norm = float(np.linalg.norm(scaled))
    if not normalize and abs(norm * largest - 1) > _SLACK:
        raise InputError(f"The state has norm {norm * largest:.9g}, not 1. Pass normalize=True to scale it.")
    return scaled / norm


def checked_terms(terms: Mapping[Any, complex], n_qubits: int | None, normalize: bool) -> SparseState:
    """Read a mapping from an index, or its binary digits, to an amplitude."""
    check_terms_fit(len(terms))
    amplitudes = normalized(_finite(np.fromiter(terms.values(), object), "state"), normalize)
    indices = [_index(key) for key in terms]
    widths = {len(key) for key in terms if isinstance(key, str)} | ({int(n_qubits)} if n_qubits else set())
    if len(widths) > 1:
        raise InputError(
            f"The state's keys and n_qubits give the widths {sorted(widths)}. Give each key a digit a qubit."
        )
    width = widths.pop() if widths else max(max(indices).bit_length(), 1)
    if max(indices) >> width or width > MAX_QUBITS or len(set(indices)) < len(indices):
        raise InputError(
            f"The state's keys are not different basis states of {min(width, MAX_QUBITS)} qubits. "
            "Give each once, and check n_qubits."
        )
    bits = np.array([[index >> qubit & 1 for index in indices] for qubit in range(width)], dtype=np.bool_)
    return SparseState(bits[:, amplitudes != 0], amplitudes[amplitudes != 0])


def check_terms_fit(n_terms: int) -> None:
    if n_terms > MOST_TERMS:
        raise InputError(
            f"The state has {n_terms} terms, and the limit for a sparse one is {MOST_TERMS}. "
            "Give it as a vector, with strategy='auto'."
        )


def expanded(state: SparseState) -> Complexes:
    """Return a sparse state as a vector."""
    if len(state.bits) > n_bits(MOST_ENTRIES):
        raise InputError(
            f"A vector on {len(state.bits)} qubits would not fit in memory. "
            f"The limit is {n_bits(MOST_ENTRIES)}: use strategy='sparse'."
        )
    vector = np.zeros(1 << len(state.bits), dtype=np.complex128)
    vector[(1 << np.arange(len(state.bits))) @ state.bits] = state.amplitudes
    return vector


def _index(key: object) -> int:
    if isinstance(key, str) and key and set(key) <= {"0", "1"}:
        return int(key, 2)
    if isinstance(key, int | np.integer) and key >= 0:
        return int(key)
    raise InputError(f"{key!r} is not a basis state. Give an index, or its binary digits, such as '0110'.")


def _finite(array: np.ndarray, what: str) -> Complexes:
    try:
        numbers = np.array(array, dtype=np.complex128, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {what} has an entry that is not a number. Give numbers only.") from None
    if not np.isfinite(numbers).all():
        place = ", ".join(map(str, np.argwhere(~np.isfinite(numbers))[0]))
        raise InputError(f"The {what} has NaN or infinity at index {place}. Give finite numbers.")
    return numbers
