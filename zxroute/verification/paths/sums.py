"""A circuit as a sum over paths: each wire holds a polynomial, and each path has a phase."""

import math
from collections.abc import Collection, Iterable
from functools import reduce
from operator import or_

from zxroute.circuit.gates import Kind
from zxroute.gf2.integers import set_bits
from zxroute.verification.paths.polynomials import Ring, counted, pairs_in

_ROUNDING = 1e-12  # eighths
_EIGHTHS: dict[int, int] = {Kind.Z: 4, Kind.S: 2, Kind.SDG: 6, Kind.SX: 2, Kind.SXDG: 6}
DIAGONAL_OR_LINEAR = (Kind.X, Kind.Y, Kind.Z, Kind.S, Kind.SDG, Kind.RZ, Kind.CX, Kind.CZ)


class PathSum:
    """Up to a positive factor, |x> goes to the sum over `paths` of ω^(constant + Σ terms) |wires>.

    Attributes:
        terms: For each polynomial without a constant, the eighths of a turn that it gives. Most are whole.
        paths: The variables that are summed over, each with a rank: whether it is the result's, and then
            how near it is to the seam of the two circuits. The highest are best rid of first.
        outcomes: The variables of measurements. There is one sum for each of their values.
        stirred: The monomials of terms that have met an equal one.
        error: What has been rounded off the angles, in the operator norm.
    """

    def __init__(self, ring: Ring, wires: Iterable[int]) -> None:
        self.ring, self.wires = ring, list(wires)
        self.terms: dict[int, float] = {}
        self.paths: dict[int, tuple[float, ...]] = {}
        self.constant = self.error = 0.0
        self.outcomes = self.stirred = 0
        self.rank: tuple[float, ...] = ()  # of the next variables

    @property
    def monomials(self) -> int:
        return reduce(or_, self.terms, reduce(or_, self.wires, 0))

    def add_term(self, polynomial: int, eighths: float) -> None:
        if polynomial & 1:
            self.constant = (self.constant + eighths) % 8
            polynomial, eighths = polynomial ^ 1, -eighths
        if polynomial in self.terms:
            eighths += self.terms.pop(polynomial)
            self.stirred |= polynomial
        if isinstance(eighths, float) and (gap := abs(eighths - round(eighths))) < _ROUNDING:
            eighths, self.error = round(eighths), self.error + gap * math.pi / 4
        if polynomial and eighths % 8:
            self.terms[polynomial] = eighths % 8

    def add_product(self, first: int, second: int, eighths: float = 4) -> None:
        half = eighths / 2 if eighths % 2 else eighths // 2
        self.add_term(first, half)
        self.add_term(second, half)
        self.add_term(first ^ second, -half)

    def new_path(self) -> int:
        variable = self.ring.variable()
        self.paths[variable] = self.rank
        return variable

    def apply(self, kind: int, control: int, target: int, eighths: float = 0) -> None:
        wires = self.wires
        if kind == Kind.CX:
            wires[target] ^= wires[control]
        elif kind == Kind.CZ:
            self.add_product(wires[control], wires[target])
        elif kind == Kind.H:
            before, wires[target] = wires[target], self.new_path()
            self.add_product(before, wires[target])
        elif kind in (Kind.X, Kind.Y):
            if kind == Kind.Y:
                self.add_term(wires[target], 4)
                self.constant += 2
            wires[target] ^= 1
        else:
            self._turn(kind, target, eighths)

    def _turn(self, kind: int, qubit: int, eighths: float) -> None:
        quarter = 2 * (kind == Kind.RY)
        self.add_term(self.wires[qubit], -quarter)
        if kind not in DIAGONAL_OR_LINEAR:
            self.apply(Kind.H, qubit, qubit)
        self.add_term(self.wires[qubit], _EIGHTHS.get(kind, eighths))
        self.constant -= eighths / 2
        if kind not in DIAGONAL_OR_LINEAR:
            self.apply(Kind.H, qubit, qubit)
        self.add_term(self.wires[qubit], quarter)

    def measure(self, qubit: int) -> int:
        """Return the variable of the outcome. A further sum cancels the paths that disagree with it."""
        outcome = self.ring.variable()
        self.outcomes |= outcome
        self.add_product(self.new_path(), self.wires[qubit] ^ outcome)
        self.wires[qubit] = outcome
        return outcome

    def apply_if(self, condition: int, gates: Iterable[tuple[int, int, int, float]]) -> None:
        """Apply diagonal and linear gates where `condition`, a polynomial in the outcomes, is 1."""
        branch = PathSum(self.ring, self.wires)
        for gate in gates:
            branch.apply(*gate)
        for polynomial, eighths in branch.terms.items():
            self.add_product(condition, polynomial, eighths)
        for qubit, (old, new) in enumerate(zip(self.wires, branch.wires, strict=True)):
            self.wires[qubit] ^= self.ring.times(condition, old ^ new)
        self.error += branch.error

    def substitute(self, variable: int, value: int) -> None:
        """Put `value`, which does not have `variable` in it, in its place for good."""
        ring = self.ring
        products = ring.holding[variable] and ring.holding[variable] & self.monomials
        changes = {variable: variable ^ value}
        for product in set_bits(products):
            changes[product] = product ^ ring.times(ring.monomial(ring.factors(product) ^ variable), value)
        mask = variable | products

        def changed(polynomial: int) -> int:
            for monomial in set_bits(polynomial & mask):
                polynomial ^= changes[monomial]
            return polynomial

        self.wires = [changed(wire) if wire & mask else wire for wire in self.wires]
        touched = [(each, self.terms.pop(each)) for each in [each for each in self.terms if each & mask]]
        for polynomial, eighths in touched:
            self.add_term(changed(polynomial), eighths)
        ring.spend(len(self.terms) + len(touched) * (16 + products.bit_count()))
        self.paths.pop(variable, None)
        self.outcomes &= ~variable
        ring.release(variable)

    def gather_cliffords(self) -> None:
        """Rewrite the Clifford terms as at most three for each monomial."""
        evens = {each: int(eighths) // 2 for each, eighths in self.terms.items() if not eighths % 2}
        stirred, planes = self.stirred, (0, 0)
        for polynomial, quarters in evens.items():
            del self.terms[polynomial]
            planes = counted(planes, polynomial, quarters)
        for eighths, plane in zip((2, 4), planes, strict=True):
            for monomial in set_bits(plane):
                self.add_term(monomial, eighths)
        for monomial, later in self.pairs([each for each, quarters in evens.items() if quarters % 2]).items():
            self.add_product(monomial, later)
        self.stirred = stirred

    def pairs(self, polynomials: Collection[int]) -> dict[int, int]:
        self.ring.spend(3 * sum(map(int.bit_count, polynomials)))
        return pairs_in(polynomials)
