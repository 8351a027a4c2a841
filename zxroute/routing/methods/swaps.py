"""The swap search, from annealed layouts."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
import rustworkx

from zxroute.circuit.layout import Layout
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.search.config import SearchConfig
from zxroute.search.moves import SWAP_MOVES
from zxroute.search.problems import SwapProblem
from zxroute.search.solver import Route

CONFIG = SearchConfig(
    moves=SWAP_MOVES,
    first=0.25,
    power=0.75,
    frame=0.0,
    urgency=0.5,
    tolerance=0.0,
    margin=9.0,
    merged_swap=0.25,
)
# Taking commuting blocks far out of order suits some circuits, and ruins the rhythm of others.
# Each is a reach, and the decay that suits it.
_HORIZONS = ((4, 0.94), (1, 0.97), (24, 0.94), (2, 0.96))
_WORK_PER_STEP = 60  # of annealing
_WIDE = 16  # qubits
_REACH = 1.4  # If the front-layer search is further behind, so will this be.


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    # Its blocks are synthesised afresh, which can shorten a circuit that fits, if that has triangles.
    if pool.fits and rustworkx.is_bipartite(job.model.graph()):
        return
    if not job.lead_of_swaps and pool.is_behind("front", _REACH):
        return
    plan, tuner, variant = job.plan, pool.tuner, job.variants[-1]
    parts, trials = {}, []
    for index, (part, layout) in enumerate(_starts(job, pool)):
        problem = part.problem(SwapProblem, variant)
        parts[problem] = part
        config = CONFIG._replace(width=plan.width).reaching(*_HORIZONS[index % len(_HORIZONS)])
        trials.append(
            problem.trial(
                tuner.varied(config) if index >= len(_HORIZONS) else config,
                Route.empty(layout),
                backward=index % 2 == 1 and job.ends is not None,
                n_passes=plan.n_first_passes,
                most_work=np.inf,
            )
        )
    for outcome in tuner.run(trials, essential=not pool.entries):
        yield parts[outcome.trial.problem].candidate(variant, outcome.route, outcome)


def _starts(job: Job, pool: Pool) -> Iterator[tuple[Job, Layout]]:
    """Yield annealed layouts, and on a wide circuit also the best so far, which may follow its shape."""
    count = job.plan.n_layouts
    if job.initial is None and pool.entries and job.n_qubits >= _WIDE:
        leader, count = pool.leader_on_region(), count - 1
        yield leader.job, leader.route.initial
    for index, part in zip(range(count), cycle(job.regions[::-1])):
        fading = 0 if job.ends is not None else (3, 0, 8)[index % 3]
        n_steps = job.plan.n_annealing_steps * part.device.n_qubits if job.initial is None else 0
        pool.tuner.spent += _WORK_PER_STEP * n_steps
        yield part, part.starting_layout(job.variants[-1], fading=fading, trial=index)
