"""Choosing the part of a device to work on (Yang et al., Algorithm 1)."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from zxroute.device.model import UNREACHABLE, Device, check_width, coupling_of, pieces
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
    distance = coupling_of(device).distance
    uses = 0.5 ** np.arange(n_qubits - 1)  # Each control is used half as often as the one before.
    uses[-1:] *= 2

    def cost(centre: int) -> float:
        nearest = np.sort(np.partition(distance[centre], n_qubits - 1)[:n_qubits])
        return np.inf if nearest[-1] == UNREACHABLE else float(uses @ nearest[1:])

    centre = min(range(device.n_qubits), key=cost)
    return np.argsort(distance[centre], kind="stable")[:n_qubits].astype(np.int32)


def dense_regions(device: Device, seeds: Sequence[int], n_qubits: int) -> list[list[int]]:
    """Grow a region from each seed in turn, by the qubit with most edges into it, to `n_qubits` in all."""
    neighbors, distance = neighbors_of(device), coupling_of(device).distance
    regions, taken = [[seed] for seed in seeds], set(seeds)
    while len(taken) < n_qubits:
        for region in regions:
            links = Counter(other for qubit in region for other in neighbors[qubit] if other not in taken)
            if links and len(taken) < n_qubits:
                _, _, chosen = min((-count, distance[region[0], at], at) for at, count in links.items())
                region.append(chosen)
                taken.add(chosen)
    return regions


@lru_cache(maxsize=64)
def neighbors_of(device: Device) -> list[list[int]]:
    """Return the neighbours of each qubit, in rising order. The lists are shared: do not change them."""
    coupling = coupling_of(device)
    return [part.tolist() for part in np.split(coupling.neighbors, coupling.starts[1:-1])]


def path_between(device: Device, start: int, end: int) -> list[int]:
    """Return a path that visits no wire later than both of its ends."""
    neighbors, outward, back = neighbors_of(device), [start], [end]
    while outward[-1] != back[-1]:
        later = outward if outward[-1] > back[-1] else back
        later.append(neighbors[later[-1]][0])
    return outward + back[-2::-1]
