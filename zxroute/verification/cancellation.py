"""Cancelling the rotations of a circuit that should do nothing, by code that shares none with merging.

The Clifford gates go into a frame. Each rotation, with its axis in terms of the inputs, is added to an
earlier one with the same axis if it commutes with all between them, and is otherwise put on a stack. A sum
that reaches a Clifford angle leaves the stack for the frame. The stack is also held transposed, so that one
word answers for 64 rotations.

Where qubits start in |0>, a product of their Z's that commutes with the stack is 1. So a rotation about one
is only a phase, and two axes that differ by one are the same.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import NamedTuple, TypeAlias

import numpy as np

from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.phase import Phase, as_float
from zxroute.circuit.symbols import Atom, Symbolic, total
from zxroute.pauli.blocks import rows_of
from zxroute.pauli.tableau import Paulis, rotation_form
from zxroute.runtime.arrays import Flags, Ints
from zxroute.verification.stack import FIXED, PRIME, QUARTER_TURN, Ledger, empty_stack, new_frame, run_gates

_FINEST_COEFFICIENT = 2**47  # Floats blur a smaller share of an atom's largest coefficient.

_Terms: TypeAlias = Counter[tuple[int, int, Atom]]  # how often each fraction of an atom occurs


class Residue(NamedTuple):
    """What is left of a circuit, global phase included."""

    gates: GateList
    axes: Paulis  # of its rotations
    frame: Paulis  # of its Clifford gates
    error: float  # a bound on the operator norm of what rounding changed


def cancelled(
    gates: GateList, slack: float, zeros: Sequence[int] = (), *, rounds_coefficients: bool = False
) -> Residue:
    """Cancel all that cancels. A sum of angles within `slack` of a Clifford angle is that angle.

    Args:
        zeros: The qubits that start in |0>. The residue then equals `gates` only on such inputs.
        rounds_coefficients: Let a symbol cancel if only the rounding of its coefficients is left of it.
    """
    scales = _largest_coefficients(gates) if rounds_coefficients else None
    canceller = Canceller(gates.n_qubits, len(gates.phases), slack, zeros, scales)
    canceller.run(gates)
    return canceller.residue()


class Canceller:
    """Cancels a circuit that is given a part at a time, and has at most `n_rotations` rotations."""

    def __init__(
        self,
        n_qubits: int,
        n_rotations: int,
        slack: float,
        zeros: Sequence[int] = (),
        scales: Mapping[str, Fraction] | None = None,
    ) -> None:
        self.frame = new_frame(n_qubits)
        self._stack = empty_stack(n_qubits, n_rotations, zeros)
        self._ledger = Ledger(
            np.zeros(n_rotations),
            np.full(n_rotations, slack),
            np.zeros(n_rotations, np.int64),
            np.zeros(n_rotations, np.int64),
            np.zeros(n_rotations, np.int32),
            np.zeros(n_rotations, np.bool_),
            np.zeros(n_rotations, np.int32),
        )
        random = Random(0)
        self._numbers: dict[str, int] = defaultdict(lambda: random.randrange(PRIME // 2, PRIME))
        self._parts, self._scales = [GateList.empty(n_qubits)], scales
        self._n_rotations, self._rounded = 0, 0.0

    def run(self, gates: GateList) -> None:
        first, ledger = self._n_rotations, self._ledger
        self._parts.append(gates)
        self._n_rotations += len(gates.phases)
        ledger.constants[first : self._n_rotations] = gates.angles
        for place, phase in gates.symbolic.items():
            ledger.constants[first + place] = as_float(phase.constant)
            ledger.hashes[first + place] = self._hash(phase)
            ledger.hash_slack[first + place] = 0 if self._scales is None else 8 * len(phase.terms)
        self._rounded += run_gates(gates.rows, first, self.frame, self._stack, ledger)

    def residue(self) -> Residue:
        gates, stack, ledger = concatenate(self._parts), self._stack, self._ledger
        slots = np.flatnonzero(np.unpackbits(stack.alive.view(np.uint8), bitorder="little"))
        left = stack.rotations[slots]
        is_left = np.zeros(len(gates.phases), np.bool_)
        is_left[left] = True
        terms = self._summed_terms(gates)
        sums = {leader: _symbols_of(terms[leader]) for leader in terms}
        if not all(self._is_nothing(sums[leader]) for leader in sums if leader >= 0 and not is_left[leader]):
            return _as_it_is(gates)
        phases = [
            sums.get(leader, 0) + constant
            for leader, constant in zip(left.tolist(), ledger.constants[left].tolist(), strict=True)
        ]
        is_fixed = ledger.leader[: len(is_left)] == FIXED
        signs = np.where(ledger.flipped[: len(is_left)], -1, 1)
        fixed = sums.get(FIXED, 0) + math.fsum((signs * ledger.constants[: len(is_left)])[is_fixed])
        rows, gained = _with_quarter_turns(gates, is_left, ledger.quarters[: len(is_left)])
        residue = GateList(gates.n_qubits, rows, tuple(phases), gates.global_phase - gained - fixed / 2)
        return Residue(residue, rows_of(stack.axes, slots), self.frame, math.pi / 2 * self._rounded)

    def _hash(self, phase: Symbolic) -> int:
        found = 0
        for coefficient, atom in phase.terms:
            number = self._numbers[atom.key]
            if self._scales is None:
                found += coefficient.numerator * _reciprocal(coefficient.denominator) * number
            else:
                found += round(coefficient / self._scales[atom.key] * (number >> 9))
        return found % PRIME

    def _summed_terms(self, gates: GateList) -> dict[int, _Terms]:
        """Count each term, with its sign, under its leader. Most then cancel with no arithmetic."""
        terms: dict[int, _Terms] = defaultdict(Counter)
        atoms: dict[str, Atom] = {}
        leaders, flipped = self._ledger.leader.tolist(), self._ledger.flipped.tolist()
        for place, phase in gates.symbolic.items():
            for coefficient, atom in phase.terms:
                top, bottom = coefficient.as_integer_ratio()
                key = abs(top), bottom, atoms.setdefault(atom.key, atom)
                terms[leaders[place]][key] += -1 if flipped[place] != (top < 0) else 1
        return terms

    def _is_nothing(self, phase: Phase) -> bool:
        if not isinstance(phase, Symbolic) or self._scales is None:
            return not isinstance(phase, Symbolic)
        return all(abs(left) * _FINEST_COEFFICIENT <= self._scales[atom.key] for left, atom in phase.terms)


def _symbols_of(terms: _Terms) -> Phase:
    return total(
        Symbolic(((Fraction(count * top, bottom), atom),))
        for (top, bottom, atom), count in terms.items()
        if count
    )


@lru_cache(maxsize=1 << 10)
def _reciprocal(number: int) -> int:
    return pow(number, PRIME - 2, PRIME)


def _largest_coefficients(gates: GateList) -> dict[str, Fraction]:
    largest: dict[str, Fraction] = defaultdict(Fraction)
    for phase in gates.symbolic.values():
        for coefficient, atom in phase.terms:
            largest[atom.key] = max(largest[atom.key], abs(coefficient))
    return largest


def _as_it_is(gates: GateList) -> Residue:
    """The hashes of some symbols cancelled though the symbols do not, so nothing that followed holds."""
    return Residue(gates, *rotation_form(gates), 0.0)


def _with_quarter_turns(gates: GateList, is_left: Flags, quarters: Ints) -> tuple[Ints, float]:
    """Return the rows with Clifford gates for the rotations that went, and the phase that those gain."""
    is_y = gates.rows[gates.is_rotation, 0] == Kind.RY
    counts, is_gone = np.ones(len(gates), np.intp), gates.is_rotation.copy()
    counts[gates.is_rotation] = np.where(is_left, 1, quarters % 4 * (1 + is_y))
    is_gone[gates.is_rotation] = ~is_left
    rows, places = np.repeat(gates.rows, counts, axis=0), np.flatnonzero(np.repeat(is_gone, counts))
    starts = np.repeat((np.cumsum(counts) - counts)[is_gone], counts[is_gone])
    rows[places, 0] = QUARTER_TURN[rows[places, 0] - Kind.RX, (places - starts) % 2]
    return rows, float((quarters % 4)[~is_y].sum() / 4 + (quarters // 4).sum()) % 2
