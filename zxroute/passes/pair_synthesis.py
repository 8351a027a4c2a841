"""Rebuilding each block of two qubits with the fewest gates that keep its rotations in their order.

Up to one-qubit gates there are 20 Cliffords on two qubits, here called cosets. In each, six of the
block's 15 Paulis lie on one qubit. So the best circuit is a shortest walk among the cosets that visits,
for each rotation, one in which it does.
"""

from typing import NamedTuple

import numpy as np

from zxroute.passes.pair_blocks import NO_BLOCK, NO_ROW, Cut, cut_into_pairs, linked_rows
from zxroute.pauli.skeleton import TURN, X, Y, Z, exchange_names, push_turns, write, write_turns
from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, inner, kernel, subroutine

_FAR = 1 << 20


class _Cosets(NamedTuple):
    """A Pauli of the block has two bits for each qubit. Coset 0 is the identity's."""

    numbers: Ints  # by the Paulis that X and Z on the first qubit stand for
    holds: Ints  # by coset: a bit for each Pauli that lies on one qubit
    distances: Ints  # in gates
    rotation: int  # what a rotation costs where it does not lie on one qubit
    gates: Ints  # (from, to, 2): the Paulis that control the first gate of a shortest way


@inline
def _apply_gate(names: Ints, axis: int, other: int) -> None:
    """`names` holds the Pauli of the block that each Pauli of each qubit stands for."""
    for pauli in (X, Z, Y):
        names[0, pauli] ^= 0 if pauli == axis else names[1, other]
    for pauli in (X, Z, Y):
        names[1, pauli] ^= 0 if pauli == other else names[0, axis]


def _all_cosets() -> _Cosets:
    numbers, gates = np.full((16, 16), -1, np.int32), np.zeros((20, 20, 2), np.int32)
    distances, found = np.where(np.eye(20), 0, _FAR).astype(np.int32), list[Ints]()

    def number_of(names: Ints) -> int:
        if numbers[names[0, X], names[0, Z]] < 0:
            numbers[np.ix_(names[0, 1:], names[0, 1:])] = len(found)
            found.append(names)
        return int(numbers[names[0, X], names[0, Z]])

    number_of(np.outer((1, 4), range(4)).astype(np.int32))
    for start, names in enumerate(found):
        for axis, other in np.ndindex(3, 3):
            _apply_gate(after := names.copy(), axis + 1, other + 1)
            end = number_of(after)
            distances[start, end], gates[start, end] = 1, (names[0, axis + 1], names[1, other + 1])
    for via in range(20):
        starts, ends = np.nonzero(distances[:, via, None] + distances[via] < distances)
        distances[starts, ends] = distances[starts, via] + distances[via, ends]
        gates[starts, ends] = gates[starts, via]
    holds = np.array([(1 << names[:, 1:]).sum() for names in found], np.int32)
    return _Cosets(numbers, holds, distances, _FAR, gates)


_COSETS = _all_cosets()


def with_shortest_pairs(skeleton: Ints, n_qubits: int) -> Ints:
    """Return an equal skeleton in which no block of two qubits has a gate to spare."""
    while True:
        cut = cut_into_pairs(skeleton, n_qubits)
        rows, n_vanished = _rebuilt(cut, n_qubits, _COSETS)
        skeleton = push_turns(rows, n_qubits)
        if not n_vanished:  # Otherwise the blocks on either side may have become one.
            return skeleton


def shortest_walks(cut: Cut, n_qubits: int, by_cnots: Ints, rotation: int) -> Ints:
    """Return the price of each block in the first row, and in the second that of the block and a swap.

    Args:
        by_cnots: The price of a Clifford, by the number of CNOTs that it needs.
        rotation: That of a rotation about both qubits, or 0 if there is no such gate.
    """
    return _lengths(
        cut, n_qubits, _COSETS._replace(distances=by_cnots[_COSETS.distances], rotation=rotation or _FAR)
    )


class _Block(NamedTuple):
    """Scratch for one block."""

    qubits: Ints
    names: Ints
    goal: Ints  # the names at its end
    axes: Ints  # of its rotations, as Paulis of the block
    labels: Ints
    costs: Ints  # (rotations + 1, cosets): the fewest gates that do so many rotations, and end there
    walk: Ints  # the coset of each rotation, and then the last


@subroutine
def _scratch(cut: Cut) -> _Block:
    sizes = np.zeros(len(cut.blocks.qubits) + 1, np.int32)
    for owner in cut.owners:
        sizes[owner] += owner != NO_BLOCK
    longest = sizes.max() + 1
    return _Block(
        np.empty(2, np.int32),
        np.empty((2, 4), np.int32),
        np.empty((2, 4), np.int32),
        np.empty(longest, np.int32),
        np.empty(longest, np.int32),
        np.empty((longest, 20), np.int32),
        np.empty(longest, np.int32),
    )


@kernel
def _lengths(cut: Cut, n_qubits: int, cosets: _Cosets) -> Ints:
    block, (following, firsts, _) = _scratch(cut), linked_rows(cut, n_qubits)
    lengths = np.empty((2, len(cut.blocks.qubits)), np.int32)
    for owner in range(len(cut.blocks.qubits)):
        n_rotations = _read(block, cut.skeleton, firsts[owner], following)
        lengths[0, owner] = _find_walk(block, n_rotations, cosets)
        swapped = cosets.numbers[block.goal[1, X], block.goal[1, Z]]
        lengths[1, owner] = _best_way(block, n_rotations, swapped, cosets)[0]
    return lengths


@kernel
def _rebuilt(cut: Cut, n_qubits: int, cosets: _Cosets) -> tuple[Ints, int]:
    skeleton, block, (following, firsts, _) = cut.skeleton, _scratch(cut), linked_rows(cut, n_qubits)
    rows, is_rebuilt = np.empty((3 * len(skeleton), 4), np.int32), np.zeros(len(firsts) + 1, np.bool_)
    count = n_vanished = 0
    for row in range(len(skeleton)):
        owner = cut.owners[row]
        if owner != NO_BLOCK and row == firsts[owner] and cut.blocks.n_gates[owner] > 1:
            n_rotations = _read(block, skeleton, row, following)
            n_gates = _find_walk(block, n_rotations, cosets)
            if n_gates < cut.blocks.n_gates[owner]:
                count, is_rebuilt[owner] = _write_walk(rows, count, block, n_rotations, cosets), True
                n_vanished += n_gates == 0
        if not is_rebuilt[owner]:
            count = write(rows, count, skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3])
    return rows[:count], n_vanished


@inline
def _reset(names: Ints) -> None:
    for pauli in range(4):
        names[0, pauli], names[1, pauli] = pauli, pauli << 2


@inner
def _read(block: _Block, skeleton: Ints, row: int, following: Ints) -> int:
    """Note the qubits, the rotations and the goal of the block that starts at `row`. Count the rotations."""
    block.qubits[0], block.qubits[1], n_rotations = skeleton[row, 0], skeleton[row, 1], 0
    _reset(block.goal)
    while row != NO_ROW:
        side, axis, other = int(skeleton[row, 0] != block.qubits[0]), skeleton[row, 2], skeleton[row, 3]
        if skeleton[row, 0] != skeleton[row, 1]:
            _apply_gate(block.goal, other if side else axis, axis if side else other)
        elif other == TURN:
            exchange_names(block.goal, side, axis)
        else:
            block.axes[n_rotations], block.labels[n_rotations] = block.goal[side, axis], other
            n_rotations += 1
        row = following[row]
    return n_rotations


@inner
def _find_walk(block: _Block, n_rotations: int, cosets: _Cosets) -> int:
    """Fill in a shortest walk, and return its length."""
    for coset in range(20):
        block.costs[0, coset] = _FAR if coset else 0
    for rotation in range(n_rotations):
        for coset in range(20):
            cost = 0 if cosets.holds[coset] >> block.axes[rotation] & 1 else cosets.rotation
            if cost < _FAR:
                cost += _best_way(block, rotation, coset, cosets)[0]
            block.costs[rotation + 1, coset] = cost
    block.walk[n_rotations] = _coset(block.goal, cosets)
    for rotation in range(n_rotations, 0, -1):
        block.walk[rotation - 1] = _best_way(block, rotation, block.walk[rotation], cosets)[1]
    return _best_way(block, n_rotations, block.walk[n_rotations], cosets)[0]


@inline
def _best_way(block: _Block, n_done: int, coset: int, cosets: _Cosets) -> tuple[int, int]:
    """Return the fewest gates that do `n_done` rotations and reach `coset`, and the coset of the last."""
    best = _FAR << 5
    for before in range(20):
        best = min(best, (block.costs[n_done, before] + cosets.distances[coset, before]) << 5 | before)
    return best >> 5, best & 31


@inner
def _write_walk(rows: Ints, count: int, block: _Block, n_rotations: int, cosets: _Cosets) -> int:
    names, qubits = block.names, block.qubits
    _reset(names)
    for rotation in range(n_rotations + 1):
        goal = block.walk[rotation]
        for _ in range(cosets.distances[_coset(names, cosets), goal]):
            axis = _named(names, 0, cosets.gates[_coset(names, cosets), goal, 0])
            other = _named(names, 1, cosets.gates[_coset(names, cosets), goal, 1])
            _apply_gate(names, axis, other)
            count = write(rows, count, qubits[0], qubits[1], axis, other)
        for side in range(2 if rotation < n_rotations else 0):
            axis = _named(names, side, block.axes[rotation])
            if axis:
                count = write(rows, count, qubits[side], qubits[side], axis, block.labels[rotation])
    for side in range(2):
        to_x, to_z = _named(names, side, block.goal[side, X]), _named(names, side, block.goal[side, Z])
        count = write_turns(rows, count, qubits[side], to_x, to_z)
    return count


@inline
def _coset(names: Ints, cosets: _Cosets) -> int:
    return cosets.numbers[names[0, X], names[0, Z]]


@inline
def _named(names: Ints, side: int, name: int) -> int:
    """Return the Pauli of one qubit that stands for `name`, or 0."""
    for pauli in (X, Z, Y):
        if names[side, pauli] == name:
            return pauli
    return 0
