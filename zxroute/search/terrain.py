"""A connected device as the searches see it."""

from typing import NamedTuple

import numpy as np

from zxroute.arrays import Floats, Ints
from zxroute.device.model import Device, coupling_of
from zxroute.jit import kernel


class Terrain(NamedTuple):
    """Each edge is two *links*, one each way. Those from qubit q are starts[q] up to starts[q + 1]."""

    starts: Ints
    tails: Ints
    heads: Ints
    prices: Floats  # of one gate on each link; 1 on the cheapest
    joins: Ints  # (qubits, qubits): the cost of a support of two qubits, in units
    unit: int  # the cost that stands for a price of 1


def terrain_of(device: Device) -> Terrain:
    """Return the terrain on which every gate has the same price."""
    coupling = coupling_of(device)
    tails = np.repeat(np.arange(device.n_qubits, dtype=np.int32), np.diff(coupling.starts))
    return Terrain(
        coupling.starts, tails, coupling.neighbors, np.ones(len(tails)), 2 * coupling.distance - 1, 1
    )


@kernel
def price_of(skeleton: Ints, terrain: Terrain, depth_price: float) -> float:
    """Return the price of a routed skeleton's gates, and of its two-qubit depth."""
    depths = np.zeros(len(terrain.joins), dtype=np.int32)
    price, deepest = 0.0, 0
    for row in range(len(skeleton)):
        first, second = skeleton[row, 0], skeleton[row, 1]
        if first != second:
            link = terrain.starts[first]
            while terrain.heads[link] != second:
                link += 1
            price += terrain.prices[link]
            depths[first] = depths[second] = max(depths[first], depths[second]) + 1
            deepest = max(deepest, depths[first])
    return price + depth_price * deepest
