"""Reading the `.qc` format, and `.tfc`, which is the same with commas and numbered gates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from zxroute.circuit.builder import Builder
from zxroute.circuit.program import Program
from zxroute.errors import FormatError
from zxroute.formats import limits, netlist
from zxroute.formats.netlist import Line, Operation

_GATES = {
    **dict.fromkeys(("x", "not", "cnot", "tof", "t#"), netlist.NOT),
    **dict.fromkeys(("swap", "f", "f#"), netlist.SWAP),
    **dict.fromkeys(("z", "zd", "z*"), netlist.Z),
    **dict.fromkeys(("s", "p"), netlist.S),
    **dict.fromkeys(("s*", "p*"), netlist.SDG),
    **dict.fromkeys(("v*", "v+"), netlist.VDG),
    "v": netlist.V,
    "t": netlist.T,
    "t*": netlist.TDG,
    "h": netlist.H,
    "y": netlist.Y,
}


@dataclass
class _Circuit:
    """The main circuit or a subcircuit, not yet expanded."""

    wires: dict[str, int]
    parts: list[Operation | _Call] = field(default_factory=list)
    size: int = 1
    depth: int = 0

    def add_to(self, out: Builder, wires: Sequence[int]) -> None:
        for part in self.parts:
            part.add_to(out, wires)


class _Call(NamedTuple):
    circuit: _Circuit
    qubits: list[int]
    repeats: int

    def add_to(self, out: Builder, wires: Sequence[int]) -> None:
        for _ in range(self.repeats):
            self.circuit.add_to(out, [wires[qubit] for qubit in self.qubits])


def read_qc(text: str) -> Program:
    """Read the unitary on all the wires of `.v`. Those that are not inputs are noted to start in 0."""
    reader = _Reader()
    for line in netlist.lines_of(text):
        reader.read(line)
    if reader.opened:
        raise reader.opened.error("This BEGIN has no END. Add one, if the file is complete.")
    if not reader.main.wires:
        raise FormatError("The file declares no wires. Add a line such as '.v a b c'.")
    out = Builder(len(reader.main.wires))
    reader.main.add_to(out, range(out.n_qubits))
    return Program(out.n_qubits, (out.build(),), declared_zeros=reader.zeros())


class _Reader:
    def __init__(self) -> None:
        self.main = self._current = _Circuit({})
        self.opened: Line | None = None
        self._subcircuits: dict[str, _Circuit] = {}
        self._ended = False
        self._header: dict[str, list[str]] = {}

    def zeros(self) -> tuple[int, ...]:
        """Return the wires that `.i` leaves out, unless `.c` gives them another value than 0."""
        names = self._header.get(".i", self.main.wires)
        inputs = {name.lower() for name in names}  # In doubt a wire is an input, which assumes least.
        others = [qubit for name, qubit in self.main.wires.items() if name.lower() not in inputs]
        values = self._header.get(".c", ["0"] * len(others))
        return tuple(qubit for qubit, value in zip(others, values, strict=False) if value == "0")

    def read(self, line: Line) -> None:
        if self._ended:
            raise line.error("There is text after the circuit's END. Remove it, or start it with #.")
        if line.name == ".v":
            netlist.declare(self.main.wires, line.words, line)
        elif line.name == "begin":
            self._begin(line)
        elif line.name == "end":
            self._end()
        elif line.name.startswith("."):
            self._header.setdefault(line.name, []).extend(line.words)
        else:
            self._add(line)

    def _begin(self, line: Line) -> None:
        if self.opened:
            raise self.opened.error("This BEGIN has no END before the next BEGIN. Add one.")
        self.opened = line
        if line.words:
            self._current = _Circuit({})
            netlist.declare(self._current.wires, line.words[1:], line)

    def _end(self) -> None:
        if self.opened and self.opened.words:  # Only now can it be called, so none calls itself.
            self._subcircuits[self.opened.words[0].lower()] = self._current
        else:
            self._ended = True
        self._current, self.opened = self.main, None

    def _add(self, line: Line) -> None:
        circuit = self._current
        if not circuit.wires:
            raise line.error("A gate comes before any wire is declared. Add a line such as '.v a b c'.")
        if call := self._call(line):
            circuit.parts.append(call)
            circuit.size += call.repeats * call.circuit.size
            circuit.depth = max(circuit.depth, call.circuit.depth + 1)
        else:
            circuit.parts.append(operation := netlist.operation_of(line, circuit.wires, _GATES))
            circuit.size += operation.size(len(self.main.wires))
        limits.GATES.check(circuit.size, line.number)
        limits.NESTING.check(circuit.depth, line.number)

    def _call(self, line: Line) -> _Call | None:
        """Read "name a b", or "name^3 a b" for three in a row, if there is such a subcircuit."""
        repeated = re.fullmatch(r"(.+)\^([0-9]{1,18})", line.name)
        name, repeats = (repeated[1], int(repeated[2])) if repeated else (line.name, 1)
        if name not in self._subcircuits:
            return None
        called = self._subcircuits[name]
        qubits, negated = netlist.operands(line, self._current.wires)
        if negated or len(qubits) != len(called.wires):
            raise line.error(f"The subcircuit {name!r} takes {len(called.wires)} plain wires. Give it those.")
        return _Call(called, qubits, repeats)
