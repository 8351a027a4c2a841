"""Searching one window again: its rotations one level at a time, and then a descent that cleans the frame."""

from typing import NamedTuple

import numpy as np

from zxroute.cost.model import CostModel, link_between
from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit
from zxroute.pauli.skeleton import X, Y, Z, write, write_turns
from zxroute.runtime.arrays import Floats, Ints
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.search.beam import NEVER, NOWHERE
from zxroute.search.window.beam import Beam, Rules, add_first_state, qubit_digest
from zxroute.search.window.cut import N_ROWS, copy_rows, cut_window, follow_ends, set_ends
from zxroute.search.window.rows import (
    HOMELESS,
    N_SUPPORTS,
    ROTATIONS,
    fill_costs,
    fill_spreads,
    frame_row,
    read_rows,
)
from zxroute.search.window.step import run_level

# What a cost counts for in a rotation, in a row of the frame meanwhile, and in one during the descent.
_POWERS = (0.8, 0.65, 0.7)
_ROTATION, _FRAME, _DESCENT = range(3)
_DESCENT_WEIGHT, _DESCENT_URGENCY = 0.22, 0.1


class WindowConfig(NamedTuple):
    """A kind of window, and the weights of its search. They mean what they do in `SearchConfig`."""

    n_qubits: int
    most_gates: int
    width: int = 10
    first: float = 0.45
    decay: float = 0.87
    frame: float = 0.17
    urgency: float = 0.35
    tolerance: float = 0.3
    margin: float = 2.5
    reach: int = 8
    slack: int = 0
    aims_home: bool = True


def shapes_for(model: CostModel) -> Floats:
    """Return what each cost counts for. The descent's urgency is part of its shape."""
    costs = np.arange(int(16 * model.unit * (model.gate_cost.max(initial=1) + 1))) / model.unit
    shapes = costs ** np.array(_POWERS)[:, None]
    shapes[_DESCENT] = _DESCENT_WEIGHT * shapes[_DESCENT] + _DESCENT_URGENCY * costs
    return shapes


@kernel
def searched_again(
    skeleton: Ints,
    model: CostModel,
    beam: Beam,
    config: WindowConfig,
    shapes: Floats,
    allowance: float,
    backward: bool,
    is_open: bool,
    any_order: bool,
) -> tuple[bool, Ints]:
    """Tell whether another circuit was found for a random window, and if so return `skeleton` with that.

    Its gates cost at most `allowance` times the window's, and one more. If the end at which the search
    arrives `is_open`, the window's `ends` say how the layout there has changed.
    """
    window, size = beam.window, len(skeleton)
    rest, piece = np.empty((size, 4), dtype=np.int32), np.empty((size, 4), dtype=np.int32)
    n_before, n_taken = cut_window(skeleton, model, window, config.most_gates, rest, piece)
    if n_taken == 0:
        return False, rest
    beam.progress[0].most_spent = 1 + allowance * _gates_cost(piece[:n_taken], model, beam)
    if backward:
        _reverse(piece, 0, n_taken)
    later = rest[:n_before] if backward else rest[n_before : size - n_taken]
    set_ends(window, later, is_open)
    n_rotations = read_rows(beam.rows, beam.columns, piece[:n_taken], len(window.qubits), any_order)
    if not _search(beam, config, shapes, model.unit, n_rotations):
        return False, rest
    _read_ends(beam, beam.progress[0].start)
    follow_ends(window, later)
    spliced = np.empty((size + _most_rows(beam), 4), dtype=np.int32)
    copy_rows(rest, 0, n_before, spliced, 0)
    end = _write_backward(beam, beam.progress[0].start, spliced, n_before)
    if not backward:
        _reverse(spliced, n_before, end)
    return True, spliced[: copy_rows(rest, n_before, size - n_taken, spliced, end)]


@inline
def _gates_cost(piece: Ints, model: CostModel, beam: Beam) -> float:
    cost, qubits = 0.0, beam.window.qubits
    for row in range(len(piece)):
        if piece[row, 0] != piece[row, 1]:
            cost += model.gate_cost[link_between(model, qubits[piece[row, 0]], qubits[piece[row, 1]])]
    return cost


@inner
def _reverse(skeleton: Ints, start: int, end: int) -> None:
    for row in range(start, (start + end) // 2):
        other = start + end - 1 - row
        for column in range(4):
            skeleton[row, column], skeleton[other, column] = skeleton[other, column], skeleton[row, column]


@inner
def _search(beam: Beam, config: WindowConfig, shapes: Floats, unit: int, n_rotations: int) -> bool:
    """Tell whether a circuit was found. If so, the first state of the frontier ends the best."""
    n_qubits, progress = len(beam.window.qubits), beam.progress[0]
    fill_costs(beam.rows, beam.window, unit)
    fill_spreads(beam.rows, ROTATIONS, n_qubits, shapes, _ROTATION)
    _weigh_frame(beam, config.frame, config.aims_home, shapes, _FRAME)
    add_first_state(beam, n_rotations)
    urgency, slack = config.urgency / unit, config.slack * unit
    rules = Rules(config.width, False, urgency, config.tolerance, config.margin, slack, 3)
    for level in range(n_rotations):
        weight = config.first
        for row in range(n_rotations):
            beam.rows.weights[row] = weight
            weight *= config.decay if row >= level else 1.0
        for state in range(progress.start, progress.n_states):
            _rescore(beam, state, _ready(beam, state, config.reach), False)
        if not run_level(beam, rules):
            return False
        for state in range(progress.start, progress.n_states):
            _finish_rotation(beam, state)
    _weigh_frame(beam, 1.0, True, shapes, _DESCENT)
    for state in range(progress.start, progress.n_states):
        _rescore(beam, state, _frame_rows(beam), True)
    return run_level(beam, Rules(config.width, True, 0.0, 1.5, 3.0, 0, 4))


@inline
def _frame_rows(beam: Beam) -> np.uint64:
    return ~(bit(N_ROWS - 3 * len(beam.window.qubits)) - ONE)


@inner
def _weigh_frame(beam: Beam, weight: float, aims_home: bool, shapes: Floats, shape: int) -> None:
    rows, n_qubits = beam.rows, len(beam.window.qubits)
    for qubit in range(n_qubits):
        table = qubit if aims_home and beam.window.ends[qubit] == qubit else HOMELESS
        fill_spreads(rows, table, n_qubits, shapes, shape)
        for pauli in range(X, Y + 1):
            row = frame_row(qubit, pauli)
            rows.tables[row], rows.weights[row] = table * N_SUPPORTS, weight


@inline
def _ready(beam: Beam, state: int, reach: int) -> np.uint64:
    """Return those of the first few waiting rotations that commute with all that wait before them."""
    waiting = later = beam.states[state].waiting
    ready = ZERO
    for _ in range(reach):
        if later:
            row = lowest_bit(later)
            later &= later - ONE
            ready |= ZERO if beam.rows.blockers[row] & waiting else bit(row)
    return ready


@inner
def _rescore(beam: Beam, state: int, task: np.uint64, summed: bool) -> None:
    """Give a state a new task, and weigh its rows afresh."""
    head, rows = beam.states[state], beam.rows
    left, outlook, remaining = head.waiting | _frame_rows(beam), 0.0, 0 if summed else NEVER
    head.task = task
    while left:
        row = lowest_bit(left)
        left &= left - ONE
        outlook += rows.weights[row] * rows.spreads[rows.tables[row] + beam.supports[state, row]]
    while task:
        row = lowest_bit(task)
        task &= task - ONE
        cost = rows.costs[rows.tables[row] + beam.supports[state, row]]
        remaining = remaining + cost if summed else min(remaining, cost)
    head.outlook, head.remaining = outlook, remaining
    beam.progress[0].work += 40


@inline
def _finish_rotation(beam: Beam, state: int) -> None:
    """Remove the first rotation of the task that is on one qubit."""
    head, columns = beam.states[state], beam.columns
    task = head.task
    while beam.rows.costs[ROTATIONS * N_SUPPORTS + beam.supports[state, lowest_bit(task)]]:
        task &= task - ONE
    row = lowest_bit(task)
    qubit = lowest_bit(np.uint64(beam.supports[state, row]))
    head.rotation, head.qubit, head.axis = row, qubit, _pauli_at(beam, state, row, qubit)
    acting = columns[state, 2 * qubit] | columns[state, 2 * qubit + 1]
    head.digest ^= qubit_digest(acting, qubit) ^ qubit_digest(acting ^ bit(row), qubit)
    head.waiting ^= bit(row)
    columns[state, 2 * qubit] &= ~bit(row)
    columns[state, 2 * qubit + 1] &= ~bit(row)


@inline
def _pauli_at(beam: Beam, state: int, row: int, qubit: int) -> int:
    x, z = beam.columns[state, 2 * qubit] & bit(row), beam.columns[state, 2 * qubit + 1] & bit(row)
    return (X if x else 0) | (Z if z else 0)


@inline
def _read_ends(beam: Beam, state: int) -> None:
    for qubit in range(len(beam.window.ends)):
        beam.window.ends[qubit] = lowest_bit(np.uint64(beam.supports[state, frame_row(qubit, X)]))


@inline
def _most_rows(beam: Beam) -> int:
    """Each state on the way adds at most three gates and a rotation, and each qubit two turns."""
    state, count = beam.progress[0].start, 2 * len(beam.window.qubits)
    while state != NOWHERE:
        state, count = beam.states[state].parent, count + 4
    return count


@inner
def _write_backward(beam: Beam, state: int, skeleton: Ints, count: int) -> int:
    """Write the circuit that ends in `state`, from its end, on the device's qubits. Return the next row."""
    window, moves, start = beam.window, beam.moves, count
    for qubit in range(len(window.qubits)):
        to_x = _pauli_at(beam, state, frame_row(qubit, X), window.ends[qubit])
        to_z = _pauli_at(beam, state, frame_row(qubit, Z), window.ends[qubit])
        count = write_turns(skeleton, count, window.qubits[window.ends[qubit]], to_x, to_z)
    _reverse(skeleton, start, count)
    while state != NOWHERE:
        head = beam.states[state]
        if head.rotation != NOWHERE:
            place = window.qubits[head.qubit]
            count = write(skeleton, count, place, place, head.axis, beam.rows.labels[head.rotation])
        if head.move != NOWHERE:
            first = window.qubits[window.edges[head.edge, 0]]
            second = window.qubits[window.edges[head.edge, 1]]
            for gate in range(moves.n_gates[head.move] - 1, -1, -1):
                axis, other = moves.axes[head.move, gate, 0], moves.axes[head.move, gate, 1]
                count = write(skeleton, count, first, second, axis, other)
        state = head.parent
    return count
