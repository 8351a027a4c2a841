"""Which of the two searches that insert swaps will do better, from cheap features of a job.

A quick pass over a very long circuit runs only that one, unless the forecast is close. It errs too often
to be worth the few milliseconds on a short one. `benchmarks/train_forecast.py` fits and judges it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from zxroute.circuit.gates import GateList
from zxroute.device.model import Device

WEIGHTS = (0.015, -0.005, -0.027, 0.049, -0.3, 0.011, 0.469, -0.006)
MARGIN = 0.15


def features(gates: GateList, device: Device) -> list[float]:
    """Describe a circuit whose rotations have been merged.

    No feature grows with its length, since the weights are fitted on shorter circuits than they serve.
    """
    pairs, n_qubits = gates.pairs, max(gates.n_qubits, 2)
    n_gates = max(len(pairs), 1)
    # Three gates in a row that touch just three qubits, by three different pairs, are the mark of a Toffoli.
    codes = pairs.min(axis=1, initial=n_qubits) * np.int64(n_qubits) + pairs.max(axis=1, initial=0)
    is_change = np.diff(codes, prepend=-1) != 0
    changes = pairs[is_change]
    triples = np.sort(np.hstack([changes[:-2], changes[1:-1], changes[2:]]), axis=1)
    is_close = np.count_nonzero(np.diff(triples, axis=1), axis=1) == 2
    return [
        1.0,
        math.log(min(n_qubits, 100)),
        min(len(gates.phases) / n_gates, 2),
        float(np.count_nonzero(gates.angles * 4 % 1 == 0)) / max(len(gates.phases), 1),
        len(changes) / n_gates,
        float(is_close.sum()) / max(len(changes), 1),
        _n_recurring(codes[is_change], n_qubits) / max(len(changes), 1),
        min(len(device.edges) / device.n_qubits, 2),
    ]


def _n_recurring(codes: NDArray[np.int64], reach: int) -> int:
    """Count the codes that stand again within `reach` places."""
    order = np.argsort(codes, kind="stable")
    return int(np.count_nonzero((np.diff(codes[order]) == 0) & (np.diff(order) <= reach)))


def lead_of_swaps(gates: GateList, device: Device) -> float:
    """Return the expected logarithm of the front-layer search's gates over the swap search's."""
    return float(np.dot(WEIGHTS, features(gates, device)))
