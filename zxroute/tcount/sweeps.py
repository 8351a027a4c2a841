"""Fewer T gates with no ancilla: sliding a block of commuting rotations along the circuit.

The block is never tied to the input's Hadamards. At each stop it takes in every rotation that can reach
it, so neighbouring blocks overlap, and what one leaves behind the next can use.
"""

from collections import deque
from functools import partial
from typing import NamedTuple

import numpy as np

from zxroute.circuit.phase import QUARTER, eighth_turns
from zxroute.gf2.signature import as_keys
from zxroute.pauli.blocks import Rotations, block_of, rewritten, rows_of, widened
from zxroute.runtime.arrays import Flags
from zxroute.runtime.budget import Budget, Trial
from zxroute.tcount.tables import Plan, TableSearch

# The least effort that runs each plan, and how many times. More effort only adds trials, so it never does
# worse. Some tables want a wide beam, others many quick starts, and a long one the time to get down once.
# Work is for `_FULL_SIZE` columns or more.
_TRIALS = (
    (0, 1, Plan(work=3e7, n_starts=1, width=1, patience=0, n_steps=100)),
    (1, 2, Plan(work=3e9, n_starts=1, width=1, patience=0, n_steps=100)),
    (1, 6, Plan(work=5e8, n_starts=64, width=4, patience=3, n_steps=200)),
    (1, 3, Plan(work=5e8, n_starts=128, width=1, patience=0, n_steps=100)),
    (2, 12, Plan(work=2e9, n_starts=256, width=8, patience=4, n_steps=400)),
    (2, 4, Plan(work=2e9, n_starts=512, width=1, patience=12, n_steps=200)),
    (2, 3, Plan(work=3e9, n_starts=1024, width=1, patience=0, n_steps=100)),
    (3, 24, Plan(work=8e9, n_starts=1024, width=24, patience=6, n_steps=800)),
    (3, 8, Plan(work=8e9, n_starts=2048, width=2, patience=24, n_steps=400)),
)
_FULL_SIZE = 128
_LONG = 2048  # rotations
_MOST_SWEEPS = 12


class Found(NamedTuple):
    rotations: Rotations
    retrace: Trial[list[Rotations]]  # runs the search again, and returns the outcome of each rewriting


def with_fewer_t(rotations: Rotations, budget: Budget, strategy: str) -> Found | None:
    """Return equal rotations with as few T gates as were found, or None if none were saved."""
    plans = [plan for effort, count, plan in _TRIALS if effort <= budget.effort for _ in range(count)]
    # In a long circuit luck evens out over the blocks, so trials differ little.
    plans = plans[:: 2 if len(rotations.angles) > _LONG else 1]
    trials = [
        partial(_trial, rotations, _restricted(plan, strategy)._replace(variant=index), budget.seed)
        for index, plan in enumerate(plans)
    ]
    shorter = budget.run("reducing T gates", trials)
    return min(shorter, key=lambda found: len(found.rotations.angles), default=None)


def _restricted(plan: Plan, strategy: str) -> Plan:
    if strategy == "auto":
        return plan
    return plan._replace(n_steps=0, width=0 if strategy == "tohpe" else plan.width)


def _trial(rotations: Rotations, plan: Plan, seed: int, stop: Flags) -> Found | None:
    steps = _rewritings(rotations, plan, seed, 1, stop)
    return Found(steps[-1], partial(_rewritings, rotations, plan, seed, None)) if steps else None


def _rewritings(
    rotations: Rotations, plan: Plan, seed: int, n_kept: int | None, stop: Flags
) -> list[Rotations]:
    """Sweep to and fro until that saves nothing. Return the outcomes of the last `n_kept` rewritings."""
    sweeper = _Sweeper(plan, TableSearch((seed, plan.variant), stop), len(rotations.angles), n_kept)
    n_stale = 0
    for turn in range(_MOST_SWEEPS):
        size = len(rotations.angles)
        rotations = sweeper.swept(rotations, forward=(plan.variant // 2 + turn) % 2 == 0)
        n_stale = n_stale + 1 if len(rotations.angles) == size else 0
        if n_stale > min(plan.patience, 2):
            break
    return list(sweeper.steps)


class _Sweeper:
    def __init__(self, plan: Plan, search: TableSearch, n_rotations: int, n_kept: int | None) -> None:
        self.steps: deque[Rotations] = deque(maxlen=n_kept)
        self._plan, self._search, self._n_rotations = plan, search, n_rotations
        self._searched: set[bytes] = set()

    def swept(self, rotations: Rotations, *, forward: bool) -> Rotations:
        n_left = len(rotations.angles)
        while n_left and not self._search.stop[0]:
            seed = len(rotations.angles) - n_left if forward else n_left - 1
            # Mostly the block keeps all it can of the last one. Now and then it looks ahead first.
            back_first = forward == (self._search.random.random() < 0.8)
            rotations, start, end = widened(rotations, seed, seed + 1, back_first=back_first)
            n_left = len(rotations.angles) - end if forward else start
            rotations = self._shortened(rotations, start, end)
        return rotations

    def _shortened(self, rotations: Rotations, start: int, end: int) -> Rotations:
        """Rewrite the T gates of one block. Its other rotations commute with them, and step aside."""
        turns = [1 if phase is QUARTER else eighth_turns(phase) for phase in rotations.angles[start:end]]
        if None in turns:
            order = np.arange(len(rotations.angles))
            order[start:end] = start + np.argsort([count is not None for count in turns], kind="stable")
            rotations, start = rotations.select(order), start + turns.count(None)
        if end - start < 2 or not self._is_new(rotations, start, end):
            return rotations
        block = block_of(rows_of(rotations.axes, slice(start, end)))
        table = self._search.shortest(block.parities, block.n_bits, self._plan_for(end - start))
        if len(table) == end - start:
            return rotations
        eighths = np.array([count % 8 for count in turns if count is not None], dtype=np.int32)
        rotations = rewritten(rotations, start, end, block, eighths, table, QUARTER)
        self._is_new(rotations, start, start + len(table))
        self.steps.append(rotations)
        return rotations

    def _is_new(self, rotations: Rotations, start: int, end: int) -> bool:
        axes = np.hstack([rotations.axes.x[start:end], rotations.axes.z[start:end]])
        size = len(self._searched)
        self._searched.add(np.sort(as_keys(axes)).tobytes())
        return len(self._searched) > size

    def _plan_for(self, size: int) -> Plan:
        """Small tables need little work, and the blocks of one circuit share it."""
        share = min(size / _FULL_SIZE, 1) * size / self._n_rotations
        n_starts = max(round(self._plan.n_starts * min(size / 64, 1) ** 2 * size / self._n_rotations), 1)
        return self._plan._replace(work=self._plan.work * share, n_starts=n_starts)
