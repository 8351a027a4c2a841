"""The fewest Hadamards between the rotations of a circuit (Vandaele et al., arXiv:2302.07040)."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.gf2.integers import as_integers
from zxroute.gf2.matrix import unpack
from zxroute.pauli.blocks import Rotations
from zxroute.pauli.tableau import rotation_form


class Swept(NamedTuple):
    """A Clifford, then CNOT, S, H and RZ gates. A further Clifford would complete the circuit."""

    opening: GateList
    body: GateList


def fewest_hadamards(rotations: Rotations, sizes: Sequence[int] = ()) -> Swept:
    """Return gates with the axes and angles of `rotations`, and as few Hadamards in the body as any have.

    `sizes` cuts the rotations into commuting runs, none of which a Hadamard may interrupt.
    """
    n_qubits, size = rotations.n_qubits, len(rotations.angles)
    axes = _Axes(rotations)
    opening, body = Builder(n_qubits), Builder(n_qubits)
    # Sweeping backwards first leaves a frame in which the earliest axes are all diagonal.
    for row in reversed(range(size)):
        axes.diagonalize(row, opening)
    for first, end in pairwise(accumulate(sizes or [1] * size, initial=0)):
        for row in range(first, end):
            axes.diagonalize(row, body)
        for row in range(first, end):
            body.parity_phase(_support(axes.z, row), rotations.angles[row])
    start, gates = opening.build(), body.build()
    flipped = (rotation_form(start + gates).axes.power != rotations.axes.power).tolist()
    phases = tuple(-phase if flip else phase for phase, flip in zip(gates.phases, flipped, strict=True))
    return Swept(start, GateList(n_qubits, gates.rows, phases))


class _Axes:
    """Unsigned axes, as an integer for each qubit with a bit for each row, so that a gate is one XOR."""

    def __init__(self, rotations: Rotations) -> None:
        self.x = as_integers(unpack(rotations.axes.x, rotations.n_qubits).T)
        self.z = as_integers(unpack(rotations.axes.z, rotations.n_qubits).T)

    def diagonalize(self, row: int, out: Builder) -> None:
        """Make one axis a product of Zs, with at most one Hadamard."""
        x, z = self.x, self.z
        if not (support := _support(x, row)):
            return
        pivot = min(support, key=lambda qubit: (x[qubit] >> row).bit_count())
        for target in support:
            if target != pivot:
                out.cx(pivot, target)
                x[target] ^= x[pivot]
                z[pivot] ^= z[target]
        if z[pivot] >> row & 1:
            out.add(Kind.S, pivot)
            z[pivot] ^= x[pivot]
        out.add(Kind.H, pivot)
        x[pivot], z[pivot] = z[pivot], x[pivot]


def _support(columns: list[int], row: int) -> list[int]:
    mask = 1 << row
    return [qubit for qubit, column in enumerate(columns) if column & mask]
