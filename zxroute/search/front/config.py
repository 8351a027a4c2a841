"""The weights of the front-layer search."""

from typing import NamedTuple


class FrontConfig(NamedTuple):
    """Costs are in gates.

    Attributes:
        pull: What a swap that a block will need counts now, if it is next on both its qubits.
        decay: That is multiplied by this for each block that must come first on either qubit,
        crowding: and divided by 1 + this for each that it commutes with there.
        power: The swaps that a block needs count to this power: what is far away moves before it matters.
        bonus: What it is worth to have run a block before its turn.
        depth_weight: The cost of a layer.
        softness: A path that is this many layers short of the longest counts 1/e as much for the depth.
        inflation: How much deeper what is left of the circuit gets by routing.
        patience: In choosing the next block, the swaps that are worth one layer of an earlier start,
        urgency: and those that are worth one more layer after it.
    """

    width: int = 1
    pull: float = 2.5
    decay: float = 0.7
    crowding: float = 0.35
    power: float = 1.0
    bonus: float = 1.0
    depth_weight: float = 0.0
    softness: float = 6.0
    inflation: float = 2.0
    patience: float = 0.1
    urgency: float = 0.5
