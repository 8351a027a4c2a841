"""Writing a schedule as gates on a floor plan."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.passes.blocks import Block
from zxroute.pauli.skeleton import SWAP
from zxroute.runtime.arrays import Ints
from zxroute.search.block_synthesis import Operation, Step, synthesize_block
from zxroute.search.solver import Route
from zxroute.synthesis.systolic.floor import Floor, FloorPlan
from zxroute.synthesis.systolic.schedule import Schedule


class Traffic:
    """Runs schedules of the blocks of `skeleton`. If `backward`, it runs the inverse of each block."""

    def __init__(self, skeleton: Ints, floor: Floor, *, backward: bool) -> None:
        self._source, self._floor, self._way = skeleton.tolist(), floor, -1 if backward else 1
        self._edges = {(place, other) for place, others in enumerate(floor.neighbors) for other in others}
        self._rows: list[Operation] = []
        self._qubits: list[int] = []  # by place

    def run(self, schedule: Schedule, plan: FloorPlan, initial: Layout) -> Route:
        """`initial` must agree with the plan's `row_of`."""
        self._rows, self._qubits = [], initial.physical_to_logical.tolist()
        taken = set(plan.row_of(schedule).values())
        ways = self._floor.ways_to(plan.slots[0], taken)
        for walk in schedule.walks:
            self._fetch(walk.entering, ways, taken)
            for cell, block in walk.cells:
                self._act(block, plan.slots[cell], plan.residents[cell], plan.slots[cell + 1])
        rows = np.array(self._rows, dtype=np.int32).reshape(-1, 4)
        return Route(rows, initial, Layout(np.argsort(self._qubits)))

    def _fetch(self, qubit: int, ways: dict[int, int], taken: set[int]) -> None:
        """Bring `qubit` to the entrance. Those in its way move back, unless their places are `taken`."""
        leg = [self._qubits.index(qubit)]
        while ways[leg[-1]] != leg[-1]:
            leg.append(ways[leg[-1]])
            if leg[-1] not in taken:
                self._exchange_ends(leg)
                leg = leg[-1:]

    def _act(self, block: Block | None, *places: int) -> None:
        swaps, starts = self._floor.gathering(*places)
        one, _, other = starts
        self._swap(swaps)
        if block is None:
            self._exchange_ends([one, other] if (one, other) in self._edges else starts)
        else:
            qubits = [self._qubits[place] for place in starts]
            step = Step(block.rows[:: self._way], qubits, starts, starts[::-1])
            self._rows += synthesize_block(self._source, self._edges, step)
            self._qubits[one], self._qubits[other] = self._qubits[other], self._qubits[one]
        self._swap(reversed(swaps))

    def _exchange_ends(self, path: list[int]) -> None:
        swaps = list(pairwise(path))
        self._swap([*swaps, *swaps[-2::-1]])

    def _swap(self, swaps: Iterable[tuple[int, int]]) -> None:
        for one, other in swaps:
            self._rows += ((one, other, axis, second) for axis, second in SWAP)
            self._qubits[one], self._qubits[other] = self._qubits[other], self._qubits[one]
