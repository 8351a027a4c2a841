"""Steiner trees: small trees of a device that join given qubits."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from zxroute.device.model import Device, WeightedDevice, adjacency_of
from zxroute.device.noise import edge_costs
from zxroute.runtime.arrays import Flags, Floats, Ints
from zxroute.runtime.jit import inline, inner, kernel

# As wide as a loop's counter, so that a helper compiles once whichever of the two it is given.
Qubits: TypeAlias = NDArray[np.int64]

ABSENT = -1  # the level of a qubit that no tree may use
_IN_TREE = 1 << 30


class Tree(NamedTuple):
    """A device, with room to grow one tree at a time. Set `terminal` and `level`, then call `grow_tree`."""

    starts: Ints  # as in `Adjacency`
    neighbors: Ints
    edge_cost: Floats  # of the edge to each neighbour; empty if all edges are alike
    cost_to: Floats  # of the cheapest path so far from the tree to each qubit
    terminal: Flags  # the qubits to be joined
    level: Qubits  # a child's level is never above its parent's; equal levels leave the tree free
    order: Qubits  # the tree's qubits, parents first; one that is no terminal is followed by a child
    parent: Qubits
    reached: Qubits  # the number of the last search that came to each qubit
    queue: Qubits


def new_tree(device: Device) -> Tree:
    """Return room for trees that may use the whole of `device`."""
    _, starts, neighbors, edge_ids = adjacency_of(device)
    terminal = np.zeros(device.n_qubits, dtype=np.bool_)
    edge_cost = edge_costs(device)[edge_ids] if isinstance(device, WeightedDevice) else np.empty(0)
    numbers = np.zeros((5, device.n_qubits), np.int64)
    return Tree(starts, neighbors, edge_cost, np.zeros(device.n_qubits), terminal, *numbers)


def joining_qubits(device: Device, terminals: Flags) -> Ints:
    """Return, in rising order, the qubits of a Steiner tree for `terminals`, which lie in one piece.

    >>> joining_qubits(Device([(0, 1), (1, 2), (2, 3)]), np.array([False, True, False, True])).tolist()
    [1, 2, 3]
    """
    tree = new_tree(device)
    tree.terminal[:] = terminals
    return np.sort(tree.order[: _grow(tree, int(terminals.argmax()))]).astype(np.int32)


def tree_edges(tree: Tree, root: int) -> list[tuple[int, int]]:
    """Grow a tree from Python, and return its (parent, child) edges, parents first."""
    children = tree.order[1 : _grow(tree, root)]
    return list(zip(tree.parent[children].tolist(), children.tolist(), strict=True))


@kernel
def _grow(tree: Tree, root: int) -> int:
    return grow_tree(tree, root)


@inner
def grow_tree(tree: Tree, root: int) -> int:
    """Join to `root` every terminal that it can reach, and return the number of qubits in the tree.

    The nearest terminal is joined first, by a shortest path. With equal levels, that gives at most
    twice the fewest edges possible. Where edges have costs, the cheapest terminal is joined first.
    """
    missing = 0
    for qubit in range(len(tree.order)):
        tree.reached[qubit] = 0
        missing += tree.terminal[qubit] and qubit != root
    tree.order[0], tree.parent[root], tree.reached[root] = root, root, _IN_TREE
    size, n_scanned, search, is_weighted = 1, 0, 0, len(tree.edge_cost) > 0
    while missing:
        if n_scanned < size and not is_weighted:  # Most terminals are next to the tree, and need no search.
            grown = _join_neighbors(tree, size, tree.order[n_scanned])
            missing -= grown - size
            size = grown
            n_scanned += 1
        else:
            search += 1
            nearest = (
                _cheapest_terminal(tree, size, search)
                if is_weighted
                else _nearest_terminal(tree, size, search)
            )
            if nearest < 0:
                break
            size = _join_path(tree, size, nearest)
            missing -= 1
            n_scanned = size - 1  # Grow on from the terminal: branching within a path costs Nash et al. more.
    return size


@inner
def tree_cost(tree: Tree, size: int) -> int:
    """Count the CNOTs that gather the terminals' parity: one an edge, and one a qubit that is no terminal."""
    cost = size - 1
    for index in range(size):
        cost += not tree.terminal[tree.order[index]]
    return cost


@inline
def _join_neighbors(tree: Tree, size: int, qubit: int) -> int:
    for slot in range(tree.starts[qubit], tree.starts[qubit + 1]):
        child = tree.neighbors[slot]
        is_missing = tree.terminal[child] and tree.reached[child] != _IN_TREE
        if is_missing and ABSENT < tree.level[child] <= tree.level[qubit]:
            tree.order[size], tree.parent[child], tree.reached[child] = child, qubit, _IN_TREE
            size += 1
    return size


@inline
def _nearest_terminal(tree: Tree, size: int, search: int) -> int:
    """Search breadth first from the whole tree, leaving the way back in `parent`. Return -1 on failure."""
    for index in range(size):
        tree.queue[index] = tree.order[index]
    head, tail = 0, size
    while head < tail:
        qubit = tree.queue[head]
        head += 1
        for slot in range(tree.starts[qubit], tree.starts[qubit + 1]):
            child = tree.neighbors[slot]
            if tree.reached[child] < search and ABSENT < tree.level[child] <= tree.level[qubit]:
                tree.parent[child], tree.reached[child] = qubit, search
                if tree.terminal[child]:
                    return child
                tree.queue[tail] = child
                tail += 1
    return -1


@inner
def _cheapest_terminal(tree: Tree, size: int, search: int) -> int:
    """Do as `_nearest_terminal`, by Dijkstra's method. Only an edge to a terminal is used just once."""
    for index in range(size):
        tree.queue[index], tree.cost_to[tree.order[index]] = tree.order[index], 0.0
    head, tail = 0, size
    while head < tail:
        if head >= size:
            for index in range(head + 1, tail):
                if tree.cost_to[tree.queue[index]] < tree.cost_to[tree.queue[head]]:
                    tree.queue[head], tree.queue[index] = tree.queue[index], tree.queue[head]
            if tree.terminal[tree.queue[head]]:
                return tree.queue[head]
        qubit = tree.queue[head]
        head += 1
        for slot in range(tree.starts[qubit], tree.starts[qubit + 1]):
            child = tree.neighbors[slot]
            cost = tree.cost_to[qubit] + tree.edge_cost[slot] * (1 if tree.terminal[child] else 2)
            is_new = tree.reached[child] < search
            if (is_new or cost < tree.cost_to[child]) and ABSENT < tree.level[child] <= tree.level[qubit]:
                tree.parent[child], tree.reached[child], tree.cost_to[child] = qubit, search, cost
                if is_new:
                    tree.queue[tail] = child
                    tail += 1
    return -1


@inline
def _join_path(tree: Tree, size: int, end: int) -> int:
    length = 0
    while tree.reached[end] != _IN_TREE:
        tree.queue[length], tree.reached[end] = end, _IN_TREE
        length += 1
        end = tree.parent[end]
    for step in range(length):
        tree.order[size + step] = tree.queue[length - 1 - step]
    return size + length
