"""Comparing two circuits by running both: on every basis state, or on one random state."""

import math

import numpy as np

from zxroute.runtime.arrays import Complexes
from zxroute.verification.claim import Claim
from zxroute.verification.proof import TOLERANCE, Proof, different, equal
from zxroute.verification.simulator import evolve, permuted, phase_and_distance, random_state, with_zeros

TENSOR_QUBITS = 11
STATE_QUBITS = 24
_SEEDING_COST = 1 << 18  # So a small tensor, which leaves nothing to chance, comes before a random state.


def tensor_cost(claim: Claim) -> float:
    return 4.0**claim.n_qubits * (claim.n_gates + 1) if claim.n_qubits <= TENSOR_QUBITS else math.inf


def states_cost(claim: Claim) -> float:
    if claim.n_qubits > STATE_QUBITS:
        return math.inf
    return 2.0**claim.n_qubits * (claim.n_gates + 1) + _SEEDING_COST


def by_tensor(claim: Claim) -> Proof:
    """Build both matrices, and divide out one phase."""
    inputs = np.eye(1 << claim.n_qubits, dtype=np.complex128)[with_zeros(claim.n_qubits, claim.zeros)]
    return _run_both(claim, inputs, "tensor")


def by_states(claim: Claim) -> Proof:
    """Run both circuits on a random state.

    One is enough. Unequal unitaries agree on it only if it is an eigenvector of their quotient,
    and a random state has a share of every eigenspace that is far above the tolerance.
    """
    return _run_both(claim, random_state(claim.n_qubits, np.random.default_rng(0), claim.zeros), "states")


def _run_both(claim: Claim, states: Complexes, method: str) -> Proof:
    expected = states.copy()
    evolve(expected, claim.source)
    expected = permuted(expected, claim.ends)
    evolve(states, claim.result)
    phase, distance = phase_and_distance(states, expected)
    if not distance < TOLERANCE:
        return different(method)
    lacking = claim.source.global_phase - claim.result.global_phase + phase if claim.wants_phase else 0.0
    return equal(method, lacking, distance)
