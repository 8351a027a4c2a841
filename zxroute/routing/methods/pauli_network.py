"""The Pauli-network search, from the layouts that the swap search finds far more quickly."""

from collections.abc import Iterator, Sequence

import numpy as np

from zxroute.passes.variants import Variant
from zxroute.routing.job import Candidate, Job
from zxroute.routing.methods import swaps
from zxroute.routing.pool import Pool
from zxroute.search.config import SearchConfig
from zxroute.search.problems import Problem, Trial
from zxroute.search.stream import TO_THE_END

_SHARE = 0.25  # of the work, at most, for the first trials
_HOPELESS = 1.33  # If the first two trials are this much worse than the best, no more are run.
_LATTICE_DEGREE, _MOST_DENSITY = 4, 4
_WASTEFUL = 6  # gates for each rotation

_Planned = tuple[Job, Variant, Trial]


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    is_alone = not pool.entries
    if is_alone:
        starts = list(swaps.candidates(job, pool))
        to_beat = starts[0].job.model.cost(starts[0].route.skeleton)
    else:
        starts = [entry.candidate for entry in pool.searched] or [pool.leader_on_region()]
        to_beat = job.model.cost(pool.entries[0].route.skeleton)
    found = _run(_first_trials(pool, starts, range(2), is_essential=is_alone), pool, essential=is_alone)
    n_rotations = len(job.variants[-1].gates.phases)
    # With hardly any rotations, elimination has done what a search would, and far more quickly.
    is_eliminated = n_rotations < job.n_qubits and any(entry.method == "clifford" for entry in pool.entries)
    n_gates = max(to_beat, len(job.variants[-1].gates.pairs))
    if not found and n_gates > _WASTEFUL * n_rotations and not is_eliminated:
        found = _run(_narrow_trials(starts[0], job.plan.work_per_gate * to_beat * _density(job)), pool)
    if is_alone or (found and found[0].job.model.cost(found[0].route.skeleton) < _HOPELESS * to_beat):
        found += _run(_first_trials(pool, starts, range(2, job.plan.n_beams)), pool)
    return iter(found)


def _first_trials(
    pool: Pool, starts: Sequence[Candidate], numbers: range, *, is_essential: bool = False
) -> Iterator[_Planned]:
    for number in numbers:
        # On a short circuit the lead changes nothing, so the two trials of a variant start apart.
        rank = (number + 1) // 2
        job, _, route, *_ = starts[rank % len(starts)]
        variant = job.variants[-1 - number // 2 % len(job.variants)]
        config = SearchConfig(width=job.plan.width, lead=TO_THE_END * (number & 1))
        config = pool.tuner.varied(config, 0.2 * (number > 1))
        share = _SHARE * _density(job) / job.plan.n_beams
        most_work = np.inf if is_essential and number == 0 else share * job.plan.work
        problem = job.problem(Problem, variant)
        yield (
            job,
            variant,
            problem.trial(config, route, backward=bool(rank & 1), n_passes=2, most_work=most_work),
        )


def _narrow_trials(start: Candidate, most_work: float) -> Iterator[_Planned]:
    """Try narrow and long, where the circuit's own gates are so many that its rotations must do better."""
    job, variant, route, *_ = start
    problem, config = job.problem(Problem, variant), SearchConfig(width=2, lead=TO_THE_END)
    for backward in (False, True):
        yield job, variant, problem.trial(config, route, backward=backward, n_passes=1, most_work=most_work)


def _density(job: Job) -> float:
    """With more edges a step has more moves to weigh. Without more work for it, they would cost gates."""
    return float(np.clip(len(job.model.tails) / job.device.n_qubits / _LATTICE_DEGREE, 1, _MOST_DENSITY))


def _run(planned: Iterator[_Planned], pool: Pool, *, essential: bool = False) -> list[Candidate]:
    plans = list(planned)
    sources = {trial.problem: (job, variant) for job, variant, trial in plans}
    outcomes = pool.tuner.run([trial for *_, trial in plans], essential=essential)
    return [Candidate(*sources[outcome.trial.problem], outcome.route, outcome) for outcome in outcomes]
