"""Annealing a layout that brings qubits near those they interact with, and keeps them near their homes."""

import numpy as np

from zxroute.gf2.random import random_below, random_unit
from zxroute.runtime.arrays import Floats, Ints, Words
from zxroute.runtime.jit import inline, kernel

_FIRST_HEAT, _LAST_HEAT = 8.0, 0.3  # in gates


@kernel
def tethered_layout(
    places: Ints, pulls: Floats, tethers: Floats, gaps: Floats, n_steps: int, random: Words
) -> Ints:
    """Lower the sum of `pulls` times `gaps` over all pairs, plus each qubit's `tethers` at its place.

    `places` is a whole layout. Only its first qubits have a row in `pulls` and in `tethers`.
    """
    places, heat, cooling = places.copy(), _FIRST_HEAT, (_LAST_HEAT / _FIRST_HEAT) ** (1 / n_steps)
    for _ in range(n_steps):
        heat *= cooling
        one, other = random_below(random, len(pulls)), random_below(random, len(places))
        change = _change(places, pulls, tethers, gaps, one, other)
        if other < len(pulls):
            change += _change(places, pulls, tethers, gaps, other, one)
        if change <= 0 or random_unit(random) < np.exp(-change / heat):
            places[one], places[other] = places[other], places[one]
    return places


@inline
def _change(places: Ints, pulls: Floats, tethers: Floats, gaps: Floats, qubit: int, other: int) -> float:
    """Return what it costs `qubit` to take the place of `other`."""
    here, there = places[qubit], places[other]
    change = tethers[qubit, there] - tethers[qubit, here]
    for partner in range(len(pulls)):
        if partner != other:
            change += pulls[qubit, partner] * (gaps[there, places[partner]] - gaps[here, places[partner]])
    return change
