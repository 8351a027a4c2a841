"""Comparing two circuits by running both: on every basis state, or on one random state."""

import math

import numpy as np

from zxroute.circuit.verdict import Verdict
from zxroute.runtime.arrays import Complexes
from zxroute.verification.claim import Claim
from zxroute.verification.simulator import evolve, permuted, random_state, same_up_to_phase

TENSOR_QUBITS = 11
STATE_QUBITS = 24
_SEEDING_COST = 1 << 18  # So a small tensor, which leaves nothing to chance, comes before a random state.


def tensor_cost(claim: Claim) -> float:
    return 4.0**claim.n_qubits * (claim.n_gates + 1) if claim.n_qubits <= TENSOR_QUBITS else math.inf


def states_cost(claim: Claim) -> float:
    if claim.n_qubits > STATE_QUBITS:
        return math.inf
    return 2.0**claim.n_qubits * (claim.n_gates + 1) + _SEEDING_COST


def by_tensor(claim: Claim) -> Verdict:
    """Build both matrices, and divide out one phase."""
    return _run_both(claim, np.eye(1 << claim.n_qubits, dtype=np.complex128), "tensor")


def by_states(claim: Claim) -> Verdict:
    """Run both circuits on a random state.

    One is enough. Unequal unitaries agree on it only if it is an eigenvector of their quotient,
    and a random state has a share of every eigenspace that is far above the tolerance.
    """
    return _run_both(claim, random_state(claim.n_qubits, np.random.default_rng(0)), "states")


def _run_both(claim: Claim, states: Complexes, method: str) -> Verdict:
    expected = states.copy()
    evolve(expected, claim.source)
    expected = permuted(expected, claim.ends)
    evolve(states, claim.result)
    return Verdict("equal" if same_up_to_phase(expected, states) else "different", method)
