"""Merging rotations that share an axis and can be commuted together (Vandaele, arXiv:2407.07846)."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase
from zxroute.gf2.bits import ZERO, first_bit, has_bit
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
from zxroute.runtime.arrays import Flags, Floats, Ints
from zxroute.runtime.jit import inner, kernel, subroutine

_ROUNDING = 1e-14  # A sum of floats this close to a Clifford angle is that angle.
_TINY = 1e-11  # Rounding could hide a smaller angle, so a sum that holds one is never rounded.

# The Clifford gates of 0 to 3 quarter turns about X, Y and Z, padded with -1.
_QUARTER_TURNS = np.array(
    [
        [[-1, -1], [Kind.SX, -1], [Kind.X, -1], [Kind.SXDG, -1]],
        [[-1, -1], [Kind.Z, Kind.H], [Kind.Y, -1], [Kind.H, Kind.Z]],
        [[-1, -1], [Kind.S, -1], [Kind.Z, -1], [Kind.SDG, -1]],
    ],
    dtype=np.int32,
)


class Fold(NamedTuple):
    """What is left of a circuit after merging. With no rotation left, it is the Clifford of `frame`."""

    n_rotations: int
    frame: Paulis

    def permutes(self, ends: Ints) -> bool:
        """Tell whether the Clifford does nothing but carry each qubit q to `ends[q]`."""
        rows = (2 * np.asarray(ends)[:, None] + (0, 1)).ravel()
        identity = identity_frame(len(ends))
        return (
            np.array_equal(self.frame.x[rows], identity.x)
            and np.array_equal(self.frame.z[rows], identity.z)
            and not self.frame.power.any()
        )


def merge_rotations(gates: GateList) -> GateList:
    """Return an equal circuit in which no two rotations can merge. The two-qubit gates are untouched.

    A merged rotation stands where its first part stood. Angles are summed as they came, so exact ones
    stay exact. The global phase is not kept.
    """
    rows, merged, _ = _merge(gates.rows, gates.n_qubits, gates.angles, _slack(gates))
    phases = list(gates.phases)
    parts = np.flatnonzero(merged.alive[merged.leader] & ~merged.alive)
    for part, leader, flipped in zip(
        parts.tolist(), merged.leader[parts].tolist(), merged.flipped[parts].tolist(), strict=True
    ):
        phases[leader] = phases[leader] - phases[part] if flipped else phases[leader] + phases[part]
    return GateList(
        gates.n_qubits, rows, tuple(phases[index] for index in np.flatnonzero(merged.alive).tolist())
    )


def folds_to(gates: GateList, tolerance: float) -> Fold:
    """Merge all that can merge, taking any angle within `tolerance`·π of a Clifford angle as that angle."""
    _, merged, frame = _merge(gates.rows, gates.n_qubits, gates.angles, np.full(len(gates.phases), tolerance))
    return Fold(int(merged.alive.sum()), frame)


def merging_pairs(gates: GateList) -> tuple[Ints, Ints, Flags]:
    """Return the rotations that others merge into, those others, and whether their axes are opposed."""
    _, merged, _ = _merge(gates.rows, gates.n_qubits, gates.angles, np.full(len(gates.phases), _ROUNDING))
    followers = np.flatnonzero(merged.leader != np.arange(len(merged.leader))).astype(np.int32)
    return merged.leader[followers], followers, merged.flipped[followers]


def _slack(gates: GateList) -> Floats:
    """Return how far from a Clifford angle a sum with each rotation in it may be and still count as one."""
    slack = np.array([-1.0 if _is_delicate(phase) else _ROUNDING for phase in gates.phases])
    slack[np.abs(gates.angles) < _TINY] = -1.0
    return slack


def _is_delicate(phase: Phase) -> bool:
    """Tell whether `phase` is exact, and finer than a float can be trusted to show."""
    return isinstance(phase, Fraction) and phase.denominator * _TINY > 1


class _Merged(NamedTuple):
    """For each rotation of the input, what became of it."""

    alive: Flags  # It stands in the output, with its followers added in.
    leader: Ints  # the rotation that it was added to, or itself
    flipped: Flags  # Its axis is minus its leader's.


class _Survivors(NamedTuple):
    """The rotations so far, indexed to find one that a new rotation can reach."""

    axes: Paulis
    alive: Flags
    latest: Ints  # by hash of the axis: the last rotation with that hash, or -1
    previous: Ints  # the rotation before it with the same hash
    # Only a rotation that anticommutes with some earlier axis can be in another's way. In a long
    # run of commuting rotations there is none, which keeps merging linear there.
    blockers: Ints
    span: Paulis  # a basis of the axes so far, each with its own pivot
    pivots: Ints
    counts: Ints  # of blockers, and of rows in `span`


@kernel
def _merge(rows: Ints, n_qubits: int, angles: Floats, slack: Floats) -> tuple[Ints, _Merged, Paulis]:
    frame, survivors = identity_frame(n_qubits), _no_survivors(len(angles), n_qubits)
    merged = _Merged(survivors.alive, np.zeros(len(angles), np.int32), np.zeros(len(angles), np.bool_))
    angles, slack = angles.copy(), slack.copy()
    quarters = np.zeros(len(angles), dtype=np.int32)  # the Clifford that each rotation leaves in its place
    rotation = 0
    for index in range(len(rows)):
        kind, control, target = rows[index, 0], rows[index, 1], rows[index, 2]
        if not Kind.RX <= kind <= Kind.RZ:
            apply_gate(frame, kind, control, target)
            continue
        read_axis(survivors.axes, rotation, frame, kind, target)
        quarters[rotation] = _absorb(survivors, merged, angles, slack, rotation)
        for clifford in _QUARTER_TURNS[kind - Kind.RX, quarters[rotation]]:
            if clifford >= 0:
                apply_gate(frame, clifford, target, target)
        rotation += 1
    return _rewritten(rows, merged.alive, quarters), merged, frame


@subroutine
def _no_survivors(n_rotations: int, n_qubits: int) -> _Survivors:
    n_slots = 1
    while n_slots < 2 * n_rotations:
        n_slots *= 2
    return _Survivors(
        axes=new_paulis(n_rotations, n_qubits),
        alive=np.zeros(n_rotations, np.bool_),
        latest=np.full(n_slots, -1, np.int32),
        previous=np.zeros(n_rotations, np.int32),
        blockers=np.zeros(n_rotations, np.int32),
        span=new_paulis(2 * n_qubits + 1, n_qubits),
        pivots=np.zeros(2 * n_qubits + 1, np.int32),
        counts=np.zeros(2, np.int32),
    )


@inner
def _absorb(survivors: _Survivors, merged: _Merged, angles: Floats, slack: Floats, rotation: int) -> int:
    """Add `rotation` to one that it can reach, or keep it. Return the quarter turns of a Clifford sum."""
    slot = _slot(survivors, rotation)
    leader = _reachable_twin(survivors, slot, rotation)
    merged.leader[rotation] = leader
    merged.flipped[rotation] = survivors.axes.power[leader] != survivors.axes.power[rotation]
    sign = -1 if merged.flipped[rotation] else 1
    if leader != rotation:
        angles[leader] += sign * angles[rotation]
        slack[leader] = min(slack[leader], slack[rotation])
    quarters = round(2 * angles[leader])
    if abs(angles[leader] - quarters / 2) <= slack[leader]:
        survivors.alive[leader] = False
        return (sign * quarters) & 3
    if leader == rotation:
        survivors.alive[rotation] = True
        survivors.previous[rotation] = survivors.latest[slot]
        survivors.latest[slot] = rotation
        _note_if_blocker(survivors, rotation)
    return 0


@inner
def _slot(survivors: _Survivors, rotation: int) -> int:
    digest = ZERO
    for word in range(survivors.axes.x.shape[1]):
        digest = scramble(
            scramble(digest ^ survivors.axes.x[rotation, word]) + ~survivors.axes.z[rotation, word]
        )
    return int(np.int64(digest >> np.uint64(1))) & (len(survivors.latest) - 1)


@inner
def _reachable_twin(survivors: _Survivors, slot: int, rotation: int) -> int:
    """Return the last survivor with the axis of `rotation` if all since commute with it, else `rotation`."""
    axes, alive = survivors.axes, survivors.alive
    # Drop the dead from the ends of both lists. Verification kills rotations in reverse order.
    while survivors.latest[slot] >= 0 and not alive[survivors.latest[slot]]:
        survivors.latest[slot] = survivors.previous[survivors.latest[slot]]
    while survivors.counts[0] and not alive[survivors.blockers[survivors.counts[0] - 1]]:
        survivors.counts[0] -= 1
    twin = survivors.latest[slot]
    while twin >= 0 and not (alive[twin] and same_axis(axes, twin, axes, rotation)):
        twin = survivors.previous[twin]
    if twin < 0:
        return rotation
    for position in range(survivors.counts[0] - 1, -1, -1):
        blocker = survivors.blockers[position]
        if blocker < twin:
            break
        if alive[blocker] and anticommute(axes, blocker, axes, rotation):
            return rotation
    return twin


@inner
def _note_if_blocker(survivors: _Survivors, rotation: int) -> None:
    span, rank = survivors.span, survivors.counts[1]
    for row in range(rank):
        if anticommute(span, row, survivors.axes, rotation):
            survivors.blockers[survivors.counts[0]] = rotation
            survivors.counts[0] += 1
            break
    # The row past the basis is always clear: it ends as the new basis vector, or clear again.
    multiply(span, rank, survivors.axes, rotation)
    for row in range(rank):
        pivot = survivors.pivots[row]
        if has_bit(span.z[rank] if pivot & 1 else span.x[rank], pivot >> 1):
            multiply(span, rank, span, row)
    x_pivot, z_pivot = first_bit(span.x[rank]), first_bit(span.z[rank])
    if x_pivot >= 0 or z_pivot >= 0:
        survivors.pivots[rank] = 2 * x_pivot if x_pivot >= 0 else 2 * z_pivot + 1
        survivors.counts[1] += 1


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
                first, second = _QUARTER_TURNS[kind - Kind.RX, quarters[rotation]]
            rotation += 1
        for new_kind in (first, second):
            if new_kind >= 0:
                kept[count, 0], kept[count, 1], kept[count, 2] = new_kind, rows[index, 1], rows[index, 2]
                count += 1
    return kept[:count]
