"""Layouts in which all the gates of a circuit lie on edges, or nearly all."""

import numpy as np
import rustworkx

from zxroute.device.model import Device, adjacency_of, are_edges
from zxroute.device.paths import long_cycle, long_path
from zxroute.device.trees import caterpillar, path_tree
from zxroute.runtime.arrays import Ints

_LEAST_SHARE = 0.8  # of the gates, that must lie along a chain for it to be laid out as one


def distinct_pairs(pairs: Ints) -> tuple[Ints, Ints]:
    """Return each pair once, with its smaller qubit first, and how often it occurs."""
    base = int(pairs.max(initial=0)) + 1
    codes, counts = np.unique(pairs.min(axis=1) * np.int64(base) + pairs.max(axis=1), return_counts=True)
    return np.column_stack(np.divmod(codes, base)).astype(np.int32), counts.astype(np.int32)


def embedding(pairs: Ints, n_qubits: int, device: Device, n_calls: int) -> Ints | None:
    """Return a place for each qubit that puts all `pairs` on edges, if one is found in `n_calls` of VF2."""
    edges = distinct_pairs(pairs)[0]
    degrees = np.sort(np.bincount(edges.ravel(), minlength=n_qubits))
    if (degrees > np.sort(np.diff(adjacency_of(device).starts))[-n_qubits:]).any():
        return None
    pattern, graph = _graph(edges, n_qubits), _graph(adjacency_of(device).edges, device.n_qubits)
    if rustworkx.is_bipartite(graph) and not rustworkx.is_bipartite(pattern):
        return None
    places = chain_layout(pairs, n_qubits, device) if degrees[-1] <= 2 else None
    if places is not None and are_edges(device, places[edges]).all():
        return places
    for in_given_order in (False, True):
        for match in rustworkx.vf2_mapping(
            graph, pattern, subgraph=True, induced=False, id_order=in_given_order, call_limit=n_calls // 2
        ):
            return np.array(sorted(match, key=match.__getitem__), dtype=np.int32)
    return None


def chain_layout(pairs: Ints, n_qubits: int, device: Device) -> Ints | None:
    """Lay a circuit that is mostly a chain or a ring along a path or a cycle.

    If the cycle is longer than the ring, its spare qubits are spread evenly, so that each is one bridge.
    """
    edges, counts = distinct_pairs(pairs)
    if not len(pairs) or np.sort(counts)[-n_qubits:].sum() < _LEAST_SHARE * len(pairs):
        return None
    order = _chain(edges[np.argsort(-counts, kind="stable")], n_qubits)
    gaps = np.abs(np.diff(np.argsort(order)[edges])).ravel()
    if counts[(gaps == 1) | (gaps == n_qubits - 1)].sum() < _LEAST_SHARE * len(pairs):
        return None
    track = long_cycle(device, n_qubits) if n_qubits > 2 and gaps.max() == n_qubits - 1 else order[:0]
    if not len(track):
        track = long_path(device, n_qubits)
    if len(track) < n_qubits:
        return None
    return track[np.arange(n_qubits) * len(track) // n_qubits][np.argsort(order)]


def hub_layout(pairs: Ints, n_qubits: int, device: Device, *, with_leaves: bool = True) -> Ints | None:
    """If one qubit is in most pairs, lay its partners in their order along its walk and beside it."""
    hub = int(np.bincount(pairs.ravel(), minlength=1).argmax())
    own = pairs[(pairs == hub).any(axis=1)]
    order = list(dict.fromkeys([hub, *own.ravel().tolist()]))
    if 2 * len(own) < len(pairs) or 2 * len(order) < n_qubits:
        return None
    path = [] if with_leaves else long_path(device, n_qubits).tolist()
    if (tree := path_tree(path) if len(path) == n_qubits else caterpillar(device, n_qubits)) is None:
        return None
    places = [tree.root]
    for vertex in tree.preorder():
        places += tree.children[vertex][::-1]
    return np.array(places, dtype=np.int32)[np.argsort(list(dict.fromkeys([*order, *range(n_qubits)])))]


def _chain(edges: Ints, n_qubits: int) -> Ints:
    """Order the qubits along paths, which take each of `edges` in turn if it joins two of their ends."""
    other_end, neighbors = list(range(n_qubits)), [list[int]() for _ in range(n_qubits)]
    for one, other in edges.tolist():
        if len(neighbors[one]) < 2 and len(neighbors[other]) < 2 and other_end[one] != other:
            neighbors[one].append(other)
            neighbors[other].append(one)
            first, last = other_end[one], other_end[other]
            other_end[first], other_end[last] = last, first
    order: dict[int, None] = {}
    for start in range(n_qubits):
        ahead = [start] if len(neighbors[start]) < 2 and start not in order else []
        while ahead:
            order[ahead[0]] = None
            ahead = [qubit for qubit in neighbors[ahead[0]] if qubit not in order]
    return np.array(list(order), dtype=np.int32)


def _graph(edges: Ints, n_qubits: int) -> rustworkx.PyGraph:
    graph: rustworkx.PyGraph = rustworkx.PyGraph()
    graph.add_nodes_from(range(n_qubits))
    graph.add_edges_from_no_data(list(map(tuple, edges.tolist())))
    return graph
