"""Reading a circuit as rotations about ZZ, Z and X alone, however it was written.

The axes are found in the rotation form. Quarter turns then bring each of them to one of those three.
"""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import ZERO, lowest_bit, n_words, xor_into
from zxroute.passes.pair_blocks import cut_into_pairs
from zxroute.passes.pair_synthesis import with_shortest_pairs
from zxroute.pauli.skeleton import TURN, X, Y, Z, is_gate, turned, write
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel

ABOUT_Z, ABOUT_X = -1, -2  # in the place of a second qubit
_TOO_WIDE = -1


class Terms(NamedTuple):
    """A circuit, as terms and then a Clifford that only turns and permutes the qubits."""

    rows: Ints  # (qubit, second qubit or ABOUT_Z or ABOUT_X, the rotation's label or TURN)
    groups: Ints  # (terms, 2): on each qubit, the terms of one group commute, and the groups are in order
    closing: Ints  # by output: the qubit that becomes it, and the Paulis that become its X and its Z

    @property
    def pairs(self) -> Ints:
        return self.rows[self.rows[:, 1] >= 0, :2]


def terms_of(skeleton: Ints, n_qubits: int) -> Terms | None:
    """Return the terms of `skeleton`, or None if an axis or the closing Clifford joins too many qubits."""
    axes, closing = _axes(skeleton, n_qubits, np.zeros(len(skeleton), dtype=np.bool_))
    if not len(closing):
        # A gate that stands alone, such as a CZ, is three quarter turns.
        skeleton = with_shortest_pairs(skeleton, n_qubits)
        cut, gates = cut_into_pairs(skeleton, n_qubits), is_gate(skeleton)
        as_turns = np.zeros(len(skeleton), dtype=np.bool_)
        as_turns[gates] = cut.blocks.n_gates[cut.owners[gates]] == 1
        axes, closing = _axes(skeleton, n_qubits, as_turns)
    return _normal_form(axes, closing) if len(closing) else None


@kernel
def _axes(skeleton: Ints, n_qubits: int, as_turns: Flags) -> tuple[Ints, Ints]:
    """Return rows (qubit, Pauli, qubit, Pauli, label) and the closing, or no closing if there is none."""
    # What each Pauli of each qubit now is in terms of the inputs, with two bits for each of those.
    frame = np.zeros((n_qubits, 4, n_words(2 * n_qubits)), np.uint64)
    for qubit in range(n_qubits):
        for pauli in (X, Z, Y):
            frame[qubit, pauli, qubit >> 5] = np.uint64(pauli) << np.uint64(2 * qubit & 63)
    axes, closing = np.empty((3 * len(skeleton) + 2, 5), np.int32), np.empty((n_qubits, 3), np.int32)
    count, nothing = 0, frame[0, 0]
    for row in range(len(skeleton)):
        first, second, axis, other = skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3]
        if first == second and other != TURN:
            count = _add_axis(axes, count, frame[first, axis], nothing, other)
        elif as_turns[row]:
            count = _add_axis(axes, count, frame[first, axis], nothing, TURN)
            count = _add_axis(axes, count, frame[second, other], nothing, TURN)
            count = _add_axis(axes, count, frame[first, axis], frame[second, other], TURN)
        elif first == second:
            _multiply_others(frame, first, axis, frame[first, axis])
        else:
            _multiply_others(frame, first, axis, frame[second, other])
            _multiply_others(frame, second, other, frame[first, axis])
        if count == _TOO_WIDE:
            return axes[:0], closing[:0]
    for qubit in range(n_qubits):
        for index in range(2):
            is_read = _add_axis(axes, count + index, frame[qubit, X + index], nothing, TURN) != _TOO_WIDE
            if not is_read or axes[count + index, 3]:
                return axes[:0], closing[:0]
        closing[qubit, 0], closing[qubit, 1], closing[qubit, 2] = (
            axes[count, 0],
            axes[count, 1],
            axes[count + 1, 1],
        )
    return axes[:count], closing


@inline
def _multiply_others(frame: Words, qubit: int, axis: int, factor: Words) -> None:
    for pauli in (X, Z, Y):
        if pauli != axis:
            xor_into(frame[qubit, pauli], factor)


@inner
def _add_axis(axes: Ints, count: int, one: Words, other: Words, label: int) -> int:
    """Add the product of two Paulis, and return the new count or _TOO_WIDE."""
    if count == _TOO_WIDE:
        return _TOO_WIDE
    column, axes[count, 3], axes[count, 4] = 0, 0, label
    for index in range(len(one)):
        word = one[index] ^ other[index]
        while word != ZERO:
            if column == 4:
                return _TOO_WIDE
            shift = lowest_bit(word) & ~1
            pauli = word >> np.uint64(shift) & np.uint64(3)
            axes[count, column], axes[count, column + 1] = 32 * index + shift // 2, pauli
            word, column = word ^ pauli << np.uint64(shift), column + 2
    return count + 1


class _Writer(NamedTuple):
    rows: Ints  # (qubit, second, label, group), where the group is that on `qubit`
    second_groups: Ints
    names: Ints  # what the turns so far have made of each Pauli of each qubit
    groups: Ints  # by qubit. The even ones are those of X.


@kernel
def _normal_form(axes: Ints, closing: Ints) -> Terms:
    n_qubits, most = len(closing), 5 * len(axes)
    names, coming = np.empty((n_qubits, 4), np.int32), np.zeros(n_qubits, np.int32)
    for qubit in range(n_qubits):
        for pauli in range(4):
            names[qubit, pauli] = pauli
    writer = _Writer(
        np.empty((most, 4), np.int32), np.zeros(most, np.int32), names, np.zeros(n_qubits, np.int32)
    )
    is_next_pair_axis, count = np.empty(len(axes), np.bool_), 0
    for row in range(len(axes) - 1, -1, -1):
        if axes[row, 3]:
            coming[axes[row, 0]], coming[axes[row, 2]] = axes[row, 1], axes[row, 3]
        is_next_pair_axis[row] = coming[axes[row, 0]] == axes[row, 1]
    for row in range(len(axes)):
        qubit, pauli, label = axes[row, 0], axes[row, 1], axes[row, 4]
        if is_next_pair_axis[row]:
            count = _turn_to_z(writer, count, qubit, pauli)
        elif names[qubit, pauli] == Y:
            count = _turn(writer, count, qubit, Z)
        second = ABOUT_Z if names[qubit, pauli] == Z else ABOUT_X
        if axes[row, 3]:
            second, count = axes[row, 2], _turn_to_z(writer, count, axes[row, 2], axes[row, 3])
        count = _add_term(writer, count, qubit, second, label)
    groups = np.empty((count, 2), np.int32)
    for term in range(count):
        groups[term, 0], groups[term, 1] = writer.rows[term, 3], writer.second_groups[term]
    for output in range(n_qubits):
        for column in (1, 2):
            closing[output, column] = names[closing[output, 0], closing[output, column]]
    return Terms(writer.rows[:count, :3].copy(), groups, closing)


@inline
def _turn_to_z(writer: _Writer, count: int, qubit: int, pauli: int) -> int:
    """The turn about Z goes first, since it commutes with the terms before it."""
    if writer.names[qubit, pauli] == X:
        count = _turn(writer, count, qubit, Z)
    return _turn(writer, count, qubit, X) if writer.names[qubit, pauli] == Y else count


@inner
def _turn(writer: _Writer, count: int, qubit: int, axis: int) -> int:
    for pauli in (X, Z, Y):
        writer.names[qubit, pauli] = turned(writer.names[qubit, pauli], axis)
    return _add_term(writer, count, qubit, ABOUT_Z if axis == Z else ABOUT_X, TURN)


@inner
def _add_term(writer: _Writer, count: int, qubit: int, second: int, label: int) -> int:
    writer.groups[qubit] += writer.groups[qubit] & 1 == (second == ABOUT_X)
    if second >= 0:
        writer.groups[second] |= 1
        writer.second_groups[count] = writer.groups[second]
    return write(writer.rows, count, qubit, second, label, writer.groups[qubit])
