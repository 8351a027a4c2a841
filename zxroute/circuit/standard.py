"""The standard gates, by their OpenQASM names, in terms of the gate list's own.

Both libraries' gates are expanded here, so that angles stay exact and no library rounds them.
Each has Qiskit's matrix, global phase included.
"""

from collections.abc import Callable

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind
from zxroute.circuit.phase import HALF, QUARTER, Phase

# Takes the builder, then the gate's qubits, then its phases.
Expansion = Callable[..., None]

# The gates before and after which a Z acts as the axis of each rotation.
_INTO_Z = {Kind.RX: (Kind.H, Kind.H), Kind.RY: (Kind.SX, Kind.SXDG)}


def _clifford(kind: Kind) -> Expansion:
    return lambda out, *qubits: out.add(kind, *qubits)


def _rotation(kind: Kind) -> Expansion:
    return lambda out, qubit, phase: out.rotate(kind, qubit, phase)


def _with_phase(expansion: Expansion, phase: Phase) -> Expansion:
    return lambda out, *qubits: expansion(out, *qubits, phase)


def _about(axis: Kind, expansion: Expansion, operands: tuple[int, ...] = (1,)) -> Expansion:
    """Turn a gate that is diagonal on its `operands` into the same gate about another axis."""
    before, after = _INTO_Z[axis]

    def expand(out: Builder, *arguments: int) -> None:
        for operand in operands:
            out.add(before, arguments[operand])
        expansion(out, *arguments)
        for operand in operands:
            out.add(after, arguments[operand])

    return expand


def _u(out: Builder, qubit: int, theta: Phase, phi: Phase, lam: Phase) -> None:
    out.phase(qubit, lam)
    out.rotate(Kind.RY, qubit, theta)
    out.phase(qubit, phi)


def _rzz(out: Builder, first: int, second: int, phase: Phase) -> None:
    out.parity_phase((first, second), phase)


def _crz(out: Builder, control: int, target: int, phase: Phase) -> None:
    out.rotate(Kind.RZ, target, phase / 2)
    out.parity_phase((control, target), -phase / 2)


def _ch(out: Builder, control: int, target: int) -> None:
    out.rotate(Kind.RY, target, -QUARTER)
    out.add(Kind.CZ, control, target)
    out.rotate(Kind.RY, target, QUARTER)


def _cu3(out: Builder, control: int, target: int, theta: Phase, phi: Phase, lam: Phase) -> None:
    out.phase(control, (lam + phi) / 2)
    out.rotate(Kind.RZ, target, (lam - phi) / 2)
    out.cx(control, target)
    out.rotate(Kind.RZ, target, -(lam + phi) / 2)
    out.rotate(Kind.RY, target, -theta / 2)
    out.cx(control, target)
    out.rotate(Kind.RY, target, theta / 2)
    out.rotate(Kind.RZ, target, phi)


def _cu(out: Builder, control: int, target: int, theta: Phase, phi: Phase, lam: Phase, gamma: Phase) -> None:
    out.phase(control, gamma)
    _cu3(out, control, target, theta, phi, lam)


def _cswap(out: Builder, control: int, first: int, second: int) -> None:
    out.cx(second, first)
    out.toffoli(control, first, second)
    out.cx(second, first)


STANDARD_GATES: dict[str, Expansion] = {
    **{kind.name.lower(): _clifford(kind) for kind in Kind if not Kind.RX <= kind <= Kind.RZ},
    "id": lambda out, qubit: None,
    "rx": _rotation(Kind.RX),
    "ry": _rotation(Kind.RY),
    "rz": _rotation(Kind.RZ),
    "p": Builder.phase,
    "u1": Builder.phase,
    "t": _with_phase(Builder.phase, QUARTER),
    "tdg": _with_phase(Builder.phase, -QUARTER),
    "u": _u,
    "u3": _u,
    "u2": lambda out, qubit, phi, lam: _u(out, qubit, HALF, phi, lam),
    "swap": Builder.swap,
    "cy": _about(Kind.RY, _clifford(Kind.CZ)),
    "xcx": _about(Kind.RX, _clifford(Kind.CZ), (0, 1)),
    "ch": _ch,
    "cp": Builder.controlled_phase,
    "cu1": Builder.controlled_phase,
    "cs": _with_phase(Builder.controlled_phase, HALF),
    "csdg": _with_phase(Builder.controlled_phase, -HALF),
    "csx": _about(Kind.RX, _with_phase(Builder.controlled_phase, HALF)),
    "csxdg": _about(Kind.RX, _with_phase(Builder.controlled_phase, -HALF)),
    "crx": _about(Kind.RX, _crz),
    "cry": _about(Kind.RY, _crz),
    "crz": _crz,
    "cu3": _cu3,
    "cu": _cu,
    "rxx": _about(Kind.RX, _rzz, (0, 1)),
    "ryy": _about(Kind.RY, _rzz, (0, 1)),
    "rzz": _rzz,
    "rzx": _about(Kind.RX, _rzz),
    "ccz": Builder.ccz,
    "ccx": Builder.toffoli,
    "cswap": _cswap,
}
