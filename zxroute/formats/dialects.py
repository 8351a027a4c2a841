"""What other programs write as OpenQASM beyond the standard: their gates, includes, pragmas and slips."""

import logging
import re
from collections.abc import Callable, Sequence
from math import pi
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from qiskit.circuit import Barrier
from qiskit.circuit import library as qiskit

from zxroute.errors import FormatError
from zxroute.formats import limits

Parts: TypeAlias = list[tuple[Any, Sequence[int]]]  # Qiskit's gates in time order, each with its operands


class ForeignGate(NamedTuple):
    """A gate with the global phase that its library gives it."""

    n_angles: int
    n_qubits: int
    parts: Callable[..., Parts]  # takes the angles


def _as(gate: Callable[..., Any], n_angles: int = 0, n_qubits: int = 1) -> ForeignGate:
    return ForeignGate(n_angles, n_qubits, lambda *angles: [(gate(*angles), range(n_qubits))])


def _phase(angle: Any) -> tuple[Any, Sequence[int]]:
    return qiskit.GlobalPhaseGate(angle), ()


def _phase_on(*zeros: int) -> ForeignGate:
    """A phase on the one state of two qubits in which just those of `zeros` are 0."""
    flips: Parts = [(qiskit.XGate(), [qubit]) for qubit in zeros]
    return ForeignGate(1, 2, lambda angle: [*flips, (qiskit.CPhaseGate(angle), (0, 1)), *flips])


def _canonical(xx: Any, yy: Any, zz: Any = 0) -> Parts:
    return [(qiskit.RXXGate(xx), (0, 1)), (qiskit.RYYGate(yy), (0, 1)), (qiskit.RZZGate(zz), (0, 1))]


def _molmer_sorensen(first: Any, second: Any, angle: Any) -> Parts:
    def turns(sign: int) -> Parts:
        return [(qiskit.RZGate(sign * first), [0]), (qiskit.RZGate(sign * second), [1])]

    return [*turns(-1), (qiskit.RXXGate(angle), (0, 1)), *turns(1)]


def _matrix(n_qubits: int) -> ForeignGate:
    """Its angles are the real and imaginary parts of a matrix, whose first qubit is the most significant."""

    def parts(*numbers: float) -> Parts:
        matrix = np.array(numbers, dtype=float).view(complex).reshape(1 << n_qubits, -1)
        return [(qiskit.UnitaryGate(matrix), range(n_qubits)[::-1])]

    return ForeignGate(2 * 4**n_qubits, n_qubits, parts)


BRAKET = {
    "i": ForeignGate(0, 1, list),
    "si": _as(qiskit.SdgGate),
    "ti": _as(qiskit.TdgGate),
    "v": _as(qiskit.SXGate),
    "vi": _as(qiskit.SXdgGate),
    "phaseshift": _as(qiskit.PhaseGate, 1),
    "prx": _as(qiskit.RGate, 2),
    "gpi": ForeignGate(1, 1, lambda axis: [_phase(pi / 2), (qiskit.RGate(pi, axis), [0])]),
    "gpi2": _as(lambda axis: qiskit.RGate(pi / 2, axis), 1),
    "cnot": _as(qiskit.CXGate, 0, 2),
    "cv": _as(qiskit.CSXGate, 0, 2),
    "cphaseshift": _phase_on(),
    "cphaseshift00": _phase_on(0, 1),
    "cphaseshift01": _phase_on(0),
    "cphaseshift10": _phase_on(1),
    "xx": _as(qiskit.RXXGate, 1, 2),
    "yy": _as(qiskit.RYYGate, 1, 2),
    "zz": _as(qiskit.RZZGate, 1, 2),
    "xy": ForeignGate(1, 2, lambda angle: _canonical(-angle / 2, -angle / 2)),
    "pswap": ForeignGate(
        1, 2, lambda angle: [_phase(angle / 2), (qiskit.RZZGate(angle), (0, 1)), (qiskit.SwapGate(), (0, 1))]
    ),
    "ms": ForeignGate(3, 2, _molmer_sorensen),
    "ccnot": _as(qiskit.CCXGate, 0, 3),
    **{f"unitary__{width}": _matrix(width) for width in range(1, limits.MATRIX_WIDTH.most + 1)},
}
BRAKET_U = _as(qiskit.UGate, 3)  # It lacks the phase that the specification gives U.

# The gates of hqslib1.inc, which pytket includes for Quantinuum's devices.
QUANTINUUM = {
    "U1q": _as(qiskit.RGate, 2),
    "ZZ": _as(lambda: qiskit.RZZGate(pi / 2), 0, 2),
    "Rxxyyzz": ForeignGate(3, 2, _canonical),
    **{
        f"{name}{width}": _as(lambda width=width: Barrier(width), 0, width)
        for name in ("order", "group")
        for width in range(2, 21)
    },
}

# Gates that Cirq, PennyLane, pytket, Qiskit or Stim use in one version or the other without defining them.
UNDEFINED = {
    **{
        name: _as(gate.base_class, len(gate.params), gate.num_qubits)
        for name, gate in qiskit.get_standard_gate_name_mapping().items()
        if name
        in [
            "u",
            "r",
            "sxdg",
            "cs",
            "csdg",
            "csx",
            "cu1",
            "cu3",
            "rxx",
            "ryy",
            "rzz",
            "rzx",
            "iswap",
            "ecr",
            "ccz",
            "rccx",
        ]
    },
    "c3x": _as(qiskit.C3XGate, 0, 4),
    "c4x": _as(qiskit.C4XGate, 0, 5),
    "c3sqrtx": _as(qiskit.C3SXGate, 0, 4),
    "rc3x": _as(qiskit.RC3XGate, 0, 4),
    "gphase": _as(qiskit.GlobalPhaseGate, 1, 0),
    "hyz": _as(lambda: qiskit.UGate(pi / 2, pi / 2, pi / 2)),
}

INCLUDES = ("hqslib1.inc", "hqslib1_dev.inc", "oqclib1.inc", "braket_gates.inc")

_BRAKET_TEXT = re.compile(
    r"\AOPENQASM 3\.0;\n(?:input float \w+;\n)*bit\[\d+\] b;\nqubit\[\d+\] q;\n|^#pragma braket "
    r"|^(?:[^\n@]{0,99}@ ){0,9}(?:c?cnot |c?phaseshift\()",
    re.MULTILINE,
)
_UNITARY_PRAGMA = re.compile(r"braket\s+unitary\s*\(([^()]*)\)([^;{}]*)")
_INVERTED_RESULT = re.compile(r"measure (\w+\[\d+\]) -> (\w+\[\d+\]);\2 = \2 \^ 1;")
# Stim 1.16 defines these gates by the wrong angles of U. Each has those, and the right ones.
_MISDEFINED = {
    ("cnxyz", "pi/2, pi/2, pi/2"): "pi/2, pi, pi/2",
    ("cxynz", "pi/2, pi/2, -pi/2"): "pi/2, pi, -pi/2",
    ("cznyx", "pi/2, -pi/2, pi/2"): "pi/2, -pi/2, pi",
    ("czyx", "pi/2, pi/2, pi/2"): "pi/2, pi/2, pi",
    ("hnxy", "pi/2, 0, -pi/2"): "pi, 0, -pi/2",
    ("hnxz", "pi/2, pi/2, 0"): "pi/2, pi, 0",
    ("hxy", "pi/2, 0, pi/2"): "pi, 0, pi/2",
    ("sydg", "pi/2, pi/2, pi/2"): "pi/2, pi, pi",
}
_STIM_DEFINITION = re.compile(r"^gate (\w+) q0 \{ U\(([-pi/0-9, ]+)\) q0; \}$", re.MULTILINE)


def is_from_braket(text: str) -> bool:
    return "stdgates.inc" not in text and bool(_BRAKET_TEXT.search(text))


def statement_for_pragma(pragma: str) -> str:
    """Return what a pragma adds to the circuit. Most are advice, and add nothing."""
    if re.match(r"braket\s+noise\b", pragma):
        raise FormatError("zxroute compiles circuits without noise. Remove this pragma.")
    if not re.match(r"braket\s+unitary\b", pragma):
        return ""
    try:
        if not (found := _UNITARY_PRAGMA.fullmatch(pragma)):
            raise ValueError
        entries = [complex(each) for each in re.sub(r"[][\s]", "", found[1]).replace("im", "j").split(",")]
    except ValueError:
        raise FormatError("Cannot read this matrix. Write its entries as in 0.6 + 0.8im.") from None
    limits.MATRIX_WIDTH.check(width := found[2].count(",") + 1)
    return f"unitary__{width}({', '.join(f'{each.real}, {each.imag}' for each in entries)}) {found[2]};"


def without_stims_slips(source: str, declared: set[str]) -> str:
    """Stim also inverts a result after the measurement, and misnames its register in a condition."""

    def corrected(found: re.Match[str]) -> str:
        if (right := _MISDEFINED.get((found[1], found[2]))) is None:
            return found[0]
        logging.getLogger("zxroute").warning("Stim misdefines %s. It is read as U(%s).", found[1], right)
        return found[0].replace(found[2], right)

    if "rec" in declared and "ms" not in declared:
        source = source.replace("if (ms[", "if (rec[")
    source = _STIM_DEFINITION.sub(corrected, source)
    return _INVERTED_RESULT.sub(r"U(pi, 0, pi) \1; measure \1 -> \2; U(pi, 0, pi) \1;", source)
