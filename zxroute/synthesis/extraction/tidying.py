"""Peephole resynthesis for fewer one-qubit gates, which the searches take to be free."""

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.cost.model import count_model
from zxroute.device.model import Device, piece_labels
from zxroute.device.region import region_around
from zxroute.passes.prices import Prices
from zxroute.pauli.lowering import lowered
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import skeleton_of
from zxroute.runtime.arrays import Ints
from zxroute.runtime.budget import Budget
from zxroute.search.peephole import Peephole

_WORK_PER_GATE = 0, 1.5e6, 1e7, 5e7  # by effort
_MOST_GATES = 800  # Further ones bring no more work.
_TWO_QUBIT_PRICE = 16  # in one-qubit gates. No window can save so many.


class _Tidier(Peephole):
    def cost(self, skeleton: Ints) -> float:
        return _TWO_QUBIT_PRICE * super().cost(skeleton) + len(lowered(skeleton, self.model.n_qubits, True))


def tidied(gates: GateList, device: Device, budget: Budget) -> GateList:
    """Return equal gates on the edges of `device`. Those on several pieces of it are left as they are."""
    joined = np.unique(gates.pairs)
    if not budget.effort or len(np.unique(piece_labels(device)[joined])) != 1:
        return gates
    part, qubits = region_around(device, joined, 0)
    model = count_model(part)._replace(prices=Prices.of(device.gates))
    is_inside, in_place = np.isin(gates.rows[:, 1], qubits), np.arange(len(qubits), dtype=np.int32)
    inside = gates.select(is_inside).moved(qubits.searchsorted(np.arange(gates.n_qubits)), len(qubits))
    work = _WORK_PER_GATE[budget.effort] * min(len(gates.pairs), _MOST_GATES)
    [skeleton] = _Tidier(model).improve_all([skeleton_of(inside)], work, budget.seed, budget)
    tidy = realize(skeleton, inside, in_place, in_place)
    return tidy.moved(qubits, gates.n_qubits) + gates.select(~is_inside)
