"""Skeletons: circuits without their signs, which is all that two-qubit gate counts depend on.

A skeleton is an array with one row (first, second, axis, other) for each operation:

- `first != second`: the controlled Pauli C(axis, other). A CNOT is C(Z, X) and a CZ is C(Z, Z).
- `first == second`: a rotation about `axis`. `other` is its place among the source's phases, or
  TURN for a Clifford quarter turn.

Pauli gates do not appear, so every operation is its own inverse, and reversing the rows inverts the
circuit. Searches work on skeletons alone; `realize` puts the signs back into the one that wins.
"""

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, kernel

# One bit for each of X and Z, so that a product is an XOR.
X, Z, Y = 1, 2, 3
TURN = -1
SWAP = ((Z, X), (X, Z), (Z, X))  # the axes of its three gates

# By kind of gate: its axis, and its other axis or TURN. Up to a Pauli, H is a quarter turn about Y.
_AXES = np.zeros((len(Kind), 2), dtype=np.int32)
_AXES[[Kind.H, Kind.S, Kind.SDG, Kind.SX, Kind.SXDG]] = [(axis, TURN) for axis in (Y, Z, Z, X, X)]
_AXES[[Kind.RX, Kind.RY, Kind.RZ, Kind.CX, Kind.CZ]] = (X, 0), (Y, 0), (Z, 0), (Z, X), (Z, Z)


def skeleton_of(gates: GateList) -> Ints:
    """Return the skeleton of `gates`, with its quarter turns pushed to the end."""
    skeleton = np.hstack([gates.rows[:, 1:], _AXES[gates.rows[:, 0]]])
    skeleton[gates.is_rotation, 3] = np.arange(len(gates.phases))
    return push_turns(skeleton[skeleton[:, 2] > 0], gates.n_qubits)


def is_gate(skeleton: Ints) -> np.ndarray:
    """Mark the two-qubit gates."""
    return skeleton[:, 0] != skeleton[:, 1]


def is_rotation(skeleton: Ints) -> np.ndarray:
    return (skeleton[:, 0] == skeleton[:, 1]) & (skeleton[:, 3] != TURN)


def cnots_of(skeleton: Ints) -> Ints:
    """Return the (control, target) of each two-qubit gate, all of which must be CNOTs.

    >>> cnots_of(np.array([(0, 1, Z, X), (1, 1, Z, 0), (1, 2, X, Z)])).tolist()
    [[0, 1], [2, 1]]
    """
    gates = skeleton[is_gate(skeleton)]
    return np.where(gates[:, 2:3] == Z, gates[:, :2], gates[:, 1::-1])


def moved(skeleton: Ints, layout: Ints) -> Ints:
    """Return `skeleton` with qubit i on `layout[i]`."""
    return np.hstack([layout[skeleton[:, :2]], skeleton[:, 2:]])


@inline
def turned(pauli: int, axis: int) -> int:
    """Return what a quarter turn about `axis` makes of `pauli`, which is not the identity."""
    return pauli if pauli == axis else pauli ^ axis


@inline
def write(skeleton: Ints, row: int, first: int, second: int, axis: int, other: int) -> int:
    """Set a row, and return the number of the next."""
    skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3] = first, second, axis, other
    return row + 1


@inline
def write_turns(skeleton: Ints, row: int, qubit: int, to_x: int, to_z: int) -> int:
    """Write the turns, at most two, that take the Pauli `to_x` to X and `to_z` to Z."""
    if to_x != X:
        row = write(skeleton, row, qubit, qubit, to_x ^ X, TURN)
        to_z = turned(to_z, to_x ^ X)
    return row if to_z == Z else write(skeleton, row, qubit, qubit, X, TURN)


@kernel
def push_turns(skeleton: Ints, n_qubits: int) -> Ints:
    """Return an equal skeleton with quarter turns only at its end, so that equal axes have equal names."""
    pushed = np.empty((len(skeleton) + 2 * n_qubits, 4), dtype=np.int32)
    names = np.empty((n_qubits, 4), dtype=np.int32)  # what each Pauli was before the turns so far
    for qubit in range(n_qubits):
        for pauli in range(4):
            names[qubit, pauli] = pauli
    count = 0
    for row in range(len(skeleton)):
        first, second, axis, other = skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3]
        if first == second and other == TURN:
            exchange_names(names, first, axis)
        else:
            other = other if first == second else names[second, other]
            count = write(pushed, count, first, second, names[first, axis], other)
    for qubit in range(n_qubits):
        count = write_turns(pushed, count, qubit, names[qubit, X], names[qubit, Z])
    return pushed[:count]


@inline
def exchange_names(names: Ints, qubit: int, axis: int) -> None:
    """Exchange the entries of the two Paulis that a quarter turn about `axis` exchanges."""
    one = axis % 3 + 1
    names[qubit, one], names[qubit, one ^ axis] = names[qubit, one ^ axis], names[qubit, one]
