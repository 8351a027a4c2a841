"""Passes of a beam over a circuit, forward and backward: the portfolio's unit of work."""

from typing import NamedTuple

from zxroute.cost.model import Terrain
from zxroute.routing.layouts import ending_on
from zxroute.routing.recipes import Recipe
from zxroute.runtime.arrays import Flags, Ints
from zxroute.search.solver import Route, Solver
from zxroute.search.swaps import swap_terrain

_WORK_PER_PASS = 300_000  # of setting a search up
_WORK_PER_ROW = 2_500  # of laying one operation of a block on the device


class Attempt(NamedTuple):
    recipe: Recipe
    is_backward: bool
    start: Ints  # the initial layout, or the final one if backward
    end: Ints | None
    n_passes: int  # Each pass after the first turns back from the layout that the last one reached.
    most_work: float


class Outcome(NamedTuple):
    recipe: Recipe
    route: Route | None  # that of the best pass, forward whichever way it was found
    work: float
    pace: float  # the work of one pass, for each state of its width


def run_attempt(attempt: Attempt, terrain: Terrain, stop: Flags) -> Outcome:
    recipe, is_backward, start, end, n_passes, most_work = attempt
    by_swaps = recipe.strategy == "swaps"
    solver = Solver(swap_terrain(terrain) if by_swaps else terrain, recipe.settings, stop)
    passes = []
    for index in range(n_passes):
        reading = recipe.form.backward if is_backward else recipe.form.forward
        script = reading.blocks.script if by_swaps else reading.script(recipe.lead)
        route = solver.solve(script, start, None if by_swaps else end, most_work - solver.work)
        if route is None:
            break
        passes.append((solver.price, index, route, reading, is_backward))
        start, is_backward = route.final, not is_backward
    work = solver.work + _WORK_PER_PASS * n_passes
    if not passes:
        return Outcome(recipe, None, work, work)
    _, _, best, reading, is_backward = min(passes)
    if by_swaps:
        best = ending_on(reading.blocks.expanded(best, terrain), end, terrain)
        work += _WORK_PER_ROW * len(best.skeleton)
    pace = solver.work / len(passes) / recipe.settings.width
    return Outcome(recipe, best.reversed() if is_backward else best, work, pace)
