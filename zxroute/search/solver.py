"""A whole search: from a skeleton between any qubits to an equal one on a device."""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel
from zxroute.pauli.skeleton import moved
from zxroute.runtime.arrays import Flags, Ints
from zxroute.search.beam import ARRIVED, LOOKAHEAD, NOWHERE, Records, Rules, new_beam
from zxroute.search.config import Closing, SearchConfig
from zxroute.search.engine import NO_LOOKAHEAD, Start, advance, read_history
from zxroute.search.lookahead import Lookahead
from zxroute.search.peeling import Peeling, force_arrival, next_vertex
from zxroute.search.stream import RotationStream
from zxroute.search.supports import COST_MASK, new_supports

_SLICE = 30_000_000  # the work between two looks at the stop flag
_N_CHECKS, _OVERRUN = 6, 2.0  # A search is given up early if at its pace it would overrun by this much.
_PATIENCE = 3


class Route(NamedTuple):
    """A skeleton on a device."""

    skeleton: Ints
    initial: Layout
    final: Layout

    @staticmethod
    def empty(layout: Layout) -> "Route":
        return Route(np.empty((0, 4), dtype=np.int32), layout, layout)

    def embedded(self, region: Ints, n_qubits: int) -> "Route":
        """Move from the subdevice on `region` to the whole device, whose other qubits are spare."""
        initial, final = (Layout.completed(region[layout], n_qubits) for layout in self[1:])
        return Route(moved(self.skeleton, region), initial, final)

    def reversed(self) -> "Route":
        """Return the route of the inverse circuit."""
        return Route(self.skeleton[::-1].copy(), self.final, self.initial)


class _Abandoned(Exception):
    """The search was stopped, or used up its work."""


class Solver:
    """The memory for searches with one cost model and one config, for use by one thread.

    Attributes:
        cost: That of the last route found, by the rules of the search.
        work: What all its searches have done so far, in rough nanoseconds that are the same everywhere.
    """

    def __init__(self, model: CostModel, config: SearchConfig, stop: Flags) -> None:
        n_qubits = model.n_qubits
        self._config, self._stop, self._unit, self._most_work = config, stop, model.unit, np.inf
        self.cost = np.inf
        self._beam = new_beam(
            n_qubits,
            config.width,
            with_depth=model.depth_weight * config.depth_share > 0,
            with_blocks=config.only_swaps,
        )
        self._work = self._beam.progress["work"]
        self._supports = new_supports(model.pair_cost, self._beam.marks.shape[1])
        self._blockers = np.zeros((2 * config.width, config.lookahead), np.uint64)
        self._rules = _rotation_rules(model, config, self._beam.marks.shape[1])
        self._descent = config.descent and _closing_rules(self._rules, config.descent, model.unit)

    @property
    def work(self) -> int:
        return int(self._work[0])

    def solve(
        self, stream: RotationStream, initial: Layout, final: Layout | None, most_work: float = np.inf
    ) -> Route | None:
        """Route the skeleton of `stream` from `initial` to `final`, or else to any layout.

        Return None if stopped, if it takes over `most_work`, or if descent stalls and there is no peeling.
        """
        config = self._config
        self._most_work = self.work + most_work
        homes = NOWHERE if final is None else final.logical_to_physical.repeat(3)
        self._supports.homes[LOOKAHEAD:] = homes if config.aims_home else NOWHERE
        try:
            lookahead = Lookahead(
                stream,
                config.lookahead,
                config.reach,
                self._blockers,
                initial.logical_to_physical,
                config.any_order,
            )
            self._run(self._rules, Start.ROTATIONS, lookahead)
            self._supports.homes[LOOKAHEAD:] = homes
            found = self._close(stream.labels)
        except _Abandoned:
            return None
        if found is None:
            return None
        self.cost = found.cost
        return Route(found.skeleton, initial, Layout(found.final))

    def _close(self, labels: Ints) -> "_Closed | None":
        """Bring each qubit of the frame onto one vertex.

        Descent lowers the cost of all rows at once. It suits a frame that is nearly clean, but can
        stall. Peeling suits a dense frame, and cannot stall.
        """
        config, beam = self._config, self._beam
        if config.peeling is None:
            return self._descend(labels)
        start, size = int(beam.progress[0]["start"]), int(beam.progress[0]["size"])
        states: list[Records] = [beam.columns, beam.marks, beam.depths, beam.blocks, beam.heads]
        frontier = [array[start : start + size].copy() for array in states]
        density = (frontier[1] & COST_MASK).sum(axis=1).min() / (len(beam.near) * self._unit)
        descended = self._descend(labels) if density <= config.densest_descent else None
        if descended is not None and density < config.sparsest_peeling:
            return descended
        for array, saved in zip(states, frontier, strict=True):
            array[:size] = saved
        peeled = self._peel(config.peeling, size, labels)
        return descended if descended is not None and peeled and descended.cost <= peeled.cost else peeled

    def _descend(self, labels: Ints) -> "_Closed | None":
        if self._descent is None:
            return None
        self._run(self._descent, Start.DESCENT)
        return self._best_arrival(labels)

    def _peel(self, closing: Closing, n_states: int, labels: Ints) -> "_Closed | None":
        """Peel, with the states in the first slots standing in for the arrivals of an earlier level."""
        beam, width, n_qubits = self._beam, self._config.width, len(self._beam.near)
        beam.shortlists["start"], beam.shortlists["size"] = (width, 0), (0, n_states)
        beam.progress["start"], beam.progress["level"] = 2 * width, 0
        beam.heads["task"][:n_states] = np.arange(n_states)
        beam.seen[:] = 0
        rules = _closing_rules(self._rules, closing, 1)
        peeling = Peeling(
            np.zeros((2 * width, n_qubits), np.bool_),
            closing.degree_weight,
            *np.zeros((3, n_qubits), np.int32),
        )
        whole = self._supports
        self._supports = whole._replace(pair_cost=np.empty((width, n_qubits, n_qubits), np.int32))
        try:
            for _ in range(n_qubits - 1):
                next_vertex(self._beam, rules, self._supports, peeling)
                self._run(rules, Start.RESUME)
                if not beam.shortlists[ARRIVED]["size"]:
                    self._make_room()
                    force_arrival(self._beam, rules, self._supports, peeling)
        finally:
            self._supports = whole
        return self._best_arrival(labels)

    def _best_arrival(self, labels: Ints) -> "_Closed | None":
        cost, skeleton, final = read_history(self._beam, self._rules, labels)
        return _Closed(cost, skeleton, final) if cost < np.inf else None

    def _run(self, rules: Rules, start: Start, lookahead: Lookahead = NO_LOOKAHEAD) -> None:
        begun, n_levels = self.work, len(lookahead.stream.labels)
        allowed = self._most_work - begun
        while not self._stop[0]:
            work = float(min(_SLICE, allowed / _N_CHECKS, self._most_work - self.work))
            if advance(self._beam, rules, self._supports, lookahead, start.value, work):
                return
            start, spent = Start.RESUME, self.work - begun
            self._make_room()
            share_done = (int(self._beam.progress[0]["level"]) + 1) / n_levels if n_levels else 1.0
            if spent >= allowed / _N_CHECKS and spent > _OVERRUN * share_done * allowed:
                break
        raise _Abandoned

    def _make_room(self) -> None:
        if self.work >= self._most_work:
            raise _Abandoned
        history = self._beam.history
        if self._beam.progress[0]["n_nodes"] > len(history) // 2:
            self._beam = self._beam._replace(history=np.concatenate([history, np.empty_like(history)]))


class _Closed(NamedTuple):
    cost: float
    skeleton: Ints
    final: Ints


def _rotation_rules(model: CostModel, config: SearchConfig, n_rows: int) -> Rules:
    weights = np.full(n_rows, config.frame)
    weights[:LOOKAHEAD] = config.first * config.decay ** np.arange(LOOKAHEAD)
    # No spanning tree costs more than a walk round the device.
    costs = np.arange(int(4 * model.n_qubits * model.unit * model.gate_cost.max(initial=1)) + 2) / model.unit
    return Rules(
        starts=model.starts,
        tails=model.tails,
        heads=model.heads,
        gate_cost=model.gate_cost,
        moves=config.moves,
        prices=model.prices.by_cnots()[config.moves.n_gates],
        weights=weights,
        shapes=costs ** np.array([[config.power], [config.frame_power]]),
        summed=False,
        urgency=config.urgency / model.unit,
        tolerance=float(config.tolerance),
        margin=float(config.margin),
        depth_weight=model.depth_weight * config.depth_share,
        haste=float(config.haste),
        merged_swap=float(config.merged_swap),
        slack=config.slack * model.unit,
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
