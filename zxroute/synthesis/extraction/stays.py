"""Sweeping on a layout that suits the diagram, between row additions that lead there and their inverse."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import Placed, inverted
from zxroute.device.model import Device, coupling_of
from zxroute.gf2.random import random_state
from zxroute.runtime.arrays import Ints
from zxroute.runtime.budget import Budget
from zxroute.search.tether import tethered_layout
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.synthesis.linear.strategies import FORMS, eliminate

_WIDEST, _STEPS_PER_QUBIT = 128, 1000
# A step from home costs the tether. A step between two qubits that meet k times costs a pull · k^power.
_TETHER, _POWER = 4.0, 0.7
_PULLS = (), (1.5,), (1.0, 4.0), (0.5, 1.5, 4.0)  # by effort


class Stay(NamedTuple):
    device: Device  # renumbered, so that qubit i is on its qubit i
    places: Ints
    way: GateList  # from home to `places`

    @staticmethod
    def at_home(device: Device) -> "Stay":
        return Stay(device, np.arange(device.n_qubits, dtype=np.int32), GateList.empty(device.n_qubits))

    def around(self, placed: Placed) -> Placed:
        inside = placed.gates.moved(self.places, len(self.places))
        return placed._replace(gates=self.way + inside + self.way.inverse())


def stays_away(pairs: Ints, device: Device, strategy: str, budget: Budget) -> Iterator[Stay]:
    """Anneal layouts for a diagram whose sweep with no device has gates on `pairs`."""
    n_qubits, random = device.n_qubits, random_state(budget.seed)
    if n_qubits > _WIDEST:
        return
    distance, meetings = coupling_of(device).distance.astype(np.float64), np.zeros((n_qubits, n_qubits))
    np.add.at(meetings, tuple(pairs.T), 1)
    home, pulls = np.arange(n_qubits, dtype=np.int32), (meetings + meetings.T) ** _POWER
    for pull in _PULLS[budget.effort]:
        places = tethered_layout(
            home, pull * pulls, _TETHER * distance, distance, _STEPS_PER_QUBIT * n_qubits, random
        )
        if (places != home).any():
            renumbered = Device(inverted(places)[np.array(device.edges)].tolist())
            yield Stay(renumbered, places, _way(places, device, strategy))


def _way(places: Ints, device: Device, strategy: str) -> GateList:
    """Eliminate the permutation, in whichever of its forms takes the fewest additions."""
    undone = np.eye(len(places), dtype=np.bool_)[places]
    ways = (form.undone(eliminate(form.of(undone, undone.T), device, strategy).additions) for form in FORMS)
    return min((cancel_pairs(GateList.from_cnots(len(places), way)) for way in ways), key=len)
