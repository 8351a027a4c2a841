"""Symbolic angles to and from Qiskit's expressions, in radians, and PyZX's polynomials, in units of π."""

from __future__ import annotations

import math
import operator
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from typing import Any, TypeAlias

from zxroute.circuit.phase import Phase, as_phase, from_radians
from zxroute.circuit.symbols import (
    FUNCTIONS,
    PI,
    Atom,
    Symbolic,
    Value,
    Variable,
    applied,
    constant_of,
    product,
    terms_of,
    total,
)
from zxroute.errors import InputError

_TOKEN = re.compile(r"[\d.]+(?:e[-+]?\d+)?|\w+|\*\*|\S")
_METHODS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_LARGEST_DENOMINATOR = 1 << 40  # A coefficient with a larger one was a float, or is in radians.

# By monomial: its variables' names, each as often as its power, and whether they are Boolean.
_Polynomial: TypeAlias = dict[tuple[tuple[str, bool], ...], Fraction]


def from_library(expression: Any) -> Phase:
    return from_polynomial(expression) if hasattr(expression, "free_vars") else from_expression(expression)


def from_angle(radians: Any) -> Phase:
    """Read a parameter of one of Qiskit's gates: a number or an expression."""
    return from_expression(radians) if getattr(radians, "parameters", None) else from_radians(float(radians))


def from_expression(expression: Any) -> Phase:
    """Read a `ParameterExpression`. Qiskit's one public account of its structure is its text.

    Raises:
        InputError: It has a complex or infinite number in it.
    """
    if expression.is_symbol():
        for parameter in expression.parameters:
            if str(expression) == parameter.name:
                return Symbolic.of(Variable(parameter.name, parameter=parameter)) / PI
    # A name may be any text, such as "a+b", so the parser sees plain ones.
    stand_ins = {parameter: _stand_in(index) for index, parameter in enumerate(expression.parameters)}
    variables = {plain.name: Variable(own.name, parameter=own) for own, plain in stand_ins.items()}
    try:
        radians = _Parser(str(expression.subs(stand_ins)), variables).whole()
    except (ArithmeticError, LookupError, ValueError):
        raise InputError(
            f"The angle {expression} is not made of finite real numbers. Write it so, or bind it first."
        ) from None
    return total([(radians - constant_of(radians)) / PI, from_radians(float(constant_of(radians)))])


def to_expression(phase: Phase, parameters: dict[str, Any]) -> Any:
    """Return radians. `parameters` has the object for each name, and gains those that it lacks."""
    return _expression(phase * PI, parameters) if isinstance(phase, Symbolic) else math.pi * phase


def from_polynomial(polynomial: Any) -> Phase:
    """Read a `Poly`.

    Raises:
        InputError: A coefficient is not a finite real number.
    """
    terms: list[Value] = []
    for coefficient, monomial in polynomial.terms:
        is_real = isinstance(coefficient, complex) and not coefficient.imag
        number = as_phase(coefficient.real if is_real else coefficient)
        powers = [
            applied("**", Symbolic.of(Variable(variable.name, variable.is_bool)), power)
            for variable, power in monomial.vars
        ]
        terms.append(product([number, *powers]) if powers else number)
    return total(terms)


def to_polynomial(phase: Symbolic) -> Any:
    """Return a `Poly`. A Qiskit parameter becomes a real variable of the same name.

    Raises:
        InputError: `phase` is not a polynomial.
    """
    from pyzx.symbolic import Poly, Term, Var

    try:
        monomials = _expanded(phase)
    except _NoPolynomial:
        raise InputError(
            f"PyZX cannot hold the angle {to_expression(phase, {})}, which is not linear in its parameters "
            "or a polynomial in them. Use to_qiskit(), or bind the parameters first."
        ) from None
    return Poly(
        [
            (
                _plain(coefficient),
                Term([(Var(*variable), power) for variable, power in Counter(factors).items()]),
            )
            for factors, coefficient in monomials.items()
            if coefficient
        ]
    )


def with_parameters(radians: Any, parameters: list[Any]) -> Any:
    """Return `radians` as an expression that has `parameters`, though they do not change its value."""
    return _balanced_sum([radians, *(parameter * 0 for parameter in parameters)])


class _NoPolynomial(Exception):
    pass


def _expanded(value: Value) -> _Polynomial:
    """Multiply `value` out. PyZX's own arithmetic takes the coefficients of Booleans modulo 2 on the way."""
    found: _Polynomial = defaultdict(Fraction, {(): Fraction(constant_of(value))})
    factors: list[_Polynomial]
    for coefficient, atom in terms_of(value):
        if isinstance(atom, Variable):
            factors = [{((atom.name, atom.is_boolean),): Fraction(1)}]
        elif atom.function == "*":
            factors = list(map(_expanded, atom.arguments))
        elif atom.function == "**" and atom.arguments[1] in range(256):
            factors = [_expanded(atom.arguments[0])] * int(constant_of(atom.arguments[1]))
        else:
            raise _NoPolynomial
        for monomial, share in reduce(_times, factors, _Polynomial({(): coefficient})).items():
            found[monomial] += share
    return found


def _times(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    found: _Polynomial = defaultdict(Fraction)
    for own, coefficient in first.items():
        for other, factor in second.items():
            fresh = ((name, is_boolean) for name, is_boolean in other if (name, True) not in own)
            found[tuple(sorted((*own, *fresh)))] += coefficient * factor
    return found


@cache
def _stand_in(index: int) -> Any:
    from qiskit.circuit import Parameter

    return Parameter(f"zxroute_{index}")


class _Parser:
    """Reads Qiskit's text by recursive descent. Python's own parser overflows on a sum of many terms."""

    def __init__(self, text: str, variables: dict[str, Variable]) -> None:
        self._tokens, self._variables = ["", *_TOKEN.findall(text)[::-1]], variables

    def whole(self) -> Value:
        value = self._sum()
        self._expect("")
        return value

    def _sum(self) -> Value:
        return total(self._series(self._product, "+", "-", lambda term: -term))

    def _product(self) -> Value:
        factors = self._series(self._signed, "*", "/", lambda divisor: applied("1/", divisor))
        return product(factors) if len(factors) > 1 else factors[0]

    def _series(
        self, read: Callable[[], Value], plain: str, inverse: str, invert: Callable[[Value], Value]
    ) -> list[Value]:
        parts = [read()]
        while self._tokens[-1] in (plain, inverse):
            parts.append(read() if self._tokens.pop() == plain else invert(read()))
        return parts

    def _signed(self) -> Value:
        if self._take("-"):
            return -self._signed()
        base = self._primary()
        return applied("**", base, self._signed()) if self._take("**") else base

    def _primary(self) -> Value:
        token = self._tokens.pop()
        if token in self._variables:
            return Symbolic.of(self._variables[token])
        if token in FUNCTIONS:
            return applied(token, self._primary())
        if token == "conj":  # Angles are real.
            return self._primary()
        if token != "(":
            return Fraction(float(token))
        value = self._sum()
        self._expect(")")
        return value

    def _take(self, token: str) -> bool:
        is_next = self._tokens[-1] == token
        if is_next:
            self._tokens.pop()
        return is_next

    def _expect(self, token: str) -> None:
        if not self._take(token):
            raise ValueError(token)


def _expression(value: Value, parameters: dict[str, Any]) -> Any:
    parts = []
    for coefficient, atom in terms_of(value):
        factor = _atom_expression(atom, parameters)
        parts.append(factor if coefficient == 1 else factor * float(coefficient))
    constant = constant_of(value)
    return _balanced_sum([*parts, float(constant)] if constant or not parts else parts)


def _atom_expression(atom: Atom, parameters: dict[str, Any]) -> Any:
    if isinstance(atom, Variable):
        if atom.name not in parameters:
            from qiskit.circuit import Parameter

            parameters[atom.name] = Parameter(atom.name) if atom.parameter is None else atom.parameter
        return parameters[atom.name]
    arguments = [_expression(argument, parameters) for argument in atom.arguments]
    if atom.function in ("*", "**"):
        return reduce(operator.mul if atom.function == "*" else operator.pow, arguments)
    if atom.function == "1/":
        return 1 / arguments[0]
    return getattr(arguments[0], _METHODS.get(atom.function, atom.function))()


def _balanced_sum(parts: list[Any]) -> Any:
    """Qiskit copies both sides of each sum, so adding one part at a time would take quadratic time."""
    half = len(parts) // 2
    return _balanced_sum(parts[:half]) + _balanced_sum(parts[half:]) if half else parts[0]


def _plain(coefficient: Fraction | float) -> Fraction | float:
    is_long = isinstance(coefficient, Fraction) and coefficient.denominator > _LARGEST_DENOMINATOR
    return float(coefficient) if is_long else coefficient
