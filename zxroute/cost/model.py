"""A connected device as the searches see it."""

from typing import NamedTuple

import numpy as np

from zxroute.device.model import Device, coupling_of
from zxroute.device.noise import edge_prices, weighted_distances
from zxroute.runtime.arrays import Floats, Ints
from zxroute.runtime.jit import inline, kernel

_FINEST_UNIT, _DEAREST_SUPPORT = 4, 0xFFFF
_SOFTNESS = 0.4  # what a second path of nearly the same length adds to the depth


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


def noisy_terrain_of(device: Device) -> Terrain:
    """Return the terrain on which a gate's price follows its error rate."""
    prices = edge_prices(device)[coupling_of(device).edge_ids]
    # Fractions of a gate need a finer unit, as far as the dearest support leaves room for one.
    unit = int(np.clip(_DEAREST_SUPPORT / (4 * device.n_qubits * prices.max(initial=1)), 1, _FINEST_UNIT))
    joins = np.rint(unit * (2 * weighted_distances(device, np.arange(device.n_qubits, dtype=np.int32)) - 1))
    return terrain_of(device)._replace(prices=prices, joins=joins.astype(np.int32), unit=unit)


@kernel
def price_of(skeleton: Ints, terrain: Terrain, depth_price: float) -> float:
    """Return the price of a routed skeleton's gates, and of its two-qubit depth.

    Depth falls only when every longest path gets shorter. So that each of them counts, half of it is
    measured with a soft maximum.
    """
    depths = np.zeros((2, len(terrain.joins)))
    price = deepest = softly_deepest = 0.0
    for row in range(len(skeleton)):
        first, second = skeleton[row, 0], skeleton[row, 1]
        if first == second:
            continue
        link = terrain.starts[first]
        while terrain.heads[link] != second:
            link += 1
        price += terrain.prices[link]
        if depth_price:
            depths[0, first] = depths[0, second] = 1 + max(depths[0, first], depths[0, second])
            depths[1, first] = depths[1, second] = 1 + _soft_maximum(depths[1, first], depths[1, second])
    for qubit in range(len(terrain.joins)):
        deepest, softly_deepest = (
            max(deepest, depths[0, qubit]),
            _soft_maximum(softly_deepest, depths[1, qubit]),
        )
    return price + depth_price * (deepest + softly_deepest) / 2


@inline
def _soft_maximum(one: float, other: float) -> float:
    return max(one, other) + (0.0 if one == other else _SOFTNESS / (1 + (one - other) ** 2))
