"""Reordering commuting gates for less depth, by list scheduling. It costs no gate."""

from functools import lru_cache

import numpy as np
import rustworkx

from zxroute.circuit.layout import Layout
from zxroute.passes.pair_blocks import PairBlocks, Queues, cut_into_pairs, queues_of, side_of, tails_of
from zxroute.passes.swap_plans import unswapped
from zxroute.pauli.skeleton import push_turns
from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, inner, kernel

_ROUNDS = 3


def scheduled(skeleton: Ints, n_qubits: int, *, splits_blocks: bool = True) -> Ints:
    """Return the rows of `skeleton` in an order that is no deeper.

    Whole blocks commute where their gates do not, and the other way round, so each has its turn.
    """
    skeleton = push_turns(skeleton, n_qubits)
    for fuses in (True, False) if splits_blocks else (True,):
        cut = cut_into_pairs(skeleton, n_qubits, fuses=fuses)
        skeleton = unswapped(shallow_order(cut.blocks, n_qubits), Layout.identity(n_qubits)).skeleton(cut)
    return skeleton


def shallow_order(blocks: PairBlocks, n_qubits: int) -> Ints:
    """Schedule by the critical path, and then back and forth, each time by the times of the last pass."""
    best = np.arange(len(blocks.qubits), dtype=np.int32)
    least, backward = _depth(blocks, n_qubits), blocks.reversed()
    urgency = _critical_paths(blocks, n_qubits)
    if least <= urgency.max(initial=0):
        return best
    # Within a layer of commuting gates all paths are alike, and only a colouring of the edges finds the best.
    ends = _list_schedule(blocks, -_edge_colours(blocks.qubits, n_qubits), n_qubits)
    if ends.max() < least:
        best, least = np.argsort(ends, kind="stable").astype(np.int32), ends.max()
    for _ in range(_ROUNDS):
        ends = _list_schedule(blocks, urgency, n_qubits)
        if ends.max(initial=0) < least:
            best, least = np.argsort(ends, kind="stable").astype(np.int32), ends.max()
        elif ends.max(initial=0) == least:
            break
        urgency = _list_schedule(backward, ends[::-1].copy(), n_qubits)[::-1].copy()
    return best


def _edge_colours(pairs: Ints, n_qubits: int) -> Ints:
    """Return a colour for each pair, such that different pairs of one colour share no qubit."""
    codes, which = np.unique(pairs.min(axis=1) * np.int64(n_qubits) + pairs.max(axis=1), return_inverse=True)
    return _colouring(tuple(codes.tolist()), n_qubits)[which]


@lru_cache(maxsize=32)
def _colouring(codes: tuple[int, ...], n_qubits: int) -> Ints:
    graph: rustworkx.PyGraph = rustworkx.PyGraph()
    graph.extend_from_edge_list([divmod(code, n_qubits) for code in codes])
    if rustworkx.is_bipartite(graph):
        colours = rustworkx.graph_bipartite_edge_color(graph)
    else:
        colours = rustworkx.graph_misra_gries_edge_color(graph)
    return np.array([colours[edge] for edge in range(len(codes))], dtype=np.int32)


@kernel
def _depth(blocks: PairBlocks, n_qubits: int) -> int:
    clocks, depth = np.zeros(n_qubits, np.int32), 0
    for block in range(len(blocks.qubits)):
        one, other = blocks.qubits[block, 0], blocks.qubits[block, 1]
        clocks[one] = clocks[other] = max(clocks[one], clocks[other]) + blocks.n_gates[block]
        depth = max(depth, clocks[one])
    return depth


@kernel
def _critical_paths(blocks: PairBlocks, n_qubits: int) -> Ints:
    tails, paths = tails_of(blocks, n_qubits), blocks.n_gates.copy()
    for block in range(len(paths)):
        paths[block] += max(tails[block, 0], tails[block, 1])
    return paths


@kernel
def _list_schedule(blocks: PairBlocks, urgency: Ints, n_qubits: int) -> Ints:
    """At each time, start every ready block whose qubits are free, the most urgent first. Return the ends."""
    queues, n_blocks = queues_of(blocks, n_qubits), len(blocks.qubits)
    ends, clocks = np.zeros(n_blocks, np.int32), np.zeros(n_qubits, np.int32)
    heads = queues.starts.copy()  # by qubit: its queue's start, and one more for each block that has run
    n_waits = np.full(n_blocks, 2, np.int32)  # on how many of its qubits a block's group is not yet open
    ready, started, n_ready = np.empty(n_blocks, np.int32), np.empty(n_qubits, np.int32), 0
    for qubit in range(n_qubits):
        n_ready = _open_group(blocks, queues, heads, qubit, n_waits, ready, n_ready, urgency)
    now = 0
    while n_ready:
        n_kept = n_started = 0
        for index in range(n_ready):
            block = ready[index]
            one, other = blocks.qubits[block, 0], blocks.qubits[block, 1]
            if max(clocks[one], clocks[other]) <= now:
                ends[block] = clocks[one] = clocks[other] = now + blocks.n_gates[block]
                started[n_started], started[n_started + 1] = one, other
                n_started += 2
            else:
                ready[n_kept] = block
                n_kept += 1
        n_ready, now = n_kept, now + 1
        for index in range(n_started):
            heads[started[index]] += 1
            n_ready = _open_group(blocks, queues, heads, started[index], n_waits, ready, n_ready, urgency)
    return ends


@inner
def _open_group(
    blocks: PairBlocks,
    queues: Queues,
    heads: Ints,
    qubit: int,
    n_waits: Ints,
    ready: Ints,
    n_ready: int,
    urgency: Ints,
) -> int:
    """If the last group on `qubit` is finished, add those blocks of the next that wait for no other."""
    head = heads[qubit]
    if head == queues.starts[qubit + 1]:
        return n_ready
    side = side_of(blocks, queues.blocks[head], qubit)
    if queues.group_starts[queues.blocks[head], side] == head:
        for position in range(head, queues.group_ends[queues.blocks[head], side]):
            block = queues.blocks[position]
            n_waits[block] -= 1
            if n_waits[block] == 0:
                n_ready = _insert(ready, n_ready, block, urgency)
    return n_ready


@inline
def _insert(ready: Ints, n_ready: int, block: int, urgency: Ints) -> int:
    index = n_ready
    while index and urgency[ready[index - 1]] < urgency[block]:
        ready[index] = ready[index - 1]
        index -= 1
    ready[index] = block
    return n_ready + 1
