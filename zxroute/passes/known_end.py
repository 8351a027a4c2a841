"""Rewrites that hold if all that matters at the end of a circuit is some Paulis, which are *seen*."""

from collections.abc import Sequence

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.gf2.integers import words_from_integers
from zxroute.passes.frames import Frame, Pauli
from zxroute.pauli.sums import Span, integer_pairs
from zxroute.pauli.tableau import Paulis
from zxroute.runtime.arrays import Flags


def without_unseen(segments: Sequence[GateList], seen: Paulis) -> list[GateList]:
    """Drop each rotation and two-qubit gate that commutes with what is seen, and with all later rotations."""
    n_qubits = max(gates.n_qubits for gates in segments)
    frame, span, kept = Frame(n_qubits), Span(n_qubits), []
    for pauli in integer_pairs(seen.x, seen.z):
        span.add(*pauli)
    for gates in reversed(segments):
        is_kept = np.ones(len(gates), np.bool_)
        for row, (kind, control, target) in reversed(list(enumerate(gates.rows.tolist()))):
            if span.is_everything:
                break
            if Kind.RX <= kind <= Kind.RZ:
                x, z, _ = frame.axis(kind, target)
                is_kept[row] = not span.commutes(x, z)
                span.add(x * int(is_kept[row]), z * int(is_kept[row]))
            elif kind >= Kind.CX and all(
                span.commutes(x, z) for x, z, _ in frame.axes(kind, control, target)
            ):
                is_kept[row] = False
            else:  # Without signs, each gate is its own inverse.
                frame.apply(kind, control, target)
        kept.append(gates.select(is_kept))
    return kept[::-1]


def closing_of(segments: Sequence[GateList]) -> list[Flags]:
    """Mark the Clifford gates of each segment that no rotation has to wait for."""
    is_blocked, marks = [False] * max(gates.n_qubits for gates in segments), []
    for gates in reversed(segments):
        is_closing = (~gates.is_rotation).tolist()
        for row, (control, target) in reversed(list(enumerate(gates.rows[:, 1:].tolist()))):
            if not is_closing[row] or is_blocked[control] or is_blocked[target]:
                is_closing[row], is_blocked[control], is_blocked[target] = False, True, True
        marks.append(np.array(is_closing, np.bool_))
    return marks[::-1]


def pulled_back(paulis: Paulis, cliffords: GateList) -> Paulis:
    """Return what `paulis`, after the gates, are before them."""
    frame, width = Frame(cliffords.n_qubits).run(cliffords), paulis.x.shape[1]
    rows: list[Pauli] = [
        frame.pulled_back((x, z, power))
        for (x, z), power in zip(integer_pairs(paulis.x, paulis.z), paulis.power.tolist(), strict=True)
    ]
    x, z = (words_from_integers([row[part] for row in rows], width) for part in (0, 1))
    return Paulis(x, z, np.array([row[2] for row in rows], np.int32))
