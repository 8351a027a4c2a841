"""The knobs of a search. The defaults were tuned on arithmetic and algorithm benchmarks."""

from typing import NamedTuple

from zxroute.search.beam import LOOKAHEAD
from zxroute.search.moves import CLIFFORD_MOVES, Moves

_FADED = 3.5  # The look-ahead ends where a rotation's weight has fallen by e to this power.


class Closing(NamedTuple):
    """A row of the frame counts for `weight` · cost^`power`, and in a task for `urgency` · cost more."""

    weight: float
    power: float
    urgency: float
    degree_weight: float = 0.0  # in peeling, for each neighbour that the vertex to clear has left
    tolerance: float = 1.5
    patience: int = 4
    margin: float = 6.0


class SearchConfig(NamedTuple):
    """The waiting rotation of rank j counts for `first` · `decay`^j · cost^`power`. See also `Rules`."""

    width: int = 8
    lookahead: int = 28  # how many rotations wait, at most 64
    reach: int = 8  # how many of them may go next
    first: float = 0.65
    decay: float = 0.87
    power: float = 0.8
    frame: float = 0.14  # Meanwhile a row of the frame counts for `frame` · cost^`frame_power`.
    frame_power: float = 0.65
    urgency: float = 0.7
    tolerance: float = -0.3
    margin: float = 4.0
    slack: int = 0
    aims_home: bool = True  # Count the way to a fixed final layout from the start, not only when closing.
    lead: int = 0  # how far the frame runs ahead of the rotations; see `stream`
    # A search sees only the depth so far, much of which later gates would have reached anyway.
    depth_share: float = 0.12
    haste: float = 0.6
    merged_swap: float = 0.35
    moves: Moves = CLIFFORD_MOVES
    any_order: bool = False  # of the rotations, whether they commute or not
    descent: Closing | None = Closing(0.3, 0.7, 0.1)
    peeling: Closing | None = Closing(0.2, 0.6, 0.4, degree_weight=1.9)
    densest_descent: float = 12.0  # Descent is tried up to this cost of the frame, for each qubit,
    sparsest_peeling: float = 5.0  # and peeling from this cost on, or if descent stalls.

    @property
    def only_swaps(self) -> bool:
        return len(self.moves.n_gates) == 1

    def reaching(self, reach: int, decay: float) -> "SearchConfig":
        lookahead = min(max(reach + 4, round(_FADED / (1 - decay))), LOOKAHEAD)
        return self._replace(reach=reach, decay=decay, lookahead=lookahead)
