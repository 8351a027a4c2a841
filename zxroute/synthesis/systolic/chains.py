"""Laying a systolic array out on a device: a chain of cells, with parking at its entrance."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from zxroute.device.model import coupling_of
from zxroute.device.paths import long_path
from zxroute.passes.swap_plans import SWAP_GATES
from zxroute.synthesis.systolic.floor import Floor, FloorPlan
from zxroute.synthesis.systolic.schedule import Schedule

_WIDTH, _N_CHOICES, _N_CORNERS = 16, 3, 3
# For the shape of the free places that a chain leaves, it is charged as if a cell had so many more gates.
_PER_BORDER, _PER_STRANDED = 0.5, 6.0


class _Chain(NamedTuple):
    rank: float
    cost: float
    places: tuple[int, ...]  # a slot, and then a resident and a slot for each cell
    free: int  # as a bit mask


_Choices = Callable[[_Chain], Iterable[tuple[int, int]]]  # pairs of places for the next cell


def floor_plans(floor: Floor, schedules: Sequence[Schedule], seed: int) -> list[FloorPlan]:
    """Return plans that serve all `schedules`, the best first. There are none if no qubit can be parked."""
    planner = _Planner(floor, schedules)
    return planner.plans(seed) if planner.n_parked else []


class _Planner:
    def __init__(self, floor: Floor, schedules: Sequence[Schedule]) -> None:
        walks = [walk for schedule in schedules for walk in schedule.walks]
        n_cells = max(len(schedule.residents) for schedule in schedules)
        uses = np.bincount([cell for walk in walks for cell, _ in walk.cells], minlength=n_cells)
        self._floor, self._uses, self._n_walks = floor, uses.tolist(), len(walks)
        n_entering = max(len(schedule.walks) for schedule in schedules)
        self.n_parked = min(n_entering, floor.device.n_qubits - 2 * n_cells) - 1
        self._distance = coupling_of(floor.device).distance
        self._by_distance: list[list[int]] = np.argsort(self._distance, axis=1, kind="stable").tolist()
        self._masks = [sum(1 << each for each in neighbors) for neighbors in floor.neighbors]

    def plans(self, seed: int) -> list[FloorPlan]:
        """A chain that winds freely has cheaper cells, but may wall itself in."""
        chains = [self._grown(parking, self._nearby) for parking in self._corners()]
        tour = self._tour(seed)
        chains += (self._grown(way[: self.n_parked], partial(_along, way)) for way in (tour, tour[::-1]))
        ranked = sorted(chains, key=lambda chain: chain.cost)
        return [FloorPlan(list(chain.places[::2]), list(chain.places[1::2])) for chain in ranked]

    def _corners(self) -> Iterator[list[int]]:
        """Yield the places nearest to each of a few that are far apart, which leaves the rest together."""
        remoteness = self._distance.sum(axis=1)
        for _ in range(_N_CORNERS):
            corner = int(remoteness.argmax())
            yield self._by_distance[corner][: self.n_parked]
            remoteness = np.minimum(remoteness, self._distance[corner])

    def _tour(self, seed: int) -> list[int]:
        """Return all places: those of a long path, each followed by the others that are nearest to it."""
        path = long_path(self._floor.device, len(self._distance), seed)
        return np.lexsort((self._distance[path].min(axis=0), self._distance[path].argmin(axis=0))).tolist()

    def _grown(self, parking: list[int], choices: _Choices) -> _Chain:
        """Grow a chain away from `parking`, by beam search."""
        parked = sum(1 << place for place in parking)
        free, chains = (1 << len(self._distance)) - 1 - parked, []
        for entrance, mask in enumerate(self._masks):
            if mask & parked and free >> entrance & 1:
                cost = SWAP_GATES * self._n_walks * self._distance[entrance, parking].mean()
                chains.append(_Chain(cost, cost, (entrance,), free ^ 1 << entrance))
        for n_uses in self._uses:
            longer = (each for chain in chains for each in self._longer(chain, choices(chain), n_uses))
            distinct = {(chain.places[-1], chain.free): chain for chain in sorted(longer, reverse=True)}
            chains = sorted(distinct.values())[:_WIDTH]
        return min(chains, key=lambda chain: chain.cost)

    def _longer(self, chain: _Chain, choices: Iterable[tuple[int, int]], n_uses: int) -> Iterator[_Chain]:
        for one, other in choices:
            rest = chain.free ^ 1 << one
            rank = chain.rank + n_uses * (self._damage(chain.free, one) + self._damage(rest, other))
            for cell in ((one, other), (other, one)):
                cost = n_uses * self._floor.cell_cost(chain.places[-1], *cell)
                yield _Chain(rank + cost, chain.cost + cost, chain.places + cell, rest ^ 1 << other)

    def _nearby(self, chain: _Chain) -> Iterator[tuple[int, int]]:
        slot = chain.places[-1]
        for one in self._nearest(chain.free, slot):
            rest = chain.free ^ 1 << one
            yield from ((one, other) for other in {*self._nearest(rest, slot), *self._nearest(rest, one)})

    def _nearest(self, free: int, place: int) -> list[int]:
        distance, others = self._floor.distance[place], _among(free, self._by_distance[place])
        first = next(others)
        return [first, *islice(takewhile(lambda each: distance[each] == distance[first], others), _N_CHOICES)]

    def _damage(self, free: int, place: int) -> float:
        """Return what taking `place` adds to the border of the `free` places, and to the stranded."""
        neighbors = self._floor.neighbors[place]
        left = [each for each in neighbors if free >> each & 1]
        n_stranded = sum(self._masks[each] & free == 1 << place for each in left) - (not left)
        return _PER_BORDER * (2 * len(left) - len(neighbors)) + _PER_STRANDED * n_stranded


def _along(tour: list[int], chain: _Chain) -> Iterator[tuple[int, int]]:
    """Leave no place of `tour` behind."""
    first, *others = islice(_among(chain.free, tour), 1 + _N_CHOICES)
    return ((first, other) for other in others)


def _among(free: int, places: list[int]) -> Iterator[int]:
    return (place for place in places if free >> place & 1)
