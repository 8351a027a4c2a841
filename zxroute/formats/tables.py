"""Matrices, vectors, phase polynomials and Hamiltonians saved as .npy, JSON or text.

In JSON and text a number may be written as 0.5, 1/4 or 1+2j. Text has a row on each line, with spaces,
commas or semicolons between its entries, and comments after #.
"""

import cmath
from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from zxroute.errors import FormatError
from zxroute.formats.cells import rows_of
from zxroute.runtime.text import parse_json, read_text

SUFFIXES = (".npy", ".json", ".txt", ".csv")

Terms = dict[tuple[int, ...], Any]


def read_array(path: Path) -> np.ndarray:
    """Return the numbers in a file. A .npy file is mapped, so that a huge one can be refused unread."""
    if path.suffix.lower() != ".npy":
        return _array(_content(path), path)
    try:
        array = np.lib.format.open_memmap(path, mode="r")
    except OSError as error:
        raise FormatError(f"The file cannot be read: {error.strerror}. Check its path.", path) from None
    except Exception:  # NumPy's parser of headers raises several kinds.
        array = None
    if array is None or array.dtype.kind not in "biufc":
        raise FormatError("The file is not a whole array of numbers. Write one with numpy.save.", path)
    return array


def read_state(path: Path) -> np.ndarray | dict[str, Any]:
    """Return a vector, or from a JSON object the amplitude of each string of binary digits."""
    content = None if path.suffix.lower() == ".npy" else _content(path)
    if isinstance(content, dict):
        return {digits: _number(amplitude, path) for digits, amplitude in content.items()}
    array = read_array(path) if content is None else _array(content, path)
    return array.ravel() if array.ndim == 2 and 1 in array.shape else array


def read_terms(path: Path) -> tuple[Terms, Any]:
    """Return the terms of a phase polynomial, and its linear part or None.

    A row lists a term's qubits and then its phase. In a .npy file, it has a 0 or a 1 for each qubit instead.
    JSON may also be an object with the rows under "terms" and a matrix under "linear".
    """
    linear = None
    if path.suffix.lower() == ".npy":
        table = read_array(path)
        if table.ndim != 2 or not table.shape[1] or not np.isin(table[:, :-1], (0, 1)).all():
            raise FormatError("The array is not of terms. Give rows of 0s and 1s, each with a phase.", path)
        rows: Any = [[*np.flatnonzero(row[:-1]).tolist(), row[-1].item()] for row in table]
    elif isinstance(rows := _content(path, is_ragged=True), dict):
        rows, linear = rows.get("terms"), rows.get("linear")
    if not isinstance(rows, list):
        raise FormatError('The file has no list of terms. Write {"terms": [[0, 1, "1/4"]]}.', path)
    terms: Terms = defaultdict(int)
    for row in rows:
        if not isinstance(row, list) or not row or not all(isinstance(qubit, int) for qubit in row[:-1]):
            raise FormatError(f"{str(row)[:60]} is not a term. List its qubits, and then its phase.", path)
        terms[tuple(row[:-1])] += _number(row[-1], path)
    return dict(terms), linear


def read_pauli_terms(path: Path) -> list[tuple[str, Any]]:
    """Return the (string, coefficient) of each term of a Hamiltonian.

    A row has the two in either order. JSON may also be an object from each string to its coefficient,
    or one with two lists under "paulis" and "coeffs".
    """
    text, lines = read_text(path), list[int | None]()
    if path.suffix.lower() != ".json":
        numbered = list(rows_of(text, path))
        rows, lines = [list(cells.values()) for _, cells in numbered], [line for line, _ in numbered]
    elif isinstance(rows := parse_json(text, path), dict):
        strings, coefficients = rows.get("paulis"), rows.get("coeffs")
        if isinstance(strings, list) and isinstance(coefficients, list):
            rows = list(map(list, zip_longest(strings, coefficients)))
        else:
            rows = list(map(list, rows.items()))
    if not isinstance(rows, list) or not rows:
        raise FormatError("The file has no terms. Give one on each line, such as XXI 0.5.", path)
    return [_pauli_term(row, path, line) for row, line in zip_longest(rows, lines)]


def _pauli_term(row: Any, path: Path, line: int | None) -> tuple[str, Any]:
    for string, coefficient in (row, row[::-1]) if isinstance(row, list) and len(row) == 2 else ():
        if isinstance(string, str) and string and set(string.upper()) <= set("IXYZ"):
            return string, _number(coefficient, path, line)
    raise FormatError(
        f"{str(row)[:60]} is not a term. Give a string of I, X, Y and Z, and a number.", path, line
    )


def _content(path: Path, *, is_ragged: bool = False) -> Any:
    text = read_text(path)
    if path.suffix.lower() == ".json":
        return parse_json(text, path)
    rows, columns = [], None
    for line, cells in rows_of(text, path):
        rows.append([_number(cell, path, line) for cell in cells.values()])
        columns = columns or cells.keys()
        if cells.keys() != columns and not is_ragged:
            raise FormatError("The rows differ in length, or a cell is empty. Fill every cell.", path, line)
    if not rows:
        raise FormatError("The file holds no numbers. Give one with a row on each line.", path)
    return rows


def _array(content: Any, path: Path) -> np.ndarray:
    try:
        entries = np.array(content, dtype=object)
        numbers = np.array([complex(_number(entry, path)) for entry in entries.ravel()]).reshape(
            entries.shape
        )
    except FormatError:
        raise
    except (ValueError, OverflowError):
        raise FormatError("The file is not a table of floats. Give rows of one length.", path) from None
    return numbers if numbers.imag.any() else numbers.real


def _number(word: Any, path: Path, line: int | None = None) -> int | Fraction | float | complex:
    if isinstance(word, list):
        raise FormatError("The rows differ in length. Give them all as many entries.", path, line)
    number = _parsed(word) if isinstance(word, str) else word
    if isinstance(number, int | Fraction) or (isinstance(number, float | complex) and cmath.isfinite(number)):
        return number
    raise FormatError(f"{str(word)[:40]!r} is not a number. Write one such as 0.5, 1/4 or 1+2j.", path, line)


def _parsed(word: str) -> int | Fraction | float | complex | None:
    word = word.lower().replace("i", "j")  # MATLAB's imaginary unit
    # `complex` would also take "(0.5)", by which a spreadsheet means -0.5.
    for parse in (Fraction,) if "/" in word else (complex,) if "j" in word else (int, float):
        with suppress(ValueError, ZeroDivisionError):
            return parse(word)
    return None
