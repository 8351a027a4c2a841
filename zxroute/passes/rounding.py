"""Dropping the smallest rotations, within a bound on the operator norm."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.runtime.arrays import Flags, Floats


def smallest(errors: Floats, tolerance: float) -> Flags:
    """Mark the smallest `errors` that add up to no more than `tolerance`. NaN is never marked."""
    order, marks = np.argsort(errors, kind="stable"), np.zeros(len(errors), np.bool_)
    marks[order] = np.cumsum(errors[order]) <= tolerance
    return marks


def errors_of(gates: GateList) -> Floats:
    """Return what it costs to make each rotation a Pauli gate or nothing: half the angle that it loses."""
    return math.pi / 2 * np.abs(gates.angles - np.rint(gates.angles))


def rounded(gates: GateList, which: Flags) -> GateList:
    """Return the same rows, with the angles that `which` marks rounded to a multiple of π."""
    phases = list(gates.phases)
    for place in np.flatnonzero(which).tolist():
        phases[place] = Fraction(round(gates.angles[place]))
    return replace(gates, phases=tuple(phases))


def within(segments: Sequence[GateList], tolerance: float) -> list[GateList]:
    """Round the smallest rotations of all `segments`."""
    errors = [errors_of(gates) for gates in segments]
    marks = smallest(np.concatenate([np.empty(0), *errors]), tolerance)
    return list(map(rounded, segments, np.split(marks, np.cumsum([len(each) for each in errors]))))


def without_null_rotations(gates: GateList) -> GateList:
    """Merging keeps a rotation by 0, as it does any that is minute."""
    is_null = gates.is_rotation.copy()
    is_null[gates.is_rotation] = [phase == 0 for phase in gates.phases]
    return gates.select(~is_null)
