"""How a pass is searched. No one set of weights suits every circuit, so the portfolio varies them."""

import math
from typing import NamedTuple

import numpy as np

from zxroute.routing.variants import Variant
from zxroute.search.beam import LOOKAHEAD
from zxroute.search.config import SearchConfig
from zxroute.search.moves import SWAP_MOVES
from zxroute.search.stream import TO_THE_END

FIRST_CONFIGS = {
    "beam": SearchConfig(),
    "swaps": SearchConfig(
        moves=SWAP_MOVES,
        lookahead=56,
        reach=4,
        first=0.25,
        decay=0.94,
        power=0.75,
        frame=0.0,
        urgency=0.5,
        tolerance=0.0,
        margin=9.0,
        merged_swap=0.25,
    ),
}
_FADED = 3.5  # The look-ahead ends where a rotation's weight has fallen by e to this power.


class Recipe(NamedTuple):
    strategy: str
    variant: Variant
    config: SearchConfig
    lead: int = 0

    def widened(self, width: float) -> "Recipe":
        return self._replace(config=self.config._replace(width=int(width)))

    def reaching(self, reach: int, decay: float) -> "Recipe":
        lookahead = min(max(reach + 4, round(_FADED / (1 - decay))), LOOKAHEAD)
        return self._replace(config=self.config._replace(reach=reach, decay=decay, lookahead=lookahead))

    def mutated(self, rng: np.random.Generator, spread: float) -> "Recipe":
        """Scale each weight by about exp(±spread), and flip each switch with the probability `spread`."""

        def near(value: float, lowest: float, highest: float, boldness: float = 1.0) -> float:
            return min(max(value * math.exp(boldness * spread * rng.normal()), lowest), highest)

        old = self.config
        decay, reach = 1 - near(1 - old.decay, 0.02, 0.4), round(near(old.reach, 1, LOOKAHEAD - 4, 1.5))
        new = self.reaching(reach, decay).config._replace(
            first=near(old.first, 0.05, 1.5),
            power=near(old.power, 0.45, 1.0, 0.5),
            urgency=near(old.urgency, 0.1, 1.5),
            haste=near(old.haste, 0.1, 1.0),
        )
        if self.strategy == "swaps":
            return self._replace(config=new._replace(merged_swap=near(old.merged_swap, 0.05, 1.0, 2.0)))
        new = new._replace(
            frame=near(old.frame, 0.03, 0.5),
            frame_power=near(old.frame_power, 0.3, 1.0, 0.5),
            slack=old.slack ^ (rng.random() < spread),
            aims_home=old.aims_home ^ (rng.random() < spread),
        )
        return self._replace(config=new, lead=TO_THE_END - self.lead if rng.random() < spread else self.lead)
