"""A whole search: from a skeleton between any qubits to an equal one on a device."""

from typing import NamedTuple

import numpy as np

from zxroute.cost.model import Terrain
from zxroute.runtime.arrays import Flags, Ints
from zxroute.search.beam import ARRIVED, NOWHERE, WINDOW, Records, Rules, new_beam
from zxroute.search.config import Closing, Settings
from zxroute.search.engine import NO_WINDOW, Start, advance, read_history
from zxroute.search.lookahead import Window
from zxroute.search.peeling import Peeling, force_arrival, next_vertex
from zxroute.search.stream import Script
from zxroute.search.supports import COST_MASK, new_costs

_SLICE = 30_000_000  # the work between two looks at the stop flag
_PATIENCE = 3


class Route(NamedTuple):
    """A skeleton on a device. Entry i of a layout is the place of qubit i."""

    skeleton: Ints
    initial: Ints
    final: Ints

    def reversed(self) -> "Route":
        """Return the route of the inverse circuit."""
        return Route(self.skeleton[::-1].copy(), self.final, self.initial)


class _Abandoned(Exception):
    """The search was stopped, or used up its work."""


class Solver:
    """The memory for searches with one terrain and one set of settings, for use by one thread.

    Attributes:
        price: That of the last route found, by the rules of the search.
        work: What all its searches have done so far, in rough nanoseconds that are the same everywhere.
    """

    def __init__(self, terrain: Terrain, settings: Settings, stop: Flags) -> None:
        n_qubits = len(terrain.joins)
        self._settings, self._stop, self._unit, self._most_work = settings, stop, terrain.unit, np.inf
        self.price = np.inf
        self._beam = new_beam(
            n_qubits,
            settings.width,
            with_depth=settings.depth_price > 0,
            with_blocks=len(settings.moves.n_gates) == 1,
        )
        self._costs = new_costs(terrain.joins, self._beam.marks.shape[1])
        self._blockers = np.zeros((2 * settings.width, settings.window), np.uint64)
        self._rules = _rotation_rules(terrain, settings, self._beam.marks.shape[1])
        self._descent = settings.descent and _closing_rules(self._rules, settings.descent, terrain.unit)

    @property
    def work(self) -> int:
        return int(self._beam.progress[0]["work"])

    def forget_costs(self) -> None:
        """Call this after writing to the terrain."""
        self._costs.cache.fill(0)

    def solve(
        self, script: Script, initial: Ints, final: Ints | None, most_work: float = np.inf
    ) -> Route | None:
        """Route the skeleton of `script` from `initial` to `final`, or else to any layout.

        Return None if stopped, if it takes over `most_work`, or if descent stalls and there is no peeling.
        """
        settings = self._settings
        self._most_work = self.work + most_work
        homes = NOWHERE if final is None else final.repeat(3)
        self._costs.homes[WINDOW:] = homes if settings.homesick else NOWHERE
        try:
            window = Window(script, settings.window, settings.reach, self._blockers, initial)
            self._run(self._rules, Start.ROTATIONS, window)
            self._costs.homes[WINDOW:] = homes
            found = self._close(script.labels)
        except _Abandoned:
            return None
        if found is None:
            return None
        self.price = found.price
        return Route(found.skeleton, initial, found.places)

    def _close(self, labels: Ints) -> "_Closed | None":
        """Bring each qubit of the frame onto one vertex.

        Descent lowers the cost of all rows at once. It suits a frame that is nearly clean, but can
        stall. Peeling suits a dense frame, and cannot stall.
        """
        settings, beam = self._settings, self._beam
        if settings.peeling is None:
            return self._descend(labels)
        start, size = int(beam.progress[0]["start"]), int(beam.progress[0]["size"])
        states: list[Records] = [beam.columns, beam.marks, beam.depths, beam.blocks, beam.heads]
        frontier = [array[start : start + size].copy() for array in states]
        density = (frontier[1] & COST_MASK).sum(axis=1).min() / (len(beam.near) * self._unit)
        descended = self._descend(labels) if density <= settings.densest_descent else None
        if descended is not None and density < settings.sparsest_peeling:
            return descended
        for array, saved in zip(states, frontier, strict=True):
            array[:size] = saved
        peeled = self._peel(settings.peeling, size, labels)
        return descended if descended is not None and peeled and descended.price <= peeled.price else peeled

    def _descend(self, labels: Ints) -> "_Closed | None":
        if self._descent is None:
            return None
        self._run(self._descent, Start.DESCENT)
        return self._best_arrival(labels)

    def _peel(self, closing: Closing, n_states: int, labels: Ints) -> "_Closed | None":
        """Peel, with the states in the first slots standing in for the arrivals of an earlier level."""
        beam, width, n_qubits = self._beam, self._settings.width, len(self._beam.near)
        beam.shortlists["start"], beam.shortlists["size"] = (width, 0), (0, n_states)
        beam.progress["start"], beam.progress["level"] = 2 * width, 0
        beam.heads["task"][:n_states] = np.arange(n_states)
        beam.seen[:] = 0
        rules = _closing_rules(self._rules, closing, 1)
        peeling = Peeling(
            np.zeros((2 * width, n_qubits), np.bool_),
            closing.degree_price,
            *np.zeros((3, n_qubits), np.int32),
        )
        whole = self._costs
        self._costs = whole._replace(joins=np.empty((width, n_qubits, n_qubits), np.int32))
        try:
            for _ in range(n_qubits - 1):
                next_vertex(self._beam, rules, self._costs, peeling)
                self._run(rules, Start.RESUME)
                if not beam.shortlists[ARRIVED]["size"]:
                    self._make_room()
                    force_arrival(self._beam, rules, self._costs, peeling)
        finally:
            self._costs = whole
        return self._best_arrival(labels)

    def _best_arrival(self, labels: Ints) -> "_Closed | None":
        price, skeleton, places = read_history(self._beam, self._rules, labels)
        return _Closed(price, skeleton, places) if price < np.inf else None

    def _run(self, rules: Rules, start: Start, window: Window = NO_WINDOW) -> None:
        while True:
            if self._stop[0]:
                raise _Abandoned
            if advance(
                self._beam,
                rules,
                self._costs,
                window,
                start.value,
                min(_SLICE, self._most_work - self.work) * 1.0,
            ):
                return
            start = Start.RESUME
            self._make_room()

    def _make_room(self) -> None:
        if self.work >= self._most_work:
            raise _Abandoned
        history = self._beam.history
        if self._beam.progress[0]["n_nodes"] > len(history) // 2:
            self._beam = self._beam._replace(history=np.concatenate([history, np.empty_like(history)]))


class _Closed(NamedTuple):
    price: float
    skeleton: Ints
    places: Ints


def _rotation_rules(terrain: Terrain, settings: Settings, n_rows: int) -> Rules:
    weights = np.full(n_rows, settings.frame)
    weights[:WINDOW] = settings.first * settings.decay ** np.arange(WINDOW)
    # No spanning tree costs more than a walk round the device.
    costs = (
        np.arange(int(4 * len(terrain.joins) * terrain.unit * terrain.prices.max(initial=1)) + 2)
        / terrain.unit
    )
    return Rules(
        starts=terrain.starts,
        tails=terrain.tails,
        heads=terrain.heads,
        prices=terrain.prices,
        moves=settings.moves,
        weights=weights,
        shapes=costs ** np.array([[settings.power], [settings.frame_power]]),
        summed=False,
        urgency=settings.urgency / terrain.unit,
        tolerance=float(settings.tolerance),
        margin=float(settings.margin),
        depth_price=float(settings.depth_price),
        haste=float(settings.haste),
        merged_swap=float(settings.merged_swap),
        slack=settings.slack * terrain.unit,
        patience=_PATIENCE,
    )


def _closing_rules(rules: Rules, closing: Closing, unit: int) -> Rules:
    return rules._replace(
        weights=np.full_like(rules.weights, closing.weight),
        shapes=(np.arange(rules.shapes.shape[1]) / unit) ** np.full((2, 1), closing.power),
        summed=True,
        urgency=closing.urgency / unit,
        tolerance=float(closing.tolerance),
        margin=float(closing.margin),
        patience=closing.patience,
    )
