"""One swap plan for several segments, so that layout and look-ahead see past what lies between them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.passes.finishing import shortest_cut
from zxroute.passes.pair_blocks import NO_BLOCK, PairBlocks, joined
from zxroute.passes.swap_plans import SwapPlan, unswapped
from zxroute.passes.variants import as_given, variants_of
from zxroute.routing.job import Candidate, Job
from zxroute.routing.methods import front
from zxroute.routing.methods.embedding import fitting_layout
from zxroute.routing.pool import Pool
from zxroute.search.problems import ending_on
from zxroute.search.solver import Route


def planned_together(job: Job, segments: Sequence[GateList]) -> tuple[list[Candidate], str]:
    """Return a candidate for each of `segments`, which starts where the last one ends, and their method.

    `job` is that of all the segments in one. If it has `ends`, every qubit must end where it starts.
    """
    qubits = job.given.qubits
    givens = [as_given(each.select(np.isin(each.rows[:, 1], qubits)), qubits) for each in segments]
    variants = [variants_of(given, elides_swaps=False)[-1] for given in givens]
    cuts = [shortest_cut(variant.skeleton, job.device.n_qubits, job.prices) for variant in variants]
    sizes = np.array([len(cut.blocks.qubits) for cut in cuts])
    plan, method = _plan(job, joined([cut.blocks for cut in cuts]), sizes)
    parts = _split(plan, sizes)
    routes = [Route(part.skeleton(cut), *part[1:]) for part, cut in zip(parts, cuts, strict=True)]
    if job.ends is not None:
        routes[-1] = ending_on(routes[-1], plan.initial, job.model)
    return [
        Candidate(replace(job, given=given), variant, route)
        for given, variant, route in zip(givens, variants, routes, strict=True)
    ], method


def _plan(job: Job, blocks: PairBlocks, sizes: np.ndarray) -> tuple[SwapPlan, str]:
    pool = Pool(job)
    if (layout := fitting_layout(job, blocks.qubits, pool)) is not None:
        return unswapped(np.arange(len(blocks.qubits)), layout), "unchanged"
    return front.plans(job, pool, blocks, segment_sizes=sizes[sizes > 0])[0], "front"


def _split(plan: SwapPlan, sizes: np.ndarray) -> list[SwapPlan]:
    """Cut `plan` after the last block of each segment."""
    after_blocks = np.append(0, np.flatnonzero(plan.steps[:, 0] != NO_BLOCK) + 1)
    ends, parts, layout = np.cumsum(sizes), [], plan.initial
    for steps, first in zip(np.split(plan.steps.copy(), after_blocks[ends[:-1]]), ends - sizes, strict=True):
        steps[steps[:, 0] != NO_BLOCK, 0] -= first
        parts.append(SwapPlan.starting_on(steps, layout))
        layout = parts[-1].final
    return parts
