"""The swap beam: keep the circuit's blocks whole, and search for swaps that bring their qubits together.

It wins where one qubit meets many others in turn, since there a frame that is allowed to drift costs
more to undo than swaps would have. It is the rotation beam with one move, and a block for each row.
"""

from functools import lru_cache

import numpy as np

from zxroute.arrays import Ints
from zxroute.device.model import Device
from zxroute.gf2.bits import n_words
from zxroute.pauli.skeleton import SWAP, TURN, X, is_gate, is_rotation
from zxroute.routing.blocks import Block, blocks_of
from zxroute.search.beam import NOWHERE, frame_row
from zxroute.search.script import TO_THE_END, Script, script_of
from zxroute.search.settings import Settings
from zxroute.search.solver import Route, Solver
from zxroute.search.terrain import Terrain, terrain_of

_SHAPES = {  # by the number of edges
    1: Device([(0, 1)]),
    2: Device([(0, 1), (1, 2)]),
    3: Device([(0, 1), (1, 2), (0, 2)]),
}
_BLOCK_SEARCH = Settings(width=24, margin=3.0, sparsest_peeling=np.inf, densest_descent=np.inf)


def swap_terrain(terrain: Terrain) -> Terrain:
    """Return the terrain on which a support costs nothing once it is connected, and about 3 for each swap."""
    gaps = (3 * (terrain.joins - terrain.unit) // 2).astype(np.int32)
    gaps[terrain.tails, terrain.heads] = 0
    return terrain._replace(joins=gaps)


class BlockCircuit:
    """A skeleton as the swap beam reads it.

    On each qubit, the blocks that share an axis in a row commute, and form a group. Groups take the three
    Paulis in turn, so a block's row clashes with those of the group before, which it must wait for.
    """

    def __init__(self, skeleton: Ints, n_qubits: int) -> None:
        self._skeleton = skeleton
        self._blocks: list[Block] = []
        self._groups: list[list[int]] = []  # for each block, its group on each of its qubits
        self._lone: list[list[list[int]]] = [[[]] for _ in range(n_qubits)]  # the rows before each group
        axes = [0] * n_qubits
        for block in blocks_of(skeleton, n_qubits):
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
        self.script = self._script(n_qubits)

    def _script(self, n_qubits: int) -> Script:
        count = len(self._blocks)
        masks = np.zeros((count, n_words(frame_row(n_qubits, X))), np.uint64)
        for index, (block, groups) in enumerate(zip(self._blocks, self._groups, strict=True)):
            for qubit, group in zip(block.axes, groups, strict=True):
                word, shift = divmod(frame_row(qubit, X + group % 3), 64)
                masks[index, word] |= 1 << shift
        starts = np.minimum(np.arange(count + 2, dtype=np.int32), count)
        return Script(starts, np.full(count, NOWHERE, np.int32), masks, np.arange(count, dtype=np.int32))

    def expanded(self, plan: Route, terrain: Terrain) -> Route:
        """Turn the swaps and blocks that a search of `script` found into gates on edges."""
        edges = set(zip(terrain.tails.tolist(), terrain.heads.tolist(), strict=True))
        places, holders = plan.initial.tolist(), np.argsort(plan.initial).tolist()
        lone = [list(groups) for groups in self._lone]
        steps: list[tuple[list[int], list[int], list[int], list[int]]] = []  # rows, qubits, from, to
        last_block = [NOWHERE] * len(places)
        events = plan.skeleton[
            is_rotation(plan.skeleton) | (is_gate(plan.skeleton) & (plan.skeleton[:, 2] == X))
        ]
        for first, second, _, index in events.tolist():
            if first != second:
                if last_block[first] == last_block[second] != NOWHERE:
                    ends = steps[last_block[first]][3]
                    ends[:] = [second if end == first else first if end == second else end for end in ends]
                else:
                    steps.append(([], [0, 1], [first, second], [second, first]))
                holders[first], holders[second] = holders[second], holders[first]
                places[holders[first]], places[holders[second]] = first, second
                last_block[first] = last_block[second] = NOWHERE
                continue
            qubits = list(self._blocks[index].axes)
            for qubit, group in zip(qubits, self._groups[index], strict=True):
                if lone[qubit][group]:
                    steps.append((lone[qubit][group], [qubit], [places[qubit]], [places[qubit]]))
                    lone[qubit][group] = []
            here = [places[qubit] for qubit in qubits]
            for place in here:
                last_block[place] = len(steps)
            steps.append((self._blocks[index].rows, qubits, here, list(here)))
        steps += [
            (groups[-1], [qubit], [places[qubit]], [places[qubit]])
            for qubit, groups in enumerate(lone)
            if groups[-1]
        ]
        source = self._skeleton.tolist()
        rows = [row for step in steps for row in _laid(source, edges, *step)]
        return plan._replace(skeleton=np.array(rows, dtype=np.int32).reshape(-1, 4))


def _laid(
    source: list[list[int]],
    edges: set[tuple[int, int]],
    rows: list[int],
    qubits: list[int],
    starts: list[int],
    ends: list[int],
) -> list[tuple[int, int, int, int]]:
    """Return operations on edges for some rows of `source`, whose qubits go from `starts` to `ends`."""
    if not rows:
        return [(starts[0], starts[1], axis, other) for axis, other in SWAP]
    if len(qubits) == 1:
        return [(starts[0], starts[0], source[row][2], source[row][3]) for row in rows]
    path, n_edges = starts, 1
    if len(starts) == 3:
        turns = [starts, [*starts[1:], starts[0]], [starts[2], *starts[:2]]]
        path = next(turn for turn in turns if (turn[0], turn[1]) in edges and (turn[1], turn[2]) in edges)
        n_edges = 2 + ((path[0], path[2]) in edges)
    local = {qubit: path.index(start) for qubit, start in zip(qubits, starts, strict=True)}
    pattern, labels = [], []
    for row in rows:
        first, second, axis, other = source[row]
        if first == second:
            labels.append(other)
        pattern.append((local[first], local[second], axis, len(labels) - 1 if first == second else other))
    final = tuple(path.index(ends[starts.index(place)]) for place in path)
    return [
        (path[first], path[second], axis, labels[other] if first == second and other != TURN else other)
        for first, second, axis, other in _solved(tuple(pattern), n_edges, final)
    ]


@lru_cache(maxsize=1 << 12)
def _solved(
    pattern: tuple[tuple[int, int, int, int], ...], n_edges: int, final: tuple[int, ...]
) -> list[list[int]]:
    solver = Solver(terrain_of(_SHAPES[n_edges]), _BLOCK_SEARCH, np.zeros(1, dtype=np.bool_))
    script = script_of(np.array(pattern, dtype=np.int32), len(final), TO_THE_END)
    found = solver.solve(script, np.arange(len(final), dtype=np.int32), np.array(final, dtype=np.int32))
    assert found is not None  # Peeling cannot stall, and nothing stops this search.
    return found.skeleton.tolist()
