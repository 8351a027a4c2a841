"""The coupling graph of a device."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zxroute.errors import DeviceError
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import kernel

MAX_QUBITS = 20_000  # The table of distances of a region takes four bytes for each pair of its qubits.
UNREACHABLE = 1 << 20
NATIVE_GATES = ("cx", "cz", "ecr", "rzz", "rxx", "iswap")


class Adjacency(NamedTuple):
    """A device's edges as arrays, which take memory in step with their number."""

    edges: Ints  # (edges, 2), the smaller qubit first, in rising order
    starts: Ints  # (qubits + 1,): the neighbours of q are neighbors[starts[q] : starts[q + 1]]
    neighbors: Ints
    edge_ids: Ints  # beside `neighbors`: the row of `edges` that leads to each


class Coupling(NamedTuple):
    """A region as the searches see it: its `Adjacency`, and the table of all distances."""

    edges: Ints
    starts: Ints
    neighbors: Ints
    edge_ids: Ints
    distance: Ints  # (qubits, qubits), with UNREACHABLE between pieces


class Device:
    """Qubits numbered from 0, and the pairs of them that a two-qubit gate may act on.

    Args:
        edges: Pairs of qubits. Their order, and any repeats, do not matter.
        n_qubits: By default, one more than the highest qubit in `edges`.
        name: What messages and reports call the device.
        directed: Read each pair as (control, target). A pair that is not also given the other way round
            then takes only CNOTs, and only in its own direction.
        errors: The error rate of a gate on each pair, and of measuring each qubit q, under (q,).
            A pair or a qubit with a rate of 1 is dead, and is never used. NaN counts as no rate.
        one_qubit_errors: The error rate of a one-qubit gate on each qubit. These steer the choice of qubits.
        gates: The two-qubit gates that the device runs, among cx, cz, ecr, rzz, rxx and iswap.

    Attributes:
        edges: The pairs that are alive, each with its smaller qubit first.
        one_way: The (control, target) of each edge that has a direction.
        errors: As given, with pairs as in `edges`.
        gates: As given, as a frozen set. It is empty if they are not known.

    Raises:
        DeviceError: An edge is not a pair of two different qubits of the device, or a rate is no probability.

    Examples:
        >>> Device([(2, 0), (2, 1)], name="vee")
        Device('vee', 3 qubits, 2 edges)
    """

    gates: frozenset[str] = frozenset()
    _labels: tuple[Any, ...] = ()

    def __init__(
        self,
        edges: Iterable[Sequence[int]],
        *,
        n_qubits: int | None = None,
        name: str = "custom",
        directed: bool = False,
        errors: Mapping[tuple[int, ...], float] | None = None,
        one_qubit_errors: Mapping[int, float] | None = None,
        gates: Iterable[str] = (),
    ):
        self.gates = _checked_gates(gates)
        pairs = {_checked_pair(edge) for edge in edges}
        needed = max((max(pair) + 1 for pair in pairs), default=0)
        self.name, self.n_qubits = name, needed if n_qubits is None else n_qubits
        if self.n_qubits < needed:
            raise DeviceError(
                f"Device {name!r} has an edge on qubit {needed - 1} but n_qubits={n_qubits}. "
                "Number the qubits from 0, or leave n_qubits out."
            )
        if not 1 <= self.n_qubits <= MAX_QUBITS:
            raise DeviceError(
                f"Device {name!r} has {self.n_qubits} qubits. Give a device of 1 to {MAX_QUBITS} qubits."
            )
        by_qubit: dict[tuple[int, ...], float] = {
            (qubit,): rate for qubit, rate in (one_qubit_errors or {}).items()
        }
        checked = _checked_errors(by_qubit, set(), self.n_qubits)
        self.one_qubit_errors: Mapping[int, float] = {
            key[0]: rate for key, rate in checked.items() if rate < 1
        }
        self.errors: Mapping[tuple[int, ...], float] = _checked_errors(errors or {}, pairs, self.n_qubits) | {
            key: rate for key, rate in checked.items() if rate == 1
        }
        dead = {key for key, rate in self.errors.items() if rate == 1}
        pairs = {(a, b) for a, b in pairs if dead.isdisjoint([(a,), (b,), (a, b), (b, a)])} if dead else pairs
        self.edges = tuple(sorted({(min(pair), max(pair)) for pair in pairs}))
        self.one_way = frozenset(pair for pair in pairs if directed and pair[::-1] not in pairs)
        rates = frozenset(self.errors.items()), frozenset(self.one_qubit_errors.items())
        is_weighted = isinstance(self, WeightedDevice)
        self._identity = self.n_qubits, self.edges, self.one_way, rates, self.gates, is_weighted

    def __repr__(self) -> str:
        return f"Device({self.name!r}, {self.n_qubits} qubits, {len(self.edges)} edges)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Device) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __getstate__(self) -> dict[str, object]:
        """Leave the arrays out of a pickle: they are quicker to make again than to send."""
        is_cached = {name for name, value in vars(Device).items() if isinstance(value, cached_property)}
        return {name: value for name, value in vars(self).items() if name not in is_cached}

    @cached_property
    def _adjacency(self) -> Adjacency:
        edges = np.array(self.edges, dtype=np.int32).reshape(-1, 2)
        tails, heads = edges.ravel(), edges[:, ::-1].ravel()
        order = np.lexsort((heads, tails)).astype(np.int32)
        starts = np.searchsorted(tails[order], np.arange(self.n_qubits + 1)).astype(np.int32)
        return Adjacency(edges, starts, heads[order], order // 2)

    @cached_property
    def _all_distances(self) -> Ints:
        return distances_from(self, np.arange(self.n_qubits))

    @cached_property
    def _piece_labels(self) -> Ints:
        starts, neighbors = self._adjacency.starts.tolist(), self._adjacency.neighbors.tolist()
        labels = [-1] * self.n_qubits
        for lowest in range(self.n_qubits):
            waiting = [lowest]
            while waiting:
                if labels[qubit := waiting.pop()] < 0:
                    labels[qubit] = lowest
                    waiting += neighbors[starts[qubit] : starts[qubit + 1]]
        return np.array(labels, dtype=np.int32)


class WeightedDevice(Device):
    """A device on which Steiner trees go by the error rates of their edges, and not by their number."""


def labelled(device: Device, labels: Iterable[Any]) -> Device:
    """Give a new device the names that its qubits have in another library, or their rows and columns."""
    device._labels = tuple(labels)
    return device


def labels_of(device: Device) -> tuple[Any, ...]:
    return device._labels


def adjacency_of(device: Device) -> Adjacency:
    """Return the arrays of `device`. They are shared: do not write to them."""
    return device._adjacency


def coupling_of(region: Device) -> Coupling:
    """Add the table of distances, which is made on first use. A whole device may be too large for one."""
    return Coupling(*region._adjacency, region._all_distances)


def distances_from(device: Device, sources: ArrayLike) -> Ints:
    """Return a row for each of `sources`, with the distance to each qubit, or UNREACHABLE.

    >>> distances_from(Device([(0, 1), (1, 2)]), [2]).tolist()
    [[2, 1, 0]]
    """
    adjacency = device._adjacency
    return _distances(adjacency.starts, adjacency.neighbors, np.array(sources, dtype=np.int32))


def are_edges(device: Device, pairs: ArrayLike) -> Flags:
    """Return whether each of `pairs` is an edge of `device`, in either direction.

    >>> are_edges(Device([(0, 1), (1, 2)]), [(2, 1), (0, 2)]).tolist()
    [True, False]
    """
    ordered = np.sort(np.asarray(pairs, dtype=np.int64).reshape(-1, 2), axis=1)
    digits = np.array([1 << 32, 1])
    known, asked = np.append(device._adjacency.edges @ digits, np.iinfo(np.int64).max), ordered @ digits
    return known[np.searchsorted(known, asked)] == asked


def piece_labels(device: Device) -> Ints:
    """Return, for each qubit, the lowest qubit of its connected piece. The array is shared.

    >>> piece_labels(Device([(0, 2), (3, 4)])).tolist()
    [0, 1, 0, 3, 3]
    """
    return device._piece_labels


def subdevice(device: Device, qubits: Iterable[int]) -> Device:
    """Return the part of `device` on `qubits`, whose i-th becomes qubit i. It has no directions."""
    index = {int(qubit): position for position, qubit in enumerate(qubits)}
    edges = {(index[a], index[b]) for a, b in device.edges if a in index and b in index}
    errors: dict[tuple[int, ...], float] = {
        (index[pair[0]], index[pair[1]]): rate
        for pair, rate in device.errors.items()
        if len(pair) == 2 and (index.get(pair[0]), index.get(pair[1])) in edges
    }
    by_qubit = {index[qubit]: rate for qubit, rate in device.one_qubit_errors.items() if qubit in index}
    kind = WeightedDevice if isinstance(device, WeightedDevice) else Device
    return kind(
        edges,
        n_qubits=len(index),
        name=device.name,
        errors=errors,
        one_qubit_errors=by_qubit,
        gates=device.gates,
    )


def dead_qubits(device: Device) -> list[int]:
    return sorted(key[0] for key, rate in device.errors.items() if len(key) == 1 and rate == 1)


def pieces(device: Device) -> list[Ints]:
    """Return the qubits of each connected piece of `device`, the largest first and dead qubits last."""
    order = np.argsort(piece_labels(device), kind="stable").astype(np.int32)
    groups = np.split(order, np.flatnonzero(np.diff(piece_labels(device)[order])) + 1)
    dead = set(dead_qubits(device))
    return sorted(groups, key=lambda group: (-len(group), group[0] in dead))


def check_width(device: Device, n_qubits: int, what: str = "circuit") -> None:
    """Raise `DeviceError` if `device` has fewer than `n_qubits` qubits alive."""
    n_alive = device.n_qubits - len(dead_qubits(device))
    if n_qubits > n_alive:
        raise DeviceError(
            f"The {what} has {n_qubits} qubits but device {device.name!r} has only {n_alive}. "
            f"Choose a larger device, such as 'line:{n_qubits}'."
        )


def _checked_gates(gates: Iterable[str]) -> frozenset[str]:
    names = [gates] if isinstance(gates, str) else list(gates)
    for name in names:
        if not isinstance(name, str) or name.lower() not in NATIVE_GATES:
            raise DeviceError(f"Unknown native gate {name!r}. Choose among: {', '.join(NATIVE_GATES)}.")
    return frozenset(name.lower() for name in names)


def _checked_pair(edge: Sequence[int]) -> tuple[int, int]:
    try:
        first, second = map(operator.index, edge)
    except (TypeError, ValueError):
        raise DeviceError(f"{edge!r} is not an edge. Give a pair of qubit numbers, such as (0, 1).") from None
    if min(first, second) < 0 or first == second:
        raise DeviceError(f"{edge!r} is not an edge. Give two different qubits, numbered from 0.")
    return first, second


def _checked_errors(
    errors: Mapping[tuple[int, ...], float], pairs: set[tuple[int, int]], n_qubits: int
) -> dict[tuple[int, ...], float]:
    """Where a pair has a rate for each direction, keep the lower."""
    rates: dict[tuple[int, ...], float] = {}
    for key, rate in errors.items():
        is_known = isinstance(key, tuple) and (
            key in pairs or key[::-1] in pairs or (len(key) == 1 and key[0] in range(n_qubits))
        )
        if is_known and isinstance(rate, Real) and math.isnan(rate):
            continue
        if not is_known or not isinstance(rate, Real) or not 0 <= rate <= 1:
            raise DeviceError(
                f"The error rate {rate!r} for {key!r} cannot be used. "
                "Give a number from 0 to 1, for an edge such as (0, 1) or for a qubit such as (0,)."
            )
        ordered = tuple(sorted(map(int, key)))
        rates[ordered] = min(float(rate), rates.get(ordered, 1.0))
    return rates


@kernel
def _distances(starts: Ints, neighbors: Ints, sources: Ints) -> Ints:
    """Search breadth first from each source."""
    n_qubits = len(starts) - 1
    distance = np.full((len(sources), n_qubits), UNREACHABLE, dtype=np.int32)
    queue = np.empty(n_qubits, dtype=np.int32)
    for row, source in enumerate(sources):
        distance[row, source] = 0
        queue[0] = source
        head, tail = 0, 1
        while head < tail and tail < n_qubits:
            qubit = queue[head]
            head += 1
            for neighbor in neighbors[starts[qubit] : starts[qubit + 1]]:
                if distance[row, neighbor] == UNREACHABLE:
                    distance[row, neighbor] = distance[row, qubit] + 1
                    queue[tail] = neighbor
                    tail += 1
    return distance
