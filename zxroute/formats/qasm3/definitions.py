"""A file's own gates, and expanding a call of any gate."""

from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from openqasm3 import ast
from qiskit.circuit import Barrier, Qubit

from zxroute.errors import FormatError
from zxroute.formats import limits
from zxroute.formats.qasm3.expressions import Scope, angle, evaluate, integer
from zxroute.formats.qasm3.gates import Definition, Factor, controlled, inverted, raised
from zxroute.formats.qasm3.scopes import Names, Work, blaming, distinct_qubits, members, unsupported


class Definitions:
    def __init__(self, built_in: Mapping[str, Definition], work: Work) -> None:
        self._gates, self._work = ChainMap[str, Definition]({}, dict(built_in)), work

    def define(self, node: Any, scope: Names) -> None:
        name, names = node.name.name, [each.name for each in (*node.arguments, *node.qubits)]
        if name in self._gates.maps[0] or name == "U" or len(set(names)) < len(names):
            raise FormatError(f"The gate {name!r} or one of its arguments is defined twice. Rename one.")
        self._check_calls(node.body, name)
        constants = {key: value for key, value in scope.items() if isinstance(value, int | float | list)}

        def expanded(angles: Sequence[Any], qubits: Sequence[Qubit]) -> list[Factor]:
            own = dict(zip(names, (*angles, *qubits), strict=True))
            return self._product(node.body, ChainMap(own, constants), qubits)

        self._gates[name] = Definition(len(node.arguments), len(node.qubits), expanded)

    def _check_calls(self, body: Sequence[Any], name: str) -> None:
        """A definition may call only earlier gates, so none can call itself."""
        for statement in body:
            with blaming(statement):
                if isinstance(statement, ast.ForInLoop):
                    self._check_calls(statement.block, name)
                elif isinstance(statement, ast.QuantumGate):
                    self._gate(statement.name.name)
                    if statement.name.name == name:
                        raise FormatError(f"The gate {name!r} calls itself. Rename it.")
                elif not isinstance(statement, ast.QuantumPhase | ast.QuantumBarrier):
                    raise unsupported(statement)

    def _gate(self, name: str) -> Definition:
        if name not in self._gates:
            raise FormatError(f"The gate {name!r} is not defined. Define it before its first use.")
        return self._gates[name]

    def _product(self, body: Sequence[Any], scope: Names, everything: Sequence[Qubit]) -> list[Factor]:
        factors: list[Factor] = []
        for statement in body:
            factors += self.factors(statement, scope, everything)
            limits.GATES.check(len(factors))
        return factors

    def factors(self, node: Any, scope: Names, everything: Sequence[Qubit]) -> list[Factor]:
        """Expand a statement that may stand in a definition, where the qubits are `everything`."""
        if isinstance(node, ast.ForInLoop):
            with self._work.loop(node, scope) as turns:
                return [each for inner in turns for each in self._product(node.block, inner, everything)]
        operands = [evaluate(operand, scope) for operand in node.qubits]
        self._work.spend(1)
        if isinstance(node, ast.QuantumBarrier):
            qubits = distinct_qubits(operands) if operands else tuple(everything)
            return [Factor(Barrier(len(qubits)), qubits)] if qubits else []
        is_phase = isinstance(node, ast.QuantumPhase)
        name, arguments = ("gphase", [node.argument]) if is_phase else (node.name.name, node.arguments)
        angles = [angle(argument, scope) for argument in arguments]
        return [
            factor
            for qubits in _broadcast(operands)
            for factor in self._modified(name, angles, node.modifiers, qubits, scope)
        ]

    def _modified(
        self, name: str, angles: list[Any], modifiers: Sequence[Any], qubits: Sequence[Qubit], scope: Scope
    ) -> list[Factor]:
        if not modifiers:
            gate = self._gate(name)
            if len(angles) != gate.n_angles or (len(qubits) != gate.n_qubits and name != "gphase"):
                raise FormatError(
                    f"The gate {name!r} takes {gate.n_angles} angles and {gate.n_qubits} qubits, "
                    f"but has {len(angles)} and {len(qubits)}. Correct the statement."
                )
            return gate.factors(angles, qubits)
        kind, argument = modifiers[0].modifier.name, modifiers[0].argument
        count = 0 if kind in ("inv", "pow") else 1 if argument is None else integer(argument, scope)
        if kind.endswith("ctrl") and not 0 < count <= len(qubits):
            raise FormatError(f"The gate {name!r} cannot have {count} controls here. Give a qubit for each.")
        inner = self._modified(name, angles, modifiers[1:], qubits[count:], scope)
        if kind == "pow":
            return raised(inner, qubits, float(angle(argument, scope)))
        return inverted(inner) if kind == "inv" else controlled(inner, qubits[:count], kind == "ctrl")


def _broadcast(operands: list[Any]) -> Iterator[list[Qubit]]:
    """A gate on registers acts on their first qubits, then on their second, and so on."""
    columns = [members(operand, Qubit) for operand in operands]
    sizes = {
        len(column) for column, each in zip(columns, operands, strict=True) if not isinstance(each, Qubit)
    }
    if len(sizes) > 1:
        raise FormatError("A gate acts on registers of different sizes. Give each the same size.")
    for index in range(max(sizes, default=1)):
        qubits = [column[index % len(column)] for column in columns]
        if len(set(qubits)) < len(qubits):
            raise FormatError("A gate has a duplicate qubit. Give it each qubit once.")
        yield qubits
