"""Conversion to and from PyZX circuits. Qubit i is qubit i."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any

import pyzx
from pyzx.circuit import gates as zx
from pyzx.symbolic import Poly

from zxroute.circuit.builder import Builder
from zxroute.circuit.ccz import Ccz
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import HALF, Phase, as_float, as_phase, eighth_turns
from zxroute.circuit.program import (
    Barrier,
    Conditional,
    Measure,
    Names,
    Program,
    Register,
    Reset,
    Step,
    StepWriter,
)
from zxroute.circuit.standard import STANDARD_GATES
from zxroute.circuit.symbols import Symbolic, variables_in
from zxroute.convert.expressions import from_polynomial, to_polynomial
from zxroute.errors import InputError

# PyZX's gates subclass unrelated ones (SWAP is a CZ), so they are looked up by their exact type.
# Each has its standard name, and the attributes that hold its phases.
_STANDARD: dict[type, tuple[str, ...]] = {
    **dict.fromkeys((zx.ZPhase, zx.Z, zx.S, zx.T), ("rz", "phase")),
    **dict.fromkeys((zx.XPhase, zx.NOT, zx.SX), ("rx", "phase")),
    **dict.fromkeys((zx.YPhase, zx.Y), ("ry", "phase")),
    **dict.fromkeys((zx.ParityPhase, zx.PhaseGadget, zx.RZZ), ("parity", "phase")),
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
# How far the global phase of PyZX's matrix is ahead of Qiskit's: a constant, and a share of the first phase.
_PHASE_AHEAD: dict[type, tuple[float, Fraction]] = {
    **dict.fromkeys((zx.ZPhase, zx.Z, zx.S, zx.T, zx.XPhase, zx.NOT, zx.SX), (0, HALF)),
    **dict.fromkeys((zx.ParityPhase, zx.PhaseGadget, zx.RZZ), (0, HALF)),
    **dict.fromkeys((zx.YPhase, zx.Y), (0, -HALF)),
    **dict.fromkeys((zx.CHAD, zx.U2), (0.25, Fraction(0))),
    **dict.fromkeys((zx.CRX, zx.CU3, zx.CU), (1, Fraction(0))),
    zx.RXX: (1, -HALF),
    zx.U3: (0.5, HALF),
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
    return from_polynomial(phase) if isinstance(phase, Poly) else as_phase(phase)


def phase_to_pyzx(phase: Phase) -> Any:
    """PyZX refuses floats, so one becomes the fraction with exactly its value."""
    return to_polynomial(phase) if isinstance(phase, Symbolic) else Fraction(phase)


def from_pyzx(circuit: pyzx.Circuit) -> Program:
    """Expand `circuit` into a program, with the global phase of its `to_matrix()`.

    Raises:
        InputError: A gate is unknown, or names a qubit twice or one that the circuit lacks.
    """
    if any(circuit._initialize_qubits or ()) or circuit._postselect_qubits:
        raise InputError("The circuit initialises or post-selects qubits. Use reset and measure instead.")
    bits, writer = _Bits(circuit), StepWriter(circuit.qubits)
    for gate in circuit.gates:
        _read(gate, bits, writer)
    sizes = tuple(Register(name, len(members)) for name, members in bits.registers.items())
    return Program(circuit.qubits, writer.finish(), sizes, names=Names(outcomes=tuple(bits.outcomes)))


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


class _Bits:
    """PyZX keeps no registers. They are recovered from the variables that name the outcomes."""

    def __init__(self, circuit: Any) -> None:
        self.outcomes: dict[tuple[int, int | None, str | None], None] = {}  # as in `Names`
        self.measured: dict[str, int] = {}  # the qubit of each outcome so far, by its variable
        gates = [getattr(gate, "inner_gate", gate) for gate in circuit.gates]
        variables = [_variable_of(gate) for gate in gates if type(gate) is zx.Measurement]
        self._places = {name: _indexed(name) for name in variables}
        arrays = {register for name, (register, _) in self._places.items() if register != name}
        for name in arrays.intersection(self._places):  # To PyZX, m and m[0] are two variables.
            register = name
            while register in arrays or register in self._places:
                register += "_"
            arrays.add(register)
            self._places[name] = register, 0
        sizes: dict[str, int] = {}
        for gate, inner in zip(circuit.gates, gates, strict=True):
            if gate is not inner:
                sizes[gate.condition_register] = max(
                    sizes.get(gate.condition_register, 0), gate.register_size
                )
            if type(inner) is zx.Measurement:
                register, index = self._places[_variable_of(inner)]
                sizes[register] = max(sizes.get(register, 0), index + 1)
        ends = accumulate(sizes.values())
        self.registers = {name: range(end - sizes[name], end) for name, end in zip(sizes, ends, strict=True)}

    def measure(self, gate: Any) -> Measure:
        variable = _variable_of(gate)
        register, index = self._places[variable]
        bit = self.registers[register][index]
        # An outcome with no destination is named after its qubit, which routing may change.
        self.outcomes[bit, gate.result_bit, variable] = None
        self.measured[variable] = gate.target
        return Measure(gate.target, bit)


def _variable_of(measurement: Any) -> str:
    if measurement.result_symbol is not None:
        return str(measurement.result_symbol)
    return f"m{measurement.target}" if measurement.result_bit is None else f"c[{measurement.result_bit}]"


def _indexed(variable: str) -> tuple[str, int]:
    indexed = re.fullmatch(r"(.+)\[(\d+)\]", variable)
    return (indexed[1], int(indexed[2])) if indexed else (variable, 0)


def _read(gate: Any, bits: _Bits, writer: StepWriter) -> None:
    kind = type(gate)
    if kind is zx.ConditionalGate:
        branch = StepWriter(writer.gates.n_qubits)
        _read(gate.inner_gate, bits, branch)
        tested = tuple(bits.registers[gate.condition_register])
        writer.cut(Conditional(tested, gate.condition_value, branch.finish()))
        return
    qubits = _checked_qubits(gate, writer.gates.n_qubits)
    if kind is zx.Measurement:
        writer.cut(bits.measure(gate))
    elif kind is zx.Reset:
        writer.cut(Reset(gate.target))
    elif kind in _STANDARD:
        name, *attributes = _STANDARD[kind]
        phases = [phase_from_pyzx(getattr(gate, key)) for key in attributes]
        # A phase that uses an outcome must stay after its measurement.
        if awaited := {
            bits.measured[used.name] for used in variables_in(phases) if used.name in bits.measured
        }:
            writer.cut(Barrier(tuple(sorted(awaited.union(qubits)))))
        expand = _parity_phase if name == "parity" else STANDARD_GATES[name + "dg" * _is_csxdg(gate)]
        expand(writer.gates, *qubits, *phases)
        if kind in _PHASE_AHEAD:
            constant, share = _PHASE_AHEAD[kind]
            writer.gates.shift(constant + (_share_of(phases[0], share) if share else 0))
    elif kind is getattr(zx, "PauliExponential", None):  # since PyZX 0.10.9
        for basic in gate.to_basic_gates():
            _read(basic, bits, writer)
        writer.gates.shift(_share_of(phase_from_pyzx(gate.angle), -HALF))
    else:
        raise InputError(
            f"The PyZX gate {kind.__name__} is not supported. Write it in standard gates instead."
        )


def _parity_phase(out: Builder, *operands: Any) -> None:
    out.parity_phase(operands[:-1], operands[-1])


def _is_csxdg(gate: Any) -> bool:
    return type(gate) is zx.CSX and bool(gate.adjoint)


def _share_of(phase: Phase, share: Fraction) -> Phase:
    return phase * share if isinstance(phase, Symbolic) else as_float(phase) * float(share)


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
    outcomes = {bit: (result_bit, symbol) for bit, result_bit, symbol in program.names.outcomes}
    for step in steps:
        match step:
            case Ccz():
                yield zx.CCZ(*step.qubits)
            case GateList():
                yield from _written_gates(step)
            case Measure():
                name, index, _ = names[step.bit]
                yield zx.Measurement(step.qubit, *outcomes.get(step.bit, (None, f"{name}[{index}]")))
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
                for part in step.body:
                    for gate in _written_gates(part) if isinstance(part, GateList) else ():
                        yield zx.ConditionalGate(name, step.value, gate, size)


def _written_gates(gates: GateList) -> Iterator[zx.Gate]:
    for kind, control, target, phase in gates:
        if kind >= Kind.CX:
            yield (zx.CNOT if kind == Kind.CX else zx.CZ)(control, target)
        elif phase is None:
            yield _CLIFFORDS[kind](target)
        elif kind == Kind.RY:  # PyZX's optimisers take only rotations about X and Z.
            yield from (zx.S(target, adjoint=True), zx.XPhase(target, phase_to_pyzx(phase)), zx.S(target))
        elif kind == Kind.RZ and (eighths := eighth_turns(phase)) is not None and eighths % 8 in (1, 7):
            yield zx.T(target, adjoint=eighths % 8 == 7)
        else:
            yield (zx.ZPhase if kind == Kind.RZ else zx.XPhase)(target, phase_to_pyzx(phase))
