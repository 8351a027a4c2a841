"""States qubit by qubit, and isometries column by column (Yang et al., III B and III C).

The circuit is found backwards. It takes column j to the basis state j, with a multiplexer for each qubit,
and keeps the earlier columns where they are. Each multiplexer is built up to a diagonal, which the next
takes into account, so a single diagonal on the inputs is left at the end.
"""

from collections.abc import Sequence

import numpy as np

from zxroute.circuit.placed import Placed
from zxroute.device.model import Device
from zxroute.runtime.arrays import Complexes
from zxroute.synthesis.unitary.board import Board
from zxroute.synthesis.unitary.walsh import NOISE, n_bits, readings, unwrapped_phases

_PINNED = 2  # longer than any pair of amplitudes, so that it wins when two pairs are merged


def by_columns(columns: Complexes, device: Device, *, inputs_first: bool = False) -> Placed:
    """Build an isometry, or from one column a state. With `inputs_first`, input i starts on wire i."""
    board, rest = Board(device), columns.copy()
    n_columns = columns.shape[1]
    for column in range(n_columns):
        for qubit in range(device.n_qubits):
            _settle(board, rest, column, qubit)
            if column == n_columns - 1 and qubit >= n_bits(n_columns):
                board.clean.add(qubit)
    board.diagonal(-unwrapped_phases(rest.diagonal()), range(n_bits(n_columns)))
    if inputs_first:
        board.bring_home(n_bits(n_columns))
    return board.placed().inverse()


def _settle(board: Board, rest: Complexes, column: int, qubit: int) -> None:
    """Make `qubit` hold its bit of the number `column`, in that column. The lower qubits already do."""
    high, bit, low = column >> qubit + 1, column >> qubit & 1, column % (1 << qubit)
    pairs = rest[low :: 1 << qubit, column].reshape(-1, 2)  # a view, by the value of the higher qubits
    if low and not bit and abs(pairs[high, 1]) > NOISE:
        # The higher qubits cannot tell this pair from an earlier column. The 1s of `column` can, since
        # no smaller number has them all. So they are the only controls, where the paper has n - 1.
        ones = [other for other in range(column.bit_length()) if column >> other & 1]
        lone = np.zeros((1 << len(ones), 2), dtype=np.complex128)
        lone[-1] = pairs[high]
        _apply(board, rest, qubit, ones, _aligners(lone, bit))
    wanted = pairs.copy()
    wanted[: high + bool(low or bit)] = _PINNED * np.eye(2)[bit]
    controls, wanted = _merged(range(qubit + 1, len(board.wires)), wanted)
    _apply(board, rest, qubit, controls, _aligners(wanted, bit))


def _merged(controls: Sequence[int], pairs: Complexes) -> tuple[list[int], Complexes]:
    """Drop each control on which the direction of a pair does not depend. A zero pair has any direction."""
    needed: list[int] = []
    for control in controls:
        off, on = pairs.reshape(-1, 2, 1 << len(needed), 2).swapaxes(0, 1).reshape(2, -1, 2)
        lengths = np.linalg.norm([off, on], axis=2)
        if (np.abs(off[:, 0] * on[:, 1] - off[:, 1] * on[:, 0]) <= NOISE * lengths.max(axis=0)).all():
            pairs = np.where((lengths[0] >= lengths[1])[:, None], off, on)
        else:
            needed.append(control)
    return needed, pairs


def _aligners(pairs: Complexes, bit: int) -> Complexes:
    """Return for each pair a gate that moves all of it to `bit`: the identity, if it is there already."""
    pairs = np.where(np.abs(pairs[:, 1 - bit, None]) < NOISE, np.eye(2)[bit], pairs)
    zero, one = (pairs / np.linalg.norm(pairs, axis=1, keepdims=True)).T
    along = [zero.conj(), one.conj()]
    return np.moveaxis(np.array([[one, -zero], along] if bit else [along, [-one, zero]]), 2, 0)


def _apply(board: Board, rest: Complexes, target: int, controls: Sequence[int], blocks: Complexes) -> None:
    """Write a multiplexer up to a diagonal, and do to `rest` what its gates do."""
    built = blocks / board.blocks(target, controls, blocks)[:, :, None]
    others = [qubit for qubit in range(len(board.wires)) if qubit != target]
    picked = built[readings([1 << control for control in controls], others)].reshape(-1, 1 << target, 2, 2)
    pairs = rest.reshape(-1, 2, 1 << target, rest.shape[1]).swapaxes(1, 2)
    pairs[:] = picked @ pairs
