"""Conversion to and from pytket, by way of Qiskit's circuits. Qubits and bits are in its sorted order."""

from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import Any

from pytket import Bit, Circuit, OpType
from pytket.passes import AutoRebase, DecomposeBoxes
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Qubit, library

from zxroute.circuit.conditions import Reading, applied
from zxroute.convert.control_flow import Guard, guarded_operations, write_if
from zxroute.convert.sympy_angles import Symbols, half_turns
from zxroute.errors import InputError

# The gates that are the same in both libraries, global phase included.
_SAME = {
    **{name.lower(): name for name in ("H", "X", "Y", "Z", "S", "Sdg", "T", "Tdg", "SX", "SXdg")},
    **{name.lower(): name for name in ("Rx", "Ry", "Rz", "U1", "U2", "U3", "Reset")},
    **{name.lower(): name for name in ("CX", "CY", "CZ", "CH", "CRx", "CRy", "CRz", "CU1", "CU3", "ECR")},
    **{name.lower(): name for name in ("CS", "CSdg", "CSX", "SWAP", "CCX", "CSWAP")},
    "rxx": "XXPhase",
    "ryy": "YYPhase",
    "rzz": "ZZPhase",
    "iswap": "ISWAPMax",
}
GATE_NAMES = tuple(_SAME)  # as Qiskit has them
_TYPES = {name: getattr(OpType, theirs) for name, theirs in _SAME.items()}
_QISKIT = {
    _TYPES[name]: gate for name, gate in library.get_standard_gate_name_mapping().items() if name in _SAME
}
_CONTROLLED = {OpType.CnX: library.XGate, OpType.CnY: library.YGate, OpType.CnZ: library.ZGate}


def from_pytket(source: Any) -> tuple[QuantumCircuit, list[Any]]:
    """Return the circuit in Qiskit's gates, with its implicit swaps written out, and each qubit's name."""
    plain = source.copy()
    try:
        DecomposeBoxes().apply(plain)
        plain.replace_implicit_wire_swaps()
        AutoRebase({*_QISKIT, *_CONTROLLED, OpType.TK1}).apply(plain)
    except RuntimeError as error:
        raise InputError(f"pytket cannot write the circuit in standard gates: {error}. Replace it.") from None
    reader = _Reader(plain)
    for command in plain.get_commands():
        reader.add(command.op, command.args)
    return reader.circuit, plain.qubits


class _Reader:
    def __init__(self, source: Any) -> None:
        self._symbols = Symbols()
        self.circuit = QuantumCircuit([Qubit() for _ in source.qubits])
        self.circuit.global_phase = self._symbols.radians(source.phase)
        for name, group in groupby(source.bits, lambda bit: bit.reg_name):
            indices = [bit.index for bit in group]
            if any(len(index) != 1 for index in indices):
                raise InputError(f"The bits of {name!r} need one index each. Call flatten_registers().")
            self.circuit.add_register(ClassicalRegister(indices[-1][0] + 1, name))
        registers = {register.name: register for register in self.circuit.cregs}
        self._wires = dict(zip(source.qubits, self.circuit.qubits, strict=True))
        self._wires |= {bit: registers[bit.reg_name][bit.index[0]] for bit in source.bits}

    def add(self, op: Any, arguments: Sequence[Any]) -> None:
        wires, circuit = [self._wires.get(argument) for argument in arguments], self.circuit
        if op.type == OpType.Conditional:
            tested = wires[: op.width]
            is_register = any(list(register) == tested for register in circuit.cregs)
            holds = applied("==", [Reading.of(tested, is_register=is_register), op.value])
            write_if(circuit, holds, lambda: self.add(op.op, arguments[op.width :]))
        elif op.type == OpType.Measure:
            circuit.measure(*wires)
        elif op.type == OpType.Barrier:
            circuit.barrier([wire for wire in wires if isinstance(wire, Qubit)])
        elif op.type in _CONTROLLED:
            gate = _CONTROLLED[op.type]()
            circuit.append(gate.control(len(wires) - 1, annotated=False) if wires[1:] else gate, wires)
        elif op.type in (*_QISKIT, OpType.TK1, OpType.Phase):
            self._add_gate(op.type, [self._symbols.radians(angle) for angle in op.params], wires)
        elif op.type != OpType.noop:
            raise InputError(
                f"The operation {op.type.name} is not supported. Besides gates, zxroute takes Measure, "
                "Reset, barriers, and conditions with condition_bits and condition_value."
            )

    def _add_gate(self, kind: Any, angles: list[Any], qubits: list[Any]) -> None:
        if kind == OpType.Phase:
            self.circuit.global_phase += angles[0]
        elif kind == OpType.TK1:
            for name, angle in zip(("rz", "rx", "rz"), angles[::-1], strict=True):
                getattr(self.circuit, name)(angle, *qubits)
        else:
            self.circuit.append(_QISKIT[kind].base_class(*angles), qubits)


def to_pytket(circuit: QuantumCircuit, qubits: Sequence[Any]) -> Any:
    """Build the pytket circuit of a result, with its qubit i on `qubits[i]`."""
    out, bits = Circuit(), [_bit_of(circuit, bit) for bit in circuit.clbits]
    for qubit in qubits:
        out.add_qubit(qubit)
    for bit in bits:
        out.add_bit(bit)
    out.add_phase(half_turns(circuit.global_phase))
    for operation, places, into, guards in guarded_operations(circuit, "pytket"):
        wires = [qubits[place] for place in places] + [bits[bit] for bit in into]
        if operation.name == "delay":
            raise InputError("pytket has no delay. Use to_qiskit() or to_qasm() for this circuit.")
        if operation.name == "barrier":
            out.add_barrier(wires)
            continue
        kind = OpType.Measure if into else OpType.CnZ if operation.name == "ccz" else _TYPES[operation.name]
        angles = [half_turns(angle) for angle in operation.params]
        for values in _assignments(guards):
            value = sum(each << place for place, each in enumerate(values.values()))
            condition = {"condition_bits": [bits[bit] for bit in values], "condition_value": value}
            out.add_gate(kind, angles, wires, **(condition if values else {}))
    return out


def _bit_of(circuit: QuantumCircuit, bit: Any) -> Any:
    index, registers = circuit.find_bit(bit)
    return Bit(registers[0][0].name, registers[0][1]) if registers else Bit("unnamed", index)


def _assignments(guards: Sequence[Guard]) -> Iterator[dict[int, int]]:
    """Yield values for some bits, of which just one holds whenever the guards do: pytket has no "!="."""
    for choice in product(*map(_ways, guards)):
        pairs = [pair for way in choice for pair in way]
        if len(set(pairs)) == len(values := dict(pairs)):
            yield values


def _ways(guard: Guard) -> list[list[tuple[int, int]]]:
    wanted = [(bit, guard.value >> place & 1) for place, bit in enumerate(guard.bits)]
    if guard.value >> len(wanted):
        return [] if guard.is_equal else [[]]
    first_wrong = [[*wanted[:place], (bit, 1 - value)] for place, (bit, value) in enumerate(wanted)]
    return [wanted] if guard.is_equal else first_wrong
