"""Rewriting runs of gates on two qubits with the fewest CNOTs that their matrices allow.

That changes angles, so it is done only to runs that have arbitrary angles already, and only if it
saves gates and adds no T gate. Runs with a symbol or a minute angle are left alone.
"""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.phase import Phase, eighth_turns
from zxroute.circuit.small_unitaries import add_two_qubit
from zxroute.circuit.symbols import Symbolic
from zxroute.runtime.arrays import Complexes, Floats, Ints

_FEWEST_GATES = 3
_MINUTE = 1e-7  # A decomposition might lose a smaller angle.
_TOLERANCE = 1e-12

_PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_X, _Y, _Z = _PAULIS
_I = np.eye(2)
_CLIFFORDS = [
    (_X + _Z) / 2**0.5,
    _X,
    _Y,
    _Z,
    *((_I + sign * 1j * axis) / 2**0.5 for axis in (_Z, _X) for sign in (-1, 1)),
]
# By kind, and by whether the target is the second qubit. For a rotation, the matrix of its axis.
_MATRICES = np.array(
    [
        *([np.kron(_I, matrix), np.kron(matrix, _I)] for matrix in (*_CLIFFORDS, *_PAULIS)),
        [np.eye(4)[[0, 1, 3, 2]], np.eye(4)[[0, 3, 2, 1]]],
        [np.diag([1, 1, 1, -1])] * 2,
    ]
)


class Rewrite(NamedTuple):
    """Two circuits that differ only in some blocks of gates, each on one pair of qubits."""

    before: GateList
    after: GateList
    old_blocks: Ints  # the start and end of each in `before`
    new_blocks: Ints
    pairs: Ints


def consolidate(gates: GateList) -> Rewrite | None:
    """Reorder `gates` so that each run stands together, and shorten the runs. Return None if none can be."""
    is_arbitrary = np.zeros(len(gates), dtype=np.bool_)
    is_arbitrary[gates.is_rotation] = gates.angles * 4 % 1 != 0
    if not is_arbitrary.any():
        return None
    replacements = []
    phase_ids = np.cumsum(gates.is_rotation) - 1
    known: dict[tuple[bytes, tuple[Phase, ...]], GateList | None] = {}
    for run in _runs(gates):
        if not is_arbitrary[run].any():
            continue
        rows, pair = gates.rows[run], gates.rows[run[0], 1:]
        rows[:, 1:] = rows[:, 1:] == pair[1]
        block = GateList(
            2, rows, tuple(gates.phases[index] for index in phase_ids[run][gates.is_rotation[run]])
        )
        if any(isinstance(phase, Symbolic) for phase in block.phases):
            continue
        key = rows.tobytes(), block.phases
        if key not in known:
            known[key] = _shortened(block)
        if (shorter := known[key]) is not None:
            replacements.append((run, shorter.moved(pair, gates.n_qubits)))
    return _rewrite(gates, replacements) if replacements else None


def _rewrite(gates: GateList, replacements: list[tuple[list[int], GateList]]) -> Rewrite:
    """Until a run ends, nothing else touches its qubits, so all of it may happen at its start."""
    times, is_kept = np.arange(len(gates)), np.ones(len(gates), dtype=np.bool_)
    for run, _ in replacements:
        times[run], is_kept[run] = run[0], False
    starts, parts = np.array([run[0] for run, _ in replacements]), [part for _, part in replacements]
    new_times = np.concatenate([times[is_kept], starts.repeat([len(part) for part in parts])])
    before, old_blocks = _in_order(gates, times, starts)
    after, new_blocks = _in_order(concatenate([gates.select(is_kept), *parts]), new_times, starts)
    return Rewrite(before, after, old_blocks, new_blocks, np.ascontiguousarray(gates.rows[starts, 1:]))


def _in_order(gates: GateList, times: np.ndarray, starts: np.ndarray) -> tuple[GateList, Ints]:
    """Sort `gates` by their `times`, and find the range of those at each of `starts`."""
    order = np.argsort(times, kind="stable").astype(np.int32)
    ranges = np.searchsorted(times[order], np.column_stack([starts, starts + 1]))
    return gates.select(order), ranges.astype(np.int32)


def _runs(gates: GateList) -> list[list[int]]:
    """Return the rows of each longest run on two qubits, from its first two-qubit gate to its last."""
    runs: list[list[int]] = []
    current: list[list[int] | None] = [None] * gates.n_qubits
    since: list[list[int]] = [[] for _ in range(gates.n_qubits)]
    for row, (_, control, target) in enumerate(gates.rows.tolist()):
        if control == target:
            since[target].append(row)
            continue
        run = current[control]
        if run is None or run is not current[target]:
            run = current[control] = current[target] = [row]
            runs.append(run)
        else:
            run += (*since[control], *since[target], row)
        since[control], since[target] = [], []
    is_pair = gates.rows[:, 0] >= Kind.CX
    return [run for run in runs if len(run) > _FEWEST_GATES and is_pair[run].sum() >= _FEWEST_GATES]


def _shortened(block: GateList) -> GateList | None:
    off_clifford = np.abs((block.angles + 0.25) % 0.5 - 0.25)
    if off_clifford.min() < _MINUTE:
        return None
    matrix, out = _matrix(block.rows, block.angles), Builder(2)
    add_two_qubit(out, matrix, 0, 1)
    shorter = out.build()
    if two_qubit_count(shorter) >= two_qubit_count(block) or _t_count(shorter) > _t_count(block):
        return None
    loop = _matrix(shorter.rows, shorter.angles).conj().T @ matrix
    return shorter if np.abs(loop - loop[0, 0] * np.eye(4)).max() < _TOLERANCE else None


def _t_count(gates: GateList) -> int:
    return sum((eighth_turns(phase) or 0) % 2 for phase in gates.phases)


def _matrix(rows: Ints, angles: Floats) -> Complexes:
    """Return the matrix of gates on two qubits, of which the first is the less significant."""
    factors = _MATRICES[rows[:, 0], rows[:, 2]]
    turns, half = (rows[:, 0] >= Kind.RX) & (rows[:, 0] <= Kind.RZ), (np.pi / 2 * angles)[:, None, None]
    factors[turns] = np.cos(half) * np.eye(4) - 1j * np.sin(half) * factors[turns]
    product = np.eye(4, dtype=np.complex128)
    for factor in factors:
        product = factor @ product
    return product
