"""Symbolic angles, as exact sums in a normal form. Two of them cancel only if their terms do.

A term is a rational multiple of an *atom*: a variable, or a non-linear expression that is never looked into.
So `2*sin(a) + b` and `-b` sum to `2*sin(a)`, but `acos(cos(a))` is not `a`, and no value is ever tried.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from typing import Any, TypeAlias

Value: TypeAlias = "Symbolic | Fraction | float"

PI = Fraction(math.pi)  # Dividing by it is exact, so radians come back as they went in.

_HIGHEST_EXPANDED_POWER = 8
FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "log")},
    "abs": abs,
    "sign": lambda x: (x > 0) - (x < 0),
    "**": math.pow,
    "1/": lambda x: 1 / x,
}


@dataclass(frozen=True, eq=False)
class Variable:
    """A symbol of the user's. Two of the same name are the same."""

    name: str
    is_boolean: bool = False
    parameter: Any = None  # Qiskit's own object, if it came from there

    @cached_property
    def key(self) -> str:
        return repr(self.name)


@dataclass(frozen=True, eq=False)
class Call:
    """One of `FUNCTIONS`, or "*" for a product, of arguments that are not all numbers."""

    function: str
    arguments: tuple[Value, ...]

    @cached_property
    def key(self) -> str:
        return f"{self.function}({','.join(map(_key, self.arguments))})"


Atom: TypeAlias = Variable | Call


@dataclass(frozen=True, eq=False)
class Symbolic:
    """A constant plus multiples of atoms. There is at least one: a sum without any is a plain number."""

    terms: tuple[tuple[Fraction, Atom], ...]  # in the order of the atoms' keys
    constant: Fraction | float = Fraction(0)

    @staticmethod
    def of(atom: Atom) -> Symbolic:
        return Symbolic(((Fraction(1), atom),))

    def __add__(self, other: Value) -> Value:
        if isinstance(other, Symbolic):
            return total((self, other))
        return Symbolic(self.terms, self.constant + other)

    __radd__ = __add__

    def __mul__(self, factor: Fraction | int) -> Value:
        terms = tuple((coefficient * factor, atom) for coefficient, atom in self.terms)
        return Symbolic(terms, self.constant * factor) if factor else Fraction(0)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Fraction | int) -> Value:
        return self * (1 / Fraction(divisor))

    def __neg__(self) -> Symbolic:
        return Symbolic(tuple((-coefficient, atom) for coefficient, atom in self.terms), -self.constant)

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Fraction | float) -> Value:
        return -self + other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Symbolic) and self._normal_form == other._normal_form

    def __hash__(self) -> int:
        return hash(self._normal_form)

    def __repr__(self) -> str:
        return f"Symbolic({_key(self)})"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle that has a `sample` is from when terms held the libraries' own expressions."""
        if "sample" in state:
            read = import_module("zxroute.convert.expressions").from_library
            found = total([state["constant"], *(read(part) * factor for factor, part in state["terms"])])
            state = {"terms": terms_of(found), "constant": constant_of(found)}
        vars(self).update(state)

    @property
    def _normal_form(self) -> tuple[object, ...]:
        return self.constant, *((coefficient, atom.key) for coefficient, atom in self.terms)


def total(values: Iterable[Value]) -> Value:
    """Add up `values`, in time that is linear in their terms."""
    constant: Fraction | float = 0
    terms: dict[str, tuple[Fraction, Atom]] = {}
    for value in values:
        constant += constant_of(value)
        for coefficient, atom in terms_of(value):
            earlier = terms.get(atom.key)
            terms[atom.key] = (earlier[0] + coefficient, earlier[1]) if earlier else (coefficient, atom)
    left = tuple(terms[key] for key in sorted(terms) if terms[key][0])
    return Symbolic(left, constant or Fraction(0)) if left else constant or Fraction(0)


def product(factors: Iterable[Value]) -> Value:
    """Multiply `factors`. Numbers are drawn out in front, but sums are not multiplied out."""
    scale = Fraction(1)
    opaque: list[Value] = []
    for factor in factors:
        if not isinstance(factor, Symbolic):
            scale *= Fraction(factor)
            continue
        lead, rest = _scale_and_rest(factor)
        scale *= lead
        atom = _lone_atom(rest)
        opaque += atom.arguments if isinstance(atom, Call) and atom.function == "*" else [rest]
    if len(opaque) < 2:
        return opaque[0] * scale if opaque else scale
    return Symbolic.of(Call("*", tuple(sorted(opaque, key=_key)))) * scale


def applied(function: str, *arguments: Value) -> Value:
    """Apply one of `FUNCTIONS`, or "*".

    Raises:
        ArithmeticError, ValueError: The arguments are numbers at which the function has no real value.
    """
    first, last = arguments[0], arguments[-1]
    if function == "*":
        return product(arguments)
    if function == "1/" and isinstance(first, Symbolic):
        scale, rest = _scale_and_rest(first)
        return Symbolic.of(Call(function, (rest,))) / scale
    if not any(isinstance(argument, Symbolic) for argument in arguments):
        return FUNCTIONS[function](*arguments)
    if function == "**" and last in range(1, _HIGHEST_EXPANDED_POWER + 1):
        return product([first] * int(constant_of(last)))
    return Symbolic.of(Call(function, arguments))


def substituted(value: Value, values: Mapping[str, Value]) -> Value:
    """Replace the variables that `values` names. The errors are those of `applied`."""

    def replaced(atom: Atom) -> Value:
        if isinstance(atom, Variable):
            return values.get(atom.name, Symbolic.of(atom))
        return applied(atom.function, *(substituted(argument, values) for argument in atom.arguments))

    if not isinstance(value, Symbolic):
        return value
    return total([value.constant, *(replaced(atom) * coefficient for coefficient, atom in value.terms)])


def boolean_sign(value: Value) -> Value | None:
    """Return (-1)^value as a polynomial, if `value` is a sum of whole multiples of Boolean terms."""
    if not isinstance(value, Symbolic) or value.constant % 1:
        return None
    if not all(coefficient.denominator == 1 and _is_boolean(atom) for coefficient, atom in value.terms):
        return None
    odd = (1 - Symbolic.of(atom) * 2 for coefficient, atom in value.terms if coefficient % 2)
    return product([1 - 2 * (value.constant % 2), *odd])


def variables_in(values: Iterable[Value]) -> Iterator[Variable]:
    """Yield each variable as often as it occurs."""
    for value in values:
        for _, atom in terms_of(value):
            yield from [atom] if isinstance(atom, Variable) else variables_in(atom.arguments)


def terms_of(value: Value) -> tuple[tuple[Fraction, Atom], ...]:
    return value.terms if isinstance(value, Symbolic) else ()


def constant_of(value: Value) -> Fraction | float:
    return value.constant if isinstance(value, Symbolic) else value


def _is_boolean(atom: Atom | None) -> bool:
    if isinstance(atom, Call) and atom.function == "*":
        return all(_is_boolean(_lone_atom(factor)) for factor in atom.arguments)
    return isinstance(atom, Variable) and atom.is_boolean


def _lone_atom(value: Value) -> Atom | None:
    terms = terms_of(value)
    return terms[0][1] if len(terms) == 1 and not constant_of(value) else None


def _scale_and_rest(value: Symbolic) -> tuple[Fraction, Value]:
    """Draw a number out of `value`. From a sum that is a power of two, which no float is rounded by."""
    lead = value.terms[0][0]
    if _lone_atom(value) is None:
        lead = Fraction(math.copysign(2.0 ** (math.frexp(lead)[1] - 1), lead))
    return lead, value / lead


def _key(value: Value) -> str:
    """Spell `value` with its numbers as floats, which is how both libraries and OpenQASM hold them."""
    terms = (f"{float(coefficient)!r}*{atom.key}" for coefficient, atom in terms_of(value))
    return "+".join([*terms, repr(float(constant_of(value)) + 0.0)])
