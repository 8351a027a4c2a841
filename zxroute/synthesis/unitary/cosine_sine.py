"""Unitaries and isometries by the cosine-sine decomposition (Yang et al., III A).

A unitary is four on one qubit fewer, between three multiplexers. Those unitaries absorb whatever basis
a multiplexer leaves its controls in, and the middle multiplexer absorbs the ends of the outer two.
That is the saving of the block-ZXZ decomposition (Krol and Al-Ars, arXiv:2403.13692), on any device.
Each leaf but the last leaves a diagonal to the next. A leaf is a two-qubit gate, or a numerical fit.
"""

from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cossin, schur

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.placed import Placed
from zxroute.circuit.small_unitaries import add_one_qubit, add_two_qubit
from zxroute.device.model import Device, subdevice
from zxroute.runtime.arrays import Complexes, Floats
from zxroute.synthesis.unitary.centre import neighbors_of, path_between
from zxroute.synthesis.unitary.numerical import Fitter
from zxroute.synthesis.unitary.stairs import Roles, rotations, stairs_to
from zxroute.synthesis.unitary.walks import multiplexer_walk
from zxroute.synthesis.unitary.walsh import NOISE, n_bits, readings, spectrum
from zxroute.verification.simulator import evolve

_YY = np.fliplr(np.diag([-1, 1, 1, -1]))
_ZZ = np.array([1, -1, -1, 1])


class _Multiplexer(NamedTuple):
    """Gates that rotate the last wire about Z, and then change the basis."""

    gates: GateList
    moves: NDArray[np.int64]  # where each state of the controls ends
    signs: NDArray[np.int64]  # -1 for the states in which the target ends flipped, and else 1


def cosine_sine(columns: Complexes, device: Device, *, search: bool, fitter: Fitter | None = None) -> Placed:
    """Build a unitary, or an isometry whose inputs are the first wires. No qubit changes place.

    Multiplexers are stairs or, with `search`, walks where those are shorter. The recursion ends at
    whatever a `fitter` takes, and goes on where it fails.
    """
    writer = _Writer(device, search, fitter)
    writer.isometry(columns, is_last=True)
    return Placed.in_place(concatenate(writer.parts))


def is_diagonal(matrix: Complexes) -> bool:
    return bool(np.abs(matrix - np.diag(matrix.diagonal())).max() < NOISE)


class _Writer:
    """Writes gates in time order. Unless it `is_last`, a method returns a diagonal that is still to do."""

    def __init__(self, device: Device, search: bool, fitter: Fitter | None) -> None:
        self.parts = [GateList.empty(device.n_qubits)]
        self._device, self._neighbors, self._search = device, neighbors_of(device), search
        self._part, self._fitter = cache(partial(subdevice, device)), fitter

    def isometry(self, columns: Complexes, *, is_last: bool = False) -> Complexes:
        """Finish the last wire first, beside the inputs, and then move it out through wires that hold 0.

        Its two halves span at most twice as many states as the inputs, so one more qubit can hold them.
        What is left is an isometry with one input more and one wire fewer.
        """
        size, n_inputs = columns.shape
        if size == n_inputs:
            return self.unitary(columns, is_last=is_last)
        half = size // 2
        if np.abs(columns[half:]).max() < NOISE:
            return np.tile(self.isometry(columns[:half], is_last=is_last), 2)
        if (left := self._fitted(columns, is_last)) is not None:
            return left
        room = min(2 * n_inputs, half)
        embedding = np.linalg.qr(np.hstack(np.split(columns, 2)))[0] if room < half else np.eye(half)
        way_out = path_between(self._device, 0, n_bits(half))
        way_out = [wire for wire in way_out if wire >= n_bits(room)]
        zero, one = self._split_off(
            embedding.conj().T @ columns[:half], embedding.conj().T @ columns[half:], way_out[0]
        )
        last, angles, first = _demultiplexed(zero, one)
        left = self.isometry(first[:, :n_inputs])
        multiplexer = self._multiplexer(angles, way_out[0], closed=True)
        self.parts += (multiplexer.gates, _moves_into_zeros(way_out))
        rest = (embedding @ last * left)[:, np.argsort(multiplexer.moves)]
        return np.tile(self.isometry(rest, is_last=is_last), 2)

    def _split_off(self, upper: Complexes, lower: Complexes, host: int) -> tuple[Complexes, Complexes]:
        """Turn `host` from 0 until the halves have their weights. Return the unitary that each then needs."""
        n_inputs = upper.shape[1]
        (zero, top), (one, bottom) = np.linalg.qr(upper, "complete"), np.linalg.qr(lower, "complete")
        core = _completed(np.vstack([top[:n_inputs], bottom[:n_inputs]]))
        (after_zero, after_one), theta, (before, _) = cossin(core, n_inputs, n_inputs, separate=True)
        left = self.unitary(before)
        n_controls = n_bits(n_inputs)
        # A host that is not beside the inputs is beside the next wire, which is.
        way = [host] if not n_controls or self._neighbors[host][0] < n_controls else [n_controls, host]
        turn = self._multiplexer(2 * theta / np.pi, way[0], closed=False)
        self.parts += (_hadamard(way[0]), turn.gates, _hadamard(way[0]), _moves_into_zeros(way))
        basis = np.argsort(turn.moves)
        zero[:, :n_inputs] = (zero[:, :n_inputs] @ after_zero * left)[:, basis]
        one[:, :n_inputs] = (1j * one[:, :n_inputs] @ after_one * left * turn.signs)[:, basis]
        return zero, one

    def unitary(self, matrix: Complexes, *, is_last: bool = False) -> Complexes:
        half = len(matrix) // 2
        if not is_last and is_diagonal(matrix):
            return matrix.diagonal()
        if len(matrix) <= 4:
            return self._leaf(matrix, is_last)
        if (left := self._fitted(matrix, is_last)) is not None:
            return left
        if np.abs(matrix[half:, :half]).max() < NOISE:
            return self._block_diagonal(matrix[:half, :half], matrix[half:, half:], is_last)
        # The sines and cosines are a rotation about Y, which is S·H·RZ·H·S†.
        (after_zero, after_one), theta, (before_zero, before_one) = cossin(matrix, half, half, separate=True)
        inner_before, opening_angles, first = _demultiplexed(before_zero, -1j * before_one)
        last, closing_angles, inner_after = _demultiplexed(after_zero, 1j * after_one)
        opening = self._multiplexer(opening_angles, n_bits(half), closed=False)
        closing = self._multiplexer(-closing_angles, n_bits(half), closed=False)  # It is run backwards.
        inner_before = inner_before * self.unitary(first)
        zero = inner_after * np.exp(-1j * theta) @ inner_before
        one = closing.signs[:, None] * (inner_after * np.exp(1j * theta) @ inner_before) * opening.signs
        basis = np.ix_(np.argsort(closing.moves), np.argsort(opening.moves))
        hadamard = _hadamard(n_bits(half))
        self.parts += (opening.gates, hadamard)
        left = self._block_diagonal(zero[basis], one[basis], is_last=False)[:half]
        self.parts += (hadamard, closing.gates.inverse())
        return np.tile(self.unitary(last * left[closing.moves], is_last=is_last), 2)

    def _block_diagonal(self, zero: Complexes, one: Complexes, is_last: bool) -> Complexes:
        if np.abs(zero - one).max() < NOISE:
            return np.tile(self.unitary(zero, is_last=is_last), 2)
        last, angles, first = _demultiplexed(zero, one)
        left = self.unitary(first)
        multiplexer = self._multiplexer(angles, n_bits(len(angles)), closed=True)
        self.parts.append(multiplexer.gates)
        return np.tile(self.unitary((last * left)[:, np.argsort(multiplexer.moves)], is_last=is_last), 2)

    def _multiplexer(self, angles: Floats, target: int, *, closed: bool) -> _Multiplexer:
        """Rotate `target`, which is beside the first wires, by the angle that they pick."""
        n_controls, coefficients = n_bits(len(angles)), spectrum(angles)
        wires = (*range(n_controls), target)
        part, options = self._part(wires), []
        if not n_controls or not coefficients.all():  # Stairs skip the zeros.
            stairs = stairs_to(neighbors_of(part), Roles(n_controls, len(angles) - 1))
            order = readings([stair.parity for stair in stairs], range(n_controls))
            gates = rotations(len(wires), Kind.RZ, n_controls, stairs, angles[np.argsort(order)])
            options.append((gates, [1 << wire for wire in range(len(wires))]))
        if n_controls:
            walk = multiplexer_walk(part, closed=closed, search=self._search)
            options.append((walk.gates(np.append(np.zeros(len(angles)), coefficients)), walk.ends))
        gates, ends = min(options, key=lambda option: two_qubit_count(option[0]))
        flips, moves = divmod(readings(ends, range(n_controls)), len(angles))
        return _Multiplexer(gates.moved(wires, 0), moves, 1 - 2 * flips)

    def _fitted(self, columns: Complexes, is_last: bool) -> Complexes | None:
        if self._fitter is None or not self._fitter.takes(*columns.shape):
            return None
        part = self._part(range(n_bits(len(columns))))
        is_whole = is_last and len(self.parts) == 1
        fit = self._fitter.fit(columns, part, up_to_diagonal=not is_last, thorough=is_whole)
        if fit is None:
            return None
        self.parts.append(fit.gates)
        return fit.left

    def _leaf(self, matrix: Complexes, is_last: bool) -> Complexes:
        out, left = Builder(2), np.ones(len(matrix), dtype=np.complex128)
        if len(matrix) == 4:
            left = left if is_last else _two_cnot_diagonal(matrix)
            matrix = matrix / left[:, None]
            add_two_qubit(out, matrix, 0, 1)
        elif len(matrix) == 2:
            add_one_qubit(out, matrix, 0)
        gates, built = out.build(), np.eye(len(matrix), dtype=np.complex128)
        evolve(built, gates)
        phase = float(np.angle(np.vdot(built.T, matrix))) / np.pi
        self.parts.append(replace(gates, n_qubits=0, global_phase=phase))
        return left


def _hadamard(wire: int) -> GateList:
    return GateList(0, np.array([[Kind.H, wire, wire]], dtype=np.int32))


def _moves_into_zeros(path: list[int]) -> GateList:
    """Move the first wire's qubit along wires that hold 0, which takes two CNOTs a step."""
    return GateList.from_cnots(0, [cnot for step in pairwise(path) for cnot in (step, step[::-1])])


def _demultiplexed(zero: Complexes, one: Complexes) -> tuple[Complexes, Floats, Complexes]:
    """Write the block diagonal of two unitaries as (last, rotations about Z, first).

    Schur's vectors stay orthogonal where eigenvalues repeat, which an eigensolver's do not.
    """
    quotient = zero @ one.conj().T
    triangle, last = (
        (quotient, np.eye(len(zero), dtype=np.complex128))
        if is_diagonal(quotient)
        else schur(quotient, "complex")
    )
    halves = np.angle(triangle.diagonal() * np.exp(-1e-7j)) / 2 + 0.5e-7  # Every -1 falls on the same side.
    return last, -2 * halves / np.pi, np.exp(1j * halves)[:, None] * (last.conj().T @ one)


def _two_cnot_diagonal(matrix: Complexes) -> Complexes:
    """Return a rotation about ZZ whose removal leaves a gate of two CNOTs.

    Those are the gates U of determinant 1 for which U·YY·Uᵀ·YY has a real trace (Shende et al.).
    """
    gamma = (matrix @ _YY @ matrix.T @ _YY).diagonal() / np.sqrt(np.linalg.det(matrix) + 0j)
    even, odd = gamma[0] + gamma[3], gamma[1] + gamma[2]
    excess = (even + odd).imag
    return np.exp(0.5j * _ZZ * (np.arctan2(excess, (even - odd).real) if abs(excess) > NOISE else 0))


def _completed(columns: Complexes) -> Complexes:
    """Return a unitary that begins with `columns`."""
    return np.hstack([columns, np.linalg.qr(columns, "complete")[0][:, columns.shape[1] :]])
