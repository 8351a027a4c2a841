"""Conversion to and from Qiskit circuits. Qubit i is qubit i, and bit i is bit i."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import qiskit.circuit
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import (
    AncillaRegister,
    AnnotatedOperation,
    BoxOp,
    CircuitInstruction,
    Clbit,
    ForLoopOp,
    IfElseOp,
    SwitchCaseOp,
    WhileLoopOp,
    library,
)
from qiskit.quantum_info import Clifford
from qiskit.synthesis import synth_permutation_basic
from qiskit.transpiler import Layout, TranspileLayout
from qiskit.transpiler.passes import HighLevelSynthesis

from zxroute.circuit.ccz import Ccz
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase, eighth_turns
from zxroute.circuit.program import (
    Barrier,
    Conditional,
    Delay,
    Measure,
    Names,
    Program,
    Register,
    Reset,
    Step,
    StepWriter,
)
from zxroute.circuit.small_unitaries import add_one_qubit, add_two_qubit
from zxroute.circuit.standard import STANDARD_GATES
from zxroute.circuit.symbols import total
from zxroute.convert.control_flow import delay_of, loop_condition, steps_of
from zxroute.convert.expressions import from_angle, to_expression, with_parameters
from zxroute.errors import InputError

_NAMES = [kind.name.lower() for kind in Kind]
_ROTATIONS = {"rx": library.RXGate, "ry": library.RYGate, "rz": library.RZGate}
_fixed_gates = cache(library.get_standard_gate_name_mapping)


def from_qiskit(circuit: QuantumCircuit) -> Program:
    """Expand `circuit` into a program, with its global phase and no ancilla.

    Raises:
        InputError: An operation has no definition, or depends on more than measured bits.
    """
    writer = StepWriter(circuit.num_qubits)
    _read(circuit, range(circuit.num_qubits), range(circuit.num_clbits), writer)
    bit_registers = _registers(circuit.cregs, circuit.clbits)
    if circuit.clbits and not bit_registers:
        bit_registers = (Register("c", circuit.num_clbits),)
    # Bits that are in no register at all get one, since a sampler reports only registers.
    cregs = circuit.cregs or [ClassicalRegister(name="c", bits=circuit.clbits)] * bool(circuit.clbits)
    names = Names(tuple(circuit.parameters), tuple(circuit.clbits), tuple(cregs))
    qubit_registers = _registers(circuit.qregs, circuit.qubits)
    return Program(circuit.num_qubits, writer.finish(), bit_registers, qubit_registers, names)


def to_qiskit(program: Program) -> QuantumCircuit:
    """Build the Qiskit circuit of `program`, with its global phase."""
    names = program.names
    circuit = QuantumCircuit(*(QuantumRegister(size, name) for name, size in _named_qubits(program)))
    circuit.add_bits(names.clbits)
    circuit.add_register(*names.cregs, *_further_registers(program))
    _write(program.steps, circuit, {parameter.name: parameter for parameter in names.parameters})
    # Whatever binds the source must bind this, even if a parameter's rotations have cancelled.
    if cancelled := [parameter for parameter in names.parameters if not circuit.has_parameter(parameter)]:
        circuit.global_phase = with_parameters(circuit.global_phase, cancelled)
    return circuit


def set_layout(circuit: QuantumCircuit, initial: Sequence[int], final: Sequence[int], n_inputs: int) -> None:
    """Record the layouts as `transpile` does. The qubits past `n_inputs` are its ancillas."""
    registers = [QuantumRegister(n_inputs, "q"), AncillaRegister(len(initial) - n_inputs, "ancilla")]
    inputs = [qubit for register in registers for qubit in register]
    start = Layout(dict(zip(inputs, initial, strict=True)))
    for register in filter(len, registers):
        start.add_register(register)
    moves = Layout({circuit.qubits[place]: end for place, end in zip(initial, final, strict=True)})
    numbers = {qubit: index for index, qubit in enumerate(inputs)}
    # Qiskit has no public way to set it.
    circuit._layout = TranspileLayout(start, numbers, moves, n_inputs, list(circuit.qubits))


def _further_registers(program: Program) -> Iterator[ClassicalRegister]:
    """Yield registers for the bits that did not come from Qiskit."""
    start = 0
    for name, size in program.bit_registers:
        if start >= len(program.names.clbits) and name not in {own.name for own in program.names.cregs}:
            yield ClassicalRegister(size, name)
        start += size


def _registers(registers: Sequence[Any], bits: Sequence[Any]) -> tuple[Register, ...]:
    """Return the registers if they hold each bit once and in order, as a program's do."""
    if [bit for register in registers for bit in register] != list(bits):
        return ()
    return tuple(Register(register.name, register.size) for register in registers)


def _read(circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int], writer: StepWriter) -> None:
    qubit_at = dict(zip(circuit.qubits, qubits, strict=True))
    bit_at = dict(zip(circuit.clbits, bits, strict=True))
    writer.gates.shift(from_angle(circuit.global_phase))
    for instruction in circuit.data:
        operands = [qubit_at[qubit] for qubit in instruction.qubits]
        # A user's own gate may borrow a standard name, and an open control changes the name.
        expand = STANDARD_GATES.get(instruction.name) if instruction.is_standard_gate() else None
        if expand is not None:
            expand(writer.gates, *operands, *map(from_angle, instruction.params))
        elif isinstance(instruction.operation, IfElseOp | SwitchCaseOp | WhileLoopOp):
            for step in _conditional(instruction, operands, bit_at, writer.gates.n_qubits):
                writer.gates.extend(step) if isinstance(step, GateList) else writer.cut(step)
        else:
            _read_other(instruction.operation, operands, [bit_at[bit] for bit in instruction.clbits], writer)


def _read_other(operation: Any, qubits: list[int], bits: list[int], writer: StepWriter) -> None:
    # By type, since a gate of the user's may have any name.
    if isinstance(operation, qiskit.circuit.Measure):
        writer.cut(Measure(qubits[0], bits[0]))
    elif isinstance(operation, qiskit.circuit.Reset):
        writer.cut(Reset(qubits[0]))
    elif isinstance(operation, qiskit.circuit.Barrier):
        writer.cut(Barrier(tuple(qubits)))
    elif isinstance(operation, library.UnitaryGate) and len(qubits) <= 2:
        (add_one_qubit, add_two_qubit)[len(qubits) - 1](writer.gates, operation.to_matrix(), *qubits)
    elif (delay := delay_of(operation, qubits)) is not None:
        writer.cut(delay)
    elif isinstance(operation, ForLoopOp):
        values, counter, body = operation.params
        for value in values:
            bound = body.assign_parameters({counter: value}) if counter in body.parameters else body
            _read(bound, qubits, bits, writer)
    elif isinstance(operation, BoxOp):
        _read(operation.body, qubits, bits, writer)
    else:
        _read(_definition(operation), qubits, bits, writer)


def _definition(operation: Any) -> QuantumCircuit:
    if isinstance(operation, AnnotatedOperation):
        return _annotated(operation)
    if isinstance(operation, Clifford):
        return operation.to_circuit()
    if isinstance(operation, library.PermutationGate):
        return synth_permutation_basic(operation.pattern)
    if getattr(operation, "definition", None) is None:
        raise InputError(
            f"The operation {operation.name!r} is unknown and has no definition. Define it in standard "
            "gates or remove it; besides gates, zxroute takes measure, reset, barrier, delay, if and loops."
        )
    return operation.definition


def _annotated(operation: AnnotatedOperation) -> QuantumCircuit:
    """Qiskit's synthesis knows gates by their names, so it is shown only the standard ones."""
    base = QuantumCircuit(operation.base_op.num_qubits)
    base.append(operation.base_op, base.qubits)
    if not base.data[0].is_standard_gate():
        plain = to_qiskit(from_qiskit(base)).to_gate()
        operation = AnnotatedOperation(plain, operation.modifiers)
    alone = QuantumCircuit(operation.num_qubits)
    alone.append(operation, alone.qubits)
    return HighLevelSynthesis(qubits_initially_zero=False)(alone)


def _conditional(instruction: Any, qubits: list[int], bit_at: dict[Clbit, int], n_qubits: int) -> Any:
    def read(block: QuantumCircuit) -> tuple[Step, ...]:
        writer = StepWriter(n_qubits)
        _read(block, qubits, [bit_at[bit] for bit in instruction.clbits], writer)
        return writer.finish()

    return steps_of(instruction.operation, bit_at, read)


def _named_qubits(program: Program) -> Sequence[Register]:
    taken = {register.name for register in (*program.bit_registers, *program.names.cregs)}
    if program.qubit_registers and not taken.intersection(name for name, _ in program.qubit_registers):
        return program.qubit_registers
    name = "q"
    while name in taken:
        name += "_"
    return [Register(name, program.n_qubits)]


def _write(steps: Sequence[Step], circuit: QuantumCircuit, parameters: dict[str, Any]) -> None:
    phases = []
    for step in steps:
        match step:
            case Ccz():
                circuit.ccz(*step.qubits)
            case GateList():
                phases.append(_write_gates(step, circuit, parameters))
            case Measure():
                circuit.measure(step.qubit, step.bit)
            case Reset():
                circuit.reset(step.qubit)
            case Delay():
                circuit.delay(step.duration, list(step.qubits), step.unit)
            case Barrier():
                circuit.barrier(*step.qubits)
            case Conditional(repeats=True):
                with circuit.while_loop(loop_condition(step, _tested(circuit, step.bits))):
                    _write(step.body + step.otherwise, circuit, parameters)
            case Conditional():
                with circuit.if_test((_tested(circuit, step.bits), step.value)) as otherwise:
                    _write(step.body, circuit, parameters)
                if step.otherwise:
                    with otherwise:
                        _write(step.otherwise, circuit, parameters)
    circuit.global_phase = to_expression(total(phases), parameters)  # In a branch, it is the branch's own.


def _tested(circuit: QuantumCircuit, positions: tuple[int, ...]) -> Any:
    bits = [circuit.clbits[position] for position in positions]
    for register in circuit.cregs:
        if list(register) == bits:
            return register
    if len(bits) > 1:
        raise InputError("A condition tests a register that overlaps another. Give each bit one register.")
    return bits[0]


def _write_gates(gates: GateList, circuit: QuantumCircuit, parameters: dict[str, Any]) -> Phase:
    """Append `gates`, and return the global phase that they still need."""
    # The builder of an `if` must see each gate. Without bits there is none, and Qiskit's fast path is safe.
    append = (lambda item: circuit.append(item, copy=False)) if circuit.num_clbits else circuit._append
    qubits = circuit.qubits
    made: dict[tuple[str, int, int], CircuitInstruction] = {}
    left_out = 0.0  # A T gate has a phase that its rotation lacks.
    for kind, control, target, phase in gates:
        name = _NAMES[kind]
        if kind == Kind.RZ and phase is not None and (eighths := eighth_turns(phase)) in (1, -1):
            name, phase = "t" if eighths == 1 else "tdg", None
            left_out -= eighths / 8
        if phase is not None:
            angle = to_expression(phase, parameters)
            append(CircuitInstruction(_ROTATIONS[name](angle), (qubits[target],)))
            continue
        if (name, control, target) not in made:
            operands = (qubits[target],) if control == target else (qubits[control], qubits[target])
            made[name, control, target] = CircuitInstruction(_fixed_gates()[name], operands)
        append(made[name, control, target])
    return gates.global_phase + left_out % 2
