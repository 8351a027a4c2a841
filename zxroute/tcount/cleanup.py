"""Keeping the CNOT count down once the T gates are settled, by the routing searches on a complete device."""

from functools import lru_cache, partial
from itertools import combinations

import numpy as np

from zxroute.arrays import Flags, Ints
from zxroute.budget import Budget
from zxroute.circuit.figures import two_qubit_count
from zxroute.circuit.gates import GateList
from zxroute.device.model import Device
from zxroute.linear.cancellation import cancel_pairs
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import skeleton_of
from zxroute.search.polish import Polisher
from zxroute.search.script import TO_THE_END, script_of
from zxroute.search.settings import Settings
from zxroute.search.solver import Solver
from zxroute.search.terrain import Terrain, terrain_of

_MOST_QUBITS = 96  # A step of the beam weighs every pair of qubits.
_WIDTHS = (0, 4, 16, 64)  # by effort
_WORK_PER_GATE = (0, 1e6, 5e6, 2.5e7)
_MOST_GATES = 1_000  # Past this many, the work grows no further.
_WHOLE_BLOCKS = Settings(window=64, reach=60, first=0.3, decay=0.97)
_PASSES = ((Settings(), 0), (Settings(), TO_THE_END), (_WHOLE_BLOCKS, 0), (_WHOLE_BLOCKS, TO_THE_END))


def with_fewer_cnots(gates: GateList, budget: Budget) -> GateList:
    """Return an equal circuit with the same rotations, and no more two-qubit gates."""
    gates = cancel_pairs(gates)
    n_qubits, n_gates = gates.n_qubits, two_qubit_count(gates)
    work = _WORK_PER_GATE[budget.effort] * min(n_gates, _MOST_GATES)
    if not work or n_gates < 2 or n_qubits > _MOST_QUBITS:
        return gates
    skeleton, terrain, width = skeleton_of(gates), _complete(n_qubits), _WIDTHS[budget.effort]
    trials = [
        partial(_searched, skeleton, terrain, settings._replace(width=width), lead, work)
        for settings, lead in _PASSES
    ]
    polisher = Polisher(terrain)
    leaders = sorted([skeleton, *budget.run("saving CNOTs", trials)], key=polisher.price)[:2]
    best = min(polisher.polish_all(leaders, work, budget.seed, budget), key=polisher.price)
    in_place = np.arange(n_qubits, dtype=np.int32)
    return realize(best, gates, in_place, in_place) if polisher.price(best) < n_gates else gates


@lru_cache(maxsize=8)
def _complete(n_qubits: int) -> Terrain:
    return terrain_of(Device(list(combinations(range(n_qubits), 2))))


def _searched(
    skeleton: Ints, terrain: Terrain, settings: Settings, lead: int, most_work: float, stop: Flags
) -> Ints | None:
    in_place = np.arange(len(terrain.joins), dtype=np.int32)
    script = script_of(skeleton, len(in_place), lead)
    route = Solver(terrain, settings, stop).solve(script, in_place, in_place, most_work)
    return None if route is None else route.skeleton
