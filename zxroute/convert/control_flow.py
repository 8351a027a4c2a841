"""Qiskit's conditions, which may be any expression, as the comparisons of a program."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import qiskit.circuit
from qiskit.circuit import CASE_DEFAULT, ClassicalRegister, Clbit, IfElseOp, QuantumCircuit, WhileLoopOp
from qiskit.circuit.classical import expr, types

from zxroute.circuit.conditions import Comparison, Decision, Reading, applied, decision_of, loop_test
from zxroute.circuit.program import Conditional, Delay, Step
from zxroute.errors import InputError

_OPERATORS = {
    "LOGIC_NOT": "!",
    "LOGIC_AND": "&&",
    "LOGIC_OR": "||",
    "BIT_AND": "&",
    "BIT_OR": "|",
    "BIT_XOR": "^",
    "EQUAL": "==",
    "NOT_EQUAL": "!=",
    "LESS": "<",
    "LESS_EQUAL": "<=",
    "GREATER": ">",
    "GREATER_EQUAL": ">=",
    "SHIFT_LEFT": "<<",
    "SHIFT_RIGHT": ">>",
    "ADD": "+",
    "SUB": "-",
    "MUL": "*",
}


def steps_of(
    operation: Any, bit_at: Mapping[Clbit, int], read: Callable[[QuantumCircuit], tuple[Step, ...]]
) -> tuple[Step, ...]:
    """Return the steps of an `if`, a `while` or a `switch`. `read` gives those of one of its blocks."""

    def expanded(decision: Decision, cases: Sequence[tuple[Decision, Any]]) -> tuple[Step, ...]:
        """Run the first case's block if `decision` holds, and else go on to the next case."""
        while decision is False and len(cases) > 1:
            decision, cases = cases[1][0], cases[1:]
        if isinstance(decision, bool):
            return read(cases[0][1]) if decision else ()
        branches = expanded(decision.equal, cases), expanded(decision.unequal, cases)
        bits = tuple(bit_at[bit] for bit in decision.bits)
        repeats = isinstance(operation, WhileLoopOp)
        if repeats and not any(branches):
            raise InputError("A while loop does nothing, so it can never end. Remove it.")
        return (Conditional(bits, decision.value, *branches, repeats=repeats),)

    if isinstance(operation, IfElseOp | WhileLoopOp):
        decision = decision_of(_reading(operation.condition))
        if isinstance(operation, WhileLoopOp) and decision is not False:
            if decision is True:
                raise InputError("A while loop never ends. Give it a condition on measured bits.")
            loop_test(decision)
        cases = list(zip((decision, True), operation.blocks, strict=False))
    else:
        cases = [(_matches(operation.target, values), block) for values, block in operation.cases_specifier()]
    return expanded(cases[0][0], cases) if cases else ()


def loop_condition(loop: Conditional, tested: Any) -> Any:
    """Return the condition of Qiskit's `while` for a loop that tests the bit or register `tested`."""
    if not loop.otherwise:
        return tested, loop.value
    return (tested, 1 - loop.value) if len(loop.bits) == 1 else expr.not_equal(tested, loop.value)


def delay_of(operation: Any, qubits: Sequence[int]) -> Delay | None:
    if not isinstance(operation, qiskit.circuit.Delay):
        return None
    if not isinstance(operation.duration, int | float):
        raise InputError("A delay's duration is a symbol or a stretch. Give it a number.")
    return Delay(tuple(qubits), operation.duration, operation.unit)


def _matches(target: Any, values: Sequence[Any]) -> Decision:
    matches = CASE_DEFAULT in values
    for value in () if matches else values:
        matches = applied("||", [matches, applied("==", [_reading(target), int(value)])])
    return decision_of(matches)


def _reading(node: Any) -> Any:
    match node:
        case tuple():
            return applied("==", [_reading(node[0]), int(node[1])])
        case Clbit():
            return Reading.of([node])
        case ClassicalRegister():
            return Reading.of(list(node), is_register=True)
        case expr.Var() if not node.standalone:
            return _reading(node.var)
        case expr.Value():
            return node.value
        case expr.Cast():
            return _as_type(_reading(node.operand), node.type)
        case expr.Index():
            target, index = _reading(node.target), _reading(node.index)
            if isinstance(target, Reading) and target.is_plain and isinstance(index, int):
                return Reading.of(target.bits[index : index + 1])
            return applied("&", [applied(">>", [target, index]), 1])
        case expr.Unary() if node.op.name == "BIT_NOT":
            return applied("^", [_reading(node.operand), (1 << getattr(node.type, "width", 1)) - 1])
        case expr.Unary() if node.op.name in _OPERATORS:
            return applied(_OPERATORS[node.op.name], [_reading(node.operand)])
        case expr.Binary() if node.op.name in _OPERATORS:
            value = applied(_OPERATORS[node.op.name], [_reading(node.left), _reading(node.right)])
            return _as_type(value, node.type)
    raise InputError(f"A condition uses {node}, which is not made of measured bits. Test bits and registers.")


def _as_type(value: Any, type_: Any) -> Any:
    if isinstance(type_, types.Bool):
        return applied("bool", [value])
    if not isinstance(type_, types.Uint) or (
        getattr(value, "is_plain", False) and len(value.bits) <= type_.width
    ):
        return value
    return applied("cast", [value], lambda number: int(number) % (1 << type_.width))


def write_if(circuit: QuantumCircuit, condition: Any, write: Callable[[], object]) -> None:
    """Call `write` under the tests that show a reading of the circuit's bits to be other than 0."""

    def under(decision: Decision) -> None:
        if isinstance(decision, Comparison):
            whole = (register for register in circuit.cregs if tuple(register) == decision.bits)
            with circuit.if_test((next(whole, decision.bits[0]), decision.value)) as otherwise:
                under(decision.equal)
            if decision.unequal is not False:
                with otherwise:
                    under(decision.unequal)
        elif decision:
            write()

    under(decision_of(condition))


class Guard(NamedTuple):
    """That `bits`, the least significant first, read `value`, or that they do not."""

    bits: tuple[int, ...]
    value: int
    is_equal: bool


class Guarded(NamedTuple):
    operation: Any
    qubits: list[int]
    bits: list[int]
    guards: tuple[Guard, ...]


def guarded_operations(circuit: QuantumCircuit, library: str) -> Iterator[Guarded]:
    """Flatten the branches of `circuit`, for a `library` in which each operation has its own conditions."""

    def flattened(block: Any, qubits: Sequence[int], bits: Sequence[int], guards: Any) -> Iterator[Guarded]:
        qubit_at = dict(zip(block.qubits, qubits, strict=True))
        bit_at = dict(zip(block.clbits, bits, strict=True))
        for item in block.data:
            on, into = [qubit_at[qubit] for qubit in item.qubits], [bit_at[bit] for bit in item.clbits]
            if item.name == "if_else":
                tested, value = item.operation.condition
                read = tuple(bit_at[bit] for bit in ([tested] if isinstance(tested, Clbit) else tested))
                for branch, is_equal in zip(item.operation.blocks, (True, False), strict=False):
                    yield from flattened(branch, on, into, (*guards, Guard(read, int(value), is_equal)))
            elif item.name == "while_loop" or any(bit in guard.bits for guard in guards for bit in into):
                raise InputError(
                    f"{library} has no while loop, and no branch that measures into the bits that it tests. "
                    "Use to_qiskit() or to_qasm() for this circuit."
                )
            else:
                yield Guarded(item.operation, on, into, guards)

    return flattened(circuit, range(circuit.num_qubits), range(circuit.num_clbits), ())
