"""Writing one multiplexer after another, and moving the qubits when that pays."""

import copy
import heapq
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.placed import Placed
from zxroute.device.model import Device, pieces, subdevice
from zxroute.runtime.arrays import Complexes, Floats
from zxroute.synthesis.unitary.blocks import blocks_up_to_diagonal
from zxroute.synthesis.unitary.centre import neighbors_of, path_between
from zxroute.synthesis.unitary.stairs import Cnots, Roles, Stair, rotations, stairs_to, tour_cost
from zxroute.synthesis.unitary.walsh import NOISE, readings, spectrum

_PATIENCE = 30  # arrangements that are expanded without gain before the search for swaps ends


class Board:
    """Qubits on the wires of a device, with qubit i starting on wire i, and the gates so far.

    In the table of a multiplexer, bit i of an index is the value of `controls[i]`.

    Attributes:
        wires: Where each qubit is now.
        clean: The qubits that the caller knows to hold 0, which are cheaper to move and to pass.
    """

    def __init__(self, device: Device) -> None:
        self.wires = list(range(device.n_qubits))
        self.clean: set[int] = set()
        self.device, self._neighbors = device, neighbors_of(device)
        self._parts = [GateList.empty(device.n_qubits)]

    def copy(self) -> "Board":
        twin = copy.copy(self)
        twin.wires, twin.clean, twin._parts = list(self.wires), set(self.clean), list(self._parts)
        return twin

    def placed(self) -> Placed:
        return Placed.in_place(concatenate(self._parts))._replace(final=np.array(self.wires, dtype=np.int32))

    def rotations(self, target: int, controls: Sequence[int], angles: Floats) -> None:
        """Rotate `target` about Z by the angle that the controls pick."""
        controls, angles = _needed(controls, angles)
        if 2 * np.count_nonzero(spectrum(angles)) > len(angles):
            self._arrange(target, controls)
        stairs, order = self._stairs(target, controls)
        reordered = angles[np.argsort(order)]
        self._parts.append(rotations(len(self.wires), Kind.RZ, self.wires[target], stairs, reordered))

    def blocks(self, target: int, controls: Sequence[int], blocks: Complexes) -> Complexes:
        """Apply to `target` the block that the controls pick, but for a last diagonal, which is returned."""
        needed, table = _needed(controls, blocks)
        self._arrange(target, needed)
        stairs, order = self._stairs(target, needed)
        gates, left = blocks_up_to_diagonal(
            len(self.wires), self.wires[target], stairs, table[np.argsort(order)]
        )
        self._parts.append(gates)
        return left[order][readings([1 << qubit for qubit in needed], controls)]

    def diagonal(self, phases: Floats, qubits: Sequence[int]) -> None:
        """Give each state of `qubits` its phase, by a multiplexer on each qubit in turn."""
        _, (phase,) = self.narrow_diagonal(phases, qubits, 0)
        self._parts.append(GateList(len(self.wires), self._parts[0].rows, (), float(phase)))

    def narrow_diagonal(self, phases: Floats, qubits: Sequence[int], n_left: int) -> tuple[list[int], Floats]:
        """Write a `diagonal` until at most `n_left` qubits are left. Return those, and their phases."""
        qubits = list(qubits)
        while len(qubits) > n_left:
            target = min(qubits, key=lambda qubit: tour_cost(self._neighbors, self._roles(qubit, qubits)))
            zero, one = phases.reshape(-1, 2, 1 << qubits.index(target)).swapaxes(0, 1).reshape(2, -1)
            qubits.remove(target)
            self.rotations(target, qubits, one - zero)
            phases = (zero + one) / 2
        return qubits, phases

    def append(self, placed: Placed, qubits: Sequence[int]) -> None:
        """Add gates whose wire i is where qubits[i] is, and starts with it."""
        wires = [self.wires[qubit] for qubit in qubits]
        self._parts.append(placed.gates.moved(wires, len(self.wires)))
        for qubit, end in zip(qubits, placed.final, strict=True):
            self.wires[qubit] = wires[end]

    def bring_home(self, n_qubits: int) -> None:
        """Put each of the first `n_qubits` qubits back on its own wire."""
        for wire in reversed(range(len(self.wires))):
            fitting = [self.wires[wire]] if wire < n_qubits else self.wires[n_qubits:]
            paths = [path_between(self.device, start, wire) for start in fitting if start <= wire]
            nearest = min(paths, key=len)
            for first, second in pairwise(nearest):
                self._swap(first, second)

    def gather(self, qubits: Sequence[int]) -> Device:
        """Swap `qubits` towards their largest group until all are joined. Return the part that they hold."""
        while True:
            wires = [self.wires[qubit] for qubit in qubits]
            part = subdevice(self.device, wires)
            group = [wires[at] for at in pieces(part)[0]]
            if len(group) == len(wires):
                return part
            strays = [wire for wire in wires if wire not in group]
            path = min((path_between(self.device, start, end) for start in strays for end in group), key=len)
            for first, second in pairwise(path[:-1]):
                self._swap(first, second)

    def _mask(self, qubits: Sequence[int] | set[int]) -> int:
        return sum(1 << self.wires[qubit] for qubit in qubits)

    def _roles(self, target: int, controls: Sequence[int]) -> Roles:
        return Roles(self.wires[target], self._mask(set(controls) - {target}), self._mask(self.clean))

    def _stairs(self, target: int, controls: Sequence[int]) -> tuple[list[Stair], NDArray[np.int64]]:
        """Return the stairs, and the parities that they read for each value of the controls."""
        stairs = stairs_to(self._neighbors, self._roles(target, controls))
        return stairs, readings([stair.parity for stair in stairs], [self.wires[at] for at in controls])

    def _arrange(self, target: int, controls: Sequence[int]) -> None:
        """Make the swaps that save the multiplexer more than they cost, by a best-first search."""
        start = self._roles(target, controls)
        best: tuple[int, int, Cnots, Roles] = (tour_cost(self._neighbors, start), 0, [], start)
        queue, seen, idle = [best], {start}, 0
        while queue and idle < _PATIENCE:
            _, spent, swaps, roles = heapq.heappop(queue)
            idle += 1
            for edge in self.device.edges:
                after = _swapped(roles, *edge)
                n_gates = spent + len(_swap_cnots(*edge, roles.clean))
                if after not in seen and n_gates + (1 << len(controls)) < best[0]:
                    seen.add(after)
                    entry = (n_gates + tour_cost(self._neighbors, after), n_gates, [*swaps, edge], after)
                    heapq.heappush(queue, entry)
                    if entry < best:
                        best, idle = entry, 0
        for edge in best[2]:
            self._swap(*edge)

    def _swap(self, first: int, second: int) -> None:
        cnots = _swap_cnots(first, second, self._mask(self.clean))
        self._parts.append(GateList.from_cnots(len(self.wires), cnots))
        self.wires = [{first: second, second: first}.get(wire, wire) for wire in self.wires]


def _needed(controls: Sequence[int], table: np.ndarray) -> tuple[list[int], np.ndarray]:
    """Drop the controls that make no difference."""
    needed: list[int] = []
    for control in controls:
        pairs = table.reshape(-1, 2, 1 << len(needed), *table.shape[1:])
        if np.abs(pairs[:, 0] - pairs[:, 1]).max() < NOISE:
            table = pairs[:, 0].reshape(-1, *table.shape[1:])
        else:
            needed.append(control)
    return needed, table


def _swapped(roles: Roles, first: int, second: int) -> Roles:
    both = 1 << first | 1 << second
    controls, clean = (mask ^ both if 0 < mask & both < both else mask for mask in roles[1:])
    return Roles({first: second, second: first}.get(roles.target, roles.target), controls, clean)


def _swap_cnots(first: int, second: int, clean: int) -> Cnots:
    """A swap's first CNOT does nothing if its control holds 0."""
    if clean >> second & 1:
        first, second = second, first
    cnots = [(first, second), (second, first), (first, second)]
    return [] if clean >> second & 1 else cnots[clean >> first & 1 :]
