"""The swap search: keep the circuit's blocks whole, and search for swaps that bring their qubits together.

It wins where one qubit meets many others in turn, since there a frame that is allowed to drift costs
more to undo than swaps would have. It is the Pauli-network search with one move, and a block for each row.
"""

from collections.abc import Sequence

import numpy as np

from zxroute.cost.model import CostModel
from zxroute.gf2.bits import n_words
from zxroute.passes.blocks import Block
from zxroute.pauli.skeleton import X, is_gate, is_rotation
from zxroute.runtime.arrays import Ints
from zxroute.search.beam import NOWHERE, frame_row
from zxroute.search.block_synthesis import Step, synthesize_block
from zxroute.search.solver import Route
from zxroute.search.stream import RotationStream


def swap_model(model: CostModel) -> CostModel:
    """Return the model in which a support costs nothing once it is connected, and about 3 for each swap."""
    gaps = (3 * (model.pair_cost - model.unit) // 2).astype(np.int32)
    gaps[model.tails, model.heads] = 0
    return model._replace(pair_cost=gaps)


class BlockCircuit:
    """A skeleton as the swap search reads it.

    On each qubit, the blocks that share an axis in a row commute, and form a group. Groups take the three
    Paulis in turn, so a block's row clashes with those of the group before, which it must wait for.
    """

    def __init__(self, skeleton: Ints, blocks: Sequence[Block], n_qubits: int) -> None:
        self._skeleton = skeleton
        self._blocks: list[Block] = []
        self._groups: list[list[int]] = []  # for each block, its group on each of its qubits
        self._lone: list[list[list[int]]] = [[[]] for _ in range(n_qubits)]  # the rows before each group
        axes = [0] * n_qubits
        for block in blocks:
            for qubit, axis in block.axes.items():
                if len(block.axes) == 1:
                    self._lone[qubit][-1] += block.rows
                    axes[qubit] *= axis == axes[qubit]
                elif not axis or axis != axes[qubit]:
                    self._lone[qubit].append([])
                    axes[qubit] = axis
            if len(block.axes) > 1:
                self._blocks.append(block)
                self._groups.append([len(self._lone[qubit]) - 2 for qubit in block.axes])
        self.stream = self._stream(n_qubits)

    def _stream(self, n_qubits: int) -> RotationStream:
        count = len(self._blocks)
        masks = np.zeros((count, n_words(frame_row(n_qubits, X))), np.uint64)
        for index, (block, groups) in enumerate(zip(self._blocks, self._groups, strict=True)):
            for qubit, group in zip(block.axes, groups, strict=True):
                word, shift = divmod(frame_row(qubit, X + group % 3), 64)
                masks[index, word] |= 1 << shift
        starts = np.minimum(np.arange(count + 2, dtype=np.int32), count)
        return RotationStream(
            starts, np.full(count, NOWHERE, np.int32), masks, np.arange(count, dtype=np.int32)
        )

    def expanded(self, plan: Route, model: CostModel) -> Route:
        """Turn the swaps and blocks that a search of `stream` found into gates on edges."""
        edges = set(zip(model.tails.tolist(), model.heads.tolist(), strict=True))
        source = self._skeleton.tolist()
        rows = [row for step in self._steps(plan) for row in synthesize_block(source, edges, step)]
        return plan._replace(skeleton=np.array(rows, dtype=np.int32).reshape(-1, 4))

    def _steps(self, plan: Route) -> list[Step]:
        """Replay `plan`. A swap of two qubits that have just shared a block becomes part of that block."""
        physical, logical = plan.initial.tolist(), plan.initial.physical_to_logical.tolist()
        lone = [list(groups) for groups in self._lone]
        steps: list[Step] = []
        last_block = [NOWHERE] * len(physical)

        def flush(qubit: int, group: int) -> None:
            if lone[qubit][group]:
                steps.append(Step(lone[qubit][group], [qubit], [physical[qubit]], [physical[qubit]]))
                lone[qubit][group] = []

        # Of a swap's three gates, only the middle one starts with X.
        is_event = is_rotation(plan.skeleton) | (is_gate(plan.skeleton) & (plan.skeleton[:, 2] == X))
        for first, second, _, index in plan.skeleton[is_event].tolist():
            if first == second:
                block = self._blocks[index]
                for qubit, group in zip(block.axes, self._groups[index], strict=True):
                    flush(qubit, group)
                here = [physical[qubit] for qubit in block.axes]
                for place in here:
                    last_block[place] = len(steps)
                steps.append(Step(block.rows, list(block.axes), here, list(here)))
                continue
            if last_block[first] == last_block[second] != NOWHERE:
                ends = steps[last_block[first]].ends
                ends[:] = [second if end == first else first if end == second else end for end in ends]
            else:
                steps.append(Step([], [], [first, second], [second, first]))
            logical[first], logical[second] = logical[second], logical[first]
            physical[logical[first]], physical[logical[second]] = first, second
            last_block[first] = last_block[second] = NOWHERE
        for qubit in range(len(physical)):
            flush(qubit, -1)
        return steps
