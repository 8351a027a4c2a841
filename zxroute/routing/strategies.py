"""The table of routing strategies."""

from collections.abc import Callable
from functools import partial

from zxroute.routing.job import Answer, Job
from zxroute.routing.methods.extraction import route_at_frontier
from zxroute.routing.methods.lookahead import route_by_lookahead
from zxroute.routing.methods.slicing import route_by_slices
from zxroute.routing.portfolio import portfolio
from zxroute.routing.swap_elision import with_swaps_as_labels
from zxroute.synthesis.linear.strategies import STRATEGIES as ELIMINATIONS


def _best_of(*candidates: str) -> Callable[[Job], Answer]:
    return partial(with_swaps_as_labels, partial(portfolio, strategies=candidates))


STRATEGIES: dict[str, Callable[[Job], Answer]] = {
    "auto": _best_of("unchanged", "beam", "swaps", "sabre"),
    "beam": _best_of("beam"),
    "swaps": _best_of("swaps"),
    "sabre": _best_of("sabre"),
    "slice": route_by_slices,
    "lookahead": route_by_lookahead,
    **dict.fromkeys(ELIMINATIONS, route_at_frontier),
}
