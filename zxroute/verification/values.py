"""Giving values to symbols."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from random import Random
from typing import TypeAlias

from zxroute.circuit.gates import GateList
from zxroute.circuit.symbols import Symbolic, Variable, constant_of, substituted, variables_in

Values: TypeAlias = Mapping[str, Fraction]

_MOST_GATES = 1 << 18  # over all cases
_MOST_BOOLEANS = 10
_RANGES = ((0, 1), (-1, 0), (1, 8), (-8, -1), (-1, 1), (-8, 8))
_LARGEST_ANGLE = 1e3  # The rounding of a larger one could pass for a difference.


def boolean_cases(phases: Sequence[Symbolic], n_gates: int) -> list[Values]:
    """Return each value of the Boolean variables, or nothing if there are none or too many."""
    variables = _variables(phases)
    names = [name for name, variable in variables.items() if variable.is_boolean]
    if not 0 < len(names) <= _MOST_BOOLEANS or n_gates << len(names) > _MOST_GATES:
        return []
    cases = product((Fraction(0), Fraction(1)), repeat=len(names))
    return [dict(zip(names, bits, strict=True)) for bits in cases]


def samples(phases: Sequence[Symbolic]) -> Iterator[Values]:
    """Yield a few values of all the variables, at which `phases` are real and of moderate size."""
    random, variables = Random(0), _variables(phases)
    steepest = max([1.0, *(abs(float(coefficient)) for phase in phases for coefficient, _ in phase.terms)])

    def drawn(variable: Variable, low: float, high: float) -> Fraction:
        if variable.is_boolean:
            return Fraction(random.randrange(2))
        return Fraction(random.uniform(low, high) / steepest)

    for bounds in _RANGES if variables else _RANGES[:1]:
        values = {name: drawn(variable, *bounds) for name, variable in variables.items()}
        try:
            angles = [float(constant_of(substituted(phase, values))) for phase in phases]
        except (ArithmeticError, ValueError):
            continue
        if all(abs(angle) < _LARGEST_ANGLE for angle in angles):
            yield values


def bound(gates: GateList, values: Values) -> GateList:
    """Return `gates` with `values` for its variables, and with no global phase."""
    return gates.with_phases(lambda phase: substituted(phase, values))


def _variables(phases: Sequence[Symbolic]) -> dict[str, Variable]:
    return {variable.name: variable for variable in variables_in(phases)}
