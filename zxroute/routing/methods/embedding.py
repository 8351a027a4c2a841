"""The circuit as it is, on a layout in which every gate lies on an edge."""

from collections.abc import Iterator

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.device.model import are_edges
from zxroute.passes.variants import variants_of
from zxroute.pauli.skeleton import moved
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.search.embedding import embedding
from zxroute.search.solver import Route


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    fitting = []
    if (layout := fitting_layout(job, job.variants[0].gates.pairs, pool)) is not None:
        fitting += [(variant, layout) for variant in job.variants]
    # If the circuit fits with its SWAPs, they are somebody's routing, which may be better than ours.
    if (
        job.variants[0].gates.pairs.size < job.given.gates.pairs.size
        and (layout := fitting_layout(job, job.given.gates.pairs, pool)) is not None
    ):
        fitting += [(variant, layout) for variant in variants_of(job.given, elides_swaps=False)]
    for variant, layout in fitting:
        skeleton = moved(variant.skeleton, np.asarray(layout))
        if job.options.objective == "count" and job.ends is None:
            pool.most_gates = min(pool.most_gates, job.model.gates_cost_and_depth(skeleton)[0])
        yield job.candidate(variant, Route(skeleton, layout, layout))


def fitting_layout(job: Job, pairs: Ints, pool: Pool) -> Layout | None:
    """Return a layout that the job may start on, and that puts all `pairs` on edges, if one is found."""
    places = job.numbered if job.initial is None else job.initial
    if places is None or not are_edges(job.device, places[pairs]).all():
        places = (
            embedding(pairs, job.n_qubits, job.device, job.plan.n_matching_calls)
            if job.initial is None
            else None
        )
    return None if places is None else Layout.completed(places, job.device.n_qubits)
