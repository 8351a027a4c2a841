"""A circuit as a list of rotations, in which a block of commuting ones can be found and rewritten."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.gf2.bits import first_bit, flip_bit, has_bit, n_words, popcount, xor_into
from zxroute.gf2.matrix import unpack
from zxroute.pauli.tableau import Paulis, anticommute, multiply, new_paulis, rotation_form
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel


class Rotations(NamedTuple):
    """Rotations about `axes` in time order, then the Clifford of `frame`. Never changed once made.

    Attributes:
        angles: One for each axis, in units of π: floats, or the phases themselves as objects.
    """

    axes: Paulis
    angles: np.ndarray
    frame: Paulis

    @staticmethod
    def of(gates: GateList, angles: np.ndarray | None = None) -> Rotations:
        """Return the rotations of `gates`, with its phases unless `angles` are to stand for them."""
        axes, frame = rotation_form(gates)
        return Rotations(axes, np.fromiter(gates.phases, object) if angles is None else angles, frame)

    @property
    def n_qubits(self) -> int:
        return len(self.frame.power) // 2

    def select(self, which: np.ndarray | slice) -> Rotations:
        return Rotations(rows_of(self.axes, which), self.angles[which], self.frame)


class Block(NamedTuple):
    """Commuting axes as parities: axis k is `signs[k]` times the product of the rows in `parities[k]`."""

    basis: Paulis
    parities: Words
    signs: Ints

    @property
    def n_bits(self) -> int:
        return len(self.basis.power)


def rows_of(paulis: Paulis, which: np.ndarray | slice) -> Paulis:
    return Paulis(paulis.x[which], paulis.z[which], paulis.power[which])


def joined(*parts: Paulis) -> Paulis:
    return Paulis(*map(np.concatenate, zip(*parts, strict=True)))


def widened(rotations: Rotations, start: int, end: int, *, back_first: bool) -> tuple[Rotations, int, int]:
    """Move every rotation that can join the commuting run from `start` up to `end` next to it.

    Return the reordered rotations and the run's new bounds. Those that join from one side may keep out
    some on the other, so `back_first` says whether the earlier side has the first pick.
    """
    sides = np.sign(np.arange(len(rotations.angles)) - (start - 0.5)).astype(np.int8)
    joins = _joining(rotations.axes, start, end, back_first)
    sides[joins] = 0
    start = int(np.count_nonzero(sides < 0))
    return rotations.select(np.argsort(sides, kind="stable")), start, start + int(joins.sum())


def run_ends(axes: Paulis) -> Ints:
    """Cut the axes, in their order, into the fewest runs that commute. Return where each run ends."""
    return _run_ends(axes)


def block_of(axes: Paulis) -> Block:
    """Write commuting axes in a basis of their span. Where they are parities of wires, those stay sparse."""
    basis, parities, signs = _coordinates(axes)
    return Block(basis, np.ascontiguousarray(parities[:, : max(n_words(len(basis.power)), 1)]), signs)


def rewritten(
    rotations: Rotations, start: int, end: int, block: Block, eighths: Ints, table: Words, t_angle: object
) -> Rotations:
    """Replace a run by T gates, with the angle `t_angle`, on the parities of `table`.

    The run turns by `eighths`·π/4 about the axes of `block`, and must differ from the table only by a
    Clifford. That Clifford is pushed through the later rotations, into the frame.
    """
    old, new = (unpack(rows, block.n_bits).astype(np.float32) for rows in (block.parities, table))
    # Entry [α, β] counts the T gates lost on parities with both bits: an S or a CZ for every two.
    lost = (old.T * (eighths * block.signs % 8).astype(np.float32)) @ old - new.T @ new
    later = joined(rows_of(rotations.axes, slice(end, None)), rotations.frame)
    _conjugate(later, block.basis, lost.astype(np.int32) // 2 % 4)
    n_later = len(rotations.angles) - end
    axes = (
        rows_of(rotations.axes, slice(start)),
        products_of(block.basis, table),
        rows_of(later, slice(n_later)),
    )
    angles = rotations.angles[:start], np.full(len(table), t_angle), rotations.angles[end:]
    return Rotations(joined(*axes), np.concatenate(angles), rows_of(later, slice(n_later, None)))


@kernel
def _joining(axes: Paulis, start: int, end: int, back_first: bool) -> Flags:
    size, n_qubits = len(axes.power), 64 * axes.x.shape[1]
    joins = np.zeros(size, np.bool_)
    span, pivots = new_paulis(2 * n_qubits + 1, n_qubits), np.zeros(2 * n_qubits + 1, np.int32)
    for row in range(start, end):
        joins[row] = True
    for backward in (back_first, not back_first):
        # A rotation joins if it commutes with the members, and with all that it has to pass.
        rank = 0
        for row in range(size):
            if joins[row]:
                rank = _extend(span, pivots, rank, axes, row)
        for step in range(start if backward else size - end):
            row = start - 1 - step if backward else end + step
            joins[row] = _commutes(span, rank, axes, row)
            rank = _extend(span, pivots, rank, axes, row)
    return joins


@kernel
def _run_ends(axes: Paulis) -> Ints:
    size, n_qubits = len(axes.power), 64 * axes.x.shape[1]
    span, pivots = new_paulis(n_qubits + 1, n_qubits), np.zeros(n_qubits + 1, np.int32)
    ends, count, rank = np.full(size, size, np.int32), 0, 0
    for row in range(size):
        if not _commutes(span, rank, axes, row):
            ends[count] = row
            count, rank = count + 1, 0
        rank = _extend(span, pivots, rank, axes, row)
    return ends[: count + 1]


@inner
def _commutes(span: Paulis, rank: int, axes: Paulis, row: int) -> bool:
    known = 0
    while known < rank and not anticommute(span, known, axes, row):
        known += 1
    return known == rank


@inline
def _has(paulis: Paulis, row: int, position: int) -> bool:
    return has_bit(paulis.z[row] if position & 1 else paulis.x[row], position >> 1)


@inner
def _extend(span: Paulis, pivots: Ints, rank: int, axes: Paulis, row: int) -> int:
    """Add an axis to an echelon basis, and return the new rank."""
    for word in range(span.x.shape[1]):
        span.x[rank, word], span.z[rank, word] = axes.x[row, word], axes.z[row, word]
    for known in range(rank):
        if _has(span, rank, pivots[known]):
            xor_into(span.x[rank], span.x[known])
            xor_into(span.z[rank], span.z[known])
    x_pivot, z_pivot = first_bit(span.x[rank]), first_bit(span.z[rank])
    pivots[rank] = 2 * x_pivot if x_pivot >= 0 else 2 * z_pivot + 1
    return rank + (pivots[rank] >= 0)


@kernel
def _coordinates(axes: Paulis) -> tuple[Paulis, Words, Ints]:
    size, n_qubits = len(axes.power), 64 * axes.x.shape[1]
    span, pivots = new_paulis(n_qubits + 1, n_qubits), np.zeros(n_qubits + 1, np.int32)
    rank = 0
    for row in range(size):
        rank = _extend(span, pivots, rank, axes, row)
    for known in range(rank - 1, -1, -1):
        for earlier in range(known):
            if _has(span, earlier, pivots[known]):
                multiply(span, earlier, span, known)
        span.power[known] = _n_ys(span, known) & 1  # Hermitian; the sign is free.
    basis = Paulis(span.x[:rank], span.z[:rank], span.power[:rank])
    parities, signs = np.zeros((size, axes.x.shape[1]), np.uint64), np.zeros(size, np.int32)
    for row in range(size):
        for known in range(rank):
            if _has(axes, row, pivots[known]):
                flip_bit(parities[row], known)
    products = products_of(basis, parities)
    for row in range(size):
        signs[row] = 1 if products.power[row] == axes.power[row] else -1
    return basis, parities, signs


@inline
def _n_ys(paulis: Paulis, row: int) -> int:
    count = 0
    for word in range(paulis.x.shape[1]):
        count += popcount(paulis.x[row, word] & paulis.z[row, word])
    return count


@kernel
def products_of(basis: Paulis, parities: Words) -> Paulis:
    """Return the product of the rows of `basis` that each parity marks."""
    products = new_paulis(len(parities), 64 * basis.x.shape[1])
    for row in range(len(parities)):
        for known in range(len(basis.power)):
            if has_bit(parities[row], known):
                multiply(products, row, basis, known)
    return products


@kernel
def _conjugate(paulis: Paulis, basis: Paulis, form: Ints) -> None:
    """Turn each P into K†PK, where K gives the phase i^(xᵀ·form·x) to the eigenstate x of `basis`.

    If P flips the bits c, that is P times i^(-cᵀ·form·c) times the basis rows that form·c marks.
    """
    rank = len(form)
    flips, image = np.zeros(rank, np.int32), np.zeros(rank, np.int32)
    for row in range(len(paulis.power)):
        for known in range(rank):
            flips[known], image[known] = anticommute(paulis, row, basis, known), 0
        for known in range(rank):
            if flips[known]:
                for other in range(rank):
                    image[other] += form[known, other]
        for known in range(rank):
            paulis.power[row] = (paulis.power[row] - flips[known] * image[known]) & 3
            if image[known] & 1:
                multiply(paulis, row, basis, known)
