"""ROWCOL: Wu et al., arXiv:1910.14478, Algorithm 2. At most 2n² additions on any connected device.

Each step takes a qubit whose removal leaves the rest connected, clears its column, then its row,
and removes it. The paper leaves the choice of qubit open.
"""

import numpy as np

from zxroute.device.model import Device
from zxroute.device.steiner import ABSENT, Qubits, Tree, tree_cost
from zxroute.gf2.bits import has_bit
from zxroute.gf2.echelon import inverse
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inner, kernel, subroutine
from zxroute.synthesis.linear.elimination import Elimination, add_row, clear_column, column_tree, run

_MOST_COMPARED = 48  # With more qubits left than this, growing two trees for each would take too long.
_DEGREE_WEIGHT = 2  # Removing a well-connected qubit makes the later trees longer.


def rowcol(matrix: Flags, device: Device) -> Ints:
    """Return the additions that turn `matrix` into the identity."""
    return run(_eliminate, matrix, device, False, dual=inverse(matrix).T).additions


def permuting_rowcol(matrix: Flags, device: Device) -> Ints:
    """Return additions that turn `matrix` into some permutation matrix: each qubit picks its column."""
    return run(_eliminate, matrix, device, True, dual=inverse(matrix).T).additions


def rowcol_step(column: Flags, summands: Flags, device: Device, qubit: int) -> Ints:
    """Return the additions of one step, for a matrix of any shape.

    They leave the only 1 of `column` in row `qubit`. If the rows that `summands` marks sum to a row
    whose only 1 is in that column, row `qubit` becomes that sum.
    """
    return run(_step, column[:, np.newaxis], device, qubit, 0, dual=summands[:, np.newaxis]).additions


@kernel
def _step(state: Elimination, tree: Tree, qubit: int, column: int) -> None:
    _settle(state, tree, qubit, column)


@kernel
def _eliminate(state: Elimination, tree: Tree, permute: bool) -> None:
    n_qubits = len(state.rows)
    columns = np.empty(n_qubits, dtype=np.int64)  # the one that each qubit would be left with
    for qubit in range(n_qubits):
        columns[qubit] = qubit
    for n_left in range(n_qubits, 1, -1):
        if permute:
            _pick_light_columns(state, tree, columns)
        is_cut = _cut_qubits(tree)
        best, lowest = -1, 0.0
        for qubit in range(n_qubits):
            if tree.level[qubit] != ABSENT and not is_cut[qubit]:
                cost = _DEGREE_WEIGHT * _degree(tree, qubit)
                if n_left <= _MOST_COMPARED:
                    cost += tree_cost(tree, column_tree(state.rows, tree, columns[qubit], qubit))
                    cost += tree_cost(tree, column_tree(state.dual, tree, columns[qubit], qubit))
                if best < 0 or cost < lowest:
                    best, lowest = qubit, cost
        _settle(state, tree, best, columns[best])
        tree.level[best] = ABSENT


@inner
def _settle(state: Elimination, tree: Tree, qubit: int, column: int) -> None:
    """Leave a single 1 in `column` and in row `qubit`, where they cross."""
    clear_column(state, tree, column_tree(state.rows, tree, column, qubit))
    # The dual's column marks the rows whose sum is the row that we want.
    size = column_tree(state.dual, tree, column, qubit)
    for index in range(1, size):
        # A row that is not wanted is added twice, and so cancels.
        if not tree.terminal[tree.order[index]]:
            add_row(state, tree.order[index], tree.parent[tree.order[index]])
    for index in range(size - 1, 0, -1):
        add_row(state, tree.order[index], tree.parent[tree.order[index]])


@inner
def _degree(tree: Tree, qubit: int) -> float:
    """Where edges have costs, dear ones count against it, so that a qubit with many of them goes early."""
    degree = 0.0
    for slot in range(tree.starts[qubit], tree.starts[qubit + 1]):
        if tree.level[tree.neighbors[slot]] != ABSENT:
            degree += 3 - 2 * tree.edge_cost[slot] if len(tree.edge_cost) else 1
    return degree


@subroutine
def _pick_light_columns(state: Elimination, tree: Tree, columns: Qubits) -> None:
    """Give each qubit, of the columns where its row has a 1, that with the fewest 1s here and in the dual."""
    n_qubits = len(columns)
    weights = np.zeros(n_qubits, dtype=np.int32)
    for qubit in range(n_qubits):
        if tree.level[qubit] != ABSENT:
            for column in range(n_qubits):
                weights[column] += has_bit(state.rows[qubit], column) + has_bit(state.dual[qubit], column)
    for qubit in range(n_qubits):
        if tree.level[qubit] != ABSENT:
            best = -1
            for column in range(n_qubits):
                if has_bit(state.rows[qubit], column) and (best < 0 or weights[column] < weights[best]):
                    best = column
            columns[qubit] = best


@subroutine
def _cut_qubits(tree: Tree) -> Flags:
    """Mark the qubits whose removal would cut what is left, by Hopcroft and Tarjan's depth-first search."""
    n_qubits = len(tree.level)
    is_cut = np.zeros(n_qubits, dtype=np.bool_)
    depth = np.zeros(n_qubits, dtype=np.int32)  # from 1; 0 until the qubit is reached
    lowest = np.zeros(n_qubits, dtype=np.int32)  # the least depth that an edge from its subtree leads to
    n_tried = np.zeros(n_qubits, dtype=np.int32)
    root = 0
    while tree.level[root] == ABSENT:
        root += 1
    qubit, n_branches = root, 0
    depth[root] = 1
    while True:
        slot = tree.starts[qubit] + n_tried[qubit]
        if slot < tree.starts[qubit + 1]:
            n_tried[qubit] += 1
            neighbor = tree.neighbors[slot]
            if depth[neighbor]:
                lowest[qubit] = min(lowest[qubit], depth[neighbor])
            elif tree.level[neighbor] != ABSENT:
                n_branches += qubit == root
                tree.parent[neighbor] = qubit
                depth[neighbor] = lowest[neighbor] = depth[qubit] + 1
                qubit = neighbor
        elif qubit == root:
            is_cut[root] = n_branches > 1
            return is_cut
        else:
            parent = tree.parent[qubit]
            is_cut[parent] |= lowest[qubit] >= depth[parent]
            lowest[parent] = min(lowest[parent], lowest[qubit])
            qubit = parent
