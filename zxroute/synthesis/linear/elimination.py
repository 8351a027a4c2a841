"""What the eliminations share: a matrix that records its row additions, and additions along a tree.

An addition (control, target) adds row `control` to row `target`, as that CNOT does. A function that
takes a tree and its `size` works on the tree that was grown last.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxroute.device.model import Device
from zxroute.device.steiner import ABSENT, Tree, grow_tree, new_tree
from zxroute.gf2.bits import has_bit, xor_into
from zxroute.gf2.matrix import pack
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inner

_FIRST_CAPACITY = 1 << 24


class Elimination(NamedTuple):
    rows: Words
    dual: Words  # the inverse transposed, kept in step; it has no columns unless a strategy asks for it
    log: Ints  # (capacity, 2)
    n_added: NDArray[np.int64]  # (1,): the additions made, which may be more than `log` could hold

    @property
    def additions(self) -> Ints:
        return self.log[: self.n_added[0]]


def run(
    eliminate: Callable[..., None], matrix: Flags, device: Device, *options: object, dual: Flags | None = None
) -> Elimination:
    """Call the kernel `eliminate(state, tree, *options)` on a copy of `matrix`, and return the state."""
    capacity = min(4 * len(matrix) ** 2, _FIRST_CAPACITY)
    while True:
        packed_dual = np.empty((len(matrix), 0), dtype=np.uint64) if dual is None else pack(dual)
        log = np.empty((capacity, 2), dtype=np.int32)
        state = Elimination(pack(matrix), packed_dual, log, np.zeros(1, dtype=np.int64))
        eliminate(state, new_tree(device), *options)
        if state.n_added[0] <= capacity:
            return state
        capacity = int(state.n_added[0])  # Not every strategy has a useful bound, so run again with room.


@inner
def add_row(state: Elimination, control: int, target: int) -> None:
    xor_into(state.rows[target], state.rows[control])
    xor_into(state.dual[control], state.dual[target])
    count = state.n_added[0]
    if count < len(state.log):
        state.log[count, 0], state.log[count, 1] = control, target
    state.n_added[0] = count + 1


@inner
def column_tree(rows: Words, tree: Tree, column: int, root: int) -> int:
    """Grow a tree from `root` to the qubits that are present and have a 1 in `column`."""
    for qubit in range(len(rows)):
        tree.terminal[qubit] = tree.level[qubit] != ABSENT and has_bit(rows[qubit], column)
    return grow_tree(tree, root)


@inner
def clear_column(state: Elimination, tree: Tree, size: int) -> None:
    """Turn a column whose 1s are the terminals into one whose only 1 is at the root."""
    for index in range(size - 2, -1, -1):
        # A qubit that holds 0 could cancel nothing, so it first borrows its child's 1.
        if not tree.terminal[tree.order[index]]:
            add_row(state, tree.order[index + 1], tree.order[index])
    empty_tree(state, tree, size)


@inner
def empty_tree(state: Elimination, tree: Tree, size: int) -> None:
    """Add each parent to its children, deepest first, so that it keeps its 1 until they have used it."""
    for index in range(size - 1, 0, -1):
        add_row(state, tree.parent[tree.order[index]], tree.order[index])


@inner
def add_to_next_terminals(state: Elimination, tree: Tree, size: int) -> None:
    """Add to each terminal the row that the terminal above it held at first. No other row changes.

    This is R + R' + R* of Nash et al., II.2: 4(l - 1) additions for a path of length l > 1. Their R*,
    which restores the qubits in between, goes first here. Then one sweep serves every sub-tree.
    """
    for with_terminals in range(2):
        for index in range(size - 1, 0, -1):
            child = tree.order[index]
            if with_terminals or not tree.terminal[child]:
                add_row(state, tree.parent[child], child)
        for index in range(1, size):
            child = tree.order[index]
            if (with_terminals or not tree.terminal[child]) and not tree.terminal[tree.parent[child]]:
                add_row(state, tree.parent[child], child)


@inner
def fan_out(state: Elimination, tree: Tree, root: int) -> None:
    """Add row `root` to every other terminal. No other row changes."""
    tree.terminal[root] = True
    size = grow_tree(tree, root)
    is_nested = False
    for index in range(1, size):
        parent = tree.parent[tree.order[index]]
        is_nested |= parent != root and tree.terminal[parent]
    if not is_nested:
        add_to_next_terminals(state, tree, size)
        return
    # Clear the terminals as if they were a column, then undo all but the root's own additions.
    # The undoing carries the root's row to just those qubits that were cleared.
    clear_column(state, tree, size)
    for index in range(1, size):
        if tree.parent[tree.order[index]] != root:
            add_row(state, tree.parent[tree.order[index]], tree.order[index])
    for index in range(1, size):
        if not tree.terminal[tree.order[index]]:
            add_row(state, tree.order[index + 1], tree.order[index])


@inner
def add_distant_row(state: Elimination, tree: Tree, control: int, target: int) -> None:
    """Add one row to another along a shortest path. No other row changes."""
    for qubit in range(len(tree.terminal)):
        tree.terminal[qubit] = qubit == target
    fan_out(state, tree, control)
