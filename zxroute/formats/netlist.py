"""What `.qc`, `.tfc` and `.real` share: named wires, and one gate to a line with its controls first."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind
from zxroute.circuit.multi_control import add_controlled_phase, add_controlled_x, gates_needed
from zxroute.circuit.phase import HALF, QUARTER
from zxroute.errors import FormatError
from zxroute.formats import limits


class Line(NamedTuple):
    number: int
    name: str  # the first word, in lower case
    words: list[str]  # the others

    def error(self, reason: str) -> FormatError:
        return FormatError(reason, line=self.number)


class Gate(NamedTuple):
    add: Callable[[Builder, Sequence[int]], None]  # takes the controls, then the targets
    n_targets: int = 1
    linear: bool = True  # Its size grows linearly with its controls, given a qubit to borrow.


class Operation(NamedTuple):
    gate: Gate
    qubits: list[int]
    negated: list[int]  # the controls that fire on 0

    def size(self, n_qubits: int) -> int:
        can_borrow = self.gate.linear and len(self.qubits) < n_qubits
        return gates_needed(len(self.qubits) - 1, can_borrow=can_borrow)

    def add_to(self, out: Builder, wires: Sequence[int]) -> None:
        """Add the operation, with its qubit i on `wires[i]`."""
        for qubit in self.negated:
            out.add(Kind.X, wires[qubit])
        self.gate.add(out, [wires[qubit] for qubit in self.qubits])
        for qubit in self.negated:
            out.add(Kind.X, wires[qubit])


def lines_of(text: str) -> Iterator[Line]:
    """Yield the lines that say something. Commas and brackets separate words, and # starts a comment."""
    limits.GATES.check(text.count("\n"))  # at a glance, before any line is parsed
    for number, line in enumerate(text.split("\n"), start=1):
        if words := re.findall(r"[^\s,;()]+", line.partition("#")[0]):
            yield Line(number, words[0].lower(), words[1:])


def declare(wires: dict[str, int], names: Sequence[str], line: Line) -> None:
    """Give each of `names` the next qubit."""
    limits.QUBITS.check(len(wires) + len(names), line.number)
    for name in names:
        if name in wires:
            raise line.error(f"The wire {name!r} is declared twice. Give each wire its own name.")
        wires[name] = len(wires)


def operands(line: Line, wires: dict[str, int]) -> tuple[list[int], list[int]]:
    """Return the qubits that `line` names, and those of them that it negates, as -a or a'."""
    qubits, negated = [], []
    for word in line.words:
        name = word if word in wires else word[1:] if word.startswith("-") else word.removesuffix("'")
        qubits.append(wires[name] if name in wires else _in_another_case(name, wires, line))
        if name != word:
            negated.append(qubits[-1])
    if len(set(qubits)) < len(qubits):
        raise line.error(f"The gate {line.name!r} names a wire twice. Give it different wires.")
    return qubits, negated


def operation_of(line: Line, wires: dict[str, int], gates: dict[str, Gate]) -> Operation:
    """Read a gate. A key of `gates` that ends in # stands for that name with the number of wires after it."""
    counted = re.fullmatch(r"(\D+)([0-9]{1,9})", line.name)
    gate = gates.get(f"{counted[1]}#" if counted else line.name)
    if gate is None:
        known = ", ".join(name.replace("#", "N") for name in gates)
        raise line.error(f"Unknown gate {line.name[:40]!r}. Use one of: {known}.")
    qubits, negated = operands(line, wires)
    if len(qubits) < gate.n_targets or (counted and int(counted[2]) != len(qubits)):
        raise line.error(f"The gate {line.name!r} cannot act on {len(qubits)} wires. Check its operands.")
    if set(negated) & set(qubits[-gate.n_targets :]):
        raise line.error(f"A target of the gate {line.name!r} is negated. Negate only controls.")
    return Operation(gate, qubits, negated)


def _in_another_case(name: str, wires: dict[str, int], line: Line) -> int:
    matches = [qubit for wire, qubit in wires.items() if wire.lower() == name.lower()]
    if len(matches) != 1:
        raise line.error(f"The wire {name[:40]!r} is not declared. Add it to the header, or correct it.")
    return matches[0]


def _phase(phase: Fraction) -> Gate:
    return Gate(lambda out, qubits: add_controlled_phase(out, qubits, phase), linear=phase == 1)


def _turned(gate: Gate, alone: Kind, axis: Kind, angle: Fraction) -> Gate:
    """Turn a gate about Z into the one that is `alone` without controls, by rotating its target."""

    def add(out: Builder, qubits: Sequence[int]) -> None:
        if len(qubits) == 1:
            out.add(alone, qubits[0])
            return
        out.rotate(axis, qubits[-1], -angle)
        gate.add(out, qubits)
        out.rotate(axis, qubits[-1], angle)

    return Gate(add, linear=gate.linear)


def _add_not(out: Builder, qubits: Sequence[int]) -> None:
    add_controlled_x(out, qubits[:-1], qubits[-1])


def _add_swap(out: Builder, qubits: Sequence[int]) -> None:
    out.cx(qubits[-1], qubits[-2])
    _add_not(out, qubits)
    out.cx(qubits[-1], qubits[-2])


def _add_peres(out: Builder, qubits: Sequence[int]) -> None:
    _add_not(out, qubits)
    _add_not(out, qubits[:-1])


def _add_inverse_peres(out: Builder, qubits: Sequence[int]) -> None:
    _add_not(out, qubits[:-1])
    _add_not(out, qubits)


NOT, SWAP = Gate(_add_not), Gate(_add_swap, n_targets=2)
PERES, INVERSE_PERES = Gate(_add_peres, n_targets=2), Gate(_add_inverse_peres, n_targets=2)
Z, S, SDG, T, TDG = map(_phase, (Fraction(1), HALF, -HALF, QUARTER, -QUARTER))
H = _turned(Z, Kind.H, Kind.RY, QUARTER)
Y = _turned(Z, Kind.Y, Kind.RX, -HALF)
V = _turned(S, Kind.SX, Kind.RY, HALF)
VDG = _turned(SDG, Kind.SXDG, Kind.RY, HALF)
