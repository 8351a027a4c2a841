"""The methods of verification, and the choice among them."""

import math
from collections.abc import Callable
from typing import NamedTuple

from zxroute.circuit.verdict import Verdict
from zxroute.verification.claim import Claim
from zxroute.verification.merging import by_merging, merging_cost
from zxroute.verification.phase_polynomial import by_phase_polynomial, phase_polynomial_cost
from zxroute.verification.simulation import by_states, by_tensor, states_cost, tensor_cost

AFFORDABLE = 2.0**34  # the most that "auto" spends on one method


class Method(NamedTuple):
    cost: Callable[[Claim], float]  # in updates of a word or an amplitude; infinite if out of reach
    decide: Callable[[Claim], Verdict]


METHODS = {
    "merging": Method(merging_cost, by_merging),
    "phase-polynomial": Method(phase_polynomial_cost, by_phase_polynomial),
    "tensor": Method(tensor_cost, by_tensor),
    "states": Method(states_cost, by_states),
}


def decide(claim: Claim, method: str) -> Verdict:
    """Judge `claim` by one of `METHODS` or, for "auto", by the cheapest that decides it."""
    if method != "auto":
        if METHODS[method].cost(claim) == math.inf:
            return Verdict("undecided", method, f"{claim.n_qubits} active qubits are too many")
        return METHODS[method].decide(claim)
    cheapest, *others = sorted(METHODS.values(), key=lambda row: row.cost(claim))
    verdict = cheapest.decide(claim)
    for row in others:
        if verdict.status == "undecided" and row.cost(claim) <= AFFORDABLE:
            verdict = row.decide(claim)
    return verdict
