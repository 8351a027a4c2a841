"""Rooted trees on a device: the shapes on which regular networks run."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zxroute.device.model import Adjacency, Device, adjacency_of
from zxroute.gf2.random import random_state, random_unit
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.jit import inline, kernel

_WIDTH = 192  # of the beam that looks for a spine
_NONE = -1


class Tree(NamedTuple):
    root: int
    children: dict[int, list[int]]  # of every vertex, in order

    def preorder(self) -> list[int]:
        order, stack = [], [self.root]
        while stack:
            order.append(stack.pop())
            stack += reversed(self.children[order[-1]])
        return order

    def parents(self) -> dict[int, int]:
        return {child: parent for parent, children in self.children.items() for child in children}


def path_tree(path: Sequence[int]) -> Tree:
    return Tree(path[0], {vertex: list(path[index + 1 : index + 2]) for index, vertex in enumerate(path)})


def caterpillar(device: Device, n_qubits: int, seed: int = 0) -> Tree | None:
    """Return a short path with leaves, which have `n_qubits` in all. The path takes each first child."""
    spine = _spine(adjacency_of(device), n_qubits, random_state(seed)).tolist()
    if not spine:
        return None
    tree = path_tree(spine)
    for vertex in spine:
        _adopt_neighbors(tree, vertex, device, n_qubits)
    return tree


def broom(device: Device, handle: Sequence[int], n_qubits: int) -> Tree | None:
    """Return the path `handle` with a breadth-first tree at its end, whose smaller branches come first."""
    tree, queue = path_tree(handle), [handle[-1]]
    for vertex in queue:
        queue += _adopt_neighbors(tree, vertex, device, n_qubits)
    sizes: dict[int, int] = {}
    for vertex in reversed(queue):
        tree.children[vertex].sort(key=sizes.__getitem__)
        sizes[vertex] = 1 + sum(sizes[child] for child in tree.children[vertex])
    return tree if len(tree.children) == n_qubits else None


def _adopt_neighbors(tree: Tree, vertex: int, device: Device, n_qubits: int) -> list[int]:
    _, starts, neighbors, _ = adjacency_of(device)
    free = [
        each for each in neighbors[starts[vertex] : starts[vertex + 1]].tolist() if each not in tree.children
    ]
    adopted = free[: n_qubits - len(tree.children)]
    tree.children[vertex] += adopted
    tree.children.update({each: [] for each in adopted})
    return adopted


class _Spines(NamedTuple):
    """Paths of one length."""

    paths: Ints
    is_reached: Flags  # on the path, or beside it
    n_reached: Ints
    scores: Floats  # the sum of `n_reached` over all lengths so far


@kernel
def _spine(graph: Adjacency, goal: int, random: Words) -> Ints:
    """Find by beam search a path that has `goal` qubits on it or beside it, and has many of them early."""
    n_qubits = len(graph.starts) - 1
    shape = 2, _WIDTH
    paths, is_reached = np.empty((*shape, goal), np.int32), np.zeros((*shape, n_qubits), np.bool_)
    n_reached, scores = np.zeros(shape, np.int32), np.zeros(shape)
    steps, ranks, size = np.empty((2 * _WIDTH, 2), np.int32), np.empty(2 * _WIDTH), 1
    for length in range(goal):
        this, other = length & 1, 1 - (length & 1)
        old = _Spines(paths[this], is_reached[this], n_reached[this], scores[this])
        new = _Spines(paths[other], is_reached[other], n_reached[other], scores[other])
        size = _best_steps(graph, old, size, length, steps, ranks, random)
        for slot in range(size):
            _take_step(graph, old, steps[slot, 0], new, slot, length, steps[slot, 1])
            if new.n_reached[slot] >= goal:
                return new.paths[slot, : length + 1].copy()
    return paths[0, 0, :0].copy()


@inline
def _best_steps(
    graph: Adjacency, spines: _Spines, size: int, length: int, steps: Ints, ranks: Floats, random: Words
) -> int:
    """List the best pairs of a spine and its next qubit, in order. Return how many there are."""
    count = 0
    for slot in range(size):
        end = spines.paths[slot, length - 1] if length else _NONE
        first, last = (graph.starts[end], graph.starts[end + 1]) if length else (0, len(graph.starts) - 1)
        for link in range(first, last):
            qubit, rank = graph.neighbors[link] if length else link, spines.scores[slot] + random_unit(random)
            for position in range(length):
                rank = -np.inf if spines.paths[slot, position] == qubit else rank
            for beyond in range(graph.starts[qubit], graph.starts[qubit + 1]):
                rank += not spines.is_reached[slot, graph.neighbors[beyond]]
            if rank > -np.inf:
                index = count
                while index and ranks[index - 1] < rank + spines.n_reached[slot]:
                    ranks[index] = ranks[index - 1]
                    steps[index, 0], steps[index, 1] = steps[index - 1, 0], steps[index - 1, 1]
                    index -= 1
                ranks[index], steps[index, 0], steps[index, 1] = rank + spines.n_reached[slot], slot, qubit
                count = min(count + 1, _WIDTH)
    return count


@inline
def _take_step(
    graph: Adjacency, old: _Spines, source: int, new: _Spines, slot: int, length: int, qubit: int
) -> None:
    for position in range(length):
        new.paths[slot, position] = old.paths[source, position]
    for each in range(new.is_reached.shape[1]):
        new.is_reached[slot, each] = old.is_reached[source, each] or each == qubit
    new.paths[slot, length], new.n_reached[slot] = qubit, max(old.n_reached[source], 1)
    for link in range(graph.starts[qubit], graph.starts[qubit + 1]):
        new.n_reached[slot] += not new.is_reached[slot, graph.neighbors[link]]
        new.is_reached[slot, graph.neighbors[link]] = True
    new.scores[slot] = old.scores[source] + new.n_reached[slot]
