"""Symbolic angles: sums of PyZX polynomials and Qiskit parameter expressions."""

from __future__ import annotations

import hashlib
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from zxroute.errors import InputError


@dataclass(frozen=True)
class Symbolic:
    """A constant plus multiples of the user's own expressions, in units of π.

    `sample` is the value with each symbol replaced by a pseudo-random number drawn from its name.
    Kernels see only that. Two expressions that agree there agree everywhere, barring a coincidence
    of about one in 10^12, so merging and verification treat symbols as they treat floats.
    """

    terms: tuple[tuple[Fraction, Any], ...]  # (coefficient, a Poly in units of π or an expression in radians)
    constant: Fraction | float
    sample: float

    @staticmethod
    def from_pyzx(polynomial: Any) -> Symbolic:
        sample = _evaluate(polynomial, _sample_of)
        return Symbolic(((Fraction(1), polynomial),), Fraction(0), float(sample))

    @staticmethod
    def from_qiskit(expression: Any) -> Symbolic:
        text = str(expression)
        if "abs(" in text or "sign(" in text:
            # These equal other expressions on whole intervals, so one sample would prove nothing.
            radians = _sample_of(text)
        else:
            values = {symbol: _sample_of(symbol.name) for symbol in expression.parameters}
            radians = complex(expression.bind(values).numeric()).real
        return Symbolic(((Fraction(1), expression),), Fraction(0), radians / math.pi)

    def __add__(self, other: Symbolic | Fraction | float) -> Symbolic:
        if isinstance(other, Symbolic):
            return Symbolic(
                self.terms + other.terms, self.constant + other.constant, self.sample + other.sample
            )
        return Symbolic(self.terms, self.constant + other, self.sample + other)

    __radd__ = __add__

    def __mul__(self, factor: Fraction | int) -> Symbolic:
        terms = tuple((coefficient * factor, expression) for coefficient, expression in self.terms)
        return Symbolic(terms, self.constant * factor, self.sample * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: int) -> Symbolic:
        return self * Fraction(1, divisor)

    def __neg__(self) -> Symbolic:
        return self * -1

    def __sub__(self, other: Symbolic | Fraction | float) -> Symbolic:
        return self + -other

    def __rsub__(self, other: Fraction | float) -> Symbolic:
        return -self + other

    def to_pyzx(self) -> Any:
        """Return a `Poly` in units of π. A Qiskit parameter becomes a variable of the same name."""
        parts = [_as_polynomial(expression) * coefficient for coefficient, expression in self.terms]
        return sum(parts[1:], parts[0]) + self.constant

    def to_qiskit(self, parameters: dict[str, Any]) -> Any:
        """Return an expression in radians. `parameters` collects those made for PyZX variables, by name."""
        parts = [_scaled(_as_expression(term, parameters), coefficient) for coefficient, term in self.terms]
        total = sum(parts[1:], parts[0])
        return total + math.pi * self.constant if self.constant else total


def _sample_of(name: str) -> float:
    digest = hashlib.blake2b(name.encode(), digest_size=8).digest()
    return 0.2 + 0.7 * int.from_bytes(digest) / 2**64


def _is_polynomial(expression: Any) -> bool:
    return hasattr(expression, "free_vars")


def _evaluate(polynomial: Any, value_of: Any) -> Any:
    """Evaluate a PyZX polynomial, with `value_of(name)` for each variable."""
    total = 0.0
    for coefficient, monomial in polynomial.terms:
        product = complex(coefficient).real
        for variable, power in monomial.vars:
            value = value_of(variable.name)
            product = product * (value if power == 1 else value**power)
        total = total + product
    return total


def _scaled(expression: Any, coefficient: Fraction) -> Any:
    return expression if coefficient == 1 else expression * float(coefficient)


def _as_expression(expression: Any, parameters: dict[str, Any]) -> Any:
    from qiskit.circuit import Parameter

    if not _is_polynomial(expression):
        return expression
    return math.pi * _evaluate(expression, lambda name: parameters.setdefault(name, Parameter(name)))


def _as_polynomial(expression: Any) -> Any:
    from pyzx.symbolic import new_const, new_var

    if _is_polynomial(expression):
        return expression
    symbols = sorted(expression.parameters, key=lambda symbol: symbol.name)
    slopes = [expression.gradient(symbol) for symbol in symbols]
    if any(getattr(slope, "parameters", None) for slope in slopes):
        raise InputError(
            f"PyZX cannot hold the angle {expression}, which is not linear in its parameters. "
            "Use to_qiskit(), or bind the parameters first."
        )
    polynomial = new_const(0) + float(expression.bind(dict.fromkeys(symbols, 0))) / math.pi
    for symbol, slope in zip(symbols, slopes, strict=True):
        polynomial += new_var(symbol.name, is_bool=False) * (float(slope) / math.pi)
    return polynomial
