"""A circuit that must start and end on one layout runs on a better one, between a way there and its inverse.

Since the way back mirrors the way there, spare qubits may be left in any state between the two. So a
qubit that is only ever a control, or only a target, passes a spare one for two gates and not three.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.device.region import region_around
from zxroute.gf2.matrix import unpack
from zxroute.gf2.random import random_state
from zxroute.passes.swap_elision import swaps_between
from zxroute.pauli.skeleton import SWAP, X, Y, Z, moved
from zxroute.pauli.tableau import rotation_form
from zxroute.routing.job import Candidate, Job
from zxroute.routing.methods import swaps
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.search.config import SearchConfig
from zxroute.search.problems import Problem, SwapProblem, token_swaps
from zxroute.search.solver import Route
from zxroute.search.tether import tethered_layout
from zxroute.search.tuner import Outcome

_WIDEST = 64  # qubits. A step of annealing looks at them all.
_LAYOUTS_PER_PLANNED, _STEPS_PER_PLACE, _N_KEPT = 3, 1000, 3
_FIRST_SHARE, _BEAM_SHARE, _TUNING_SHARE = 0.5, 0.02, 0.1  # of the work: all first trials, one, and tuning
# A pair that meets k times and is one step further apart costs pull · k^power. Each layout draws its own.
_PULLS, _POWERS = (1.0, 6.0), (0.4, 0.8)
_SWAPS_PROMISE = 0.85  # Finishing and resynthesis leave this much of the swap search's cost.


class _Detour(NamedTuple):
    way: Ints  # the skeleton that leads there
    region: Ints  # the places on which the outcome's route runs
    outcome: Outcome


def applies(job: Job) -> bool:
    return (
        job.initial is not None
        and job.ends is not None
        and np.array_equal(job.ends, np.arange(job.n_qubits))
        and job.options.budget.effort > 0
        and job.n_qubits <= _WIDEST
        and 2 * len(job.device.edges) < job.device.n_qubits * (job.device.n_qubits - 1)
    )


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    job, variant, tuner = job.compact, job.variants[-1], pool.tuner
    home = job.starting_layout(variant)
    axes = _sole_axes(variant.gates + swaps_between(variant.ends, Layout.identity(job.n_qubits)))
    until, found = tuner.spent + _FIRST_SHARE * job.plan.work, list[_Detour]()
    for number, places in enumerate(_layouts(job, pool, axes)):
        if tuner.spent > until or tuner.budget.expired:
            break
        region, way = region_around(job.device, places, 1), _way(job, home, places, axes)
        there = replace(job, initial=places, whole=None).within(region)
        outcomes = _first_outcomes(there, job, pool, backward=bool(number & 1))
        found += (_Detour(way, region.qubits, outcome) for outcome in outcomes)
    for way, qubits, first in sorted(found, key=lambda detour: _promise(job, detour))[:_N_KEPT]:
        tuned = tuner.tune([first], _TUNING_SHARE * job.plan.work, 2, 1)
        inside = moved(min([first, *tuned], key=lambda outcome: outcome.cost).route.skeleton, qubits)
        skeleton = np.concatenate([way, inside, way[::-1]])
        yield Candidate(job, variant, Route(skeleton, home, job.final(variant, home) or home))


def _sole_axes(gates: GateList) -> Ints:
    """Return for each qubit X or Z, if that Pauli on it commutes with the whole circuit, or else 0."""
    (rotations, frame), n_qubits = rotation_form(gates), gates.n_qubits
    rows = np.hstack([unpack(frame.x, n_qubits), unpack(frame.z, n_qubits)])
    keeps_x, keeps_z = (
        (rows[side::2] == np.eye(n_qubits, 2 * n_qubits, side * n_qubits)).all(axis=1)
        & ~unpack(against, n_qubits).any(axis=0)
        for side, against in enumerate((rotations.z, rotations.x))
    )
    return np.select([keeps_z, keeps_x], [Z, X]).astype(np.int32)


def _layouts(job: Job, pool: Pool, axes: Ints) -> Iterator[Ints]:
    """Yield different places for the qubits, from those that stay near home to those that suit the gates."""
    assert job.initial is not None
    n_qubits, home, rng = job.n_qubits, job.starting_layout(job.given), pool.tuner.rng
    distance, meetings = (job.model.pair_cost / job.model.unit + 1) / 2, np.zeros((n_qubits, n_qubits))
    np.add.at(meetings, tuple(job.variants[-1].gates.pairs.T), 1)
    # A step there and back is half of two swaps among the circuit's qubits. Past spare ones it is dearer.
    spare_share = 1 - n_qubits / len(region_around(job.device, job.initial, 0).qubits)
    tethers = (3 + min(2 * spare_share, 1) * np.where(axes, 1, 3))[:, None] * distance[job.initial]
    seen = {job.initial.tobytes()}
    for trial in range(_LAYOUTS_PER_PLANNED * job.plan.n_layouts):
        pulls = np.exp(rng.uniform(*np.log(_PULLS))) * (meetings + meetings.T) ** rng.uniform(*_POWERS)
        n_steps, random = _STEPS_PER_PLACE * len(home), random_state(job.options.budget.seed, trial)
        places = tethered_layout(np.array(home), pulls, tethers, distance, n_steps, random)[:n_qubits]
        if places.tobytes() not in seen:
            seen.add(places.tobytes())
            yield places


def _way(job: Job, home: Layout, places: Ints, axes: Ints) -> Ints:
    """Return gates that take all Paulis which the circuit uses from `home` to `places`."""
    qubits, rows = home.physical_to_logical.tolist(), []
    for edge in token_swaps(home, dict(enumerate(places.tolist())), job.model):
        here, there = sorted(edge, key=qubits.__getitem__)
        if qubits[here] < job.n_qubits:
            axis = int(axes[qubits[here]]) if qubits[there] >= job.n_qubits else 0
            gates = ((axis ^ Y, axis), (axis, axis ^ Y)) if axis else SWAP
            rows += [(here, there, *pair) for pair in gates]
            qubits[here], qubits[there] = qubits[there], qubits[here]
    return np.array(rows, dtype=np.int32).reshape(-1, 4)


def _first_outcomes(there: Job, job: Job, pool: Pool, *, backward: bool) -> list[Outcome]:
    variant, width = job.variants[-1], job.plan.width
    start = Route.empty(there.starting_layout(variant))
    searches = (
        (SwapProblem, swaps.CONFIG._replace(width=width), np.inf),
        (Problem, SearchConfig(width=2 * width // 3), _BEAM_SHARE * job.plan.work),
    )
    return pool.tuner.run(
        [
            there.problem(kind, variant).trial(config, start, backward=backward, n_passes=1, most_work=work)
            for kind, config, work in searches
        ]
    )


def _promise(job: Job, detour: _Detour) -> float:
    has_swaps = isinstance(detour.outcome.trial.problem, SwapProblem)
    return 2 * job.model.cost(detour.way) + detour.outcome.cost * (_SWAPS_PROMISE if has_swaps else 1)
