"""The tuner: no one config suits every circuit, so good trials are run again with theirs varied.

Every decision rests on counted work and seeded random numbers, never on the clock or on which trial
ends first. So the result is the same on any number of cores.
"""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from zxroute.runtime.budget import Budget
from zxroute.search.beam import LOOKAHEAD
from zxroute.search.config import Closing, SearchConfig
from zxroute.search.problems import Passes, Trial
from zxroute.search.solver import Route
from zxroute.search.stream import TO_THE_END

Ranked = TypeVar("Ranked")

BATCH = 4  # trials that are run together
_WIDEST = 2048
_MOST_PAIR_COSTS = 1 << 25  # Peeling keeps a table of them for each state.


class Outcome(NamedTuple):
    cost: float
    route: Route
    trial: Trial
    pace: float  # the work of one pass, for each state of its width


class Tuner:
    """Runs the trials of one search on every core, and counts the work that they have `spent`."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.rng, self.spent = budget, np.random.default_rng(budget.seed), 0.0

    def run(self, trials: Sequence[Trial], *, essential: int = 0) -> list[Outcome]:
        """Return the outcomes of the trials that found a route, the best first."""
        calls = [partial(trial.problem.run, trial) for trial in trials]
        stopped = [Passes(None, 0.0, 0.0)] * len(trials)
        results = self.budget.run("searching", calls, essential=essential, fallbacks=stopped)
        self.spent += sum(result.work for result in results)
        return ranked(
            Outcome(trial.problem.model.cost(route.skeleton), route, trial, max(pace, 1))
            for trial, (route, _, pace) in zip(trials, results, strict=True)
            if route is not None
        )

    def tune(self, known: Sequence[Outcome], work: float, n_batches: int, n_passes: int) -> list[Outcome]:
        """Spend `work` on trials like the best that are `known`, as wide as it pays for. Return the new."""
        until, found = self.spent + work, list[Outcome]()
        for n_left in range(n_batches, 0, -1):
            each, parents, trials = (until - self.spent) / n_left / BATCH, ranked([*found, *known]), []
            for child in range(BATCH):
                _, route, (problem, config, *_), pace = self.pick(parents)
                widest = min(_WIDEST, _MOST_PAIR_COSTS // problem.model.n_qubits**2)
                if (width := int(min(each / problem.n_passes(n_passes) / pace, widest))) >= 1:
                    config = self.varied(config) if problem.has_rotations else self._varied_closing(config)
                    trial = partial(problem.trial, n_passes=n_passes, most_work=4 * each)
                    trials.append(trial(config._replace(width=width), route, backward=bool(child & 1)))
            found = self.run(trials) + found
        return found

    def pick(self, outcomes: Sequence[Ranked]) -> Ranked:
        """Draw one of the first few."""
        return outcomes[min(int(self.rng.exponential(1.5)), len(outcomes) - 1)]

    def varied(self, old: SearchConfig, spread: float = 0.3) -> SearchConfig:
        """Scale each weight by about exp(±spread), and flip each switch with the probability `spread`."""

        def near(value: float, lowest: float, highest: float, boldness: float = 1.0) -> float:
            return min(max(value * math.exp(boldness * spread * self.rng.normal()), lowest), highest)

        decay, reach = 1 - near(1 - old.decay, 0.02, 0.4), round(near(old.reach, 1, LOOKAHEAD - 4, 1.5))
        new = old.reaching(reach, decay)._replace(
            first=near(old.first, 0.05, 1.5),
            power=near(old.power, 0.45, 1.0, 0.5),
            urgency=near(old.urgency, 0.1, 1.5),
            haste=near(old.haste, 0.1, 1.0),
        )
        if old.only_swaps:
            return new._replace(merged_swap=near(old.merged_swap, 0.05, 1.0, 2.0))
        return new._replace(
            frame=near(old.frame, 0.03, 0.5),
            frame_power=near(old.frame_power, 0.3, 1.0, 0.5),
            slack=old.slack ^ (self.rng.random() < spread),
            aims_home=old.aims_home ^ (self.rng.random() < spread),
            lead=TO_THE_END - old.lead if self.rng.random() < spread else old.lead,
        )

    def _varied_closing(self, old: SearchConfig) -> SearchConfig:
        """Without rotations, closing is the whole search."""

        def near(closing: Closing) -> Closing:
            factors = np.exp(self.rng.normal(size=4) * (0.25, 0.12, 0.25, 0.3))
            weight, power, urgency, degree_weight = (factors * closing[:4]).tolist()
            return closing._replace(weight=weight, power=power, urgency=urgency, degree_weight=degree_weight)

        if old.only_swaps:
            return self.varied(old)
        return old._replace(
            descent=old.descent and near(old.descent),
            peeling=old.peeling and near(old.peeling),
            # Some mind the depth less, or not at all: a short circuit is often shallow too.
            depth_share=SearchConfig().depth_share * float(self.rng.choice((0.0, 0.5, 1.0))),
        )


def ranked(outcomes: Iterable[Outcome]) -> list[Outcome]:
    return sorted(outcomes, key=lambda outcome: outcome.cost)
