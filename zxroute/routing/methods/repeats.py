"""Layers of an ansatz, or Trotter steps: one period is routed so that it ends as it starts, and repeated.

A skeleton has no angles, so the periods need not share theirs.
"""

from collections.abc import Iterator

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.periods import repeats_in
from zxroute.passes.variants import Variant
from zxroute.pauli.skeleton import is_rotation
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.search.solver import Route

_FEWEST_GATES = 1000  # On fewer, a search of the whole does as well, and as quickly.
_FEWEST_PERIODS, _LEAST_SHARE = 4, 0.6


def applies(job: Job) -> bool:
    return all(job.open_ends) and len(job.variants[-1].gates.pairs) >= _FEWEST_GATES


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    variant = job.variants[-1]
    repeats = None if pool.fits else repeats_in(variant.gates, _LEAST_SHARE)
    if repeats is None or repeats.n_periods < _FEWEST_PERIODS:
        return
    # The last period goes with what follows, since it need not return.
    start, period, n_periods = repeats
    before, first, _, after = variant.gates.split([start, start + period, start + (n_periods - 1) * period])
    if (cycle := _routed(job, pool, first, None)) is None:
        return
    lead_in, lead_out = (_routed(job, pool, part, cycle.initial) for part in (before.inverse(), after))
    if lead_in is None or lead_out is None:
        return
    firsts = len(before.phases) + len(first.phases) * np.arange(n_periods)
    parts = [_relabelled(lead_in.skeleton[::-1], len(before.phases) - 1, -1)]
    parts += [_relabelled(cycle.skeleton, label, 1) for label in firsts[:-1]]
    parts.append(_relabelled(lead_out.skeleton, firsts[-1], 1))
    yield job.candidate(variant, Route(np.concatenate(parts), lead_in.final, lead_out.final))


def _routed(job: Job, pool: Pool, gates: GateList, initial: Layout | None) -> Route | None:
    """Route `gates` as they are: from `initial`, or else from any layout back to the same."""
    if pool.portfolio is None or (initial is None and not len(gates.pairs)):
        return None
    in_place = Layout.identity(job.n_qubits)
    part = Job(
        Variant(gates, job.given.qubits, in_place),
        job.device,
        job.options,
        initial=None if initial is None else initial[: job.n_qubits],
        ends=in_place[:] if initial is None else None,
        is_rewritten=True,
    )
    best, _ = pool.portfolio(part)
    if best.gates is not None:
        return None
    route = best.on_whole_device()
    if initial is None:
        return route
    # Spare qubits are all alike to a job, but here each must go on from where it is.
    return Route(route.skeleton, initial, Layout(route.initial.moves_to(route.final)[initial]))


def _relabelled(skeleton: Ints, first: int, direction: int) -> Ints:
    skeleton, rotations = skeleton.copy(), is_rotation(skeleton)
    skeleton[rotations, 3] = first + direction * skeleton[rotations, 3]
    return skeleton
