"""Writing a block that is diagonal, between Hadamards, as a parity network.

Shortening a table leaves a dense Clifford of S gates and CZs, which would cost as much again as the CNOTs
that end the network. But an S gate is free on every parity that the network passes through, and those
are enough to make up nearly any such Clifford.
"""

from functools import partial
from itertools import combinations

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.layout import Layout
from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.phase import HALF, eighth_turns
from zxroute.errors import InputError
from zxroute.gf2.integers import combination, dependencies, set_bits
from zxroute.gf2.matrix import unpack
from zxroute.pauli.blocks import Rotations
from zxroute.pauli.skeleton import cnots_of, skeleton_of
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.budget import Budget
from zxroute.search.config import SearchConfig
from zxroute.search.moves import CNOT_MOVES
from zxroute.search.solver import Solver
from zxroute.search.stream import TO_THE_END, stream_of
from zxroute.synthesis.phase.sums import PathSum, gates_along, path_sum, plain_cnots, qubits_in
from zxroute.tcount.cleanup import complete_model
from zxroute.tcount.synthesis import unsigned_rows, with_signs

_FEWEST_ROTATIONS, _MOST_QUBITS = 16, 64
_LEVELS = ((0, 0, 0.0), (2, 6, 4e9), (8, 16, 2e10), (16, 64, 1e11))  # by effort: trials, width, most work
_FULL_WIDTH_QUBITS = 32
# The look-ahead is about one small field's table, whose columns span few dimensions.
_CONFIG = SearchConfig(moves=CNOT_MOVES, lookahead=40, reach=36, decay=0.97, frame=0.17, urgency=1.1)
_SHAPES = ((0.3, 1.4), (0.5, 0.8))  # the power and the first weight


def parity_network(rotations: Rotations, budget: Budget) -> GateList | None:
    """Return gates that equal `rotations` but for a phase, if Hadamards make those a phase polynomial."""
    n_qubits, (n_trials, width, most_work) = rotations.n_qubits, _LEVELS[budget.effort]
    if not n_trials or len(rotations.angles) < _FEWEST_ROTATIONS or n_qubits > _MOST_QUBITS:
        return None
    has_x, has_z = (unpack(part, n_qubits).any(axis=0) for part in rotations.axes[:2])
    if (has_x & has_z).any():
        return None
    out = Builder(n_qubits)
    for qubit in np.flatnonzero(has_x).tolist():
        out.add(Kind.H, qubit)
    turn, one_by_one = out.build(), np.arange(1, len(rotations.angles) + 1, dtype=np.int32)
    try:
        total = path_sum(turn + with_signs(*unsigned_rows(rotations, one_by_one), rotations, n_qubits) + turn)
    except InputError:
        return None
    config = _CONFIG._replace(width=width if n_qubits <= _FULL_WIDTH_QUBITS else width // 3)
    shapes = [_SHAPES[trial % 2] for trial in range(n_trials)]
    trials = [
        partial(_trial, total, config._replace(power=power, first=first * 0.95 ** (trial // 2)), most_work)
        for trial, (power, first) in enumerate(shapes)
    ]
    found = budget.run("saving CNOTs", trials)
    return turn + min(found, key=two_qubit_count) + turn if found else None


def _trial(total: PathSum, config: SearchConfig, most_work: float, stop: Flags) -> GateList | None:
    n_qubits = len(total.outputs)
    eighths = {parity: eighth_turns(phase) for parity, phase in total.phases.items()}
    quarters = {
        parity: count // 2 for parity, count in eighths.items() if count is not None and count % 2 == 0
    }
    phases = {parity: phase for parity, phase in total.phases.items() if parity not in quarters}
    out, in_place = Builder(n_qubits), Layout.identity(n_qubits)
    for parity, phase in phases.items():
        out.parity_phase(list(qubits_in(parity)), phase)
    out.extend(GateList.from_cnots(n_qubits, plain_cnots(total.outputs)))
    stream = stream_of(skeleton_of(out.build()), n_qubits, TO_THE_END)
    route = Solver(complete_model(n_qubits), config, stop).solve(stream, in_place, in_place, most_work)
    if route is None:
        return None
    cnots = cnots_of(route.skeleton)
    czs, turns = _spread(quarters, cnots, n_qubits)
    for parity, count in turns.items():
        phases[parity] = phases.get(parity, 0) + count * HALF
    return czs + gates_along(cnots, total._replace(phases=phases))


def _spread(quarters: dict[int, int], cnots: Ints, n_qubits: int) -> tuple[GateList, dict[int, int]]:
    """Return CZs to start with, and quarter turns on parities that `cnots` pass, that make up `quarters`."""

    def square(parity: int) -> int:
        return sum((parity & bit - 1) << n_qubits * (bit.bit_length() - 1) for bit in set_bits(parity))

    held, passed = [1 << qubit for qubit in range(n_qubits)], {}
    for control, target in cnots.tolist():
        held[target] ^= held[control]
        passed[held[target]] = square(held[target])
    pairs = list(combinations(range(n_qubits), 2))
    wanted = combination([square(parity) for parity, count in quarters.items() if count % 2], -1)
    chosen = dependencies([*passed.values(), *(square(1 << a | 1 << b) for a, b in pairs), wanted])[-1]
    turns = {parity: 1 for index, parity in enumerate(passed) if chosen >> index & 1}
    for qubit in range(n_qubits):
        given, made = (
            sum(count for parity, count in each.items() if parity >> qubit & 1) for each in (quarters, turns)
        )
        turns[1 << qubit] = (given - made) % 4
    out = Builder(n_qubits)
    for index, pair in enumerate(pairs, len(passed)):
        if chosen >> index & 1:
            out.add(Kind.CZ, *pair)
    return out.build(), turns
