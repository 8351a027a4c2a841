"""Extraction in which an elimination strategy makes every row addition at the frontier, on the device."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from zxroute.circuit.placed import Placed
from zxroute.device.model import Device, coupling_of, subdevice
from zxroute.device.region import home_region
from zxroute.device.steiner import joining_qubits
from zxroute.errors import InputError
from zxroute.runtime.arrays import Flags, Ints
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.synthesis.linear.gauss import row_reduction
from zxroute.synthesis.linear.rowcol import rowcol_step
from zxroute.synthesis.linear.strategies import check_strategy, eliminate
from zxroute.zx.diagram import Graph, swept
from zxroute.zx.frontier import Frontier, Move

_MOST_COMPARED = 8

_cached_subdevice = lru_cache(maxsize=256)(subdevice)


def extract_frontier(
    graph: Graph,
    device: Device,
    strategy: str,
    *,
    optimize_czs: bool = True,
    optimize_cnots: int = 2,
    up_to_perm: bool = False,
) -> Placed:
    """Extract `graph`, which is left unchanged, so that qubit i ends on device qubit i.

    Args:
        graph: A unitary's diagram, simplified or not.
        device: At least as wide as `graph`. Its spare qubits may be used, and come out unchanged.
        strategy: An elimination strategy, or "auto" for the best of them at each step.
        optimize_czs: Let the CZs that a spider brings to the frontier share one tree, not take a path each.
        optimize_cnots: What to do when no spider is free. 0: reduce the frontier's whole matrix.
            1: stop that reduction once a spider is free. 2: eliminate only for the spider with the
            smallest tree. 3: do so for several, and keep the shortest.
        up_to_perm: Let the inputs start on any qubits, which the initial layout then reports.

    Raises:
        InputError: `graph` is not a unitary's diagram with flow, or an option is unknown.
        DeviceError: The device is too narrow, or the graph's qubits lie in different pieces of it.
    """
    check_strategy(strategy)
    if optimize_cnots not in range(4):
        raise InputError(f"optimize_cnots={optimize_cnots!r} is not a level. Give 0, 1, 2 or 3.")
    # A diagram without outputs is refused by the sweep, with a better message.
    region = home_region(device, max(len(graph.outputs()), 1), "diagram")
    mover = _Mover(region.device, strategy, optimize_czs, optimize_cnots)
    frontier = swept(graph, region.device.n_qubits, mover.make_move)
    frontier.add_rows(eliminate(frontier.matrix(), region.device, strategy, permute=up_to_perm).additions)
    gates, layout = frontier.finish()
    placed = Placed.in_place(cancel_pairs(gates).moved(region.qubits, device.n_qubits))
    return placed._replace(initial=region.widened(layout, device.n_qubits))


@dataclass(frozen=True)
class _Mover:
    """Moves a frontier that is as wide as the connected `device`.

    The CZs between a new frontier spider and the others become CNOTs when they are moved through its
    Hadamard: they are the additions that clear its column. So one elimination serves for both.
    """

    device: Device
    strategy: str
    optimize_czs: bool
    optimize_cnots: int

    def make_move(self, frontier: Frontier, moves: list[Move]) -> None:
        moves = sorted(moves[:_MOST_COMPARED], key=self._tree_size)
        if self.optimize_cnots < 2 and moves[0].summands.sum() > 1:
            additions, _ = row_reduction(frontier.matrix(), self.device, self.strategy, full_reduce=True)
            if self.optimize_cnots == 1:
                additions = min((_until_free(additions, move) for move in moves), key=len)
            frontier.add_rows(additions)
            return
        plans = [(self._plan(move), move) for move in (moves if self.optimize_cnots == 3 else moves[:1])]
        additions, move = min(plans, key=lambda plan: len(plan[0]))
        frontier.add_rows(additions)
        frontier.advance(move.spider)

    def _tree_size(self, move: Move) -> int:
        return sum(len(joining_qubits(self.device, rows)) for rows in (move.holders, move.summands))

    def _plan(self, move: Move) -> Ints:
        """Return the additions that make `move` possible."""
        _, holders, summands = move
        roots = np.flatnonzero(holders & summands if summands.any() else holders)
        remoteness = coupling_of(self.device).distance[roots][:, holders | summands].sum(axis=1)
        root = int(roots[remoteness.argmin()])
        if summands.any() and not self.optimize_czs:
            nothing = np.zeros_like(holders)
            each = np.eye(len(holders), dtype=np.bool_)[holders]
            paths = [self._restoring(root, holder, nothing) for holder in each]
            return np.concatenate([self._restoring(root, nothing, summands), *paths])
        plans = []
        if self.strategy in ("rowcol", "auto"):  # ROWCOL alone has a step that does no more than is needed.
            plans.append(rowcol_step(holders, summands, self.device, root))
        if self.strategy != "rowcol":
            plans.append(self._restoring(root, holders, summands))
        return min(plans, key=len)

    def _restoring(self, root: int, column: Flags, row: Flags) -> Ints:
        """Eliminate the matrix that differs from the identity only in column and row `root`.

        That adds the rows that `row` marks to the root's, and the sum to those that `column` marks.
        Only the qubits of a tree that joins them take part.
        """
        involved = column | row
        involved[root] = True
        qubits = joining_qubits(self.device, involved)
        if len(qubits) == 1:
            return np.empty((0, 2), dtype=np.int32)
        matrix = np.eye(len(qubits), dtype=np.bool_)
        centre = np.searchsorted(qubits, root)
        matrix[centre] |= row[qubits]
        matrix[:, centre] |= column[qubits]
        part = _cached_subdevice(self.device, tuple(qubits.tolist()))
        return qubits[eliminate(matrix, part, self.strategy).additions]


def _until_free(additions: Ints, move: Move) -> Ints:
    """Stop once a single row touches the spider of `move` and nothing else."""
    summands = set(np.flatnonzero(move.summands).tolist())
    for count, (control, target) in enumerate(additions.tolist()):
        if len(summands) == 1:
            return additions[:count]
        if target in summands:
            summands ^= {control}
    return additions
