"""Cancelling pairs of equal CNOTs or Hadamards, across the gates that they commute with."""

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inner, kernel

_LOOK_BACK = 64  # gates on one qubit; the hub of a star would otherwise take quadratic time

_CX, _H = int(Kind.CX), int(Kind.H)

# Two gates commute on a qubit if both act along Z there, or both along X. Others have no axis.
_NO_AXIS, _Z_AXIS, _X_AXIS = range(3)
_AXES = np.full((len(Kind), 2), _NO_AXIS, dtype=np.int32)  # on the control, and on the target
_AXES[[Kind.Z, Kind.S, Kind.SDG, Kind.RZ, Kind.CZ]] = _Z_AXIS
_AXES[[Kind.X, Kind.SX, Kind.SXDG, Kind.RX]] = _X_AXIS
_AXES[Kind.CX] = _Z_AXIS, _X_AXIS


def cancel_pairs(gates: GateList) -> GateList:
    """Return an equal circuit that keeps some of the gates, in their order.

    >>> cancel_pairs(GateList.from_cnots(3, [(0, 1), (0, 2), (0, 1)])).pairs.tolist()
    [[0, 2]]
    """
    return gates.select(_kept(gates.rows, gates.n_qubits))


@kernel
def _kept(rows: Ints, n_qubits: int) -> Flags:
    kept = np.zeros(len(rows), dtype=np.bool_)
    previous = np.empty((len(rows), 2), dtype=np.int32)  # the gate before, on the control and on the target
    last = np.full(n_qubits, -1, dtype=np.int32)
    for gate in range(len(rows)):
        control, target = rows[gate, 1], rows[gate, 2]
        previous[gate, 0], previous[gate, 1] = last[control], last[target]
        twin = _twin(rows, previous, kept, gate, 0) if rows[gate, 0] == _CX or rows[gate, 0] == _H else -1
        if twin >= 0 and twin == _twin(rows, previous, kept, gate, 1):
            kept[twin] = False
        else:
            kept[gate] = True
            last[control] = last[target] = gate
    return kept


@inner
def _twin(rows: Ints, previous: Ints, kept: Flags, gate: int, side: int) -> int:
    """Return the latest equal gate that `gate` can move back to on its control (side 0) or target, or -1."""
    qubit, axis = rows[gate, 1 + side], _AXES[rows[gate, 0], side]
    other = previous[gate, side]
    for _ in range(_LOOK_BACK):
        if other < 0:
            break
        other_side = 0 if rows[other, 1] == qubit else 1
        if kept[other]:
            same_qubits = rows[other, 1] == rows[gate, 1] and rows[other, 2] == rows[gate, 2]
            if same_qubits and rows[other, 0] == rows[gate, 0]:
                return other
            if axis == _NO_AXIS or axis != _AXES[rows[other, 0], other_side]:
                break
        other = previous[other, other_side]
    return -1
