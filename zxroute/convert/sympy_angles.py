"""Angles as Cirq and pytket hold them: half turns, as numbers or in SymPy."""

import math
from functools import reduce
from operator import add, mul
from typing import Any

import sympy
from qiskit.circuit import Parameter, ParameterExpression

from zxroute.errors import InputError

_FUNCTIONS = {name: name for name in ("sin", "cos", "tan", "exp", "log", "sign")}
_FUNCTIONS |= {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "Abs": "abs"}


class Symbols:
    """Gives one Qiskit parameter to each name."""

    def __init__(self) -> None:
        self._parameters: dict[str, Parameter] = {}

    def radians(self, half_turns: Any) -> Any:
        # SymPy cancels the π of an angle that was given in radians.
        is_symbolic = getattr(half_turns, "free_symbols", None)
        return self._converted(half_turns * sympy.pi) if is_symbolic else math.pi * float(half_turns)

    def _converted(self, node: Any) -> Any:
        if not node.free_symbols:
            if not node.is_real:
                raise InputError(f"An angle has {node}, which is not a real number. Correct it.")
            return int(node) if node.is_Integer else float(node)
        if node.is_Symbol:
            return self._parameters.setdefault(node.name, Parameter(node.name))
        operands = [self._converted(operand) for operand in node.args]
        if node.is_Add or node.is_Mul or node.is_Pow:
            return reduce(add if node.is_Add else mul if node.is_Mul else pow, operands)
        if (name := type(node).__name__) not in _FUNCTIONS:
            raise InputError(f"An angle uses {name}, which is not supported. Give its symbols values first.")
        return getattr(operands[0], _FUNCTIONS[name])()


def half_turns(radians: Any) -> Any:
    if not isinstance(radians, ParameterExpression) or not radians.parameters:
        return float(radians) / math.pi
    # Qiskit writes the elements of a vector as indexed objects, and the libraries bind only symbols.
    expression = sympy.sympify(radians.sympify())
    plain = {each: sympy.Symbol(str(each)) for each in expression.atoms(sympy.Indexed)}
    return sympy.expand_mul(expression.xreplace(plain) / math.pi)
