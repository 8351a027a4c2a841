"""The methods of verification, and the choice among them."""

import math
from collections.abc import Callable
from typing import NamedTuple

from zxroute.verification import merging
from zxroute.verification.claim import Claim
from zxroute.verification.paths.proofs import by_path_sum, path_sum_cost
from zxroute.verification.phase_polynomial import by_phase_polynomial, phase_polynomial_cost
from zxroute.verification.proof import Proof, chained, equal, undecided
from zxroute.verification.simulation import by_states, by_tensor, states_cost, tensor_cost
from zxroute.verification.values import Values, boolean_cases, bound, samples

AFFORDABLE = 2.0**34  # the most that "auto" spends on one method


class Method(NamedTuple):
    cost: Callable[[Claim], float]  # in updates of a word or an amplitude; infinite if out of reach
    decide: Callable[[Claim], Proof]
    takes_symbols: bool


METHODS = {
    "merging": Method(merging.merging_cost, merging.by_merging, True),
    "phase-polynomial": Method(phase_polynomial_cost, by_phase_polynomial, True),
    "path-sum": Method(path_sum_cost, by_path_sum, False),
    "tensor": Method(tensor_cost, by_tensor, False),
    "states": Method(states_cost, by_states, False),
}


def decide(claim: Claim, method: str) -> Proof:
    """Judge `claim` by one of `METHODS` or, for "auto", by the cheapest that decides it."""
    if method != "auto" and METHODS[method].cost(claim) == math.inf:
        return undecided(method, f"{claim.n_qubits} active qubits are too many")
    has_symbols = bool(claim.source.symbolic or claim.result.symbolic)
    if method != "auto" and not has_symbols:
        return METHODS[method].decide(claim)
    residue = merging.residue_of(claim)
    proof, rest = merging.judged(claim, residue), claim.reduced_to(residue.gates)
    if method not in ("auto", "merging"):
        proof = undecided(method, "symbols are left, and trying values cannot show equality")
    for name in _further_methods(claim, method):
        if proof.is_decided:
            break
        if METHODS[name].takes_symbols or not has_symbols:
            proof = METHODS[name].decide(claim)
        elif not residue.gates.symbolic:
            proof = chained(
                [METHODS[name].decide(rest), equal("merging", error=residue.error)], claim.n_gates
            )
    if proof.is_decided or not residue.gates.symbolic:
        return proof
    return _by_values(rest, method, proof)


def _further_methods(claim: Claim, method: str) -> list[str]:
    names = [name for name in METHODS if name != "merging" and method in ("auto", name)]
    affordable = [name for name in names if method == name or METHODS[name].cost(claim) <= AFFORDABLE]
    return sorted(affordable, key=lambda name: METHODS[name].cost(claim))


def _by_values(rest: Claim, method: str, so_far: Proof) -> Proof:
    """Try every value of the Boolean variables if there are few. Other values can only show a difference."""

    def at(values: Values) -> Proof:
        return decide(rest._replace(result=bound(rest.result, values), wants_phase=False), method)

    phases = list(rest.result.symbolic.values())
    if cases := boolean_cases(phases, rest.n_gates):
        return chained([at(values) for values in cases], rest.n_gates)
    for values in samples(phases):
        proof = at(values)
        if proof.verdict.status == "different":
            return proof
        if not proof.is_decided:  # Other values would fare no better.
            break
    return so_far
