"""Steiner-Gauss: Kissinger and Meijer-van de Griend, arXiv:1904.00633, sections 2.2 and 4.1.

The kernels see the qubits numbered in post-order along a spanning tree. So removing them in rising
order never cuts the device, and from the highest a descending path leads to every other.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zxroute.device.model import Device, coupling_of, subdevice
from zxroute.device.steiner import ABSENT, Tree
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inner, kernel
from zxroute.synthesis.linear.elimination import (
    Elimination,
    add_row,
    clear_column,
    column_tree,
    empty_tree,
    run,
)

_STARTS_TRIED = 8


class _Numbering(NamedTuple):
    qubits: Ints  # in post-order
    device: Device  # with `qubits[i]` called i
    parents: Ints  # in the spanning tree, in the new numbers; the top is its own parent


def steiner_gauss(matrix: Flags, device: Device) -> Ints:
    """Return the additions that turn `matrix` into the identity: first below the diagonal, then above."""
    qubits, renumbered, parents = _numbering(device)
    return qubits[run(_eliminate, matrix[qubits][:, qubits], renumbered, parents).additions]


@lru_cache(maxsize=256)
def _numbering(device: Device) -> _Numbering:
    """Find a spanning tree with few branches: a Hamiltonian path needs none of the recursive steps."""
    coupling = coupling_of(device)
    numbers = np.arange(device.n_qubits, dtype=np.int32)
    if (np.diagonal(coupling.distance, 1) == 1).all():
        return _Numbering(numbers, device, np.minimum(numbers + 1, numbers[-1]))
    neighbors = [part.tolist() for part in np.split(coupling.neighbors, coupling.starts[1:-1])]
    starts = sorted(range(device.n_qubits), key=lambda qubit: len(neighbors[qubit]))[:_STARTS_TRIED]
    parent = max(
        (_depth_first(neighbors, start) for start in starts), key=lambda tree: len(set(tree.values()))
    )
    qubits = np.array(list(parent), dtype=np.int32)
    parents = np.argsort(qubits)[list(parent.values())].astype(np.int32)
    return _Numbering(qubits, subdevice(device, qubits), parents)


def _depth_first(neighbors: list[list[int]], start: int) -> dict[int, int]:
    """Return each qubit's parent, in post-order. Taking the most enclosed neighbour first strands few."""
    n_exits = [len(around) for around in neighbors]
    parent, path, seen = {}, [start], {start}
    while path:
        exits = [qubit for qubit in neighbors[path[-1]] if qubit not in seen]
        if exits:
            path.append(min(exits, key=n_exits.__getitem__))
            seen.add(path[-1])
            for qubit in neighbors[path[-1]]:
                n_exits[qubit] -= 1
        else:
            qubit = path.pop()
            parent[qubit] = path[-1] if path else qubit
    return parent


@kernel
def _eliminate(state: Elimination, tree: Tree, parents: Ints) -> None:
    """STEINER-GAUSS-REC. It recurses only on paths, where it needs no further recursion."""
    top = len(parents) - 1
    finished = np.zeros(len(parents), dtype=np.bool_)
    n_children = np.zeros(len(parents), dtype=np.int32)
    for qubit in range(top):
        n_children[parents[qubit]] += 1
    _steiner_down(state, tree, finished, 0, top)
    while top > 0:
        leaf = top
        if n_children[top] > 1:
            while finished[leaf] or n_children[leaf]:
                leaf -= 1
        _steiner_up(state, tree, finished, 0, leaf, top)
        # The paper's path W is every unfinished qubit from `leaf` to `top`. It is no longer triangular.
        _steiner_down(state, tree, finished, leaf, top)
        for column in range(top, leaf, -1):
            if not finished[column]:
                _steiner_up(state, tree, finished, leaf, column, column)
        finished[leaf] = True
        n_children[parents[leaf]] -= 1
        while finished[top]:
            top -= 1


@inner
def _steiner_down(state: Elimination, tree: Tree, finished: Flags, bottom: int, top: int) -> None:
    """Make upper triangular the block of the unfinished qubits from `bottom` to `top`."""
    for qubit in range(len(finished)):
        tree.level[qubit] = 0 if bottom <= qubit <= top and not finished[qubit] else ABSENT
    for column in range(bottom, top):
        if not finished[column]:
            clear_column(state, tree, column_tree(state.rows, tree, column, column))
            tree.level[column] = ABSENT


@inner
def _steiner_up(state: Elimination, tree: Tree, finished: Flags, bottom: int, column: int, top: int) -> None:
    """Clear `column` above the diagonal. Only among the qubits from `column` to `top` may the tree ascend."""
    for qubit in range(len(finished)):
        tree.level[qubit] = min(qubit, column) if bottom <= qubit <= top and not finished[qubit] else ABSENT
    size = column_tree(state.rows, tree, column, column)
    for index in range(1, size):
        # Fill from the parent: a row added to a later one would spoil the triangle.
        if not tree.terminal[tree.order[index]]:
            add_row(state, tree.parent[tree.order[index]], tree.order[index])
    empty_tree(state, tree, size)
