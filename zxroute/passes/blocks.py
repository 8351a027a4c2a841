"""Cutting a skeleton into blocks of two or three qubits, such as Toffolis, and finding which commute."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from zxroute.pauli.skeleton import TURN, X, Y, Z
from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, inner, kernel

_FARTHEST = 400  # how many operations a block may span
_NO_AXIS = 0

# Nine rows, X, Z and Y of three qubits, as bit masks: the X bits and the Z bits on each qubit.
_IDENTITY = np.array([[0b101 << 3 * qubit, 0b110 << 3 * qubit] for qubit in range(3)], dtype=np.int32)
_ALL_ROWS = 0o777


@dataclass(slots=True)
class Block:
    rows: list[int]  # of the skeleton. A lone one-qubit operation is a block too.
    axes: dict[int, int]  # for each of its qubits, a Pauli there that commutes with it, or 0


def blocks_of(skeleton: Ints, n_qubits: int) -> list[Block]:
    """Return blocks that, in their order, equal `skeleton`."""
    order, ends, qubits, axes = (array.tolist() for array in _find_blocks(skeleton, n_qubits))
    blocks: list[Block] = []
    recent: list[list[Block]] = [[] for _ in range(n_qubits)]  # a qubit's last wide block, and those since
    for start, end, on, along in zip([0, *ends], ends, qubits, axes, strict=False):
        block = Block(
            order[start:end], {qubit: axis for qubit, axis in zip(on, along, strict=True) if qubit >= 0}
        )
        blocks.append(block)
        if len(block.axes) == 1:
            recent[on[0]].append(block)
        else:
            _place(block, recent)
    return [block for block in blocks if block.rows]


def _place(block: Block, recent: list[list[Block]]) -> None:
    """Fuse `block` with one just before it if either has all the qubits of the other."""
    previous = [recent[qubit][0] for qubit in block.axes if recent[qubit] and len(recent[qubit][0].axes) > 1]
    for earlier in previous:
        shared = [qubit for qubit in block.axes if recent[qubit] and recent[qubit][0] is earlier]
        if len(shared) == min(len(block.axes), len(earlier.axes)):
            parts = [earlier, *(lone for qubit in shared for lone in recent[qubit][1:]), block]
            block = _fused(parts, into=earlier if len(shared) == len(block.axes) else block)
            for qubit in shared if block is earlier else block.axes:
                recent[qubit] = [block]
            return
    for qubit in block.axes:
        recent[qubit] = [block]


def _fused(parts: list[Block], into: Block) -> Block:
    rows, axes = parts[0].rows, dict(parts[0].axes)
    for part in parts[1:]:
        rows += part.rows
        for qubit, axis in part.axes.items():
            axes[qubit] = axis if axes.get(qubit, axis) == axis else _NO_AXIS
    for part in parts:
        part.rows = []
    into.rows, into.axes = rows, axes
    return into


class _Run(NamedTuple):
    """The operations that stay on three qubits, from one gate on."""

    rows: Ints
    qubits: Ints  # (3,), -1 until one joins
    joined_at: Ints  # (3,): the row at which each joined
    columns: Ints  # like _IDENTITY, after the gates so far
    barred: Ints  # by qubit: the last seed from which an operation on it was passed over


@kernel
def _find_blocks(skeleton: Ints, n_qubits: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Return the rows in block order, and for each block its end in that order, its qubits and its axes."""
    size = len(skeleton)
    order, ends = np.empty(size, dtype=np.int32), np.empty(size, dtype=np.int32)
    qubits, axes = np.full((size, 3), -1, dtype=np.int32), np.empty((size, 3), dtype=np.int32)
    run = _Run(
        np.empty(_FARTHEST, dtype=np.int32),
        np.empty(3, dtype=np.int32),
        np.empty(3, dtype=np.int32),
        np.empty((3, 2), dtype=np.int32),
        np.zeros(n_qubits, dtype=np.int32),
    )
    taken = np.zeros(size, dtype=np.int32)
    count = n_blocks = 0
    for seed in range(size):
        if taken[seed]:
            continue
        length, width, fixed = _longest_block(skeleton, taken, run, seed)
        # What a qubit did alone before it joined comes first. So does a seed that is no gate.
        for row in range(seed, run.joined_at[2] if width == 3 else seed + (length == 0)):
            if not taken[row] and (length == 0 or skeleton[row, 0] == run.qubits[2]):
                order[count], taken[row], ends[n_blocks] = row, 1, count + 1
                qubits[n_blocks, 0], axes[n_blocks, 0] = skeleton[row, 0], skeleton[row, 2]
                count, n_blocks = count + 1, n_blocks + 1
        for index in range(length):
            order[count], taken[run.rows[index]] = run.rows[index], 1
            count += 1
        if length:
            ends[n_blocks] = count
            for member in range(width):
                rows = fixed >> 3 * member
                qubits[n_blocks, member], axes[n_blocks, member] = (
                    run.qubits[member],
                    Z if rows & 2 else X if rows & 1 else Y,
                )
            n_blocks += 1
    return order, ends[:n_blocks], qubits[:n_blocks], axes[:n_blocks]


@inner
def _longest_block(skeleton: Ints, taken: Ints, run: _Run, seed: int) -> tuple[int, int, int]:
    """Find the longest start of the run from `seed` that commutes with a Pauli on each of its qubits.

    Return its length, its number of qubits, and which of the nine rows it commutes with.
    """
    best, length, width, commuting = (0, 0, 0), 0, 2, _ALL_ROWS
    if skeleton[seed, 0] == skeleton[seed, 1]:
        return best
    run.qubits[0], run.qubits[1], run.qubits[2] = skeleton[seed, 0], skeleton[seed, 1], -1
    for member in range(3):
        run.columns[member, 0], run.columns[member, 1] = _IDENTITY[member, 0], _IDENTITY[member, 1]
    for row in range(seed, min(seed + _FARTHEST, len(skeleton))):
        first, second, axis, other = skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3]
        one, two = _member(run, first), _member(run, second)
        if taken[row] or (first == second and one == 3):
            continue
        is_turn = first == second and other == TURN
        if (
            is_turn
            or min(one, two) == 3
            or max(one, two) == width == 3
            or max(run.barred[first], run.barred[second]) > seed
        ):
            run.barred[first] = run.barred[second] = seed + 1
            continue
        if max(one, two) == 3:
            if best[0] > 1 and _is_whole(skeleton, run, best[0], length):
                break
            run.qubits[2], run.joined_at[2], width = first if one == 3 else second, row, 3
            one, two = min(one, 2), min(two, 2)
        run.rows[length] = row
        length += 1
        if first == second:
            commuting &= ~_against(run, one, axis)
            continue
        fixed = commuting & _apply_gate(run, one, two, axis, other)
        # Gates with no rotation among them stay apart, since the later may begin a Toffoli.
        if fixed & 0o007 and fixed & 0o070 and fixed & 0o700 and (length == 1 or commuting != _ALL_ROWS):
            best = length, width, fixed
    return best


@inline
def _is_whole(skeleton: Ints, run: _Run, n_in_block: int, length: int) -> bool:
    """Tell whether the run has no gate after its block. A third qubit would then only be harder to place."""
    n_later = 0
    for index in range(n_in_block, length):
        n_later += skeleton[run.rows[index], 0] != skeleton[run.rows[index], 1]
    return n_later == 0


@inline
def _member(run: _Run, qubit: int) -> int:
    return (
        0 if run.qubits[0] == qubit else 1 if run.qubits[1] == qubit else 2 if run.qubits[2] == qubit else 3
    )


@inline
def _against(run: _Run, member: int, axis: int) -> int:
    return (run.columns[member, 0] if axis & Z else 0) ^ (run.columns[member, 1] if axis & X else 0)


@inline
def _apply_gate(run: _Run, one: int, two: int, axis: int, other: int) -> int:
    """Conjugate the nine rows by a controlled Pauli, and return those that are as they began."""
    against_axis, against_other = _against(run, one, axis), _against(run, two, other)
    changed = 0
    for part in range(2):
        run.columns[one, part] ^= against_other if axis >> part & 1 else 0
        run.columns[two, part] ^= against_axis if other >> part & 1 else 0
        for member in range(3):
            changed |= run.columns[member, part] ^ _IDENTITY[member, part]
    return ~changed
