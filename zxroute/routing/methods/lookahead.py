"""Swap insertion with a look-ahead of K gates (He, Guan and Ding, doi:10.4236/jamp.2019.711192, Algorithm 4).

For the first gate whose qubits are apart, list every edge on which they could meet. Take the one that
leaves the least Σ (distance - 1)·(N - i + 1)/N over the next K of the N gates that remain. Do all this for
each K, and keep the fewest swaps. The paper works on a line; here the edges are those of every shortest path.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.device.model import coupling_of
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import SWAP, is_gate, skeleton_of
from zxroute.pauli.toffolis import merge_toffolis
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inner, kernel
from zxroute.search.problems import ending_on
from zxroute.search.solver import Route

_N_REACHES = (4, 32, 256, 2048)  # by effort: how many values of K are tried


class _Graph(NamedTuple):
    starts: Ints
    neighbors: Ints
    distance: Ints


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    job, gates, budget = job.compact, merge_toffolis(job.given.gates), job.options.budget
    skeleton, initial = skeleton_of(gates), job.starting_layout(job.given, fading=3.0)
    coupling, pairs = coupling_of(job.device), np.ascontiguousarray(skeleton[is_gate(skeleton), :2])
    graph = _Graph(coupling.starts, coupling.neighbors, coupling.distance)
    trials = [partial(_swaps, pairs, graph, initial, reach) for reach in _reaches(len(pairs), budget.effort)]
    swaps = min(budget.run("routing", trials, essential=1), key=len)
    route = ending_on(_with_swaps(skeleton, swaps, initial), job.final(job.given, initial), job.model)
    yield job.finished(realize(route.skeleton, gates, initial[:], route.final[:]), initial, route.final)


def _reaches(n_gates: int, effort: int) -> list[int]:
    """Return every K for a short circuit, as the paper does, and a spread of them for a long one."""
    most = _N_REACHES[effort]
    if n_gates <= most:
        return list(range(1, max(n_gates, 1) + 1))
    return sorted(set(np.geomspace(2, min(n_gates, 8 * most), most).round().astype(int).tolist()))


def _swaps(pairs: Ints, graph: _Graph, initial: Layout, reach: int, stop: Flags) -> Ints | None:
    """Return a row (gate, place, place) for each swap, which goes before that two-qubit gate."""
    swaps = _insert_swaps(pairs, graph, np.array(initial), initial.physical_to_logical.copy(), reach, stop)
    return None if stop[0] else swaps


def _with_swaps(skeleton: Ints, swaps: Ints, initial: Layout) -> Route:
    physical, logical, rows = initial.tolist(), initial.physical_to_logical.tolist(), []
    waiting, n_gates = swaps[::-1].tolist(), 0
    for first, second, axis, other in skeleton.tolist():
        while first != second and waiting and waiting[-1][0] == n_gates:
            _, here, there = waiting.pop()
            logical[here], logical[there] = logical[there], logical[here]
            physical[logical[here]], physical[logical[there]] = here, there
            rows += [(here, there, *axes) for axes in SWAP]
        n_gates += first != second
        rows.append((physical[first], physical[second], axis, other))
    return Route(np.array(rows, np.int32).reshape(-1, 4), initial, Layout(physical))


@kernel
def _insert_swaps(pairs: Ints, graph: _Graph, physical: Ints, logical: Ints, reach: int, stop: Flags) -> Ints:
    swaps, count = np.zeros((len(physical), 3), np.int32), 0
    for gate in range(len(pairs)):
        first, second = pairs[gate, 0], pairs[gate, 1]
        if stop[0] or graph.distance[physical[first], physical[second]] == 1:
            continue
        if count + len(physical) > len(swaps):
            swaps = np.concatenate((swaps, swaps))
        near, far = _best_edge(pairs[gate:], graph, physical, logical, reach, swaps[count:])
        end = count + _meet(graph, physical, logical, first, second, near, far, swaps[count:])
        for row in range(count, end):
            swaps[row, 0] = gate
        count = end
    return swaps[:count]


@inner
def _best_edge(
    pairs: Ints, graph: _Graph, physical: Ints, logical: Ints, reach: int, scratch: Ints
) -> tuple[int, int]:
    distance, first, second = graph.distance, pairs[0, 0], pairs[0, 1]
    start, end = physical[first], physical[second]
    least, best = 1 << 62, (0, 0)
    for near in range(len(physical)):
        for link in range(graph.starts[near], graph.starts[near + 1]):
            far: Any = np.int64(graph.neighbors[link])
            if distance[start, near] + 1 + distance[end, far] != distance[start, end]:
                continue
            n_swaps, cost = _meet(graph, physical, logical, first, second, near, far, scratch), 0
            for ahead in range(1, min(reach + 1, len(pairs))):
                cost += (distance[physical[pairs[ahead, 0]], physical[pairs[ahead, 1]]] - 1) * (
                    len(pairs) - ahead
                )
            for row in range(n_swaps - 1, -1, -1):
                _exchange(physical, logical, scratch[row, 1], scratch[row, 2])
            if cost < least:
                least, best = cost, (near, far)
    return best


@inner
def _meet(
    graph: _Graph, physical: Ints, logical: Ints, first: int, second: int, near: int, far: int, swaps: Ints
) -> int:
    """Swap two qubits to the ends of an edge, and return how many swaps were written."""
    count = 0
    for qubit, goal in ((first, near), (second, far)):
        while physical[qubit] != goal:
            here, link = physical[qubit], graph.starts[physical[qubit]]
            while graph.distance[goal, graph.neighbors[link]] >= graph.distance[goal, here]:
                link += 1
            swaps[count, 1], swaps[count, 2] = here, graph.neighbors[link]
            _exchange(physical, logical, here, graph.neighbors[link])
            count += 1
    return count


@inner
def _exchange(physical: Ints, logical: Ints, here: int, there: int) -> None:
    logical[here], logical[there] = logical[there], logical[here]
    physical[logical[here]], physical[logical[there]] = here, there
