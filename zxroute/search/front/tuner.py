"""Tuning the front-layer search: good plans are searched again, wider, and with their weights varied."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.search.front.config import FrontConfig
from zxroute.search.front.solver import FrontProblem, FrontTrial, Planned
from zxroute.search.tuner import BATCH, Tuner

_WIDEST = 512
_SPREAD = 0.25
# What a layer costs in the first trials. Too much makes a plan wasteful, and so deep as well.
_DEPTH_WEIGHTS, _WHEN_DEPTH_IS_THE_OBJECTIVE = (0.5, 0.2, 1.0, 0.4), 6


def first_plans(
    starts: Sequence[tuple[int, tuple[FrontProblem, Layout]]],
    known: list[Planned],
    width: int,
    n_passes: int,
    tuner: Tuner,
    *,
    essential: bool,
) -> list[Planned]:
    """Search from each of the numbered `starts`. Return these plans and those `known`, the best first."""
    trials = []
    for index, (problem, layout) in starts:
        weight = _DEPTH_WEIGHTS[index % len(_DEPTH_WEIGHTS)]
        config = FrontConfig(
            width, depth_weight=weight * (_WHEN_DEPTH_IS_THE_OBJECTIVE if problem.model.depth_weight else 1)
        )
        config = _varied(config, tuner.rng) if index > 1 else config
        trials.append((problem, FrontTrial(config, layout, False, n_passes)))
    return _run(trials, known, tuner, essential=essential)


def tuned_plans(known: list[Planned], work: float, n_batches: int, tuner: Tuner) -> list[Planned]:
    """Spend `work` on trials like the best that are `known`. Return all the plans, the best first."""
    until = tuner.spent + work
    for n_left in range(n_batches if known else 0, 0, -1):
        each, trials = (until - tuner.spent) / n_left / BATCH, []
        for child in range(BATCH):
            _, plan, problem, config, _, pace = tuner.pick(known)
            n_passes, is_backward = 1 + problem.may_place, problem.may_place and bool(child & 1)
            if (width := int(min(each / n_passes / pace, _WIDEST))) >= 1:
                config = _varied(config, tuner.rng)._replace(width=width)
                start = plan.final if is_backward else plan.initial
                trials.append((problem, FrontTrial(config, start, is_backward, n_passes)))
        known = _run(trials, known, tuner)
    return known


def _run(
    trials: Sequence[tuple[FrontProblem, FrontTrial]],
    known: list[Planned],
    tuner: Tuner,
    *,
    essential: bool = False,
) -> list[Planned]:
    calls = [partial(problem.run, trial) for problem, trial in trials]
    results: list[Planned | bool] = tuner.budget.run(
        "searching", calls, essential=essential, fallbacks=[False] * len(calls)
    )
    # Another process sends back a copy of the problem.
    found = [
        result._replace(problem=problem)
        for result, (problem, _) in zip(results, trials, strict=True)
        if isinstance(result, Planned)
    ]
    tuner.spent += sum(each.work for each in found)
    return sorted(found + known, key=lambda each: each.cost)


def _varied(old: FrontConfig, rng: np.random.Generator) -> FrontConfig:
    def near(value: float, lowest: float, highest: float, boldness: float = 1.0) -> float:
        return min(max(value * math.exp(boldness * _SPREAD * rng.normal()), lowest), highest)

    return old._replace(
        pull=near(old.pull, 0.5, 6.0),
        decay=1 - near(1 - old.decay, 0.08, 0.7),
        crowding=near(old.crowding, 0.01, 2.0, 2.0),
        power=near(old.power, 0.4, 1.2, 0.5),
        bonus=near(old.bonus, 0.1, 4.0, 1.5),
        depth_weight=near(old.depth_weight, 0.0, math.inf, 2.0),
        patience=near(old.patience, 0.002, 2.0, 2.5),
        urgency=near(old.urgency, 0.02, 2.0, 2.0),
    )
