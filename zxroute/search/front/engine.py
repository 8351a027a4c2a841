"""The loop of the front-layer search.

The beam chooses a block of the front layer. In each round, every state swaps one of its qubits toward the
other, in every way that there is, and the best children are kept. States are thus always compared at the
same point of the circuit.
"""

from typing import NamedTuple

import numpy as np

from zxroute.cost.model import link_between
from zxroute.passes.pair_blocks import NO_BLOCK, PairBlocks, partner_of
from zxroute.passes.swap_plans import SWAP_GATES
from zxroute.runtime.arrays import Flags, Floats, Ints
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.search.front.config import FrontConfig
from zxroute.search.front.layer import (
    HORIZON,
    N_CHANGED,
    N_READY,
    FrontLayer,
    admit,
    new_front_layer,
    release_after,
    take,
)
from zxroute.search.front.states import (
    NO_STEP,
    Distances,
    History,
    States,
    copy_state,
    flip_has_run,
    has_run,
    hash_change,
    mergeable_block,
    pull_change,
    run_if_adjacent,
    swap,
    swap_gates,
)

_STAY = -1  # the link of a child that makes no swap
_MARGIN = 12.0  # No state is kept that is this much worse than the best.
_VOTERS = 3  # how many states choose the next block
_RANGE = 16  # of the table of path weights, in units of the softness

# The entries of `Beam.counts`.
N_LIVE, N_CHILDREN, IN_HAND, DEEPEST, WORK = range(5)
CHILD = np.dtype(
    [("rank", "f8"), ("score", "f8"), ("hash", "u8"), ("parent", "i4"), ("link", "i4")], align=True
)


class Beam(NamedTuple):
    states: States
    slots: Ints  # the live ones, best first, and then the free ones
    children: np.ndarray  # of CHILD, best first
    heirs: Ints  # by slot: the last child of that state, which takes the slot over
    spare: Ints  # slots
    path_weights: Floats  # the soft maximum's weight for each depth round counts[DEEPEST]
    counts: np.ndarray


def new_beam(states: States, config: FrontConfig) -> Beam:
    reach, counts = int(_RANGE * config.softness), np.zeros(5, np.int64)
    counts[N_LIVE], counts[IN_HAND] = 1, NO_BLOCK
    slots = np.arange(config.width, dtype=np.int32)
    weights = np.exp(np.arange(-reach, reach + 1) / config.softness)
    return Beam(states, slots, np.zeros(config.width, CHILD), slots.copy(), slots.copy(), weights, counts)


@kernel
def start(blocks: PairBlocks, segment_ends: Ints, n_qubits: int, config: FrontConfig) -> FrontLayer:
    return new_front_layer(blocks, segment_ends, n_qubits, config)


@kernel
def advance(
    beam: Beam, front: FrontLayer, device: Distances, history: History, config: FrontConfig, stop: Flags
) -> bool:
    """Search until the circuit ends, the history is nearly full, or `stop` is set. Tell whether it ended."""
    while not stop[0] and history.size[0] + headroom(config, len(front.is_ready)) <= len(history.steps):
        if beam.counts[IN_HAND] == NO_BLOCK:
            _reweigh(beam, front, device)
            n_known = front.counts[N_READY]
            admit(front)
            _run_new_blocks(beam, n_known, front, device, history, config)
            if front.counts[N_READY] == 0:
                return True
            beam.counts[IN_HAND] = take(front, _chosen(beam, front, device, config), config)
            _reweigh(beam, front, device)
        _shortlist_children(beam, front, device, config)
        if _build_children(beam, front, device, history, config):
            _put_down(beam, front, device, history, config)
    return False


@inline
def headroom(config: FrontConfig, n_blocks: int) -> int:
    """Return the most steps that one round can record."""
    return config.width * (2 * min(n_blocks, HORIZON) + 2)


@inner
def _reweigh(beam: Beam, front: FrontLayer, device: Distances) -> None:
    states = beam.states
    for rank in range(beam.counts[N_LIVE]):
        slot = beam.slots[rank]
        for index in range(front.counts[N_CHANGED]):
            block = front.changed[index]
            if not (front.is_ready[block] and has_run(states, slot, block)):
                one, other = front.blocks.qubits[block, 0], front.blocks.qubits[block, 1]
                pull = device.pulls[states.places[slot, one], states.places[slot, other]]
                states.scores[slot] += front.changes[index] * pull
    beam.counts[WORK] += 3 * beam.counts[N_LIVE] * front.counts[N_CHANGED]
    front.counts[N_CHANGED] = 0


@inner
def _run_new_blocks(
    beam: Beam, n_known: int, front: FrontLayer, device: Distances, history: History, config: FrontConfig
) -> None:
    for rank in range(beam.counts[N_LIVE]):
        for index in range(n_known, front.counts[N_READY]):
            run_if_adjacent(
                beam.states, beam.slots[rank], front.ready[index], front, device, history, config.bonus
            )


@inner
def _put_down(
    beam: Beam, front: FrontLayer, device: Distances, history: History, config: FrontConfig
) -> None:
    """Finish with the block in hand, which every state has run."""
    block, n_known = beam.counts[IN_HAND], front.counts[N_READY]
    for rank in range(beam.counts[N_LIVE]):
        slot = beam.slots[rank]
        flip_has_run(beam.states, slot, block)
        beam.states.scores[slot] += config.bonus
        beam.states.is_settled[slot] = False
    release_after(front, block)
    _run_new_blocks(beam, n_known, front, device, history, config)
    beam.counts[IN_HAND] = NO_BLOCK


@inner
def _chosen(beam: Beam, front: FrontLayer, device: Distances, config: FrontConfig) -> int:
    """Return the index in the front layer of a block that is near, early and urgent."""
    states, n_voters = beam.states, min(_VOTERS, beam.counts[N_LIVE])
    best, least = 0, np.inf
    for index in range(front.counts[N_READY]):
        block = front.ready[index]
        one, other = front.blocks.qubits[block, 0], front.blocks.qubits[block, 1]
        n_swaps, leader = 0.0, beam.slots[0]
        for rank in range(n_voters):
            slot = beam.slots[rank]
            if not has_run(states, slot, block):
                n_swaps += device.swaps[states.places[slot, one], states.places[slot, other]]
        if n_swaps == 0:
            return index
        begins = max(states.clocks[leader, one], states.clocks[leader, other])
        left = max(front.depth_left[one], front.depth_left[other])
        score = n_swaps / n_voters + config.patience * begins - config.urgency * left
        if score < least:
            best, least = index, score
    beam.counts[WORK] += 4 * n_voters * front.counts[N_READY]
    return best


@inner
def _shortlist_children(beam: Beam, front: FrontLayer, device: Distances, config: FrontConfig) -> None:
    states, model, block = beam.states, device.model, beam.counts[IN_HAND]
    one, other = front.blocks.qubits[block, 0], front.blocks.qubits[block, 1]
    beam.counts[N_CHILDREN] = 0
    if config.depth_weight:
        beam.counts[DEEPEST] = _deepest(states, beam.slots[0], front)
    for rank in range(beam.counts[N_LIVE]):
        slot = beam.slots[rank]
        here, there = states.places[slot, one], states.places[slot, other]
        paths = _other_paths(beam, slot, front) if config.depth_weight else 0.0
        if has_run(states, slot, block):
            depth = _soft_depth(
                beam, front, config, paths, one, states.clocks[slot, one], states.clocks[slot, other]
            )
            _offer(beam, states.scores[slot] + depth, states.scores[slot], states.hashes[slot], slot, _STAY)
            if not states.is_settled[slot] and device.swaps[here, there] == 0:
                link = link_between(model, here, there)
                if mergeable_block(states, slot, link, front, device) == block:
                    _offer_swap(beam, slot, link, paths, front, device, config)
            continue
        for mover, goal in ((here, there), (there, here)):
            for link in range(model.starts[mover], model.starts[mover + 1]):
                if device.swaps[model.heads[link], goal] < device.swaps[mover, goal]:
                    _offer_swap(beam, slot, link, paths, front, device, config)
    beam.counts[WORK] += 150 + beam.counts[N_LIVE] * (60 + len(front.heads))


@inner
def _offer_swap(
    beam: Beam, slot: int, link: int, paths: float, front: FrontLayer, device: Distances, config: FrontConfig
) -> None:
    """Offer the child in which a qubit of the block in hand moves along `link`."""
    states, block = beam.states, beam.counts[IN_HAND]
    here, there = device.model.tails[link], device.model.heads[link]
    mover, pushed = states.qubits[slot, here], states.qubits[slot, there]
    partner, n_gates = partner_of(front.blocks, block, mover), swap_gates(states, slot, link, front, device)
    forward, n_met = pull_change(states, slot, here, there, front, device)
    backward, n_more = pull_change(states, slot, there, here, front, device)
    score = states.scores[slot] + n_gates * device.model.gate_cost[link] + forward + backward
    rank = score - config.bonus * (n_met + n_more)
    clock = max(states.clocks[slot, mover], states.clocks[slot, pushed]) + n_gates
    if pushed != partner:
        n_swaps, waiting = device.swaps[there, states.places[slot, partner]], states.clocks[slot, partner]
        rank += SWAP_GATES * n_swaps - config.bonus
        paths += _path_weight(beam, clock + front.depth_left[pushed])
        paths -= _path_weight(beam, states.clocks[slot, pushed] + front.depth_left[pushed])
        # The two qubits share the swaps that are left, as far as that lets them meet sooner.
        clock = (
            max(clock, waiting, int(clock + waiting + SWAP_GATES * n_swaps + 1) // 2)
            + front.blocks.n_gates[block]
        )
    rank += _soft_depth(beam, front, config, paths, mover, clock, clock)
    _offer(beam, rank, score, states.hashes[slot] ^ hash_change(states, slot, here, there, front), slot, link)
    beam.counts[WORK] += 50 + 3 * (
        front.lookahead_ends[mover] - front.heads[mover] + front.lookahead_ends[pushed] - front.heads[pushed]
    )


@inline
def _deepest(states: States, slot: int, front: FrontLayer) -> int:
    deepest = 0
    for qubit in range(len(front.depth_left)):
        deepest = max(deepest, states.clocks[slot, qubit] + front.depth_left[qubit])
    return deepest


@inline
def _other_paths(beam: Beam, slot: int, front: FrontLayer) -> float:
    """Sum the weights of the paths through all qubits but those of the block in hand."""
    total, block = 0.0, beam.counts[IN_HAND]
    for qubit in range(len(front.depth_left)):
        if qubit != front.blocks.qubits[block, 0] and qubit != front.blocks.qubits[block, 1]:
            total += _path_weight(beam, beam.states.clocks[slot, qubit] + front.depth_left[qubit])
    return total


@inline
def _soft_depth(
    beam: Beam, front: FrontLayer, config: FrontConfig, paths: float, qubit: int, clock: int, other_clock: int
) -> float:
    """Return the cost of the depth, if `qubit` and its partner in the block in hand have these clocks."""
    if not config.depth_weight:
        return 0.0
    partner = partner_of(front.blocks, beam.counts[IN_HAND], qubit)
    paths = max(paths, 0.0) + _path_weight(beam, clock + front.depth_left[qubit])
    paths += _path_weight(beam, other_clock + front.depth_left[partner])
    return config.depth_weight * config.softness * np.log(paths)


@inline
def _path_weight(beam: Beam, depth: int) -> float:
    index = depth - beam.counts[DEEPEST] + len(beam.path_weights) // 2
    return beam.path_weights[min(max(index, 0), len(beam.path_weights) - 1)]


@inline
def _offer(beam: Beam, rank: float, score: float, layout_hash: np.uint64, parent: int, link: int) -> None:
    """Put a child in its place on the shortlist, unless a better one has the same layout."""
    children, size = beam.children, beam.counts[N_CHILDREN]
    is_full = size == len(children)
    if size and (rank > children[0].rank + _MARGIN or (is_full and rank >= children[size - 1].rank)):
        return
    index = 0
    while index < size and children[index].hash != layout_hash:
        index += 1
    if index < size and children[index].rank <= rank:
        return
    if index == size:
        index -= is_full
        beam.counts[N_CHILDREN] = index + 1
    while index and children[index - 1].rank > rank:
        children[index] = children[index - 1]
        index -= 1
    child = children[index]
    child.rank, child.score, child.hash, child.parent, child.link = rank, score, layout_hash, parent, link
    beam.counts[WORK] += size


@inner
def _build_children(
    beam: Beam, front: FrontLayer, device: Distances, history: History, config: FrontConfig
) -> bool:
    """Make the shortlist the beam, and tell whether all its states are settled."""
    states, size, block = beam.states, beam.counts[N_CHILDREN], beam.counts[IN_HAND]
    n_spare, are_settled = _choose_heirs(beam), True
    for index in range(size):
        slot = beam.children[index].parent
        if beam.heirs[slot] != index:
            n_spare -= 1
            copy_state(states, slot, beam.spare[n_spare])
            slot = beam.spare[n_spare]
            beam.counts[WORK] += len(front.heads)
        child, beam.slots[index] = beam.children[index], slot
        states.scores[slot], states.hashes[slot] = child.score, child.hash
        states.is_settled[slot] = has_run(states, slot, block)
        are_settled &= states.is_settled[slot]
        if child.link != _STAY:
            swap(states, slot, child.link, front, device, history, config)
            run_if_adjacent(states, slot, block, front, device, history, config.bonus)
    beam.counts[N_LIVE] = size
    return are_settled


@inline
def _choose_heirs(beam: Beam) -> int:
    """Give each state's slot to its last child, and list the other slots. Return how many those are."""
    for slot in range(len(beam.heirs)):
        beam.heirs[slot] = -1
    for index in range(beam.counts[N_CHILDREN]):
        beam.heirs[beam.children[index].parent] = index
    n_spare = 0
    for slot in range(len(beam.heirs)):
        if beam.heirs[slot] < 0:
            beam.spare[n_spare] = slot
            n_spare += 1
    return n_spare


@kernel
def read_steps(history: History, step: int, n_blocks: int) -> Ints:
    """Return the plan that ends with `step`. A block that a later swap was merged with runs only then."""
    steps, is_listed = np.empty((history.size[0], 3), np.int32), np.zeros(n_blocks, np.bool_)
    first = len(steps)
    while step != NO_STEP:
        block = history.steps[step, 0]
        if block == NO_BLOCK or not is_listed[block]:
            first -= 1
            for column in range(3):
                steps[first, column] = history.steps[step, column]
        if block != NO_BLOCK:
            is_listed[block] = True
        step = history.steps[step, 3]
    return steps[first:].copy()
