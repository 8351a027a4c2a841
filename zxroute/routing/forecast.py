"""Which of the two searches that insert swaps will do better, from cheap features of a job.

A quick pass over a very long circuit runs only that one, unless the forecast is close. It errs too often
to be worth the few milliseconds on a short one. `benchmarks/train_forecast.py` fits and judges it.
"""

import math

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.device.model import Device
from zxroute.search.embedding import distinct_pairs

WEIGHTS = (-0.059, -0.063, 0.007, 0.118, -0.104, 0.412, -0.085, -0.29, 0.029)
MARGIN = 0.05


def features(gates: GateList, device: Device) -> list[float]:
    """Describe a circuit whose rotations have been merged."""
    pairs, n_qubits = gates.pairs, max(gates.n_qubits, 2)
    n_gates = max(len(pairs), 1)
    # Three gates in a row that touch just three qubits, by three different pairs, are the mark of a Toffoli.
    codes = pairs.min(axis=1, initial=n_qubits) * np.int64(n_qubits) + pairs.max(axis=1, initial=0)
    changes = pairs[np.flatnonzero(np.diff(codes, prepend=-1))]
    triples = np.sort(np.hstack([changes[:-2], changes[1:-1], changes[2:]]), axis=1)
    is_close = np.count_nonzero(np.diff(triples, axis=1), axis=1) == 2
    return [
        1.0,
        math.log(min(n_qubits, 64)),
        math.log(min(n_gates / n_qubits, 100)),
        min(len(gates.phases) / n_gates, 2),
        float(np.count_nonzero(gates.angles * 4 % 1 == 0)) / max(len(gates.phases), 1),
        len(changes) / n_gates,
        float(is_close.sum()) / max(len(changes), 1),
        len(distinct_pairs(pairs)[0]) / max(len(changes), 1),
        min(len(device.edges) / device.n_qubits, 2),
    ]


def lead_of_swaps(gates: GateList, device: Device) -> float:
    """Return the expected logarithm of the front-layer search's gates over the swap search's."""
    return float(np.dot(WEIGHTS, features(gates, device)))
