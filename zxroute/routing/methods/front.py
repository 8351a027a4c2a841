"""The front-layer search, from annealed layouts and from those that follow the shape of the circuit."""

from collections.abc import Iterator

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.gf2.random import random_state
from zxroute.passes.pair_blocks import PairBlocks
from zxroute.passes.swap_plans import SwapPlan
from zxroute.routing.job import STEPS_PER_QUBIT, Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.search.embedding import chain_layout, hub_layout
from zxroute.search.front.solver import FrontProblem
from zxroute.search.front.tuner import first_plans, tuned_plans
from zxroute.search.placement import annealed_layout
from zxroute.search.solver import Route

_SHARE = 0.3  # of the work
_REACH = 1.3  # Tuning does not close a larger gap.
_N_KEPT = 2


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    for plan in plans(job, pool, job.cut.blocks):
        yield job.candidate(job.variants[-1], Route(plan.skeleton(job.cut), plan.initial, plan.final))


def plans(
    job: Job, pool: Pool, blocks: PairBlocks, n_repeats: int = 1, segment_sizes: Ints | None = None
) -> list[SwapPlan]:
    """Return the best plans for `blocks`, which make one of `n_repeats` equal parts of the circuit."""
    plan, tuner = pool.plan, pool.tuner
    busiest = np.bincount(blocks.qubits.ravel(), np.repeat(blocks.n_gates, 2)).max(initial=0)
    if pool.is_hopeless(n_repeats * job.model.score(blocks.n_gates.sum(), busiest), 1.0):
        return []
    parts: dict[FrontProblem, Job] = {}
    starts = []
    for part, layouts in _starts(job, blocks.qubits, plan.n_layouts):
        problem = FrontProblem(blocks, part.model, may_place=job.initial is None, segment_sizes=segment_sizes)
        parts[problem] = part
        starts += [(problem, layout) for layout in layouts]
    found = first_plans(starts, plan.width, plan.n_first_passes, tuner, essential=not pool.entries)
    if found and not pool.is_hopeless(n_repeats * found[0].cost, _REACH):
        found = tuned_plans(found, _SHARE * plan.work, plan.n_batches, tuner)
    return [_on_whole_device(each.plan, parts[each.problem]) for each in found[:_N_KEPT]]


def _starts(job: Job, pairs: Ints, count: int) -> Iterator[tuple[Job, list[Layout]]]:
    """Yield regions, each with layouts to start from."""
    compact, seed = job.compact, job.options.budget.seed
    if compact.initial is not None:
        yield compact, [Layout.completed(compact.initial, compact.device.n_qubits)] * count
        return
    for shaped in (chain_layout, hub_layout):
        if (places := shaped(pairs, job.n_qubits, job.device)) is not None:
            part = job.around(places)
            yield part, [part.local(places)]
    n_steps = STEPS_PER_QUBIT * compact.device.n_qubits
    weights = (np.exp(-(0, 3, 8)[trial % 3] * np.linspace(0, 1, len(pairs))) for trial in range(count))
    yield (
        compact,
        [
            annealed_layout(pairs, each, compact.model, n_steps, random_state(seed, trial))
            for trial, each in enumerate(weights)
        ],
    )


def _on_whole_device(plan: SwapPlan, part: Job) -> SwapPlan:
    assert part.whole is not None
    whole, qubits = part.whole
    return SwapPlan(
        plan.steps, *(Layout.completed(qubits[layout], whole.device.n_qubits) for layout in plan[1:])
    )
