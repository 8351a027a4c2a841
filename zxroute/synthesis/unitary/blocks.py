"""Uniformly controlled one-qubit gates, up to a diagonal (Bergholm et al., as in Yang et al., II C)."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.runtime.arrays import Complexes, Floats
from zxroute.runtime.jit import inner, kernel
from zxroute.synthesis.unitary.stairs import Stair, cnot_rows, ruler, spliced
from zxroute.synthesis.unitary.walsh import NOISE, denoised

_HADAMARD = np.array([[1, 1], [1, -1]]) / math.sqrt(2)


def blocks_up_to_diagonal(
    n_wires: int, target: int, stairs: Sequence[Stair], blocks: Complexes
) -> tuple[GateList, Complexes]:
    """Apply blocks[y] to `target`, where bit i of y is the parity of stair i, in 2^k - 1 stairs.

    Also return what is left to do: blocks[y] is the gates followed by the diagonal in row y.
    """
    gates, left = np.array(blocks, dtype=np.complex128, order="C"), np.ones((len(blocks), 2), np.complex128)
    _demultiplex(gates, left)
    gates[:-1] = _HADAMARD @ gates[:-1]  # These turn each CZ into a CNOT.
    gates[1:] = gates[1:] @ _HADAMARD
    angles, phase = euler_angles(gates)
    turns = np.array([[kind, target, target] for kind in (Kind.RZ, Kind.RY, Kind.RZ)], dtype=np.int32)
    picks = np.full(2 * len(gates) - 1, len(stairs))
    picks[1::2] = ruler(len(stairs))
    rows = spliced([*(cnot_rows(stair.cnots) for stair in stairs), turns], picks)
    return without_zeros(n_wires, rows, angles.ravel(), phase), left


def without_zeros(n_wires: int, rows: np.ndarray, angles: Floats, phase: float = 0.0) -> GateList:
    """Make a gate list of CNOTs and rotations, leaving out the rotations by zero."""
    kept = rows[:, 0] == Kind.CX
    kept[~kept] = angles != 0
    return GateList(n_wires, rows[kept], tuple(angles[angles != 0].tolist()), phase)


def euler_angles(gates: Complexes) -> tuple[Floats, float]:
    """Return the angles about Z, Y and Z of each gate, in time order, and the phase that all leave out."""
    phases = np.angle(gates[:, 0, 0] * gates[:, 1, 1] - gates[:, 0, 1] * gates[:, 1, 0]) / 2
    lower = gates[:, 1] * np.exp(-1j * phases)[:, None]
    sine, cosine = np.abs(lower).T
    half_difference, half_sum = np.angle(lower).T
    half_difference = np.where(sine < NOISE, half_sum, half_difference)
    half_sum = np.where(cosine < NOISE, half_difference, half_sum)
    angles = [half_sum - half_difference, 2 * np.arctan2(sine, cosine), half_sum + half_difference]
    return denoised(np.column_stack(angles) / np.pi), math.fsum(phases / np.pi) % 2


@kernel
def _demultiplex(gates: Complexes, left: Complexes) -> None:
    """Turn blocks into the gates that stand between CZs, one control at a time.

    A run of blocks becomes two runs of half the length, a CZ between them, and a diagonal. That
    commutes with the CZ that follows, so it joins the next run, or `left` after the last.
    """
    half = len(gates) // 2
    while half:
        for index in range(len(gates)):
            if index & half:
                first, second = _split_pair(gates[index - half], gates[index])
                if index + 2 * half < len(gates):
                    for row in range(2):
                        gates[index + 2 * half, row, 0] *= first
                        gates[index + 2 * half, row, 1] *= second
                else:
                    for block in range(index % (2 * half), len(gates), 2 * half):
                        left[block, 0] *= first
                        left[block, 1] *= second
        half //= 2


@inner
def _split_pair(off: Complexes, on: Complexes) -> tuple[complex, complex]:
    """Write v over `off` and u over `on`, and return a diagonal r, with off = u·v and on = r·u·Z·v.

    So r is chosen to leave on·off† a reflection, and the columns of u are that reflection's axes.
    """
    corner = on[0, 0] * off[0, 0].conjugate() + on[0, 1] * off[0, 1].conjugate()
    beside = on[0, 0] * off[1, 0].conjugate() + on[0, 1] * off[1, 1].conjugate()
    first = cmath.exp(1j * cmath.phase(corner))
    second = -cmath.exp(1j * cmath.phase(_determinant(on) / _determinant(off))) / first
    norm = math.hypot(1 + abs(corner), abs(beside))
    cosine, sine = (1 + abs(corner)) / norm, beside / first / norm
    for column in range(2):
        top, bottom = off[0, column], off[1, column]
        off[0, column] = cosine * top + sine * bottom
        off[1, column] = cosine * bottom - sine.conjugate() * top
    on[0, 0], on[0, 1], on[1, 0], on[1, 1] = cosine, -sine, sine.conjugate(), cosine
    return first, second


@inner
def _determinant(matrix: Complexes) -> complex:
    return matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]
