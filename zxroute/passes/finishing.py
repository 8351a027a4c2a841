"""The passes that end every route, since they never add a gate or a layer."""

from zxroute.passes.pair_blocks import Cut, cut_into_pairs
from zxroute.passes.pair_synthesis import with_shortest_pairs
from zxroute.passes.prices import CNOTS, Prices, priced
from zxroute.passes.scheduling import scheduled
from zxroute.runtime.arrays import Ints


def finished(skeleton: Ints, n_qubits: int, prices: Prices = CNOTS) -> Ints:
    return scheduled_for(with_shortest_pairs(skeleton, n_qubits), n_qubits, prices)


def scheduled_for(skeleton: Ints, n_qubits: int, prices: Prices) -> Ints:
    # In other gates, a block may cost less than its parts.
    return scheduled(skeleton, n_qubits, splits_blocks=prices == CNOTS)


def shortest_cut(skeleton: Ints, n_qubits: int, prices: Prices) -> Cut:
    """Cut `skeleton` into blocks that have the gates which they will have when finished."""
    return priced(cut_into_pairs(with_shortest_pairs(skeleton, n_qubits), n_qubits), n_qubits, prices)
