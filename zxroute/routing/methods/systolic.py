"""Systolic arrays for long runs of commuting CCZs or Toffolis, and the swap search between them.

The largest array decides the layout. From there the rest is routed forward, and what came before backward.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.passes.blocks import Block, blocks_of
from zxroute.pauli.skeleton import is_gate, moved
from zxroute.routing.job import Candidate, Job
from zxroute.routing.methods import swaps
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.search.problems import SwapProblem, moving_to
from zxroute.search.solver import Route
from zxroute.synthesis.systolic.chains import floor_plans
from zxroute.synthesis.systolic.floor import Floor, FloorPlan
from zxroute.synthesis.systolic.schedule import Schedule
from zxroute.synthesis.systolic.stages import matching_schedules, stages_of
from zxroute.synthesis.systolic.traffic import Traffic

_FEWEST_QUBITS, _LEAST_DEGREE = 12, 5
_MOST_GATES = 4  # for each pair of qubits that meets. In an array of CCZs there are two.
_LEAST_SHARE = 0.6  # of the gates, that the arrays must hold
_WORK_PER_ROW, _SHARE = 10_000, 0.1  # of a try, and of the work for all of them
_N_KEPT = 3


def applies(job: Job) -> bool:
    """In an array a qubit meets many others, and each only once."""
    gates, n_qubits = job.variants[0].gates, job.n_qubits
    n_gates = len(gates.pairs)
    if n_qubits < _FEWEST_QUBITS or n_gates > min(2 * len(gates.phases), _MOST_GATES * n_qubits**2 / 2):
        return False
    n_meetings = len(np.unique(np.sort(gates.pairs) @ (n_qubits, 1)))
    return 2 * n_meetings >= _LEAST_DEGREE * n_qubits and n_gates <= _MOST_GATES * n_meetings


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    variant = job.variants[0]
    stages = stages_of(blocks_of(variant.skeleton, job.n_qubits))
    gaps = [_rows(variant.skeleton, stage.before) for stage in stages]
    if sum(is_gate(gap).sum() for gap in gaps) > (1 - _LEAST_SHARE) * len(variant.gates.pairs):
        return
    job = job.compact
    n_tries = 1 + int(_SHARE * job.plan.work / _WORK_PER_ROW / len(variant.skeleton))
    routes = islice(_routes(job, pool, gaps, matching_schedules(stages)), n_tries)
    found = [job.candidate(variant, route) for route in routes]
    yield from sorted(found, key=lambda each: job.model.score_of(each.route.skeleton))[:_N_KEPT]


def _routes(job: Job, pool: Pool, gaps: list[Ints], ways: list[list[Schedule]]) -> Iterator[Route]:
    floor = Floor(job.device)
    forward, backward = (_Sweep(job, pool, floor, backward=backward) for backward in (False, True))
    for plan, schedules in product(floor_plans(floor, ways[0], job.options.budget.seed), ways):
        largest = max(range(len(schedules)), key=lambda index: len(schedules[index].residents))
        layout = _layout_for(schedules[largest], plan, floor)
        earlier = backward.route(
            [gap[::-1] for gap in gaps[largest::-1]],
            [schedule.reversed() for schedule in schedules[:largest][::-1]],
            plan,
            layout,
        )
        later = forward.route([gaps[0][:0], *gaps[largest + 1 :]], schedules[largest:], plan, layout)
        yield _joined(earlier.reversed(), later)
        if job.options.budget.expired:
            return


def _rows(skeleton: Ints, blocks: Sequence[Block]) -> Ints:
    return skeleton[[row for block in blocks for row in block.rows]]


def _joined(first: Route, second: Route) -> Route:
    return Route(np.concatenate([first.skeleton, second.skeleton]), first.initial, second.final)


def _layout_for(schedule: Schedule, plan: FloorPlan, floor: Floor) -> Layout:
    """Park the other qubits in the order in which they enter, the first at the entrance."""
    places, qubits = plan.row_of(schedule), range(floor.device.n_qubits)
    taken = set(places.values())
    waiting = dict.fromkeys([*(walk.entering for walk in schedule.walks), *qubits])
    parking = [place for place in floor.ways_to(plan.slots[0], taken) if place not in taken]
    places |= zip([qubit for qubit in waiting if qubit not in places], parking, strict=True)
    return Layout([places[qubit] for qubit in qubits])


class _Sweep:
    """Routes gaps and arrays in turn, in one direction of time."""

    def __init__(self, job: Job, pool: Pool, floor: Floor, *, backward: bool) -> None:
        self._model, self._width, self._tuner = job.model, job.plan.width, pool.tuner
        self._traffic = Traffic(job.variants[0].skeleton, floor, backward=backward)

    def route(
        self, gaps: Sequence[Ints], schedules: Sequence[Schedule], plan: FloorPlan, layout: Layout
    ) -> Route:
        """A gap comes before each schedule, and one more at the end."""
        route = Route.empty(layout)
        for gap, schedule in zip(gaps, schedules, strict=False):
            route = _joined(route, self._searched(gap, route.final))
            route = moving_to(route, plan.row_of(schedule), self._model)
            route = _joined(route, self._traffic.run(schedule, plan, route.final))
        return _joined(route, self._searched(gaps[-1], route.final))

    def _searched(self, gap: Ints, layout: Layout) -> Route:
        if not is_gate(gap).any():
            return Route(moved(gap, layout[:]), layout, layout)
        problem = SwapProblem(np.ascontiguousarray(gap), self._model, may_place=False, ends=None)
        config = swaps.CONFIG._replace(width=self._width)
        trial = problem.trial(config, Route.empty(layout), backward=False, n_passes=1, most_work=np.inf)
        return self._tuner.run([trial], essential=True)[0].route
