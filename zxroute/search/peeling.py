"""The peeling beam: each level brings one qubit of the frame onto a vertex, and takes that vertex away.

Only a vertex whose removal leaves the device connected may go, as in ROWCOL. Where ROWCOL clears a
column and then a row, the beam goes gate by gate, since one gate can serve both and help other rows too.
"""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import ZERO, bit
from zxroute.pauli.skeleton import X, Y, Z
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.search.beam import (
    ARRIVED,
    LOOKAHEAD,
    NOWHERE,
    ONWARD,
    Beam,
    Rules,
    Supports,
    begin_level,
    frame_row,
    pauli_at,
)
from zxroute.search.moves import FIRST
from zxroute.search.shortlist import bound_for, clear, offer, promote
from zxroute.search.states import copy_state, make_move, rescore, score_of
from zxroute.search.supports import CUT_OFF, cost_in, measure, salt


class Peeling(NamedTuple):
    gone: Flags  # (tasks, qubits): the vertices taken away, with the task's own goal
    degree_weight: float  # A vertex with few neighbours left is the better one to take.
    order: Ints  # scratch, for a tree: its vertices, parents first
    links: Ints  # and the link from each vertex to its parent
    distance: Ints


@kernel
def next_vertex(beam: Beam, rules: Rules, supports: Supports, peeling: Peeling) -> None:
    """Make a frontier of the best pairs of an arrival and a vertex to clear."""
    arrivals, width = beam.shortlists[ARRIVED], beam.heaps.shape[1]
    first, n_arrivals = arrivals.start, arrivals.size
    clear(beam, ARRIVED)
    clear(beam, ONWARD)
    begin_level(beam)
    for table in range(n_arrivals):
        _offer_goals(beam, rules, supports, peeling, first + table, table)
    for place in range(beam.shortlists[ONWARD].size):
        pick, task = beam.picks[ONWARD, place], place + width * (beam.progress[0].level & 1)
        slot, old_task = beam.shortlists[ONWARD].start + place, beam.heads[pick.parent].task
        copy_state(beam, pick.parent, slot)
        beam.heads[slot].task, beam.tasks[task].table = task, pick.parent - first
        for vertex in range(len(beam.near)):
            peeling.gone[task, vertex] = peeling.gone[old_task, vertex]
        _aim(beam, rules, supports, peeling, slot, pick.move, pick.link)
        peeling.gone[task, pick.link] = True
        rescore(beam, rules, supports, slot)
    promote(beam, ONWARD)


@inline
def _offer_goals(
    beam: Beam, rules: Rules, supports: Supports, peeling: Peeling, slot: int, table: int
) -> None:
    head, n_qubits = beam.heads[slot], len(beam.near)
    task = beam.tasks[head.task]
    task.table, task.goal, task.bias = table, NOWHERE, 0.0
    _fill_pair_costs(rules, supports, peeling, head.task, table)
    beam.progress[0].work += 8 * n_qubits * n_qubits
    device_key = _device_key(peeling, head.task)
    for row in range(LOOKAHEAD, beam.marks.shape[1]):
        measure(beam, supports, slot, row, device_key)
    rescore(beam, rules, supports, slot)
    for vertex in range(n_qubits):
        if peeling.gone[head.task, vertex] or not _can_go(rules, peeling, head.task, vertex):
            continue
        for qubit in range(n_qubits):
            home = supports.homes[frame_row(qubit, X)]
            is_near = pauli_at(beam.columns, slot, frame_row(qubit, X), vertex) or pauli_at(
                beam.columns, slot, frame_row(qubit, Z), vertex
            )
            if home == vertex or (home == NOWHERE and is_near):
                _offer_goal(beam, rules, supports, peeling, slot, qubit, vertex)


@inline
def _offer_goal(
    beam: Beam, rules: Rules, supports: Supports, peeling: Peeling, slot: int, qubit: int, vertex: int
) -> None:
    head, row = beam.heads[slot], frame_row(qubit, X)
    marks = beam.marks[slot, row], beam.marks[slot, row + 1], beam.marks[slot, row + 2]
    _aim(beam, rules, supports, peeling, slot, qubit, vertex)
    score = head.spent + head.outlook + beam.tasks[head.task].bias
    for index in range(3):
        new, old = cost_in(beam.marks[slot, row + index]), cost_in(marks[index])
        score += rules.urgency * new + rules.weights[row + index] * (
            rules.shapes[1, new] - rules.shapes[1, old]
        )
        beam.marks[slot, row + index] = marks[index]
    if score < bound_for(beam, ONWARD):
        offer(beam, ONWARD, rules.margin, score, slot, vertex, qubit, 0)


@inner
def _aim(
    beam: Beam, rules: Rules, supports: Supports, peeling: Peeling, slot: int, qubit: int, vertex: int
) -> None:
    """Make it a state's task to bring `qubit` onto `vertex`."""
    task = beam.heads[slot].task
    beam.tasks[task].goal, beam.tasks[task].bias = vertex, 0.0
    for link in range(rules.starts[vertex], rules.starts[vertex + 1]):
        beam.tasks[task].bias += 0.0 if peeling.gone[task, rules.heads[link]] else peeling.degree_weight
    for word in range(beam.focus.shape[1]):
        beam.focus[task, word] = 0
    device_key = _device_key(peeling, task)
    for row in range(frame_row(qubit, X), frame_row(qubit, Y) + 1):
        beam.focus[task, row >> 6] |= bit(row)
        measure(beam, supports, slot, row, device_key)


@inline
def _device_key(peeling: Peeling, task: int) -> np.uint64:
    key = salt(-2 - peeling.gone.shape[1])  # Peeling counts gates, even where the cost model weighs them.
    for vertex in range(peeling.gone.shape[1]):
        key ^= salt(-2 - vertex) if peeling.gone[task, vertex] else ZERO
    return key


@inner
def _spread(rules: Rules, peeling: Peeling, task: int, root: int) -> int:
    """Search what is left of the device breadth first from `root`, and count the vertices reached."""
    for vertex in range(len(peeling.distance)):
        peeling.distance[vertex] = CUT_OFF
    peeling.order[0], peeling.distance[root] = root, 0
    position, count = 0, 1
    while position < count:
        vertex = peeling.order[position]
        position += 1
        for link in range(rules.starts[vertex], rules.starts[vertex + 1]):
            neighbor = rules.heads[link]
            if peeling.distance[neighbor] == CUT_OFF and not peeling.gone[task, neighbor]:
                peeling.order[count], peeling.links[neighbor] = neighbor, link
                peeling.distance[neighbor] = peeling.distance[vertex] + 1
                count += 1
    return count


@inline
def _fill_pair_costs(rules: Rules, supports: Supports, peeling: Peeling, task: int, table: int) -> None:
    for root in range(len(peeling.distance)):
        if not peeling.gone[task, root]:
            _spread(rules, peeling, task, root)
        for vertex in range(len(peeling.distance)):
            is_cut_off = peeling.gone[task, root] or peeling.gone[task, vertex]
            supports.pair_cost[table, root, vertex] = (
                CUT_OFF if is_cut_off else 2 * peeling.distance[vertex] - 1
            )


@inline
def _can_go(rules: Rules, peeling: Peeling, task: int, vertex: int) -> bool:
    """Tell whether the neighbours of `vertex` stay connected without it."""
    is_connected, has_spread = True, False
    peeling.gone[task, vertex] = True
    for link in range(rules.starts[vertex], rules.starts[vertex + 1]):
        neighbor = rules.heads[link]
        if not peeling.gone[task, neighbor]:
            if not has_spread:
                has_spread = _spread(rules, peeling, task, neighbor) > 0
            is_connected &= peeling.distance[neighbor] < CUT_OFF
    peeling.gone[task, vertex] = False
    return is_connected


@kernel
def force_arrival(beam: Beam, rules: Rules, supports: Supports, peeling: Peeling) -> None:
    """Finish the best state's task as ROWCOL would: shrink its X along a tree, and then its Z."""
    progress, arrivals = beam.progress[0], beam.shortlists[ARRIVED]
    best = progress.start
    for slot in range(progress.start, progress.start + progress.size):
        best = slot if score_of(beam, rules, slot) < score_of(beam, rules, best) else best
    slot, arrivals.size = arrivals.start, 1
    copy_state(beam, best, slot)
    task, x_row = beam.heads[slot].task, LOOKAHEAD
    while not beam.focus[task, x_row >> 6] & bit(x_row):
        x_row += 1
    for row in (x_row, x_row + 1):
        for position in range(_spread(rules, peeling, task, beam.tasks[task].goal) - 1, 0, -1):
            vertex = peeling.order[position]
            if pauli_at(beam.columns, slot, row, vertex):
                link = _link_to_parent(beam, rules, peeling, slot, row, vertex)
                make_move(
                    beam, rules, supports, slot, link, _lifting_move(beam, rules, slot, link, x_row, row)
                )


@inline
def _link_to_parent(beam: Beam, rules: Rules, peeling: Peeling, slot: int, row: int, vertex: int) -> int:
    """Return a link to `vertex` from one nearer the root, and from one that `row` acts on if there is one."""
    for link in range(rules.starts[vertex], rules.starts[vertex + 1]):
        parent = rules.heads[link]
        if peeling.distance[parent] < peeling.distance[vertex] and pauli_at(beam.columns, slot, row, parent):
            back = rules.starts[parent]
            while rules.heads[back] != vertex:
                back += 1
            return back
    return peeling.links[vertex]


@inline
def _lifting_move(beam: Beam, rules: Rules, slot: int, link: int, x_row: int, row: int) -> int:
    """Return the shortest move that leaves `row` on a link's tail, and there leaves X if X is done."""
    tail, head = rules.tails[link], rules.heads[link]
    pattern = pauli_at(beam.columns, slot, row, tail) | pauli_at(beam.columns, slot, row, head) << 2
    done = pattern if row == x_row else pauli_at(beam.columns, slot, x_row, tail)
    move = 0
    while rules.moves.outcome[move, pattern] != FIRST or rules.moves.outcome[move, done] > FIRST:
        move += 1
    return move
