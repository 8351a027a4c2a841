"""The plain algorithm: take the cheapest move of the frontier, and eliminate for it alone."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from zxroute.device.model import Device, coupling_of, subdevice
from zxroute.device.steiner import joining_qubits
from zxroute.runtime.arrays import Flags, Ints
from zxroute.synthesis.linear.gauss import row_reduction
from zxroute.synthesis.linear.rowcol import rowcol_step
from zxroute.synthesis.linear.strategies import eliminate
from zxroute.zx.frontier import Frontier, Move

_MOST_COMPARED = 8

_cached_subdevice = lru_cache(maxsize=256)(subdevice)


@dataclass(frozen=True)
class PlainMover:
    """Moves a frontier that is as wide as the connected `device`.

    The CZs between a new frontier spider and the others become CNOTs when they are moved through its
    Hadamard: they are the additions that clear its column. So one elimination serves for both.
    """

    device: Device
    strategy: str
    optimize_czs: bool
    optimize_cnots: int

    def make_move(self, frontier: Frontier, moves: list[Move]) -> None:
        if self.optimize_cnots < 2 and min(moves[:_MOST_COMPARED], key=self._tree_size).summands.sum() > 1:
            additions, _ = row_reduction(frontier.matrix(), self.device, self.strategy, full_reduce=True)
            if self.optimize_cnots == 1:
                additions = min((_until_free(additions, move) for move in moves[:_MOST_COMPARED]), key=len)
            frontier.add_rows(additions)
            return
        additions, spider = self.choice(moves)
        frontier.add_rows(additions)
        frontier.advance(spider)

    def choice(self, moves: list[Move]) -> tuple[Ints, int]:
        """Return the additions of the move to make, and its spider."""
        moves = sorted(moves[:_MOST_COMPARED], key=self._tree_size)[: None if self.optimize_cnots == 3 else 1]
        return min(((self._plan(move), move.spider) for move in moves), key=lambda plan: len(plan[0]))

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
