"""Conversion to and from Stim. Qubit i is qubit i, and the i-th result is bit i of the register `rec`."""

from collections.abc import Iterator
from typing import Any

import stim

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.program import Barrier, Conditional, Measure, Program, Register, Reset, StepWriter
from zxroute.errors import InputError

_NAMES: dict[int, str] = {kind: kind.name for kind in Kind if not Kind.RX <= kind <= Kind.RZ}
_NAMES |= {Kind.SDG: "S_DAG", Kind.SX: "SQRT_X", Kind.SXDG: "SQRT_X_DAG"}
_KINDS = {name: kind for kind, name in _NAMES.items()}
_ANNOTATIONS = ("DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS", "TICK", "I", "II")
# The Pauli that each gate applies if a result is 1, by which of its two targets is the result.
_FEEDBACK = {"CX": "X-", "CY": "Y-", "CZ": "ZZ", "XCZ": "-X", "YCZ": "-Y"}


def from_stim(circuit: Any) -> Program:
    """Expand a circuit without noise. Ticks, coordinates, detectors and observables are left out."""
    reader = _Reader(circuit.num_qubits)
    reader.read(circuit)
    registers = (Register("rec", reader.n_results),) if reader.n_results else ()
    return Program(circuit.num_qubits, reader.out.finish(), registers)


def check_instruction(instruction: Any) -> None:
    """Raise `InputError` unless the instruction, or every one in a block, can be compiled."""
    name = instruction.name
    if name == "REPEAT" or name in _ANNOTATIONS:
        return
    data, targets = stim.gate_data(name), instruction.targets_copy()
    if data.is_noisy_gate and (any(instruction.gate_args_copy()) or name.startswith("HERALDED")):
        raise InputError(f"{name} has noise. Remove it first, with Stim's circuit.without_noise().")
    if any(target.is_sweep_bit_target for target in targets):
        raise InputError(f"{name} is controlled by a sweep bit. Choose its value, and write the gate or not.")
    if name == "MPAD" and any(target.value for target in targets):
        raise InputError("MPAD 1 sets a result without a measurement. Write MPAD 0, and invert that result.")


class _Reader:
    def __init__(self, n_qubits: int) -> None:
        self.out, self.n_results = StepWriter(n_qubits), 0

    def read(self, circuit: Any) -> None:
        for instruction in circuit:
            check_instruction(instruction)
            if instruction.name == "REPEAT":
                body = instruction.body_copy()
                for _ in range(instruction.repeat_count):
                    self.read(body)
            elif instruction.name not in _ANNOTATIONS:
                data = stim.gate_data(instruction.name)
                if data.is_unitary or data.is_reset or data.produces_measurements:
                    for group in instruction.target_groups():
                        self._add(instruction.name, group)

    def _add(self, name: str, targets: list[Any]) -> None:
        qubits = [target.value for target in targets]
        if any(target.is_measurement_record_target for target in targets):
            self._feed_back(name, targets)
        elif name in _KINDS:
            self.out.gates.add(_KINDS[name], *qubits)
        elif name == "R":
            self.out.cut(Reset(*qubits))
        elif name == "MPAD":
            self.n_results += 1
        elif name == "M":
            self._measure(qubits[0], is_inverted=targets[0].is_inverted_result_target)
        else:
            self._add_decomposed(name, targets)

    def _measure(self, qubit: int, *, is_inverted: bool) -> None:
        if is_inverted:
            self.out.gates.add(Kind.X, qubit)
        self.out.cut(Measure(qubit, self.n_results))
        self.n_results += 1
        if is_inverted:
            self.out.gates.add(Kind.X, qubit)

    def _add_decomposed(self, name: str, targets: list[Any]) -> None:
        """Stim's decomposition may lose the inversion of a result, so that is kept apart from it."""
        is_inverted = False
        if stim.gate_data(name).produces_measurements:
            is_inverted = sum(target.is_inverted_result_target for target in targets) % 2 == 1
            targets = [_not_inverted(target) for target in targets]
        if stim.gate_data(name).takes_pauli_targets:
            targets = [each for target in targets for each in (stim.target_combiner(), target)][1:]
        alone = stim.Circuit()
        alone.append(name, targets)
        try:
            parts = alone.decomposed()
        except ValueError as error:
            raise InputError(f"{alone} cannot be applied: {error}. Correct it.") from None
        for part in parts:
            if part.name == "MPAD" and is_inverted != bool(part.targets_copy()[0].value):
                raise InputError(f"{alone} gives 1 without a measurement. Remove it.")
            for group in part.target_groups():
                if part.name == "M":
                    self._measure(
                        group[0].value, is_inverted=is_inverted != group[0].is_inverted_result_target
                    )
                else:
                    self._add(part.name, group)

    def _feed_back(self, name: str, targets: list[Any]) -> None:
        side = int(not targets[0].is_measurement_record_target)
        result, target = targets[side], targets[1 - side]
        if name == "CZ" and target.is_measurement_record_target:
            return
        pauli = _FEEDBACK.get(name, "--")[side]
        if pauli == "-" or target.is_measurement_record_target or self.n_results + result.value < 0:
            raise InputError(f"{name} changes a result, or needs one that does not exist yet. Correct it.")
        gate = Builder(self.out.gates.n_qubits)
        gate.add(_KINDS[pauli], target.value)
        self.out.cut(Conditional((self.n_results + result.value,), 1, (gate.build(),)))


def _not_inverted(target: Any) -> Any:
    return target.value if target.pauli_type == "I" else stim.target_pauli(target.value, target.pauli_type)


def to_stim(program: Program) -> Any:
    """Build the Stim circuit of a Clifford program. Its results are in the order of the measurements."""
    return stim.Circuit("\n".join([f"I {program.n_qubits - 1}", *_lines(program)]))


def _lines(program: Program) -> Iterator[str]:
    result_of: dict[int, int] = {}  # the latest result in each bit
    n_results = 0
    for step in program.steps:
        match step:
            case GateList():
                yield from (f"{name} {qubits}" for name, qubits in _named_gates(step))
            case Measure():
                yield f"M {step.qubit}"
                result_of[step.bit], n_results = n_results, n_results + 1
            case Reset():
                yield f"R {step.qubit}"
            case Barrier():
                yield "TICK"
            case Conditional():
                yield from _feedback(step, result_of.get(step.bits[0], n_results) - n_results)


def _named_gates(gates: GateList) -> Iterator[tuple[str, str]]:
    for kind, control, target, phase in gates:
        if phase is not None:
            raise InputError("Stim holds only Clifford gates, and this has other rotations. Use to_qiskit().")
        yield _NAMES[kind], f"{target}" if control == target else f"{control} {target}"


def _feedback(step: Conditional, look_back: int) -> Iterator[str]:
    """A `look_back` of 0 means that the bit was never measured, and is 0."""
    refusal = InputError("Stim's conditions test one bit, and guard only Pauli gates. Use to_qiskit().")
    if len(step.bits) > 1 or step.repeats:
        raise refusal
    for branch, value in ((step.body, step.value), (step.otherwise, 1 - step.value)):
        if not all(isinstance(part, GateList) for part in branch):
            raise refusal
        pauli = _pauli_of([part for part in branch if isinstance(part, GateList)])
        if pauli is None:
            raise refusal
        for qubit in pauli.pauli_indices():
            name = "IXYZ"[pauli[qubit]]
            yield from [f"{name} {qubit}"] * (value == 0)
            yield from [f"C{name} rec[{look_back}] {qubit}"] * (look_back < 0)


def _pauli_of(parts: list[GateList]) -> Any:
    """Return the Pauli product that the gates multiply to, if they do."""
    lines = [f"{name} {qubits}" for gates in parts for name, qubits in _named_gates(gates)]
    try:
        return stim.Circuit("\n".join(lines)).to_tableau().to_pauli_string()
    except ValueError:
        return None
