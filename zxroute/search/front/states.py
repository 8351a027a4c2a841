"""The states of the front-layer search: what a swap or a block does to one, and what it costs.

The score of a state is its gates so far, and the weighted distances of its pending blocks.
"""

from typing import NamedTuple

import numpy as np

from zxroute.cost.model import CostModel, link_between
from zxroute.gf2.random import scramble
from zxroute.passes.pair_blocks import NO_BLOCK, group_on, partner_of
from zxroute.passes.swap_plans import NO_SWAP, SWAP_GATES
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.jit import inline, inner
from zxroute.search.front.config import FrontConfig
from zxroute.search.front.layer import HORIZON, SEGMENT_START, FrontLayer

NO_STEP = -1


class Distances(NamedTuple):
    """A device as the search reads it."""

    model: CostModel
    edges: Ints  # of each link
    swaps: Floats  # (qubits, qubits): the cost of making two adjacent, in swaps
    pulls: Floats  # the same, to the config's power
    may_place: bool  # If so, qubits that have had no gate trade places for nothing.


class States(NamedTuple):
    """Each array has one row for each slot."""

    scores: Floats
    hashes: Words  # of the layout
    places: Ints  # by logical qubit
    qubits: Ints  # by place
    clocks: Ints  # by logical qubit: its depth so far
    groups: Ints  # by logical qubit: that of its last block
    last_blocks: Ints  # by edge: the last that ran there, unless a swap has been merged with it
    has_run: Ints  # bits, for the blocks of the front layer, modulo the horizon
    is_settled: Flags  # It has run the block in hand, and has chosen whether to merge a swap with it.
    last_steps: Ints  # in the history


class History(NamedTuple):
    """The steps of all states, as a tree."""

    steps: Ints  # rows of a plan, and then the step before
    size: Ints  # (1,)


def new_states(n_slots: int, places: Ints, n_edges: int, n_blocks: int) -> States:
    """Return states that are all at the start."""
    return States(
        np.zeros(n_slots),
        np.zeros(n_slots, np.uint64),
        places[None].repeat(n_slots, axis=0),
        places.argsort().astype(np.int32)[None].repeat(n_slots, axis=0),
        np.zeros((n_slots, len(places)), np.int32),
        np.zeros((n_slots, len(places)), np.int32),
        np.full((n_slots, n_edges), NO_BLOCK, np.int32),
        np.zeros((n_slots, min(n_blocks, HORIZON) // 16 + 1), np.int32),
        np.zeros(n_slots, np.bool_),
        np.full(n_slots, NO_STEP, np.int32),
    )


@inner
def copy_state(states: States, source: int, slot: int) -> None:
    states.scores[slot], states.hashes[slot] = states.scores[source], states.hashes[source]
    states.is_settled[slot], states.last_steps[slot] = states.is_settled[source], states.last_steps[source]
    _copy_row(states.places, source, slot)
    _copy_row(states.qubits, source, slot)
    _copy_row(states.clocks, source, slot)
    _copy_row(states.groups, source, slot)
    _copy_row(states.last_blocks, source, slot)
    _copy_row(states.has_run, source, slot)


@inline
def _copy_row(table: Ints, source: int, slot: int) -> None:
    for column in range(table.shape[1]):
        table[slot, column] = table[source, column]


@inline
def has_run(states: States, slot: int, block: int) -> bool:
    """Tell whether a block that is ready has run."""
    return states.has_run[slot, (block % HORIZON) >> 4] >> (block & 15) & 1 == 1


@inline
def flip_has_run(states: States, slot: int, block: int) -> None:
    states.has_run[slot, (block % HORIZON) >> 4] ^= 1 << (block & 15)


@inner
def run_if_adjacent(
    states: States,
    slot: int,
    block: int,
    front: FrontLayer,
    device: Distances,
    history: History,
    bonus: float,
) -> None:
    """Run a ready block, if its qubits are adjacent and it has not run."""
    one, other = front.blocks.qubits[block, 0], front.blocks.qubits[block, 1]
    here, there = states.places[slot, one], states.places[slot, other]
    if device.swaps[here, there] or has_run(states, slot, block):
        return
    link, n_gates = link_between(device.model, here, there), front.blocks.n_gates[block]
    flip_has_run(states, slot, block)
    states.scores[slot] += n_gates * (device.model.gate_cost[link] - 1) - bonus
    states.last_blocks[slot, device.edges[link]] = block
    states.groups[slot, one], states.groups[slot, other] = (
        front.blocks.groups[block, 0],
        front.blocks.groups[block, 1],
    )
    _advance_clocks(states, slot, one, other, n_gates)
    _record(states, slot, history, block, NO_SWAP, NO_SWAP)


@inline
def mergeable_block(states: States, slot: int, link: int, front: FrontLayer, device: Distances) -> int:
    """Return a block of the qubits on `link` that commutes with all that they have done since, if any."""
    block = states.last_blocks[slot, device.edges[link]]
    if block < front.counts[SEGMENT_START]:
        return NO_BLOCK
    for place in (device.model.tails[link], device.model.heads[link]):
        qubit = states.qubits[slot, place]
        if qubit != front.blocks.qubits[block, 0] and qubit != front.blocks.qubits[block, 1]:
            return NO_BLOCK
        if states.groups[slot, qubit] != group_on(front.blocks, block, qubit):
            return NO_BLOCK
    return block


@inline
def swap_gates(states: States, slot: int, link: int, front: FrontLayer, device: Distances) -> int:
    """Return the gates that a swap on `link` adds."""
    block = mergeable_block(states, slot, link, front, device)
    if block != NO_BLOCK:
        return front.blocks.n_merged[block]
    one, other = states.qubits[slot, device.model.tails[link]], states.qubits[slot, device.model.heads[link]]
    is_free = device.may_place and states.clocks[slot, one] == 0 and states.clocks[slot, other] == 0
    return 0 if is_free else SWAP_GATES


@inline
def pull_change(
    states: States, slot: int, here: int, there: int, front: FrontLayer, device: Distances
) -> tuple[float, int]:
    """Return what the move of one qubit of a swap adds to the score, and how many blocks can then run."""
    qubit, change, n_met = states.qubits[slot, here], 0.0, 0
    for position in range(front.heads[qubit], front.lookahead_ends[qubit]):
        block = front.queues.blocks[position]
        place = states.places[slot, partner_of(front.blocks, block, qubit)]
        if place == there or (front.is_ready[block] and has_run(states, slot, block)):
            continue
        change += front.weights[block] * (device.pulls[there, place] - device.pulls[here, place])
        n_met += front.is_ready[block] and device.pulls[there, place] == 0
    return change, n_met


@inline
def hash_change(states: States, slot: int, here: int, there: int, front: FrontLayer) -> np.uint64:
    """Return what a swap does to the hash. Qubits with nothing left to do are all alike."""
    change = np.uint64(0)
    for qubit in (states.qubits[slot, here], states.qubits[slot, there]):
        if front.queues.starts[qubit] < front.queues.starts[qubit + 1]:
            change ^= scramble(np.uint64((qubit + 1 << 20) + here)) ^ scramble(
                np.uint64((qubit + 1 << 20) + there)
            )
    return change


@inner
def swap(
    states: States,
    slot: int,
    link: int,
    front: FrontLayer,
    device: Distances,
    history: History,
    config: FrontConfig,
) -> None:
    """Swap along `link`, and run the blocks whose qubits then meet. The caller accounts for the swap."""
    here, there = device.model.tails[link], device.model.heads[link]
    one, other = states.qubits[slot, here], states.qubits[slot, there]
    block, n_gates = (
        mergeable_block(states, slot, link, front, device),
        swap_gates(states, slot, link, front, device),
    )
    _advance_clocks(states, slot, one, other, n_gates)
    _record(states, slot, history, block, one, other)
    if block != NO_BLOCK:
        states.last_blocks[slot, device.edges[link]] = NO_BLOCK
    states.qubits[slot, here], states.qubits[slot, there] = other, one
    states.places[slot, one], states.places[slot, other] = there, here
    for qubit in (one, other):
        for position in range(front.heads[qubit], front.lookahead_ends[qubit]):
            if front.is_ready[front.queues.blocks[position]]:
                run_if_adjacent(
                    states, slot, front.queues.blocks[position], front, device, history, config.bonus
                )


@inline
def _advance_clocks(states: States, slot: int, one: int, other: int, n_gates: int) -> None:
    end = max(states.clocks[slot, one], states.clocks[slot, other]) + n_gates
    states.clocks[slot, one] = states.clocks[slot, other] = end


@inline
def _record(states: States, slot: int, history: History, block: int, one: int, other: int) -> None:
    step, steps = history.size[0], history.steps
    steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3] = (
        block,
        one,
        other,
        states.last_steps[slot],
    )
    states.last_steps[slot], history.size[0] = step, step + 1
