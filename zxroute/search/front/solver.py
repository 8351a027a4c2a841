"""Whole passes of the front-layer search, forward and backward."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel, link_between
from zxroute.passes.pair_blocks import NO_BLOCK, PairBlocks
from zxroute.passes.swap_plans import NO_SWAP, SWAP_GATES, SwapPlan
from zxroute.runtime.arrays import Flags, Floats, Ints
from zxroute.runtime.jit import kernel
from zxroute.search.front.config import FrontConfig
from zxroute.search.front.engine import WORK, advance, headroom, new_beam, read_steps, start
from zxroute.search.front.states import Distances, History, new_states

_WORK_PER_PASS = 250_000  # of setting it up


class FrontTrial(NamedTuple):
    config: FrontConfig
    start: Layout  # the initial layout, or the final one if backward
    is_backward: bool
    n_passes: int  # Each pass after the first turns back from the layout that the last one reached.


class Planned(NamedTuple):
    cost: float
    plan: SwapPlan  # forward, whichever way it was found
    problem: "FrontProblem"
    config: FrontConfig
    work: float
    pace: float  # the work of one pass, for each state of its width


class FrontProblem:
    """Blocks to route on a device.

    Args:
        segment_sizes: The blocks of each of these parts are all run before any of the next.
    """

    def __init__(
        self, blocks: PairBlocks, model: CostModel, *, may_place: bool, segment_sizes: Ints | None = None
    ) -> None:
        self.blocks, self.model, self.may_place = blocks, model, may_place
        sizes = np.array([len(blocks.qubits)]) if segment_sizes is None else segment_sizes
        self._ways = [
            (each, np.repeat(np.cumsum(parts), parts).astype(np.int32))
            for each, parts in ((blocks, sizes), (blocks.reversed(), sizes[::-1]))
        ]

    def run(self, trial: FrontTrial, stop: Flags) -> Planned | None:
        """Return the best of the trial's passes, or None if it was stopped before one ended."""
        config, layout, is_backward, n_passes = trial
        device = Distances(self.model, self._edges, self._swaps, self._swaps**config.power, self.may_place)
        found, work = [], 0.0
        for _ in range(n_passes if self.may_place else 1):
            steps, spent = _one_pass(*self._ways[is_backward], layout, device, config, stop)
            if steps is None:
                break
            plan, work = SwapPlan.starting_on(steps, layout), work + spent
            layout = plan.final
            if self.may_place:
                plan = plan.trimmed(self._ways[is_backward][0])
            found.append(plan.reversed(len(self.blocks.qubits)) if is_backward else plan)
            is_backward = not is_backward
        costs = [self.cost(plan) for plan in found]
        if not found:
            return None
        return Planned(
            min(costs), found[int(np.argmin(costs))], self, config, work, work / len(found) / config.width
        )

    def cost(self, plan: SwapPlan) -> float:
        return self.model.score(
            *_gates_and_depth(plan.steps, self.blocks, np.array(plan.initial), self.model)
        )

    @cached_property
    def _edges(self) -> Ints:
        tails, heads = self.model.tails.astype(np.int64), self.model.heads
        codes = np.minimum(tails, heads) * self.model.n_qubits + np.maximum(tails, heads)
        return np.unique(codes, return_inverse=True)[1].astype(np.int32)

    @cached_property
    def _swaps(self) -> Floats:
        swaps = np.maximum((self.model.pair_cost - self.model.unit) / (2 * self.model.unit), 0)
        swaps[self.model.tails, self.model.heads] = 0
        return swaps


def _one_pass(
    blocks: PairBlocks,
    segment_ends: Ints,
    layout: Layout,
    device: Distances,
    config: FrontConfig,
    stop: Flags,
) -> tuple[Ints | None, float]:
    """Return the steps of a plan, unless the pass was stopped, and its work."""
    n_blocks = len(blocks.qubits)
    front = start(blocks, segment_ends, len(layout), config)
    beam = new_beam(new_states(config.width, layout[:], len(device.edges) // 2, n_blocks), config)
    capacity = 4 * config.width * n_blocks + headroom(config, n_blocks)
    history = History(np.empty((capacity, 4), np.int32), np.zeros(1, np.int32))
    while not advance(beam, front, device, history, config, stop):
        if stop[0]:
            return None, 0.0
        history = history._replace(steps=np.concatenate([history.steps, history.steps]))
    steps = read_steps(history, int(beam.states.last_steps[beam.slots[0]]), n_blocks)
    return steps, _WORK_PER_PASS + float(beam.counts[WORK])


@kernel
def _gates_and_depth(steps: Ints, blocks: PairBlocks, places: Ints, model: CostModel) -> tuple[float, int]:
    clocks, cost, depth = np.zeros(len(places), np.int32), 0.0, 0
    for step in range(len(steps)):
        block, one, other = steps[step, 0], steps[step, 1], steps[step, 2]
        n_gates = SWAP_GATES if block == NO_BLOCK else blocks.n_gates[block]
        if one == NO_SWAP:
            one, other = blocks.qubits[block, 0], blocks.qubits[block, 1]
        else:
            n_gates += 0 if block == NO_BLOCK else blocks.n_merged[block]
            places[one], places[other] = places[other], places[one]
        cost += n_gates * model.gate_cost[link_between(model, places[one], places[other])]
        clocks[one] = clocks[other] = max(clocks[one], clocks[other]) + n_gates
        depth = max(depth, clocks[one])
    return cost, depth
