"""Reading the text that Quipper prints, as far as it is one unitary circuit."""

import math
import re
from collections.abc import Callable, Sequence

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind
from zxroute.circuit.phase import from_radians
from zxroute.circuit.program import Program
from zxroute.errors import FormatError
from zxroute.formats import limits, netlist
from zxroute.formats.netlist import Gate, Line, Operation

# Each gate, and its inverse.
_GATES = {
    **dict.fromkeys(("not", "x"), (netlist.NOT, netlist.NOT)),
    "y": (netlist.Y, netlist.Y),
    "z": (netlist.Z, netlist.Z),
    "h": (netlist.H, netlist.H),
    "s": (netlist.S, netlist.SDG),
    "t": (netlist.T, netlist.TDG),
    "v": (netlist.V, netlist.VDG),
    "swap": (netlist.SWAP, netlist.SWAP),
}
_AXES = {"exp(-i%x)": Kind.RX, "exp(-i%y)": Kind.RY, "exp(-i%z)": Kind.RZ}
_GATE = re.compile(
    r'q(?:gate|rot)\["(?P<name>[^"]*)"(?:,(?P<time>[^]]*))?\](?P<inverse>\*?)\((?P<targets>[0-9,]+)\)'
    r"(?:withcontrols=\[(?P<controls>[-+0-9,]*)\])?(?:withnocontrol)?"
)
_WIRES = re.compile(r"inputs:((?:[0-9]{1,9}:qbit,?)*|none)")
_ANCILLA = re.compile(r"q(?P<kind>init|term)(?P<value>[01])\((?P<wire>[0-9]{1,9})\)(?:withnocontrol)?")


def read_quipper(text: str) -> Program:
    """Read the unitary on all wires. A wire that the circuit starts itself must be given in |0>."""
    limits.GATES.check(text.count("\n"))
    reader = _Reader()
    for number, written in enumerate(text.split("\n"), start=1):
        line = Line(number, "".join(written.split()).lower(), [])
        if line.name and not line.name.startswith(("comment", "outputs:", "#")):
            reader.read(line)
    if not reader.n_qubits:
        raise FormatError("The file declares no wires. Add a line such as 'Inputs: 0:Qbit, 1:Qbit'.")
    out, size = Builder(reader.n_qubits), 0
    for number, operation in reader.operations:
        limits.GATES.check(size := size + operation.size(out.n_qubits), number)
    for _, operation in reader.operations:
        operation.add_to(out, range(out.n_qubits))
    return Program.of(out.build())


class _Reader:
    def __init__(self) -> None:
        self.operations: list[tuple[int, Operation]] = []
        self.n_qubits = 0
        self._live: set[int] = set()

    def read(self, line: Line) -> None:
        if found := _GATE.fullmatch(line.name):
            self.operations.append((line.number, self._operation(found, line)))
        elif (found := _WIRES.fullmatch(line.name)) and not self.n_qubits:
            self._start([int(wire) for wire in re.findall("[0-9]+", found[1])], line)
        elif found := _ANCILLA.fullmatch(line.name):
            # A wire that has ended is in |0>, so that it can start again.
            wire = int(found["wire"])
            self._start([wire], line) if found["kind"] == "init" else self._end(wire, line)
            self.operations += [(line.number, Operation(netlist.NOT, [wire], []))] * int(found["value"])
        else:
            raise line.error(
                "This is not a gate on quantum wires. Remove measurements and classical wires, "
                "and print the circuit with its subroutines inlined, by Quipper's unbox."
            )

    def _start(self, wires: Sequence[int], line: Line) -> None:
        self._live.update(wires)
        self.n_qubits = max(self.n_qubits, max(wires, default=-1) + 1)
        limits.QUBITS.check(self.n_qubits, line.number)

    def _end(self, wire: int, line: Line) -> None:
        self._check_wires([wire], line)
        self._live.remove(wire)

    def _check_wires(self, wires: Sequence[int], line: Line) -> None:
        if len(set(wires)) < len(wires) or not self._live.issuperset(wires):
            raise line.error("A wire is named twice, or has not been started. Correct its number.")

    def _operation(self, found: re.Match[str], line: Line) -> Operation:
        controls = re.findall(r"([-+]?)([0-9]{1,12})", found["controls"] or "")
        targets = [int(wire) for wire in re.findall("[0-9]{1,12}", found["targets"])]
        qubits = [*(int(wire) for _, wire in controls), *targets]
        self._check_wires(qubits, line)
        if found["name"] in _AXES and found["time"] and not controls:
            gate = Gate(_rotation(_AXES[found["name"]], found["time"], bool(found["inverse"]), line))
        elif found["name"] in _GATES and found["time"] is None:
            gate = _GATES[found["name"]][bool(found["inverse"])]
        else:
            raise line.error(
                f"The gate {found['name'][:40]!r} is not supported. Use one of {', '.join(_GATES)}, "
                "or exp(-i%Z) with no control."
            )
        if len(targets) != gate.n_targets:
            raise line.error(f"The gate {found['name']!r} takes {gate.n_targets} targets. Give it those.")
        return Operation(gate, qubits, [int(wire) for sign, wire in controls if sign == "-"])


def _rotation(
    axis: Kind, time: str, is_inverse: bool, line: Line
) -> Callable[[Builder, Sequence[int]], None]:
    try:
        angle = float(time) * (-2 if is_inverse else 2)
    except ValueError:
        angle = math.nan
    if not math.isfinite(angle):
        raise line.error(f"The angle {time[:40]!r} is not a number. Correct it.")
    return lambda out, qubits: out.rotate(axis, qubits[0], from_radians(angle))
