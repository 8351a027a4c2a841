"""Stair circuits, and uniformly controlled rotations built from them (Yang et al., Algorithms 2 and 3).

A stair adds to the target the parity of a whole path, in 2d - 1 CNOTs where one distant control would
take 4d - 4. Those parities are as good a basis as the controls themselves, so the angles are reordered.
"""

import heapq
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from zxroute.circuit.gates import GateList, Kind
from zxroute.runtime.arrays import Floats, Ints
from zxroute.synthesis.unitary.walsh import spectrum

Cnots: TypeAlias = list[tuple[int, int]]


class Roles(NamedTuple):
    """What each wire is to a multiplexer. The sets are bit masks; any other wire must be passed over."""

    target: int
    controls: int
    clean: int = 0  # the wires that are known to hold 0


class Stair(NamedTuple):
    cnots: Cnots
    parity: int  # the controls whose XOR it adds to the target


def stairs_to(neighbors: Sequence[Sequence[int]], roles: Roles) -> list[Stair]:
    """Return the cheapest stair from each control, the cheapest first."""
    unwanted = ~(roles.controls | roles.clean)
    stairs = []
    for _, path in _cheapest_paths(neighbors, roles):
        steps = list(pairwise(path))
        # A wire that is no control is added twice.
        climb = [step for step in steps[::-1] if unwanted >> step[0] & 1] + steps
        descent = [step for step in climb[::-1] if step[1] != roles.target]
        stairs.append(Stair(climb + descent, sum(1 << wire for wire in path) & roles.controls))
    return stairs


def tour_cost(neighbors: Sequence[Sequence[int]], roles: Roles) -> int:
    """Count the CNOTs of a multiplexer in which no angle vanishes."""
    costs = [cost for cost, _ in _cheapest_paths(neighbors, roles)]
    return sum(cost << rank for rank, cost in enumerate(costs[::-1])) + sum(costs[-1:])


def rotations(n_wires: int, kind: Kind, target: int, stairs: Sequence[Stair], angles: Floats) -> GateList:
    """Rotate `target` about Y or Z by angles[y], where bit i of y is the parity of stair i.

    The target takes each sum of the parities in Gray's order, but for those whose angle is zero.
    """
    coefficients = spectrum(angles)
    codes = np.arange(len(angles))
    codes ^= codes >> 1
    codes = codes[coefficients[codes] != 0]
    return tour(n_wires, kind, target, stairs, codes, coefficients[codes])


def tour(
    n_wires: int, kind: Kind, target: int, stairs: Sequence[Stair], codes: NDArray[np.int64], angles: Floats
) -> GateList:
    """For each code in turn, add to `target` the stairs that its bits pick, and rotate it by that angle."""
    changes = np.append(codes, 0) ^ np.append(0, codes)
    # A row for each change of code: the stairs to climb, and then the rotation.
    wanted = np.ones((len(changes), len(stairs) + 1), dtype=np.bool_)
    for bit in range(len(stairs)):
        wanted[:, bit] = changes >> bit & 1
    wanted[-1, -1] = False
    pieces = [*(cnot_rows(stair.cnots) for stair in stairs), np.array([[kind, target, target]], np.int32)]
    return GateList(n_wires, spliced(pieces, np.nonzero(wanted)[1]), tuple(angles.tolist()))


def ruler(n_controls: int) -> NDArray[np.int64]:
    """Return the bit that changes at each step of a Gray code.

    >>> ruler(3).tolist()
    [0, 1, 0, 2, 0, 1, 0]
    """
    steps = np.arange(1, 1 << n_controls)
    return np.bitwise_count((steps & -steps) - 1).astype(np.int64)


def cnot_rows(cnots: Cnots) -> Ints:
    return GateList.from_cnots(0, cnots).rows


def spliced(pieces: Sequence[Ints], picks: NDArray[np.int64]) -> Ints:
    """Return the rows of pieces[picks[0]], pieces[picks[1]] and so on."""
    sizes = np.array([len(piece) for piece in pieces])
    lengths = sizes[picks]
    shifts = np.cumsum(sizes)[picks] - np.cumsum(lengths)
    return np.concatenate(pieces).take(np.repeat(shifts, lengths) + np.arange(lengths.sum()), axis=0)


def _cheapest_paths(neighbors: Sequence[Sequence[int]], roles: Roles) -> list[tuple[int, tuple[int, ...]]]:
    """Return the cost of each control's stair, and its path to the target, by Dijkstra's method."""
    found: list[tuple[int, tuple[int, ...]]] = []
    queue: list[tuple[int, tuple[int, ...]]] = [(1, (wire, roles.target)) for wire in neighbors[roles.target]]
    seen, missing = 1 << roles.target, roles.controls
    while missing:
        cost, path = heapq.heappop(queue)
        bit = 1 << path[0]
        if seen & bit:
            continue
        seen |= bit
        if missing & bit:
            found.append((cost, path))
            missing ^= bit
        cost += 2 if bit & (roles.controls | roles.clean) else 3 if len(path) == 2 else 4
        for wire in neighbors[path[0]]:
            if not seen >> wire & 1:
                heapq.heappush(queue, (cost, (wire, *path)))
    return found
