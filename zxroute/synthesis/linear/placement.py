"""Placement for a named elimination, by annealing on the very gates that it gives."""

import math
from collections.abc import Callable

import numpy as np

from zxroute.runtime.arrays import Flags, Ints

_STEPS_PER_PAIR = 30  # of qubits, at effort 1
_MOST_STEPS = 12_000
_HEAT = 0.02  # At first a layout may be worse by about this share, and by a gate.


def annealed_placement(
    cost: Callable[[Ints], float], n_qubits: int, share: float, seed: int, stop: Flags
) -> tuple[float, Ints]:
    """Return the lowest `cost` that was found in `share` of the usual steps, and its layout."""
    rng, layout = np.random.default_rng(seed), np.arange(n_qubits, dtype=np.int32)
    n_steps = round(share * min(_STEPS_PER_PAIR * n_qubits**2, _MOST_STEPS))
    best = (present := cost(layout)), layout
    for step, (one, other) in enumerate(rng.integers(n_qubits, size=(n_steps, 2)).tolist()):
        if stop[0]:
            break
        trial = layout.copy()
        trial[one], trial[other] = layout[other], layout[one]
        heat = (1 + _HEAT * present) * (1 - step / n_steps)
        if one != other and (tried := cost(trial)) <= present - heat * math.log(1 - rng.random()):
            present, layout = tried, trial
            best = (present, layout) if present < best[0] else best
    return best
