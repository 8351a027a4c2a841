"""Gates for a matrix on one or two qubits, exact to rounding, with its global phase.

Qiskit's ready-made decomposers round a gate that is close to a cheaper one, and so lose rotations
of 1e-5. Only its plain Euler and Weyl decompositions are used here.
"""

import math
from fractions import Fraction

from qiskit.synthesis import OneQubitEulerDecomposer, TwoQubitWeylDecomposition

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind
from zxroute.circuit.phase import HALF, Phase
from zxroute.runtime.arrays import Complexes
from zxroute.runtime.forks import note_qiskit_pool

_NOISE = 1e-13  # what a decomposition's rounding may add to an angle, in units of π
_EULER = OneQubitEulerDecomposer("ZYZ")


def add_one_qubit(out: Builder, matrix: Complexes, qubit: int) -> None:
    theta, phi, lam, global_phase = _EULER.angles_and_phase(matrix)
    out.shift(global_phase / math.pi)
    middle = _denoised(theta)
    if middle in (0, 1):  # The outer rotations then share an axis, and only their sum is defined.
        phi, lam = phi + lam if middle == 0 else phi - lam, 0.0
    out.rotate(Kind.RZ, qubit, _denoised(lam))
    out.rotate(Kind.RY, qubit, middle)
    out.rotate(Kind.RZ, qubit, _denoised(phi))


def add_two_qubit(out: Builder, matrix: Complexes, low: int, high: int) -> None:
    """Add `matrix`, in which `low` is the less significant qubit, with the fewest CNOTs that it allows."""
    note_qiskit_pool()
    weyl = TwoQubitWeylDecomposition(matrix, fidelity=None)
    out.shift(weyl.global_phase / math.pi)
    add_one_qubit(out, weyl.K2r, low)
    add_one_qubit(out, weyl.K2l, high)
    _add_interaction(out, low, high, *(_denoised(-2 * angle) for angle in (weyl.a, weyl.b, weyl.c)))
    add_one_qubit(out, weyl.K1r, low)
    add_one_qubit(out, weyl.K1l, high)


def _add_interaction(out: Builder, first: int, second: int, xx: Phase, yy: Phase, zz: Phase) -> None:
    """Add the rotations about XX, YY and ZZ, whose angles fall in size."""
    if xx == 0:
        return
    if yy == 0 and xx == -HALF:  # a CNOT between quarter turns
        out.add(Kind.H, first)
        out.cx(first, second)
        out.add(Kind.SDG, first)
        out.add(Kind.SXDG, second)
        out.add(Kind.H, first)
        out.shift(0.25)
    elif zz == 0:  # SX on both qubits turns YY into ZZ, and a CNOT then takes XX and ZZ to single qubits.
        out.add(Kind.SX, first)
        out.add(Kind.SX, second)
        out.cx(first, second)
        out.rotate(Kind.RX, first, xx)
        out.rotate(Kind.RZ, second, yy)
        out.cx(first, second)
        out.add(Kind.SXDG, first)
        out.add(Kind.SXDG, second)
    else:  # The CNOT takes YY to -XZ, which a CZ takes to -X. Undoing both is one controlled Y.
        out.cx(first, second)
        out.rotate(Kind.RX, first, xx)
        out.rotate(Kind.RZ, second, zz)
        out.add(Kind.CZ, first, second)
        out.rotate(Kind.RX, first, -yy)
        out.add(Kind.SDG, second)
        out.cx(first, second)
        out.add(Kind.S, second)
        out.add(Kind.SDG, first)


def _denoised(radians: float) -> Phase:
    turns = radians / math.pi
    eighths = round(4 * turns)
    return Fraction(eighths, 4) if abs(turns - eighths / 4) < _NOISE else turns
