"""Keeping the CNOT count down once the T gates are settled, by the routing searches on a complete device."""

from functools import lru_cache, partial
from itertools import combinations
from typing import Any

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.metrics import counted_depth, two_qubit_count
from zxroute.circuit.phase import eighth_turns
from zxroute.cost.model import CostModel, count_model
from zxroute.device.model import Device
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import is_rotation, skeleton_of
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.budget import Budget
from zxroute.search.config import SearchConfig
from zxroute.search.peephole import Peephole
from zxroute.search.solver import Solver
from zxroute.search.stream import TO_THE_END, stream_of
from zxroute.synthesis.linear.cancellation import cancel_pairs

_MOST_QUBITS = 96  # A step of the beam weighs every pair of qubits.
_WIDTHS = (0, 4, 16, 64)  # by effort
_WORK_PER_GATE = (0, 1e6, 5e6, 2.5e7)
_MOST_GATES = 1_000  # Past this many, the work grows no further.
_WHOLE_BLOCKS = SearchConfig(lookahead=64, reach=60, first=0.3, decay=0.97)
_PASSES = ((SearchConfig(), 0), (SearchConfig(), TO_THE_END), (_WHOLE_BLOCKS, 0), (_WHOLE_BLOCKS, TO_THE_END))


def with_fewer_cnots(gates: GateList, budget: Budget, is_searched: bool = False) -> GateList:
    """Return an equal circuit with the same rotations, and no more two-qubit gates.

    If it `is_searched` as a whole already, only windows of it are.
    """
    gates = cancel_pairs(gates)
    n_qubits, n_gates = gates.n_qubits, two_qubit_count(gates)
    if not (work := _work_for(gates, budget)):
        return gates
    skeleton, model, width = skeleton_of(gates), complete_model(n_qubits), _WIDTHS[budget.effort]
    trials = [
        partial(_searched, skeleton, model, config._replace(width=width), lead, work)
        for config, lead in (() if is_searched else _PASSES)
    ]
    peephole = Peephole(model)
    leaders = sorted([skeleton, *budget.run("saving CNOTs", trials)], key=peephole.cost)[:2]
    best = min(peephole.improve_all(leaders, work, budget.seed, budget), key=peephole.cost)
    in_place = np.arange(n_qubits, dtype=np.int32)
    return realize(best, gates, in_place, in_place) if peephole.cost(best) < n_gates else gates


def with_fewer_cnots_in_layers(gates: GateList, budget: Budget) -> GateList:
    """Do as `with_fewer_cnots`, but add no layer of T gates. Only small windows are searched again."""
    n_qubits, n_gates = gates.n_qubits, two_qubit_count(gates)
    if not (work := _work_for(gates, budget)):
        return gates
    peephole, skeleton = _LayerKeeper(complete_model(n_qubits)), skeleton_of(gates)
    peephole.is_t = np.array([eighth_turns(phase) is not None for phase in gates.phases], np.bool_)
    peephole.layer_cost = n_gates
    best = min(peephole.improve_all([skeleton] * 2, 2 * work, budget.seed, budget), key=peephole.cost)
    in_place = np.arange(n_qubits, dtype=np.int32)
    is_better = peephole.cost(best) < peephole.cost(skeleton)
    return realize(best, gates, in_place, in_place) if is_better else gates


def _work_for(gates: GateList, budget: Budget) -> float:
    n_gates = two_qubit_count(gates)
    if n_gates < 2 or gates.n_qubits > _MOST_QUBITS:
        return 0
    return _WORK_PER_GATE[budget.effort] * min(n_gates, _MOST_GATES)


class _LayerKeeper(Peephole):
    """Weighs a layer of T gates above any number of CNOTs that it could save."""

    is_t: Flags  # for each rotation
    layer_cost: int

    def _replace(self, **changes: Any) -> "_LayerKeeper":
        changed = super()._replace(**changes)
        vars(changed).update(vars(self))
        return changed

    def cost(self, skeleton: Ints) -> float:
        counted = is_rotation(skeleton)
        counted[counted] = self.is_t[skeleton[counted, 3]]
        rows = skeleton.take((2, 0, 1), axis=1)
        return super().cost(skeleton) + self.layer_cost * counted_depth(rows, counted, self.model.n_qubits)


@lru_cache(maxsize=8)
def complete_model(n_qubits: int) -> CostModel:
    return count_model(Device(list(combinations(range(n_qubits), 2))))


def _searched(
    skeleton: Ints, model: CostModel, config: SearchConfig, lead: int, most_work: float, stop: Flags
) -> Ints | None:
    in_place = Layout.identity(model.n_qubits)
    stream = stream_of(skeleton, len(in_place), lead)
    route = Solver(model, config, stop).solve(stream, in_place, in_place, most_work)
    return None if route is None else route.skeleton
