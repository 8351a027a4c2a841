"""The table of routing methods. A method is a file in `methods/` and a row here."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from zxroute.routing.job import Candidate, Job
from zxroute.routing.methods import (
    bridges,
    clifford,
    detour,
    embedding,
    extraction,
    front,
    hub,
    layers,
    lookahead,
    pauli_network,
    repeats,
    sabre,
    slicing,
    swaps,
    systolic,
    twine,
)
from zxroute.routing.pool import Pool
from zxroute.synthesis.linear.strategies import STRATEGIES as ELIMINATIONS


class Method(NamedTuple):
    """One way to route. If the pool is empty and `strategy` may name it, it must yield a candidate.

    Attributes:
        applies: Whether "auto" tries it on a job.
        is_strategy: Whether `strategy` may name it.
        promise: What peephole resynthesis leaves of its cost, relative to the Pauli-network search.
        tuning: The share of the work that goes into tuning its searches.
        is_polished: Its candidates have had peephole resynthesis.
        refined: More candidates, which it looks for once it is known how far behind it is.
    """

    candidates: Callable[[Job, Pool], Iterable[Candidate]]
    applies: Callable[[Job], bool] = lambda job: True
    is_strategy: bool = True
    promise: float = 1.0
    tuning: float = 0.0
    is_polished: bool = False
    refined: Callable[[Job, Pool], Iterable[Candidate]] = lambda job, pool: ()


def _never(job: Job) -> bool:
    return False


# They run in this order, and each sees what those before it have found.
METHODS = {
    "unchanged": Method(embedding.candidates, is_strategy=False, promise=0.8),
    "bridges": Method(bridges.candidates, is_strategy=False, promise=0.9),
    "twine": Method(twine.candidates, twine.applies, is_strategy=False),
    "hub": Method(hub.candidates, hub.applies, is_strategy=False),
    "systolic": Method(systolic.candidates, systolic.applies, is_strategy=False, promise=0.95),
    "clifford": Method(clifford.candidates, clifford.applies),
    "layers": Method(layers.candidates, layers.applies, is_strategy=False, promise=0.9),
    "repeats": Method(repeats.candidates, repeats.applies, is_strategy=False, promise=1.05, is_polished=True),
    "front": Method(
        front.candidates, lambda job: job.lead_of_swaps <= 0, promise=0.97, refined=front.refined
    ),
    "swaps": Method(swaps.candidates, lambda job: job.lead_of_swaps >= 0, promise=0.9, tuning=0.08),
    "sabre": Method(sabre.candidates, promise=0.8),
    "beam": Method(pauli_network.candidates, tuning=0.2),
    "detour": Method(detour.candidates, detour.applies, is_strategy=False, promise=0.9),
    "slice": Method(slicing.candidates, _never),
    "lookahead": Method(lookahead.candidates, _never),
    **dict.fromkeys(ELIMINATIONS, Method(extraction.candidates, _never)),
}
STRATEGIES = ("auto", *(name for name, method in METHODS.items() if method.is_strategy))


def methods_for(job: Job) -> dict[str, Method]:
    if job.options.strategy != "auto":
        return {job.options.strategy: METHODS[job.options.strategy]}
    return {name: method for name, method in METHODS.items() if method.applies(job)}
