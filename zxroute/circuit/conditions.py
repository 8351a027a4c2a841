"""Expressions of measured bits, as trees of the one test that a program has: bits against a number."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from zxroute.errors import InputError

_MOST_TABULATED = 12  # bits
_MOST_TESTS = 256


class Comparison(NamedTuple):
    """Whether one bit or a whole register reads `value`, and what is left to decide either way."""

    bits: tuple[Any, ...]
    value: int
    equal: Decision
    unequal: Decision


Decision: TypeAlias = bool | Comparison


@dataclass(frozen=True)
class Reading:
    """A number that is known only once `bits` have been measured.

    Attributes:
        value: Computes the number from the value of each bit.
        is_plain: The number is that of `bits`, the least significant first.
        is_register: And they are a whole register, which one comparison can test.
        truth: For a number that is 0 or 1, how to decide it without trying every value of the bits.
    """

    bits: tuple[Hashable, ...]
    value: Callable[[Mapping[Hashable, int]], Any]
    is_plain: bool = False
    is_register: bool = False
    truth: Decision | None = None

    @staticmethod
    def of(bits: Sequence[Hashable], *, is_register: bool = False) -> Reading:
        def value(read: Mapping[Hashable, int]) -> int:
            return sum(read[bit] << place for place, bit in enumerate(bits))

        return Reading(tuple(bits), value, is_plain=True, is_register=is_register)


def _divide(first: Any, second: Any) -> Any:
    """Integers divide as in C: towards zero."""
    if isinstance(first, int) and isinstance(second, int):
        return abs(first) // abs(second) * (-1 if first * second < 0 else 1)
    return first / second


OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": lambda number, places: number << min(places, 1024),
    ">>": operator.rshift,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "!": operator.not_,
    "bool": bool,
    "&&": lambda first, second: bool(first and second),
    "||": lambda first, second: bool(first or second),
}
_MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


def applied(name: str, operands: Sequence[Any], function: Callable[..., Any] | None = None) -> Any:
    """Apply one of the `OPERATORS`, or another `function`, to numbers and readings."""
    compute = function or OPERATORS[name]
    readings = [operand for operand in operands if isinstance(operand, Reading)]
    if not readings:
        return compute(*operands)

    def value(read: Mapping[Hashable, int]) -> Any:
        return compute(*(each.value(read) if isinstance(each, Reading) else each for each in operands))

    bits = dict.fromkeys(bit for reading in readings for bit in reading.bits)
    return Reading(tuple(bits), value, truth=_truth(name, *operands))


def decision_of(value: Any) -> Decision:
    """Return the comparisons that tell whether a number or reading is other than 0.

    >>> decision_of(applied("&&", [Reading.of("a"), Reading.of("b")])).equal
    Comparison(bits=('b',), value=1, equal=True, unequal=False)
    """
    if not isinstance(value, Reading):
        return bool(value)
    if value.truth is not None:
        return value.truth
    if value.is_plain:
        return _followed(_equals(value, 0), False, True)
    if len(value.bits) > _MOST_TABULATED:
        raise _too_involved()
    return _checked(_tabulated(value, {}))


def _truth(name: str, first: Any, second: Any = None, *others: Any) -> Decision | None:
    match name:
        case "!" | "bool":
            return _followed(decision_of(first), name == "bool", name == "!")
        case "&&":
            return _checked(_followed(decision_of(first), decision_of(second), False))
        case "||":
            return _checked(_followed(decision_of(first), True, decision_of(second)))
    if name in _MIRRORED and isinstance(first, int):
        name, first, second = _MIRRORED[name], second, first
    if name not in _MIRRORED or not (
        isinstance(first, Reading) and first.is_plain and isinstance(second, int)
    ):
        return None
    found = (
        _equals(first, second) if name in ("==", "!=") else _is_below(first, second + (name in ("<=", ">")))
    )
    return _followed(found, False, True) if name in ("!=", ">", ">=") else found


def _equals(plain: Reading, number: int) -> Decision:
    if not 0 <= number < 1 << len(plain.bits):
        return False
    if plain.is_register:
        return _comparison(plain.bits, number, True, False)
    decision: Decision = True
    for place, bit in enumerate(plain.bits):
        decision = _checked(_comparison((bit,), number >> place & 1, decision, False))
    return decision


def _is_below(plain: Reading, number: int) -> Decision:
    if not 0 < number < 1 << len(plain.bits):
        return number > 0
    decision: Decision = False
    for place, bit in enumerate(plain.bits):
        if_one, if_zero = (decision, True) if number >> place & 1 else (False, decision)
        decision = _checked(_comparison((bit,), 1, if_one, if_zero))
    return decision


def _tabulated(reading: Reading, read: dict[Hashable, int]) -> Decision:
    if len(read) == len(reading.bits):
        return bool(reading.value(read))
    bit = reading.bits[len(read)]
    return _comparison((bit,), 1, _tabulated(reading, read | {bit: 1}), _tabulated(reading, read | {bit: 0}))


def _comparison(bits: tuple[Any, ...], value: int, equal: Decision, unequal: Decision) -> Decision:
    if equal == unequal:
        return equal
    if len(bits) == 1 and (equal is False or unequal is True):  # Then an `if` needs no `else`.
        return Comparison(bits, 1 - value, unequal, equal)
    return Comparison(bits, int(value), equal, unequal)


def _followed(decision: Decision, if_true: Decision, if_false: Decision) -> Decision:
    if isinstance(decision, bool):
        return if_true if decision else if_false
    equal, unequal = (_followed(rest, if_true, if_false) for rest in (decision.equal, decision.unequal))
    return _comparison(decision.bits, decision.value, equal, unequal)


def _checked(decision: Decision) -> Decision:
    waiting, n_tests = [decision], 0
    while waiting:
        if isinstance(part := waiting.pop(), Comparison):
            waiting += (part.equal, part.unequal)
            n_tests += 1
        if n_tests > _MOST_TESTS:
            raise _too_involved()
    return decision


def _too_involved() -> InputError:
    return InputError(
        "A condition depends on too many bits in too many ways. Compare registers and bits with numbers, "
        "and join the comparisons by 'and', 'or' and 'not'."
    )


def loop_test(decision: Comparison) -> Comparison:
    """Return `decision` if a while loop can have it as its condition."""
    if not (isinstance(decision.equal, bool) and isinstance(decision.unequal, bool)):
        raise InputError(
            "A while loop makes several tests of measured bits. Put the bits in one register, "
            "and compare that with a number by == or !=."
        )
    return decision
