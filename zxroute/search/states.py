"""Copying, changing and scoring one state."""

from typing import TypeAlias

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit
from zxroute.gf2.random import scramble
from zxroute.pauli.skeleton import X, Z
from zxroute.runtime.arrays import Words
from zxroute.runtime.jit import inline, inner
from zxroute.search.beam import NOWHERE, Beam, Rules, Supports, record, support
from zxroute.search.moves import Moves
from zxroute.search.supports import COST_MASK, CUT_OFF, cost_in, mark_of

EdgeBits: TypeAlias = tuple[np.uint64, np.uint64, np.uint64, np.uint64]  # a word of X and of Z, on two qubits

_ALL = ~ZERO
_NEAR_LAG = 6  # A qubit this far behind the deepest is in half the haste.


@inline
def score_of(beam: Beam, rules: Rules, slot: int) -> float:
    head = beam.heads[slot]
    return head.spent + head.outlook + rules.urgency * head.remaining + beam.tasks[head.task].bias


@inline
def copy_state(beam: Beam, source: int, slot: int) -> None:
    for word in range(beam.columns.shape[1]):
        for column in range(beam.columns.shape[2]):
            beam.columns[slot, word, column] = beam.columns[source, word, column]
    for row in range(beam.marks.shape[1]):
        beam.marks[slot, row] = beam.marks[source, row]
    for qubit in range(beam.depths.shape[1]):
        beam.depths[slot, qubit] = beam.depths[source, qubit]
    for qubit in range(beam.blocks.shape[1]):
        beam.blocks[slot, qubit] = beam.blocks[source, qubit]
    beam.heads[slot] = beam.heads[source]


@inline
def column_digest(rows: np.uint64, word: int, key: np.uint64) -> np.uint64:
    """Hash one word of a qubit's support. One-qubit Cliffords do not change it."""
    return scramble(rows + key * np.uint64(2 * word + 1))


@inline
def bits_on(columns: Words, slot: int, word: int, first: int, second: int) -> EdgeBits:
    x1, z1 = columns[slot, word, 2 * first], columns[slot, word, 2 * first + 1]
    return x1, z1, columns[slot, word, 2 * second], columns[slot, word, 2 * second + 1]


@inline
def pattern_of(bits: EdgeBits, row: int) -> int:
    shift = np.uint64(row & 63)
    x1, z1, x2, z2 = bits[0] >> shift, bits[1] >> shift, bits[2] >> shift, bits[3] >> shift
    on_first, on_second = np.int64(x1) & 1 | np.int64(z1) << 1 & 2, np.int64(x2) & 1 | np.int64(z2) << 1 & 2
    return on_first | on_second << 2  # type: ignore[return-value]


@inline
def after_gate(bits: EdgeBits, axis: int, other: int) -> EdgeBits:
    x1, z1, x2, z2 = bits
    px, pz = _ALL if axis & X else ZERO, _ALL if axis & Z else ZERO
    qx, qz = _ALL if other & X else ZERO, _ALL if other & Z else ZERO
    # C(P, Q) multiplies by Q the rows that anticommute with P, and by P those that do with Q.
    against_p, against_q = (x1 & pz) ^ (z1 & px), (x2 & qz) ^ (z2 & qx)
    return x1 ^ (against_q & px), z1 ^ (against_q & pz), x2 ^ (against_p & qx), z2 ^ (against_p & qz)


@inline
def after_move(bits: EdgeBits, moves: Moves, move: int) -> EdgeBits:
    for gate in range(moves.n_gates[move]):
        bits = after_gate(bits, moves.axes[move, gate, 0], moves.axes[move, gate, 1])
    return bits


@inline
def depth_cost(n_gates: int, lag: int, haste: float) -> float:
    """Return the layers that gates count for, on qubits that are `lag` behind the deepest.

    Not only the deepest qubit counts, or nothing would hurry the others until it was too late.
    """
    return max(n_gates - lag, 0) + haste * min(n_gates, lag) / (1 + lag / _NEAR_LAG)


@inline
def move_cost(beam: Beam, rules: Rules, slot: int, link: int, n_gates: int) -> float:
    spending = n_gates * rules.gate_cost[link]
    if (
        beam.blocks.shape[1]
        and beam.blocks[slot, rules.tails[link]] == beam.blocks[slot, rules.heads[link]] != 0
    ):
        spending *= rules.merged_swap
    if beam.depths.shape[1]:
        first, second = beam.depths[slot, rules.tails[link]], beam.depths[slot, rules.heads[link]]
        lag = beam.heads[slot].depth - max(first, second)
        spending += rules.depth_weight * depth_cost(n_gates, lag, rules.haste)
    return spending


@inner
def make_move(beam: Beam, rules: Rules, supports: Supports, slot: int, link: int, move: int) -> None:
    """Apply a move, and update all of the state but what remains of its task."""
    head, first, second = beam.heads[slot], rules.tails[link], rules.heads[link]
    first_key, second_key = supports.keys[first], supports.keys[second]
    head.spent += move_cost(beam, rules, slot, link, rules.prices[move])
    if beam.depths.shape[1]:
        depth = max(beam.depths[slot, first], beam.depths[slot, second]) + rules.prices[move]
        beam.depths[slot, first] = beam.depths[slot, second] = depth
        head.depth = max(head.depth, depth)
    if beam.blocks.shape[1]:
        beam.blocks[slot, first] = beam.blocks[slot, second] = 0
    record(beam, slot, link, move)
    columns = beam.columns
    for word in range(columns.shape[1]):
        old_first, old_second = support(columns, slot, word, first), support(columns, slot, word, second)
        x1, z1, x2, z2 = after_move(bits_on(columns, slot, word, first, second), rules.moves, move)
        columns[slot, word, 2 * first], columns[slot, word, 2 * first + 1] = x1, z1
        columns[slot, word, 2 * second], columns[slot, word, 2 * second + 1] = x2, z2
        head.digest ^= column_digest(old_first, word, first_key) ^ column_digest(x1 | z1, word, first_key)
        head.digest ^= column_digest(old_second, word, second_key) ^ column_digest(x2 | z2, word, second_key)
        on_first, on_second = old_first ^ (x1 | z1), old_second ^ (x2 | z2)
        changed, shape = on_first | on_second, min(word, 1)
        while changed:
            row = 64 * word + lowest_bit(changed)
            changed &= changed - ONE
            old = beam.marks[slot, row]
            key = old & ~COST_MASK
            key ^= (first_key if on_first & bit(row) else ZERO) ^ (
                second_key if on_second & bit(row) else ZERO
            )
            new = beam.marks[slot, row] = mark_of(beam, supports, slot, row, key, NOWHERE, NOWHERE, 0)
            head.outlook += rules.weights[row] * (
                rules.shapes[shape, cost_in(new)] - rules.shapes[shape, cost_in(old)]
            )


@inner
def rescore(beam: Beam, rules: Rules, supports: Supports, slot: int) -> None:
    """Compute a state's outlook, digest and what remains of its task, from its marks and bits."""
    head = beam.heads[slot]
    outlook, digest = 0.0, ZERO
    for row in range(beam.marks.shape[1]):
        cost = cost_in(beam.marks[slot, row])
        if cost:
            outlook += rules.weights[row] * rules.shapes[min(row >> 6, 1), cost]
    remaining = 0 if rules.summed else CUT_OFF
    for word in range(beam.columns.shape[1]):
        for qubit in range(len(supports.keys)):
            digest ^= column_digest(support(beam.columns, slot, word, qubit), word, supports.keys[qubit])
        rows = beam.focus[head.task, word]
        while rows:
            cost = cost_in(beam.marks[slot, 64 * word + lowest_bit(rows)])
            remaining = remaining + cost if rules.summed else min(remaining, cost)
            rows &= rows - ONE
    head.outlook, head.digest, head.remaining = outlook, digest, remaining
