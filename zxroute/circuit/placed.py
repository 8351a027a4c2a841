"""Gates on a device, together with where the qubits start and end."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.gates import GateList
from zxroute.runtime.arrays import Ints


class Placed(NamedTuple):
    """What a strategy returns. The layouts are as long as the device: entry i is where qubit i is."""

    gates: GateList
    initial: Ints
    final: Ints

    @staticmethod
    def in_place(gates: GateList) -> Placed:
        """Wrap gates after which every qubit is where it began."""
        identity = np.arange(gates.n_qubits, dtype=np.int32)
        return Placed(gates, identity, identity)

    def inverse(self) -> Placed:
        return Placed(self.gates.inverse(), self.final, self.initial)

    def embedded(self, region: Ints, n_qubits: int) -> Placed:
        """Move from the subdevice on `region` to the whole device, whose other qubits are spare."""
        initial, final = (completed(region[layout], n_qubits) for layout in (self.initial, self.final))
        return Placed(self.gates.moved(region, n_qubits), initial, final)


def completed(layout: ArrayLike, n_qubits: int) -> Ints:
    """Extend a partial layout with the places that it leaves free, in rising order.

    >>> completed([3, 1], 4).tolist()
    [3, 1, 0, 2]
    """
    taken = np.asarray(layout, dtype=np.int32)
    free = np.ones(n_qubits, dtype=np.bool_)
    free[taken] = False
    return np.concatenate([taken, np.flatnonzero(free).astype(np.int32)])


def inverted(layout: Ints) -> Ints:
    """Return the qubit that each place holds."""
    return np.argsort(layout).astype(np.int32)
