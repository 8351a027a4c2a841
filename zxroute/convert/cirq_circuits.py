"""Conversion to and from Cirq, by way of Qiskit's circuits. Qubits are numbered in Cirq's sorted order.

A measurement key is a register, whose bit i is the result for the measurement's i-th qubit.
Cirq reads those results as a number with the first as the most significant.
"""

import cmath
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import cirq
import numpy as np
import sympy
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Qubit, library
from qiskit.quantum_info import Operator

from zxroute.circuit.conditions import Reading, applied
from zxroute.convert.control_flow import Guard, Guarded, guarded_operations, write_if
from zxroute.convert.sympy_angles import Symbols, half_turns
from zxroute.errors import InputError

# Cirq's G**t is this Qiskit gate by πt, times the global phase of so many times πt.
_POWERS = {
    cirq.XPowGate: (library.RXGate, 0.5),
    cirq.YPowGate: (library.RYGate, 0.5),
    cirq.ZPowGate: (library.PhaseGate, 0),
    cirq.CZPowGate: (library.CPhaseGate, 0),
    cirq.XXPowGate: (library.RXXGate, 0.5),
    cirq.YYPowGate: (library.RYYGate, 0.5),
    cirq.ZZPowGate: (library.RZZGate, 0.5),
}
_FIXED = {
    "h": cirq.H,
    "x": cirq.X,
    "y": cirq.Y,
    "z": cirq.Z,
    "s": cirq.S,
    "sdg": cirq.S**-1,
    "t": cirq.T,
    "tdg": cirq.T**-1,
    "sx": cirq.X**0.5,
    "sxdg": cirq.X**-0.5,
    "cx": cirq.CNOT,
    "cz": cirq.CZ,
    "swap": cirq.SWAP,
    "iswap": cirq.ISWAP,
    "ccx": cirq.CCX,
    "ccz": cirq.CCZ,
    "cswap": cirq.CSWAP,
    "reset": cirq.ResetChannel(),
}
_ROTATIONS = {"rx": cirq.XPowGate, "ry": cirq.YPowGate, "rz": cirq.ZPowGate}
_ROTATIONS |= {"rxx": cirq.XXPowGate, "ryy": cirq.YYPowGate, "rzz": cirq.ZZPowGate}
_NANOSECONDS = {"ps": 1e-3, "ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9}
_WIDEST_MATRIX = 6


def from_cirq(circuit: Any) -> tuple[QuantumCircuit, list[Any]]:
    """Return the circuit in Qiskit's gates, and Cirq's name for each qubit."""
    qubits = sorted(circuit.all_qubits())
    if any(qubit.dimension != 2 for qubit in qubits):
        raise InputError("The circuit has a qudit. zxroute compiles only qubits.")
    reader = _Reader(qubits, Symbols())
    operations = list(_unrolled(circuit))
    # Cirq puts a measurement as early as it can, but no gate should then be routed through its qubits.
    first_final = _with_final_measurements_last(operations)
    for index, operation in enumerate(operations):
        if index < first_final and cirq.is_measurement(operation) and len(operation.qubits) > 1:
            reader.circuit.barrier(reader.places(operation))  # It keeps the measurement in one piece.
        reader.add(operation)
    return reader.circuit, qubits


def _unrolled(circuit: Any) -> Iterator[Any]:
    for operation in circuit.all_operations():
        if isinstance(operation.untagged, cirq.CircuitOperation):
            yield from _unrolled(_body_of(operation.untagged))
        else:
            yield operation.untagged


def _body_of(operation: Any) -> Any:
    if operation.repeat_until is not None or cirq.is_parameterized(operation.repetitions):
        raise InputError("A CircuitOperation repeats an unknown number of times. Give it a number.")
    return operation.mapped_circuit(deep=True)


def _with_final_measurements_last(operations: list[Any]) -> int:
    """Reorder `operations` in place, and return where the final measurements start."""
    used_later: set[Any] = set()
    others, final = [], []
    for operation in reversed(operations):
        uses = {*operation.qubits, *cirq.measurement_keys_touched(operation)}
        if isinstance(operation.gate, cirq.MeasurementGate) and used_later.isdisjoint(uses):
            final.append(operation)
        else:
            others.append(operation)
        used_later |= uses
    operations[:] = others[::-1] + final[::-1]
    return len(others)


class _Reader:
    def __init__(self, qubits: Sequence[Any], symbols: Symbols) -> None:
        self.circuit, self._symbols = QuantumCircuit([Qubit() for _ in qubits]), symbols
        self._number = {qubit: index for index, qubit in enumerate(qubits)}
        self._registers: dict[str, ClassicalRegister] = {}

    def places(self, operation: Any) -> list[int]:
        return [self._number[qubit] for qubit in operation.qubits]

    def add(self, operation: Any) -> None:
        operation = operation.untagged
        gate, qubits = operation.gate, self.places(operation)
        power = next((rule for kind, rule in _POWERS.items() if isinstance(gate, kind)), None)
        if operation.classical_controls:
            holds: Any = True
            for condition in sorted(operation.classical_controls, key=str):
                holds = applied("&&", [holds, self._reading(condition)])
            write_if(self.circuit, holds, lambda: self.add(operation.without_classical_controls()))
        elif isinstance(operation, cirq.CircuitOperation):
            for part in _unrolled(_body_of(operation)):
                self.add(part)
        elif isinstance(gate, cirq.MeasurementGate):
            self._measure(gate, qubits)
        elif isinstance(gate, cirq.WaitGate) and not cirq.is_parameterized(gate):
            self.circuit.delay(gate.duration.total_nanos(), qubits, "ns")
        elif name := next((name for name, fixed in _FIXED.items() if gate == fixed), None):
            getattr(self.circuit, name)(*qubits)
        elif power:
            angle = self._symbols.radians(gate.exponent)
            self.circuit.append(power[0](angle), qubits)
            self.circuit.global_phase += angle * (power[1] + gate.global_shift)
        elif isinstance(gate, cirq.GlobalPhaseGate) and cirq.is_parameterized(gate):
            angle = sympy.expand_log(sympy.log(gate.coefficient), force=True) / sympy.I / sympy.pi
            self.circuit.global_phase += self._symbols.radians(sympy.simplify(angle))
        elif isinstance(gate, cirq.ControlledGate) and len(values := list(gate.control_values.expand())) == 1:
            self._add_controlled(gate.sub_gate, values[0], qubits)
        elif not isinstance(gate, cirq.IdentityGate):
            self._add_other(operation, qubits)

    def _add_controlled(self, gate: Any, values: Sequence[int], qubits: list[int]) -> None:
        targets = cirq.LineQubit.range(cirq.num_qubits(gate))
        inner = _Reader(targets, self._symbols)
        inner.add(gate.on(*targets))
        controls, state = qubits[: len(values)], "".join(map(str, values[::-1]))
        if not targets:
            flips = [qubit for qubit, value in zip(controls, values, strict=True) if not value]
            phase = library.PhaseGate(inner.circuit.global_phase)
            wide = phase.control(len(controls) - 1, annotated=False) if len(controls) > 1 else phase
            nots = [(library.XGate(), [qubit]) for qubit in flips]
            for part, operands in [*nots, (wide, controls), *nots]:
                self.circuit.append(part, operands)
            return
        is_one_gate = len(inner.circuit) == 1 and inner.circuit.global_phase == 0
        is_in_order = is_one_gate and list(inner.circuit[0].qubits) == inner.circuit.qubits
        base = inner.circuit[0].operation if is_in_order else inner.circuit.to_gate()
        self.circuit.append(base.control(len(values), ctrl_state=state, annotated=False), qubits)

    def _add_other(self, operation: Any, qubits: list[int]) -> None:
        matrix = cirq.unitary(operation, None) if len(qubits) <= _WIDEST_MATRIX else None
        is_small = matrix is not None and len(qubits) <= 2
        parts = None if is_small else cirq.decompose_once(operation, None)
        if parts is None and matrix is None and (matrix := cirq.unitary(operation, None)) is None:
            raise InputError(
                f"The operation {operation} is not unitary, or has no decomposition. "
                "Remove noise channels, and write other gates in Cirq's standard ones."
            )
        if parts is None and qubits:
            self.circuit.unitary(matrix, qubits[::-1])
        elif matrix is None:
            for part in parts or ():
                self.add(part)
        else:  # Cirq's decompositions hold only up to a global phase, which the matrix gives back.
            inner = _Reader(operation.qubits[::-1], self._symbols)
            for part in parts or ():
                inner.add(part)
            inner.circuit.global_phase += cmath.phase(np.vdot(Operator(inner.circuit).data, matrix))
            self.circuit.compose(inner.circuit, qubits[::-1], inplace=True)

    def _measure(self, gate: Any, qubits: list[int]) -> None:
        if gate.confusion_map:
            raise InputError(f"The measurement {gate.key!r} has a confusion map, which is noise. Remove it.")
        if gate.key not in self._registers:
            self._registers[gate.key] = ClassicalRegister(len(qubits), gate.key)
            self.circuit.add_register(self._registers[gate.key])
        if len(register := self._registers[gate.key]) != len(qubits):
            raise InputError(f"The key {gate.key!r} is measured with two widths. Give each its own key.")
        flips = [qubit for qubit, flips in zip(qubits, gate.full_invert_mask(), strict=True) if flips]
        for qubit in flips:
            self.circuit.x(qubit)
        self.circuit.measure(qubits, register)
        for qubit in flips:
            self.circuit.x(qubit)

    def _reading(self, condition: Any) -> Any:
        registers = {str(key): self._registers.get(str(key)) for key in condition.keys}
        if None in registers.values() or getattr(condition, "index", -1) != -1:
            raise InputError(f"The condition {condition} needs other than a key's latest results. Change it.")
        bits = {key: list(register or ()) for key, register in registers.items()}
        if (compared := _as_comparison(condition)) is not None:
            (register,), (name, number) = bits.values(), compared
            value = int(f"{number:0{len(register)}b}"[::-1], 2) if 0 <= number < 1 << len(register) else -1
            return applied(name, [Reading.of(register, is_register=True), value])

        def holds(read: Mapping[Hashable, int]) -> bool:
            records = {cirq.MeasurementKey.parse_serialized(k): [[read[b] for b in bits[k]]] for k in bits}
            measured = {key: [cirq.LineQubit.range(len(rows[0]))] for key, rows in records.items()}
            kinds = dict.fromkeys(records, cirq.MeasurementType.MEASUREMENT)
            data = cirq.ClassicalDataDictionaryStore(
                _records=records, _measured_qubits=measured, _measurement_types=kinds
            )
            return condition.resolve(data)

        return Reading(tuple(bit for register in bits.values() for bit in register), holds)


def _as_comparison(condition: Any) -> tuple[str, int] | None:
    if isinstance(condition, cirq.KeyCondition):
        return "!=", 0
    if isinstance(condition, cirq.BitMaskKeyCondition) and condition.bitmask is None:
        return "==" if condition.equal_target else "!=", condition.target_value
    test = getattr(condition, "expr", None)
    if isinstance(test, sympy.Eq | sympy.Ne) and test.lhs.is_Symbol and test.rhs.is_Integer:
        return test.rel_op, int(test.rhs)
    return None


def to_cirq(circuit: QuantumCircuit, qubits: Sequence[Any]) -> Any:
    """Build the Cirq circuit of a result, with its qubit i on `qubits[i]`."""
    operations = list(guarded_operations(circuit, "Cirq"))
    writer = _Writer(circuit, qubits, operations)
    phase = half_turns(circuit.global_phase)
    factor = sympy.exp(sympy.I * sympy.pi * phase) if cirq.is_parameterized(phase) else 1j ** (2 * phase)
    shift = [cirq.global_phase_operation(factor)] if phase != 0 else []
    return cirq.Circuit(shift, writer.written(operations))


class _Writer:
    """A register is one key if it is always measured whole and in order. Otherwise bit i of c is "c_i"."""

    def __init__(self, circuit: QuantumCircuit, qubits: Sequence[Any], operations: list[Guarded]) -> None:
        self._qubits, self._measured = qubits, set[int]()
        self._key_of = {bit: (f"c_{bit}", (bit,)) for bit in range(circuit.num_clbits)}
        runs = [list(run) for measures, run in groupby(operations, lambda each: bool(each.bits)) if measures]
        for register in circuit.cregs:
            bits = tuple(circuit.find_bit(bit).index for bit in register)
            is_whole = all(_measures_whole(run, bits) for run in runs)
            for place, bit in enumerate(bits):
                self._key_of[bit] = (
                    (register.name, bits) if is_whole else (f"{register.name}_{place}", (bit,))
                )

    def written(self, operations: list[Guarded]) -> Iterator[Any]:
        waiting: list[Any] = []  # the qubits so far of a measurement
        for operation, places, bits, guards in operations:
            qubits = [self._qubits[place] for place in places]
            if bits and guards:
                raise InputError("Cirq has no measurement under a condition. Use to_qiskit() or to_qasm().")
            if bits:
                key, whole = self._key_of[bits[0]]
                if len(waiting := waiting + qubits) == len(whole):
                    yield cirq.measure(*waiting, key=cirq.MeasurementKey.parse_serialized(key))
                    self._measured.update(whole)
                    waiting = []
            elif operation.name != "barrier":
                conditions = [self._condition(guard) for guard in guards]
                if not any(each is False for each in conditions):
                    kept = [each for each in conditions if each is not True]
                    yield _gate_of(operation).on(*qubits).with_classical_controls(*kept)

    def _condition(self, guard: Guard) -> Any:
        """Return a condition, or its value if that is known, since a bit is 0 until it is measured."""
        wanted = {bit: guard.value >> place & 1 for place, bit in enumerate(guard.bits)}
        if guard.value >> len(wanted) or any(wanted[bit] for bit in wanted.keys() - self._measured):
            return not guard.is_equal
        keys = dict(self._key_of[bit] for bit in wanted if bit in self._measured)
        numbers = {
            key: int("".join(str(wanted.get(bit, 0)) for bit in bits), 2) for key, bits in keys.items()
        }
        if len(keys) != 1:
            test = sympy.And(*(sympy.Eq(sympy.Symbol(key), number) for key, number in numbers.items()))
            return (test if guard.is_equal else ~test) if keys else guard.is_equal
        ((name, bits),) = keys.items()
        key, number = cirq.MeasurementKey.parse_serialized(name), numbers[name]
        mask = int("".join(str(int(bit in wanted)) for bit in bits), 2)
        is_whole = mask == (1 << len(bits)) - 1
        if is_whole and (len(bits) == number == 1 if guard.is_equal else number == 0):
            return cirq.KeyCondition(key)
        return cirq.BitMaskKeyCondition(key, -1, number, guard.is_equal, None if is_whole else mask)


def _measures_whole(run: list[Guarded], bits: tuple[int, ...]) -> bool:
    for is_own, group in groupby(run, lambda each: each.bits[0] in bits):
        found = list(group)
        for start in range(0, len(found) * is_own, len(bits)):
            part = found[start : start + len(bits)]
            if tuple(each.bits[0] for each in part) != bits or len({e.qubits[0] for e in part}) < len(bits):
                return False
    return True


def _gate_of(operation: Any) -> Any:
    if operation.name in _FIXED:
        return _FIXED[operation.name]
    if operation.name in _ROTATIONS:
        return _ROTATIONS[operation.name](exponent=half_turns(operation.params[0]), global_shift=-0.5)
    if operation.name != "delay":
        return cirq.MatrixGate(Operator(operation).reverse_qargs().data, name=operation.name)
    if operation.unit not in _NANOSECONDS:
        raise InputError("Cirq has no delay in a device's own time steps. Give the delay in seconds.")
    return cirq.WaitGate(cirq.Duration(nanos=operation.duration * _NANOSECONDS[operation.unit]))
