"""From rotations back to gates between any qubits, greedily and at any size.

Each axis in turn is shrunk to one qubit, by the CNOTs that leave the axes after it lightest. Nothing is
undone in between, so the closing Clifford is written only once.
"""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.gf2.bits import ONE, flip_bit, has_bit, lowest_bit, n_words, popcount, xor_into
from zxroute.gf2.matrix import pack, unpack
from zxroute.pauli.blocks import Rotations, run_ends
from zxroute.pauli.tableau import rotation_form
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel, subroutine

_WINDOW = 2  # words of axes that are looked ahead to
_MOST_TRIED = 128  # CNOTs, for each one that is written
_AXIS_WEIGHT = 3  # against 1 for a row of the closing Clifford
# As NumPy integers, since numba would compile a callee again for each plain constant.
_H, _S, _RZ, _CX, _CZ, _NO_QUBIT = np.array([Kind.H, Kind.S, Kind.RZ, Kind.CX, Kind.CZ, -1], dtype=np.int64)
_PAULI_GATES = np.array([-1, Kind.X, Kind.Z, Kind.Y], dtype=np.int32)


def synthesize(rotations: Rotations) -> GateList:
    """Return Clifford and RZ gates that equal `rotations`."""
    return with_signs(*unsigned_rows(rotations), rotations, rotations.n_qubits)


def unsigned_rows(rotations: Rotations, layer_ends: Ints | None = None) -> tuple[Ints, Ints]:
    """Return gates that equal `rotations` but for signs, and which rotation each RZ among them is.

    With `layer_ends`, each layer is of independent commuting axes, and its rotations stand side by side.
    """
    n_qubits, (axes, _, frame) = rotations.n_qubits, rotations
    x, z = (
        np.ascontiguousarray(np.hstack([pack(unpack(rows, n_qubits).T) for rows in parts]))
        for parts in ((axes.x, frame.x), (axes.z, frame.z))
    )
    return _write(x, z, run_ends(axes) if layer_ends is None else layer_ends, layer_ends is not None)


def with_signs(rows: Ints, order: Ints, rotations: Rotations, width: int) -> GateList:
    """Make `rows` equal `rotations`. Any further qubits, up to `width`, must hold only parities.

    A wrong sign turns an angle round, or costs a Pauli gate at the end.
    """
    n_qubits, (axes, angles, frame) = rotations.n_qubits, rotations
    ours = rotation_form(GateList(width, rows, tuple(angles)))
    flipped = (ours.axes.power != axes.power[order]).tolist()
    phases = (-phase if flip else phase for phase, flip in zip(angles[order], flipped, strict=True))
    wrong = (ours.frame.power[: 2 * n_qubits] != frame.power).reshape(-1, 2)
    mends, qubits = _PAULI_GATES[2 * wrong[:, 0] + wrong[:, 1]], np.arange(n_qubits, dtype=np.int32)
    paulis = np.column_stack([mends, qubits, qubits])[mends >= 0]
    return GateList(width, np.concatenate([rows, paulis]), tuple(phases))


class _State(NamedTuple):
    x: Words  # for each qubit, a bit for each axis; then, from a new word, for each row of the frame
    z: Words
    waiting: Words  # the rows that are still to be written
    locked: Flags  # the qubits whose rows must stay as they are
    support: Ints  # scratch
    weights: Ints  # scratch: of the axes in the window
    gates: Ints  # those of one row
    n_gates: Ints


@kernel
def _write(x: Words, z: Words, ends: Ints, side_by_side: bool) -> tuple[Ints, Ints]:
    n_qubits, n_axes = len(x), ends[-1] if len(ends) else 0
    state = _State(
        x,
        z,
        np.zeros(x.shape[1], np.uint64),
        np.zeros(n_qubits, np.bool_),
        np.zeros(n_qubits, np.int32),
        np.zeros(64 * _WINDOW, np.int32),
        np.zeros((8 * n_qubits + 8, 3), np.int32),
        np.zeros(1, np.int32),
    )
    frame = 64 * n_words(n_axes)
    for row in range(frame + 2 * n_qubits):
        if not n_axes <= row < frame:
            flip_bit(state.waiting, row)
    gates, count = np.zeros((0, 3), np.int32), 0
    order, places, start = np.zeros(n_axes, np.int32), np.zeros(n_axes, np.int32), 0
    for end in ends:
        for step in range(start, end):
            order[step] = _lightest_axis(state, end)
            places[step] = _shrink(state, order[step], _NO_QUBIT)
            if side_by_side:
                state.locked[places[step]] = True
            else:
                _apply(state, _RZ, places[step], places[step])
            gates, count = _flushed(state, gates, count)
        for step in range(start, end if side_by_side else start):
            state.locked[places[step]] = False
            _apply(state, _RZ, places[step], places[step])
        start = end
    for _ in range(n_qubits):
        _clear_qubit(state, frame)
        gates, count = _flushed(state, gates, count)
    return gates[:count], order


@subroutine
def _flushed(state: _State, gates: Ints, count: int) -> tuple[Ints, int]:
    """Move the latest gates to the end of `gates`, which grows if it has to."""
    if count + state.n_gates[0] > len(gates):
        longer = np.zeros((2 * count + len(state.gates), 3), np.int32)
        _copy_gates(longer, gates[:count])
        gates = longer
    _copy_gates(gates[count:], state.gates[: state.n_gates[0]])
    count, state.n_gates[0] = count + state.n_gates[0], 0
    return gates, count


@inner
def _copy_gates(target: Ints, source: Ints) -> None:
    for row in range(len(source)):
        target[row, 0], target[row, 1], target[row, 2] = source[row, 0], source[row, 1], source[row, 2]


@inner
def _apply(state: _State, kind: int, control: int, target: int) -> None:
    x, z, row = state.x, state.z, state.gates[state.n_gates[0]]
    row[0], row[1], row[2] = kind, control, target
    state.n_gates[0] += 1
    if kind == _CX:
        xor_into(x[target], x[control])
        xor_into(z[control], z[target])
    elif kind == _CZ:
        xor_into(z[target], x[control])
        xor_into(z[control], x[target])
    elif kind == _S:
        xor_into(z[target], x[target])
    elif kind == _H:
        for word in range(x.shape[1]):
            x[target, word], z[target, word] = z[target, word], x[target, word]


@inline
def _first_waiting_word(state: _State) -> int:
    word = 0
    while word < len(state.waiting) - 1 and not state.waiting[word]:
        word += 1
    return word


@inner
def _lightest_axis(state: _State, end: int) -> int:
    """Choose among the first waiting axes before `end`."""
    first, best = _first_waiting_word(state), -1
    for word in range(first, min(first + _WINDOW, n_words(end))):
        offset = 64 * (word - first)
        for index in range(64):
            state.weights[offset + index] = 0
        for qubit in range(len(state.x)):
            left = (state.x[qubit, word] | state.z[qubit, word]) & state.waiting[word]
            while left:
                state.weights[offset + lowest_bit(left)] += 1
                left &= left - ONE
        for index in range(offset, min(offset + 64, end - 64 * first)):
            if state.weights[index] and (best < 0 or state.weights[index] < state.weights[best]):
                best = index
    return 64 * first + best


@inner
def _shrink(state: _State, row: int, root: int) -> int:
    """Make a row Z on one qubit that is not locked, and return that qubit: `root`, if it is one."""
    size = _make_diagonal(state, row, _NO_QUBIT)
    if root >= 0 and not has_bit(state.z[root], row):
        _apply(state, _CX, root, state.support[0])
        state.support[size] = root
        size += 1
    _gather(state, size, root)
    return int(state.support[0])


@inner
def _make_diagonal(state: _State, row: int, spared: int) -> int:
    """Stop waiting for a row, turn it to Z on each of its qubits but `spared`, and list those."""
    flip_bit(state.waiting, row)
    size = 0
    for qubit in range(len(state.x)):
        if qubit != spared and (has_bit(state.x[qubit], row) or has_bit(state.z[qubit], row)):
            if has_bit(state.x[qubit], row):
                if has_bit(state.z[qubit], row):
                    _apply(state, _S, qubit, qubit)
                _apply(state, _H, qubit, qubit)
            state.support[size] = qubit
            size += 1
    return size


@inner
def _gather(state: _State, size: int, root: int) -> None:
    """Add the parity of the first `size` qubits of the support into one of them, which is left first."""
    support, first = state.support, _first_waiting_word(state)
    while size > 1:
        least, leaver, keeper, n_tried = 1 << 30, 0, 0, 0
        for distance in range(1, size):
            for index in range(size):
                control, target = support[index], support[(index + distance) % size]
                if control != root and not state.locked[target]:
                    growth, n_tried = _growth(state, control, target, first), n_tried + 1
                    if growth < least:
                        least, leaver, keeper = growth, index, target
            if n_tried >= _MOST_TRIED:
                break
        _apply(state, _CX, support[leaver], keeper)
        size -= 1
        support[leaver] = support[size]


@inline
def _growth(state: _State, control: int, target: int, first: int) -> int:
    """Return the weight that a CNOT adds to the axes in the window and to the frame."""
    frame, total = len(state.waiting) - n_words(2 * len(state.x)), 0
    for word in range(first, min(first + _WINDOW, frame)):
        total += _AXIS_WEIGHT * _word_growth(state, control, target, word)
    for word in range(frame, len(state.waiting)):
        total += _word_growth(state, control, target, word)
    return total


@inline
def _word_growth(state: _State, control: int, target: int, word: int) -> int:
    waiting = state.waiting[word]
    control_x, control_z = state.x[control, word] & waiting, state.z[control, word] & waiting
    target_x, target_z = state.x[target, word] & waiting, state.z[target, word] & waiting
    after = popcount(control_x | control_z ^ target_z) + popcount(target_x ^ control_x | target_z)
    return after - popcount(control_x | control_z) - popcount(target_x | target_z)


@inner
def _clear_qubit(state: _State, frame: int) -> None:
    """Take the qubit whose two rows of the frame are lightest, and make them its own X and Z."""
    least, qubit = 1 << 30, 0
    for candidate in range(len(state.x)):
        row = frame + 2 * candidate
        if has_bit(state.waiting, row):
            mask, weight = np.uint64(3) << np.uint64(row & 63), 0
            for other in range(len(state.x)):
                weight += popcount((state.x[other, row >> 6] | state.z[other, row >> 6]) & mask)
            if weight < least:
                least, qubit = weight, candidate
    x_row = frame + 2 * qubit
    _shrink(state, x_row + 1, qubit)
    size = _make_diagonal(state, x_row, qubit)
    if size:
        _gather(state, size, _NO_QUBIT)
        _apply(state, _CZ, qubit, state.support[0])
    if has_bit(state.z[qubit], x_row):
        _apply(state, _S, qubit, qubit)
