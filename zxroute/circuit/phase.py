"""Angles, in units of π. They stay exact, floating or symbolic, as they came in."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from zxroute.circuit.symbols import Symbolic
from zxroute.errors import InputError

Phase: TypeAlias = Fraction | float | Symbolic

QUARTER = Fraction(1, 4)  # the phase of a T gate
HALF = Fraction(1, 2)

# A float in radians is read as k·π/d only if that gives the same float back, to within rounding.
# With these bounds, about one random angle in 10^9 does so by chance, and moves by its last bits.
_LARGEST_NUMERATOR = 1 << 10
_LARGEST_DENOMINATOR = 360
_ROUNDING = 4e-16
_LARGE = 64


def as_phase(value: object) -> Phase:
    """Return a number in units of π as a phase. A float that is a whole number of quarters is exact."""
    if isinstance(value, Fraction | Symbolic):
        return value
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(f"The angle {value!r} is not a real number. Give a Fraction or a float.") from None
    if not math.isfinite(number):
        raise InputError(f"The angle {value!r} is not finite. Give a Fraction or a finite float.")
    return Fraction(number) if (4 * number).is_integer() else number


@lru_cache(maxsize=1 << 12)
def from_radians(angle: float) -> Phase:
    """Return the phase of `angle`, exact if `angle` is how a parser evaluates a simple multiple of π.

    >>> from_radians(3 * math.pi / 4), from_radians(math.pi / 2**30), from_radians(0.785398)
    (Fraction(3, 4), Fraction(1, 1073741824), 0.24999994798897685)
    """
    turns = as_phase(angle / math.pi)
    if not isinstance(turns, float):
        return turns
    mantissa, exponent = math.frexp(turns)
    dyadic = round(mantissa * _LARGEST_NUMERATOR) * Fraction(2) ** exponent / _LARGEST_NUMERATOR
    if math.isclose(dyadic, turns, rel_tol=_ROUNDING):
        return dyadic
    simple = Fraction(turns).limit_denominator(_LARGEST_DENOMINATOR)
    if math.isclose(simple, turns, rel_tol=_ROUNDING):
        return simple
    # Dividing a large angle by π would blur its last digits. Sine and cosine take whole turns off exactly.
    return (
        turns if abs(turns) < _LARGE else 2 * math.atan2(math.sin(angle / 2), math.cos(angle / 2)) / math.pi
    )


def eighth_turns(phase: Phase) -> int | None:
    """Return k if `phase` is exactly k·π/4. Even k is a Clifford gate; odd k costs one T gate."""
    if isinstance(phase, Fraction):
        return 4 * phase.numerator // phase.denominator if phase.denominator in (1, 2, 4) else None
    if isinstance(phase, float) and (4 * phase).is_integer():
        return int(4 * phase)
    return None


def as_float(phase: Phase) -> float:
    """Return `phase` to within four, the period of a rotation, or NaN if it is symbolic."""
    if isinstance(phase, float):
        return math.fmod(phase, 4)
    if isinstance(phase, Symbolic):
        return math.nan
    top, bottom = phase.as_integer_ratio()
    return top % (4 * bottom if top > 0 else -4 * bottom) / bottom
