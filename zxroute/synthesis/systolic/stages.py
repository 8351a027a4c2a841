"""Cutting a circuit into the parts that systolic arrays can run, and what comes between them."""

from collections.abc import Iterator, Sequence
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from zxroute.passes.blocks import Block
from zxroute.synthesis.systolic.schedule import FEWEST_BLOCKS, Schedule, schedules

_CLOSED = -1  # in the place of an axis: something on the qubit must follow the run


class Stage(NamedTuple):
    before: list[Block]
    schedules: list[Schedule]  # Any one of them comes next. The last stage has none.


def stages_of(blocks: Sequence[Block]) -> list[Stage]:
    stages: list[Stage] = []
    before: list[Block] = []
    for earlier, run in _runs(blocks):
        before += earlier
        while len(run) >= FEWEST_BLOCKS and (found := schedules(run)):
            stages.append(Stage(before, found))
            done = {id(block) for block in found[0].blocks}
            before, run = [], [block for block in run if id(block) not in done]
        before += run
    return [*stages, Stage(before, [])]


def _runs(blocks: Sequence[Block]) -> Iterator[tuple[list[Block], list[Block]]]:
    """Yield other blocks and then a run of commuting blocks on three qubits, which in turn equal `blocks`."""
    before: list[Block] = []
    run: list[Block] = []
    after: list[Block] = []
    axes: dict[int, int] = {}
    for block in blocks:
        commutes = all(qubit not in axes or 0 < axes[qubit] == axis for qubit, axis in block.axes.items())
        if len(block.axes) == 3:
            if not commutes:
                yield before, run
                before, run, after, axes = after, [], [], {}
            run.append(block)
            axes |= block.axes
        elif commutes:
            before.append(block)
        else:
            after.append(block)
            axes |= dict.fromkeys(block.axes, _CLOSED)
    yield before, run
    yield after, []


def matching_schedules(stages: Sequence[Stage]) -> list[list[Schedule]]:
    """Return the ways to choose a schedule for each stage that move the qubits least between stages."""
    best = [(0, [schedule]) for schedule in stages[0].schedules]
    for stage in stages[1:-1]:
        best = [
            min(((cost + _moves(way[-1], each), [*way, each]) for cost, way in best), key=itemgetter(0))
            for each in stage.schedules
        ]
    least = min(cost for cost, _ in best)
    return sorted((way for cost, way in best if cost == least), key=partial(_n_disturbances, stages))


def _n_disturbances(stages: Sequence[Stage], way: list[Schedule]) -> int:
    """Count the uses of the array's qubits between stages. Parked qubits are closer together."""
    return sum(
        len(block.axes.keys() & cells)
        for stage, cells in zip(stages[1:-1], map(_cells, way[1:]), strict=True)
        for block in stage.before
        if len(block.axes) > 1
    )


def _moves(earlier: Schedule, later: Schedule) -> int:
    """Return how many cells the qubits must pass, if parking is as far out as the array is long."""
    before, after = _cells(earlier.reversed()), _cells(later)
    parked = -len(later.residents)
    return sum(abs(before.get(qubit, parked) - after.get(qubit, parked)) for qubit in {*before, *after})


def _cells(schedule: Schedule) -> dict[int, int]:
    pairs = zip(schedule.residents, schedule.first_slots, strict=True)
    return {qubit: cell for cell, pair in enumerate(pairs) for qubit in pair}
