"""Merging rotations that share an axis and can be commuted together (Vandaele, arXiv:2407.07846)."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase, as_float
from zxroute.circuit.symbols import Symbolic, constant_of, total
from zxroute.gf2.bits import ONE, ZERO, bit, first_bit, has_bit, lowest_bit, popcount
from zxroute.gf2.random import scramble
from zxroute.pauli.tableau import (
    Paulis,
    anticommute,
    apply_gate,
    identity_frame,
    multiply,
    new_paulis,
    read_axis,
    same_axis,
)
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel, subroutine

_ROUNDING = 1e-14  # A sum of floats this close to a Clifford angle is that angle.
_TINY = 1e-11  # Rounding could hide a smaller angle, so a sum that holds one is never rounded.
_HINT_ROUNDING = 2.0**-40  # of the sizes of a sum's terms

# The Clifford gates of 0 to 3 quarter turns about X, Y and Z, padded with -1.
_QUARTER_TURNS = np.array(
    [
        [[-1, -1], [Kind.SX, -1], [Kind.X, -1], [Kind.SXDG, -1]],
        [[-1, -1], [Kind.Z, Kind.H], [Kind.Y, -1], [Kind.H, Kind.Z]],
        [[-1, -1], [Kind.S, -1], [Kind.Z, -1], [Kind.SDG, -1]],
    ],
    dtype=np.int32,
)
# The global phase that those gates leave out, for 0 to 7 quarter turns.
_LEFT_OUT = np.array([[0, -0.25, -0.5, -0.75], [0, 0, -0.5, 1], [0, -0.25, -0.5, -0.75]])
_LEFT_OUT = np.hstack([_LEFT_OUT, _LEFT_OUT + 1])

Cancels = Callable[[list[Phase]], bool]  # whether no symbol is left in the sum of some phases


class Fold(NamedTuple):
    """What is left of a circuit after merging."""

    gates: GateList  # with the global phase
    frame: Paulis  # of its Clifford gates
    rounded: float  # the sum of all that was rounded off the angles, in units of π


def merge_rotations(gates: GateList) -> GateList:
    """Return an equal circuit in which no two rotations can merge. The two-qubit gates are untouched.

    A merged rotation stands where its first part stood. Angles are summed as they came, so exact ones
    stay exact, and symbols cancel only as expressions. The global phase is kept.
    """
    return fold(gates, _slack(gates)).gates


def cancels_exactly(phases: list[Phase]) -> bool:
    return not isinstance(total(phases), Symbolic)


def fold(gates: GateList, slack: Floats | float, cancels: Cancels = cancels_exactly) -> Fold:
    """Merge all that can merge. A sum within the least `slack` of its parts of a Clifford angle is that."""
    rows, merged, frame, rounded = _merged(gates, slack, cancels)
    phases = list(gates.phases)
    for leader, parts in _parts(gates, merged, merged.alive[merged.leader] & ~merged.alive).items():
        phases[leader] = total([phases[leader], *parts])
    left_out = _LEFT_OUT[gates.rows[gates.is_rotation, 0] - Kind.RX, merged.quarters].sum() % 2
    kept = tuple(phases[index] for index in np.flatnonzero(merged.alive).tolist())
    return Fold(GateList(gates.n_qubits, rows, kept, gates.global_phase + float(left_out)), frame, rounded)


def merging_pairs(gates: GateList) -> tuple[Ints, Ints, Flags]:
    """Return the rotations that others merge into, those others, and whether their axes are opposed."""
    _, merged, _, _ = _merged(gates, _ROUNDING, cancels_exactly)
    followers = np.flatnonzero(merged.leader != np.arange(len(merged.leader))).astype(np.int32)
    return merged.leader[followers], followers, merged.flipped[followers]


def _slack(gates: GateList) -> Floats:
    """Return how far from a Clifford angle a sum with each rotation in it may be and still count as one."""
    slack = np.array([-1.0 if _is_delicate(phase) else _ROUNDING for phase in gates.phases])
    slack[np.abs(gates.angles) < _TINY] = -1.0
    return slack


def _is_delicate(phase: Phase) -> bool:
    """Tell whether `phase` is exact, and finer than a float can be trusted to show."""
    if isinstance(phase, Symbolic):
        return 0 < abs(float(phase.constant)) < _TINY or _is_delicate(phase.constant)
    return isinstance(phase, Fraction) and phase.denominator * _TINY > 1


class _Sums(NamedTuple):
    """For each rotation, its own figures. The kernel adds those of its followers."""

    constants: Floats
    slack: Floats
    hints: Floats  # the symbolic part, with an arbitrary number for each atom
    hint_slack: Floats
    may_cancel: Flags  # False if the hints of the sum up to this rotation vanish, but its symbols do not


class _Merged(NamedTuple):
    """For each rotation of the input, what became of it."""

    alive: Flags  # It stands in the output, with its followers added in.
    leader: Ints  # the rotation that it was added to, or itself
    flipped: Flags  # Its axis is minus its leader's.
    quarters: Ints  # the Clifford that it leaves in its place, as 0 to 7 quarter turns


def _merged(gates: GateList, slack: Floats | float, cancels: Cancels) -> tuple[Ints, _Merged, Paulis, float]:
    """The kernel sees only hints of the symbols. Where those vanish, the expressions have the last word."""
    sums, is_symbolic = _sums(gates, slack), np.isnan(gates.angles)
    while True:
        rows, merged, frame, rounded = _merge(
            gates.rows, gates.n_qubits, _Sums._make(part.copy() for part in sums)
        )
        gone = _parts(gates, merged, is_symbolic & ~merged.alive[merged.leader])
        misled = [leader for leader, parts in gone.items() if not cancels(parts)]
        if not misled:
            return rows, merged, frame, rounded
        for leader in misled:
            sums.may_cancel[np.flatnonzero(merged.leader == leader)[-1]] = False


def _sums(gates: GateList, slack: Floats | float) -> _Sums:
    size, random = len(gates.phases), Random(0)
    sums = _Sums(
        gates.angles.copy(), np.full(size, slack), np.zeros(size), np.zeros(size), np.ones(size, np.bool_)
    )
    numbers: dict[str, float] = defaultdict(lambda: 1 + random.random())
    for place, phase in gates.symbolic.items():
        terms = [float(coefficient) * numbers[atom.key] for coefficient, atom in phase.terms]
        sums.constants[place] = as_float(constant_of(phase))
        sums.hints[place], sums.hint_slack[place] = sum(terms), _HINT_ROUNDING * sum(map(abs, terms))
    return sums


def _parts(gates: GateList, merged: _Merged, which: Flags) -> dict[int, list[Phase]]:
    """Return the phases that `which` marks, by their leaders and about their leaders' axes."""
    parts: dict[int, list[Phase]] = defaultdict(list)
    places, leaders, flipped = np.flatnonzero(which), merged.leader[which], merged.flipped[which]
    for place, leader, flip in zip(places.tolist(), leaders.tolist(), flipped.tolist(), strict=True):
        parts[leader].append(-gates.phases[place] if flip else gates.phases[place])
    return parts


class _Survivors(NamedTuple):
    """The rotations so far, indexed to find one that a new rotation can reach."""

    axes: Paulis
    outlines: Words  # of each axis's X and Z: bit k is set if a word numbered k, modulo 64, is not zero
    alive: Flags
    latest: Ints  # by hash of the axis: the last rotation with that hash, or -1
    previous: Ints  # the rotation before it with the same hash
    blockers: Ints  # the rotations that may be in another's way
    span: Paulis  # a basis of the axes that were sifted, each with its own pivot
    pivots: Ints
    counts: np.ndarray


# The entries of `_Survivors.counts`. The last is of the blockers looked at since they were last sifted.
_N_BLOCKERS, _N_SIFTED, _RANK, _N_LOOKS = range(4)


@kernel
def _merge(rows: Ints, n_qubits: int, sums: _Sums) -> tuple[Ints, _Merged, Paulis, float]:
    size = len(sums.constants)
    frame, survivors = identity_frame(n_qubits), _no_survivors(size, n_qubits)
    leaders, quarters = np.zeros(size, np.int32), np.zeros(size, np.int32)
    merged = _Merged(survivors.alive, leaders, np.zeros(size, np.bool_), quarters)
    rotation, rounded = 0, 0.0
    for index in range(len(rows)):
        kind, control, target = rows[index, 0], rows[index, 1], rows[index, 2]
        if not Kind.RX <= kind <= Kind.RZ:
            apply_gate(frame, kind, control, target)
            continue
        read_axis(survivors.axes, rotation, frame, kind, target)
        rounded += _absorb(survivors, merged, sums, rotation)
        for clifford in _QUARTER_TURNS[kind - Kind.RX, quarters[rotation] & 3]:
            if clifford >= 0:
                apply_gate(frame, clifford, target, target)
        rotation += 1
    return _rewritten(rows, merged.alive, quarters), merged, frame, rounded


@subroutine
def _no_survivors(n_rotations: int, n_qubits: int) -> _Survivors:
    n_slots = 1
    while n_slots < 2 * n_rotations:
        n_slots *= 2
    largest_rank = min(2 * n_qubits, n_rotations)
    return _Survivors(
        axes=new_paulis(n_rotations, n_qubits),
        outlines=np.zeros((n_rotations, 2), np.uint64),
        alive=np.zeros(n_rotations, np.bool_),
        latest=np.full(n_slots, -1, np.int32),
        previous=np.zeros(n_rotations, np.int32),
        blockers=np.zeros(n_rotations, np.int32),
        span=new_paulis(largest_rank + 1, n_qubits),
        pivots=np.zeros(largest_rank + 1, np.int32),
        counts=np.zeros(4, np.int64),
    )


@inner
def _absorb(survivors: _Survivors, merged: _Merged, sums: _Sums, rotation: int) -> float:
    """Add `rotation` to one that it can reach, or keep it. Return what was rounded off a Clifford sum."""
    slot = _slot(survivors, rotation)
    leader = _reachable_twin(survivors, slot, rotation)
    merged.leader[rotation] = leader
    merged.flipped[rotation] = survivors.axes.power[leader] != survivors.axes.power[rotation]
    sign = -1 if merged.flipped[rotation] else 1
    if leader != rotation:
        sums.constants[leader] += sign * sums.constants[rotation]
        sums.slack[leader] = min(sums.slack[leader], sums.slack[rotation])
        sums.hints[leader] += sign * sums.hints[rotation]
        sums.hint_slack[leader] += sums.hint_slack[rotation]
    quarters = round(2 * sums.constants[leader])
    residue = abs(sums.constants[leader] - quarters / 2)
    is_numeric = sums.may_cancel[rotation] and abs(sums.hints[leader]) <= sums.hint_slack[leader]
    if is_numeric and residue <= sums.slack[leader]:
        survivors.alive[leader] = False
        merged.quarters[rotation] = (sign * quarters) & 7
        return float(residue)
    if leader == rotation:
        survivors.alive[rotation] = True
        survivors.previous[rotation] = survivors.latest[slot]
        survivors.latest[slot] = rotation
        survivors.blockers[survivors.counts[_N_BLOCKERS]] = rotation
        survivors.counts[_N_BLOCKERS] += 1
    return 0.0


@inner
def _slot(survivors: _Survivors, rotation: int) -> int:
    """Hash the axis of `rotation`, and note its outline."""
    digest = ZERO
    for word in range(survivors.axes.x.shape[1]):
        x, z = survivors.axes.x[rotation, word], survivors.axes.z[rotation, word]
        digest = scramble(scramble(digest ^ x) + ~z)
        survivors.outlines[rotation, 0] |= bit(word) if x else ZERO
        survivors.outlines[rotation, 1] |= bit(word) if z else ZERO
    return int(np.int64(digest >> np.uint64(1))) & (len(survivors.latest) - 1)


@inner
def _reachable_twin(survivors: _Survivors, slot: int, rotation: int) -> int:
    """Return the last survivor with the axis of `rotation` if all since commute with it, else `rotation`."""
    axes, alive, counts = survivors.axes, survivors.alive, survivors.counts
    # Drop the dead from the ends of both lists. Verification kills rotations in reverse order.
    while survivors.latest[slot] >= 0 and not alive[survivors.latest[slot]]:
        survivors.latest[slot] = survivors.previous[survivors.latest[slot]]
    while counts[_N_BLOCKERS] and not alive[survivors.blockers[counts[_N_BLOCKERS] - 1]]:
        counts[_N_BLOCKERS] -= 1
    counts[_N_SIFTED] = min(counts[_N_SIFTED], counts[_N_BLOCKERS])
    twin = survivors.latest[slot]
    while twin >= 0 and not (alive[twin] and same_axis(axes, twin, axes, rotation)):
        twin = survivors.previous[twin]
    if twin < 0:
        return rotation
    # Sifting waits until the looking has cost as much as it would, so wide and shallow circuits never pay.
    if counts[_N_LOOKS] > (counts[_N_BLOCKERS] - counts[_N_SIFTED]) * len(survivors.pivots) * axes.x.shape[1]:
        _sift(survivors)
    for position in range(counts[_N_BLOCKERS] - 1, -1, -1):
        blocker = survivors.blockers[position]
        if blocker <= twin:
            break
        counts[_N_LOOKS] += 1
        if alive[blocker] and _clash(survivors, blocker, rotation):
            return rotation
    return twin


@inline
def _clash(survivors: _Survivors, first: int, second: int) -> bool:
    """Tell whether two axes anticommute, from only the words in which they can."""
    x, z, outlines = survivors.axes.x, survivors.axes.z, survivors.outlines
    shared = (outlines[first, 0] & outlines[second, 1]) | (outlines[first, 1] & outlines[second, 0])
    overlap = ZERO
    while shared:
        for word in range(lowest_bit(shared), x.shape[1], 64):
            overlap ^= (x[first, word] & z[second, word]) ^ (z[first, word] & x[second, word])
        shared &= shared - ONE
    return bool(popcount(overlap) & 1)


@inner
def _sift(survivors: _Survivors) -> None:
    """Keep only the blockers that anticommute with some earlier axis. No other can be in a twin's way.

    In a long run of commuting rotations there is none, which keeps merging linear there.
    """
    counts = survivors.counts
    n_kept = counts[_N_SIFTED]
    for position in range(counts[_N_SIFTED], counts[_N_BLOCKERS]):
        rotation = survivors.blockers[position]
        if survivors.alive[rotation] and _joins_span(survivors, rotation):
            survivors.blockers[n_kept] = rotation
            n_kept += 1
    counts[_N_BLOCKERS] = counts[_N_SIFTED] = n_kept
    counts[_N_LOOKS] = 0


@inner
def _joins_span(survivors: _Survivors, rotation: int) -> bool:
    """Add the axis of `rotation` to the span, and tell whether it anticommutes with any of it."""
    span, rank = survivors.span, survivors.counts[_RANK]
    n_commuting = 0
    while n_commuting < rank and not anticommute(span, n_commuting, survivors.axes, rotation):
        n_commuting += 1
    # The row past the basis is always clear: it ends as the new basis vector, or clear again.
    multiply(span, rank, survivors.axes, rotation)
    for row in range(rank):
        pivot = survivors.pivots[row]
        if has_bit(span.z[rank] if pivot & 1 else span.x[rank], pivot >> 1):
            multiply(span, rank, span, row)
    x_pivot, z_pivot = first_bit(span.x[rank]), first_bit(span.z[rank])
    if x_pivot >= 0 or z_pivot >= 0:
        survivors.pivots[rank] = 2 * x_pivot if x_pivot >= 0 else 2 * z_pivot + 1
        survivors.counts[_RANK] += 1
    return bool(n_commuting < rank)


@subroutine
def _rewritten(rows: Ints, alive: Flags, quarters: Ints) -> Ints:
    """Return `rows` with each rotation kept, dropped, or replaced by its Clifford."""
    kept = np.zeros((len(rows) + len(alive), 3), dtype=np.int32)
    count = rotation = 0
    for index in range(len(rows)):
        kind = rows[index, 0]
        first, second = kind, np.int32(-1)
        if Kind.RX <= kind <= Kind.RZ:
            if not alive[rotation]:
                first, second = _QUARTER_TURNS[kind - Kind.RX, quarters[rotation] & 3]
            rotation += 1
        for new_kind in (first, second):
            if new_kind >= 0:
                kept[count, 0], kept[count, 1], kept[count, 2] = new_kind, rows[index, 1], rows[index, 2]
                count += 1
    return kept[:count]
