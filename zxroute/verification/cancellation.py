"""Cancelling the rotations of a circuit that should do nothing, by code that shares none with merging.

The Clifford gates go into a frame. Each rotation, with its axis in terms of the inputs, is added to an
earlier one with the same axis if it commutes with all between them, and is otherwise put on a stack. A sum
that reaches a Clifford angle leaves the stack for the frame. The stack is also held transposed, so that one
word answers for 64 rotations.

Where qubits start in |0>, a product of their Z's that commutes with the stack is 1. So a rotation about one
is only a phase, and two axes that differ by one are the same.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.phase import Phase, as_float
from zxroute.circuit.symbols import Atom, Symbolic, total
from zxroute.gf2.bits import ONE, ZERO, bit, flip_bit, has_bit, lowest_bit, n_words
from zxroute.gf2.matrix import pack
from zxroute.gf2.random import scramble
from zxroute.pauli.blocks import rows_of
from zxroute.pauli.tableau import Paulis, apply_gate, identity_frame, read_axis, rotation_form
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel

_PRIME = (1 << 61) - 1
_EPSILON = 2.0**-52
_FINEST_COEFFICIENT = 2**47  # Floats blur a smaller share of an atom's largest coefficient.
_FIXED = -1  # the leader of a rotation that only gives the state a phase
_BOTTOM: Any = np.int64(0)  # numba would compile a callee again for a plain constant
# The gates of a quarter turn about X, Y and Z. The first and last gain a phase of π/4.
_QUARTER_TURN = np.array([[Kind.SX, Kind.SX], [Kind.Z, Kind.H], [Kind.S, Kind.S]], dtype=np.int32)

_Terms: TypeAlias = Counter[tuple[int, int, Atom]]  # how often each fraction of an atom occurs


class Residue(NamedTuple):
    """What is left of a circuit, global phase included."""

    gates: GateList
    axes: Paulis  # of its rotations
    frame: Paulis  # of its Clifford gates
    error: float  # a bound on the operator norm of what rounding changed


def cancelled(
    gates: GateList, slack: float, zeros: Sequence[int] = (), *, rounds_coefficients: bool = False
) -> Residue:
    """Cancel all that cancels. A sum of angles within `slack` of a Clifford angle is that angle.

    Args:
        zeros: The qubits that start in |0>. The residue then equals `gates` only on such inputs.
        rounds_coefficients: Let a symbol cancel if only the rounding of its coefficients is left of it.
    """
    scales = _largest_coefficients(gates) if rounds_coefficients else None
    canceller = Canceller(gates.n_qubits, len(gates.phases), slack, zeros, scales)
    canceller.run(gates)
    return canceller.residue()


class _Stack(NamedTuple):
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


class _Ledger(NamedTuple):
    """By rotation. The sums of a leader include its followers."""

    constants: Floats
    slack: Floats
    hashes: np.ndarray  # of the symbolic part: linear, modulo `_PRIME`. They only suggest what cancels.
    hash_slack: np.ndarray
    leader: Ints
    flipped: Flags  # Its axis is minus its leader's.
    quarters: Ints  # the turns that take its place, from 0 to 7


class Canceller:
    """Cancels a circuit that is given a part at a time, and has at most `n_rotations` rotations."""

    def __init__(
        self,
        n_qubits: int,
        n_rotations: int,
        slack: float,
        zeros: Sequence[int] = (),
        scales: Mapping[str, Fraction] | None = None,
    ) -> None:
        self.frame = _identity(n_qubits)
        self._stack = _empty_stack(n_qubits, n_rotations, zeros)
        self._ledger = _Ledger(
            np.zeros(n_rotations),
            np.full(n_rotations, slack),
            np.zeros(n_rotations, np.int64),
            np.zeros(n_rotations, np.int64),
            np.zeros(n_rotations, np.int32),
            np.zeros(n_rotations, np.bool_),
            np.zeros(n_rotations, np.int32),
        )
        random = Random(0)
        self._numbers: dict[str, int] = defaultdict(lambda: random.randrange(_PRIME // 2, _PRIME))
        self._parts, self._scales = [GateList.empty(n_qubits)], scales
        self._n_rotations, self._rounded = 0, 0.0

    def run(self, gates: GateList) -> None:
        first, ledger = self._n_rotations, self._ledger
        self._parts.append(gates)
        self._n_rotations += len(gates.phases)
        ledger.constants[first : self._n_rotations] = gates.angles
        for place, phase in gates.symbolic.items():
            ledger.constants[first + place] = as_float(phase.constant)
            ledger.hashes[first + place] = self._hash(phase)
            ledger.hash_slack[first + place] = 0 if self._scales is None else 8 * len(phase.terms)
        self._rounded += _run(gates.rows, first, self.frame, self._stack, ledger)

    def residue(self) -> Residue:
        gates, stack, ledger = concatenate(self._parts), self._stack, self._ledger
        slots = np.flatnonzero(np.unpackbits(stack.alive.view(np.uint8), bitorder="little"))
        left = stack.rotations[slots]
        is_left = np.zeros(len(gates.phases), np.bool_)
        is_left[left] = True
        terms = self._summed_terms(gates)
        sums = {leader: _symbols_of(terms[leader]) for leader in terms}
        if not all(self._is_nothing(sums[leader]) for leader in sums if leader >= 0 and not is_left[leader]):
            return _as_it_is(gates)
        phases = [
            sums.get(leader, 0) + constant
            for leader, constant in zip(left.tolist(), ledger.constants[left].tolist(), strict=True)
        ]
        is_fixed = ledger.leader[: len(is_left)] == _FIXED
        signs = np.where(ledger.flipped[: len(is_left)], -1, 1)
        fixed = sums.get(_FIXED, 0) + math.fsum((signs * ledger.constants[: len(is_left)])[is_fixed])
        rows, gained = _with_quarter_turns(gates, is_left, ledger.quarters[: len(is_left)])
        residue = GateList(gates.n_qubits, rows, tuple(phases), gates.global_phase - gained - fixed / 2)
        return Residue(residue, rows_of(stack.axes, slots), self.frame, math.pi / 2 * self._rounded)

    def _hash(self, phase: Symbolic) -> int:
        found = 0
        for coefficient, atom in phase.terms:
            number = self._numbers[atom.key]
            if self._scales is None:
                found += coefficient.numerator * _reciprocal(coefficient.denominator) * number
            else:
                found += round(coefficient / self._scales[atom.key] * (number >> 9))
        return found % _PRIME

    def _summed_terms(self, gates: GateList) -> dict[int, _Terms]:
        """Count each term, with its sign, under its leader. Most then cancel with no arithmetic."""
        terms: dict[int, _Terms] = defaultdict(Counter)
        atoms: dict[str, Atom] = {}
        leaders, flipped = self._ledger.leader.tolist(), self._ledger.flipped.tolist()
        for place, phase in gates.symbolic.items():
            for coefficient, atom in phase.terms:
                top, bottom = coefficient.as_integer_ratio()
                key = abs(top), bottom, atoms.setdefault(atom.key, atom)
                terms[leaders[place]][key] += -1 if flipped[place] != (top < 0) else 1
        return terms

    def _is_nothing(self, phase: Phase) -> bool:
        if not isinstance(phase, Symbolic) or self._scales is None:
            return not isinstance(phase, Symbolic)
        return all(abs(left) * _FINEST_COEFFICIENT <= self._scales[atom.key] for left, atom in phase.terms)


def _symbols_of(terms: _Terms) -> Phase:
    return total(
        Symbolic(((Fraction(count * top, bottom), atom),))
        for (top, bottom, atom), count in terms.items()
        if count
    )


@lru_cache(maxsize=1 << 10)
def _reciprocal(number: int) -> int:
    return pow(number, _PRIME - 2, _PRIME)


def _largest_coefficients(gates: GateList) -> dict[str, Fraction]:
    largest: dict[str, Fraction] = defaultdict(Fraction)
    for phase in gates.symbolic.values():
        for coefficient, atom in phase.terms:
            largest[atom.key] = max(largest[atom.key], abs(coefficient))
    return largest


def _as_it_is(gates: GateList) -> Residue:
    """The hashes of some symbols cancelled though the symbols do not, so nothing that followed holds."""
    return Residue(gates, *rotation_form(gates), 0.0)


def _with_quarter_turns(gates: GateList, is_left: Flags, quarters: Ints) -> tuple[Ints, float]:
    """Return the rows with Clifford gates for the rotations that went, and the phase that those gain."""
    is_y = gates.rows[gates.is_rotation, 0] == Kind.RY
    counts, is_gone = np.ones(len(gates), np.intp), gates.is_rotation.copy()
    counts[gates.is_rotation] = np.where(is_left, 1, quarters % 4 * (1 + is_y))
    is_gone[gates.is_rotation] = ~is_left
    rows, places = np.repeat(gates.rows, counts, axis=0), np.flatnonzero(np.repeat(is_gone, counts))
    starts = np.repeat((np.cumsum(counts) - counts)[is_gone], counts[is_gone])
    rows[places, 0] = _QUARTER_TURN[rows[places, 0] - Kind.RX, (places - starts) % 2]
    return rows, float((quarters % 4)[~is_y].sum() / 4 + (quarters // 4).sum()) % 2


def _empty_stack(n_qubits: int, capacity: int, zeros: Sequence[int]) -> _Stack:
    is_zero = np.zeros((1, n_qubits), np.bool_)
    is_zero[0, np.asarray(zeros, dtype=np.intp)] = True
    shape = capacity + 1, n_words(n_qubits)
    return _Stack(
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
def _identity(n_qubits: int) -> Paulis:
    return identity_frame(n_qubits)


@kernel
def _run(rows: Ints, rotation: int, frame: Paulis, stack: _Stack, ledger: _Ledger) -> float:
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
            apply_gate(frame, _QUARTER_TURN[kind - Kind.RX, step & 1], target, target)
        rotation += 1
    return rounded


@inner
def _add(stack: _Stack, ledger: _Ledger, rotation: int) -> float:
    top, powers = _size(stack), stack.axes.power
    _list_factors(stack.factors[0], stack.axes, top)
    if _is_of_zeros(stack, top) and not _is_blocked(stack, stack.factors[0], _BOTTOM, top):
        ledger.leader[rotation], ledger.flipped[rotation] = _FIXED, powers[top] != 0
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
        ledger.hashes[leader] = (ledger.hashes[leader] + sign * ledger.hashes[rotation]) % _PRIME
        ledger.hash_slack[leader] += ledger.hash_slack[rotation]
    quarters = round(2 * ledger.constants[leader])
    rest = abs(ledger.constants[leader] - quarters / 2)
    symbols = min(ledger.hashes[leader], _PRIME - ledger.hashes[leader])
    if rest > ledger.slack[leader] or symbols > ledger.hash_slack[leader]:
        return 0.0
    ledger.quarters[rotation] = sign * quarters & 7
    _remove(stack, slot)
    return float(rest)


@inline
def _size(stack: _Stack) -> int:
    return int(np.int64(stack.size[0]))


@inner
def _twin(stack: _Stack, bucket: int, top: int) -> int:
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
def _is_blocked(stack: _Stack, factors: Ints, start: int, end: int) -> bool:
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
def _is_of_zeros(stack: _Stack, slot: int) -> bool:
    others = ZERO
    for word in range(len(stack.zeros)):
        others |= stack.axes.x[slot, word] | stack.axes.z[slot, word] & ~stack.zeros[word]
    return not others


@inline
def _differ_by_zeros(stack: _Stack, first: int, second: int) -> bool:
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
def _bucket(stack: _Stack, slot: int) -> int:
    digest = ZERO
    for word in range(len(stack.zeros)):
        x, z = stack.axes.x[slot, word], stack.axes.z[slot, word] & ~stack.zeros[word]
        if x | z:
            digest = scramble(scramble(scramble(digest + np.uint64(word + 1)) ^ x) + z)
    return int(np.int64(digest >> ONE)) & (len(stack.latest) - 1)


@inner
def _push(stack: _Stack, rotation: int, bucket: int) -> None:
    slot = _size(stack)
    stack.rotations[slot], stack.buckets[slot] = rotation, bucket
    stack.previous[slot], stack.latest[bucket] = stack.latest[bucket], slot
    stack.size[0] += 1
    flip_bit(stack.alive, slot)
    _toggle_columns(stack, stack.factors[0], slot)


@inner
def _remove(stack: _Stack, slot: int) -> None:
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
def _toggle_columns(stack: _Stack, factors: Ints, slot: int) -> None:
    index = 0
    while factors[index] >= 0:
        stack.columns[slot >> 6, factors[index] ^ 1] ^= bit(slot)
        index += 1
