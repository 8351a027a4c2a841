"""The beam for circuits with no rotations: parity matrices and Cliffords."""

import math
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.cost.model import count_model
from zxroute.cost.objectives import OBJECTIVES
from zxroute.device.model import Device
from zxroute.device.resolve import as_device
from zxroute.gf2.random import random_state
from zxroute.pauli.skeleton import is_gate, skeleton_of
from zxroute.runtime.arrays import Ints
from zxroute.runtime.budget import Budget
from zxroute.search.config import Closing, SearchConfig
from zxroute.search.moves import Moves
from zxroute.search.peephole import Peephole
from zxroute.search.placement import annealed_layout
from zxroute.search.problems import Problem, Trial
from zxroute.search.solver import Route
from zxroute.search.tuner import BATCH, Outcome, Tuner, ranked

_EFFORTS = (1 / 20, 1, 10, 100)
_FIXED_WORK, _WORK_PER_GATE, _MOST_GATES = 1e7, 1.2e6, 3_000
_TUNING, _RESYNTHESIS = 0.6, 0.4  # shares of the work
_CONFIG = SearchConfig(
    width=2,
    descent=Closing(0.3, 0.7, 0.15, patience=8),
    peeling=Closing(0.2, 0.6, 0.35, degree_weight=2.5),
    densest_descent=14.0,
    sparsest_peeling=2.0,
)


class Freedom(NamedTuple):
    place: bool  # Qubits may start anywhere.
    permute: bool  # They may end anywhere, and not only where they start.


def beam_route(
    gates: GateList,
    device: Device,
    moves: Moves,
    freedom: Freedom,
    objective: str,
    budget: Budget,
    to_beat: int | None = None,
) -> Route | None:
    """Search for the Clifford of `gates` on a connected device of its width.

    With `to_beat`, the number of gates of a circuit that is already known, the search may give up.
    """
    skeleton, model, tuner = skeleton_of(gates), OBJECTIVES[objective](device), Tuner(budget)
    identity, config = Layout.identity(device.n_qubits), _CONFIG._replace(moves=moves)
    problem = Problem(skeleton, model, may_place=freedom.place, ends=None if freedom.permute else identity)
    layouts = [*(_annealed_layouts(skeleton, problem, config, budget) if freedom.place else ()), identity]
    most_work = math.inf if to_beat is None else _work_for(to_beat, max(budget.effort, 1)) / 2
    first = [_trial(problem, config, layout, False, most_work) for layout in layouts]
    found = tuner.run(first[:1], essential=to_beat is None)
    if not found:
        return None
    work = _work_for(int(is_gate(found[0].route.skeleton).sum()), budget.effort)
    if freedom.place and device.n_qubits > 2:
        found = _climbed(ranked(tuner.run(first[1:][: int(work / tuner.spent)]) + found), tuner, 2 * work)
    found = ranked(tuner.tune(found, _TUNING * work, (1, 2, 6, 18)[budget.effort], 1) + found)
    peephole = Peephole(model, moves, open_ends=(freedom.place and freedom.permute, freedom.permute))
    return _resynthesised(found[: 2 + 2 * budget.effort], peephole, tuner, _RESYNTHESIS * work)


def _work_for(n_gates: int, effort: int) -> float:
    return _EFFORTS[effort] * (_FIXED_WORK + _WORK_PER_GATE * min(n_gates, _MOST_GATES))


def _trial(problem: Problem, config: SearchConfig, layout: Layout, backward: bool, most_work: float) -> Trial:
    return problem.trial(config, Route.empty(layout), backward=backward, n_passes=1, most_work=most_work)


def _annealed_layouts(skeleton: Ints, problem: Problem, config: SearchConfig, budget: Budget) -> list[Layout]:
    """Anneal layouts on the gates of a short circuit that may join any two qubits, if there is one."""
    n_qubits = problem.model.n_qubits
    identity, config = Layout.identity(n_qubits), config._replace(width=4, peeling=None)
    anywhere = Problem(
        skeleton, count_model(as_device(f"complete:{n_qubits}")), may_place=False, ends=identity
    )
    most_work = _work_for(4 * n_qubits, 1) / 4
    short = Tuner(budget).run([_trial(anywhere, config, identity, way, most_work) for way in (False, True)])
    layouts = []
    for trial in range((2, 12, 48, 192)[budget.effort] if short else 0):
        gates, random = short[trial % len(short)].route.skeleton, random_state(budget.seed, trial)
        pairs = gates[is_gate(gates), :2]
        layouts.append(annealed_layout(pairs, np.ones(len(pairs)), problem.model, 400 * n_qubits, random))
    return layouts


def _climbed(found: list[Outcome], tuner: Tuner, work: float) -> list[Outcome]:
    """Exchange two qubits of a good layout, again and again."""
    until, (problem, config, *_) = tuner.spent + work, found[0].trial
    while tuner.spent < until and not tuner.budget.expired:
        trials = []
        for child in range(2 * BATCH):
            start, link = tuner.pick(found).trial.start, tuner.rng.integers(len(problem.model.heads))
            neighbors = start.physical_to_logical[[problem.model.tails[link], problem.model.heads[link]]]
            pair = neighbors if child & 2 else tuner.rng.choice(len(start), 2, replace=False)
            layout = np.array(start)
            layout[pair] = layout[pair[::-1]]
            trials.append(_trial(problem, config, Layout(layout), bool(child & 1), work))
        found = ranked(tuner.run(trials) + found)[:64]  # New ones go before their equals, so layouts drift.
    return found


def _resynthesised(found: list[Outcome], peephole: Peephole, tuner: Tuner, work: float) -> Route:
    routes = [outcome.route for outcome in found]
    for count in (len(routes), 2):
        seed = int(tuner.rng.integers(1 << 32))
        routes = peephole.improve_routes(routes[:count], work / 2, seed, tuner.budget)
        routes.sort(key=lambda route: peephole.cost(route.skeleton))
    return routes[0]
