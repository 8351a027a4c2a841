"""The strategies for parity networks, and "auto", which takes the best of them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from zxroute.cost.model import count_model
from zxroute.device.model import Device
from zxroute.errors import check_choice
from zxroute.gf2.random import random_state
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.budget import Budget
from zxroute.search.placement import annealed_layout
from zxroute.synthesis.phase.beam import affordable_width, beam_network
from zxroute.synthesis.phase.gray import gray_synth
from zxroute.synthesis.phase.network import Goal, closed
from zxroute.synthesis.phase.partition import by_independent_sets


class Construction(NamedTuple):
    visit: Callable[[Flags, Device], Ints]  # returns CNOTs on whose wires each parity appears
    elimination: str  # the one that its paper ends with


CONSTRUCTIONS = {
    "gray": Construction(gray_synth, "nash"),
    "partition": Construction(by_independent_sets, "steiner"),
}

_ANNEALING_STEPS = 1000  # for each qubit


class Network(NamedTuple):
    cnots: Ints
    layout: Ints  # where each qubit starts
    strategy: str  # under "auto", the one that won


def check_strategy(strategy: object) -> None:
    check_choice("strategy", strategy, ["auto", *CONSTRUCTIONS, "beam"])


def best_network(
    goal: Goal, device: Device, strategy: str, budget: Budget, *, place: bool = False, permute: bool = False
) -> Network:
    """Reach `goal` on a connected device of its width.

    With `place` the qubits may start anywhere. With `permute` they may end anywhere, and else they end
    where they started.
    """
    goal = goal._replace(parities=goal.parities[goal.parities.sum(axis=1) > 1])
    layouts = [np.arange(device.n_qubits, dtype=np.int32)]
    if place:
        layouts.append(_close_layout(goal, device, budget.seed))
    networks = (
        Network(cnots, layout, name)
        for layout in layouts
        for cnots, name in _attempts(goal.moved(layout), device, strategy, budget, permute)
    )
    return min(networks, key=lambda network: len(network.cnots))


def constructed(name: str, goal: Goal, device: Device, *, elimination: str, permute: bool = False) -> Ints:
    """Visit the parities by one of `CONSTRUCTIONS`, and then finish the linear part."""
    parities = goal.parities[goal.parities.sum(axis=1) > 1]
    cnots = CONSTRUCTIONS[name].visit(parities, device) if len(parities) else np.empty((0, 2), np.int32)
    return closed(cnots, goal, device, elimination, permute=permute)


def _attempts(
    goal: Goal, device: Device, strategy: str, budget: Budget, permute: bool
) -> Iterator[tuple[Ints, str]]:
    searched = None
    is_wanted = strategy == "beam" or (strategy == "auto" and affordable_width(goal, budget.effort))
    if is_wanted and device.n_qubits > 1:
        searched = beam_network(goal, device, budget, permute=permute)
    for name, construction in CONSTRUCTIONS.items():
        if strategy == name:
            yield constructed(name, goal, device, elimination=construction.elimination), name
        elif strategy == "auto" or (strategy == "beam" and searched is None):
            yield constructed(name, goal, device, elimination="auto", permute=permute), name
    if searched is not None:
        yield searched, "beam"


def _close_layout(goal: Goal, device: Device, seed: int) -> Ints:
    """Anneal a layout in which the qubits of each parity are near one another. Each pulls as a tree would."""
    supports = np.vstack([goal.parities, goal.linear | np.eye(len(goal.linear), dtype=np.bool_)])
    pulls = np.triu(supports.T @ (supports / supports.sum(axis=1, keepdims=True)), 1)
    pairs, n_steps = np.argwhere(pulls).astype(np.int32), _ANNEALING_STEPS * device.n_qubits
    return np.asarray(
        annealed_layout(pairs, pulls[pulls > 0], count_model(device), n_steps, random_state(seed))
    )
