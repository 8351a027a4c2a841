"""Evaluating expressions.

A value is a number, a Qiskit expression, a duration, a `Reading` of measured bits, a qubit or bit,
or a list of values.
"""

from __future__ import annotations

import math
import operator
from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from openqasm3 import ast
from qiskit.circuit import ClassicalRegister, Clbit, ParameterExpression

from zxroute.circuit.conditions import OPERATORS, Reading, applied
from zxroute.errors import FormatError

Scope = Mapping[str, Any]

CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e, "ℇ": math.e}
_LARGEST_INTEGER = 1 << 128
_NANOSECONDS = {"ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9}
_NO_CALLS = "no calls"  # No identifier has a space.


@dataclass
class Variable:
    type: Any
    value: Any  # None until it is given one
    depth: int  # how many tests of measured bits enclose its declaration


@dataclass(frozen=True)
class Duration:
    length: float
    unit: str

    def __mul__(self, factor: float) -> Duration:
        return Duration(self.length * float(factor), self.unit)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self.length / self._in_own_unit(other) if isinstance(other, Duration) else self * (1 / other)

    def __add__(self, other: Any) -> Duration:
        return Duration(self.length + self._in_own_unit(other), self.unit)

    def __sub__(self, other: Any) -> Duration:
        return Duration(self.length - self._in_own_unit(other), self.unit)

    def _in_own_unit(self, other: Any) -> float:
        if not isinstance(other, Duration) or (self.unit == "dt") != (other.unit == "dt"):
            raise FormatError("A duration meets a number, or dt meets seconds. Use one kind of unit.")
        return other.length * _NANOSECONDS.get(other.unit, 1) / _NANOSECONDS.get(self.unit, 1)


def evaluate(node: Any, scope: Scope) -> Any:
    match node:
        case ast.IntegerLiteral() | ast.FloatLiteral() | ast.BooleanLiteral() | ast.BitstringLiteral():
            return node.value
        case ast.DurationLiteral():
            return Duration(node.value, node.unit.name)
        case ast.Identifier():
            return _value_of(node.name, scope)
        case ast.UnaryExpression():
            return _unary(node.op.name, evaluate(node.expression, scope))
        case ast.BinaryExpression():
            return _binary(node, scope)
        case ast.FunctionCall():
            return _called(node.name.name, [evaluate(argument, scope) for argument in node.arguments], scope)
        case ast.Cast():
            return cast(evaluate(node.argument, scope), node.type, scope)
        case ast.SizeOf() if node.index is None:
            return len(evaluate(node.target, scope))
        case ast.IndexExpression():
            return _indexed(evaluate(node.collection, scope), node.index, scope)
        case ast.IndexedIdentifier():
            value = evaluate(node.name, scope)
            for index in node.indices:
                value = _indexed(value, index, scope)
            return value
        case ast.Concatenation():
            return [*evaluate(node.lhs, scope), *evaluate(node.rhs, scope)]
        case ast.DiscreteSet() | ast.ArrayLiteral():
            return [evaluate(value, scope) for value in node.values]
        case ast.RangeDefinition():
            return _range(integer(node.start, scope), _step(node, scope), integer(node.end, scope))
    raise FormatError("An expression has an operator or function that is not supported. Write its value.")


def without_calls(scope: Scope) -> Scope:
    """Return the scope for an expression that may be evaluated once, never or many times."""
    return ChainMap({_NO_CALLS: True}, scope)  # type: ignore[arg-type]


def integer(node: Any, scope: Scope) -> int:
    value = None if node is None else evaluate(node, scope)
    if not isinstance(value, int):
        raise FormatError("A size, index, bound or count is not a whole number. Write it as one.")
    return value


def angle(node: Any, scope: Scope) -> Any:
    value = known(number(evaluate(node, scope)))
    return value if isinstance(value, ParameterExpression) else float(value)


def number(value: Any) -> Any:
    """Return a value that operators take. Bits give their reading."""
    if isinstance(value, Clbit):
        return Reading.of([value])
    if isinstance(value, ClassicalRegister) or (isinstance(value, list) and {*map(type, value)} == {Clbit}):
        return Reading.of(list(value), is_register=isinstance(value, ClassicalRegister))
    if not isinstance(value, int | float | ParameterExpression | Duration | Reading):
        raise FormatError("An expression needs a real number, and has something else. Correct it.")
    return value


def known(value: Any) -> Any:
    if isinstance(value, Reading):
        raise FormatError("Only if, while and switch can use a measured bit. Test it with one of those.")
    return value


def computed(name: str, *operands: Any) -> Any:
    """Apply an operator or a function of the language."""
    numbers = [number(operand) for operand in operands]
    if name in _NEED_VALUES:  # A symbol has no truth value or order. Converting it to a float says so.
        numbers = [float(each) if isinstance(each, ParameterExpression) else each for each in numbers]
    value = number(applied(name, numbers, _FUNCTIONS.get(name) or _OPERATORS[name]))
    if isinstance(value, int) and abs(value) > _LARGEST_INTEGER:
        raise OverflowError("an integer has more than 128 bits")
    return value


def cast(value: Any, type_: Any, scope: Scope) -> Any:
    """Convert a value to a declared type. Sized integers and angles wrap round."""
    if isinstance(type_, ast.ArrayType | ast.ArrayReferenceType) and isinstance(value, list):
        return [cast(each, type_ if isinstance(each, list) else type_.base_type, scope) for each in value]
    size = None if getattr(type_, "size", None) is None else integer(type_.size, scope)
    if size is not None and not 0 < size <= 128:
        raise FormatError(f"A number cannot have {size} bits. Give it 1 to 128.")
    value = number(value)
    if isinstance(type_, ast.BoolType):
        return computed("bool", value)
    if isinstance(value, Reading) and value.is_plain:
        room = {ast.UintType: size or 64, ast.BitType: size or 1, ast.IntType: (size or 64) - 1}
        if len(value.bits) <= room.get(type(type_), 0):
            return value
    return applied("cast", [value], lambda each: _converted(each, type_, size))


def _converted(value: Any, type_: Any, size: int | None) -> Any:
    match type_:
        case ast.FloatType() | ast.AngleType() if isinstance(value, ParameterExpression):
            return value
        case ast.FloatType():
            return float(value)
        case ast.UintType():
            return int(value) % (1 << (size or 64))
        case ast.BitType():
            return int(value) % (1 << (size or 1))
        case ast.IntType():
            half = 1 << ((size or 64) - 1)
            return (int(value) + half) % (2 * half) - half
        case ast.AngleType():
            step = math.tau / (1 << size) if size else None
            return (round(float(value) / step) * step if step else float(value)) % math.tau
        case ast.DurationType() if isinstance(value, Duration):
            return value
    raise FormatError("This type is not supported. Use bit, bool, int, uint, float, angle or duration.")


def _value_of(name: str, scope: Scope) -> Any:
    if name not in scope:
        raise FormatError(f"{name!r} is not defined here. Declare it first.")
    value = scope[name].value if isinstance(scope[name], Variable) else scope[name]
    if value is None:
        raise FormatError(f"{name!r} has no value yet. Give it one where it is declared.")
    return value


def _unary(name: str, operand: Any) -> Any:
    operand = number(operand)
    if name == "~" and isinstance(operand, Reading) and operand.is_plain:
        return computed("^", operand, (1 << len(operand.bits)) - 1)
    return computed("!" if name == "~" and isinstance(operand, bool) else _UNARY[name], operand)


def _binary(node: Any, scope: Scope) -> Any:
    name, first = node.op.name, number(evaluate(node.lhs, scope))
    if name in ("&&", "||") and isinstance(first, Reading):
        scope = without_calls(scope)
    elif name in ("&&", "||") and computed("bool", first) == (name == "||"):
        return name == "||"
    return computed(name, first, evaluate(node.rhs, scope))


def _called(name: str, arguments: list[Any], scope: Scope) -> Any:
    if not callable(scope.get(name)) or isinstance(scope[name], ParameterExpression):
        if name not in _FUNCTIONS:
            raise FormatError(f"The function {name!r} is not defined. Define it before its first use.")
        return computed(name, *arguments)
    if _NO_CALLS in scope:
        raise FormatError(f"{name!r} is called in a test of measured bits. Call it in a statement before.")
    return scope[name](arguments)


def _step(node: Any, scope: Scope) -> int:
    return 1 if node.step is None else integer(node.step, scope)


def _range(start: int, step: int, end: int) -> range:
    """A range includes its end."""
    return range(start, end + (1 if step > 0 else -1), step)


def _indexed(register: Any, index: Any, scope: Scope) -> Any:
    def place(node: Any) -> int:
        position = integer(node, scope)
        if not -len(register) <= position < len(register):
            raise FormatError(f"The index {position} is out of range. Give one below {len(register)}.")
        return position % len(register)

    match index:
        case [single] if isinstance(register, int) and (position := integer(single, scope)) >= 0:
            return bool(register >> position & 1)
        case ast.DiscreteSet():
            return [register[place(value)] for value in index.values]
        case [ast.RangeDefinition() as span]:
            step = _step(span, scope)
            first, last = (0, len(register) - 1)[:: 1 if step > 0 else -1]
            start = first if span.start is None else place(span.start)
            # An end past the register is let through, as by Qiskit's importer.
            end = last if span.end is None else min(integer(span.end, scope), len(register) - 1)
            return [register[at] for at in _range(start, step, end if end >= 0 else place(span.end))]
        case [single]:
            return register[place(single)]
    return _indexed(register[place(index[0])], index[1:], scope)


def _remainder(first: Any, second: Any) -> Any:
    if isinstance(first, int) and isinstance(second, int):
        return first - second * OPERATORS["/"](first, second)
    return math.fmod(first, second)


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, int) and isinstance(exponent, int):
        math.pow(base, exponent)  # This overflows at once where the exact power would fill the memory.
    return base**exponent


def _elementary(name: str, of_number: Callable[[float], float]) -> Callable[[Any], Any]:
    return lambda x: getattr(x, name)() if isinstance(x, ParameterExpression) else of_number(x)


_NEED_VALUES = {"==", "!=", "<", "<=", ">", ">=", "&&", "||", "!", "bool"}
_UNARY = {"-": "negative", "!": "!", "~": "~"}
_OPERATORS: dict[str, Callable[..., Any]] = OPERATORS | {
    "%": _remainder,
    "**": _power,
    "negative": lambda x: -1 * x,
    "~": operator.invert,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _elementary(name, getattr(math, name)) for name in ("sin", "cos", "tan", "exp", "log")},
    # Qiskit writes "asin" for "arcsin", and "abs", which the language lacks.
    **{
        prefix + name: _elementary(f"arc{name}", getattr(math, f"a{name}"))
        for name in ("sin", "cos", "tan")
        for prefix in ("arc", "a")
    },
    "abs": abs,
    "sqrt": lambda x: x**0.5,
    "ceiling": lambda x: float(math.ceil(float(x))),
    "floor": lambda x: float(math.floor(float(x))),
    "mod": _remainder,
    "pow": _power,
    "popcount": lambda x: operator.index(x).bit_count(),
}
