"""Networks of CNOTs in which the parities of all pairs, or of a band of them, appear on some wire."""

from collections.abc import Sequence

import numpy as np

from zxroute.device.trees import Tree
from zxroute.runtime.arrays import Ints


def twine(tree: Tree) -> Ints:
    """Return the parity twine of arXiv:2408.10907, on any tree.

    The qubits take their turns in preorder. Each walks from the root along the first branches that are
    left, for two gates a step, and stays at the leaf. It leaves its parity with every qubit that it passes,
    and for one gate with every qubit beside its way. Those hold their parities with the last walker until
    then, which cancel, since the walker carries one too until it meets the last walker.
    """
    waiting, parents = {vertex: list(children) for vertex, children in tree.children.items()}, tree.parents()
    cnots, last = list[tuple[int, int]](), -1
    for _ in waiting:
        vertex = tree.root
        while True:
            meeting = [(last, vertex)] if parents.get(last) == vertex else []
            if not waiting[vertex]:
                break
            ahead, *beside = waiting[vertex]
            cnots += [(vertex, each) for each in beside]
            cnots += [*meeting, (ahead, vertex), (vertex, ahead), *meeting]
            vertex = ahead
        cnots += meeting
        last = vertex
        if vertex != tree.root:
            del waiting[parents[vertex]][0]
    return np.array(cnots, dtype=np.int32)


def twine_size(tree: Tree) -> int:
    """Count the gates of `twine` without making them."""
    depths, entered, total = {tree.root: 0}, {}, 0  # the turn in which a walker first enters each vertex
    parents = tree.parents()
    for index, vertex in enumerate(tree.preorder()):
        depths |= dict.fromkeys(tree.children[vertex], depths[vertex] + 1)
        entered[vertex] = index - depths[vertex]
        if index:
            n_turns_beside = entered[vertex] - entered[parents[vertex]]
            total += 2 * depths[vertex] + n_turns_beside + (2 if n_turns_beside else 1)
    return total


def swap_network(path: Sequence[int]) -> Ints:
    """Return the odd-even swaps that reverse `path`. The first gate of each shows the parity of its pair."""
    edges = np.column_stack([path[:-1], path[1:]]).astype(np.int32)
    swaps = np.concatenate([edges[layer % 2 :: 2] for layer in range(len(path))])
    return np.stack([swaps, swaps[:, ::-1], swaps], axis=1).reshape(-1, 2)
