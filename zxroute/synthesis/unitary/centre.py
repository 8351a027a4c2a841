"""Choosing the part of a device to work on (Yang et al., Algorithm 1)."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

import numpy as np

from zxroute.device.model import Device, adjacency_of, check_width, dead_qubits, distances_from, pieces
from zxroute.errors import DeviceError
from zxroute.runtime.arrays import Ints


def check_room(device: Device, n_qubits: int, what: str) -> None:
    """Raise `DeviceError` unless some connected piece of `device` holds `n_qubits` qubits."""
    check_width(device, n_qubits, what)
    largest = len(pieces(device)[0])
    if largest < n_qubits:
        raise DeviceError(
            f"The {what} needs {n_qubits} connected qubits, but the largest piece of device "
            f"{device.name!r} has {largest}. Add the missing edges, or choose a larger device."
        )


def central_region(device: Device, n_qubits: int) -> Ints:
    """Return the centre on which a multiplexer costs least, and then its nearest qubits, nearest first.

    >>> central_region(Device([(0, 1), (1, 2), (2, 3), (3, 4)]), 3).tolist()
    [1, 0, 2]
    """
    neighbors = neighbors_of(device)
    uses = 0.5 ** np.arange(n_qubits - 1)  # Each control is used half as often as the one before.
    uses[-1:] *= 2

    def cost(centre: int) -> float:
        nearest = _least_distances(neighbors, centre, n_qubits)
        return np.inf if len(nearest) < n_qubits else float(uses @ nearest[1:])

    centre = min(sorted(set(range(device.n_qubits)) - set(dead_qubits(device))), key=cost)
    return np.argsort(distances_from(device, [centre])[0], kind="stable")[:n_qubits].astype(np.int32)


def _least_distances(neighbors: list[list[int]], centre: int, count: int) -> list[int]:
    """Return the distances to the `count` nearest qubits, in rising order, and look no further."""
    order, distance = [centre], {centre: 0}
    for qubit in order:
        new = list(islice((other for other in neighbors[qubit] if other not in distance), count - len(order)))
        order += new
        distance |= dict.fromkeys(new, distance[qubit] + 1)
    return list(distance.values())


def dense_regions(device: Device, seeds: Sequence[int], n_qubits: int) -> list[list[int]]:
    """Grow a region from each seed in turn, by the qubit with most edges into it, to `n_qubits` in all."""
    neighbors, distance = neighbors_of(device), distances_from(device, seeds)
    regions, taken = [[seed] for seed in seeds], set(seeds)
    while len(taken) < n_qubits:
        for region, from_seed in zip(regions, distance, strict=True):
            links = Counter(other for qubit in region for other in neighbors[qubit] if other not in taken)
            if links and len(taken) < n_qubits:
                _, _, chosen = min((-count, from_seed[at], at) for at, count in links.items())
                region.append(chosen)
                taken.add(chosen)
    return regions


@lru_cache(maxsize=64)
def neighbors_of(device: Device) -> list[list[int]]:
    """Return the neighbours of each qubit, in rising order. The lists are shared: do not change them."""
    adjacency = adjacency_of(device)
    return [part.tolist() for part in np.split(adjacency.neighbors, adjacency.starts[1:-1])]


def path_between(device: Device, start: int, end: int) -> list[int]:
    """Return a path that visits no wire later than both of its ends."""
    neighbors, outward, back = neighbors_of(device), [start], [end]
    while outward[-1] != back[-1]:
        later = outward if outward[-1] > back[-1] else back
        later.append(neighbors[later[-1]][0])
    return outward + back[-2::-1]
