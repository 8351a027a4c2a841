"""One qubit that meets each of the others once, as in Bernstein and Vazirani's algorithm or a GHZ state."""

from collections.abc import Iterator

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.device.model import are_edges, coupling_of
from zxroute.device.trees import Tree, broom
from zxroute.passes.swap_plans import NO_SWAP, SwapPlan
from zxroute.pauli.skeleton import is_gate, moved
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Ints
from zxroute.search.embedding import hub_layout
from zxroute.search.solver import Route

_FEWEST_PARTNERS = 3


def applies(job: Job) -> bool:
    pairs = job.cut.blocks.qubits
    degrees = np.bincount(pairs.ravel(), minlength=job.n_qubits)
    return bool(_FEWEST_PARTNERS <= len(pairs) == degrees.max() == job.n_qubits - 1 and degrees.all())


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    hub = int(np.bincount(job.cut.blocks.qubits.ravel()).argmax())
    for route in (_walk(job, hub), _fan_in(job, hub)):
        if route is not None:
            yield job.candidate(job.variants[-1], route)


def _walk(job: Job, hub: int) -> Route | None:
    """Swap the hub with each partner on its path, for one more gate. Those beside the path cost nothing."""
    pairs = job.cut.blocks.qubits
    with_leaves = job.prices.single < job.prices.double  # With iSWAPs, a step is cheaper than a gate alone.
    if (places := hub_layout(pairs, job.n_qubits, job.device, with_leaves=with_leaves)) is None:
        return None
    partners, here = pairs[pairs != hub], places[hub]
    steps = np.full((len(pairs), 3), NO_SWAP, dtype=np.int32)
    steps[:, 0] = np.arange(len(pairs))
    for block in range(1, len(pairs)):
        if not are_edges(job.device, [(here, places[partners[block]])]).all():
            steps[block - 1, 1:], here = pairs[block - 1], places[partners[block - 1]]
    plan = SwapPlan.starting_on(steps, Layout.completed(places, job.device.n_qubits))
    return Route(plan.skeleton(job.cut), plan.initial, plan.final)


def _fan_in(job: Job, hub: int) -> Route | None:
    """Gather the product of the partners' Paulis along a tree, at twice the gates but twice its height."""
    skeleton = job.cut.skeleton
    rows = np.flatnonzero(is_gate(skeleton))
    gates = np.where(skeleton[rows, :1] == hub, skeleton[rows], skeleton[rows][:, [1, 0, 3, 2]])
    is_on_hub = skeleton[rows[0] : rows[-1], 0] == hub
    between = skeleton[rows[0] : rows[-1]][is_on_hub]
    if len(gates) >= job.n_qubits or len({*gates[:, 2], *between[:, 2]}) > 1:
        return None
    nearest = np.partition(coupling_of(job.device).distance, job.n_qubits - 1)[:, : job.n_qubits]
    tree = broom(job.device, [int(nearest.sum(axis=1).argmin())], job.n_qubits)
    assert tree is not None  # The device is connected.
    places, last_gates = np.empty(job.n_qubits, dtype=np.int32), np.full(job.n_qubits, rows[-1])
    places[[hub, *gates[:, 1]]], last_gates[gates[:, 1]] = tree.preorder(), rows
    is_early = np.arange(len(skeleton)) < last_gates[skeleton[:, 0]]
    early, late = (moved(skeleton[~is_gate(skeleton) & which], places) for which in (is_early, ~is_early))
    layout = Layout.completed(places, job.device.n_qubits)
    return Route(np.concatenate([early, _gathered(tree, [gates[0, 2], *gates[:, 3]]), late]), layout, layout)


def _gathered(tree: Tree, paulis: list[int]) -> Ints:
    """Return gates by which the first of `paulis`, on the root, controls all the others."""
    axes, parents = dict(zip(tree.preorder(), paulis, strict=True)), tree.parents()
    inward = [
        (child, parents[child], axes[child], axes[parents[child]] % 3 + 1)
        for child in reversed(tree.preorder()[1:])
        if parents[child] != tree.root
    ]
    at_root = [(child, tree.root, axes[child], paulis[0]) for child in tree.children[tree.root]]
    return np.array([*inward, *at_root, *reversed(inward)], dtype=np.int32)
