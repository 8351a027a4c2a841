"""From a skeleton back to gates, with the signs that make it equal to its source."""

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.pauli.skeleton import TURN, X, Y, Z, exchange_names, is_rotation, turned
from zxroute.pauli.tableau import rotation_form
from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, kernel

_ROTATIONS = np.array([-1, Kind.RX, Kind.RZ, Kind.RY], dtype=np.int32)
_PAULI_GATES = np.array([-1, Kind.X, Kind.Z, Kind.Y], dtype=np.int32)


def realize(skeleton: Ints, source: GateList, initial: Ints, final: Ints) -> GateList:
    """Return gates with the given skeleton that do what `source` does, between two layouts.

    If `source` rotates only about Z then so does the result: Clifford+T stays Clifford+T.
    """
    n_qubits = len(initial)
    only_z = bool((source.rows[source.is_rotation, 0] == Kind.RZ).all())
    rows = _lower(skeleton, n_qubits, only_z)
    order = skeleton[is_rotation(skeleton), 3]
    phases = [source.phases[index] for index in order.tolist()]
    # The two circuits have the same axes and the same frame, but for signs.
    ours = rotation_form(GateList(n_qubits, rows, tuple(phases)))
    theirs = rotation_form(source.moved(initial, n_qubits))
    for index in np.flatnonzero(ours.axes.power != theirs.axes.power[order]).tolist():
        phases[index] = -phases[index]
    wrong = ours.frame.power.reshape(-1, 2)[final] != theirs.frame.power.reshape(-1, 2)[initial]
    mends = _PAULI_GATES[Z * wrong[:, 0] + X * wrong[:, 1]]
    paulis = np.column_stack([mends, final, final])[mends >= 0]
    return GateList(n_qubits, np.concatenate([rows, paulis]), tuple(phases))


@kernel
def _lower(skeleton: Ints, n_qubits: int, only_z: bool) -> Ints:
    """Write gates, changing a qubit's basis only when an operation needs it, and back only at the end."""
    rows = np.empty((4 * len(skeleton) + 3 * n_qubits, 3), dtype=np.int32)
    basis = np.empty((n_qubits, 4), dtype=np.int32)  # the real Pauli that each of the skeleton's stands for
    for qubit in range(n_qubits):
        for pauli in range(4):
            basis[qubit, pauli] = pauli
    count = 0
    for row in range(len(skeleton)):
        first, second, axis, other = skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3]
        if first != second:
            count = _add_controlled_pauli(rows, count, basis, first, second, axis, other)
        elif other == TURN:
            exchange_names(basis, first, axis)
        else:
            if only_z:
                count = _turn_to_z(rows, count, basis, first, axis)
            count = _add(rows, count, _ROTATIONS[basis[first, axis]], first, first)
    for qubit in range(n_qubits):
        count = _turn_to_z(rows, count, basis, qubit, Z)
        count = _turn_off_y(rows, count, basis, qubit, X)
    return rows[:count]


@inline
def _add_controlled_pauli(
    rows: Ints, count: int, basis: Ints, first: int, second: int, axis: int, other: int
) -> int:
    count = _turn_off_y(rows, count, basis, first, axis)
    count = _turn_off_y(rows, count, basis, second, other)
    if basis[second, other] == X:
        count = _turn_to_z(rows, count, basis, first, axis)
        return _add(rows, count, Kind.CX.value, first, second)
    return _add(rows, count, Kind.CX.value if basis[first, axis] == X else Kind.CZ.value, second, first)


@inline
def _turn_off_y(rows: Ints, count: int, basis: Ints, qubit: int, axis: int) -> int:
    if basis[qubit, axis] != Y:
        return count
    for pauli in range(1, 4):
        basis[qubit, pauli] = turned(basis[qubit, pauli], Z)
    return _add(rows, count, Kind.S.value, qubit, qubit)


@inline
def _turn_to_z(rows: Ints, count: int, basis: Ints, qubit: int, axis: int) -> int:
    count = _turn_off_y(rows, count, basis, qubit, axis)
    if basis[qubit, axis] == Z:
        return count
    for pauli in range(1, 4):
        basis[qubit, pauli] = turned(basis[qubit, pauli], Y)
    return _add(rows, count, Kind.H.value, qubit, qubit)


@inline
def _add(rows: Ints, count: int, kind: int, control: int, target: int) -> int:
    rows[count, 0], rows[count, 1], rows[count, 2] = kind, control, target
    return count + 1
