"""Parity networks: CNOT circuits on whose wires given parities appear, and which end on a given matrix."""

from typing import NamedTuple

import numpy as np

from zxroute.device.model import Device
from zxroute.gf2.echelon import inverse
from zxroute.gf2.integers import from_integers
from zxroute.runtime.arrays import Flags, Ints
from zxroute.synthesis.linear.parity import padded, replayed
from zxroute.synthesis.linear.strategies import eliminate
from zxroute.synthesis.phase.sums import PathSum


class Goal(NamedTuple):
    parities: Flags  # (terms, qubits)
    linear: Flags  # (qubits, qubits)

    def moved(self, layout: Ints) -> "Goal":
        """Return the goal with qubit i on `layout[i]`. Qubits past its own width are left alone."""
        holders = np.argsort(layout)
        parities = np.pad(self.parities, ((0, 0), (0, len(layout) - len(self.linear))))
        return Goal(parities[:, holders], padded(self.linear, len(layout))[np.ix_(holders, holders)])


def goal_of(total: PathSum) -> Goal:
    """Return the parities that must appear, and the matrix to end on."""
    rows = from_integers([*total.outputs, *total.phases], len(total.outputs))
    return Goal(rows[len(total.outputs) :], rows[: len(total.outputs)])


def in_terms_of_wires(parities: Flags, cnots: Ints) -> Flags:
    """Return which wires sum to each parity after `cnots`. Each adds its target's column to its control's."""
    if not len(parities):
        return parities
    return from_integers(replayed(parities.T, cnots[:, ::-1]), len(parities)).T


def closed(cnots: Ints, goal: Goal, device: Device, elimination: str, *, permute: bool = False) -> Ints:
    """Extend `cnots` until the wires hold the rows of the goal's matrix: with `permute`, in any order."""
    remaining = inverse(in_terms_of_wires(goal.linear, cnots))
    return np.concatenate([cnots, eliminate(remaining, device, elimination, permute=permute).additions])
