"""What a routing method is given, and what it yields."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.placed import Placed
from zxroute.cost.model import CostModel
from zxroute.cost.objectives import OBJECTIVES
from zxroute.device.model import Device
from zxroute.device.region import Region, compact_region, region_around, ringed_region
from zxroute.gf2.random import random_state
from zxroute.passes.finishing import shortest_cut
from zxroute.passes.pair_blocks import Cut
from zxroute.passes.prices import Prices
from zxroute.passes.variants import Variant, variants_of
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import skeleton_of
from zxroute.routing import forecast
from zxroute.routing.plans import VERY_LONG, Plan, plan_for
from zxroute.runtime.arrays import Ints
from zxroute.runtime.budget import Budget
from zxroute.search.front.solver import Planned
from zxroute.search.placement import annealed_layout
from zxroute.search.problems import Problem, ending_on, starting_on
from zxroute.search.solver import Route
from zxroute.search.tuner import Outcome
from zxroute.synthesis.pairs.terms import Terms, terms_of

_SPARSE = 1.4  # edges for each qubit


class Options(NamedTuple):
    strategy: str
    objective: str
    budget: Budget


@dataclass(frozen=True, eq=False)
class Job:
    """A unitary circuit, and the connected device that it must go on. Further qubits of that are spare.

    Attributes:
        initial: The physical qubit on which each qubit must start. If None, they may start anywhere.
        ends: If given, qubit i must end where qubit ends[i] starts, and each spare one where it starts.
        numbered: Where the qubits' own numbers put them, if the circuit already fits that way.
        whole: The job of which this is a part, and the physical qubits of that which it has.
        is_rewritten: `given` is part of a variant, and is to be searched as it is.
    """

    given: Variant
    device: Device
    options: Options
    initial: Ints | None = None
    ends: Ints | None = None
    numbered: Ints | None = None
    whole: tuple[Job, Ints] | None = None
    is_rewritten: bool = False
    _problems: dict[tuple[type, Variant], Problem] = field(default_factory=dict, init=False)

    @property
    def n_qubits(self) -> int:
        return self.given.gates.n_qubits

    @property
    def open_ends(self) -> tuple[bool, bool]:
        """Whether a route's initial layout may change by itself, and whether its final one may."""
        return self.initial is None and self.ends is None, self.ends is None

    @cached_property
    def variants(self) -> list[Variant]:
        """The circuit as rewritten for the searches, the shortest last."""
        if self.whole:
            return self.whole[0].variants
        return [self.given] if self.is_rewritten else variants_of(self.given)

    @cached_property
    def plan(self) -> Plan:
        if self.whole:
            return self.whole[0].plan
        return plan_for(self.variants[-1].gates, self.options.budget.effort, has_ends=self.ends is not None)

    @cached_property
    def cut(self) -> Cut:
        """The shortest variant, as blocks of two qubits."""
        return shortest_cut(self.variants[-1].skeleton, self.device.n_qubits, self.prices)

    @cached_property
    def terms(self) -> Terms | None:
        """The circuit as rotations on at most two qubits, if it is such."""
        return terms_of(self.variants[0].skeleton, self.device.n_qubits)

    @cached_property
    def lead_of_swaps(self) -> int:
        """1 if the swap search will beat the front-layer search, -1 if it will lose, and 0 to try both."""
        is_hurried = not self.options.budget.effort and len(self.given.gates) > VERY_LONG
        if not is_hurried or self.options[:2] != ("auto", "count") or self.ends is not None:
            return 0
        lead = forecast.lead_of_swaps(self.variants[-1].gates, self.compact.device)
        return (lead > forecast.MARGIN) - (lead < -forecast.MARGIN)

    @cached_property
    def model(self) -> CostModel:
        return OBJECTIVES[self.options.objective](self.device)._replace(prices=self.prices)

    @property
    def prices(self) -> Prices:
        return Prices.of(self.device.gates)

    @cached_property
    def compact(self) -> Job:
        """The same job on a region with a few spare qubits. More give more short cuts, but slow a search."""
        n_spare = max(3 + self.n_qubits // 2, min(2 * self.n_qubits, 20 - self.n_qubits))
        fixed = self.numbered if self.initial is None else self.initial
        if fixed is not None:
            return self.within(region_around(self.device, fixed, n_spare // 2))
        by_errors = self.options.objective == "error"
        return self.within(compact_region(self.device, self.n_qubits + n_spare, by_errors=by_errors))

    @cached_property
    def regions(self) -> list[Job]:
        """The same job on each region that is worth a search from annealed layouts."""
        has_few_rings = 1 <= len(self.device.edges) / self.device.n_qubits < _SPARSE
        is_free = self.initial is None and self.options.objective != "error"
        ringed = ringed_region(self.device, self.n_qubits) if has_few_rings and is_free else None
        return [self.compact] if ringed is None else [self.within(ringed), self.compact]

    def around(self, places: Ints) -> Job:
        """Return the same job on a region with `places`, its initial layout, and a few spare qubits."""
        held = places if self.initial is None else np.union1d(places, self.initial)
        return self.within(region_around(self.device, held, 3 + self.n_qubits // 4))

    def local(self, places: Ints) -> Layout:
        """Return the layout of this part that puts the qubits on `places` of the whole."""
        return Layout.completed(
            np.searchsorted(self.whole[1], places) if self.whole else places, self.device.n_qubits
        )

    def within(self, region: Region) -> Job:
        initial = (
            None if self.initial is None else np.searchsorted(region.qubits, self.initial).astype(np.int32)
        )
        return replace(
            self, device=region.device, initial=initial, numbered=None, whole=(self, region.qubits)
        )

    def problem(self, kind: type[Problem], variant: Variant) -> Problem:
        if (kind, variant) not in self._problems:
            self._problems[kind, variant] = kind(
                variant.skeleton, self.model, may_place=self.initial is None, ends=self._ends_of(variant)
            )
        return self._problems[kind, variant]

    def starting_layout(self, variant: Variant, *, fading: float = 0.0, trial: int = 0) -> Layout:
        """Return the job's own layout, or else anneal one."""
        if self.initial is not None:
            return Layout.completed(self.initial, self.device.n_qubits)
        return self.annealed(variant.gates.pairs, fading, trial)

    def annealed(self, pairs: Ints, fading: float, trial: int) -> Layout:
        """Return a layout for `pairs`, of which the last counts exp(-fading) times."""
        weights = np.exp(np.arange(len(pairs)) * (-fading / max(len(pairs) - 1, 1)))
        n_steps = self.plan.n_annealing_steps * self.device.n_qubits
        random = random_state(self.options.budget.seed, trial)
        return annealed_layout(pairs, weights, self.model, n_steps, random)

    def final(self, variant: Variant, initial: Layout) -> Layout | None:
        """Return the layout on which `variant` must end if it starts on `initial`, if there is one."""
        ends = self._ends_of(variant)
        return None if ends is None else Layout(initial[ends])

    def candidate(self, variant: Variant, route: Route, outcome: Outcome | None = None) -> Candidate:
        """Wrap a route of `variant`, with any swaps that it needs to start and to end where it must."""
        route = starting_on(route, self.initial, self.model)
        route = ending_on(route, self.final(variant, route.initial), self.model)
        return Candidate(self, variant, route, outcome)

    def finished(self, gates: GateList, initial: Layout, final: Layout) -> Candidate:
        """Wrap gates that do what the circuit as given does, and that are to stay as they are."""
        return Candidate(self, self.given, Route(skeleton_of(gates), initial, final), gates=gates)

    def _ends_of(self, variant: Variant) -> Layout | None:
        if self.ends is None:
            return None
        return Layout.completed(self.ends[variant.ends.physical_to_logical], self.device.n_qubits)


class Candidate(NamedTuple):
    """One way to do a job."""

    job: Job
    variant: Variant
    route: Route
    outcome: Outcome | None = None  # of the trial that found it, if that can be tuned
    planned: Planned | None = None  # likewise, of the front-layer search
    gates: GateList | None = None  # if the method wrote them itself

    def on_whole_device(self) -> Route:
        return (
            self.route.embedded(self.job.whole[1], self.job.whole[0].device.n_qubits)
            if self.job.whole
            else self.route
        )

    def placed(self) -> Placed:
        """Return gates that do what the circuit as given does, on the whole job's device."""
        skeleton, initial, final = self.on_whole_device()
        if self.gates is None:
            gates = realize(skeleton, self.variant.gates, np.asarray(initial), np.asarray(final))
        else:
            gates = self.gates.moved(self.job.whole[1], len(initial)) if self.job.whole else self.gates
        return Placed(gates, np.asarray(initial), final[Layout.completed(self.variant.ends, len(final))])
