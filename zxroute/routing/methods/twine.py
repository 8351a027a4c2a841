"""Parity twine and swap networks, for circuits in which all pairs of qubits meet, or a band of them."""

from collections.abc import Iterator

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.device.paths import long_path
from zxroute.device.trees import Tree, broom, caterpillar, path_tree
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.synthesis.pairs.networks import swap_network, twine, twine_size
from zxroute.synthesis.pairs.orders import bandwidth, qubit_order
from zxroute.synthesis.pairs.replay import replayed

_MOST_GATES = 12  # for each rotation on two qubits
_LEAST_DEGREE = 3
_N_HANDLES = 12


def applies(job: Job) -> bool:
    return job.terms is not None and 2 * len(job.terms.pairs) >= _LEAST_DEGREE * job.n_qubits


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    assert job.terms is not None
    order, most_gates = qubit_order(job.terms, job.n_qubits), _MOST_GATES * len(job.terms.pairs)
    for places, cnots in _networks(job, bandwidth(job.terms, order), most_gates):
        initial = Layout.completed(np.array(places)[np.argsort(order)], job.device.n_qubits)
        if (route := replayed(job.terms, cnots, initial, most_gates)) is not None:
            yield job.candidate(job.variants[0], route)


def _networks(job: Job, band: int, most_gates: int) -> Iterator[tuple[list[int], Ints]]:
    """Yield the places of the qubits in their order, and the network for them."""
    n_qubits, path = job.n_qubits, long_path(job.device, job.n_qubits).tolist()
    trees = [caterpillar(job.device, n_qubits), _best_broom(job, path, band)]
    if len(path) == n_qubits and (job.model.depth_weight or job.prices.double == 1 or trees[0] is None):
        trees.append(path_tree(path))  # Leaves save CNOTs, but no iSWAPs, and each makes its parent wait.
    for tree in trees:
        if tree is not None and twine_size(tree) <= most_gates:
            yield tree.preorder(), twine(tree)
    if len(path) == n_qubits and job.model.depth_weight and n_qubits**2 <= most_gates:
        yield path, swap_network(path)


def _best_broom(job: Job, path: list[int], band: int) -> Tree | None:
    """A walker meets the whole band on the handle, so after that it may take the shortest way out."""
    starts = range(0, len(path) - band, 1 + len(path) // _N_HANDLES)
    handles = (path[start : start + band][::way] for start in starts for way in (1, -1))
    trees = [broom(job.device, handle, job.n_qubits) for handle in handles if band < job.n_qubits - 1]
    return min(filter(None, trees), key=twine_size, default=None)
