"""Reading RevLib's `.real` format."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from zxroute.circuit.builder import Builder
from zxroute.circuit.program import Program
from zxroute.errors import FormatError
from zxroute.formats import limits, netlist
from zxroute.formats.includes import Includes
from zxroute.formats.netlist import Line, Operation

_BY_NAME = {
    "t": netlist.NOT,
    "f": netlist.SWAP,
    "p": netlist.PERES,
    "pi": netlist.INVERSE_PERES,
    "v": netlist.V,
    "v+": netlist.VDG,
}
_GATES = {name + count: gate for name, gate in _BY_NAME.items() for count in ("", "#")}


@dataclass
class _Module:
    """The main circuit or a module. A call of a module stands for its operations on the call's wires."""

    wires: dict[str, int] = field(default_factory=dict)
    parts: list[tuple[Line, Operation | _Module, list[int], list[int]]] = field(default_factory=list)
    n_operations: int = 1
    depth: int = 0
    constants: str = ""

    def operations(
        self, wires: Sequence[int], controls: list[int], negated: list[int]
    ) -> Iterator[Operation]:
        for _, part, qubits, own_negated in self.parts:
            on, fires_on_0 = [wires[at] for at in qubits], negated + [wires[at] for at in own_negated]
            if isinstance(part, Operation):
                yield Operation(part.gate, controls + on, fires_on_0)
            else:
                n_controls = len(on) - len(part.wires)
                yield from part.operations(on[n_controls:], controls + on[:n_controls], fires_on_0)


def read_real(text: str, folder: Path) -> Program:
    """Read the unitary on all of the file's variables. Those that are the constant 0 are noted."""
    main = _Reader(Includes(folder)).whole_file(text, [])
    n_qubits, n_gates, operations = len(main.wires), 0, []
    for part in main.parts:
        for operation in _Module(main.wires, [part]).operations(range(n_qubits), [], []):
            limits.GATES.check(n_gates := n_gates + operation.size(n_qubits), part[0].number)
            operations.append(operation)
    out = Builder(n_qubits)
    for operation in operations:
        operation.add_to(out, range(n_qubits))
    zeros = tuple(qubit for qubit, value in enumerate(main.constants[:n_qubits]) if value == "0")
    return Program(n_qubits, (out.build(),), declared_zeros=zeros)


class _Reader:
    def __init__(self, includes: Includes) -> None:
        self._includes, self._n_open = includes, 0
        self._modules: dict[str, _Module] = {}

    def whole_file(self, text: str, parents: list[Path]) -> _Module:
        lines = netlist.lines_of(text)
        module = self._module(lines, parents)
        if line := next((line for line in lines if not line.name.startswith(".")), None):
            raise line.error("There is text after '.end'. Remove it, or start it with #.")
        return module

    def _module(self, lines: Iterator[Line], parents: list[Path]) -> _Module:
        module, marks = _Module(), dict[str, Line]()
        for line in lines:
            if line.name == ".variables":
                netlist.declare(module.wires, line.words, line)
            elif line.name == ".constants":
                module.constants = "".join(line.words)
            elif line.name == ".define":  # It gives a standard gate's cost in NCV gates.
                next((later for later in lines if later.name == ".enddefine"), None)
            elif line.name == ".module":
                self._define(line, lines, parents)
            elif not line.name.startswith("."):
                self._add(line, module)
            elif marks.setdefault(line.name, line).name == ".end":
                break
        _check_complete(marks, len(module.wires))
        return module

    def _define(self, line: Line, lines: Iterator[Line], parents: list[Path]) -> None:
        """A module's text follows up to its own '.end', or is in the file that is named after it."""
        if len(line.words) not in (1, 2):
            raise line.error("'.module' takes a name, and may take a file. Give it those.")
        self._n_open += 1
        limits.NESTING.check(self._n_open, line.number)
        try:
            if len(line.words) == 1:
                module = self._module(lines, parents)
            else:
                path, text = self._includes.read(line.words[1], parents)
                module = self._in_file(text, [*parents, path])
        except FormatError as error:
            raise FormatError(error.reason, error.path, error.line or line.number) from None
        self._n_open -= 1
        self._modules[line.words[0].lower()] = module  # Only now can it be called, so none calls itself.

    def _in_file(self, text: str, parents: list[Path]) -> _Module:
        try:
            return self.whole_file(text, parents)
        except FormatError as error:
            raise FormatError(error.reason, error.path or parents[-1], error.line) from None

    def _add(self, line: Line, module: _Module) -> None:
        if not module.wires:
            raise line.error(
                "A gate comes before any wire is declared. Add a line such as '.variables a b c'."
            )
        called = self._modules.get(line.name)
        if called is None:
            operation = netlist.operation_of(line, module.wires, _GATES)
            module.parts.append((line, operation, operation.qubits, operation.negated))
            module.n_operations += 1
            return
        qubits, negated = netlist.operands(line, module.wires)
        if len(qubits) < len(called.wires) or set(negated) & set(qubits[-len(called.wires) :]):
            raise line.error(
                f"The module {line.name!r} takes {len(called.wires)} plain wires, after any controls. "
                "Give it those."
            )
        module.parts.append((line, called, qubits, negated))
        module.n_operations += called.n_operations
        module.depth = max(module.depth, called.depth + 1)
        limits.GATES.check(module.n_operations, line.number)
        limits.NESTING.check(module.depth, line.number)


def _check_complete(marks: dict[str, Line], n_wires: int) -> None:
    if not n_wires:
        raise FormatError("The file declares no wires. Add a line such as '.variables a b c'.")
    if ".numvars" in marks and marks[".numvars"].words != [str(n_wires)]:
        raise marks[".numvars"].error(f"'.numvars' is not the {n_wires} of '.variables'. Make them agree.")
    if ".begin" in marks and ".end" not in marks:
        raise marks[".begin"].error("This '.begin' has no '.end'. Add one, if the file is complete.")
