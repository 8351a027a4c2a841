"""Sparse states qubit by qubit, in O(s) stairs for each (after Yang et al., Lemma 3).

The circuit is found backwards. A multiplexer clears the qubit on wire 0, and the 0 is moved out to the last
wire still in use. Only s of the multiplexer's angles matter, so it needs only s parities. About 2·log s
wires tell the terms apart, and the parities that use the farther of them are few.
"""

from itertools import pairwise

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind
from zxroute.circuit.placed import Placed
from zxroute.device.model import Device
from zxroute.runtime.arrays import Complexes
from zxroute.synthesis.unitary.centre import neighbors_of, path_between
from zxroute.synthesis.unitary.interpolation import Masks, Polynomial, interpolate
from zxroute.synthesis.unitary.sparse import SparseState, numbered
from zxroute.synthesis.unitary.stairs import Roles, Stair, stairs_to, tour
from zxroute.synthesis.unitary.walsh import denoised

_SPARE_WIRES = 6  # With these beyond 2·log s, random terms collide once in 128 times.


def by_sparse_tree(state: SparseState, device: Device, seed: int) -> Placed:
    """Prepare a state on wires that are in order of their distance from wire 0. No qubit changes place."""
    tree = _Tree(state, device, seed)
    for last in reversed(range(device.n_qubits)):
        tree.clear_centre(last)
        tree.move_out(last)
    return tree.placed()


class _Tree:
    """The gates that undo a state so far, and the terms that they leave."""

    def __init__(self, state: SparseState, device: Device, seed: int) -> None:
        self._bits, self._amplitudes = state.bits.copy(), state.amplitudes
        self._device, self._neighbors = device, neighbors_of(device)
        self._out, self._rng = Builder(device.n_qubits), np.random.default_rng(seed)

    def placed(self) -> Placed:
        self._out.shift(-float(np.angle(self._amplitudes[0])) / np.pi)
        return Placed.in_place(self._out.build().inverse())

    def clear_centre(self, last: int) -> None:
        """Turn wire 0 to 0, under the control of the wires up to `last`."""
        n_controls = min(2 * (len(self._amplitudes) - 1).bit_length() + _SPARE_WIRES, last)
        while self._n_patterns(n_controls) < self._n_patterns(last):
            self._stir(last)
        # The farthest stair comes first, as the low bit of a point.
        stairs = stairs_to(self._neighbors, Roles(0, (2 << n_controls) - 2))[::-1]
        points, firsts, terms = np.unique(self._read(stairs), return_index=True, return_inverse=True)
        pairs = np.zeros((len(points), 2), dtype=np.complex128)
        pairs[terms, self._bits[0].astype(np.int64)] = self._amplitudes
        zero, one = self._aligned(stairs, points, pairs).T
        tilts = np.arctan2(np.abs(one), np.abs(zero)) * np.where((zero * one.conj()).real < 0, -1, 1)
        self._rotate(Kind.RY, stairs, interpolate(points, denoised(-2 * tilts / np.pi)))
        self._bits, self._amplitudes = self._bits[:, firsts], np.cos(tilts) * zero + np.sin(tilts) * one
        self._bits[0] = False

    def move_out(self, last: int) -> None:
        for hole, wire in pairwise(path_between(self._device, 0, last)):
            self._cx(wire, hole)
            self._cx(hole, wire)

    def _aligned(self, stairs: list[Stair], points: Masks, pairs: Complexes) -> Complexes:
        """Make real the ratio in each pair that has both amplitudes. The others take any phase."""
        full = np.flatnonzero(pairs.all(axis=1))
        if not len(full):
            return pairs
        twists = denoised((np.angle(pairs[full, 0]) - np.angle(pairs[full, 1])) / np.pi)
        polynomial = interpolate(points[full], twists - np.round(twists))
        self._rotate(Kind.RZ, stairs, polynomial)
        return pairs * np.exp(0.5j * np.pi * np.outer(polynomial.at(points), [-1, 1]))

    def _rotate(self, kind: Kind, stairs: list[Stair], polynomial: Polynomial) -> None:
        masks, angles = polynomial.parities()
        wanted = masks[:, None] >> np.arange(len(stairs)) & 1
        gray_order = np.argsort((wanted.cumsum(axis=1) & 1) @ (1 << np.arange(len(stairs))[::-1]))
        self._out.extend(tour(self._out.n_qubits, kind, 0, stairs, masks[gray_order], angles[gray_order]))

    def _read(self, stairs: list[Stair]) -> Masks:
        """Return for each term the parities of `stairs`, as the bits of a number."""
        near = (1 << np.arange(len(stairs) + 1)) @ self._bits[: len(stairs) + 1]
        parities = np.array([stair.parity for stair in stairs], dtype=np.int64)
        return (np.bitwise_count(near[:, None] & parities) & 1) @ (1 << np.arange(len(stairs)))

    def _n_patterns(self, last: int) -> int:
        return len(numbered(self._bits[1 : last + 1])[0]) if last else 1

    def _stir(self, last: int) -> None:
        """Carry a random parity of all wires to the centre, which parts half of the terms that collide."""
        for wire in range(last, 0, -1):
            nearer = self._neighbors[wire][0]
            if self._rng.integers(2):
                self._cx(nearer, wire)
            self._cx(wire, nearer)

    def _cx(self, control: int, target: int) -> None:
        if self._bits[control].any():
            self._out.cx(control, target)
            self._bits[target] ^= self._bits[control]
