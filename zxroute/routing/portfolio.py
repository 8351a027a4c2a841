"""The portfolio: breed passes of the two beams, then polish the best circuits until one is left.

Every decision rests on counted work and seeded random numbers, never on the clock or on which trial
ends first. So the result is the same on any number of cores.
"""

from collections.abc import Collection, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from zxroute.circuit.placed import Placed
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import moved
from zxroute.routing.job import Answer, Job
from zxroute.routing.layouts import STEPS_PER_QUBIT, ending_on, fitting_layout, starting_layout
from zxroute.routing.methods.sabre import sabre_route
from zxroute.routing.passes import Attempt, Outcome, run_attempt
from zxroute.routing.plans import plan_for
from zxroute.routing.recipes import FIRST_CONFIGS, Recipe
from zxroute.routing.variants import Variant, variants_of
from zxroute.search.objectives import peephole_for
from zxroute.search.solver import Route
from zxroute.search.stream import TO_THE_END

# Shares of the work, at most. Peephole resynthesis gets the rest.
_SWAPS_SHARE, _FIRST_BEAMS_SHARE, _BEAM_SHARE = 0.12, 0.25, 0.25
_HOPELESS = (
    1.1  # The Pauli-network search is not bred if it starts this much worse than the swap search ended.
)
_WASTEFUL = 8  # gates for each rotation
_VARIETY = 0.015  # Each runner-up of a strategy is held back by this much more: variety polishes better.
_SPREAD = 0.3  # of mutations
# Taking commuting blocks far out of order suits some circuits, and ruins the rhythm of others.
# Each is a reach, and the decay that suits it.
_HORIZONS = ((4, 0.94), (1, 0.97), (24, 0.94), (2, 0.96))
_BATCH = 4  # attempts in a generation
_WIDEST = 1024
# What peephole resynthesis usually leaves of a circuit's cost, relative to one from the Pauli-network search.
_PROMISE = {"beam": 1.0, "swaps": 0.9, "sabre": 0.8, "unchanged": 0.8}


class _Found(NamedTuple):
    cost: float
    route: Route
    strategy: str
    variant: Variant
    parent: Outcome | None = None

    @property
    def promise(self) -> float:
        return self.cost * _PROMISE[self.strategy]


def portfolio(job: Job, strategies: Collection[str]) -> Answer:
    """Return the best circuit that any of "beam", "swaps", "sabre" and "unchanged" leads to."""
    search = _Portfolio(job)
    best = search.polished(search.candidates(strategies))
    skeleton, initial, final = best.route
    placed = Placed(realize(skeleton, best.variant.gates, initial, final), initial, final)
    return Answer(placed, best.strategy, best.variant.gates if best.variant.is_rewritten else None)


class _Portfolio:
    def __init__(self, job: Job) -> None:
        self._job, self._budget = job, job.options.budget
        self._peephole, self._variants = (
            peephole_for(job.device, job.options.objective),
            variants_of(job.gates),
        )
        self._model = self._peephole.model
        self._rng = np.random.default_rng(self._budget.seed)
        self._found: list[_Found] = []
        self._plan, self._spent = plan_for(self._variants[-1].gates, self._budget.effort), 0.0

    def candidates(self, strategies: Collection[str]) -> list[_Found]:
        """Return circuits from each of `strategies`, the most promising first. There is at least one."""
        if "unchanged" in strategies:
            self._try_unchanged()
        if "beam" in strategies or "swaps" in strategies:
            self._start_swaps()
        if "sabre" in strategies and (self._plan.n_sabre_trials or not self._found):
            self._try_sabre()
        if "swaps" in strategies:
            self._breed("swaps", _SWAPS_SHARE)
        if "beam" in strategies:
            self._search_rotations(is_alone=len(strategies) == 1)
        ranked = [
            (found.promise * (1 + _VARIETY * rank), found)
            for name in strategies
            for rank, found in enumerate(self._ranked(name))
        ]
        return [found for _, found in sorted(ranked, key=lambda entry: entry[0])]

    def polished(self, candidates: list[_Found]) -> _Found:
        """Polish fewer circuits in each round, and return the best."""
        unpolished = min(candidates, key=lambda found: found.cost)
        left, rounds = max(self._plan.work - self._spent, 0.4 * self._plan.work), self._plan.n_polished
        for index, count in enumerate(rounds):
            # In the last round every core works on the leader.
            chosen = candidates[:1] * count if 0 < index == len(rounds) - 1 else candidates[:count]
            skeletons = [found.route.skeleton for found in chosen]
            skeletons = self._peephole.improve_all(
                skeletons, left / len(rounds), int(self._rng.integers(1 << 32)), self._budget
            )
            candidates = sorted(
                (
                    found._replace(cost=self._peephole.cost(new), route=found.route._replace(skeleton=new))
                    for found, new in zip(chosen, skeletons, strict=True)
                ),
                key=lambda found: found.cost,
            )
        return min(candidates[0], unpolished, key=lambda found: found.cost)

    def _try_unchanged(self) -> None:
        """Add the circuit as it is, if it fits. Peephole resynthesis never makes it worse."""
        layout = fitting_layout(self._job, self._model)
        if layout is not None:
            for variant in self._variants:
                route = Route(moved(variant.forward.skeleton, layout), layout, layout)
                self._add(ending_on(route, self._job.final(layout), self._model), "unchanged", variant)

    def _try_sabre(self) -> None:
        job, variant = self._job, self._variants[-1]
        n_trials = max(self._plan.n_sabre_trials, 1)
        trial = partial(
            sabre_route, variant.forward.skeleton, job.device, job.may_place, n_trials, self._budget.seed
        )
        for route in self._budget.run("routing", [trial], essential=not self._found):
            self._add(ending_on(route, job.final(route.initial), self._model), "sabre", variant)

    def _start_swaps(self) -> None:
        """The swap search is the quicker by far, so it also finds the layouts that the other starts from."""
        job, attempts = self._job, []
        for trial in range(self._plan.n_layouts):
            fading = 0 if job.ends is not None else (3, 0, 8)[trial % 3]
            layout = starting_layout(job, self._model, fading=fading, trial=trial)
            recipe = self._recipe("swaps", self._variants[-1], 0).reaching(*_HORIZONS[trial % len(_HORIZONS)])
            recipe = recipe.mutated(self._rng, _SPREAD) if trial >= len(_HORIZONS) else recipe
            start, backward = Route(layout[:0], layout, layout), trial % 2 == 1 and job.ends is not None
            attempts.append(self._attempt(recipe, start, backward, self._plan.n_first_passes, np.inf))
        self._spent += 60 * STEPS_PER_QUBIT * job.device.n_qubits * len(attempts) * job.may_place
        self._launch(attempts, essential=1)

    def _search_rotations(self, *, is_alone: bool) -> None:
        """Give the Pauli-network search work while it keeps up, and else give it to the swap search."""

        def keeps_up(slack: float) -> bool:
            beams = self._ranked("beam")
            return is_alone or (bool(beams) and beams[0].cost < slack * self._ranked("swaps")[0].cost)

        self._start_beams(range(2), is_essential=is_alone)
        if not self._ranked("beam"):
            self._retry_beam()
        if keeps_up(_HOPELESS**3):
            self._start_beams(range(2, self._plan.n_beams), is_essential=False)
        self._breed("beam" if keeps_up(_HOPELESS) else "swaps", _BEAM_SHARE)

    def _start_beams(self, trials: range, *, is_essential: bool) -> None:
        parents, attempts = self._ranked("swaps"), []
        for trial in trials:
            variant = self._variants[-1 - trial // 2 % len(self._variants)]
            recipe = self._recipe("beam", variant, TO_THE_END * (trial & 1)).mutated(
                self._rng, 0.2 * (trial > 1)
            )
            most_work = (
                np.inf
                if is_essential and trial == 0
                else _FIRST_BEAMS_SHARE * self._plan.work / self._plan.n_beams
            )
            # On a short circuit the lead changes nothing, so the two trials of a form start apart.
            start = (trial + 1) // 2
            attempts.append(
                self._attempt(recipe, parents[start % len(parents)].route, bool(start & 1), 2, most_work)
            )
        self._launch(attempts, essential=int(is_essential))

    def _retry_beam(self) -> None:
        """Try narrow and long, if the circuit's own gates are so many that its rotations must do better."""
        variant, best = self._variants[-1], self._ranked("swaps")[0]
        if best.cost > _WASTEFUL * len(variant.gates.phases):
            recipe, most_work = (
                self._recipe("beam", variant, TO_THE_END).widened(2),
                self._plan.work_per_gate * best.cost,
            )
            self._launch(
                [self._attempt(recipe, best.route, backward, 1, most_work) for backward in (False, True)]
            )

    def _breed(self, strategy: str, share: float) -> None:
        """Spend a share of the work on more passes, with the weights and layouts of good ones varied."""
        until, n_passes = self._spent + share * self._plan.work, self._n_passes(2)
        for n_left in range(self._n_generations(strategy, share * self._plan.work / n_passes), 0, -1):
            each, parents, attempts = (until - self._spent) / n_left / _BATCH, self._ranked(strategy), []
            for child in range(_BATCH):
                found = parents[min(int(self._rng.exponential(1.5)), len(parents) - 1)]
                assert found.parent is not None
                width = min(each / n_passes / max(found.parent.pace, 1), _WIDEST)
                if width >= 1:
                    recipe = found.parent.recipe.mutated(self._rng, _SPREAD).widened(width)
                    attempts.append(self._attempt(recipe, found.route, bool(child & 1), n_passes, 3 * each))
            self._launch(attempts)

    def _n_generations(self, strategy: str, work: float) -> int:
        """Children that are narrower than their parents seldom beat them, so have fewer if work is short."""
        best = self._ranked(strategy)[0].parent
        assert best is not None
        affordable = int(work / (_BATCH * self._plan.width * max(best.pace, 1)))
        return min(max(affordable, 1), self._plan.n_generations)

    def _recipe(self, strategy: str, variant: Variant, lead: int) -> Recipe:
        config = FIRST_CONFIGS[strategy]._replace(
            width=self._plan.width, depth_weight=self._peephole.depth_weight_in_search
        )
        return Recipe(strategy, variant, config, lead)

    def _n_passes(self, wanted: int) -> int:
        return wanted if self._job.may_place and self._job.ends is None else 1

    def _attempt(
        self, recipe: Recipe, near: Route, backward: bool, n_passes: int, most_work: float
    ) -> Attempt:
        """Plan passes that start from one end of the route `near`, as far as the job's layouts allow."""
        final = self._job.final(near.initial)
        if backward and final is not None:
            return Attempt(recipe, True, final, near.initial, 1, most_work)
        if backward and self._job.may_place:
            return Attempt(recipe, True, near.final, None, n_passes, most_work)
        return Attempt(recipe, False, near.initial, final, self._n_passes(n_passes), most_work)

    def _launch(self, attempts: Sequence[Attempt], essential: int = 0) -> None:
        trials = [partial(run_attempt, attempt, self._model) for attempt in attempts]
        for outcome in self._budget.run("routing", trials, essential=essential):
            self._spent += outcome.work
            if outcome.route is not None:
                self._add(outcome.route, outcome.recipe.strategy, outcome.recipe.variant, outcome)

    def _add(self, route: Route, strategy: str, variant: Variant, parent: Outcome | None = None) -> None:
        self._found.append(_Found(self._peephole.cost(route.skeleton), route, strategy, variant, parent))

    def _ranked(self, strategy: str) -> list[_Found]:
        return sorted(
            (found for found in self._found if found.strategy == strategy), key=lambda found: found.cost
        )
