"""The beam for circuits with no rotations: parity matrices and Cliffords."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.cost.model import CostModel, count_model
from zxroute.device.model import Device
from zxroute.device.resolve import as_device
from zxroute.gf2.random import random_state
from zxroute.pauli.skeleton import is_gate, skeleton_of
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.budget import Budget, Trial
from zxroute.search.config import Closing, SearchConfig
from zxroute.search.moves import Moves
from zxroute.search.objectives import peephole_for
from zxroute.search.placement import annealed_layout
from zxroute.search.solver import Route, Solver
from zxroute.search.stream import RotationStream, stream_of

_EFFORTS = (1 / 20, 1, 10, 100)
_FIXED_WORK, _WORK_PER_GATE, _MOST_GATES = 1e7, 1.2e6, 3_000
_WORK_PER_ATTEMPT = 500_000  # besides the search itself
_BATCH = 4
_MOST_PAIR_COSTS = 1 << 25  # Peeling keeps a table of pair costs for each state.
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


class _Attempt(NamedTuple):
    layout: Ints
    config: SearchConfig
    is_backward: bool
    most_work: float


@dataclass(frozen=True)
class _Found:
    cost: float
    route: Route
    attempt: _Attempt
    pace: float  # the work for each state of the width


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
    search = _Search(gates, device, moves, freedom, objective, budget)
    first = [_Attempt(layout, search.config, False, math.inf) for layout in search.first_layouts()]
    if to_beat is not None:
        first = [
            attempt._replace(most_work=_work_for(to_beat, max(budget.effort, 1)) / 2) for attempt in first
        ]
    search.launch(first[:1], essential=to_beat is None)
    if not search.found:
        return None
    work = _work_for(int(is_gate(search.found[0].route.skeleton).sum()), budget.effort)
    if freedom.place and device.n_qubits > 2:
        search.launch(first[1:][: int(work / search.spent)])
        search.climb(2 * work)
    search.widen(0.6 * work)
    return search.polished(0.4 * work)


def _work_for(n_gates: int, effort: int) -> float:
    return _EFFORTS[effort] * (_FIXED_WORK + _WORK_PER_GATE * min(n_gates, _MOST_GATES))


class _Search:
    def __init__(
        self, gates: GateList, device: Device, moves: Moves, freedom: Freedom, objective: str, budget: Budget
    ) -> None:
        skeleton, self._n_qubits = skeleton_of(gates), device.n_qubits
        self._streams = [stream_of(part, self._n_qubits, 0) for part in (skeleton, skeleton[::-1].copy())]
        self._peephole = peephole_for(device, objective)._replace(moves=moves)
        self._freedom, self._budget, self._rng = freedom, budget, np.random.default_rng(budget.seed)
        self.config = _CONFIG._replace(moves=moves, depth_weight=self._peephole.depth_weight_in_search)
        self.found: list[_Found] = []  # the best first
        self.spent = 0.0

    def first_layouts(self) -> list[Ints]:
        """Anneal layouts on the gates of a short circuit that may join any two qubits, if there is one."""
        in_order = np.arange(self._n_qubits, dtype=np.int32)
        if not self._freedom.place:
            return [in_order]
        anywhere = count_model(as_device(f"complete:{self._n_qubits}"))
        config = self.config._replace(width=4, depth_weight=0.0, peeling=None)
        pairs = []
        for index in range(2):
            attempt = _Attempt(in_order, config, bool(index), _work_for(4 * self._n_qubits, 1) / 4)
            short, _ = _run(attempt, self._streams[index], anywhere, False, np.zeros(1, dtype=np.bool_))
            pairs += [] if short is None else [short.skeleton[is_gate(short.skeleton), :2]]
        layouts = [in_order]
        for trial in range((2, 12, 48, 192)[self._budget.effort] if pairs else 0):
            chosen, random = pairs[trial % len(pairs)], random_state(self._budget.seed, trial)
            layouts.append(
                annealed_layout(
                    chosen, np.ones(len(chosen)), self._peephole.model, 400 * self._n_qubits, random
                )
            )
        return layouts[::-1]

    def climb(self, work: float) -> None:
        """Exchange two qubits of a good layout, again and again."""
        until = self.spent + work
        while self.spent < until and not self._budget.expired:
            attempts = []
            for child in range(2 * _BATCH):
                layout, link = (
                    self._parent().attempt.layout.copy(),
                    self._rng.integers(len(self._peephole.model.heads)),
                )
                places = self._peephole.model.tails[link], self._peephole.model.heads[link]
                pair = (
                    np.flatnonzero(np.isin(layout, places))
                    if child & 2
                    else self._rng.choice(len(layout), 2, replace=False)
                )
                layout[pair] = layout[pair[::-1]]
                attempts.append(_Attempt(layout, self.config, bool(child & 1), work))
            self.launch(attempts)

    def widen(self, work: float) -> None:
        """Search again, wider, with the weights of good attempts varied."""
        until, n_generations = self.spent + work, (1, 2, 6, 18)[self._budget.effort]
        for n_left in range(n_generations, 0, -1):
            each, attempts = (until - self.spent) / n_left / _BATCH, []
            for child in range(_BATCH):
                parent = self._parent()
                width = int(min(each / parent.pace, 2048, _MOST_PAIR_COSTS // self._n_qubits**2))
                # Some children mind the depth less, or not at all: a short circuit is often shallow too.
                depth_weight = self.config.depth_weight * float(self._rng.choice((0.0, 0.5, 1.0)))
                old = parent.attempt.config._replace(depth_weight=depth_weight)
                config = old._replace(
                    width=width, descent=self._varied(old.descent), peeling=self._varied(old.peeling)
                )
                attempts += [_Attempt(parent.attempt.layout, config, bool(child & 1), 4 * each)] * (width > 0)
            self.launch(attempts)

    def polished(self, work: float) -> Route:
        routes = [found.route for found in self.found[: 2 + 2 * self._budget.effort]]
        for count in (len(routes), 2):
            skeletons = [route.skeleton for route in routes[:count]]
            skeletons = self._peephole.improve_all(
                skeletons, work / 2, int(self._rng.integers(1 << 32)), self._budget
            )
            routes = [route._replace(skeleton=new) for route, new in zip(routes, skeletons, strict=False)]
            routes.sort(key=lambda route: self._peephole.cost(route.skeleton))
        return routes[0]

    def launch(self, attempts: list[_Attempt], essential: int = 0) -> None:
        # A backward search starts from the final layout, which must then be free to differ from the first.
        may_turn = self._freedom.place or not self._freedom.permute
        attempts = [attempt._replace(is_backward=attempt.is_backward and may_turn) for attempt in attempts]
        trials: list[Trial[tuple[Route | None, int]]] = [
            partial(
                _run,
                attempt,
                self._streams[attempt.is_backward],
                self._peephole.model,
                self._freedom.permute,
            )
            for attempt in attempts
        ]
        nothing: list[tuple[Route | None, int]] = [(None, 0)] * len(trials)
        outcomes = self._budget.run("searching", trials, essential=essential, fallbacks=nothing)
        for attempt, (route, work) in zip(attempts, outcomes, strict=True):
            self.spent += work + _WORK_PER_ATTEMPT
            if route is not None:  # It goes before its equals, so that layouts drift.
                self.found.insert(
                    0,
                    _Found(
                        self._peephole.cost(route.skeleton),
                        route,
                        attempt,
                        1 + work / attempt.config.width,
                    ),
                )
        self.found = sorted(self.found, key=lambda found: found.cost)[:64]

    def _parent(self) -> _Found:
        return self.found[min(int(self._rng.exponential(1.5)), len(self.found) - 1)]

    def _varied(self, closing: Closing | None) -> Closing | None:
        if closing is None:
            return None
        weight, power, urgency, degree = np.exp(self._rng.normal(size=4) * (0.25, 0.12, 0.25, 0.3)).tolist()
        return closing._replace(
            weight=closing.weight * weight,
            power=closing.power * power,
            urgency=closing.urgency * urgency,
            degree_weight=closing.degree_weight * degree,
        )


def _run(
    attempt: _Attempt, stream: RotationStream, model: CostModel, permute: bool, stop: Flags
) -> tuple[Route | None, int]:
    solver = Solver(model, attempt.config, stop)
    route = solver.solve(stream, attempt.layout, None if permute else attempt.layout, attempt.most_work)
    return route.reversed() if route is not None and attempt.is_backward else route, solver.work
