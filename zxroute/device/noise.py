"""A device's error rates, as costs for the searches."""

import numpy as np

from zxroute.device.model import Device, WeightedDevice, adjacency_of
from zxroute.runtime.arrays import Floats, Ints

# Searches count in gates of cost 1, so that is put near the good edges, and no edge is far above it.
_BEST_OF_MEDIAN, _DEAREST = 0.5, 40.0
_BRIDGE = 4  # A gate between the ends of a path needs at most this many gates on each of its edges.


def edge_errors(device: Device) -> Floats:
    """Return the error rate of each edge. One that has none gets the median of the others."""
    rates = np.array([device.errors.get(edge, np.nan) for edge in device.edges], dtype=np.float64)
    known = rates[~np.isnan(rates)]
    return np.nan_to_num(rates, nan=float(np.median(known)) if len(known) else 0.0)


def edge_losses(device: Device) -> Floats:
    """Return minus the logarithm of each edge's chance of success.

    A compiled circuit has about one noisy one-qubit gate at each end of a two-qubit gate. Those count too.
    """
    by_qubit = np.array([device.one_qubit_errors.get(qubit, 0.0) for qubit in range(device.n_qubits)])
    return -np.log1p(-edge_errors(device)) - np.log1p(-by_qubit)[adjacency_of(device).edges].sum(axis=1)


def edge_costs(device: Device) -> Floats:
    """Return costs from 1 up that add as the logarithms of the chances of success do."""
    losses = edge_losses(device)
    if not losses.any():
        return np.ones(len(losses))
    cheapest = max(losses.min(), _BEST_OF_MEDIAN * np.median(losses)) or losses.max() / _DEAREST
    return np.clip(losses / cheapest, 1.0, _DEAREST)


def weighted_distances(device: Device, sources: Ints) -> Floats:
    """Return the cost of the cheapest path from each of `sources` to each qubit."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    graph = coo_array((edge_costs(device), adjacency_of(device).edges.T), shape=(device.n_qubits,) * 2)
    return dijkstra(graph.tocsr(), directed=False, indices=sources)


def as_seen_by(objective: str, device: Device) -> Device:
    """Return the connected `device` as the strategies should see it, with the same qubits.

    For "error" it is weighted, and lacks each edge that is so noisy that going round it is always better.
    """
    if objective != "error":
        return device
    edges = adjacency_of(device).edges
    cheapest = weighted_distances(device, np.arange(device.n_qubits, dtype=np.int32))[
        edges[:, 0], edges[:, 1]
    ]
    rates = np.where(edge_costs(device) > _BRIDGE * cheapest, 1.0, edge_errors(device)).tolist()
    return WeightedDevice(
        device.edges,
        n_qubits=device.n_qubits,
        name=device.name,
        errors=dict(zip(device.edges, rates, strict=True)),
        one_qubit_errors=device.one_qubit_errors,
        gates=device.gates,
    )
