"""Passes of a beam over a circuit, forward and backward: the portfolio's unit of work."""

from typing import NamedTuple

from zxroute.cost.model import CostModel
from zxroute.routing.layouts import ending_on
from zxroute.routing.recipes import Recipe
from zxroute.runtime.arrays import Flags, Ints
from zxroute.search.solver import Route, Solver
from zxroute.search.swaps import swap_model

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


def run_attempt(attempt: Attempt, model: CostModel, stop: Flags) -> Outcome:
    recipe, is_backward, start, end, n_passes, most_work = attempt
    by_swaps = recipe.strategy == "swaps"
    solver = Solver(swap_model(model) if by_swaps else model, recipe.config, stop)
    passes = []
    for index in range(n_passes):
        direction = recipe.variant.backward if is_backward else recipe.variant.forward
        stream = direction.blocks.stream if by_swaps else direction.stream(recipe.lead)
        route = solver.solve(stream, start, None if by_swaps else end, most_work - solver.work)
        if route is None:
            break
        passes.append((solver.cost, index, route, direction, is_backward))
        start, is_backward = route.final, not is_backward
    work = solver.work + _WORK_PER_PASS * n_passes
    if not passes:
        return Outcome(recipe, None, work, work)
    _, _, best, direction, is_backward = min(passes)
    if by_swaps:
        best = ending_on(direction.blocks.expanded(best, model), end, model)
        work += _WORK_PER_ROW * len(best.skeleton)
    pace = solver.work / len(passes) / recipe.config.width
    return Outcome(recipe, best.reversed() if is_backward else best, work, pace)
