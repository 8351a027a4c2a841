"""Improving a routed skeleton, by searching small windows of it again.

A window is searched with every qubit fixed at both ends. Accepting ties, and early on a slightly worse
window too, lets the circuit drift, so that later windows see something new.
"""

from collections.abc import Sequence
from functools import partial
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from zxroute.cost.model import CostModel, margins_of
from zxroute.gf2.random import random_state
from zxroute.passes.prices import CNOTS
from zxroute.pauli.skeleton import push_turns
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.budget import Budget
from zxroute.search.moves import CLIFFORD_MOVES, Moves
from zxroute.search.window.beam import new_beam
from zxroute.search.window.cut import new_window
from zxroute.search.window.search import WindowConfig, searched_again, shapes_for

_WORK_PER_WINDOW, _WORK_PER_ROW = 30_000, 10  # of cutting and splicing
_DEPTH_SHARE = 0.12  # see `SearchConfig`
# Splicing takes time in proportion to the rows, so a long skeleton is resynthesised in parts.
_PART_PER_QUBIT, _SHORTEST_PART, _LONGEST_PART = 30, 1_000, 4_000
_HEAT = 0.6  # At first a window may be worse by about this cost,
_WORK_TO_HEAT = 200_000  # provided that there is this much work for each operation to win it back with.


# A mixture does much better than the best of them alone.
_KINDS = (
    WindowConfig(5, 20, first=0.3, frame=0.12, decay=0.95),
    WindowConfig(4, 16, width=6, first=0.7),
    WindowConfig(5, 30, aims_home=False, slack=1),
    WindowConfig(6, 24, frame=0.25, reach=4),
    WindowConfig(7, 40, width=20),
)


class Peephole(NamedTuple):
    """Lowers the cost of skeletons, and keeps their layouts.

    Attributes:
        model: What windows are searched by.
        judge: What they are accepted by, if not that.
        margins: The depths before and after the skeleton, if it is a part.
        any_order: Whether rotations may pass each other even if they do not commute.
    """

    model: CostModel
    moves: Moves = CLIFFORD_MOVES
    judge: CostModel | None = None
    margins: Floats | None = None
    any_order: bool = False

    def improve_all(self, skeletons: Sequence[Ints], work: float, seed: int, budget: Budget) -> list[Ints]:
        """Share `work` among `skeletons`, on all cores."""
        rng, trials, counts = np.random.default_rng(seed), [], []
        for skeleton in skeletons:
            n_rows = min(
                max(_PART_PER_QUBIT * len(np.unique(skeleton[:, :2])), _SHORTEST_PART), _LONGEST_PART
            )
            n_parts = max(len(skeleton) // n_rows, 1)
            cuts = (np.arange(1, n_parts) + rng.uniform(-0.4, 0.4)) * len(skeleton) / n_parts
            share, pieces = work / len(skeletons) / n_parts, np.split(skeleton, cuts.astype(int))
            trials += [
                partial(self._replace(margins=margins).improve, part, share, int(rng.integers(1 << 32)))
                for part, margins in zip(
                    pieces, margins_of([*map(self.model.gates_of, pieces)], self.model.n_qubits), strict=True
                )
            ]
            counts.append(n_parts)
        parts = iter(budget.run("resynthesis", trials, fallbacks=[trial.args[0] for trial in trials]))
        joined = [np.concatenate(list(islice(parts, n_parts))) for n_parts in counts]
        # Parts that each got shallower may still make a deeper whole.
        return [min(new, old, key=self.cost) for new, old in zip(joined, skeletons, strict=True)]

    def improve(self, skeleton: Ints, work: float, seed: int, stop: Flags) -> Ints:
        rng, searches = np.random.default_rng(seed), []
        best = skeleton = push_turns(skeleton, self.model.n_qubits)
        best_cost = cost = self.cost(skeleton)
        heat, done = _HEAT if work > _WORK_TO_HEAT * len(skeleton) else 0.0, 0
        for turn in count():
            if done >= work or not cost or stop[0]:
                break
            lap, kind = divmod(turn, len(_KINDS))
            if lap == 0:
                searches.append(_WindowSearch(self, _KINDS[kind], random_state(seed, kind)))
            varied, spent = searches[kind].varied(skeleton, backward=bool(lap & 1))
            done += spent
            new_cost = np.inf if varied is None else self.cost(varied)
            if varied is not None and new_cost <= cost + heat * max(1 - done / work, 0) * rng.exponential():
                skeleton, cost = varied, new_cost
                if cost <= best_cost:
                    best, best_cost = skeleton, cost
        return best

    def cost(self, skeleton: Ints) -> float:
        return (self.judge or self.model).cost(skeleton, self.margins)


class _WindowSearch:
    """Searches windows of one kind."""

    def __init__(self, peephole: Peephole, config: WindowConfig, random: Words) -> None:
        model, moves = peephole.model, peephole.moves
        self._model, self._config, self._any_order = model, config, peephole.any_order
        window = new_window(min(config.n_qubits, model.n_qubits), model.n_qubits, random)
        prices = model.prices.by_cnots()[moves.n_gates]
        self._beam = new_beam(window, config.width, moves, prices, _DEPTH_SHARE * model.depth_weight)
        self._shapes, self._work = shapes_for(model), self._beam.progress["work"]
        # More gates may be worth it for less depth, and other gates than CNOTs cost more than they count.
        self._allowance = 1.0 if not model.depth_weight and model.prices == CNOTS else 3.0

    def varied(self, skeleton: Ints, *, backward: bool) -> tuple[Ints | None, int]:
        """Return `skeleton` with a random window searched again, for better or worse, and the work done."""
        self._work[0] = _WORK_PER_WINDOW + _WORK_PER_ROW * len(skeleton)
        is_found, found = searched_again(
            skeleton,
            self._model,
            self._beam,
            self._config,
            self._shapes,
            self._allowance,
            backward,
            self._any_order,
        )
        return push_turns(found, self._model.n_qubits) if is_found else None, int(self._work[0])
