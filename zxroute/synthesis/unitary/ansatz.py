"""Circuits of fixed CZs and free one-qubit gates: their matrices, and the derivatives of those.

A *slot* is a one-qubit gate. Each wire starts with one, and each CZ is followed by one on both of its wires.
A *step* turns each slot about X and Y, on its earlier side. A turn about Z would pass through the CZ into
the slot before, so only the first slots get one. Steps start from where a gate is now, so unlike Euler's
angles they have no poles.
"""

from functools import cache
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.device.model import Device
from zxroute.runtime.arrays import Complexes, Floats, Ints
from zxroute.runtime.jit import inner, kernel
from zxroute.synthesis.unitary.blocks import euler_angles


class Ansatz(NamedTuple):
    n_wires: int
    wires: Ints  # of each slot
    slots: Complexes  # (slots, 2, 2), each of determinant 1

    @property
    def n_parameters(self) -> int:
        """The length of a step: X and Y for each slot in turn, and then Z for each wire."""
        return 2 * len(self.slots) + self.n_wires

    def stepped(self, step: Floats) -> "Ansatz":
        return Ansatz(self.n_wires, self.wires, _stepped(self.slots, step))

    def columns(self, n_inputs: int) -> Complexes:
        """Return the first columns of the circuit's matrix."""
        columns = np.eye(1 << self.n_wires, n_inputs, dtype=np.complex128)
        _run(self, columns, _NO_TANGENTS)
        return columns

    def differentiate(self, n_inputs: int, tangents: Floats) -> Complexes:
        """Return the circuit's matrix V, and write a row of `tangents` for each entry of a step.

        To first order a step makes V into V·(1 - iH). A row is `flattened` of that entry's term in H.
        """
        size = 1 << self.n_wires
        matrix = np.eye(size, dtype=np.complex128)
        _run(self, matrix, tangents)
        tangents[-self.n_wires :] = _first_turns(self.n_wires, n_inputs)
        return matrix

    def gates(self) -> GateList:
        """Return the circuit, with two rotations in each slot but the first on a wire."""
        angles, phase = euler_angles(self.slots)
        passed = [0.0] * self.n_wires
        for slot, wire in reversed(list(enumerate(self.wires))):
            angles[slot, 2] += passed[wire]
            passed[wire] = angles[slot, 0]
        out = Builder(self.n_wires)
        out.shift(phase)
        for slot, (wire, (first, tilt, last)) in enumerate(zip(self.wires, angles.tolist(), strict=True)):
            if slot < self.n_wires:
                out.rotate(Kind.RZ, wire, first)
            elif (slot - self.n_wires) % 2 == 0:
                out.add(Kind.CZ, wire, self.wires[slot + 1])
            out.rotate(Kind.RY, wire, tilt)
            out.rotate(Kind.RZ, wire, last)
        return out.build()


_NO_TANGENTS = np.empty((0, 0))


def brick_wall(device: Device, n_gates: int, rng: np.random.Generator) -> Ansatz:
    """Return `n_gates` CZs that sweep the edges from wire 0 outwards, again and again, with random slots."""
    edges = sorted(device.edges, key=lambda edge: (max(edge), min(edge)))
    wires = [*range(device.n_qubits), *(wire for edge in islice(cycle(edges), n_gates) for wire in edge)]
    top, bottom = rng.standard_normal((2, 2 * len(wires))).view(np.complex128)
    entries = np.stack([top, -bottom.conj(), bottom, top.conj()], axis=1)
    slots = entries / np.hypot(np.abs(top), np.abs(bottom))[:, None]
    return Ansatz(device.n_qubits, np.array(wires, dtype=np.int32), slots.reshape(-1, 2, 2))


def flattened(columns: Complexes) -> Floats:
    """Return the independent real numbers in the first columns of a Hermitian matrix, or of each of many."""
    n_inputs = columns.shape[-1]
    square, rest = columns[..., :n_inputs, :], columns[..., n_inputs:, :]
    square = (square + square.conj().swapaxes(-1, -2)) / 2
    # One part is symmetric and the other antisymmetric, so their sum loses nothing, and keeps the norm.
    parts = np.concatenate([square.real + square.imag, rest.real, rest.imag], axis=-2)
    return parts.reshape(*columns.shape[:-2], -1)


@cache
def _first_turns(n_wires: int, n_inputs: int) -> Floats:
    """Return the tangents of the turns about Z, which come before any gate."""
    signs = 1 - 2 * (np.arange(1 << n_wires) >> np.arange(n_wires)[:, None] & 1)
    return flattened(signs[:, :, None] * np.eye(1 << n_wires, n_inputs, dtype=np.complex128))


@kernel
def _stepped(slots: Complexes, step: Floats) -> Complexes:
    """Put before each slot the gate 1 - i(xX + yY + zZ), scaled to be unitary."""
    after = np.empty_like(slots)
    for slot in range(len(slots)):
        x, y = step[2 * slot], step[2 * slot + 1]
        z = step[2 * len(slots) + slot] if 2 * len(slots) + slot < len(step) else 0.0
        scale = 1 / np.sqrt(1 + x * x + y * y + z * z)
        top, bottom = complex(scale, -z * scale), complex(y * scale, -x * scale)
        for row in range(2):
            left, right = slots[slot, row, 0], slots[slot, row, 1]
            after[slot, row, 0] = left * top + right * bottom
            after[slot, row, 1] = right * top.conjugate() - left * bottom.conjugate()
    return after


@kernel
def _run(ansatz: Ansatz, columns: Complexes, tangents: Floats) -> None:
    """Apply the circuit to `columns`. If there are `tangents`, write those of the turns about X and Y."""
    size, width = columns.shape
    off, on = np.empty((width, size // 2), np.complex128), np.empty((width, size // 2), np.complex128)
    for slot, wire in enumerate(ansatz.wires):
        if slot >= ansatz.n_wires and (slot - ansatz.n_wires) % 2 == 0:
            _negate(columns, 1 << wire | 1 << ansatz.wires[slot + 1])
        _apply(ansatz.slots[slot], wire, columns, off, on)
        if len(tangents):
            _write_turns(off, on, tangents[2 * slot], tangents[2 * slot + 1])


@inner
def _negate(columns: Complexes, ones: int) -> None:
    for row in range(len(columns)):
        if row & ones == ones:
            for column in range(columns.shape[1]):
                columns[row, column] = -columns[row, column]


@inner
def _apply(gate: Complexes, wire: int, columns: Complexes, off: Complexes, on: Complexes) -> None:
    """Apply `gate`. Keep the old rows in which `wire` is 0, and those in which it is 1, as columns."""
    a, b, c, d = gate[0, 0], gate[0, 1], gate[1, 0], gate[1, 1]
    for pair in range(len(columns) // 2):
        low = pair + (pair & -(1 << wire))  # `pair` with a 0 inserted at the wire's bit
        high = low + (1 << wire)
        for column in range(columns.shape[1]):
            zero, one = columns[low, column], columns[high, column]
            off[column, pair], on[column, pair] = zero, one
            columns[low, column], columns[high, column] = a * zero + b * one, c * zero + d * one


@inner
def _write_turns(off: Complexes, on: Complexes, about_x: Floats, about_y: Floats) -> None:
    """Write `flattened` of V†XV and V†YV, given the halves of V's transpose that `_apply` keeps."""
    size = len(off)
    n_inputs = size - round(np.sqrt(size * size - len(about_x)))
    imaginary = (size - n_inputs) * n_inputs
    for column in range(n_inputs):
        for row in range(column, size):
            down = up = 0j
            for pair in range(size // 2):
                down += off[row, pair].conjugate() * on[column, pair]
                up += on[row, pair].conjugate() * off[column, pair]
            x, y, at = down + up, 1j * (up - down), row * n_inputs + column
            if row < n_inputs:
                mirrored = column * n_inputs + row
                about_x[at], about_y[at] = x.real + x.imag, y.real + y.imag
                about_x[mirrored], about_y[mirrored] = x.real - x.imag, y.real - y.imag
            else:
                about_x[at], about_y[at] = x.real, y.real
                about_x[at + imaginary], about_y[at + imaginary] = x.imag, y.imag
