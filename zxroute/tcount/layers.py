"""Few layers of T gates, by matroid partitioning (Amy, Maslov and Mosca, arXiv:1303.2042).

Commuting axes fit in one layer if all but `n_spare` of them are independent: each of the others borrows a
spare qubit in |0>. Within one block the partition is the smallest there is.
"""

from collections import deque
from collections.abc import Container, Iterator, Sequence

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import eighth_turns
from zxroute.gf2.integers import dependencies, words_as_integers
from zxroute.pauli.blocks import Rotations, widened
from zxroute.runtime.arrays import Flags, Ints
from zxroute.tcount.synthesis import unsigned_rows, with_signs

_MOST_SOURCES = 256  # earlier sums that are tried as parts of the next


def layered(rotations: Rotations, n_spare: float) -> GateList:
    """Write the T gates in few layers. With enough spare qubits, that is their longest chain.

    A basis of each layer goes on the circuit's own qubits. The spare ones, which follow those, hold the
    layer's other parities for as long as it lasts.
    """
    vectors = words_as_integers(np.hstack([rotations.axes.x, rotations.axes.z]))
    splits = [_split(layer, vectors) for layer in _schedule(rotations, vectors, n_spare)]
    bases = np.array([row for basis, _ in splits for row in basis], dtype=np.int32)
    ends = np.cumsum([len(basis) for basis, _ in splits], dtype=np.int32)
    rows, written = unsigned_rows(rotations.select(bases), ends)
    places = np.flatnonzero(rows[:, 0] == Kind.RZ)
    wires = dict(zip(bases[written].tolist(), rows[places, 2].tolist(), strict=True))
    parts, order, done = [], [], 0
    for (basis, others), end in zip(splits, ends.tolist(), strict=True):
        layer = _layer_rows([wires[row] for row in basis], list(others.values()), rotations.n_qubits)
        parts += [rows[done : places[end - len(basis)]], layer]
        order += [*basis, *others]
        done = places[end - 1] + 1
    width = rotations.n_qubits + max((len(others) for _, others in splits), default=0)
    return with_signs(np.concatenate([*parts, rows[done:]]), np.array(order, np.int32), rotations, width)


def _split(layer: list[int], vectors: list[int]) -> tuple[list[int], dict[int, int]]:
    """Return a light basis of a layer, and each other member as a bit mask over it, the lightest first."""
    layer = sorted(layer, key=lambda row: vectors[row].bit_count())
    dependent = {mask.bit_length() - 1 for mask in dependencies([vectors[row] for row in layer])}
    basis = [row for place, row in enumerate(layer) if place not in dependent]
    others = [layer[place] for place in sorted(dependent)]
    masks = [mask % (1 << len(basis)) for mask in dependencies([vectors[row] for row in basis + others])]
    return basis, dict(sorted(zip(others, masks, strict=True), key=lambda entry: entry[1].bit_count()))


def _layer_rows(wires: list[int], masks: list[int], first_spare: int) -> Ints:
    """Put sums of `wires` on spare qubits, rotate them all, and undo the sums. Each may use earlier ones."""
    holders = {1 << place: wire for place, wire in enumerate(wires)}
    units, cnots = list(holders), []
    for index, mask in enumerate(masks):
        rest, sources = mask, units + masks[max(index - _MOST_SOURCES, 0) : index]
        while rest:
            part = rest if rest in holders else _best_part(rest, sources, holders)
            cnots.append((Kind.CX, holders[part], first_spare + index))
            rest ^= part
        holders[mask] = first_spare + index
    qubits = [*wires, *range(first_spare, first_spare + len(masks))]
    return np.array([*cnots, *((Kind.RZ, qubit, qubit) for qubit in qubits), *cnots[::-1]], np.int32)


def _best_part(mask: int, sources: list[int], held: Container[int]) -> int:
    return min(sources, key=lambda source: 0 if mask ^ source in held else (mask ^ source).bit_count())


def partition(vectors: Sequence[int], n_spare: float, optional: Sequence[int] = ()) -> list[list[int]]:
    """Return the fewest layers of indices into `vectors`, filled up with indices past them into `optional`.

    >>> partition([0b01, 0b10, 0b11], 0), partition([0b01, 0b10, 0b11], 1)
    ([[0, 1], [2]], [[0, 1, 2]])
    """
    everything, layers = [*vectors, *optional], list[_Layer]()
    hopeless: set[int] = set()
    for index in range(len(everything)):
        if not _insert(index, layers, hopeless) and index < len(vectors):
            layers.append(_Layer([index], everything, n_spare))
            hopeless.clear()
    return [layer.members for layer in layers]


def _schedule(rotations: Rotations, vectors: list[int], n_spare: float) -> Iterator[list[int]]:
    """Hold each T gate back until its longest chain needs it, or until a layer has room for it."""
    is_t = np.array([eighth_turns(phase) is not None for phase in rotations.angles], dtype=np.bool_)
    numbered = rotations._replace(angles=np.arange(len(vectors)))
    heights, left = np.zeros(len(vectors), np.int32), numbered.select(np.arange(len(vectors))[::-1])
    while len(left.angles):
        ready = _ready(left, is_t)
        left = left.select(~np.isin(left.angles, ready))
        heights[left.angles] += is_t[ready[0]]
    left = numbered
    while len(left.angles):
        ready = _ready(left, is_t)
        ready = ready[np.argsort(-heights[ready], kind="stable")]
        n_due = np.count_nonzero(heights[ready] == heights[ready[0]])
        axes = [vectors[row] for row in ready.tolist()]
        parts = partition(axes[:n_due], n_spare, axes[n_due:]) if is_t[ready[0]] else partition(axes, 0)
        layers = [ready[part].tolist() for part in parts]
        yield from layers
        left = left.select(~np.isin(left.angles, np.concatenate(layers)))


def _ready(numbered: Rotations, is_t: Flags) -> Ints:
    """Return the rotations that can go first. Other angles take no layer, so if there are any, only those."""
    front, _, end = widened(numbered, 0, 0, back_first=False)
    ready = front.angles[:end]
    return ready if is_t[ready].all() else ready[~is_t[ready]]


class _Layer:
    def __init__(self, members: list[int], vectors: list[int], n_spare: float) -> None:
        self._vectors, self._n_spare = vectors, n_spare
        self.reset(members)

    def reset(self, members: list[int]) -> None:
        self.members: list[int] = []
        self._rows: dict[int, tuple[int, int]] = {}
        self._redundant = 0  # the members that the others span
        for member in members:
            self.add(member)

    def add(self, index: int) -> None:
        rest, summands = self._reduced(index)
        summands |= 1 << len(self.members)
        self.members.append(index)
        if rest:
            self._rows[rest.bit_length()] = rest, summands
        else:
            self._redundant |= summands

    def rivals(self, index: int) -> list[int] | None:
        """Return the members that could each make way for a vector, or None if it fits as it is."""
        if len(self.members) - len(self._rows) < self._n_spare:
            return None
        rest, summands = self._reduced(index)
        summands |= self._redundant
        return (
            None if rest else [member for place, member in enumerate(self.members) if summands >> place & 1]
        )

    def _reduced(self, index: int) -> tuple[int, int]:
        rest, summands = self._vectors[index], 0
        while row := self._rows.get(rest.bit_length()):
            rest, summands = rest ^ row[0], summands ^ row[1]
        return rest, summands


def _insert(new: int, layers: list[_Layer], hopeless: set[int]) -> bool:
    """Fit a vector in, by the shortest chain of members that make way for one another.

    What a failed search reached cannot lead to a free place until a layer is added, and joins `hopeless`.
    """
    pushed_by: dict[int, tuple[int, _Layer] | None] = {new: None}
    queue: deque[tuple[int, _Layer | None]] = deque([(new, None)])
    while queue:
        index, home = queue.popleft()
        for layer in (layer for layer in layers if layer is not home):
            rivals = layer.rivals(index)
            if rivals is None:
                _shift_along(index, layer, pushed_by)
                return True
            for rival in rivals:
                if rival not in pushed_by and rival not in hopeless:
                    pushed_by[rival] = index, layer
                    queue.append((rival, layer))
    hopeless.update(pushed_by)
    return False


def _shift_along(index: int, free: _Layer, pushed_by: dict[int, tuple[int, _Layer] | None]) -> None:
    free.add(index)
    while step := pushed_by[index]:
        pusher, layer = step
        layer.reset([pusher if member == index else member for member in layer.members])
        index = pusher
