"""The kernels that run a beam, and read the circuit that it found."""

from enum import Enum

import numpy as np

from zxroute.gf2.bits import ZERO, bit
from zxroute.pauli.skeleton import X, Y, Z, write, write_turns
from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, kernel
from zxroute.search.beam import (
    ARRIVED,
    LOOKAHEAD,
    NOWHERE,
    Beam,
    Rules,
    Supports,
    begin_level,
    frame_row,
    has_room,
    pauli_at,
)
from zxroute.search.lookahead import Lookahead, fill_lookahead, next_rotation
from zxroute.search.shortlist import clear
from zxroute.search.states import rescore
from zxroute.search.step import step
from zxroute.search.stream import RotationStream
from zxroute.search.supports import measure

_NO_WORDS, _NO_INTS = np.zeros((0, 0), np.uint64), np.zeros(0, np.int32)
NO_LOOKAHEAD = Lookahead(RotationStream(_NO_INTS, _NO_INTS, _NO_WORDS, _NO_INTS), 0, 0, _NO_WORDS, _NO_INTS)


class Start(Enum):
    RESUME = 0
    ROTATIONS = 1  # Forget everything, and go through the look-ahead's stream.
    DESCENT = 2  # Make the whole frame the task of each state in the frontier.


@kernel
def advance(
    beam: Beam, rules: Rules, supports: Supports, lookahead: Lookahead, start: int, work: float
) -> bool:
    """Search, and tell whether that ended before `work` was done or the history was full.

    Under summed rules the search ends with its level, and leaves any arrivals on their shortlist.
    """
    progress = beam.progress[0]
    until = progress.work + work
    if start == Start.ROTATIONS.value:
        _reset(beam, supports, lookahead.initial)
        fill_lookahead(beam, rules, supports, lookahead)
    elif start == Start.DESCENT.value:
        _aim_at_frame(beam, rules, supports)
    while has_room(beam) and progress.work < until:
        is_stuck = progress.idle > rules.patience
        if is_stuck if rules.summed else progress.level == len(lookahead.stream.labels):
            return True
        # Some move always helps a rotation, so allowing no other kind ends its level.
        if not step(beam, rules, supports, -np.inf if is_stuck else rules.tolerance):
            if rules.summed:
                return True
            next_rotation(beam, rules, supports, lookahead)
    return False


@inline
def _reset(beam: Beam, supports: Supports, initial: Ints) -> None:
    """Leave one state, in which qubit i of the frame is on `initial[i]`."""
    progress, head, width = beam.progress[0], beam.heads[0], beam.heaps.shape[1]
    progress.level, progress.start, progress.size, progress.n_nodes = -1, 0, 1, 1
    begin_level(beam)
    head.spent = head.task = head.node = head.depth = 0
    for which in range(2):
        clear(beam, which)
        beam.shortlists[which].start = (which + 1) * width
    for task in range(2 * width):
        beam.tasks[task].bias, beam.tasks[task].goal, beam.tasks[task].table = 0.0, NOWHERE, 0
        for word in range(beam.focus.shape[1]):
            beam.focus[task, word] = 0
    for entry in range(len(beam.seen)):
        beam.seen[entry] = 0
    for qubit in range(beam.depths.shape[1]):
        beam.depths[0, qubit] = 0
    for qubit in range(beam.blocks.shape[1]):
        beam.blocks[0, qubit] = 0
    for word in range(beam.columns.shape[1]):
        for column in range(beam.columns.shape[2]):
            beam.columns[0, word, column] = 0
    for row in range(LOOKAHEAD):
        beam.marks[0, row] = 0
    for qubit in range(len(initial)):
        for pauli in range(X, Y + 1):
            row = frame_row(qubit, pauli)
            beam.columns[0, row >> 6, 2 * initial[qubit]] |= bit(row) if pauli & X else ZERO
            beam.columns[0, row >> 6, 2 * initial[qubit] + 1] |= bit(row) if pauli & Z else ZERO
            measure(beam, supports, progress.start, row, ZERO)


@inline
def _aim_at_frame(beam: Beam, rules: Rules, supports: Supports) -> None:
    progress = beam.progress[0]
    begin_level(beam)
    beam.focus[0, 0] = 0
    for row in range(LOOKAHEAD, beam.marks.shape[1]):
        beam.focus[0, row >> 6] |= bit(row)
    for slot in range(progress.start, progress.start + progress.size):
        beam.heads[slot].task = 0
        for row in range(LOOKAHEAD, beam.marks.shape[1]):
            measure(beam, supports, slot, row, ZERO)
        rescore(beam, rules, supports, slot)


@kernel
def read_history(beam: Beam, rules: Rules, labels: Ints) -> tuple[float, Ints, Ints]:
    """Return the cost and skeleton of the cheapest arrival, and where each qubit of its frame is.

    The cost is infinite if there is no arrival.
    """
    arrivals, n_qubits = beam.shortlists[ARRIVED], len(beam.near)
    cost, best, length = np.inf, arrivals.start + 0, 0
    for slot in range(arrivals.start, arrivals.start + arrivals.size):
        if beam.heads[slot].spent < cost:
            cost, best = beam.heads[slot].spent, slot
    path, node = np.empty(beam.progress[0].n_nodes, dtype=np.int32), beam.heads[best].node
    while node and arrivals.size:
        path[length], node = node, beam.history[node, 0]
        length += 1
    skeleton, final = (
        np.empty((3 * length + 2 * n_qubits, 4), dtype=np.int32),
        np.empty(n_qubits, dtype=np.int32),
    )
    count = _replay(beam, rules, path[:length], labels.copy(), skeleton)
    for qubit in range(n_qubits if arrivals.size else 0):
        x_row, z_row, place = frame_row(qubit, X), frame_row(qubit, Z), 0
        while not pauli_at(beam.columns, best, x_row, place):
            place += 1
        final[qubit] = place
        to_x, to_z = pauli_at(beam.columns, best, x_row, place), pauli_at(beam.columns, best, z_row, place)
        count = write_turns(skeleton, count, place, to_x, to_z)
    return cost, skeleton[:count], final


@inline
def _replay(beam: Beam, rules: Rules, path: Ints, waiting: Ints, skeleton: Ints) -> int:
    """Write the operations of the history's nodes on `path`, which has the latest first."""
    count = n_done = 0
    for index in range(len(path) - 1, -1, -1):
        what, how = beam.history[path[index], 1], beam.history[path[index], 2]
        if what >= 0:
            for gate in range(rules.moves.n_gates[how]):
                axis, other = rules.moves.axes[how, gate, 0], rules.moves.axes[how, gate, 1]
                count = write(skeleton, count, rules.tails[what], rules.heads[what], axis, other)
            continue
        count = write(skeleton, count, how >> 2, how >> 2, how & 3, waiting[n_done + ~what])
        for rank in range(n_done + ~what, n_done, -1):
            waiting[rank] = waiting[rank - 1]
        n_done += 1
    return count
