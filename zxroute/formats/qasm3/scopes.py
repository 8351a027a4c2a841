"""What every kind of statement needs: names, operands, a count of the work done, and errors with a line."""

import re
from collections import ChainMap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from qiskit import ClassicalRegister, QiskitError, QuantumRegister
from qiskit.circuit import Qubit

from zxroute.errors import FormatError, InputError
from zxroute.formats import limits
from zxroute.formats.qasm3.expressions import cast, evaluate

Names = ChainMap[str, Any]


class Work:
    """Holds a program to the limits as it runs, since its loops may have bounds that only running finds."""

    def __init__(self) -> None:
        self._n_steps = self._n_turns = 0
        self._repeats = 1  # how often the open `for` loops will run their innermost body

    def spend(self, n_steps: int) -> None:
        self._n_steps += n_steps
        limits.GATES.check(self._n_steps // 2)  # A gate is one statement, and about one factor.

    def turn(self) -> None:
        self._n_turns += 1
        limits.TURNS.check(self._n_turns)

    @contextmanager
    def loop(self, node: Any, scope: Names) -> Iterator[Iterator[Names]]:
        """Give the scope of each turn of a `for` loop."""
        values, outer = evaluate(node.set_declaration, scope), self._repeats
        limits.GATES.check(outer * len(values[: limits.GATES.most + 1]))
        self.spend(len(values))
        self._repeats *= max(len(values), 1)
        name = node.identifier.name
        try:
            yield (scope.new_child({name: cast(value, node.type, scope)}).new_child() for value in values)
        finally:
            self._repeats = outer


def bind(scope: Names, name: str, value: Any) -> None:
    if name in scope.maps[0]:
        raise FormatError(f"{name!r} is already defined. Choose another name.")
    scope[name] = value


def members(value: Any, kind: type) -> list[Any]:
    members = list(value) if isinstance(value, list | QuantumRegister | ClassicalRegister) else [value]
    if not all(isinstance(member, kind) for member in members):
        raise FormatError(
            f"An operand must be a {'qubit' if kind is Qubit else 'bit'} or a register of them."
        )
    return members


def distinct_qubits(operands: Sequence[Any]) -> tuple[Qubit, ...]:
    return tuple(dict.fromkeys(qubit for operand in operands for qubit in members(operand, Qubit)))


def unsupported(node: Any) -> FormatError:
    kind = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", type(node).__name__).lower().replace("iodeclaration", "input")
    return FormatError(
        f"This {kind} is not supported here. Remove it, or write what it does as gates, measurements, "
        "resets and tests of bits."
    )


@contextmanager
def blaming(statement: Any) -> Iterator[None]:
    line = statement.span and statement.span.start_line
    try:
        yield
    except FormatError as error:
        raise FormatError(error.reason, line=error.line or line) from error.__cause__
    except InputError as error:
        raise FormatError(str(error), line=line) from None
    except (LookupError, ArithmeticError, TypeError, ValueError, RuntimeError, QiskitError) as error:
        cause = str(getattr(error, "message", error))[:200].rstrip(".")
        raise FormatError(f"Cannot evaluate this: {cause}. Correct the statement.", line=line) from error
