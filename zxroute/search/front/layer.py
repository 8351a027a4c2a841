"""The front layer, and the weights of the blocks behind it. All states of the beam share them.

The search takes one block at a time from the front layer. It is *pending* until then, although a state in
which its qubits happen to meet runs it early.
"""

from typing import NamedTuple

import numpy as np

from zxroute.passes.pair_blocks import PairBlocks, Queues, queues_of, side_of, tails_of
from zxroute.runtime.arrays import Flags, Floats, Ints
from zxroute.runtime.jit import inline, inner, subroutine
from zxroute.search.front.config import FrontConfig

HORIZON = 2048  # No block enters the front layer before the one this far before it is taken.
_FAINTEST, _FARTHEST = 0.04, 24  # The lookahead on a qubit ends at this weight, or this many blocks.

# The entries of `FrontLayer.counts`.
N_READY, N_CHANGED, OLDEST, ADMITTED, SEGMENT_START = range(5)


class FrontLayer(NamedTuple):
    blocks: PairBlocks
    segment_ends: Ints  # by block: no block from there on may run before it
    queues: Queues  # A block that is taken moves to the head of its queues, and the heads move past it.
    heads: Ints
    lookahead_ends: Ints  # by qubit, in its queue
    ready: Ints  # the front layer: the pending blocks that wait for no other
    is_ready: Flags
    is_taken: Flags
    decays: Floats  # by the number of blocks that must come first
    factors: Floats  # (blocks, 2): the weight of a block is the product of one from each of its qubits
    weights: Floats
    changed: Ints  # the blocks whose weights the last choice has changed,
    changes: Floats  # and by how much
    tails: Ints  # see `tails_of`
    depth_left: Ints  # by qubit: an estimate, for its pending blocks and what follows them
    counts: Ints


@subroutine
def new_front_layer(blocks: PairBlocks, segment_ends: Ints, n_qubits: int, config: FrontConfig) -> FrontLayer:
    n_blocks, queues = len(blocks.qubits), queues_of(blocks, n_qubits)
    decays, reach = np.ones(_FARTHEST), 1
    while reach < _FARTHEST and decays[reach - 1] * config.decay > _FAINTEST:
        decays[reach] = decays[reach - 1] * config.decay
        reach += 1
    front = FrontLayer(
        blocks,
        segment_ends,
        queues,
        queues.starts.copy(),
        queues.starts.copy(),
        np.empty(HORIZON, np.int32),
        np.zeros(n_blocks, np.bool_),
        np.zeros(n_blocks, np.bool_),
        decays[:reach],
        np.zeros((n_blocks, 2)),
        np.zeros(n_blocks),
        np.empty(2 * n_blocks + 1, np.int32),
        np.empty(2 * n_blocks + 1),
        tails_of(blocks, n_qubits),
        np.zeros(n_qubits, np.int32),
        np.zeros(5, np.int32),
    )
    for qubit in range(n_qubits):
        _look_ahead(front, qubit, config)
    return front


@inner
def take(front: FrontLayer, index: int, config: FrontConfig) -> int:
    """Take the block at `index` out of the front layer, and weigh the others as if it had run."""
    block = front.ready[index]
    front.counts[N_READY] -= 1
    front.ready[index] = front.ready[front.counts[N_READY]]
    front.is_taken[block] = True
    _set_weight(front, block, 0.0)
    for side in range(2):
        qubit, queue = front.blocks.qubits[block, side], front.queues.blocks
        head = position = front.heads[qubit]
        while queue[position] != block:
            position += 1
        queue[position], queue[head] = queue[head], block
        front.heads[qubit] += 1
    for side in range(2):
        _look_ahead(front, front.blocks.qubits[block, side], config)
    return block


@inner
def release_after(front: FrontLayer, block: int) -> None:
    """Add the blocks that waited only for `block` to the end of the front layer."""
    for side in range(2):
        qubit = front.blocks.qubits[block, side]
        if front.heads[qubit] == front.queues.group_ends[block, side]:
            for position in range(front.heads[qubit], front.lookahead_ends[qubit]):
                _release(front, front.queues.blocks[position])


@inner
def admit(front: FrontLayer) -> None:
    """Let in the blocks that the horizon or the end of a segment has held back."""
    counts, n_blocks = front.counts, len(front.is_taken)
    while counts[OLDEST] < n_blocks and front.is_taken[counts[OLDEST]]:
        counts[OLDEST] += 1
        if counts[OLDEST] == front.segment_ends[counts[OLDEST] - 1]:
            counts[SEGMENT_START] = counts[OLDEST]
    if counts[OLDEST] < n_blocks:
        while counts[ADMITTED] < min(counts[OLDEST] + HORIZON, front.segment_ends[counts[OLDEST]]):
            counts[ADMITTED] += 1
            _release(front, counts[ADMITTED] - 1)


@inline
def _release(front: FrontLayer, block: int) -> None:
    if front.is_ready[block] or block >= front.counts[ADMITTED]:
        return
    for side in range(2):
        if front.heads[front.blocks.qubits[block, side]] < front.queues.group_starts[block, side]:
            return
    front.is_ready[block], front.ready[front.counts[N_READY]] = True, block
    front.counts[N_READY] += 1


@inner
def _look_ahead(front: FrontLayer, qubit: int, config: FrontConfig) -> None:
    """Weigh the next blocks on `qubit`, and estimate the depth that it has left."""
    blocks, queues, head = front.blocks, front.queues, front.heads[qubit]
    if head == queues.starts[qubit + 1]:
        front.lookahead_ends[qubit], front.depth_left[qubit] = head, 0
        return
    first = queues.blocks[head]
    group_end = queues.group_ends[first, side_of(blocks, first, qubit)]
    end = min(max(group_end, head + len(front.decays)), queues.starts[qubit + 1])
    in_series, longest = front.tails[first, side_of(blocks, first, qubit)], 0
    for position in range(head, end):
        block = queues.blocks[position]
        side = side_of(blocks, block, qubit)
        start = max(queues.group_starts[block, side], head)
        crowd = 1 + config.crowding * (queues.group_ends[block, side] - start - 1)
        front.factors[block, side] = front.decays[start - head] / crowd
        _set_weight(front, block, config.pull * front.factors[block, 0] * front.factors[block, 1])
        if position < group_end:
            in_series += blocks.n_gates[block]
            longest = max(longest, blocks.n_gates[block] + front.tails[block, 1 - side])
    front.lookahead_ends[qubit], front.depth_left[qubit] = (
        end,
        int(config.inflation * max(in_series, longest)),
    )


@inline
def _set_weight(front: FrontLayer, block: int, weight: float) -> None:
    if weight != front.weights[block]:
        index = front.counts[N_CHANGED]
        front.changed[index], front.changes[index] = block, weight - front.weights[block]
        front.weights[block] = weight
        front.counts[N_CHANGED] += 1
