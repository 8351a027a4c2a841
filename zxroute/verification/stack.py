"""The kernels of `cancellation`: the stack of rotations that have not cancelled yet."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import Kind
from zxroute.gf2.bits import ONE, ZERO, bit, flip_bit, has_bit, lowest_bit, n_words
from zxroute.gf2.matrix import pack
from zxroute.gf2.random import scramble
from zxroute.pauli.tableau import Paulis, apply_gate, identity_frame, read_axis
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel

PRIME = (1 << 61) - 1
_EPSILON = 2.0**-52
FIXED = -1  # the leader of a rotation that only gives the state a phase
_BOTTOM = 0  # the first slot of a stack
# The gates of a quarter turn about X, Y and Z. The first and last gain a phase of π/4.
QUARTER_TURN = np.array([[Kind.SX, Kind.SX], [Kind.Z, Kind.H], [Kind.S, Kind.S]], dtype=np.int32)


class Stack(NamedTuple):
    axes: Paulis  # by slot. The slot above the top holds the axis of the rotation at hand.
    columns: Words  # [slot // 64, 2q or 2q + 1]: the slots that anticommute with X or with Z on qubit q
    alive: Words
    rotations: Ints  # by slot
    buckets: Ints  # by slot: the hash of its axis
    latest: Ints  # by bucket: its highest slot, or -1
    previous: Ints  # by slot: the next lower one in its bucket
    size: Ints  # (1,)
    zeros: Words
    factors: Ints  # (2, 2n + 1): room for the columns of two operators, each ended by -1


class Ledger(NamedTuple):
    """By rotation. The sums of a leader include its followers."""

    constants: Floats
    slack: Floats
    hashes: np.ndarray  # of the symbolic part: linear, modulo `PRIME`. They only suggest what cancels.
    hash_slack: np.ndarray
    leader: Ints
    flipped: Flags  # Its axis is minus its leader's.
    quarters: Ints  # the turns that take its place, from 0 to 7


def empty_stack(n_qubits: int, capacity: int, zeros: Sequence[int]) -> Stack:
    is_zero = np.zeros((1, n_qubits), np.bool_)
    is_zero[0, np.asarray(zeros, dtype=np.intp)] = True
    shape = capacity + 1, n_words(n_qubits)
    return Stack(
        axes=Paulis(np.zeros(shape, np.uint64), np.zeros(shape, np.uint64), np.zeros(shape[0], np.int32)),
        columns=np.zeros((capacity // 64 + 1, 2 * n_qubits), np.uint64),
        alive=np.zeros(capacity // 64 + 1, np.uint64),
        rotations=np.zeros(capacity, np.int32),
        buckets=np.zeros(capacity, np.int32),
        latest=np.full(1 << capacity.bit_length(), -1, np.int32),
        previous=np.zeros(capacity, np.int32),
        size=np.zeros(1, np.int32),
        zeros=pack(is_zero)[0],
        factors=np.zeros((2, 2 * n_qubits + 1), np.int32),
    )


@kernel
def new_frame(n_qubits: int) -> Paulis:
    return identity_frame(n_qubits)


@kernel
def run_gates(rows: Ints, rotation: int, frame: Paulis, stack: Stack, ledger: Ledger) -> float:
    """Return the sum of what was rounded off the angles."""
    rounded = 0.0
    for index in range(len(rows)):
        kind, control, target = rows[index, 0], rows[index, 1], rows[index, 2]
        if not Kind.RX <= kind <= Kind.RZ:
            apply_gate(frame, kind, control, target)
            continue
        read_axis(stack.axes, _size(stack), frame, kind, target)
        rounded += _add(stack, ledger, rotation)
        for step in range((ledger.quarters[rotation] & 3) * (2 if kind == Kind.RY else 1)):
            apply_gate(frame, QUARTER_TURN[kind - Kind.RX, step & 1], target, target)
        rotation += 1
    return rounded


@inner
def _add(stack: Stack, ledger: Ledger, rotation: int) -> float:
    top, powers = _size(stack), stack.axes.power
    _list_factors(stack.factors[0], stack.axes, top)
    if _is_of_zeros(stack, top) and not _is_blocked(stack, stack.factors[0], _BOTTOM, top):
        ledger.leader[rotation], ledger.flipped[rotation] = FIXED, powers[top] != 0
        return 0.0
    bucket = _bucket(stack, top)
    slot = _twin(stack, bucket, top)
    leader = rotation if slot == top else stack.rotations[slot]
    ledger.leader[rotation], ledger.flipped[rotation] = leader, powers[slot] != powers[top]
    sign = -1 if ledger.flipped[rotation] else 1
    if slot == top:
        _push(stack, rotation, bucket)
    else:
        ledger.constants[leader] += sign * ledger.constants[rotation]
        ledger.slack[leader] += _EPSILON * abs(ledger.constants[leader])
        ledger.hashes[leader] = (ledger.hashes[leader] + sign * ledger.hashes[rotation]) % PRIME
        ledger.hash_slack[leader] += ledger.hash_slack[rotation]
    quarters = round(2 * ledger.constants[leader])
    rest = abs(ledger.constants[leader] - quarters / 2)
    symbols = min(ledger.hashes[leader], PRIME - ledger.hashes[leader])
    if rest > ledger.slack[leader] or symbols > ledger.hash_slack[leader]:
        return 0.0
    ledger.quarters[rotation] = sign * quarters & 7
    _remove(stack, slot)
    return float(rest)


@inline
def _size(stack: Stack) -> int:
    return int(np.int64(stack.size[0]))


@inner
def _twin(stack: Stack, bucket: int, top: int) -> int:
    """Return the slot of a rotation that the one at `top` can be added to, or else `top`."""
    while stack.latest[bucket] >= 0 and not has_bit(stack.alive, stack.latest[bucket]):
        stack.latest[bucket] = stack.previous[stack.latest[bucket]]
    slot, passed = int(np.int64(stack.latest[bucket])), top
    while slot >= 0:
        if has_bit(stack.alive, slot) and _differ_by_zeros(stack, slot, top):
            if _is_blocked(stack, stack.factors[0], slot, passed):
                break
            if not _is_blocked(stack, stack.factors[1], _BOTTOM, slot):
                return int(slot)
            passed = slot
        slot = int(np.int64(stack.previous[slot]))
    return top


@inner
def _is_blocked(stack: Stack, factors: Ints, start: int, end: int) -> bool:
    """Tell whether the product of `factors` anticommutes with a live slot from `start` up to `end`."""
    for chunk in range((end - 1) >> 6 if factors[0] >= 0 else -1, (start >> 6) - 1, -1):
        wanted = stack.alive[chunk]
        if chunk == start >> 6:
            wanted &= ~(bit(start) - ONE)
        if chunk == end >> 6:
            wanted &= bit(end) - ONE
        clashes, index = ZERO, 0
        while wanted and factors[index] >= 0:
            clashes ^= stack.columns[chunk, factors[index]]
            index += 1
        if clashes & wanted:
            return True
    return False


@inner
def _list_factors(factors: Ints, axes: Paulis, slot: int) -> None:
    count = 0
    for word in range(axes.x.shape[1]):
        count = _list_bits(factors, count, axes.x[slot, word], 128 * word)
        count = _list_bits(factors, count, axes.z[slot, word], 128 * word + 1)
    factors[count] = -1


@inline
def _list_bits(factors: Ints, count: int, bits: np.uint64, offset: int) -> int:
    while bits:
        factors[count] = offset + 2 * lowest_bit(bits)
        count, bits = count + 1, bits & (bits - ONE)
    return count


@inline
def _is_of_zeros(stack: Stack, slot: int) -> bool:
    others = ZERO
    for word in range(len(stack.zeros)):
        others |= stack.axes.x[slot, word] | stack.axes.z[slot, word] & ~stack.zeros[word]
    return not others


@inline
def _differ_by_zeros(stack: Stack, first: int, second: int) -> bool:
    """Tell whether two axes differ only by Z's on qubits that start in |0>, and list those Z's."""
    x, z, count = stack.axes.x, stack.axes.z, 0
    for word in range(len(stack.zeros)):
        difference = z[first, word] ^ z[second, word]
        if x[first, word] != x[second, word] or difference & ~stack.zeros[word]:
            return False
        count = _list_bits(stack.factors[1], count, difference, 128 * word + 1)
    stack.factors[1, count] = -1
    return True


@inline
def _bucket(stack: Stack, slot: int) -> int:
    digest = ZERO
    for word in range(len(stack.zeros)):
        x, z = stack.axes.x[slot, word], stack.axes.z[slot, word] & ~stack.zeros[word]
        if x | z:
            digest = scramble(scramble(scramble(digest + np.uint64(word + 1)) ^ x) + z)
    return int(np.int64(digest >> ONE)) & (len(stack.latest) - 1)


@inner
def _push(stack: Stack, rotation: int, bucket: int) -> None:
    slot = _size(stack)
    stack.rotations[slot], stack.buckets[slot] = rotation, bucket
    stack.previous[slot], stack.latest[bucket] = stack.latest[bucket], slot
    stack.size[0] += 1
    flip_bit(stack.alive, slot)
    _toggle_columns(stack, stack.factors[0], slot)


@inner
def _remove(stack: Stack, slot: int) -> None:
    """Mark `slot` as dead, and free the dead slots at the top."""
    flip_bit(stack.alive, slot)
    while stack.size[0] and not has_bit(stack.alive, stack.size[0] - 1):
        stack.size[0] -= 1
        top = _size(stack)
        if stack.latest[stack.buckets[top]] == top:
            stack.latest[stack.buckets[top]] = stack.previous[top]
        _list_factors(stack.factors[0], stack.axes, top)
        _toggle_columns(stack, stack.factors[0], top)


@inline
def _toggle_columns(stack: Stack, factors: Ints, slot: int) -> None:
    index = 0
    while factors[index] >= 0:
        stack.columns[slot >> 6, factors[index] ^ 1] ^= bit(slot)
        index += 1
