"""The table of routing strategies."""

from collections.abc import Callable
from functools import partial

from zxroute.linear.strategies import STRATEGIES as ELIMINATIONS
from zxroute.routing.frontier import route_at_frontier
from zxroute.routing.job import Answer, Job
from zxroute.routing.lookahead import route_by_lookahead
from zxroute.routing.portfolio import portfolio
from zxroute.routing.slicing import route_by_slices

STRATEGIES: dict[str, Callable[[Job], Answer]] = {
    "auto": partial(portfolio, strategies=("unchanged", "beam", "swaps", "sabre")),
    "beam": partial(portfolio, strategies=("beam",)),
    "swaps": partial(portfolio, strategies=("swaps",)),
    "sabre": partial(portfolio, strategies=("sabre",)),
    "slice": route_by_slices,
    "lookahead": route_by_lookahead,
    **dict.fromkeys(ELIMINATIONS, route_at_frontier),
}
