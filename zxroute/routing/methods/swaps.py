"""The swap search, from annealed layouts."""

from collections.abc import Iterator

import numpy as np

from zxroute.routing.job import STEPS_PER_QUBIT, Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.search.config import SearchConfig
from zxroute.search.moves import SWAP_MOVES
from zxroute.search.problems import SwapProblem
from zxroute.search.solver import Route

_CONFIG = SearchConfig(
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


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    job, plan, tuner, variant = job.compact, pool.plan, pool.tuner, job.variants[-1]
    problem, trials = job.problem(SwapProblem, variant), []
    for index in range(plan.n_layouts):
        fading = 0 if job.ends is not None else (3, 0, 8)[index % 3]
        layout = job.starting_layout(variant, fading=fading, trial=index)
        config = _CONFIG._replace(width=plan.width).reaching(*_HORIZONS[index % len(_HORIZONS)])
        trials.append(
            problem.trial(
                tuner.varied(config) if index >= len(_HORIZONS) else config,
                Route.empty(layout),
                backward=index % 2 == 1 and job.ends is not None,
                n_passes=plan.n_first_passes,
                most_work=np.inf,
            )
        )
    tuner.spent += _WORK_PER_STEP * STEPS_PER_QUBIT * job.device.n_qubits * len(trials) * problem.may_place
    for outcome in tuner.run(trials, essential=1):
        yield job.candidate(variant, outcome.route, outcome)
