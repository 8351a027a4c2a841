"""One level of a window's search: move by move, until every state has arrived or fallen behind."""

import numpy as np

from zxroute.gf2.bits import ONE, lowest_bit, popcount
from zxroute.runtime.jit import inline, inner
from zxroute.search.beam import ARRIVED, NEVER, NOWHERE, ONWARD
from zxroute.search.states import EdgeBits, after_move, pattern_of
from zxroute.search.window.beam import (
    Beam,
    Rules,
    bound_for,
    clear,
    digest_change,
    is_new,
    move_cost,
    offer,
    promote,
    support_after,
)
from zxroute.search.window.rows import bits_on


@inner
def run_level(beam: Beam, rules: Rules) -> bool:
    """Make the best arrivals the frontier. Tell whether there are any."""
    progress, least, n_idle = beam.progress[0], NEVER, 0
    clear(beam, ONWARD)
    clear(beam, ARRIVED)
    progress.epochs[ARRIVED] += 1
    progress.epochs[ONWARD] += 1
    while progress.start < progress.n_states:
        if progress.n_states + 2 * rules.width > len(beam.states):
            return False
        if n_idle > rules.patience and rules.summed:
            break
        # Some move always helps a rotation, so allowing no other kind ends its level.
        _offer_children(beam, rules, -np.inf if n_idle > rules.patience else rules.tolerance)
        promote(beam, ONWARD)
        progress.epochs[ONWARD] += not rules.summed
        n_idle += 1
        for state in range(progress.start, progress.n_states):
            if beam.states[state].remaining < least:
                least, n_idle = beam.states[state].remaining, 0
    promote(beam, ARRIVED)
    return progress.start < progress.n_states


@inline
def _offer_children(beam: Beam, rules: Rules, tolerance: float) -> None:
    for state in range(beam.progress[0].start, beam.progress[0].n_states):
        head = beam.states[state]
        score = head.spent + head.outlook + rules.urgency * head.remaining
        if score >= bound_for(beam, ARRIVED):
            continue
        if head.remaining == 0:
            if is_new(beam, ARRIVED, head.digest, head.spent):
                offer(beam, rules, score, state, NOWHERE, NOWHERE, 0)
            continue
        near = _qubits_at_work(beam, rules, state)
        for edge in range(beam.window.n_edges[0]):
            if (near >> beam.window.edges[edge, 0] | near >> beam.window.edges[edge, 1]) & 1:
                _offer_moves(beam, rules, state, edge, score + tolerance)


@inline
def _qubits_at_work(beam: Beam, rules: Rules, state: int) -> int:
    head, near = beam.states[state], 0
    task, most = head.task, NEVER if rules.summed else head.remaining + rules.slack
    while task:
        row = lowest_bit(task)
        task &= task - ONE
        support = beam.supports[state, row]
        near |= support if 0 < beam.rows.costs[beam.rows.tables[row] + support] <= most else 0
    return near


@inner
def _offer_moves(beam: Beam, rules: Rules, state: int, edge: int, idle_bound: float) -> None:
    """A move that does not help the task must score below `idle_bound`."""
    head, alone, gains = beam.states[state], beam.moves.alone, beam.gains
    first, second = beam.window.edges[edge, 0], beam.window.edges[edge, 1]
    bits = bits_on(beam.columns, state, first, second)
    floor = 0 if rules.summed else _floor(beam, state, first, second)
    base = head.spent + _tally(beam, state, first, second, bits)
    bound = bound_for(beam, ONWARD if floor or rules.summed else ARRIVED)
    bound = (min(bound, idle_bound) if floor >= head.remaining else bound) - rules.urgency * floor
    price, spending = -1, 0.0
    for move in range(len(alone)):
        if beam.prices[move] != price:
            price = beam.prices[move]
            spending = move_cost(beam, state, edge, price)
            if head.spent + spending > beam.progress[0].most_spent:
                spending = np.inf
        to_first = gains[alone[move, 0], 0] + gains[alone[move, 1], 0] + gains[alone[move, 2], 0]
        to_second = gains[alone[move, 3], 1] + gains[alone[move, 4], 1] + gains[alone[move, 5], 1]
        score = base + spending + (to_first + to_second)
        if score >= bound:
            continue
        moved = after_move(bits, beam.moves, move)
        remaining = _remaining_after(beam, rules, state, first, second, moved)
        score, which = score + rules.urgency * remaining, ONWARD if remaining else ARRIVED
        if score >= bound_for(beam, which) or (remaining >= head.remaining and score >= idle_bound):
            continue
        digest = head.digest ^ digest_change(bits, moved, first, second)
        if is_new(beam, which, digest, head.spent + spending):
            offer(beam, rules, score, state, edge, move, remaining)


@inline
def _floor(beam: Beam, state: int, first: int, second: int) -> int:
    """Return the least that a rotation of the task can cost after any move on an edge."""
    task, costs, floor = beam.states[state].task, beam.rows.costs, NEVER
    one, other = 1 << first, 1 << second
    while task:
        row = lowest_bit(task)
        task &= task - ONE
        entry = beam.rows.tables[row] + beam.supports[state, row]
        both = entry | one | other
        least = min(costs[both], min(costs[both ^ one], costs[both ^ other]))
        floor = min(floor, least if entry & (one | other) else costs[entry])
    return floor


@inline
def _tally(beam: Beam, state: int, first: int, second: int, bits: EdgeBits) -> float:
    """Return the outlook if every row on an edge ended on both qubits, and put in `gains` what one adds."""
    gains, tables, weights, spreads = beam.gains, beam.rows.tables, beam.rows.weights, beam.rows.spreads
    for pattern in range(16):
        gains[pattern, 0] = gains[pattern, 1] = 0.0
    outlook, one, other = beam.states[state].outlook, 1 << first, 1 << second
    on_edge = bits[0] | bits[1] | bits[2] | bits[3]
    beam.progress[0].work += 80 + 3 * popcount(on_edge)
    while on_edge:
        row = lowest_bit(on_edge)
        on_edge &= on_edge - ONE
        entry, weight, pattern = tables[row] + beam.supports[state, row], weights[row], pattern_of(bits, row)
        both = entry | one | other
        spread = spreads[both]
        outlook += weight * (spread - spreads[entry])
        gains[pattern, 0] += weight * (spreads[both ^ other] - spread)
        gains[pattern, 1] += weight * (spreads[both ^ one] - spread)
    return outlook


@inline
def _remaining_after(beam: Beam, rules: Rules, state: int, first: int, second: int, moved: EdgeBits) -> int:
    head, costs = beam.states[state], beam.rows.costs
    task, remaining = head.task, head.remaining if rules.summed else NEVER
    task &= moved[0] | moved[1] | moved[2] | moved[3] if rules.summed else task
    while task:
        row = lowest_bit(task)
        task &= task - ONE
        table, support = beam.rows.tables[row], beam.supports[state, row]
        cost = costs[table + support_after(support, row, moved, first, second)]
        remaining = remaining + cost - costs[table + support] if rules.summed else min(remaining, cost)
    return remaining
