"""Choosing a move of the frontier by what it costs and by what it leaves.

A move needs one column cleared, and then one row gathered, which is a column of the transpose cleared.
Each strategy does both by its own way of clearing a column. Every qubit of their trees is tried as the root.
"""

from typing import NamedTuple

import numpy as np

from zxroute.device.steiner import Tree, grow_tree, tree_cost
from zxroute.gf2.bits import has_bit, xor_into
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.synthesis.linear.elimination import (
    Elimination,
    add_distant_row,
    add_to_next_terminals,
    clear_column,
    column_tree,
    fan_out,
)

_FILL_AND_EMPTY, _RESTORING, _FAN_OUT = range(3)
# On one column, Steiner-Gauss and ROWCOL do the same.
COLUMN_STEPS = {"steiner": _FILL_AND_EMPTY, "rowcol": _FILL_AND_EMPTY, "nash": _RESTORING, "sbe": _FAN_OUT}
MOST_COLUMNS = 64
NO_HOME = -1


class Offer(NamedTuple):
    """Moves, and the spiders that are due soon. Those are the columns of `rows` and `arrivals`."""

    holders: Flags  # (moves, qubits)
    summands: Flags
    arrivals: Words  # (moves, 1): the row that each move leaves on its qubit
    keeps_row: Flags  # by move: it is a rotation, which leaves the row as it was
    columns: Ints  # by move: that of its own spider, or MOST_COLUMNS
    rows: Words  # (qubits, 1)
    weights: Floats  # by column
    homes: Ints  # by column: the qubit on which it must end, if it is an input


@kernel
def best_step(offer: Offer, tree: Tree, step: int, log: Ints) -> tuple[int, Ints]:
    """Return the best move and its row additions. `log` has room for those of any."""
    n_qubits = len(offer.rows)
    state = Elimination(
        np.zeros((n_qubits, 1), np.uint64), np.zeros((n_qubits, 1), np.uint64), log, np.zeros(1, np.int64)
    )
    roots, rows = np.empty(n_qubits, np.int64), np.empty_like(offer.rows)
    least, best, additions = np.inf, 0, log[:0].copy()
    for move in range(len(offer.holders)):
        for qubit in range(n_qubits):
            tree.terminal[qubit] = offer.holders[move, qubit] or offer.summands[move, qubit]
        n_roots = grow_tree(tree, offer.holders[move].argmax())
        for index in range(n_roots):
            roots[index] = tree.order[index]
        for root in roots[:n_roots]:
            n_added = _plan(state, tree, offer.holders[move], offer.summands[move], root, step)
            if n_added < least:
                _rows_after(rows, offer, move, root, log[:n_added])
                score = n_added + _outlook(rows, offer, move, tree)
                if score < least:
                    least, best, additions = score, move, log[:n_added].copy()
    return best, additions


@inner
def _plan(state: Elimination, tree: Tree, holders: Flags, summands: Flags, root: int, step: int) -> int:
    """Log the additions that leave a spider alone on `root`, and return their number."""
    state.n_added[0] = 0
    for qubit in range(len(holders)):
        state.rows[qubit, 0], state.dual[qubit, 0] = holders[qubit], summands[qubit]
    _clear(state, tree, root, step)
    n_first = state.n_added[0]
    if state.dual[root, 0]:
        _clear(Elimination(state.dual, state.rows, state.log, state.n_added), tree, root, step)
        for row in range(n_first, state.n_added[0]):
            state.log[row, 0], state.log[row, 1] = state.log[row, 1], state.log[row, 0]
    return state.n_added[0]


@inner
def _clear(state: Elimination, tree: Tree, root: int, step: int) -> None:
    size = column_tree(state.rows, tree, 0, root)
    if step == _FILL_AND_EMPTY:
        clear_column(state, tree, size)
        return
    if not tree.terminal[root]:
        nearest = 1
        while not tree.terminal[tree.order[nearest]]:
            nearest += 1
        add_distant_row(state, tree, tree.order[nearest], root)
        size = column_tree(state.rows, tree, 0, root)
    if step == _RESTORING:
        add_to_next_terminals(state, tree, size)
    else:
        fan_out(state, tree, root)


@inline
def _rows_after(rows: Words, offer: Offer, move: int, root: int, additions: Ints) -> None:
    for qubit in range(len(rows)):
        rows[qubit, 0] = offer.rows[qubit, 0]
    for index in range(len(additions)):
        xor_into(rows[additions[index, 1]], rows[additions[index, 0]])
    if not offer.keeps_row[move]:
        rows[root, 0] = offer.arrivals[move, 0]


@inner
def _outlook(rows: Words, offer: Offer, move: int, tree: Tree) -> float:
    """Return the weighted sizes of the trees that the other columns will need."""
    total = 0.0
    for column in range(len(offer.weights)):
        root = offer.homes[column]
        for qubit in range(len(rows)):
            tree.terminal[qubit] = has_bit(rows[qubit], column)
            root = qubit if root == NO_HOME and tree.terminal[qubit] else root
        if root != NO_HOME and column != offer.columns[move]:
            total += offer.weights[column] * tree_cost(tree, grow_tree(tree, root))
    return total
