"""Small states, isometries and unitaries, by fitting the one-qubit gates of a brick wall on the device.

A CZ brings four parameters, which bounds from below the CZs of a generic matrix: 14 for three qubits and 61
for four. Brick walls of that size suffice (Wierichs, Kottmann and Killoran, arXiv:2511.16736). From random
gates, the method of Levenberg and Marquardt reaches rounding error in about twenty steps, or stalls.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.device.model import Device
from zxroute.runtime.arrays import Complexes, Floats
from zxroute.runtime.budget import Budget
from zxroute.synthesis.unitary.ansatz import Ansatz, brick_wall, flattened
from zxroute.synthesis.unitary.least_squares import damped_step, gram
from zxroute.synthesis.unitary.walsh import n_bits

_WIDEST = 6  # wires. Beyond this a state is quicker, and hardly longer, by its Schmidt decomposition.
# By effort: the most parameters of one fit, and the most for their product with those of the whole problem.
_LARGEST = (256, 256, 1024, 1024)
_WORK = (1 << 22, 1 << 22, 1 << 24, 1 << 28)
_ALWAYS = 64  # parameters, as of three qubits: a fit so small is made in a problem of any size
_THOROUGH_GATES = 400  # in all the walls that are tried at the bound

_EXACT = 1e-12  # the distance, over all columns, at which a fit is done
_MOST_STEPS = 80
_PATIENCE = 10  # the steps in which the distance must fall by a tenth
_MOST_DAMPING = 1e9
_LEAST_SHIFT = 1e-11  # It keeps the normal equations positive definite.


class Fit(NamedTuple):
    gates: GateList
    left: Complexes  # the diagonal that is still to do


class Fitter:
    """Fits the parts of an isometry of some `shape`. The larger that is, the smaller a part."""

    def __init__(self, shape: tuple[int, ...], budget: Budget) -> None:
        affordable = _WORK[budget.effort] // n_parameters(*shape)
        self._largest = min(max(affordable, _ALWAYS), _LARGEST[budget.effort])
        self._shape, self._rng = shape, np.random.default_rng(budget.seed)

    def may_beat(self, n_gates: int) -> bool:
        """Say whether fits could give the whole fewer gates. A wall is as long for any matrix."""
        if self.takes(*self._shape):
            return fewest_gates(*self._shape) < n_gates
        return n_bits(self._shape[0]) > 2

    def takes(self, size: int, n_inputs: int) -> bool:
        """Say whether a matrix of this shape is worth fitting. Two qubits have exact formulas."""
        return 2 < n_bits(size) <= _WIDEST and n_parameters(size, n_inputs) <= self._largest

    def fit(
        self, columns: Complexes, device: Device, *, up_to_diagonal: bool = False, thorough: bool = False
    ) -> Fit | None:
        """Fit walls of rising length, until one converges. The inputs are the first wires.

        At the bound itself about half of all starts stall, so only a `thorough` fit insists on it.
        """
        least = fewest_gates(*columns.shape, up_to_diagonal=up_to_diagonal)
        n_tries = min(_THOROUGH_GATES // least, columns.shape[1], 6)  # Few columns seldom reach the bound.
        ample = least + least // 48  # With 2% more gates, nearly every start converges.
        # Near the identity it takes a wall whose CZs can cancel, or nearly: an even number of sweeps.
        even = ample + 2 + -(ample + 2) % (2 * len(device.edges))
        for n_gates in (*[least] * n_tries * thorough, ample, ample + 1, even, even + 1):
            start = brick_wall(device, n_gates, self._rng)
            if (found := _Descent(columns, start, up_to_diagonal).run()) is not None:
                return found
        return None


def n_parameters(size: int, n_inputs: int) -> int:
    """Count the real numbers that fix an isometry, global phase included."""
    return (2 * size - n_inputs) * n_inputs


def fewest_gates(size: int, n_inputs: int, *, up_to_diagonal: bool = False) -> int:
    """Return the fewest CZs whose circuit has as many parameters as the isometry.

    >>> fewest_gates(8, 8), fewest_gates(16, 16), fewest_gates(32, 1)
    (14, 61, 13)
    """
    n_wires = n_bits(size)
    first_slots = 2 * n_wires + n_bits(n_inputs)  # On a wire that holds 0, a turn about Z does nothing.
    phases = size - n_wires if up_to_diagonal else 1  # A diagonal repeats the last turns about Z.
    return -((first_slots + phases - n_parameters(size, n_inputs)) // 4)


class _Point(NamedTuple):
    ansatz: Ansatz
    left: Complexes  # the diagonal that follows it
    distance: float


class _Descent:
    """The method of Levenberg and Marquardt, with damping in proportion to the squared distance."""

    def __init__(self, columns: Complexes, start: Ansatz, up_to_diagonal: bool) -> None:
        size, self._n_inputs = columns.shape
        self._columns, self._n_turns = columns, start.n_parameters
        self._up_to_diagonal, n_phases = up_to_diagonal, size if up_to_diagonal else 1
        self._tangents = np.empty((self._n_turns + n_phases, n_parameters(*columns.shape)))
        self._point, self._damping = self._measured(start, np.ones(size, dtype=np.complex128)), 1.0

    def run(self) -> Fit | None:
        distances = [np.inf] * _PATIENCE
        while self._point.distance > _EXACT:
            distances.append(self._point.distance)
            is_slow = distances[-1] > 0.9 * distances[-1 - _PATIENCE]
            if is_slow or len(distances) > _PATIENCE + _MOST_STEPS or not self._advance():
                return None
        gates, left = self._point.ansatz.gates(), self._point.left
        phase = gates.global_phase + float(np.angle(left[0])) / np.pi
        return Fit(replace(gates, global_phase=phase), left / left[0])

    def _advance(self) -> bool:
        """Damp the step until it brings the circuit nearer. Say whether one did."""
        residual = self._linearize()
        product = gram(self._tangents)
        while self._damping < _MOST_DAMPING:
            shift = self._damping * self._point.distance**2 + _LEAST_SHIFT
            step = damped_step(self._tangents, product, shift, residual)
            if np.isfinite(step).all() and (after := self._moved(step)).distance < self._point.distance:
                self._point, self._damping = after, self._damping / 2
                return True
            self._damping *= 3
        return False

    def _linearize(self) -> Floats:
        """Write the tangents at this point, and return the sum of them that would reach the columns."""
        ansatz, left, _ = self._point
        matrix = left[:, None] * ansatz.differentiate(self._n_inputs, self._tangents[: self._n_turns])
        inverse, built = matrix.conj().T, matrix[:, : self._n_inputs]
        by_row = flattened(inverse.T[:, :, None] * built[:, None])
        self._tangents[self._n_turns :] = by_row if self._up_to_diagonal else by_row.sum(axis=0)
        return flattened(1j * np.einsum("ij,jk", inverse, self._columns - built))

    def _moved(self, step: Floats) -> _Point:
        turns, phases = step[: self._n_turns], step[self._n_turns :]
        left = self._point.left * np.exp(-1j * phases)
        return self._measured(self._point.ansatz.stepped(turns), left)

    def _measured(self, ansatz: Ansatz, left: Complexes) -> _Point:
        errors = left[:, None] * ansatz.columns(self._n_inputs) - self._columns
        return _Point(ansatz, left, float(np.linalg.norm(errors)))
