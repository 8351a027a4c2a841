"""Reordering commuting blocks so that those on the same two qubits meet, as in a Trotter circuit."""

import heapq

import numpy as np

from zxroute.passes.blocks import blocks_of
from zxroute.runtime.arrays import Ints


def paired(skeleton: Ints, n_qubits: int) -> Ints | None:
    """Return an equal skeleton in which more blocks on one pair are neighbours, or None if there are none.

    A block's *partner* is on the same pair, and in the next group of commuting blocks on both qubits.
    The block goes last in its own groups, and then the partner first in its.
    """
    blocks = blocks_of(skeleton, n_qubits)
    groups: list[list[list[int]]] = [[] for _ in range(n_qubits)]
    n_wide = [0] * n_qubits  # how many of a qubit's groups have more than lone operations
    axes, has_wide, places = [0] * n_qubits, [False] * n_qubits, {}
    for index, block in enumerate(blocks):
        for qubit, axis in block.axes.items():
            if not axis or axis != axes[qubit]:
                groups[qubit].append([])
                axes[qubit], has_wide[qubit] = axis, False
            groups[qubit][-1].append(index)
            n_wide[qubit] += len(block.axes) > 1 and not has_wide[qubit]
            has_wide[qubit] |= len(block.axes) > 1
        if len(block.axes) == 2:
            places[tuple((qubit, n_wide[qubit]) for qubit in sorted(block.axes))] = index
    urgency = [0] * len(blocks)
    meeting: set[tuple[int, int]] = set()
    for place, index in places.items():
        partner = places.get(tuple((qubit, group + 1) for qubit, group in place))
        if partner is not None and not urgency[index] and meeting.isdisjoint(place):
            urgency[index], urgency[partner] = -1, 1
            meeting.update(place)
    if not meeting:
        return None
    # Lone operations never wait, since they may stand between a block and its partner.
    keys = [
        (-2 if len(block.axes) == 1 else -haste, index)
        for index, (block, haste) in enumerate(zip(blocks, urgency, strict=True))
    ]
    order = _scheduled(groups, [list(block.axes) for block in blocks], keys)
    return skeleton[np.array([row for index in order for row in blocks[index].rows])]


def _scheduled(
    groups: list[list[list[int]]], qubits: list[list[int]], keys: list[tuple[int, int]]
) -> list[int]:
    """Order the blocks, taking the lowest key among those whose earlier groups are done."""
    n_closed = [len(on) for on in qubits]  # on how many of its qubits a block's group has not yet begun
    later, n_left = [iter(own) for own in groups], [0] * len(groups)
    ready: list[tuple[int, int]] = []
    order: list[int] = []

    def begin_group(qubit: int) -> None:
        for index in next(later[qubit], []):
            n_left[qubit] += 1
            n_closed[index] -= 1
            if not n_closed[index]:
                heapq.heappush(ready, keys[index])

    for qubit in range(len(groups)):
        begin_group(qubit)
    while ready:
        order.append(heapq.heappop(ready)[1])
        for qubit in qubits[order[-1]]:
            n_left[qubit] -= 1
            if not n_left[qubit]:
                begin_group(qubit)
    return order
