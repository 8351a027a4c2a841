"""The states of the unordered search.

A state holds the images of some Paulis, its *rows*, under the gates chosen so far: a *pool* of waiting terms,
and then X, Z and Y of each qubit, which are the frame. A term that lies on one qubit is applied at once, and
the next one that has not been seen takes its row.
"""

from typing import NamedTuple

import numpy as np

from zxroute.cost.model import CostModel
from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit, popcount
from zxroute.runtime.arrays import Floats, Ints, Words
from zxroute.runtime.jit import inline, inner
from zxroute.search.beam import NEVER, NOWHERE, Records, pauli_at, support
from zxroute.search.moves import FIRST, SECOND, Moves
from zxroute.search.states import after_move, bits_on
from zxroute.search.supports import COST_BITS, COST_MASK, cost_in, tree_cost

HEAD = np.dtype(
    [
        ("spent", np.float64),
        ("outlook", np.float64),  # the weighted costs of all rows
        ("n_done", np.int32),
        ("least", np.int32),  # the cost of the cheapest waiting term
        ("idle", np.int32),  # the moves since the last term that did not lower that
        ("node", np.int32),
        ("depth", np.int32),
    ],
    align=True,
)


class Rules(NamedTuple):
    model: CostModel
    moves: Moves
    terms: Words  # for each term, the rows of the frame whose product it is
    n_pool: int  # how many terms wait at once
    n_pool_words: int
    weights: Floats  # of each row
    shapes: Floats  # (2, costs): what a cost counts for in a term, and in a row of the frame
    is_complete: bool  # Every support costs its size less one.
    slack: int  # Terms that cost this much more than the cheapest are worked on too.
    patience: int  # After so many idle moves, only the cheapest term is worked on.
    depth_weight: float
    unseen: float  # what a term counts for before it joins the pool
    pair_costs: Ints  # (1, qubits, qubits)
    keys: Words


class States(NamedTuple):
    columns: Words  # (slots, words, 2·qubits)
    marks: Words  # (slots, rows): the key of each row's support, with its cost in the low bits
    depths: Ints  # (slots, qubits)
    heads: Records
    history: Ints  # (nodes, 3): the node before, and a link and a move, or ~row and a place
    progress: Records
    cache: Words
    members: Ints


@inline
def copy_state(states: States, source: int, slot: int) -> None:
    for word in range(states.columns.shape[1]):
        for column in range(states.columns.shape[2]):
            states.columns[slot, word, column] = states.columns[source, word, column]
    for row in range(states.marks.shape[1]):
        states.marks[slot, row] = states.marks[source, row]
    for qubit in range(states.depths.shape[1]):
        states.depths[slot, qubit] = states.depths[source, qubit]
    states.heads[slot] = states.heads[source]


@inline
def mark_of(
    states: States, rules: Rules, slot: int, row: int, key: np.uint64, first: int, second: int, place: int
) -> np.uint64:
    """Return `key` with its cost: that of a row's support, with `place` as its part on two given qubits."""
    entry = (key >> COST_BITS) & np.uint64(len(states.cache) - 1)
    if (states.cache[entry] ^ key) > COST_MASK:
        states.cache[entry] = key | np.uint64(_cost(states, rules, slot, row, first, second, place))
    return states.cache[entry]


@inner
def _cost(states: States, rules: Rules, slot: int, row: int, first: int, second: int, place: int) -> int:
    count, word, mask, members = 0, row >> 6, bit(row), states.members
    for qubit in range(len(rules.keys)):
        members[0, count] = qubit
        is_there = support(states.columns, slot, word, qubit) & mask != ZERO
        count += place & FIRST > 0 if qubit == first else place & SECOND > 0 if qubit == second else is_there
    if rules.is_complete:
        return count - 1
    return tree_cost(rules.pair_costs, 0, members, count, NOWHERE, states.progress)


@inline
def move_cost(states: States, rules: Rules, slot: int, link: int, n_gates: int) -> float:
    model = rules.model
    lag = states.heads[slot].depth - max(
        states.depths[slot, model.tails[link]], states.depths[slot, model.heads[link]]
    )
    return float(n_gates * model.gate_cost[link] + rules.depth_weight * n_gates / (1 + lag / 2))


@inner
def make_move(states: States, rules: Rules, slot: int, link: int, move: int) -> None:
    head, columns, n_gates = states.heads[slot], states.columns, rules.moves.n_gates[move]
    first, second = rules.model.tails[link], rules.model.heads[link]
    head.spent += move_cost(states, rules, slot, link, n_gates)
    depth = max(states.depths[slot, first], states.depths[slot, second]) + n_gates
    states.depths[slot, first] = states.depths[slot, second] = depth
    head.depth = max(head.depth, depth)
    _record(states, slot, link, move)
    for word in range(columns.shape[1]):
        old_first, old_second = support(columns, slot, word, first), support(columns, slot, word, second)
        x1, z1, x2, z2 = after_move(bits_on(columns, slot, word, first, second), rules.moves, move)
        columns[slot, word, 2 * first], columns[slot, word, 2 * first + 1] = x1, z1
        columns[slot, word, 2 * second], columns[slot, word, 2 * second + 1] = x2, z2
        on_first, on_second = old_first ^ (x1 | z1), old_second ^ (x2 | z2)
        changed = on_first | on_second
        while changed:
            row = 64 * word + lowest_bit(changed)
            changed &= changed - ONE
            key = states.marks[slot, row] & ~COST_MASK
            key ^= rules.keys[first] if on_first & bit(row) else ZERO
            key ^= rules.keys[second] if on_second & bit(row) else ZERO
            states.marks[slot, row] = mark_of(states, rules, slot, row, key, NOWHERE, NOWHERE, 0)
    settle(states, rules, slot)


@inner
def settle(states: States, rules: Rules, slot: int) -> None:
    """Apply every term that lies on one qubit, and score what is left."""
    head, n_pool = states.heads[slot], rules.n_pool
    n_done, least, outlook = head.n_done, NEVER, 0.0
    for row in range(n_pool):
        while states.marks[slot, row] and not cost_in(states.marks[slot, row]):
            _apply_term(states, rules, slot, row)
        cost = cost_in(states.marks[slot, row])
        outlook += rules.weights[row] * rules.shapes[0, cost]
        least = min(least, cost if cost else NEVER)
    for row in range(64 * rules.n_pool_words, states.marks.shape[1]):
        outlook += rules.weights[row] * rules.shapes[1, cost_in(states.marks[slot, row])]
    # A term that is not in the pool yet counts as a dear one.
    outlook += max(len(rules.terms) - n_pool - head.n_done, 0) * rules.unseen
    head.idle = 0 if head.n_done > n_done else head.idle + (least >= head.least)
    head.least, head.outlook = least, outlook
    states.progress[0].work += 100 + 5 * states.marks.shape[1]


@inline
def _apply_term(states: States, rules: Rules, slot: int, row: int) -> None:
    head, qubit = states.heads[slot], 0
    while not pauli_at(states.columns, slot, row, qubit):
        qubit += 1
    _record(states, slot, ~row, 4 * qubit + pauli_at(states.columns, slot, row, qubit))
    load_term(states, rules, slot, row, rules.n_pool + head.n_done)
    head.n_done += 1


@inner
def load_term(states: States, rules: Rules, slot: int, row: int, term: int) -> None:
    """Put a term in a row of the pool. Past the last term, leave the row empty."""
    columns, word, mask = states.columns, row >> 6, bit(row)
    for column in range(columns.shape[2]):
        factors = ZERO
        for index in range(rules.terms.shape[1] if term < len(rules.terms) else 0):
            factors ^= columns[slot, rules.n_pool_words + index, column] & rules.terms[term, index]
        columns[slot, word, column] &= ~mask
        columns[slot, word, column] |= mask if popcount(factors) & 1 else ZERO
    measure(states, rules, slot, row)


@inner
def measure(states: States, rules: Rules, slot: int, row: int) -> None:
    """Set the mark of a row from its bits."""
    key = ZERO
    for qubit in range(len(rules.keys)):
        key ^= rules.keys[qubit] if support(states.columns, slot, row >> 6, qubit) & bit(row) else ZERO
    states.marks[slot, row] = mark_of(states, rules, slot, row, key, NOWHERE, NOWHERE, 0) if key else ZERO


@inline
def _record(states: States, slot: int, what: int, how: int) -> None:
    progress, head = states.progress[0], states.heads[slot]
    node = progress.n_nodes
    states.history[node, 0], states.history[node, 1], states.history[node, 2] = head.node, what, how
    head.node = node
    progress.n_nodes += 1
