"""Running a program's statements, to leave a Qiskit circuit.

Whatever does not depend on a measurement is done now: loops are unrolled, subroutines are inlined and
variables are followed. What is left are tests of measured bits.
"""

from collections import ChainMap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

from openqasm3 import ast
from qiskit.circuit import ClassicalRegister, Clbit, Parameter, Qubit

from zxroute.circuit.conditions import Comparison, Decision, decision_of, loop_test
from zxroute.errors import FormatError
from zxroute.formats import limits
from zxroute.formats.qasm3.definitions import Definitions
from zxroute.formats.qasm3.expressions import (
    CONSTANTS,
    Variable,
    cast,
    computed,
    evaluate,
    integer,
    known,
    number,
    without_calls,
)
from zxroute.formats.qasm3.gates import built_in_gates
from zxroute.formats.qasm3.output import Output
from zxroute.formats.qasm3.scopes import Names, Work, bind, blaming, distinct_qubits, members, unsupported

Action: TypeAlias = Callable[[], None]

_RESULT = "result bits"  # the key, in a subroutine's scope, of where its returned bits go


def circuit_of(tree: Any, n_physical: int, *, is_from_braket: bool) -> Any:
    """Build the circuit of a syntax tree that names `n_physical` qubits as $0, $1 and so on."""
    interpreter = _Interpreter(n_physical, is_from_braket=is_from_braket)
    physical = {f"${index}": qubit for index, qubit in enumerate(interpreter.out.circuit.qubits)}
    try:
        interpreter.run(tree.statements, ChainMap(CONSTANTS | physical))
    except _Jump as jump:
        if not isinstance(jump.node, ast.EndStatement):
            raise unsupported(jump.node) from None
    return interpreter.out.finished()


class _Jump(Exception):
    """A break, continue, return or end, on its way to the statement that it leaves."""

    def __init__(self, node: Any, value: Any = None) -> None:
        self.node, self.value = node, value


class _Subroutine:
    def __init__(self, node: Any, call: Callable[..., Any]) -> None:
        self.node, self._call = node, call

    def __call__(self, arguments: list[Any], target: Any = None) -> Any:
        return self._call(self.node, arguments, target)


class _Interpreter:
    def __init__(self, n_physical: int, *, is_from_braket: bool) -> None:
        self.out, self._work, self._n_calls = Output(n_physical), Work(), 0
        self._gates = Definitions(built_in_gates(is_from_braket=is_from_braket), self._work)

    def run(self, statements: Sequence[Any], scope: Names) -> None:
        for statement in statements:
            with blaming(statement):
                self._work.spend(1)
                self._run(statement, scope)

    def _run(self, node: Any, scope: Names) -> None:
        match node:
            case ast.QuantumGate() | ast.QuantumPhase() | ast.QuantumBarrier():
                factors = self._gates.factors(node, scope, self.out.circuit.qubits)
                self._work.spend(len(factors))
                self.out.add_gates(factors)
            case ast.QuantumMeasurementStatement():
                self._measure(node.measure, node.target and evaluate(node.target, scope), scope)
            case ast.QuantumReset():
                self.out.circuit.reset(members(evaluate(node.qubits, scope), Qubit))
            case ast.DelayInstruction():
                qubits = distinct_qubits([evaluate(operand, scope) for operand in node.qubits])
                self.out.delay(evaluate(node.duration, scope), qubits or self.out.circuit.qubits)
            case ast.ClassicalAssignment():
                self._assign(node, scope)
            case ast.ExpressionStatement():
                evaluate(node.expression, scope)
            case ast.BranchingStatement():
                blocks = (self._block(block, scope) for block in (node.if_block, node.else_block))
                self._branch(_decision(evaluate(node.condition, scope)), *blocks)
            case ast.SwitchStatement():
                self._switch(number(evaluate(node.target, scope)), node.cases, node.default, scope)
            case ast.ForInLoop():
                with self._work.loop(node, scope) as turns:
                    all(self._turn(node.block, inner) for inner in turns)
            case ast.WhileLoop():
                self._while(node, scope)
            case ast.Box() | ast.CompoundStatement():
                self.run(node.body if isinstance(node, ast.Box) else node.statements, scope.new_child())
            case ast.ReturnStatement(expression=ast.QuantumMeasurement()):
                raise _Jump(node, self._measure(node.expression, scope.get(_RESULT), scope))
            case ast.ReturnStatement():
                raise _Jump(node, node.expression and evaluate(node.expression, scope))
            case ast.BreakStatement() | ast.ContinueStatement() | ast.EndStatement():
                raise _Jump(node)
            case _:
                self._declare(node, scope)

    def _declare(self, node: Any, scope: Names) -> None:
        match node:
            case ast.AliasStatement():
                bind(scope, node.target.name, evaluate(node.value, scope))
            case ast.QuantumGateDefinition():
                self._gates.define(node, scope)
            case ast.SubroutineDefinition():
                bind(scope, node.name.name, _Subroutine(node, partial(self._call, scope)))
            case ast.QubitDeclaration():
                size = node.size and integer(node.size, scope)
                bind(scope, node.qubit.name, self.out.new_qubits(node.qubit.name, size))
            case ast.IODeclaration(ast.IOKeyword.input, ast.FloatType() | ast.AngleType()):
                bind(scope, node.identifier.name, symbol := Parameter(node.identifier.name))
                self.out.inputs.append(symbol)
            case ast.IODeclaration(ast.IOKeyword.output, ast.BitType()):
                self._declare_bits(node, None, scope)
            case ast.ClassicalDeclaration(ast.BitType()):
                self._declare_bits(node, node.init_expression, scope)
            case ast.ConstantDeclaration():
                value = known(cast(evaluate(node.init_expression, scope), node.type, scope))
                bind(scope, node.identifier.name, value)
            case ast.ClassicalDeclaration():
                value = node.init_expression and evaluate(node.init_expression, scope)
                self._declare_variable(node.identifier.name, node.type, value, scope)
            case _:
                raise unsupported(node)

    def _declare_variable(self, name: str, type_: Any, value: Any, scope: Names) -> None:
        value = None if value is None else known(cast(value, type_, scope))
        bind(scope, name, Variable(type_, value, self.out.depth))

    def _declare_bits(self, node: Any, start: Any, scope: Names) -> None:
        name = node.identifier.name
        if isinstance(start, ast.BitstringLiteral | ast.IntegerLiteral | ast.BooleanLiteral) and start.value:
            self._declare_variable(name, node.type, start.value, scope)  # No device sets a bit by itself.
            return
        bits = scope.maps[0].get(f"{_RESULT} of {name}")
        if bits is None:
            bits = self.out.new_bits(name, node.type.size and integer(node.type.size, scope))
        bind(scope, name, bits)
        if start is not None:
            self._assign_bits(bits, start, scope)

    def _assign(self, node: Any, scope: Names) -> None:
        is_whole = isinstance(node.lvalue, ast.Identifier)
        variable = scope.get(node.lvalue.name if is_whole else node.lvalue.name.name)
        if not isinstance(variable, Variable) and node.op.name == "=":
            self._assign_bits(evaluate(node.lvalue, scope), node.rvalue, scope)
            return
        if not isinstance(variable, Variable) or not is_whole:
            raise FormatError("This changes a part of a variable, a bit or a constant. Set a whole variable.")
        if variable.depth < self.out.depth:
            raise FormatError("This would make a variable depend on a measurement. Declare it in the block.")
        value = evaluate(node.rvalue, scope)
        if node.op.name != "=":
            value = computed(node.op.name[:-1], evaluate(node.lvalue, scope), value)
        variable.value = known(cast(value, variable.type, scope))

    def _assign_bits(self, target: Any, node: Any, scope: Names) -> None:
        bits = members(target, Clbit)
        match node:
            case ast.QuantumMeasurement():
                self._measure(node, target, scope)
            case ast.BinaryExpression(op, ast.FunctionCall(), ast.IntegerLiteral(1)) if op.name == "^":
                with self.out.inverting(bits[0]):
                    self._assign_bits(target, node.lhs, scope)
            case ast.FunctionCall() if isinstance(subroutine := scope.get(node.name.name), _Subroutine):
                arguments = [evaluate(argument, scope) for argument in node.arguments]
                self.out.check_holds(bits, subroutine(arguments, target))
            case _:
                self.out.check_holds(bits, evaluate(node, scope))

    def _measure(self, node: Any, target: Any, scope: Names) -> Any:
        qubits = members(evaluate(node.qubit, scope), Qubit)
        target = self.out.new_bits("unnamed", len(qubits)) if target is None else target
        self.out.measure(qubits, members(target, Clbit))
        return target

    def _block(self, statements: Sequence[Any], scope: Names) -> Action | None:
        return (lambda: self.run(statements, scope.new_child())) if statements else None

    def _branch(self, decision: Decision, if_true: Action | None, if_false: Action | None) -> None:
        def rest(decision: Decision) -> Action | None:
            if isinstance(decision, Comparison):
                return lambda: self.out.branch(decision, *map(_sealed, map(rest, decision[2:])))
            return if_true if decision else if_false

        if action := rest(decision):
            action()

    def _switch(self, tested: Any, cases: Sequence[Any], default: Any, scope: Names) -> None:
        for index, (values, block) in enumerate(cases):
            matches = False
            for value in values:
                matches = computed("||", matches, computed("==", tested, integer(value, scope)))
            if decision := _decision(matches):
                later = cases[index + 1 :]
                others = partial(self._switch, tested, later, default, scope) if later or default else None
                self._branch(decision, self._block(block.statements, scope), others)
                return
        self.run(default.statements if default else (), scope.new_child())

    def _while(self, node: Any, scope: Names) -> None:
        while (decision := _decision(evaluate(node.while_condition, scope))) is True:
            self._work.turn()
            if not self._turn(node.block, scope.new_child()):
                return
        if decision:
            evaluate(node.while_condition, without_calls(scope))
            self.out.repeat(loop_test(decision), _sealed(self._block(node.block, scope)))

    def _turn(self, block: Sequence[Any], scope: Names) -> bool:
        """Run one turn of a loop, and tell whether the loop goes on."""
        try:
            self.run(block, scope)
        except _Jump as jump:
            if not isinstance(jump.node, ast.BreakStatement | ast.ContinueStatement):
                raise
            return isinstance(jump.node, ast.ContinueStatement)
        return True

    def _call(self, outer: Names, node: Any, arguments: list[Any], target: Any) -> Any:
        """Inline a subroutine. The bits that it returns are measured straight into `target`, if given."""
        self._work.turn()
        limits.NESTING.check(self._n_calls + 1)
        scope, passed = self._scope_of_call(node, arguments, outer.new_child({_RESULT: target}))
        match node.body:
            case [*_, ast.ReturnStatement(expression=ast.Identifier(name))]:
                scope[f"{_RESULT} of {name}"] = target
        self._n_calls += 1
        try:
            with self.out.protecting(passed):
                self.run(node.body, scope)
        except _Jump as jump:
            if not isinstance(jump.node, ast.ReturnStatement):
                raise
            is_number = isinstance(jump.value, int | float) and node.return_type is not None
            return cast(jump.value, node.return_type, scope) if is_number else jump.value
        finally:
            self._n_calls -= 1
        return None

    def _scope_of_call(self, node: Any, arguments: list[Any], scope: Names) -> tuple[Names, list[Clbit]]:
        """Bind the arguments, and return the measured bits among them too."""
        if len(arguments) != len(node.arguments):
            raise FormatError(f"{node.name.name!r} takes {len(node.arguments)} arguments. Correct the call.")
        passed: list[Clbit] = []
        for formal, value in zip(node.arguments, arguments, strict=True):
            name = formal.name.name
            if isinstance(formal, ast.QuantumArgument):
                size = integer(formal.size, scope) if formal.size else 1
                if len(qubits := members(value, Qubit)) != size:
                    raise FormatError(f"The argument {name!r} takes {size} qubits. Correct the call.")
                bind(scope, name, qubits if formal.size else qubits[0])
            elif isinstance(formal.type, ast.BitType) and isinstance(value, Clbit | ClassicalRegister | list):
                passed += members(value, Clbit)
                bind(scope, name, value)
            else:
                self._declare_variable(name, formal.type, value, scope)
        return scope, passed


def _decision(value: Any) -> Decision:
    return decision_of(computed("bool", value))


def _sealed(action: Action | None) -> Action | None:
    """Whether a block runs is not known yet, so nothing may jump out of it."""

    def sealed() -> None:
        try:
            action()  # type: ignore[misc]
        except _Jump as jump:
            raise FormatError(
                "A break, continue, return or end depends on a measurement. Put what it skips under "
                "an 'if', or test the bits in the condition of a 'while'.",
                line=jump.node.span.start_line,
            ) from None

    return sealed if action else None
