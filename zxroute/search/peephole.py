"""Improving a routed skeleton, by searching small windows of it again.

A window is searched with its qubits fixed at both ends, unless nothing lies between them and an open end of
the circuit. Accepting ties, and early on a slightly worse window too, lets the circuit drift, so that later
windows see something new.
"""

from collections.abc import Sequence
from functools import partial
from itertools import chain, count, islice
from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel, margins_of
from zxroute.gf2.random import random_state
from zxroute.passes.prices import CNOTS
from zxroute.pauli.skeleton import is_gate, push_turns
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.budget import Budget
from zxroute.search.moves import CLIFFORD_MOVES, Moves
from zxroute.search.solver import Route
from zxroute.search.window.beam import new_beam
from zxroute.search.window.cut import new_window
from zxroute.search.window.search import WindowConfig, searched_again, shapes_for

_WORK_PER_WINDOW, _WORK_PER_ROW = 30_000, 10  # of cutting and splicing
_DEPTH_SHARE = 0.12  # see `SearchConfig`
# Splicing takes time in proportion to the rows, so a long skeleton is resynthesised in parts.
_PART_PER_QUBIT, _SHORTEST_PART, _LONGEST_PART = 30, 1_000, 4_000
_SHORTEST_HALF = 100  # A skeleton that is alone is cut for a second core, if each half has so many rows.
_HEAT = 0.6  # At first a window may be worse by about this cost,
_WORK_TO_HEAT = 100_000  # provided that there is this much work for each operation to win it back with.


# A mixture does much better than the best of them alone.
_KINDS = (
    WindowConfig(5, 20, first=0.3, frame=0.12, decay=0.95),
    WindowConfig(4, 16, width=6, first=0.7),
    WindowConfig(5, 30, aims_home=False, slack=1),
    WindowConfig(6, 24, frame=0.25, reach=4),
    WindowConfig(7, 40, width=20),
)


def can_be_halved(skeleton: Ints) -> bool:
    return len(skeleton) >= 2 * _SHORTEST_HALF


class Peephole(NamedTuple):
    """Lowers the cost of routes.

    Attributes:
        model: What windows are searched by.
        judge: What they are accepted by, if not that.
        margins: The depths before and after the route, if it is a part.
        any_order: Whether rotations may pass each other even if they do not commute.
        open_ends: Whether the initial layout may change, and whether the final one may.
    """

    model: CostModel
    moves: Moves = CLIFFORD_MOVES
    judge: CostModel | None = None
    margins: Floats | None = None
    any_order: bool = False
    open_ends: tuple[bool, bool] = (False, False)

    def improve_all(self, skeletons: Sequence[Ints], work: float, seed: int, budget: Budget) -> list[Ints]:
        """Share `work` among `skeletons`, on all cores. Their layouts must not be open."""
        routes = [self._in_place(skeleton) for skeleton in skeletons]
        return [route.skeleton for route in self.improve_routes(routes, work, seed, budget)]

    def improve_routes(self, routes: Sequence[Route], work: float, seed: int, budget: Budget) -> list[Route]:
        rng = np.random.default_rng(seed)
        fewest_parts = 2 if len(routes) == 1 and can_be_halved(routes[0].skeleton) else 1
        groups = [self._trials(route.skeleton, work / len(routes), fewest_parts, rng) for route in routes]
        trials = list(chain.from_iterable(groups))
        results = iter(budget.run("resynthesis", trials, fallbacks=[trial.args[0] for trial in trials]))
        improved = []
        for old, group in zip(routes, groups, strict=True):
            parts = list(islice(results, len(group)))
            initial, final = Layout(parts[0].initial[old.initial]), Layout(parts[-1].final[old.final])
            new = Route(np.concatenate([part.skeleton for part in parts]), initial, final)
            # Parts that each got shallower may still make a deeper whole. No qubit moves for nothing.
            # In other native gates, a tie can have any number of CNOTs.
            gain = self.cost(old.skeleton) - self.cost(new.skeleton)
            is_harmless = new[1:] == old[1:] and is_gate(new.skeleton).sum() <= is_gate(old.skeleton).sum()
            improved.append(new if gain > 0 or (gain == 0 and is_harmless) else old)
        return improved

    def _trials(
        self, skeleton: Ints, work: float, fewest_parts: int, rng: np.random.Generator
    ) -> list[partial[Route]]:
        n_used = int(np.count_nonzero(np.bincount(skeleton[:, :2].ravel())))
        n_rows = min(max(_PART_PER_QUBIT * n_used, _SHORTEST_PART), _LONGEST_PART)
        n_parts = max(len(skeleton) // n_rows, fewest_parts)
        cuts = (np.arange(1, n_parts) + rng.uniform(-0.4, 0.4)) * len(skeleton) / n_parts
        parts, trials = np.split(skeleton, cuts.astype(int)), []
        for index, margins in enumerate(margins_of([*map(self.model.gates_of, parts)], self.model.n_qubits)):
            open_ends = self.open_ends[0] and index == 0, self.open_ends[1] and index == n_parts - 1
            improve = self._replace(margins=margins, open_ends=open_ends).improve
            seed = int(rng.integers(1 << 32))
            trials.append(partial(improve, self._in_place(parts[index]), work / n_parts, seed))
        return trials

    def _in_place(self, skeleton: Ints) -> Route:
        identity = Layout.identity(self.model.n_qubits)
        return Route(skeleton, identity, identity)

    def improve(self, route: Route, work: float, seed: int, stop: Flags) -> Route:
        rng, searches = np.random.default_rng(seed), []
        best = route = route._replace(skeleton=push_turns(route.skeleton, self.model.n_qubits))
        best_cost = cost = self.cost(route.skeleton)
        heat, done = _HEAT if work > _WORK_TO_HEAT * len(route.skeleton) else 0.0, 0
        for turn in count():
            if done >= work or not cost or stop[0]:
                break
            lap, kind = divmod(turn, len(_KINDS))
            if lap == 0:
                searches.append(_WindowSearch(self, _KINDS[kind], random_state(seed, kind)))
            varied, spent = searches[kind].varied(route, backward=bool(lap & 1))
            done += spent
            new_cost = np.inf if varied is None else self.cost(varied.skeleton)
            if varied is not None and new_cost <= cost + heat * max(1 - done / work, 0) * rng.exponential():
                route, cost = varied, new_cost
                if cost <= best_cost:
                    best, best_cost = route, cost
        return best

    def cost(self, skeleton: Ints) -> float:
        return (self.judge or self.model).cost(skeleton, self.margins)


class _WindowSearch:
    """Searches windows of one kind."""

    def __init__(self, peephole: Peephole, config: WindowConfig, random: Words) -> None:
        model, moves = peephole.model, peephole.moves
        self._peephole, self._config = peephole, config
        window = new_window(min(config.n_qubits, model.n_qubits), model.n_qubits, random)
        prices = model.prices.by_cnots()[moves.n_gates]
        self._beam = new_beam(window, config.width, moves, prices, _DEPTH_SHARE * model.depth_weight)
        self._shapes, self._work = shapes_for(model), self._beam.progress["work"]
        # More gates may be worth it for less depth, and other gates than CNOTs cost more than they count.
        self._allowance = 1.0 if not model.depth_weight and model.prices == CNOTS else 3.0

    def varied(self, route: Route, *, backward: bool) -> tuple[Route | None, int]:
        """Return `route` with a random window searched again, for better or worse, and the work done."""
        model, (skeleton, *layouts), end = self._peephole.model, route, 0 if backward else 1
        self._work[0] = _WORK_PER_WINDOW + _WORK_PER_ROW * len(skeleton)
        options = self._allowance, backward, self._peephole.open_ends[end], self._peephole.any_order
        is_found, found = searched_again(skeleton, model, self._beam, self._config, self._shapes, *options)
        if not is_found:
            return None, int(self._work[0])
        if self._peephole.open_ends[end]:
            layouts[end] = self._after_window(layouts[end])
        return Route(push_turns(found, model.n_qubits), *layouts), int(self._work[0])

    def _after_window(self, layout: Layout) -> Layout:
        window = self._beam.window
        if (ends := window.ends.tolist()) == sorted(ends):
            return layout
        moves = np.arange(len(layout))
        moves[window.qubits] = window.qubits[ends]
        return Layout(moves[layout])
