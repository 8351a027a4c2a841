"""Repeated layers of commuting rotations, as in QAOA: one layer is routed, and run forward and backward.

Each layer then starts from the layout that suits it best, and all the work goes into one of them.
"""

from collections.abc import Iterator

import numpy as np

from zxroute.passes.finishing import shortest_cut
from zxroute.pauli.skeleton import X, Z, cnots_of
from zxroute.routing.job import Candidate, Job
from zxroute.routing.methods import front
from zxroute.routing.pool import Pool
from zxroute.search.embedding import distinct_pairs
from zxroute.synthesis.pairs.replay import replayed

_FEWEST_LAYERS = 1.5


def applies(job: Job) -> bool:
    if job.terms is None or not len(pairs := job.terms.pairs):
        return False
    counts, groups = distinct_pairs(pairs)[1], job.terms.groups[job.terms.rows[:, 1] >= 0]
    in_groups = np.unique(pairs + np.int64(job.n_qubits) * groups) % job.n_qubits
    return bool(counts.mean() >= _FEWEST_LAYERS and np.bincount(in_groups).max() <= counts.max())


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    assert job.terms is not None
    pairs, counts = distinct_pairs(job.terms.pairs)
    # One layer: for each pair, a CNOT, a rotation and a CNOT.
    skeleton = np.empty((len(pairs), 3, 4), dtype=np.int32)
    skeleton[:, :, :2], skeleton[:, :, 2:] = pairs[:, None], (Z, X)
    skeleton[:, 1, 0], skeleton[:, 1, 3] = pairs[:, 1], 0
    cut = shortest_cut(skeleton.reshape(-1, 4), job.device.n_qubits, job.prices)
    n_layers = int(counts.max())
    for planned in front.plans(job, pool, cut.blocks, n_layers):
        cnots = cnots_of(planned.skeleton(cut))
        if (route := replayed(job.terms, cnots, planned.initial, n_layers * len(cnots))) is not None:
            yield job.candidate(job.variants[0], route)
