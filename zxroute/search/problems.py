"""What a search is asked to solve, and a trial: passes over it with one config, forward and backward."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import rustworkx

from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel
from zxroute.passes.blocks import Block, blocks_of
from zxroute.pauli.skeleton import SWAP, is_rotation
from zxroute.runtime.arrays import Flags, Ints
from zxroute.search.config import SearchConfig
from zxroute.search.solver import Route, Solver
from zxroute.search.stream import RotationStream, stream_of
from zxroute.search.swaps import BlockCircuit, swap_model

_WORK_PER_PASS = 300_000  # of setting a search up
_WORK_PER_ROW = 2_500  # of synthesising one operation of a block


class Trial(NamedTuple):
    problem: Problem
    config: SearchConfig
    is_backward: bool
    start: Layout  # the initial layout, or the final one if backward
    end: Layout | None
    n_passes: int  # Each pass after the first turns back from the layout that the last one reached.
    most_work: float


class Passes(NamedTuple):
    route: Route | None  # that of the best pass, forward whichever way it was found
    work: float
    pace: float  # the work of one pass, for each state of its width


class Problem:
    """A skeleton for the Pauli-network search, and how free its layouts are.

    Attributes:
        may_place: Qubits may start anywhere.
        ends: If given, qubit i must end where qubit ends[i] starts. Otherwise qubits may end anywhere.
    """

    def __init__(self, skeleton: Ints, model: CostModel, *, may_place: bool, ends: Layout | None) -> None:
        self.model, self.may_place, self.ends = model, may_place, ends
        self.has_rotations = bool(is_rotation(skeleton).any())
        self._skeletons = skeleton, skeleton[::-1].copy()
        self._streams: dict[tuple[bool, int], RotationStream] = {}

    def trial(
        self, config: SearchConfig, near: Route, *, backward: bool, n_passes: int, most_work: float
    ) -> Trial:
        """Plan passes that start from one end of the route `near`, as far as the layouts are free to."""
        if self.ends is not None:
            layouts = near.initial, Layout(near.initial[self.ends])
            return Trial(self, config, backward, layouts[backward], layouts[not backward], 1, most_work)
        backward &= self.may_place
        start = near.final if backward else near.initial
        return Trial(self, config, backward, start, None, self.n_passes(n_passes), most_work)

    def n_passes(self, wanted: int) -> int:
        return wanted if self.may_place and self.ends is None else 1

    def run(self, trial: Trial, stop: Flags) -> Passes:
        solver, start, is_backward, passes = self._solver(trial, stop), trial.start, trial.is_backward, []
        for index in range(trial.n_passes):
            route = self._one_pass(solver, trial, start, is_backward)
            if route is None:
                break
            passes.append((solver.cost, index, route, is_backward))
            start, is_backward = route.final, not is_backward
        work = solver.work + _WORK_PER_PASS * trial.n_passes
        if not passes:
            return Passes(None, work, work)
        _, _, route, is_backward = min(passes)
        route, more_work = self._finished(route, trial.end, is_backward)
        pace = solver.work / len(passes) / trial.config.width
        return Passes(route.reversed() if is_backward else route, work + more_work, pace)

    def _solver(self, trial: Trial, stop: Flags) -> Solver:
        return Solver(self.model, trial.config, stop)

    def _one_pass(self, solver: Solver, trial: Trial, start: Layout, is_backward: bool) -> Route | None:
        key = is_backward, trial.config.lead
        if key not in self._streams:
            self._streams[key] = stream_of(self._skeletons[is_backward], self.model.n_qubits, key[1])
        return solver.solve(self._streams[key], start, trial.end, trial.most_work - solver.work)

    def _finished(self, route: Route, end: Layout | None, is_backward: bool) -> tuple[Route, float]:
        return route, 0.0


class SwapProblem(Problem):
    """A skeleton for the swap search."""

    def __init__(self, skeleton: Ints, model: CostModel, *, may_place: bool, ends: Layout | None) -> None:
        super().__init__(skeleton, model, may_place=may_place, ends=ends)
        blocks = blocks_of(skeleton, model.n_qubits)
        self._blocks = [BlockCircuit(skeleton, blocks, model.n_qubits)]
        if may_place or ends is not None:  # Only then is it ever searched backward.
            backward = [Block(block.rows[::-1], block.axes) for block in reversed(blocks)]
            self._blocks.append(BlockCircuit(skeleton, backward, model.n_qubits))

    def _solver(self, trial: Trial, stop: Flags) -> Solver:
        return Solver(swap_model(self.model), trial.config, stop)

    def _one_pass(self, solver: Solver, trial: Trial, start: Layout, is_backward: bool) -> Route | None:
        return solver.solve(self._blocks[is_backward].stream, start, None, trial.most_work - solver.work)

    def _finished(self, route: Route, end: Layout | None, is_backward: bool) -> tuple[Route, float]:
        route = ending_on(self._blocks[is_backward].expanded(route, self.model), end, self.model)
        return route, _WORK_PER_ROW * len(route.skeleton)


def ending_on(route: Route, final: Layout | None, model: CostModel) -> Route:
    """Extend `route` by swaps that take every qubit to `final`, if that is given."""
    if final is None or route.final == final:
        return route
    return _extended(route, final[:], model)


def starting_on(route: Route, places: Ints | None, model: CostModel) -> Route:
    """Put swaps before `route`, so that its first qubits start on `places`, if those are given."""
    if places is None or np.array_equal(route.initial[: len(places)], places):
        return route
    return _extended(route.reversed(), places, model).reversed()


def _extended(route: Route, places: Ints, model: CostModel) -> Route:
    return moving_to(route, dict(enumerate(places.tolist())), model)


def moving_to(route: Route, places: dict[int, int], model: CostModel) -> Route:
    """Extend `route` by swaps that take some qubits to their `places`."""
    swaps = token_swaps(route.final, places, model)
    rows = np.array([(*edge, *axes) for edge in swaps for axes in SWAP], dtype=np.int32).reshape(-1, 4)
    qubits = route.final.physical_to_logical.tolist()
    for one, other in swaps:
        qubits[one], qubits[other] = qubits[other], qubits[one]
    return Route(np.concatenate([route.skeleton, rows]), route.initial, Layout(np.argsort(qubits)))


def token_swaps(layout: Layout, places: dict[int, int], model: CostModel) -> list[tuple[int, int]]:
    moves = {int(layout[qubit]): place for qubit, place in places.items()}
    swaps = rustworkx.graph_token_swapper(model.graph(), moves, trials=4, seed=0, parallel_threshold=1 << 30)
    return list(swaps)
