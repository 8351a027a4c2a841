"""A device as the floor of a systolic array: what a cell costs there, and how parked qubits get in."""

from collections.abc import Collection
from itertools import combinations
from typing import NamedTuple

import numpy as np

from zxroute.device.model import Device, coupling_of
from zxroute.passes.swap_plans import SWAP_GATES
from zxroute.synthesis.systolic.schedule import Schedule

# The gates of a CCZ and an exchange on a path: of the two on one edge, or of those at its ends.
_BESIDE, _ACROSS = 7, 9


class FloorPlan(NamedTuple):
    """The places of an array. It may have more cells than a schedule needs."""

    slots: list[int]  # the entrance first
    residents: list[int]

    def row_of(self, schedule: Schedule) -> dict[int, int]:
        """Return the place on which each qubit that is not parked must start."""
        slots = zip(schedule.first_slots, self.slots[1:], strict=False)
        return dict((*slots, *zip(schedule.residents, self.residents, strict=False)))


class Gathering(NamedTuple):
    swaps: list[tuple[int, int]]
    places: list[int]  # where they leave the three qubits


class Floor:
    """A connected device, in lists, which plain Python reads quickly."""

    def __init__(self, device: Device) -> None:
        self.device, distance = device, coupling_of(device).distance
        self.distance: list[list[int]] = distance.tolist()
        self.neighbors: list[list[int]] = [np.flatnonzero(row == 1).tolist() for row in distance]
        self._gatherings: dict[tuple[int, ...], Gathering] = {}

    def gathering(self, *places: int) -> Gathering:
        """Return swaps that make three `places` connected."""
        if places not in self._gatherings:
            swaps, at = [], list(places)
            while move := self._closer(at):
                swaps.append((at[move[0]], move[1]))
                at[move[0]] = move[1]
            self._gatherings[places] = Gathering(swaps, at)
        return self._gatherings[places]

    def cell_cost(self, slot: int, resident: int, following: int) -> int:
        """Swaps count more than their gates: a long way crosses other cells, and holds up their walkers."""
        swaps, (one, _, other) = self.gathering(slot, resident, following)
        return 2 * SWAP_GATES * len(swaps) ** 2 + (_BESIDE if self.distance[one][other] == 1 else _ACROSS)

    def ways_to(self, entrance: int, taken: Collection[int]) -> dict[int, int]:
        """Return the next step from each place, the nearest first, on a way through few `taken` places."""
        steps, reached = {entrance: entrance}, [entrance]
        while reached:
            blocked: list[int] = []
            for place in reached:
                for neighbor in self.neighbors[place]:
                    if neighbor not in steps:
                        steps[neighbor] = place
                        (blocked if neighbor in taken else reached).append(neighbor)
            reached = blocked
        return steps

    def _closer(self, at: list[int]) -> tuple[int, int] | None:
        """Return one of three qubits and its next step, unless they are connected."""
        nearest, second, _ = sorted((self.distance[at[i]][at[j]], i, j) for i, j in combinations(range(3), 2))
        if second[0] == 1:
            return None
        _, one, other = second if nearest[0] == 1 else nearest
        mover, goal = (other, one) if one in nearest[1:] else (one, other)
        return mover, min(self.neighbors[at[mover]], key=self.distance[at[goal]].__getitem__)
