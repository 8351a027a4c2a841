"""Improving a routed skeleton, by searching small patches of it again.

A patch is searched with every qubit fixed at both ends. Accepting ties, and early on a slightly worse
patch too, lets the circuit drift, so that later patches see something new.
"""

from collections.abc import Sequence
from functools import partial
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from zxroute.cost.model import Terrain, price_of
from zxroute.gf2.random import random_state
from zxroute.pauli.skeleton import push_turns
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.budget import Budget
from zxroute.search.config import Closing, Settings
from zxroute.search.moves import CLIFFORD_MOVES, Moves
from zxroute.search.solver import Solver
from zxroute.search.stream import TO_THE_END, script_of
from zxroute.search.windows import cut_patch, new_patch

_OVERHEAD = 90_000  # the work of cutting and splicing
_LONGEST_PART = 1_000  # Splicing takes time in proportion, so a longer skeleton is polished in parts.
_DEPTH_IN_SEARCH = 0.12
_HEAT = 0.6  # At first a patch may be worse by about this price,
_WORK_TO_HEAT = 200_000  # provided that there is this much work for each operation to win it back with.


class _Kind(NamedTuple):
    n_qubits: int
    most_gates: int
    settings: Settings


_USUAL = Settings(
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
    _Kind(5, 30, _USUAL._replace(homesick=False, slack=1)),
    _Kind(6, 24, _USUAL._replace(frame=0.25, reach=4)),
    _Kind(7, 40, _USUAL._replace(width=20)),
)


class Polisher(NamedTuple):
    """Lowers the `price_of` skeletons on a terrain, and keeps their layouts."""

    terrain: Terrain
    depth_price: float = 0.0
    moves: Moves = CLIFFORD_MOVES

    @property
    def depth_price_in_search(self) -> float:
        """A search sees only the depth so far, much of which later gates would have reached anyway."""
        return _DEPTH_IN_SEARCH * self.depth_price

    def polish_all(self, skeletons: Sequence[Ints], work: float, seed: int, budget: Budget) -> list[Ints]:
        """Share `work` among `skeletons`, on all cores."""
        rng, trials, counts = np.random.default_rng(seed), [], []
        for skeleton in skeletons:
            n_parts = max(len(skeleton) // _LONGEST_PART, 1)
            cuts = (np.arange(1, n_parts) + rng.uniform(-0.4, 0.4)) * len(skeleton) / n_parts
            share = work / len(skeletons) / n_parts
            trials += [
                partial(self.polish, part, share, int(rng.integers(1 << 32)))
                for part in np.split(skeleton, cuts.astype(int))
            ]
            counts.append(n_parts)
        parts = iter(budget.run("polishing", trials, fallbacks=[trial.args[0] for trial in trials]))
        joined = [np.concatenate(list(islice(parts, n_parts))) for n_parts in counts]
        # Parts that each got shallower may still make a deeper whole.
        return [min(new, old, key=self.price) for new, old in zip(joined, skeletons, strict=True)]

    def polish(self, skeleton: Ints, work: float, seed: int, stop: Flags) -> Ints:
        rng, benches = np.random.default_rng(seed), []
        best = skeleton = push_turns(skeleton, len(self.terrain.joins))
        best_price = price = self.price(skeleton)
        heat, done = _HEAT if work > _WORK_TO_HEAT * len(skeleton) else 0.0, 0
        for turn in count():
            if done >= work or not price or stop[0]:
                break
            variant, kind = divmod(turn, len(_KINDS))
            if variant == 0:
                benches.append(_Workbench(self, _KINDS[kind], random_state(seed, kind), stop))
            varied, spent = benches[kind].varied(
                skeleton, backward=bool(variant & 1), lead=TO_THE_END * (variant >> 1 & 1)
            )
            done += spent
            new_price = np.inf if varied is None else self.price(varied)
            if varied is not None and new_price <= price + heat * max(1 - done / work, 0) * rng.exponential():
                skeleton, price = varied, new_price
                if price <= best_price:
                    best, best_price = skeleton, price
        return best

    def price(self, skeleton: Ints) -> float:
        return price_of(skeleton, self.terrain, float(self.depth_price))


class _Workbench:
    """Searches patches of one kind."""

    def __init__(self, polisher: Polisher, kind: _Kind, random: Words, stop: Flags) -> None:
        self._terrain, self._most_gates = polisher.terrain, kind.most_gates
        self._in_place = np.arange(min(kind.n_qubits, len(self._terrain.joins)), dtype=np.int32)
        self._patch = new_patch(self._terrain, len(self._in_place), random)
        settings = kind.settings._replace(moves=polisher.moves, depth_price=polisher.depth_price_in_search)
        self._solver = Solver(self._patch.terrain, settings, stop)

    def varied(self, skeleton: Ints, *, backward: bool, lead: int) -> tuple[Ints | None, int]:
        """Return `skeleton` with a random patch searched again, for better or worse, and the work done."""
        before, piece, after = cut_patch(skeleton, self._terrain, self._patch, self._most_gates)
        if not len(piece):
            return None, _OVERHEAD // 4
        solver, work = self._solver, self._solver.work
        solver.forget_costs()
        script = script_of(piece[::-1].copy() if backward else piece, len(self._in_place), lead)
        found = solver.solve(script, self._in_place, self._in_place)
        work = _OVERHEAD + solver.work - work
        if found is None:
            return None, work
        piece = found.skeleton[::-1] if backward else found.skeleton
        piece[:, :2] = self._patch.qubits[piece[:, :2]]
        return push_turns(np.concatenate([before, piece, after]), len(self._terrain.joins)), work
