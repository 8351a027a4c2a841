"""Improving a routed skeleton, by searching small windows of it again.

A window is searched with every qubit fixed at both ends. Accepting ties, and early on a slightly worse
window too, lets the circuit drift, so that later windows see something new.
"""

from collections.abc import Sequence
from functools import partial
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel, margins_of
from zxroute.gf2.random import random_state
from zxroute.pauli.skeleton import push_turns
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.budget import Budget
from zxroute.search.config import Closing, SearchConfig
from zxroute.search.moves import CLIFFORD_MOVES, Moves
from zxroute.search.solver import Solver
from zxroute.search.stream import TO_THE_END, stream_of
from zxroute.search.windows import cut_window, new_window

_OVERHEAD = 90_000  # the work of cutting and splicing
# Splicing takes time in proportion to the rows, so a long skeleton is resynthesised in parts.
_PART_PER_QUBIT, _SHORTEST_PART, _LONGEST_PART = 30, 1_000, 4_000
_HEAT = 0.6  # At first a window may be worse by about this cost,
_WORK_TO_HEAT = 200_000  # provided that there is this much work for each operation to win it back with.


class _Kind(NamedTuple):
    n_qubits: int
    most_gates: int
    config: SearchConfig


_USUAL = SearchConfig(
    width=10,
    first=0.45,
    frame=0.17,
    urgency=0.35,
    tolerance=0.3,
    margin=2.5,
    descent=Closing(0.22, 0.7, 0.1, margin=3.0),
    peeling=None,
)
# A mixture does much better than the best of them alone.
_KINDS = (
    _Kind(5, 20, _USUAL._replace(first=0.3, frame=0.12, decay=0.95)),
    _Kind(4, 16, _USUAL._replace(width=6, first=0.7)),
    _Kind(5, 30, _USUAL._replace(aims_home=False, slack=1)),
    _Kind(6, 24, _USUAL._replace(frame=0.25, reach=4)),
    _Kind(7, 40, _USUAL._replace(width=20)),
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
                searches.append(_WindowSearch(self, _KINDS[kind], random_state(seed, kind), stop))
            varied, spent = searches[kind].varied(
                skeleton, backward=bool(lap & 1), lead=TO_THE_END * (lap >> 1 & 1)
            )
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

    def __init__(self, peephole: Peephole, kind: _Kind, random: Words, stop: Flags) -> None:
        self._model, self._most_gates = peephole.model, kind.most_gates
        self._in_place = Layout.identity(min(kind.n_qubits, self._model.n_qubits))
        self._window = new_window(self._model, len(self._in_place), random)
        config = kind.config._replace(moves=peephole.moves, any_order=peephole.any_order)
        self._solver = Solver(self._window.model, config, stop)

    def varied(self, skeleton: Ints, *, backward: bool, lead: int) -> tuple[Ints | None, int]:
        """Return `skeleton` with a random window searched again, for better or worse, and the work done."""
        before, piece, after = cut_window(skeleton, self._model, self._window, self._most_gates)
        if not len(piece):
            return None, _OVERHEAD // 4
        solver, work = self._solver, self._solver.work
        solver.forget_costs()
        stream = stream_of(piece[::-1].copy() if backward else piece, len(self._in_place), lead)
        found = solver.solve(stream, self._in_place, self._in_place)
        work = _OVERHEAD + solver.work - work
        if found is None:
            return None, work
        piece = found.skeleton[::-1] if backward else found.skeleton
        piece[:, :2] = self._window.qubits[piece[:, :2]]
        return push_turns(np.concatenate([before, piece, after]), self._model.n_qubits), work
