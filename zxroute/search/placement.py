"""Annealing a layout that puts qubits near those they interact with."""

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel
from zxroute.gf2.random import random_below, random_unit
from zxroute.runtime.arrays import Floats, Ints, Words
from zxroute.runtime.jit import inline, kernel

_COOLING = 0.02  # the last temperature, as a share of the first
_NEARBY = 0.8  # the share of steps that put a qubit beside one of its partners


def annealed_layout(pairs: Ints, weights: Floats, model: CostModel, n_steps: int, random: Words) -> Layout:
    """Return a layout in which the weighted sum of the pair costs of `pairs` is low."""
    n_qubits = len(model.pair_cost)
    both_ways = np.concatenate([pairs, pairs[:, ::-1]]).astype(np.int64)
    codes, which = np.unique(both_ways[:, 0] * n_qubits + both_ways[:, 1], return_inverse=True)
    pulls = np.bincount(which, np.tile(weights, 2), len(codes)).astype(np.float64)
    starts = np.searchsorted(codes, np.arange(n_qubits + 1) * n_qubits).astype(np.int32)
    layout = np.arange(n_qubits, dtype=np.int32)
    if len(codes):
        heat = 2 * model.unit * pulls.sum() / np.count_nonzero(np.diff(starts))
        _anneal(layout, starts, (codes % n_qubits).astype(np.int32), pulls, model, heat, n_steps, random)
    return Layout(layout)


@kernel
def _anneal(
    layout: Ints,
    starts: Ints,
    partners: Ints,
    pulls: Floats,
    model: CostModel,
    heat: float,
    n_steps: int,
    random: Words,
) -> None:
    physical_to_logical = layout.copy()
    cooling = _COOLING ** (1 / n_steps)
    for _ in range(n_steps):
        heat *= cooling
        qubit, there = random_below(random, len(layout)), random_below(random, len(layout))
        if starts[qubit] < starts[qubit + 1] and random_unit(random) < _NEARBY:
            beside = layout[partners[starts[qubit] + random_below(random, starts[qubit + 1] - starts[qubit])]]
            degree = model.starts[beside + 1] - model.starts[beside]
            there = model.heads[model.starts[beside] + random_below(random, degree)]
        other, here = physical_to_logical[there], layout[qubit]
        change = _change(layout, starts, partners, pulls, model.pair_cost, qubit, there)
        change += _change(layout, starts, partners, pulls, model.pair_cost, other, here)
        if change <= 0 or random_unit(random) < np.exp(-change / heat):
            layout[qubit], layout[other], physical_to_logical[there], physical_to_logical[here] = (
                there,
                here,
                qubit,
                other,
            )


@inline
def _change(
    layout: Ints, starts: Ints, partners: Ints, pulls: Floats, pair_cost: Ints, qubit: int, there: int
) -> float:
    """Return what it costs `qubit` to trade places with whichever is `there`."""
    change, here = 0.0, layout[qubit]
    for index in range(starts[qubit], starts[qubit + 1]):
        place = layout[partners[index]]
        if place != there:
            change += pulls[index] * (pair_cost[there, place] - pair_cost[here, place])
    return change
