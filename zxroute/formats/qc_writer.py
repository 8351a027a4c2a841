"""Writing Clifford+T circuits in the `.qc` format."""

from collections.abc import Iterator, Sequence

from zxroute.circuit.ccz import Ccz
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase, eighth_turns
from zxroute.circuit.program import Program
from zxroute.errors import InputError
from zxroute.formats.layouts import layout_comments

# Only gates that other tools read too: PyZX knows no Y and no V.
_CLIFFORDS: dict[int, tuple[str, ...]] = {
    Kind.H: ("H",),
    Kind.X: ("X",),
    Kind.Y: ("Z", "X"),
    Kind.Z: ("Z",),
    Kind.S: ("S",),
    Kind.SDG: ("S*",),
    Kind.SX: ("H", "S", "H"),
    Kind.SXDG: ("H", "S*", "H"),
    Kind.CX: ("tof",),
    Kind.CZ: ("Z",),
}
_EIGHTH_TURNS = ((), ("T",), ("S",), ("S", "T"), ("Z",), ("Z", "T"), ("S*",), ("T*",))
# The gates before and after which a Z acts as the axis of each rotation.
_INTO_Z: dict[int, tuple[tuple[str, ...], tuple[str, ...]]] = {
    Kind.RX: (("H",), ("H",)),
    Kind.RY: (("S*", "H"), ("H", "S")),
    Kind.RZ: ((), ()),
}


def write_qc(
    program: Program,
    *,
    initial_layout: Sequence[int] | None = None,
    final_layout: Sequence[int] | None = None,
    n_ancillas: int = 0,
) -> str:
    """Return `program` in the `.qc` format, up to a global phase, with any layouts recorded in a comment.

    The last `n_ancillas` qubits are not listed as inputs, which is how the format says that they start in 0.

    Raises:
        InputError: `program` is not a unitary circuit of Clifford and T gates.
    """
    if not program.is_unitary:
        raise InputError("A .qc file holds nothing but gates. Write this circuit as OpenQASM.")
    wires = [f"q{qubit}" for qubit in range(program.n_qubits)]
    header = [" ".join([".v", *wires]), " ".join([".i", *wires[: len(wires) - n_ancillas]])]
    comments = layout_comments("#", initial_layout, final_layout)
    return "\n".join([*comments, *header, "BEGIN", *_gate_lines(program), "END", ""])


def _gate_lines(program: Program) -> Iterator[str]:
    for step in program.steps:
        if isinstance(step, Ccz):
            yield "Z q{} q{} q{}".format(*step.qubits)
        elif isinstance(step, GateList):
            yield from _lines_of(step)


def _lines_of(gates: GateList) -> Iterator[str]:
    for kind, control, target, phase in gates:
        operands = f"q{target}" if control == target else f"q{control} q{target}"
        for name in _CLIFFORDS[kind] if phase is None else _rotation(kind, phase):
            yield f"{name} {operands}"


def _rotation(kind: int, phase: Phase) -> tuple[str, ...]:
    eighths = eighth_turns(phase)
    if eighths is None:
        raise InputError("A .qc file holds only angles that are multiples of π/4. Write this as OpenQASM.")
    before, after = _INTO_Z[kind]
    return (*before, *_EIGHTH_TURNS[eighths % 8], *after)
