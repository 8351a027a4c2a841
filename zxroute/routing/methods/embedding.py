"""The circuit as it is, on a layout in which every gate lies on an edge."""

from collections.abc import Iterator

import numpy as np
import rustworkx

from zxroute.circuit.layout import Layout
from zxroute.device.model import are_edges
from zxroute.passes.variants import Variant, variants_of
from zxroute.pauli.skeleton import moved
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.search.solver import Route

_MOST_MATCHING_CALLS = 20_000


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    if (layout := _fitting_layout(job, job.variants[0])) is not None:
        yield from (_unchanged(job, variant, layout) for variant in job.variants)
    # If the circuit fits with its SWAPs, they are somebody's routing, which may be better than ours.
    if (
        job.variants[0].gates.pairs.size < job.given.gates.pairs.size
        and (layout := _fitting_layout(job, job.given)) is not None
    ):
        yield from (_unchanged(job, each, layout) for each in variants_of(job.given, elides_swaps=False))


def _unchanged(job: Job, variant: Variant, layout: Layout) -> Candidate:
    return job.candidate(variant, Route(moved(variant.skeleton, np.asarray(layout)), layout, layout))


def _fitting_layout(job: Job, variant: Variant) -> Layout | None:
    pairs, fixed = variant.gates.pairs, job.numbered if job.initial is None else job.initial
    if fixed is not None and are_edges(job.device, fixed[pairs]).all():
        return Layout.completed(fixed, job.device.n_qubits)
    needed = sorted({(min(pair), max(pair)) for pair in pairs.tolist()})
    if job.initial is not None or len(needed) > len(job.device.edges):
        return None
    pattern: rustworkx.PyGraph = rustworkx.PyGraph()
    pattern.add_nodes_from(range(job.n_qubits))
    pattern.add_edges_from_no_data(needed)
    for match in rustworkx.vf2_mapping(
        job.model.graph(),
        pattern,
        subgraph=True,
        induced=False,
        id_order=False,
        call_limit=_MOST_MATCHING_CALLS,
    ):
        return Layout.completed(sorted(match, key=match.__getitem__), job.device.n_qubits)
    return None
