"""A circuit that nearly fits: no qubit moves, and each gate that is on no edge becomes a bridge."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.device.model import coupling_of
from zxroute.pauli.skeleton import X, Z, moved
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.search.embedding import chain_layout
from zxroute.search.solver import Route

_MOST_GAPS = 0.5  # qubits to cross, for each gate


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    variant, places = job.variants[-1], job.initial
    if pool.entries or not len(variant.gates.pairs):
        return
    if places is None and (places := chain_layout(variant.gates.pairs, job.n_qubits, job.device)) is None:
        return
    skeleton = moved(variant.skeleton, places)
    n_gaps = np.maximum(coupling_of(job.device).distance[skeleton[:, 0], skeleton[:, 1]] - 1, 0)
    if n_gaps.sum() <= _MOST_GAPS * len(variant.gates.pairs) + 2:
        parts = np.split(skeleton, np.flatnonzero(n_gaps))
        rows = [rows for part in parts[1:] for rows in (_bridge(job, *part[0].tolist()), part[1:])]
        layout = Layout.completed(places, job.device.n_qubits)
        yield job.candidate(variant, Route(np.concatenate([parts[0], *rows]), layout, layout))


def _bridge(job: Job, first: int, second: int, axis: int, other: int) -> Ints:
    """Return four gates for each qubit between. Those are left as they were, whatever their state."""
    coupling, path = coupling_of(job.device), [first]
    while path[-1] != second:
        neighbors = coupling.neighbors[coupling.starts[path[-1]] : coupling.starts[path[-1] + 1]]
        path.append(int(neighbors[coupling.distance[second, neighbors].argmin()]))
    ladder = np.array([(*edge, Z, X) for edge in pairwise(path)], dtype=np.int32)
    ladder[0, 2], ladder[-1, 3] = axis, other
    return np.concatenate([ladder, ladder[-2::-1], ladder[1:], ladder[-2:0:-1]])
