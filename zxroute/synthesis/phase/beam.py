"""Parity networks by the Pauli-network search, with every rotation ready and every move made of CNOTs."""

from functools import partial
from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel, count_model
from zxroute.device.model import Device
from zxroute.gf2.integers import as_integers
from zxroute.pauli.skeleton import X, Z, cnots_of
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.budget import Budget
from zxroute.search.config import SearchConfig
from zxroute.search.moves import CNOT_MOVES
from zxroute.search.peephole import Peephole
from zxroute.search.solver import Solver
from zxroute.search.stream import TO_THE_END, stream_of
from zxroute.synthesis.phase.network import Goal
from zxroute.synthesis.phase.sums import plain_cnots

_CONFIG = SearchConfig(
    moves=CNOT_MOVES, lookahead=60, reach=60, decay=0.97, first=0.4, frame=0.2, urgency=1.1
)


class _Level(NamedTuple):
    n_trials: int
    width: int
    most_work: float  # of a trial, which is made narrower to keep to it
    peephole_work: float


_LEVELS = (_Level(1, 2, 3e8, 0), _Level(4, 8, 2e9, 0), _Level(8, 32, 2e10, 1e9), _Level(16, 128, 1e11, 1e10))
_WORK = 200  # of a beam of width 1, for each 1 in the goal and each pair of qubits


def affordable_width(goal: Goal, effort: int) -> int:
    """Return the width of beam that `effort` pays for, which is 0 if the goal is too large for any."""
    n_ones = int(goal.parities.sum() + goal.linear.sum())
    return min(int(_LEVELS[effort].most_work / (_WORK * n_ones * goal.linear.size)), _LEVELS[effort].width)


def beam_network(goal: Goal, device: Device, budget: Budget, *, permute: bool) -> Ints | None:
    """Return the best network of the trials that end in time. With `permute`, outputs may be on any wires."""
    level, model, width = _LEVELS[budget.effort], count_model(device), affordable_width(goal, budget.effort)
    search = partial(_trial, goal, model, max(width, 1), permute)
    numbers = range(level.n_trials if width else 1)
    trials = [partial(search, np.random.default_rng((budget.seed, number))) for number in numbers]
    skeletons = budget.run("phase polynomial", trials)
    if not skeletons:
        return None
    peephole = Peephole(model, moves=CNOT_MOVES)
    best = min(skeletons, key=peephole.cost)
    if level.peephole_work:
        [best] = peephole.improve_all([best], level.peephole_work, budget.seed, budget)
    return cnots_of(best)


def _trial(
    goal: Goal, model: CostModel, width: int, permute: bool, rng: np.random.Generator, stop: Flags
) -> Ints | None:
    first, frame = rng.uniform(0.8, 1.25, 2) * (_CONFIG.first, _CONFIG.frame)
    solver = Solver(model, _CONFIG._replace(width=width, first=first, frame=frame), stop)
    in_place = Layout.identity(len(goal.linear))
    stream = stream_of(_skeleton(goal, rng), len(in_place), TO_THE_END)
    route = solver.solve(stream, in_place, None if permute else in_place)
    return None if route is None else route.skeleton


def _skeleton(goal: Goal, rng: np.random.Generator) -> Ints:
    """Write each parity as a ladder of CNOTs, and then the linear part."""
    rows = []
    for label, parity in enumerate(_ordered(goal.parities, rng)):
        target, *controls = np.flatnonzero(parity).tolist()
        ladder = [(control, target, Z, X) for control in controls]
        rows += [*ladder, (target, target, Z, label), *ladder]
    rows += [(*cnot, Z, X) for cnot in plain_cnots(as_integers(goal.linear))]
    return np.array(rows, dtype=np.int32).reshape(-1, 4)


def _ordered(parities: Flags, rng: np.random.Generator) -> Flags:
    """Sort along a Gray code on shuffled qubits, so that the waiting parities have much in common."""
    shuffled = parities[:, rng.permutation(parities.shape[1])]
    return parities[np.lexsort(np.logical_xor.accumulate(shuffled, axis=1).T[::-1])]
