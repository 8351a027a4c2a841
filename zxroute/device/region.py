"""Choosing the part of a device on which to work."""

from bisect import bisect_left
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zxroute.device.model import (
    UNREACHABLE,
    Device,
    adjacency_of,
    check_width,
    dead_qubits,
    distances_from,
    piece_labels,
    pieces,
    subdevice,
)
from zxroute.device.noise import weighted_distances
from zxroute.device.paths import long_path
from zxroute.device.steiner import joining_qubits
from zxroute.errors import DeviceError
from zxroute.runtime.arrays import Ints

_MOST_CENTRES = 256  # also the most rows of distances that are held at once
_N_RING_CENTRES = 8


class Region(NamedTuple):
    """A connected part of a device."""

    device: Device  # the part alone, numbered from 0
    qubits: Ints  # what the whole device calls its qubits, in rising order

    def widened(self, layout: Ints, n_qubits: int) -> Ints:
        """Turn a layout of the part into one of the whole device, whose other qubits stay where they are."""
        whole = np.arange(n_qubits, dtype=np.int32)
        whole[self.qubits] = self.qubits[layout]
        return whole


def home_region(device: Device, n_qubits: int, what: str) -> Region:
    """Return the first `n_qubits` qubits of `device`, and any spare ones that are needed to join them.

    Raises:
        DeviceError: The device is too narrow for `what`, or those qubits lie in different pieces.
    """
    check_width(device, n_qubits, what)
    if (dead := min(dead_qubits(device), default=n_qubits)) < n_qubits:
        raise DeviceError(
            f"The {what} needs qubits 0 to {n_qubits - 1} of device {device.name!r}, but qubit {dead} is "
            "dead. Use a function that chooses the layout, or renumber the device."
        )
    apart = piece_labels(device)[:n_qubits] != 0
    if apart.any():
        raise DeviceError(
            f"The {what} needs qubits 0 to {n_qubits - 1} of device {device.name!r}, but no path joins "
            f"qubits 0 and {apart.argmax()}. Add the missing edges, or number a connected piece from 0."
        )
    if n_qubits == device.n_qubits:
        return Region(device, np.arange(n_qubits, dtype=np.int32))
    qubits = joining_qubits(device, np.arange(device.n_qubits) < n_qubits)
    return Region(subdevice(device, qubits), qubits)


def region_around(device: Device, qubits: Ints, n_spare: int) -> Region:
    """Return `qubits`, which lie in one piece, with those that join them and the `n_spare` nearest others."""
    if len(qubits) == device.n_qubits:
        return Region(device, np.arange(device.n_qubits, dtype=np.int32))
    joined = joining_qubits(device, np.isin(np.arange(device.n_qubits), qubits))
    least, total = np.full(device.n_qubits, UNREACHABLE), np.zeros(device.n_qubits, dtype=np.int64)
    for first in range(0, len(joined), _MOST_CENTRES):
        distance = distances_from(device, joined[first : first + _MOST_CENTRES])
        least, total = np.minimum(least, distance.min(axis=0)), total + distance.sum(axis=0, dtype=np.int64)
    nearest = np.lexsort((total, least))[: len(joined) + n_spare]
    chosen = np.sort(nearest[least[nearest] < UNREACHABLE]).astype(np.int32)
    return Region(subdevice(device, chosen), chosen)


def path_region(device: Device, n_qubits: int) -> Region | None:
    """Return a path of `n_qubits` with no other edges, if one is found."""
    path = long_path(device, n_qubits)
    if len(path) < n_qubits:
        return None
    steps = np.argsort(np.argsort(path)).tolist()
    return Region(Device(list(pairwise(steps))), np.sort(path))


@lru_cache(maxsize=64)
def compact_region(device: Device, n_qubits: int, *, by_errors: bool = False) -> Region:
    """Return the `n_qubits` nearest to the best centre of the largest piece, or all of that piece."""
    piece = pieces(device)[0]
    if len(piece) > n_qubits:
        centres = piece[:: 1 + len(piece) // _MOST_CENTRES]
        distance = weighted_distances(device, centres) if by_errors else distances_from(device, centres)
        spread = np.partition(distance, n_qubits - 1, axis=1)[:, :n_qubits].sum(axis=1)
        piece = np.sort(np.argsort(distance[spread.argmin()], kind="stable")[:n_qubits]).astype(np.int32)
    return Region(device if len(piece) == device.n_qubits else subdevice(device, piece), piece)


@lru_cache(maxsize=64)
def ringed_region(device: Device, n_qubits: int) -> Region | None:
    """Return a compact part of a connected device, of at least `n_qubits`, that has no dead end.

    On a sparse lattice the qubits nearest to a centre form a tree, in which all traffic jams at the root.
    """
    edges, found = adjacency_of(device).edges, []
    middle = compact_region(device, _N_RING_CENTRES).qubits
    for distance in distances_from(device, middle):
        ranks = np.argsort(np.argsort(distance, kind="stable"))[edges].max(axis=1)

        def core(size: int, ranks: np.ndarray = ranks) -> Ints:
            return _two_core(edges[ranks < size])

        size = bisect_left(
            range(device.n_qubits + 1), n_qubits, lo=n_qubits, key=lambda size: len(core(size))
        )
        if size <= device.n_qubits:
            found.append(core(size))
    if not found:
        return None
    best = min(found, key=lambda qubits: distances_from(device, qubits)[:, qubits].mean())
    return region_around(device, best, n_qubits // 16)


def _two_core(edges: Ints) -> Ints:
    """Return the qubits that are left when those with one edge are removed, again and again."""
    while (is_dead_end := (np.bincount(edges.ravel())[edges] == 1).any(axis=1)).any():
        edges = edges[~is_dead_end]
    return np.unique(edges)
