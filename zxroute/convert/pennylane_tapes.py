"""Conversion to and from PennyLane's operations, by way of Qiskit's circuits."""

import cmath
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pennylane as qml
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Parameter, ParameterExpression, Qubit, library
from qiskit.quantum_info import Operator

from zxroute.circuit.conditions import Reading
from zxroute.convert.control_flow import Guard, guarded_operations, write_if
from zxroute.errors import InputError

# The gates that are the same in both libraries, global phase included.
_SAME = {
    **{name.lower(): getattr(qml, name) for name in ("H", "X", "Y", "Z", "S", "T", "SX", "RX", "RY", "RZ")},
    **{name.lower(): getattr(qml, name) for name in ("CY", "CZ", "CRX", "CRY", "CRZ", "CCZ")},
    **{name.lower(): getattr(qml, name) for name in ("SWAP", "ISWAP", "ECR", "CSWAP")},
    "p": qml.PhaseShift,
    "cx": qml.CNOT,
    "cp": qml.ControlledPhaseShift,
    "rxx": qml.IsingXX,
    "ryy": qml.IsingYY,
    "rzz": qml.IsingZZ,
    "ccx": qml.Toffoli,
}
_NAMES = {kind: name for name, kind in _SAME.items()}
_WIDEST_MATRIX = 6


def tape_of(source: Any) -> Any:
    """Return the tape of a QNode that needs no arguments, or a tape itself."""
    if not isinstance(source, qml.QNode):
        return source
    try:
        return qml.workflow.construct_tape(source)()
    except TypeError as error:
        raise InputError(
            f"The QNode cannot be run without arguments: {error}. Give its tape, from "
            "qml.workflow.construct_tape(qnode)(*arguments), or use zxroute.pennylane_transform."
        ) from error


def wires_of(tape: Any) -> list[Any]:
    """Numbered wires are taken in rising order, and any others as they first appear."""
    wires = list(tape.wires)
    return sorted(wires) if all(isinstance(wire, int | np.integer) for wire in wires) else wires


class TapeReader:
    """Holds a tape's operations as a Qiskit circuit.

    Args:
        is_written_back: The result goes to a `TapeWriter`. Then each angle that is trained, traced or
            batched gets a symbol in place of its value, and a measurement may postselect.

    Attributes:
        tensors: The angle that each of those symbols stands for.
        measurements: The measurement that writes each bit.
    """

    def __init__(self, wires: Sequence[Any], *, is_written_back: bool = False) -> None:
        self.circuit = QuantumCircuit([Qubit() for _ in wires])
        self.tensors: dict[Parameter, Any] = {}
        self.measurements: list[Any] = []
        self._number = {wire: index for index, wire in enumerate(wires)}
        self._is_written_back = is_written_back

    def read(self, operations: Sequence[Any]) -> "TapeReader":
        with qml.QueuingManager.stop_recording():
            for operation in operations:
                self._add(operation)
        return self

    def _add(self, operation: Any) -> None:
        if unknown := [wire for wire in operation.wires if wire not in self._number]:
            raise InputError(
                f"A decomposition uses the work wire {unknown[0]!r}, which the circuit does not otherwise "
                "have. Add qml.Identity on that wire."
            )
        qubits = [self._number[wire] for wire in operation.wires]
        if type(operation) in _NAMES:
            getattr(self.circuit, _NAMES[type(operation)])(*map(self._angle, operation.data), *qubits)
        elif isinstance(operation, qml.GlobalPhase):
            self.circuit.global_phase -= self._angle(operation.data[0])
        elif isinstance(operation, qml.ops.MidMeasure):
            self._measure(operation, qubits[0])
        elif isinstance(operation, qml.ops.Conditional):
            write_if(self.circuit, self._reading(operation.meas_val), lambda: self._add(operation.base))
        elif isinstance(operation, qml.Barrier):
            if not operation.only_visual:
                self.circuit.barrier(qubits or self.circuit.qubits)
        elif isinstance(operation, qml.MultiControlledX):
            state = "".join(str(int(value)) for value in operation.control_values[::-1])
            self.circuit.append(library.MCXGate(len(state), ctrl_state=state), qubits[: len(state) + 1])
        elif not isinstance(operation, qml.Identity):
            self._add_other(operation, qubits)

    def _add_other(self, operation: Any, qubits: list[int]) -> None:
        is_fixed = not any(map(self._is_tensor, operation.data)) and operation.batch_size is None
        has_matrix = is_fixed and operation.has_matrix and bool(qubits)
        matrix = np.asarray(operation.matrix()) if has_matrix and len(qubits) <= _WIDEST_MATRIX else None
        if matrix is not None and not np.allclose(matrix.conj().T @ matrix, np.eye(len(matrix))):
            raise InputError(f"The operation {operation.name} is not unitary. Remove it.")
        if not operation.has_decomposition or isinstance(operation, qml.Snapshot | qml.WireCut):
            if not has_matrix:
                raise InputError(
                    f"The operation {operation.name} is not a gate, or has no decomposition. "
                    "Remove channels and snapshots, and write other gates in PennyLane's standard ones."
                )
            self.circuit.unitary(operation.matrix(), qubits[::-1])
            return
        parts = operation.decomposition()
        if matrix is None or any(wire not in operation.wires for part in parts for wire in part.wires):
            self.read(parts)
            return
        # Some decompositions hold only up to a global phase, which the matrix gives back.
        inner = TapeReader(list(operation.wires)[::-1]).read(parts).circuit
        inner.global_phase += cmath.phase(np.vdot(Operator(inner).data, matrix))
        self.circuit.compose(inner, qubits[::-1], inplace=True)

    def _is_tensor(self, value: Any) -> bool:
        return self._is_written_back and (qml.math.is_abstract(value) or qml.math.requires_grad(value))

    def _angle(self, value: Any) -> Any:
        if self._is_tensor(value) or (self._is_written_back and qml.math.ndim(value)):
            self.tensors[symbol := Parameter(f"angle_{len(self.tensors)}")] = value
            return symbol
        if qml.math.ndim(value):
            raise InputError("An angle is a batch of values. Give one, or use zxroute.pennylane_transform.")
        return float(np.real(qml.math.to_numpy(value)))

    def _measure(self, operation: Any, qubit: int) -> None:
        if operation.postselect is not None and not self._is_written_back:
            raise InputError("A measurement postselects. Remove that, or use zxroute.pennylane_transform.")
        self.circuit.add_register(register := ClassicalRegister(1, f"m{len(self.measurements)}"))
        self.measurements.append(operation)
        self.circuit.measure(qubit, register[0])
        if operation.reset:
            with self.circuit.if_test((register, 1)):
                self.circuit.x(qubit)

    def _reading(self, value: Any) -> Reading:
        bits = [self.circuit.clbits[self.measurements.index(each)] for each in value.measurements]

        def holds(read: Mapping[Hashable, int]) -> bool:
            return bool(value.processing_fn(*(read[bit] for bit in bits)))

        return Reading(tuple(bits), holds)


class TapeWriter:
    """Writes a result for the circuit of a `TapeReader` as PennyLane's operations."""

    def __init__(self, source: TapeReader, wires: Sequence[Any]) -> None:
        self._source, self._wires = source, wires
        self._measured: dict[Any, Any] = {}  # the measurement that now stands for each of the source's

    def operations(self, circuit: QuantumCircuit) -> Iterator[Any]:
        if circuit.global_phase != 0:
            yield qml.GlobalPhase(-self._angle(circuit.global_phase))
        for operation, places, bits, guards in guarded_operations(circuit, "PennyLane"):
            wires = [self._wires[place] for place in places]
            gate = self._measurement(bits[0], wires) if bits else self._gate(operation, wires)
            yield qml.ops.Conditional(self._condition(guards), gate) if guards else gate

    def value(self, old: Any) -> Any:
        """Return what stands for a value of the source's measurements."""
        measurements = [self._measured[each] for each in old.measurements]
        return qml.ops.MeasurementValue(measurements, old.processing_fn if old.has_processing else None)

    def _measurement(self, bit: int, wires: list[Any]) -> Any:
        old = self._source.measurements[bit]
        new = qml.ops.MidMeasure(qml.wires.Wires(wires), postselect=old.postselect, meas_uid=old.meas_uid)
        return self._measured.setdefault(old, new)

    def _gate(self, operation: Any, wires: list[Any]) -> Any:
        if operation.name == "barrier":
            return qml.Barrier(wires)
        if operation.name.endswith("dg"):
            return qml.adjoint(_SAME[operation.name.removesuffix("dg")](wires))
        return _SAME[operation.name](*map(self._angle, operation.params), wires=wires)

    def _condition(self, guards: Sequence[Guard]) -> Any:
        measurements = [self._measured[self._source.measurements[guard.bits[0]]] for guard in guards]
        wanted = [guard.value if guard.is_equal else 1 - guard.value for guard in guards]
        return qml.ops.MeasurementValue(measurements, partial(_all_equal, wanted))

    def _angle(self, angle: Any) -> Any:
        """Angles are linear in the symbols, so plain arithmetic rebuilds them and keeps their gradients."""
        if not isinstance(angle, ParameterExpression) or not angle.parameters:
            return float(angle)
        symbols = sorted(angle.parameters, key=lambda symbol: symbol.name)
        total = float(angle.bind(dict.fromkeys(symbols, 0)))
        for symbol in symbols:
            if slope := complex(angle.gradient(symbol)).real:
                total = total + slope * self._source.tensors[symbol]
        return total


def _all_equal(wanted: Sequence[int], *outcomes: Any) -> Any:
    holds = outcomes[0] == wanted[0]
    for outcome, value in zip(outcomes[1:], wanted[1:], strict=True):
        holds = holds & (outcome == value)
    return holds
