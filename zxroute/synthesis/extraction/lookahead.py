"""One sweep of a diagram, in which each move is chosen with an eye on the spiders that come after it."""

from typing import NamedTuple

import numpy as np

from zxroute.device.model import Device
from zxroute.device.steiner import new_tree
from zxroute.gf2.matrix import pack
from zxroute.runtime.arrays import Ints
from zxroute.synthesis.extraction.choice import COLUMN_STEPS, MOST_COLUMNS, NO_HOME, Offer, best_step
from zxroute.zx.frontier import Frontier, Move


class Horizon(NamedTuple):
    """The spider that is due k-th counts `first` · `decay`^k + `floor` times."""

    first: float = 0.5
    decay: float = 0.9
    floor: float = 0.35
    n_moves: int = 8
    n_columns: int = 32

    def varied(self, rng: np.random.Generator) -> "Horizon":
        first, fading, floor = np.exp(0.4 * rng.normal(size=3)) * (self.first, 1 - self.decay, self.floor)
        return self._replace(first=first, decay=1 - min(fading, 0.5), floor=floor)


class FarSightedMover:
    """Moves a frontier that is as wide as the connected `device`.

    Args:
        turns: When each spider was passed by a sweep with no device, which is a good guess for this one.
    """

    def __init__(
        self, device: Device, strategy: str, horizon: Horizon, turns: Ints, *, has_homes: bool
    ) -> None:
        self._tree, self._step, self._horizon = new_tree(device), COLUMN_STEPS[strategy], horizon
        self._turns, self._n_homes = turns, device.n_qubits * has_homes
        self._log = np.empty((16 * device.n_qubits, 2), dtype=np.int32)
        self._weights = horizon.first * horizon.decay ** np.arange(horizon.n_columns) + horizon.floor

    def make_move(self, frontier: Frontier, moves: list[Move]) -> None:
        moves = moves[: self._horizon.n_moves]
        best, additions = best_step(self._offer(frontier, moves), self._tree, self._step, self._log)
        frontier.add_rows(additions)
        frontier.advance(moves[best].spider)

    def _offer(self, frontier: Frontier, moves: list[Move]) -> Offer:
        own = np.array([move.spider for move in moves])
        near = frontier.spiders_near(own)
        due = near[np.argsort(self._turns[near], kind="stable")[: self._horizon.n_columns]]
        is_own = own[:, None] == due
        return Offer(
            np.array([move.holders for move in moves]),
            np.array([move.summands for move in moves]),
            pack(frontier.edges_between(own, due)),
            frontier.are_rotations(own),
            np.where(is_own.any(axis=1), is_own.argmax(axis=1), MOST_COLUMNS).astype(np.int32),
            pack(frontier.columns(due).T),
            self._weights[: len(due)],
            np.where(due < self._n_homes, due, NO_HOME).astype(np.int32),
        )
