"""What a search may do on one edge.

A row's *pattern* on an edge is its Pauli on the first qubit plus four times its Pauli on the second.
A move permutes the fifteen patterns that are not the identity.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from zxroute.pauli.skeleton import X, Y, Z
from zxroute.runtime.arrays import Ints

# Where a pattern is not the identity.
FIRST, SECOND, BOTH = 1, 2, 3


class Moves(NamedTuple):
    n_gates: Ints
    axes: Ints  # (moves, 3, 2): the (P, Q) of each controlled Pauli
    outcome: Ints  # (moves, 16): where each pattern ends, as FIRST, SECOND or BOTH
    alone: np.ndarray  # (moves, 6): the three patterns that end on FIRST, then the three that end on SECOND


def _after(pattern: int, gates: tuple[tuple[int, int], ...]) -> int:
    first, second = pattern & 3, pattern >> 2
    for axis, other in gates:
        first, second = first ^ axis * (second not in (0, other)), second ^ other * (first not in (0, axis))
    return FIRST * (first > 0) + SECOND * (second > 0)


def _moves(gates: list[tuple[int, int]]) -> Moves:
    """Keep the shortest product of `gates` for each move, up to one-qubit Cliffords afterwards."""
    shortest: dict[tuple[int, ...], tuple[tuple[int, int], ...]] = {}
    for length in range(4):
        for sequence in product(gates, repeat=length):
            shortest.setdefault(tuple(_after(pattern, sequence) for pattern in range(16)), sequence)
    outcomes, sequences = list(shortest)[1:], list(shortest.values())[1:]
    return Moves(
        np.array([len(sequence) for sequence in sequences], dtype=np.int32),
        np.array([(sequence * 3)[:3] for sequence in sequences], dtype=np.int32),
        np.array(outcomes, dtype=np.int32),
        np.argsort(outcomes, axis=1, kind="stable")[:, 1:7].astype(np.uint8),
    )


# Nine controlled Paulis, the same nine with a swap for two gates, and the swap for three.
CLIFFORD_MOVES = _moves([(axis, other) for axis in (Z, X, Y) for other in (Z, X, Y)])
# The two CNOTs and their products. They keep a parity a parity.
CNOT_MOVES = _moves([(Z, X), (X, Z)])
# With the swap alone, a row stands for a block of gates, which can run once its qubits are connected.
SWAP_MOVES = Moves(*(column[-1:].copy() for column in CNOT_MOVES))
