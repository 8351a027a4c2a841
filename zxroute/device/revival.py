"""The last resort, for work that cannot avoid a device's dead parts: using as few of them as will do."""

from collections.abc import Collection

import numpy as np

from zxroute.device.model import Device, piece_labels
from zxroute.device.steiner import joining_qubits


def revived(live: Device, whole: Device, needed: Collection[int]) -> Device:
    """Return `live` with the `needed` qubits alive, and the edges of `whole` that it takes to join them.

    `whole` is the same device with nothing dead.

    >>> revived(Device([(0, 1), (2, 3)], n_qubits=5), Device([(0, 1), (1, 2), (2, 3), (3, 4)]), [0, 3]).edges
    ((0, 1), (1, 2), (2, 3))
    """
    bridges = _bridges(live, whole)
    joined = Device([*live.edges, *bridges], n_qubits=live.n_qubits)
    labels, is_needed = piece_labels(joined), np.isin(np.arange(live.n_qubits), list(needed))
    used: set[int] = set()
    for label in np.unique(labels[is_needed]):
        used.update(joining_qubits(joined, is_needed & (labels == label)).tolist())
    added = [edge for edge in bridges if used.issuperset(edge)]
    pairs = [
        pair
        for device, edges in ((live, live.edges), (whole, added))
        for edge in edges
        for pair in (edge, edge[::-1])
        if pair[::-1] not in device.one_way
    ]
    kept = {*live.edges, *added, *((qubit,) for qubit in used)}
    rates = {key: rate for key, rate in live.errors.items() if len(key) == 1 and key[0] not in used}
    return Device(
        pairs,
        n_qubits=live.n_qubits,
        name=live.name,
        directed=True,
        errors=rates | {key: rate for key, rate in whole.errors.items() if key in kept},
        one_qubit_errors=whole.one_qubit_errors,
        gates=whole.gates,
    )


def _bridges(live: Device, whole: Device) -> list[tuple[int, int]]:
    """Return the best edges of `whole` that join the pieces of `live` with no cycle (Kruskal's method)."""
    labels, bridges = piece_labels(live).copy(), []
    for first, second in sorted(whole.edges, key=lambda edge: whole.errors.get(edge, 0.0)):
        if labels[first] != labels[second]:
            labels[labels == labels[second]] = labels[first]
            bridges.append((first, second))
    return bridges
