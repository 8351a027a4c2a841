"""A skeleton as the Pauli-network search reads it: how to form each new row from the rows of the frame.

The frame is the source's Clifford part up to a point that runs `lead` rotations ahead of the newest
one. Staying close to it keeps the rotations beyond the look-ahead cheap. With a long lead it is the
closing Clifford from the start, and nothing is left of how the source was written.
"""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import flip_bit, n_words
from zxroute.pauli.skeleton import TURN, X, Y, Z, is_gate, is_rotation
from zxroute.pauli.tableau import Paulis, anticommute, identity_frame, multiply, new_paulis, same_axis
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inner, kernel
from zxroute.search.beam import NOWHERE, frame_row

TO_THE_END = 1 << 30
_STRIDE = 8  # The frame moves on once in so many rotations, since most gates in between cancel.


class RotationStream(NamedTuple):
    """Entries starts[r] to starts[r + 1] bring in rotation r, all at once. One more group ends the frame."""

    starts: Ints
    targets: Ints  # a row of the frame, or NOWHERE for the new rotation
    masks: Words  # the rows of the frame whose product it becomes
    labels: Ints  # of the rotations in the skeleton


def stream_of(skeleton: Ints, n_qubits: int, lead: int) -> RotationStream:
    positions = np.flatnonzero(is_rotation(skeleton)).astype(np.int32)
    n_changes = 6 * int(is_gate(skeleton).sum()) + 3 * n_qubits * 2
    n_entries = len(positions) + min(
        n_changes + 3 * len(skeleton), 3 * n_qubits * (len(positions) // _STRIDE + 2)
    )
    stream = RotationStream(
        starts=np.zeros(len(positions) + 2, np.int32),
        targets=np.full(n_entries, NOWHERE, np.int32),
        masks=np.zeros((n_entries, n_words(frame_row(n_qubits, X))), np.uint64),
        labels=skeleton[positions, 3],
    )
    _write_stream(stream, skeleton, positions, n_qubits, lead)
    return stream


@kernel
def _write_stream(stream: RotationStream, skeleton: Ints, positions: Ints, n_qubits: int, lead: int) -> None:
    # `held` is the frame that states have, `ahead` the one they move to, `here` the one at the rotation.
    held, ahead, here = identity_frame(n_qubits), identity_frame(n_qubits), identity_frame(n_qubits)
    pauli = new_paulis(2, n_qubits)
    count = ahead_at = here_at = 0
    for rotation in range(len(positions) + 1):
        is_last = rotation == len(positions)
        if not is_last:
            here_at = _advance(here, skeleton, here_at, positions[rotation], pauli)
            _read(pauli, 0, here, skeleton[here_at, 0], skeleton[here_at, 2])
            _express(stream.masks[count], pauli, held)
            count += 1
        if is_last or rotation % _STRIDE == 0:
            end = positions[rotation + lead] if rotation + lead < len(positions) else len(skeleton)
            ahead_at = _advance(ahead, skeleton, ahead_at, end, pauli)
            count = _write_changes(stream, count, held, ahead, pauli)
        stream.starts[rotation + 1] = count


@inner
def _write_changes(stream: RotationStream, count: int, held: Paulis, ahead: Paulis, pauli: Paulis) -> int:
    for qubit in range(len(held.x) // 2):
        for axis in range(X, Y + 1):
            _read(pauli, 0, ahead, qubit, axis)
            _read(pauli, 1, held, qubit, axis)
            if not same_axis(pauli, 0, pauli, 1):
                stream.targets[count] = frame_row(qubit, axis)
                _express(stream.masks[count], pauli, held)
                count += 1
    for row in range(len(held.x)):
        for word in range(held.x.shape[1]):
            held.x[row, word], held.z[row, word] = ahead.x[row, word], ahead.z[row, word]
    return count


@inner
def _advance(frame: Paulis, skeleton: Ints, start: int, end: int, pauli: Paulis) -> int:
    """Append the Cliffords among the operations from `start` up to `end`, and return `end`."""
    for row in range(start, end):
        first, second, axis, other = skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3]
        if first != second:
            _read(pauli, 0, frame, first, axis)
            _read(pauli, 1, frame, second, other)
            _multiply_if_against(frame, first, axis, pauli, 1)
            _multiply_if_against(frame, second, other, pauli, 0)
        elif other == TURN:
            _read(pauli, 0, frame, first, axis)
            _multiply_if_against(frame, first, axis, pauli, 0)
    return end


@inner
def _multiply_if_against(frame: Paulis, qubit: int, axis: int, pauli: Paulis, factor: int) -> None:
    if axis != X:
        multiply(frame, 2 * qubit, pauli, factor)
    if axis != Z:
        multiply(frame, 2 * qubit + 1, pauli, factor)


@inner
def _read(pauli: Paulis, row: int, frame: Paulis, qubit: int, axis: int) -> None:
    for word in range(frame.x.shape[1]):
        pauli.x[row, word] = pauli.z[row, word] = 0
    if axis & X:
        multiply(pauli, row, frame, 2 * qubit)
    if axis & Z:
        multiply(pauli, row, frame, 2 * qubit + 1)


@inner
def _express(mask: Words, pauli: Paulis, frame: Paulis) -> None:
    """Mark the factors of the first of `pauli`: a qubit's X is one if it anticommutes with that qubit's Z."""
    for qubit in range(len(frame.x) // 2):
        axis = X * anticommute(pauli, 0, frame, 2 * qubit + 1) + Z * anticommute(pauli, 0, frame, 2 * qubit)
        if axis:
            flip_bit(mask, frame_row(qubit, axis))
