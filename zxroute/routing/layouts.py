"""Layouts to start a search from, and the way back to one."""

import numpy as np
import rustworkx

from zxroute.cost.model import CostModel
from zxroute.gf2.random import random_state
from zxroute.pauli.skeleton import SWAP
from zxroute.routing.job import Job
from zxroute.runtime.arrays import Ints
from zxroute.search.objectives import peephole_for
from zxroute.search.placement import annealed_layout
from zxroute.search.solver import Route

STEPS_PER_QUBIT = 300
_MOST_MATCHING_CALLS = 20_000


def starting_layout(job: Job, model: CostModel, *, fading: float = 0.0, trial: int = 0) -> Ints:
    """Return the job's own layout, or anneal one in which the last gate counts exp(-fading) of the first."""
    n_qubits, pairs = job.device.n_qubits, job.gates.pairs
    if not job.may_place:
        return np.arange(n_qubits, dtype=np.int32)
    weights = np.exp(-fading * np.linspace(0, 1, len(pairs)))
    return annealed_layout(
        pairs, weights, model, STEPS_PER_QUBIT * n_qubits, random_state(job.options.budget.seed, trial)
    )


def model_for(job: Job) -> CostModel:
    return peephole_for(job.device, job.options.objective).model


def fitting_layout(job: Job, model: CostModel) -> Ints | None:
    """Return a layout that the job allows and in which every gate lies on an edge, if one is found."""
    n_qubits, edges = job.device.n_qubits, job.device.edges
    needed = sorted({(min(pair), max(pair)) for pair in job.gates.pairs.tolist()})
    if set(needed) <= set(edges):
        return np.arange(n_qubits, dtype=np.int32)
    if not job.may_place or len(needed) > len(edges):
        return None
    pattern: rustworkx.PyGraph = rustworkx.PyGraph()
    pattern.add_nodes_from(range(n_qubits))
    pattern.add_edges_from_no_data(needed)
    matches = rustworkx.vf2_mapping(
        _graph(model),
        pattern,
        subgraph=True,
        induced=False,
        id_order=False,
        call_limit=_MOST_MATCHING_CALLS,
    )
    return next((np.array(sorted(match, key=match.__getitem__), dtype=np.int32) for match in matches), None)


def ending_on(route: Route, final: Ints | None, model: CostModel) -> Route:
    """Extend `route` by swaps that take every qubit to `final`, if that is given."""
    if final is None or np.array_equal(route.final, final):
        return route
    moves = dict(zip(route.final.tolist(), final.tolist(), strict=True))
    swaps = rustworkx.graph_token_swapper(_graph(model), moves, trials=4, seed=0, parallel_threshold=1 << 30)
    rows = np.array([(*edge, *axes) for edge in swaps for axes in SWAP], dtype=np.int32)
    return Route(np.concatenate([route.skeleton, rows]), route.initial, final)


def _graph(model: CostModel) -> rustworkx.PyGraph:
    graph: rustworkx.PyGraph = rustworkx.PyGraph()
    links = zip(model.tails.tolist(), model.heads.tolist(), strict=True)
    graph.extend_from_edge_list([(tail, head) for tail, head in links if tail < head])
    return graph
