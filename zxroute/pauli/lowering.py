"""Writing a skeleton as gates, with few one-qubit Cliffords between them. Signs are left to `realize`.

A qubit's *basis* says which real Pauli each of the skeleton's stands for. The six bases form a ring, whose
steps are H and S in turn. Each operation allows only some, so the best for one qubit is a shortest path.
"""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import Kind
from zxroute.pauli.skeleton import TURN, X, Y, Z, exchange_names, turned
from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, inner, kernel, subroutine

_N_BASES, _FAR, _N_SWEEPS = 6, 1 << 20, 3
_ROTATIONS = np.array([-1, Kind.RX, Kind.RZ, Kind.RY], dtype=np.int32)


def _ring() -> Ints:
    bases = [[0, X, Z, Y]]
    for axis in (Y, Z, Y, Z, Y):  # Up to a Pauli, H is a quarter turn about Y.
        bases.append([0, *(turned(pauli, axis) for pauli in bases[-1][1:])])
    return np.array(bases, dtype=np.int32)


_BASES = _ring()


class _Wires(NamedTuple):
    """Each row has two *ends*, 2·row and 2·row + 1. A rotation uses only the first."""

    axes: Ints  # by end: its Pauli, with the turns before it undone
    bases: Ints  # by end: the basis in which it is written
    earlier: Ints  # by end: the one before it on its qubit, or -1
    lasts: Ints  # by qubit: its last end, or -1
    goals: Ints  # by qubit: the basis in which it must finish


@kernel
def lowered(skeleton: Ints, n_qubits: int, only_z: bool) -> Ints:
    """Return the rows of a gate list. With `only_z`, every rotation is about Z."""
    wires, choices = _wires_of(skeleton, n_qubits), np.empty((2 * len(skeleton), _N_BASES), np.int32)
    # No gate has X at both ends. The first sweep ignores that, and the next give way to what it chose.
    for sweep in range(_N_SWEEPS):
        for qubit in range(n_qubits):
            _choose_bases(skeleton, wires, qubit, only_z, sweep > 0, choices)
    rows, now, count = (
        np.empty((7 * len(skeleton) + 3 * n_qubits, 3), np.int32),
        np.zeros(n_qubits, np.int32),
        0,
    )
    for row in range(len(skeleton)):
        first, second = skeleton[row, 0], skeleton[row, 1]
        if first == second and skeleton[row, 3] == TURN:
            continue
        count, pauli = _change(rows, count, now, first, wires.bases[2 * row]), _real(wires, 2 * row)
        if first == second:
            count = _add(rows, count, _ROTATIONS[pauli], first, first)
            continue
        count = _change(rows, count, now, second, wires.bases[2 * row + 1])
        kind = Kind.CZ.value if pauli == _real(wires, 2 * row + 1) else Kind.CX.value
        count = _add(rows, count, kind, first if pauli == Z else second, second if pauli == Z else first)
    for qubit in range(n_qubits):
        count = _change(rows, count, now, qubit, wires.goals[qubit])
    return rows[:count]


@subroutine
def _wires_of(skeleton: Ints, n_qubits: int) -> _Wires:
    ends, by_qubit = np.zeros((3, 2 * len(skeleton)), np.int32), np.full((2, n_qubits), -1, np.int32)
    wires, names = (
        _Wires(ends[0], ends[1], ends[2], by_qubit[0], by_qubit[1]),
        np.empty((n_qubits, 4), np.int32),
    )
    for qubit in range(n_qubits):
        for pauli in range(4):
            names[qubit, pauli] = pauli
    for row in range(len(skeleton)):
        is_gate = skeleton[row, 0] != skeleton[row, 1]
        if not is_gate and skeleton[row, 3] == TURN:
            exchange_names(names, skeleton[row, 0], skeleton[row, 2])
            continue
        for side in range(1 + is_gate):
            qubit, end = skeleton[row, side], 2 * row + side
            wires.axes[end], wires.earlier[end] = names[qubit, skeleton[row, 2 + side]], wires.lasts[qubit]
            wires.lasts[qubit] = end
    for qubit in range(n_qubits):
        for basis in range(_N_BASES):
            if _BASES[basis, names[qubit, X]] == X and _BASES[basis, names[qubit, Z]] == Z:
                wires.goals[qubit] = basis
    return wires


@subroutine
def _choose_bases(
    skeleton: Ints, wires: _Wires, qubit: int, only_z: bool, gives_way: bool, choices: Ints
) -> None:
    """Walk back along one qubit, with the fewest gates that are left to write from each basis."""
    costs = np.empty((2, _N_BASES), np.int32)
    for basis in range(_N_BASES):
        costs[0, basis] = _steps(basis, wires.goals[qubit])
    end, first_end, following = (
        wires.lasts[qubit],
        -1,
        wires.bases,
    )  # The qubit's old bases make room for links.
    while end >= 0:
        is_gate = skeleton[end >> 1, 0] != skeleton[end >> 1, 1]
        may_be_x = not (gives_way and _real(wires, end ^ 1) == X) if is_gate else not only_z
        for basis in range(_N_BASES):
            pauli = _BASES[basis, wires.axes[end]]
            is_allowed = pauli == Z or (may_be_x and (pauli == X or not is_gate))
            costs[1, basis] = costs[0, basis] if is_allowed else _FAR
        _relax(costs, choices[end])
        following[end], first_end, end = first_end, end, wires.earlier[end]
    basis, end = 0, first_end
    while end >= 0:
        basis, later = choices[end, basis], following[end]
        wires.bases[end], end = basis, later


@inner
def _relax(costs: Ints, choices: Ints) -> None:
    """From the costs at an operation, in row 1, find those before it and the basis that each leads to."""
    for before in range(_N_BASES):
        costs[0, before] = 2 * _FAR
        for basis in range(_N_BASES):
            cost = costs[1, basis] + _steps(before, basis)
            if cost < costs[0, before]:
                costs[0, before], choices[before] = cost, basis


@inline
def _steps(one: int, other: int) -> int:
    return min(abs(one - other), _N_BASES - abs(one - other))


@inline
def _real(wires: _Wires, end: int) -> int:
    return _BASES[wires.bases[end], wires.axes[end]]


@inner
def _change(rows: Ints, count: int, now: Ints, qubit: int, goal: int) -> int:
    step = 1 if (goal - now[qubit]) % _N_BASES <= _N_BASES // 2 else _N_BASES - 1
    while now[qubit] != goal:
        is_hadamard = now[qubit] & 1 == (step != 1)
        count = _add(rows, count, Kind.H.value if is_hadamard else Kind.S.value, qubit, qubit)
        now[qubit] = (now[qubit] + step) % _N_BASES
    return count


@inline
def _add(rows: Ints, count: int, kind: int, control: int, target: int) -> int:
    rows[count, 0], rows[count, 1], rows[count, 2] = kind, control, target
    return count + 1
