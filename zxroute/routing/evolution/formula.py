"""A product formula, as rotations and as gates. Orders 2 and 4 are Suzuki's, as in Qiskit."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.phase import HALF, Phase, from_radians
from zxroute.circuit.symbols import PI, Symbolic, Value, total
from zxroute.passes.pair_synthesis import with_shortest_pairs
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import X, Y, Z, skeleton_of
from zxroute.pauli.sums import Letters, commute_with_earlier, ladders
from zxroute.runtime.arrays import Ints
from zxroute.synthesis.linear.cancellation import cancel_pairs

Sweep: TypeAlias = tuple[Ints, Fraction]  # some terms in turn, each for that share of a step

_OUTER = Fraction(1 / (4 - 4 ** (1 / 3)))
# The shares of a step that its second-order parts take.
SHARES = {1: (), 2: (Fraction(1),), 4: (_OUTER, _OUTER, 1 - 4 * _OUTER, _OUTER, _OUTER)}
WHOLE = Fraction(1)


@dataclass(frozen=True, eq=False)
class Formula:
    """`steps` times, the formula of an `order` for the terms exp(-i·angle·string), in the order given."""

    letters: Letters
    angles: tuple[Value, ...]  # in radians, for one step
    steps: int
    order: int

    @property
    def n_qubits(self) -> int:
        return int(self.letters.shape[1])

    @property
    def terms(self) -> Ints:
        return np.arange(len(self.letters), dtype=np.int32)

    def reordered(self, terms: Ints) -> Formula:
        return replace(
            self, letters=self.letters[terms], angles=tuple(self.angles[at] for at in terms.tolist())
        )

    @cached_property
    def step(self) -> GateList:
        """One step just as the formula has it, with its global phase. Results are proved against this."""
        there_and_back = [(self.terms[::way], share / 2) for share in SHARES[self.order] for way in (1, -1)]
        return self.gates(there_and_back or [(self.terms, WHOLE)])

    @cached_property
    def thirds(self) -> tuple[Ints, Ints, Ints]:
        """The terms that commute to the front, the others, and those of them that commute to the back."""
        is_first = commute_with_earlier(self.letters)
        rest = self.terms[~is_first]
        is_last = commute_with_earlier(self.letters[rest[::-1]])[::-1]
        return self.terms[is_first], rest[~is_last], rest[is_last]

    def merged_step(self, first_share: Fraction, last_share: Fraction) -> list[Sweep]:
        """Return a step of order 2 or 4 with no term twice at a turn, and these shares at its two ends."""
        (first, middle, last), shares = self.thirds, SHARES[self.order]
        joins = [*((one + other) / 2 for one, other in pairwise(shares)), last_share]
        sweeps = [(first, first_share)]
        for share, join in zip(shares, joins, strict=True):
            sweeps += (middle, share / 2), (last, share), (middle[::-1], share / 2), (first[::-1], join)
        return [(terms, share) for terms, share in sweeps if share]

    def gates(self, sweeps: list[Sweep]) -> GateList:
        """Return a ladder for each term of `sweeps`. The identity gives a global phase."""
        terms, phases = self._rotations(sweeps)
        acts = self.letters[terms].any(axis=1)
        gates = ladders(self.letters[terms[acts]], [phases[at] for at in np.flatnonzero(acts).tolist()])
        return replace(gates, global_phase=-total(phases[at] for at in np.flatnonzero(~acts).tolist()) / 2)

    def short_gates(self, sweeps: list[Sweep], *, z_first: bool = False) -> GateList:
        """Do as `gates`, up to a global phase, with three CNOTs for XX, YY and ZZ on one pair.

        Consolidation finds those too, but only where the angles are numbers.
        """
        terms, phases = self._rotations(sweeps)
        letters, parts, done = self.letters[terms], list[GateList](), 0
        for start in _exchange_starts(letters):
            if start >= done and any(isinstance(phase, Symbolic) for phase in phases[start : start + 3]):
                pair = np.flatnonzero(letters[start])
                by_letter = dict(
                    zip(letters[start : start + 3, pair[0]].tolist(), phases[start:], strict=False)
                )
                parts += (
                    ladders(letters[done:start], phases[done:start], z_first=z_first),
                    _exchange(by_letter).moved(pair, self.n_qubits),
                )
                done = start + 3
        gates = concatenate([*parts, ladders(letters[done:], phases[done:], z_first=z_first)])
        return cancel_pairs(gates) if z_first else gates

    def _rotations(self, sweeps: list[Sweep]) -> tuple[Ints, list[Phase]]:
        phases = [_phase(self.angles[term], share) for terms, share in sweeps for term in terms.tolist()]
        return np.concatenate([self.terms[:0], *(terms for terms, _ in sweeps)]), phases


def _phase(angle: Value, share: Fraction) -> Phase:
    return angle * (2 * share / PI) if isinstance(angle, Symbolic) else from_radians(2 * angle * float(share))


def _exchange_starts(letters: Letters) -> list[int]:
    """Return the first of each three strings in a row that are XX, YY and ZZ on one pair, in any order."""
    highest = letters.max(axis=1, initial=0)
    is_double = (np.count_nonzero(letters, axis=1) == 2) & (letters.sum(axis=1) == 2 * highest)
    is_triple = is_double[:-2] & is_double[1:-1] & is_double[2:] & (highest[:-2] != highest[1:-1])
    return np.flatnonzero(is_triple & ~(letters[:-2] ^ letters[1:-1] ^ letters[2:]).any(axis=1)).tolist()


def _exchange(phases: dict[int, Phase]) -> GateList:
    template = _exchange_template()
    shifted = ((phases[abs(round(10 * angle))] - HALF) * round(np.sign(angle)) for angle in template.angles)
    return replace(template, phases=tuple(shifted))


@cache
def _exchange_template() -> GateList:
    """A SWAP is a quarter turn about each of XX, YY and ZZ. Each angle here is a tenth of its letter."""
    swap, in_place = Builder(2), np.arange(2, dtype=np.int32)
    swap.swap(0, 1)
    letters = np.array([[X, X], [Y, Y], [Z, Z]], np.uint8)
    source = ladders(letters, (letters[:, 0] / 10).tolist()) + swap.build()
    return realize(with_shortest_pairs(skeleton_of(source), 2), source, in_place, in_place)
