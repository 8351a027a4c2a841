"""The beam of the unordered search. A *generation* is the best states that have the same number of gates.

A move takes one to three gates, so four generations take turns in the same memory.
"""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit
from zxroute.pauli.skeleton import write
from zxroute.runtime.arrays import Floats, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.search.beam import NOWHERE, Records, support
from zxroute.search.moves import BOTH, FIRST, SECOND
from zxroute.search.supports import COST_MASK, cost_in
from zxroute.search.unordered.states import (
    Rules,
    States,
    copy_state,
    load_term,
    make_move,
    mark_of,
    measure,
    move_cost,
    settle,
)

N_GENERATIONS = 4
_SAME = 1e-7  # Each row has its own weight, so states that score the same are the same.


class Beam(NamedTuple):
    picks: Records  # (generations, width): the moves that lead to each, the best first
    n_picks: Ints
    active: Words  # the terms that the state at hand works on
    gains: Floats  # (2, 16): by pattern on an edge, what it adds to end on only its first or second qubit
    helps: Ints  # by outcome: a bit for each pattern of an active term that it makes cheaper


@kernel
def advance(states: States, rules: Rules, beam: Beam, work: float) -> int:
    """Search for about `work`, or until the history is full. Return the slot of a finished state, if any."""
    progress, width = states.progress[0], beam.picks.shape[1]
    until = progress.work + work
    if progress.level == 0:
        _begin(states, rules)
        progress.size = 1
    while progress.work < until:
        start = progress.level % N_GENERATIONS * width
        for slot in range(start, start + progress.size):
            if states.heads[slot].n_done == len(rules.terms):
                return slot
        for slot in range(start, start + progress.size):
            _expand(states, rules, beam, slot)
        progress.level += 1
        _build(states, rules, beam)
        if progress.n_nodes + width * (len(rules.terms) + 1) > len(states.history):
            break
    return NOWHERE


@inline
def _begin(states: States, rules: Rules) -> None:
    slot = states.progress[0].start + 0
    for row in range(64 * rules.n_pool_words, states.marks.shape[1]):
        measure(states, rules, slot, row)
    for row in range(rules.n_pool):
        load_term(states, rules, slot, row, row)
    settle(states, rules, slot)


@inline
def _build(states: States, rules: Rules, beam: Beam) -> None:
    progress, width = states.progress[0], beam.picks.shape[1]
    generation = progress.level % N_GENERATIONS
    progress.size, beam.n_picks[generation] = beam.n_picks[generation], 0
    for place in range(progress.size):
        pick, slot = beam.picks[generation, place], generation * width + place
        copy_state(states, pick.parent, slot)
        make_move(states, rules, slot, pick.link, pick.move)


@inner
def _expand(states: States, rules: Rules, beam: Beam, slot: int) -> None:
    """Offer each move that makes an active term cheaper, and unless patience is over each that tidies."""
    model, columns = rules.model, states.columns
    is_patient = states.heads[slot].idle < rules.patience
    _mark_active(states, rules, beam, slot, is_patient)
    for link in range(len(model.tails)):
        first, second = model.tails[link], model.heads[link]
        if first > second:
            continue
        is_tangled = ZERO
        for word in range(rules.n_pool_words, columns.shape[1] if is_patient else 0):
            is_tangled |= support(columns, slot, word, first) & support(columns, slot, word, second)
        if is_tangled or _may_help(states, rules, beam, slot, first, second, is_patient):
            _offer_moves(states, rules, beam, slot, link, _tally(states, rules, beam, slot, first, second))
    states.progress[0].work += len(model.tails) * columns.shape[1]


@inline
def _may_help(
    states: States, rules: Rules, beam: Beam, slot: int, first: int, second: int, is_patient: bool
) -> bool:
    """Tell whether an edge touches an active term and, unless there is patience, can make one cheaper."""
    for word in range(rules.n_pool_words):
        one, other = support(states.columns, slot, word, first), support(states.columns, slot, word, second)
        rows = beam.active[word] & (one & other if rules.is_complete else one | other)
        if rows and (is_patient or rules.is_complete):
            return True
        while rows:
            row = 64 * word + lowest_bit(rows)
            rows &= rows - ONE
            alone, beside, both = _three_costs(
                states, rules, slot, row, first, second, one & bit(row) != ZERO, other & bit(row) != ZERO
            )
            if min(alone, beside, both) < cost_in(states.marks[slot, row]):
                return True
    return False


@inline
def _three_costs(
    states: States,
    rules: Rules,
    slot: int,
    row: int,
    first: int,
    second: int,
    on_first: bool,
    on_second: bool,
) -> tuple[int, int, int]:
    """Return the cost of a row if it ends on the first qubit of an edge, on the second, and on both."""
    mark, first_key, second_key = states.marks[slot, row], rules.keys[first], rules.keys[second]
    if rules.is_complete:
        alone = cost_in(mark) - (on_first & on_second)
        return alone, alone, alone + 1
    rest = mark & ~COST_MASK ^ first_key * np.uint64(on_first) ^ second_key * np.uint64(on_second)
    return (
        cost_in(mark_of(states, rules, slot, row, rest ^ first_key, first, second, FIRST)),
        cost_in(mark_of(states, rules, slot, row, rest ^ second_key, first, second, SECOND)),
        cost_in(mark_of(states, rules, slot, row, rest ^ first_key ^ second_key, first, second, BOTH)),
    )


@inline
def _mark_active(states: States, rules: Rules, beam: Beam, slot: int, is_patient: bool) -> None:
    most = states.heads[slot].least + (rules.slack if is_patient else 0)
    for word in range(rules.n_pool_words):
        active = ZERO
        for row in range(64 * word, 64 * word + 64):
            active |= bit(row) if 0 < cost_in(states.marks[slot, row]) <= most else ZERO
        beam.active[word] = active


@inline
def _tally(states: States, rules: Rules, beam: Beam, slot: int, first: int, second: int) -> float:
    """Return the change of outlook if every row on an edge ended on both qubits, and fill in the rest."""
    columns = states.columns
    for entry in range(16):
        beam.gains[0, entry] = beam.gains[1, entry] = 0.0
    beam.helps[FIRST] = beam.helps[SECOND] = beam.helps[BOTH] = 0
    change, count = 0.0, 0
    for word in range(columns.shape[1]):
        x1, z1 = columns[slot, word, 2 * first], columns[slot, word, 2 * first + 1]
        x2, z2 = columns[slot, word, 2 * second], columns[slot, word, 2 * second + 1]
        rows, shape = x1 | z1 | x2 | z2, np.int64(word >= rules.n_pool_words)
        active = ZERO if shape else beam.active[word]
        while rows:
            place = np.uint64(lowest_bit(rows))
            rows &= rows - ONE
            row = 64 * word + int(np.int64(place))
            on_first = np.int64(x1 >> place & ONE) | np.int64(z1 >> place & ONE) << 1
            on_second = np.int64(x2 >> place & ONE) | np.int64(z2 >> place & ONE) << 1
            pattern, cost = on_first | on_second << 2, cost_in(states.marks[slot, row])
            alone, other, both = _three_costs(
                states, rules, slot, row, first, second, bool(on_first), bool(on_second)
            )
            weight, spread = rules.weights[row], rules.shapes[shape, both]
            change += weight * (spread - rules.shapes[shape, cost])
            beam.gains[0, pattern] += weight * (rules.shapes[shape, alone] - spread)
            beam.gains[1, pattern] += weight * (rules.shapes[shape, other] - spread)
            if active >> place & ONE:
                beam.helps[FIRST] |= (alone < cost) << pattern
                beam.helps[SECOND] |= (other < cost) << pattern
                beam.helps[BOTH] |= (both < cost) << pattern
            count += 1
    states.progress[0].work += 150 + (5 if rules.is_complete else 9) * count
    return change


@inline
def _offer_moves(states: States, rules: Rules, beam: Beam, slot: int, link: int, base: float) -> None:
    head, moves = states.heads[slot], rules.moves
    for move in range(len(moves.n_gates)):
        change, helps = base, 0
        for index in range(3):
            change += beam.gains[0, moves.alone[move, index]] + beam.gains[1, moves.alone[move, 3 + index]]
        n_gates = moves.n_gates[move]
        score = head.spent + head.outlook + change + move_cost(states, rules, slot, link, n_gates)
        generation = (states.progress[0].level + n_gates) % N_GENERATIONS
        size = beam.n_picks[generation]
        if size == beam.picks.shape[1] and score >= beam.picks[generation, size - 1].score:
            continue
        for pattern in range(1, 16):
            helps |= beam.helps[moves.outcome[move, pattern]] >> pattern & 1
        if helps or (change < 0 and head.idle < rules.patience):
            _offer(beam, generation, score, slot, link, move)


@inner
def _offer(beam: Beam, generation: int, score: float, parent: int, link: int, move: int) -> None:
    picks, size = beam.picks, beam.n_picks[generation]
    place = size
    while place and picks[generation, place - 1].score > score + _SAME:
        place -= 1
    if place and picks[generation, place - 1].score > score - _SAME:
        return
    beam.n_picks[generation] = min(size + 1, picks.shape[1])
    for later in range(beam.n_picks[generation] - 1, place, -1):
        picks[generation, later] = picks[generation, later - 1]
    pick = picks[generation, place]
    pick.score, pick.parent, pick.link, pick.move = score, parent, link, move


@kernel
def read_history(states: States, rules: Rules, slot: int) -> Ints:
    """Return the skeleton that leads to a state. Its rotations are numbered as the terms are."""
    path, length, node = np.empty(states.progress[0].n_nodes, np.int32), 0, states.heads[slot].node
    while node:
        path[length], node = node, states.history[node, 0]
        length += 1
    skeleton, pool = np.empty((3 * length, 4), np.int32), np.arange(rules.n_pool)
    count, n_seen, moves = 0, len(pool), rules.moves
    for index in range(length - 1, -1, -1):
        what, how = states.history[path[index], 1], states.history[path[index], 2]
        if what < 0:
            count = write(skeleton, count, how >> 2, how >> 2, how & 3, pool[~what])
            pool[~what], n_seen = n_seen, n_seen + 1
            continue
        first, second = rules.model.tails[what], rules.model.heads[what]
        for gate in range(moves.n_gates[how]):
            count = write(skeleton, count, first, second, moves.axes[how, gate, 0], moves.axes[how, gate, 1])
    return skeleton[:count]
