"""Running gates on state vectors. Qubit q is bit q of an index."""

from collections.abc import Sequence

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.runtime.arrays import Complexes, Flags, Ints
from zxroute.runtime.jit import kernel

_WORK_PER_CALL = 1 << 27  # amplitude updates, so that Ctrl-C is noticed

_I, _X, _Y, _Z = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_S, _SX = np.diag([1, 1j]), ((1 + 1j) * _I + (1 - 1j) * _X) / 2
# By kind: the matrix on the target or, for a rotation, its axis.
_MATRICES = np.array([(_X + _Z) / np.sqrt(2), _X, _Y, _Z, _S, _S.conj(), _SX, _SX.conj(), _X, _Y, _Z, _X, _Z])


def gate_matrices(gates: GateList) -> Complexes:
    """Return the matrix that each gate applies to its target."""
    matrices = _MATRICES[gates.rows[:, 0]]
    halves = (np.pi / 2 * gates.angles)[:, None, None]
    matrices[gates.is_rotation] = np.cos(halves) * _I - 1j * np.sin(halves) * matrices[gates.is_rotation]
    return matrices


def evolve(states: Complexes, gates: GateList) -> None:
    """Apply `gates`, without their global phase, to each row of `states`."""
    matrices = gate_matrices(gates)
    batch = max(_WORK_PER_CALL // states.size, 1)
    for start in range(0, len(gates), batch):
        _evolve(states, gates.rows[start : start + batch], matrices[start : start + batch])


def permuted(states: Complexes, ends: Ints) -> Complexes:
    """Return `states` with each qubit q moved to `ends[q]`."""
    n_qubits = len(ends)
    tensor = states.reshape(-1, *[2] * n_qubits)
    return np.moveaxis(tensor, n_qubits - np.arange(n_qubits), n_qubits - ends).reshape(states.shape)


def with_zeros(n_qubits: int, zeros: Sequence[int]) -> Flags:
    """Mark the basis states in which all of `zeros` are 0."""
    return np.arange(1 << n_qubits, dtype=np.int32) & sum(1 << qubit for qubit in zeros) == 0


def random_state(n_qubits: int, rng: np.random.Generator, zeros: Sequence[int] = ()) -> Complexes:
    """Return one row: a unit vector that is as likely as any other in which the qubits `zeros` are |0>."""
    state = rng.standard_normal((1, 2 << n_qubits)).view(np.complex128)
    if zeros:
        state *= with_zeros(n_qubits, zeros)
    state /= np.linalg.norm(state)
    return state


def phase_and_distance(first: Complexes, second: Complexes) -> tuple[float, float]:
    """Return the phase that brings the rows of `first` nearest to those of `second`, and the widest gap."""
    radians = float(np.angle(np.vdot(first, second)))
    difference = first * np.exp(1j * radians)
    difference -= second
    return radians / np.pi, float(np.linalg.norm(difference, axis=1).max())


@kernel
def _evolve(states: Complexes, rows: Ints, matrices: Complexes) -> None:
    for row in range(len(states)):
        state = states[row]
        for gate in range(len(rows)):
            stride = 1 << rows[gate, 2]
            needed = (1 << rows[gate, 1]) & ~stride  # the control's bit, if there is one
            a, b, c, d = (
                matrices[gate, 0, 0],
                matrices[gate, 0, 1],
                matrices[gate, 1, 0],
                matrices[gate, 1, 1],
            )
            for pair in range(len(state) >> 1):
                low = pair + (pair & -stride)  # `pair` with a 0 inserted at the target's bit
                if low & needed == needed:
                    zero, one = state[low], state[low + stride]
                    state[low], state[low + stride] = a * zero + b * one, c * zero + d * one
