"""Whole circuits: unitary segments, cut at measurements, resets, barriers and conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.phase import Phase
from zxroute.circuit.symbols import Variable, total, variables_in
from zxroute.errors import InputError


class Register(NamedTuple):
    name: str
    size: int


@dataclass(frozen=True)
class Measure:
    qubit: int
    bit: int


@dataclass(frozen=True)
class Reset:
    qubit: int


@dataclass(frozen=True)
class Barrier:
    qubits: tuple[int, ...]


@dataclass(frozen=True)
class Delay(Barrier):
    """A barrier on one qubit, which waits there."""

    duration: float
    unit: str  # "dt", "s", "ms", "us", "ns" or "ps"


@dataclass(frozen=True)
class Conditional:
    """Run `body` if `bits`, the least significant first, read `value`, and else `otherwise`.

    `bits` is a whole register or a single bit. Both branches number qubits and bits as the program does.
    If it `repeats`, it is a while loop: one branch is empty, and the test is made again after the other.
    """

    bits: tuple[int, ...]
    value: int
    body: tuple[Step, ...]
    otherwise: tuple[Step, ...] = ()
    repeats: bool = False


Step: TypeAlias = GateList | Measure | Reset | Barrier | Conditional


class Names(NamedTuple):
    """The objects by which a source's own library knows its symbols and bits. A result gets the same."""

    parameters: tuple[Any, ...] = ()  # Qiskit's, in the order in which a list binds them
    clbits: tuple[Any, ...] = ()
    cregs: tuple[Any, ...] = ()
    outcomes: tuple[tuple[int, int | None, str | None], ...] = ()  # a bit, and PyZX's result bit and symbol


@dataclass(frozen=True, eq=False, repr=False)
class Program:
    """A circuit that may measure. Qubits and bits are numbered through their registers, in order."""

    n_qubits: int
    steps: tuple[Step, ...]
    qubit_labels: tuple[object, ...] = field(default=(), kw_only=True)  # as Cirq or pytket names them
    declared_zeros: tuple[int, ...] | None = field(default=None, kw_only=True)  # by a file's header
    bit_registers: tuple[Register, ...] = ()
    qubit_registers: tuple[Register, ...] = ()  # empty if the source named none
    names: Names = Names()  # noqa: RUF009

    @staticmethod
    def of(gates: GateList) -> Program:
        return Program(gates.n_qubits, (gates,))

    def __repr__(self) -> str:
        n_gates = sum(len(step) for step in walk(self.steps) if isinstance(step, GateList))
        return f"Program({self.n_qubits} qubits, {n_gates} gates)"

    @property
    def n_bits(self) -> int:
        return sum(register.size for register in self.bit_registers)

    @property
    def is_unitary(self) -> bool:
        return all(isinstance(step, GateList) for step in self.steps)

    @property
    def variables(self) -> dict[str, Variable]:
        """The variables of all angles, by name."""
        segments = [step for step in walk(self.steps) if isinstance(step, GateList)]
        phases = (phase for gates in segments for phase in (*gates.symbolic.values(), gates.global_phase))
        return {variable.name: variable for variable in variables_in(phases)}

    @property
    def global_phase(self) -> Phase:
        """That of the gates outside all conditions. No experiment can see the phase of a branch."""
        return total(step.global_phase for step in self.steps if isinstance(step, GateList))

    def with_global_phase(self, phase: Phase) -> Program:
        """Return the same operations, with `phase` in place of any that its gate lists have."""
        steps = list(with_gates(self.steps, lambda gates: replace(gates, global_phase=0.0)))
        for index, step in enumerate(steps):
            if isinstance(step, GateList):
                steps[index] = replace(step, global_phase=phase)
                return replace(self, steps=tuple(steps))
        return replace(self, steps=(replace(GateList.empty(self.n_qubits), global_phase=phase), *steps))

    def unitary(self, needed_by: str) -> GateList:
        """Return the gates of a program that has nothing else, or raise an error that blames `needed_by`."""
        segments = [GateList.empty(self.n_qubits)]
        for step in self.steps:
            if not isinstance(step, GateList):
                raise InputError(
                    f"{needed_by} takes only unitary circuits, but this one has a "
                    f"{type(step).__name__.lower()} operation. Remove it, or use zxroute.route."
                )
            segments.append(step)
        return concatenate(segments)


class StepWriter:
    """Collects steps in time order. Gates go to `gates`, which is a new builder after each `cut`."""

    def __init__(self, n_qubits: int) -> None:
        self.gates = Builder(n_qubits)
        self._steps: list[Step] = []

    def cut(self, step: Step) -> None:
        if len(self.gates):  # Otherwise it may still hold a global phase, which waits for the next gates.
            self._steps.append(self.gates.build())
            self.gates = Builder(self.gates.n_qubits)
        self._steps.append(step)

    def finish(self) -> tuple[Step, ...]:
        last = self.gates.build()
        if len(last):
            return (*self._steps, last)
        if not last.global_phase:
            return tuple(self._steps)
        # A phase alone goes first, so that final measurements stay final.
        return (last, *self._steps)


def with_gates(steps: Sequence[Step], change: Callable[[GateList], GateList]) -> tuple[Step, ...]:
    """Return `steps` with `change` applied to each gate list, in or out of a branch."""

    def changed(step: Step) -> Step:
        if isinstance(step, Conditional):
            body, otherwise = with_gates(step.body, change), with_gates(step.otherwise, change)
            return replace(step, body=body, otherwise=otherwise)
        return change(step) if isinstance(step, GateList) else step

    return tuple(map(changed, steps))


def walk(steps: Sequence[Step]) -> Iterator[Step]:
    """Yield every step, and after each conditional the steps of its branches."""
    for step in steps:
        yield step
        if isinstance(step, Conditional):
            yield from walk(step.body + step.otherwise)


def qubits_of(step: Step) -> tuple[int, ...]:
    """Return the qubits that `step` acts on."""
    match step:
        case GateList():
            return tuple(step.active_qubits.tolist())
        case Measure() | Reset():
            return (step.qubit,)
        case Barrier():
            return step.qubits
        case Conditional():
            return tuple(sorted({qubit for part in step.body + step.otherwise for qubit in qubits_of(part)}))


def moved(step: Step, layout: Sequence[int], n_qubits: int) -> Step:
    """Return `step` among `n_qubits` qubits, with qubit i on `layout[i]`."""
    match step:
        case GateList():
            return step.moved(layout, n_qubits)
        case Measure():
            return Measure(layout[step.qubit], step.bit)
        case Reset():
            return Reset(layout[step.qubit])
        case Barrier():
            return replace(step, qubits=tuple(layout[qubit] for qubit in step.qubits))
        case Conditional():
            body = tuple(moved(part, layout, n_qubits) for part in step.body)
            otherwise = tuple(moved(part, layout, n_qubits) for part in step.otherwise)
            return replace(step, body=body, otherwise=otherwise)
