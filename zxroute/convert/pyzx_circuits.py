"""Conversion to and from PyZX circuits. Qubit i is qubit i."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import pyzx
from pyzx.circuit import gates as zx
from pyzx.symbolic import Poly

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import HALF, Phase, as_phase, eighth_turns
from zxroute.circuit.program import Barrier, Conditional, Measure, Program, Register, Reset, Step, StepWriter
from zxroute.circuit.standard import STANDARD_GATES
from zxroute.circuit.symbols import Symbolic
from zxroute.errors import InputError

# PyZX's gates subclass unrelated ones (SWAP is a CZ), so they are looked up by their exact type.
# Each has its standard name, and the attributes that hold its phases.
_STANDARD: dict[type, tuple[str, ...]] = {
    **dict.fromkeys((zx.ZPhase, zx.Z, zx.S, zx.T), ("rz", "phase")),
    **dict.fromkeys((zx.XPhase, zx.NOT, zx.SX), ("rx", "phase")),
    **dict.fromkeys((zx.YPhase, zx.Y), ("ry", "phase")),
    zx.HAD: ("h",),
    zx.CNOT: ("cx",),
    zx.CY: ("cy",),
    zx.CZ: ("cz",),
    zx.XCX: ("xcx",),
    zx.SWAP: ("swap",),
    zx.CHAD: ("ch",),
    zx.CSX: ("csx",),
    zx.CCZ: ("ccz",),
    zx.Tofolli: ("ccx",),
    zx.CSWAP: ("cswap",),
    zx.CRX: ("crx", "phase"),
    zx.CRY: ("cry", "phase"),
    zx.CRZ: ("crz", "phase"),
    zx.CPhase: ("cp", "phase"),
    zx.RXX: ("rxx", "phase"),
    zx.U2: ("u2", "theta", "phi"),
    zx.U3: ("u3", "theta", "phi", "rho"),
    zx.CU3: ("cu3", "theta", "phi", "rho"),
    zx.CU: ("cu", "theta", "phi", "rho", "gamma"),
}
_OPERANDS = ("ctrl1", "ctrl2", "control", "target")

# SX is written as a rotation because plain OpenQASM 2 has no `sx`.
_CLIFFORDS: dict[int, Callable[[int], zx.Gate]] = {
    Kind.H: zx.HAD,
    Kind.X: zx.NOT,
    Kind.Y: zx.Y,
    Kind.Z: zx.Z,
    Kind.S: zx.S,
    Kind.SDG: partial(zx.S, adjoint=True),
    Kind.SX: partial(zx.XPhase, phase=HALF),
    Kind.SXDG: partial(zx.XPhase, phase=-HALF),
}


def phase_from_pyzx(phase: Any) -> Phase:
    if isinstance(phase, Poly):
        if phase.free_vars():
            return Symbolic.from_pyzx(phase)
        phase = sum(value for value, _ in phase.terms)
    return as_phase(phase)


def phase_to_pyzx(phase: Phase) -> Any:
    """PyZX refuses floats, so one becomes the fraction with exactly its value."""
    return phase.to_pyzx() if isinstance(phase, Symbolic) else Fraction(phase)


def from_pyzx(circuit: pyzx.Circuit) -> Program:
    """Expand `circuit` into a program, up to a global phase.

    Raises:
        InputError: A gate is unknown, or names a qubit twice or one that the circuit lacks.
    """
    if any(circuit._initialize_qubits or ()) or circuit._postselect_qubits:
        raise InputError("The circuit initialises or post-selects qubits. Use reset and measure instead.")
    registers = _bit_registers(circuit)
    writer = StepWriter(circuit.qubits)
    for gate in circuit.gates:
        _read(gate, registers, writer)
    sizes = tuple(Register(name, len(bits)) for name, bits in registers.items())
    return Program(circuit.qubits, writer.finish(), sizes)


def to_pyzx(program: Program) -> pyzx.Circuit:
    """Build the PyZX circuit of `program`. PyZX has no barriers and no global phase, so those are left out.

    Raises:
        InputError: PyZX cannot express a condition of `program`.
    """
    # PyZX makes a wire of each bit, so bits that nothing uses would widen the matrix and the diagram.
    uses_bits = any(isinstance(step, Measure | Conditional) for step in program.steps)
    circuit = pyzx.Circuit(program.n_qubits, bit_amount=program.n_bits if uses_bits else 0)
    circuit.gates.extend(_written(program.steps, program))
    return circuit


def _bit_of(measurement: Any) -> tuple[str, int]:
    if measurement.result_symbol is None:
        return "c", measurement.target if measurement.result_bit is None else measurement.result_bit
    indexed = re.fullmatch(r"(.+)\[(\d+)\]", measurement.result_symbol)
    return (indexed[1], int(indexed[2])) if indexed else (measurement.result_symbol, 0)


def _bit_registers(circuit: pyzx.Circuit) -> dict[str, range]:
    """PyZX keeps no registers: recover them from the bits that are used."""
    sizes: dict[str, int] = {}
    for gate in circuit.gates:
        if type(gate) is zx.Measurement:
            name, index = _bit_of(gate)
            sizes[name] = max(sizes.get(name, 0), index + 1)
        elif type(gate) is zx.ConditionalGate:
            sizes[gate.condition_register] = max(sizes.get(gate.condition_register, 0), gate.register_size)
    registers, start = {}, 0
    for name, size in sizes.items():
        registers[name] = range(start, start + size)
        start += size
    return registers


def _read(gate: Any, registers: dict[str, range], writer: StepWriter) -> None:
    kind = type(gate)
    if kind is zx.ConditionalGate:
        branch = StepWriter(writer.gates.n_qubits)
        _read(gate.inner_gate, registers, branch)
        writer.cut(
            Conditional(tuple(registers[gate.condition_register]), gate.condition_value, branch.finish())
        )
        return
    qubits = _checked_qubits(gate, writer.gates.n_qubits)
    if kind in _STANDARD:
        name, *attributes = _STANDARD[kind]
        name = "csxdg" if kind is zx.CSX and gate.adjoint else name
        STANDARD_GATES[name](
            writer.gates, *qubits, *(phase_from_pyzx(getattr(gate, key)) for key in attributes)
        )
    elif kind in (zx.ParityPhase, zx.PhaseGadget, zx.RZZ):
        writer.gates.parity_phase(qubits, phase_from_pyzx(gate.phase))
    elif kind is zx.Measurement:
        register, index = _bit_of(gate)
        writer.cut(Measure(gate.target, registers[register][index]))
    elif kind is zx.Reset:
        writer.cut(Reset(gate.target))
    else:
        raise InputError(
            f"The PyZX gate {kind.__name__} is not supported. Write it in standard gates instead."
        )


def _checked_qubits(gate: Any, n_qubits: int) -> list[int]:
    fields = vars(gate)
    qubits = (
        list(fields["targets"])
        if "targets" in fields
        else [fields[key] for key in _OPERANDS if key in fields]
    )
    if len(set(qubits)) < len(qubits) or not all(0 <= qubit < n_qubits for qubit in qubits):
        raise InputError(
            f"The gate {gate} names a qubit twice, or one outside the circuit's {n_qubits}. "
            f"Give it different qubits from 0 to {n_qubits - 1}."
        )
    return qubits


def _written(steps: Sequence[Step], program: Program) -> Iterator[zx.Gate]:
    names = [(name, index, size) for name, size in program.bit_registers for index in range(size)]
    for step in steps:
        match step:
            case GateList():
                yield from _written_gates(step)
            case Measure():
                name, index, _ = names[step.bit]
                yield zx.Measurement(step.qubit, result_symbol=f"{name}[{index}]")
            case Reset():
                yield zx.Reset(step.qubit)
            case Conditional():
                name, _, size = names[step.bits[0]]
                plain = all(isinstance(part, GateList | Barrier) for part in step.body)
                if step.otherwise or step.repeats or len(step.bits) != size or not plain:
                    raise InputError(
                        "PyZX's conditions test a whole register, guard only gates and have no 'else'. "
                        "Use to_qiskit() or to_qasm() for this circuit."
                    )
                for gate in _written(step.body, program):
                    yield zx.ConditionalGate(name, step.value, gate, size)


def _written_gates(gates: GateList) -> Iterator[zx.Gate]:
    for kind, control, target, phase in gates:
        if kind >= Kind.CX:
            yield (zx.CNOT if kind == Kind.CX else zx.CZ)(control, target)
        elif phase is None:
            yield _CLIFFORDS[kind](target)
        elif kind == Kind.RY:  # PyZX's optimisers take only rotations about X and Z.
            yield from (zx.S(target, adjoint=True), zx.XPhase(target, phase_to_pyzx(phase)), zx.S(target))
        elif kind == Kind.RZ and eighth_turns(phase) in (1, -1):
            yield zx.T(target, adjoint=eighth_turns(phase) == -1)
        else:
            yield (zx.ZPhase if kind == Kind.RZ else zx.XPhase)(target, phase_to_pyzx(phase))
