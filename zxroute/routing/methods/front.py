"""The front-layer search, from annealed layouts and from those that follow the shape of the circuit."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.passes.pair_blocks import PairBlocks
from zxroute.passes.swap_plans import SwapPlan
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.search.embedding import chain_layout, hub_layout
from zxroute.search.front.solver import FrontProblem, Planned
from zxroute.search.front.tuner import first_plans, tuned_plans
from zxroute.search.solver import Route

_WIDE, _NARROW_SHARE = 24, 0.25  # On fewer qubits it seldom wins, and gets only this much of its shares.
_FIRST_SHARE, _SHARE = 0.3, 0.45  # of the work: for first trials, and for tuning
_BOUND_REACH = 1.05  # Finishing may take a plan a little below the blocks' own gates.
_N_PROBES, _PROBE_REACH = 2, 1.6  # If the first trials are this far behind, no more are run.
_REACH = 1.12  # Tuning does not close a larger gap.
_QUICKNESS = 2  # Its trials are so quick that there are this many more than of a beam, and as much wider.

_Found = list[tuple[Planned, Job]]  # the best first, each with its region


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    return _as_candidates(job, _first(job, pool, job.cut.blocks, 1, None))


def refined(job: Job, pool: Pool) -> Iterator[Candidate]:
    so_far = (entry.candidate for entry in pool.entries)
    known = [(found.planned, found.job) for found in so_far if found.planned]
    if known and not pool.fits and not pool.is_behind("front", _REACH):
        least = min(planned.cost for planned, _ in known)
        yield from _as_candidates(job, [each for each in _tuned(known, pool) if each[0].cost < least])


def plans(
    job: Job, pool: Pool, blocks: PairBlocks, n_repeats: int = 1, segment_sizes: Ints | None = None
) -> list[SwapPlan]:
    """Return the best plans for `blocks`, which make one of `n_repeats` equal parts of the circuit."""
    found = _first(job, pool, blocks, n_repeats, segment_sizes)
    if found and not pool.fits and not pool.is_hopeless(n_repeats * found[0][0].cost, _REACH):
        found = _tuned(found, pool)
    return [_on_whole_device(planned.plan, part) for planned, part in found[: job.plan.n_kept]]


def _as_candidates(job: Job, found: _Found) -> Iterator[Candidate]:
    for planned, part in found[: job.plan.n_kept]:
        route = Route(planned.plan.skeleton(job.cut), *planned.plan[1:])
        yield part.candidate(job.variants[-1], route)._replace(planned=planned)


def _first(job: Job, pool: Pool, blocks: PairBlocks, n_repeats: int, segment_sizes: Ints | None) -> _Found:
    busiest = np.bincount(blocks.qubits.ravel(), np.repeat(blocks.n_gates, 2)).max(initial=0)
    if pool.is_hopeless(n_repeats * job.model.score(blocks.n_gates.sum(), busiest), _BOUND_REACH):
        return []
    plan, problems = job.plan, dict[Job, FrontProblem]()

    def starts() -> Iterator[tuple[FrontProblem, Layout]]:
        for part, layout in _starts(job, blocks.qubits, _QUICKNESS * plan.n_layouts):
            if part not in problems:
                may_place = job.initial is None
                problems[part] = FrontProblem(
                    blocks, part.model, may_place=may_place, segment_sizes=segment_sizes
                )
            yield problems[part], layout

    waiting = enumerate(starts())
    search = partial(
        first_plans, width=_QUICKNESS * plan.width, n_passes=plan.n_first_passes, tuner=pool.tuner
    )
    found = search(list(islice(waiting, _N_PROBES)), [], essential=not pool.entries)
    if found and not pool.is_hopeless(n_repeats * found[0].cost, _PROBE_REACH):
        n_more = max(int(_FIRST_SHARE * _work(job) / found[0].work), _N_PROBES * (job.n_qubits >= _WIDE))
        found = search(list(islice(waiting, n_more)), found, essential=False)
    parts = {problem: part for part, problem in problems.items()}
    return [(planned, parts[planned.problem]) for planned in found]


def _tuned(found: _Found, pool: Pool) -> _Found:
    known, parts = [planned for planned, _ in found], {planned.problem: part for planned, part in found}
    tuned = tuned_plans(known, _SHARE * _work(found[0][1]), pool.job.plan.n_batches, pool.tuner)
    return [(planned, parts[planned.problem]) for planned in tuned]


def _work(job: Job) -> float:
    return job.plan.work * (1 if job.n_qubits >= _WIDE else _NARROW_SHARE)


def _starts(job: Job, pairs: Ints, count: int) -> Iterator[tuple[Job, Layout]]:
    """Yield regions, each with a layout to start from."""
    compact = job.compact
    if compact.initial is not None:
        yield from [(compact, Layout.completed(compact.initial, compact.device.n_qubits))] * count
        return
    for shaped in (chain_layout, hub_layout):
        if (places := shaped(pairs, job.n_qubits, job.device)) is not None:
            part = job.around(places)
            yield part, part.local(places)
    for trial, part in zip(range(count), cycle(job.regions)):
        yield part, part.annealed(pairs, (0, 3, 8)[trial % 3], trial)


def _on_whole_device(plan: SwapPlan, part: Job) -> SwapPlan:
    assert part.whole is not None
    whole, qubits = part.whole
    return SwapPlan(
        plan.steps, *(Layout.completed(qubits[layout], whole.device.n_qubits) for layout in plan[1:])
    )
