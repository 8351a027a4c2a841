"""Lists of signed Pauli operators, and the frame of a Clifford circuit."""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.gf2.bits import ZERO, flip_bit, n_words, popcount
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inline, inner, kernel, subroutine


class Paulis(NamedTuple):
    """Row r is i^power[r] · X^x[r] · Z^z[r]. In this form a product's phase is one popcount.

    As the *frame* of a Clifford circuit C, rows 2q and 2q + 1 hold C†X_qC and C†Z_qC: what X and Z
    on qubit q, now, are in terms of the circuit's inputs. A further gate only multiplies rows.
    """

    x: Words
    z: Words
    power: Ints


@subroutine
def new_paulis(n_rows: int, n_qubits: int) -> Paulis:
    x = np.zeros((n_rows, n_words(n_qubits)), dtype=np.uint64)
    return Paulis(x, np.zeros_like(x), np.zeros(n_rows, dtype=np.int32))


@subroutine
def identity_frame(n_qubits: int) -> Paulis:
    frame = new_paulis(2 * n_qubits, n_qubits)
    for qubit in range(n_qubits):
        flip_bit(frame.x[2 * qubit], qubit)
        flip_bit(frame.z[2 * qubit + 1], qubit)
    return frame


@inline
def multiply(target: Paulis, row: int, source: Paulis, factor: int) -> None:
    """Multiply a row of `target`, on its right, by a row of `source`."""
    crossings = 0
    for word in range(target.x.shape[1]):
        crossings += popcount(target.z[row, word] & source.x[factor, word])
        target.x[row, word] ^= source.x[factor, word]
        target.z[row, word] ^= source.z[factor, word]
    target.power[row] = (target.power[row] + source.power[factor] + 2 * crossings) & 3


@inline
def anticommute(first: Paulis, row: int, second: Paulis, other: int) -> bool:
    overlap = ZERO
    for word in range(first.x.shape[1]):
        overlap ^= (first.x[row, word] & second.z[other, word]) ^ (first.z[row, word] & second.x[other, word])
    return bool(popcount(overlap) & 1)


@inline
def same_axis(first: Paulis, row: int, second: Paulis, other: int) -> bool:
    """Tell whether two rows are equal up to their signs."""
    difference = ZERO
    for word in range(first.x.shape[1]):
        difference |= (first.x[row, word] ^ second.x[other, word]) | (
            first.z[row, word] ^ second.z[other, word]
        )
    return not difference


@inner
def read_axis(axes: Paulis, row: int, frame: Paulis, kind: int, qubit: int) -> None:
    """Set a row of `axes` to the axis of an RX, RY or RZ on `qubit`, in terms of the circuit's inputs."""
    for word in range(axes.x.shape[1]):
        axes.x[row, word] = axes.z[row, word] = 0
    axes.power[row] = 1 if kind == Kind.RY else 0  # Y = iXZ
    if kind != Kind.RZ:
        multiply(axes, row, frame, 2 * qubit)
    if kind != Kind.RX:
        multiply(axes, row, frame, 2 * qubit + 1)


@inner
def apply_gate(frame: Paulis, kind: int, control: int, target: int) -> None:
    """Append a Clifford gate G to the frame's circuit: each row P becomes that of G†PG."""
    x_row, z_row = 2 * target, 2 * target + 1
    if kind == Kind.CX:
        multiply(frame, 2 * control, frame, x_row)
        multiply(frame, z_row, frame, 2 * control + 1)
    elif kind == Kind.CZ:
        multiply(frame, 2 * control, frame, z_row)
        multiply(frame, x_row, frame, 2 * control + 1)
    elif kind == Kind.H:
        _exchange(frame, x_row, z_row)
    elif kind == Kind.S or kind == Kind.SDG:  # S†XS = -Y = -iXZ
        multiply(frame, x_row, frame, z_row)
        frame.power[x_row] = (frame.power[x_row] + (3 if kind == Kind.S else 1)) & 3
    elif kind == Kind.SX or kind == Kind.SXDG:  # SX†·Z·SX = Y = -iZX
        multiply(frame, z_row, frame, x_row)
        frame.power[z_row] = (frame.power[z_row] + (3 if kind == Kind.SX else 1)) & 3
    else:
        frame.power[x_row] ^= 0 if kind == Kind.X else 2
        frame.power[z_row] ^= 0 if kind == Kind.Z else 2


@inline
def _exchange(paulis: Paulis, row: int, other: int) -> None:
    for word in range(paulis.x.shape[1]):
        paulis.x[row, word], paulis.x[other, word] = paulis.x[other, word], paulis.x[row, word]
        paulis.z[row, word], paulis.z[other, word] = paulis.z[other, word], paulis.z[row, word]
    paulis.power[row], paulis.power[other] = paulis.power[other], paulis.power[row]


class RotationForm(NamedTuple):
    """A circuit with its Cliffords pushed to the end: a rotation about each axis, then one Clifford."""

    axes: Paulis
    frame: Paulis


def rotation_form(gates: GateList) -> RotationForm:
    """Return the form of `gates`, with one axis for each of its phases. Nothing is merged."""
    return RotationForm(*_push_cliffords(gates.rows, gates.n_qubits, len(gates.phases)))


@kernel
def _push_cliffords(rows: Ints, n_qubits: int, n_rotations: int) -> tuple[Paulis, Paulis]:
    frame = identity_frame(n_qubits)
    axes = new_paulis(n_rotations, n_qubits)
    rotation = 0
    for index in range(len(rows)):
        kind, control, target = rows[index, 0], rows[index, 1], rows[index, 2]
        if Kind.RX <= kind <= Kind.RZ:
            read_axis(axes, rotation, frame, kind, target)
            rotation += 1
        else:
            apply_gate(frame, kind, control, target)
    return axes, frame
