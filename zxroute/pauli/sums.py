"""Sums of Pauli strings, and the plainest gates for rotations about them."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase
from zxroute.circuit.symbols import Value
from zxroute.gf2.integers import words_as_integers
from zxroute.gf2.matrix import pack, unpack
from zxroute.pauli.tableau import Paulis
from zxroute.runtime.arrays import Flags

Letters: TypeAlias = NDArray[np.uint8]  # (strings, qubits): 0 for the identity, or X, Z or Y of `skeleton`

_ROTATIONS = np.array([-1, Kind.RX, Kind.RZ, Kind.RY])
_TO_Z = np.array([-1, Kind.H, -1, Kind.SX])
_FROM_Z = np.array([-1, Kind.H, -1, Kind.SXDG])


class PauliSum(NamedTuple):
    letters: Letters
    coefficients: tuple[Value, ...]  # real
    parameters: tuple[Any, ...] = ()  # Qiskit's own objects for its symbols
    has_width: bool = True  # False if it only names the qubits that it acts on

    @property
    def n_qubits(self) -> int:
        return int(self.letters.shape[1])


def paulis_of(letters: Letters) -> Paulis:
    """Return the Hermitian operators, each with the sign +."""
    return Paulis(pack(letters & 1), pack(letters >> 1), ((letters == 3).sum(axis=1) % 4).astype(np.int32))


def letters_of(paulis: Paulis, n_qubits: int) -> tuple[Letters, Flags]:
    """Return the strings of Hermitian operators, and which have the sign -."""
    letters = (unpack(paulis.x, n_qubits) + np.uint8(2) * unpack(paulis.z, n_qubits)).astype(np.uint8)
    return letters, (paulis.power - (letters == 3).sum(axis=1)) % 4 == 2


def ladders(letters: Letters, phases: Sequence[Phase], *, z_first: bool = False) -> GateList:
    """Return a rotation about each string in turn, as a chain of CNOTs. None may be the identity.

    Every phase stays a rotation, even a Clifford one, so that rotation i is that of string i.
    With `z_first`, a chain begins with the Z's, so that most of it cancels against that of a like string.
    """
    terms, qubits = np.nonzero(letters)
    if z_first:
        qubits = qubits[np.lexsort((letters[terms, qubits] & 1, terms))]
    letter, is_last = letters[terms, qubits], np.diff(terms, append=-1) != 0
    is_alone, following = is_last & (np.diff(terms, prepend=-1) != 0), np.roll(qubits, -1)
    stages = (
        (np.where(is_alone, -1, _TO_Z[letter]), qubits, qubits),
        (np.where(is_last, -1, Kind.CX), qubits, following),
        (np.where(is_alone, _ROTATIONS[letter], np.where(is_last, Kind.RZ, -1)), qubits, qubits),
        (np.where(is_last, -1, Kind.CX)[::-1], qubits[::-1], following[::-1]),
        (np.where(is_alone, -1, _FROM_Z[letter]), qubits, qubits),
    )
    rows = np.concatenate([np.column_stack(stage).astype(np.int32) for stage in stages])
    rows = rows[np.argsort(np.concatenate([terms, terms, terms, terms[::-1], terms]), kind="stable")]
    return GateList(letters.shape[1], rows[rows[:, 0] >= 0], tuple(phases))


def integer_pairs(x: np.ndarray, z: np.ndarray) -> Iterator[tuple[int, int]]:
    """Return the X and Z bits of each packed row."""
    return zip(words_as_integers(x), words_as_integers(z), strict=True)


class Span:
    """The products of some Paulis, without their signs. Each is a pair of integers: its X and Z bits."""

    def __init__(self, n_qubits: int) -> None:
        self._n_qubits = n_qubits
        self._basis: dict[int, int] = {}  # by length in bits
        self._x = self._z = 0  # the qubits on which any has an X or a Z

    @property
    def is_everything(self) -> bool:
        return len(self._basis) == 2 * self._n_qubits

    def add(self, x: int, z: int) -> None:
        self._x, self._z, vector = self._x | x, self._z | z, x << self._n_qubits | z
        while vector.bit_length() in self._basis:
            vector ^= self._basis[vector.bit_length()]
        if vector:
            self._basis[vector.bit_length()] = vector

    def commutes(self, x: int, z: int) -> bool:
        if not (x & self._z or z & self._x):
            return True
        dual = z << self._n_qubits | x
        return not any((dual & vector).bit_count() & 1 for vector in reversed(self._basis.values()))


def commute_with_earlier(letters: Letters) -> Flags:
    """Mark each string that commutes with all before it."""
    span, marks = Span(letters.shape[1]), np.zeros(len(letters), np.bool_)
    for index, pauli in enumerate(integer_pairs(*paulis_of(letters)[:2])):
        if span.is_everything:
            break
        marks[index] = span.commutes(*pauli)
        span.add(*pauli)
    return marks


def z_on(qubits: ArrayLike, n_qubits: int) -> Paulis:
    """Return Z on each of `qubits`."""
    return paulis_of(2 * (np.asarray(qubits, dtype=np.intp)[:, None] == np.arange(n_qubits)).astype(np.uint8))


def moved_paulis(paulis: Paulis, places: ArrayLike, n_qubits: int) -> Paulis:
    """Return the same operators among `n_qubits` qubits, with qubit i on `places[i]`."""
    columns, bits = np.asarray(places), np.zeros((2, len(paulis.power), n_qubits), np.bool_)
    bits[:, :, columns] = unpack(paulis.x, len(columns)), unpack(paulis.z, len(columns))
    return Paulis(pack(bits[0]), pack(bits[1]), paulis.power)


def terms_of_all(sums: Sequence[PauliSum]) -> Paulis:
    return paulis_of(np.concatenate([each.letters for each in sums]))
