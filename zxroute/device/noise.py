"""A device's error rates, as prices for the searches."""

import numpy as np

from zxroute.arrays import Floats, Ints
from zxroute.device.model import Device, coupling_of

# Searches count in gates of price 1, so that is put near the good edges, and no edge is far above it.
_BEST_OF_MEDIAN, _DEAREST = 0.5, 40.0


def edge_errors(device: Device) -> Floats:
    """Return the error rate of each edge. One that has none gets the median of the others."""
    rates = np.array([device.errors.get(edge, np.nan) for edge in device.edges], dtype=np.float64)
    known = rates[~np.isnan(rates)]
    return np.nan_to_num(rates, nan=float(np.median(known)) if len(known) else 0.0)


def edge_prices(device: Device) -> Floats:
    """Return prices from 1 up that add as the logarithms of the chances of success do."""
    losses = -np.log1p(-edge_errors(device))
    if not losses.any():
        return np.ones(len(losses))
    cheapest = max(losses.min(), _BEST_OF_MEDIAN * np.median(losses)) or losses.max() / _DEAREST
    return np.clip(losses / cheapest, 1.0, _DEAREST)


def weighted_distances(device: Device, sources: Ints) -> Floats:
    """Return the price of the cheapest path from each of `sources` to each qubit."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    graph = coo_array((edge_prices(device), coupling_of(device).edges.T), shape=(device.n_qubits,) * 2)
    return dijkstra(graph.tocsr(), directed=False, indices=sources)
