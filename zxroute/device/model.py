"""The coupling graph of a device."""

import operator
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zxroute.arrays import Ints
from zxroute.errors import DeviceError
from zxroute.jit import kernel

MAX_QUBITS = 20_000  # The table of distances takes four bytes for each pair of qubits.
UNREACHABLE = 1 << 20


class Coupling(NamedTuple):
    """A device as kernels see it."""

    edges: Ints  # (edges, 2), the smaller qubit first
    starts: Ints  # (qubits + 1,): the neighbours of q are neighbors[starts[q] : starts[q + 1]]
    neighbors: Ints
    edge_ids: Ints  # beside `neighbors`: the row of `edges` that leads to each
    distance: Ints  # (qubits, qubits), with UNREACHABLE between pieces


class Device:
    """Qubits numbered from 0, and the pairs of them that a two-qubit gate may act on, either way round.

    Args:
        edges: Pairs of qubits. Their order, and any repeats, do not matter.
        n_qubits: By default, one more than the highest qubit in `edges`.
        name: What messages and reports call the device.

    Raises:
        DeviceError: An edge is not a pair of two different qubits of the device.

    Examples:
        >>> Device([(2, 0), (2, 1)], name="vee")
        Device('vee', 3 qubits, 2 edges)
    """

    def __init__(self, edges: Iterable[Sequence[int]], *, n_qubits: int | None = None, name: str = "custom"):
        self.name = name
        self.edges = tuple(sorted({_checked_edge(edge) for edge in edges}))
        needed = max((second + 1 for _, second in self.edges), default=0)
        self.n_qubits = needed if n_qubits is None else n_qubits
        if self.n_qubits < needed:
            raise DeviceError(
                f"Device {name!r} has an edge on qubit {needed - 1} but n_qubits={n_qubits}. "
                "Number the qubits from 0, or leave n_qubits out."
            )
        if not 1 <= self.n_qubits <= MAX_QUBITS:
            raise DeviceError(
                f"Device {name!r} has {self.n_qubits} qubits. Give a device of 1 to {MAX_QUBITS} qubits."
            )

    def __repr__(self) -> str:
        return f"Device({self.name!r}, {self.n_qubits} qubits, {len(self.edges)} edges)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Device) and (self.n_qubits, self.edges) == (other.n_qubits, other.edges)

    def __hash__(self) -> int:
        return hash((self.n_qubits, self.edges))

    @cached_property
    def _coupling(self) -> Coupling:
        edges = np.array(self.edges, dtype=np.int32).reshape(-1, 2)
        tails, heads = edges.ravel(), edges[:, ::-1].ravel()
        order = np.lexsort((heads, tails)).astype(np.int32)
        starts = np.searchsorted(tails[order], np.arange(self.n_qubits + 1)).astype(np.int32)
        return Coupling(edges, starts, heads[order], order // 2, _distances(starts, heads[order]))


def coupling_of(device: Device) -> Coupling:
    """Return the arrays of `device`. They are shared: do not write to them."""
    return device._coupling


def subdevice(device: Device, qubits: Iterable[int]) -> Device:
    """Return the part of `device` on `qubits`, whose i-th becomes qubit i."""
    index = {int(qubit): position for position, qubit in enumerate(qubits)}
    edges = [(index[a], index[b]) for a, b in device.edges if a in index and b in index]
    return Device(edges, n_qubits=len(index), name=device.name)


def pieces(device: Device) -> list[Ints]:
    """Return the qubits of each connected piece of `device`, the largest piece first."""
    leaders = (coupling_of(device).distance < UNREACHABLE).argmax(axis=1)
    groups = [np.flatnonzero(leaders == leader).astype(np.int32) for leader in np.unique(leaders)]
    return sorted(groups, key=len, reverse=True)


def check_width(device: Device, n_qubits: int, what: str = "circuit") -> None:
    """Raise `DeviceError` if `device` has fewer than `n_qubits` qubits."""
    if n_qubits > device.n_qubits:
        raise DeviceError(
            f"The {what} has {n_qubits} qubits but device {device.name!r} has only {device.n_qubits}. "
            f"Choose a larger device, such as 'line:{n_qubits}'."
        )


def _checked_edge(edge: Sequence[int]) -> tuple[int, int]:
    try:
        first, second = sorted(map(operator.index, edge))
    except (TypeError, ValueError):
        raise DeviceError(f"{edge!r} is not an edge. Give a pair of qubit numbers, such as (0, 1).") from None
    if first < 0 or first == second:
        raise DeviceError(f"{edge!r} is not an edge. Give two different qubits, numbered from 0.")
    return first, second


@kernel
def _distances(starts: Ints, neighbors: Ints) -> Ints:
    """Search breadth first from every qubit."""
    n_qubits = len(starts) - 1
    distance = np.full((n_qubits, n_qubits), UNREACHABLE, dtype=np.int32)
    queue = np.empty(n_qubits, dtype=np.int32)
    for source in range(n_qubits):
        distance[source, source] = 0
        queue[0] = source
        head, tail = 0, 1
        while head < tail:
            qubit = queue[head]
            head += 1
            for neighbor in neighbors[starts[qubit] : starts[qubit + 1]]:
                if distance[source, neighbor] == UNREACHABLE:
                    distance[source, neighbor] = distance[source, qubit] + 1
                    queue[tail] = neighbor
                    tail += 1
    return distance
