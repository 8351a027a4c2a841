"""One step of a beam: score every useful move of every state, and build the best."""

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit
from zxroute.gf2.random import scramble
from zxroute.runtime.jit import inline, inner
from zxroute.search.beam import ARRIVED, NOWHERE, ONWARD, Beam, Rules, Supports, support
from zxroute.search.moves import BOTH, FIRST, SECOND
from zxroute.search.shortlist import bound_for, clear, offer, promote
from zxroute.search.states import (
    after_move,
    bits_on,
    column_digest,
    copy_state,
    make_move,
    move_cost,
    pattern_of,
    score_of,
)
from zxroute.search.supports import COST_MASK, CUT_OFF, cost_in, mark_of


@inner
def step(beam: Beam, rules: Rules, supports: Supports, tolerance: float) -> bool:
    """Advance the frontier by one move. If no state is still on its way, leave it and return False."""
    progress = beam.progress[0]
    progress.steps += 1
    clear(beam, ONWARD)
    for slot in range(progress.start, progress.start + progress.size):
        score = score_of(beam, rules, slot)
        if beam.heads[slot].remaining == 0:
            if score < bound_for(beam, ARRIVED) and _is_new(
                beam, rules, slot, ARRIVED, beam.heads[slot].digest, 0.0
            ):
                offer(beam, ARRIVED, rules.margin, score, slot, NOWHERE, NOWHERE, 0)
        elif score < bound_for(beam, ARRIVED):
            _expand(beam, rules, supports, slot, tolerance)
    for which in (ONWARD, ARRIVED):
        _build_picks(beam, rules, supports, which)
    if beam.shortlists[ONWARD].size == 0:
        return False
    promote(beam, ONWARD)
    progress.idle += 1
    for slot in range(progress.start, progress.start + progress.size):
        if beam.heads[slot].remaining < progress.least:
            progress.least, progress.idle = beam.heads[slot].remaining, 0
    return True


@inner
def _build_picks(beam: Beam, rules: Rules, supports: Supports, which: int) -> None:
    shortlist = beam.shortlists[which]
    kept = 0
    for place in range(shortlist.size):
        pick = beam.picks[which, place]
        if which == ONWARD and pick.score > bound_for(beam, ONWARD):
            continue
        slot = shortlist.start + kept
        kept += 1
        if pick.parent == NOWHERE:
            continue
        copy_state(beam, pick.parent, slot)
        if pick.move != NOWHERE:
            make_move(beam, rules, supports, slot, pick.link, pick.move)
        beam.heads[slot].remaining = pick.remaining
        beam.progress[0].work += 150 + beam.marks.shape[1]
        pick.parent = NOWHERE
    shortlist.size = kept


@inline
def _expand(beam: Beam, rules: Rules, supports: Supports, slot: int, tolerance: float) -> None:
    """Try the edges that touch a row on which the state is working."""
    _mark_active_rows(beam, rules, slot)
    n_qubits, table = len(beam.near), beam.tasks[beam.heads[slot].task].table
    for qubit in range(n_qubits):
        beam.near[qubit] = False
    for word in range(len(beam.active)):
        if beam.active[word]:
            for qubit in range(n_qubits):
                beam.near[qubit] |= support(beam.columns, slot, word, qubit) & beam.active[word] != 0
    for first in range(n_qubits):
        if not beam.near[first]:
            continue
        for link in range(rules.starts[first], rules.starts[first + 1]):
            second = rules.heads[link]
            if (beam.near[second] and second < first) or supports.pair_cost[table, first, second] == CUT_OFF:
                continue
            n_touched, total, least = _cost_task(beam, rules, supports, slot, first, second)
            if (
                least < beam.heads[slot].remaining
                or tolerance > 0
                or _is_entangled(beam, slot, first, second)
            ):
                base = _tally(beam, rules, supports, slot, first, second)
                _offer_moves(beam, rules, supports, slot, link, n_touched, total, least, base, tolerance)


@inline
def _mark_active_rows(beam: Beam, rules: Rules, slot: int) -> None:
    head = beam.heads[slot]
    most = CUT_OFF if rules.summed else head.remaining + rules.slack
    for word in range(len(beam.active)):
        rows, active = beam.focus[head.task, word], ZERO
        while rows:
            row = 64 * word + lowest_bit(rows)
            rows &= rows - ONE
            active |= bit(row) if 0 < cost_in(beam.marks[slot, row]) <= most else ZERO
        beam.active[word] = active


@inline
def _is_entangled(beam: Beam, slot: int, first: int, second: int) -> bool:
    """Tell whether a row of the frame acts on both qubits, so that a gate between them might tidy it."""
    shared = ZERO
    for word in range(1, len(beam.active)):
        shared |= support(beam.columns, slot, word, first) & support(beam.columns, slot, word, second)
    return bool(shared)


@inner
def _cost_task(
    beam: Beam, rules: Rules, supports: Supports, slot: int, first: int, second: int
) -> tuple[int, int, int]:
    """List the task's rows on an edge in `touched`, each as its pattern and its three costs.

    Return their number, the cost of the task's other rows, and a floor for the whole after any move.
    """
    head = beam.heads[slot]
    count, others, floor = 0, head.remaining if rules.summed else CUT_OFF, 0 if rules.summed else CUT_OFF
    for word in range(len(beam.active)):
        bits, rows = bits_on(beam.columns, slot, word, first, second), beam.focus[head.task, word]
        on_edge = bits[0] | bits[1] | bits[2] | bits[3]
        rows &= on_edge if rules.summed else rows
        while rows:
            row = 64 * word + lowest_bit(rows)
            rows &= rows - ONE
            cost = cost_in(beam.marks[slot, row])
            if not on_edge & bit(row):
                others = min(others, cost)
                continue
            pattern = pattern_of(bits, row)
            on_first, on_second, on_both = _three_costs(beam, supports, slot, row, first, second, pattern)
            beam.touched[count, 0], beam.touched[count, FIRST] = pattern, on_first
            beam.touched[count, SECOND], beam.touched[count, BOTH] = on_second, on_both
            count += 1
            least = min(on_first, min(on_second, on_both))
            if rules.summed:
                others, floor = others - cost, floor + least
            else:
                floor = min(floor, least)
    beam.progress[0].work += 30 + 10 * count
    return count, others, others + floor if rules.summed else min(others, floor)


@inner
def _tally(beam: Beam, rules: Rules, supports: Supports, slot: int, first: int, second: int) -> float:
    """Return the outlook if every row on an edge ended on BOTH; leave in `gains` what ending alone adds."""
    gains, shapes, head = beam.gains, rules.shapes, beam.heads[slot]
    for pattern in range(16):
        gains[0, pattern] = gains[1, pattern] = 0.0
    outlook, count, n_known = head.outlook, 0, 0
    for word in range(len(beam.active)):
        bits, shape = bits_on(beam.columns, slot, word, first, second), min(word, 1)
        rows, known = bits[0] | bits[1] | bits[2] | bits[3], beam.focus[head.task, word]
        while rows:
            row = 64 * word + lowest_bit(rows)
            rows &= rows - ONE
            pattern = pattern_of(bits, row)
            if known & bit(row):
                on_first, on_second = beam.touched[n_known, FIRST], beam.touched[n_known, SECOND]
                on_both, n_known = beam.touched[n_known, BOTH], n_known + 1
            else:
                on_first, on_second, on_both = _three_costs(beam, supports, slot, row, first, second, pattern)
            weight, spread = rules.weights[row], shapes[shape, on_both]
            outlook += weight * (spread - shapes[shape, cost_in(beam.marks[slot, row])])
            gains[0, pattern] += weight * (shapes[shape, on_first] - spread)
            gains[1, pattern] += weight * (shapes[shape, on_second] - spread)
            count += 1
    beam.progress[0].work += 100 + 10 * count
    return outlook


@inline
def _three_costs(
    beam: Beam, supports: Supports, slot: int, row: int, first: int, second: int, pattern: int
) -> tuple[int, int, int]:
    """Return the cost of a row that has `pattern` on an edge, if it ends on FIRST, on SECOND and on BOTH."""
    first_key, second_key = supports.keys[first], supports.keys[second]
    rest = beam.marks[slot, row] & ~COST_MASK
    rest ^= (first_key if pattern & 3 else ZERO) ^ (second_key if pattern >> 2 else ZERO)
    return (
        cost_in(mark_of(beam, supports, slot, row, rest ^ first_key, first, second, FIRST)),
        cost_in(mark_of(beam, supports, slot, row, rest ^ second_key, first, second, SECOND)),
        cost_in(mark_of(beam, supports, slot, row, rest ^ first_key ^ second_key, first, second, BOTH)),
    )


@inner
def _offer_moves(
    beam: Beam,
    rules: Rules,
    supports: Supports,
    slot: int,
    link: int,
    n_touched: int,
    others: int,
    floor: int,
    base: float,
    tolerance: float,
) -> None:
    head, moves, gains = beam.heads[slot], rules.moves, beam.gains
    base += head.spent + beam.tasks[head.task].bias
    idle_bound = score_of(beam, rules, slot) + tolerance
    bound = bound_for(beam, ONWARD if floor else ARRIVED)
    if floor >= head.remaining:
        bound = min(bound, idle_bound)
    price, spending = -1, 0.0
    for move in range(len(moves.n_gates)):
        if rules.prices[move] != price:
            price = rules.prices[move]
            spending = move_cost(beam, rules, slot, link, price)
        score = base + spending
        for index in range(3):
            score += gains[0, moves.alone[move, index]] + gains[1, moves.alone[move, 3 + index]]
        if score + rules.urgency * floor >= bound:
            continue
        remaining = others
        for index in range(n_touched):
            cost = beam.touched[index, moves.outcome[move, beam.touched[index, 0]]]
            remaining = remaining + cost if rules.summed else min(remaining, cost)
        score += rules.urgency * remaining
        which = ONWARD if remaining else ARRIVED
        if score >= bound_for(beam, which) or (remaining >= head.remaining and score >= idle_bound):
            continue
        if _is_new(
            beam, rules, slot, which, _digest_after(beam, rules, supports, slot, link, move), spending
        ):
            offer(beam, which, rules.margin, score, slot, link, move, remaining)


@inner
def _digest_after(beam: Beam, rules: Rules, supports: Supports, slot: int, link: int, move: int) -> np.uint64:
    digest, first, second = beam.heads[slot].digest, rules.tails[link], rules.heads[link]
    for word in range(len(beam.active)):
        x1, z1, x2, z2 = after_move(bits_on(beam.columns, slot, word, first, second), rules.moves, move)
        for qubit, rows in ((first, x1 | z1), (second, x2 | z2)):
            old = support(beam.columns, slot, word, qubit)
            if old != rows:
                digest ^= column_digest(old, word, supports.keys[qubit]) ^ column_digest(
                    rows, word, supports.keys[qubit]
                )
    return digest


@inner
def _is_new(beam: Beam, rules: Rules, parent: int, which: int, digest: np.uint64, spending: float) -> bool:
    """Tell whether no state with the same supports was offered as cheaply, and remember this one.

    Waiting rotations must never run out of states, so theirs are forgotten after each step.
    """
    progress, head = beam.progress[0], beam.heads[parent]
    steps = progress.steps if which == ONWARD and not rules.summed else 0
    digest ^= scramble(np.uint64(progress.level << 40 | steps << 20 | beam.tasks[head.task].goal + 1))
    entry, spent = digest & np.uint64(len(beam.seen) - 1), head.spent + spending
    if beam.seen[entry] == digest and beam.seen_spent[entry] <= spent:
        return False
    beam.seen[entry], beam.seen_spent[entry] = digest, spent
    return True
