"""The structure of a cubic form, found by linear algebra in whatever basis it comes.

The *centroid* of a form T holds the linear maps X with T(Xu, v, w) = T(u, Xv, w). It is a commutative
algebra, whose idempotents project onto the form's independent parts. A multiplier is the trace of a
determinant over its ring R, so the kernel of T(w, ·, ·) is R·w, and any three of those serve as registers.
"""

from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from zxroute.gf2.echelon import echelon, inverse
from zxroute.gf2.integers import as_integers, dependencies, from_integers
from zxroute.gf2.matrix import matmul, pack, unpack
from zxroute.gf2.signature import signature, without_pairs
from zxroute.runtime.arrays import Flags, Words
from zxroute.tcount.cubic.fields import Ring
from zxroute.tcount.cubic.products import find_product

_MOST_UNKNOWNS = 4000  # of the equations for the centroid, which take cubic time
_N_DRAWS = 24  # of vectors, to find three registers
_FEWEST_BITS = 6


class Summand(NamedTuple):
    """A table in a basis of its own span. Row i of `basis` is what its bit i stands for.

    If it multiplies in a `ring`, each bit belongs to one register.
    """

    table: Words
    basis: Flags
    ring: Ring | None = None


def summands(table: Words, n_bits: int) -> tuple[Summand, ...]:
    """Split a projected table with an alternating signature. Return nothing if it shows no structure."""
    return _summands(table.tobytes(), len(table), n_bits)


@lru_cache(maxsize=32)  # Every trial meets the same first blocks.
def _summands(octets: bytes, length: int, n_bits: int) -> tuple[Summand, ...]:
    columns = unpack(np.frombuffer(octets, np.uint64).reshape(length, -1), n_bits)
    whole = _in_own_basis(columns)
    if whole.ring and whole.ring.is_field:
        return (whole,)
    if len(whole.basis) < _FEWEST_BITS:
        return ()
    narrow = unpack(whole.table, len(whole.basis))
    parts = [matmul(matmul(narrow, projection), whole.basis) for projection in _projections(narrow)]
    return tuple(map(_in_own_basis, parts)) if len(parts) > 1 else (whole,) * bool(whole.ring)


def _in_own_basis(columns: Flags) -> Summand:
    span = echelon(pack(columns))
    narrow, basis = columns[:, span.pivots], unpack(span.rows, columns.shape[1])
    if (registers := _registers(narrow)) is not None:
        table = without_pairs(pack(matmul(narrow, registers.T)))
        if product := find_product(signature(table, len(basis)), Random(0)):
            return Summand(table, matmul(inverse(registers).T, basis), product.ring)
    return Summand(without_pairs(pack(narrow)), basis)


def _registers(columns: Flags) -> Flags | None:
    """Return three kernels, as rows, that each have a third of the dimensions and together have all."""
    size, random = columns.shape[1], np.random.default_rng(0)
    rows = np.zeros((0, size), np.bool_)
    for _ in range(_N_DRAWS if size >= _FEWEST_BITS and size % 3 == 0 else 0):
        kernel = _kernel_at(columns, random.random((1, size))[0] < 0.5)
        if 3 * len(kernel) < size:
            break
        if 3 * len(kernel) == size and not len(_relations(more := np.vstack([rows, kernel]))):
            rows = more
        if len(rows) == size:
            return rows
    return None


def _kernel_at(columns: Flags, vector: Flags) -> Flags:
    chosen = columns[matmul(columns, vector)]
    return _relations(matmul(chosen.T, chosen))


def _relations(rows: Flags) -> Flags:
    """Return a basis of the sets of rows that sum to zero."""
    return from_integers(dependencies(as_integers(rows)), len(rows))


def _projections(columns: Flags) -> list[Flags]:
    """Return the least idempotents of the centroid. In characteristic 2, X² + X is linear in X."""
    size, centroid = columns.shape[1], _centroid(columns)
    projections = [np.eye(size, dtype=np.bool_)]
    if len(centroid) > 1:
        sets = _relations((matmul(centroid, centroid) ^ centroid).reshape(len(centroid), -1))
        for idempotent in matmul(sets, centroid.reshape(len(centroid), -1)).reshape(-1, size, size):
            halves = [matmul(projection, idempotent) for projection in projections]
            rests = [projection ^ half for projection, half in zip(projections, halves, strict=True)]
            projections = [part for part in halves + rests if part.any()]
    return projections


def _centroid(columns: Flags) -> Flags:
    """X takes each w into the kernel of T(w, ·, ·), which leaves few unknowns for a random basis of w."""
    size, random = columns.shape[1], np.random.default_rng(0)
    nothing = np.zeros((0, size, size), np.bool_)
    if size**2 > 4 * _MOST_UNKNOWNS:
        return nothing
    while len(_relations(basis := random.random((size, size)) < 0.5)):
        pass
    kernels = [_kernel_at(columns, vector) for vector in basis]
    images, duals = np.vstack(kernels), inverse(basis).T.repeat(list(map(len, kernels)), axis=0)
    if len(images) > _MOST_UNKNOWNS:
        return nothing
    u, v, w = random.random((3, size, len(images) + 64)) < 0.5
    at_u, at_v, at_w = (matmul(columns, vectors) for vectors in (u, v, w))
    sides = [
        matmul(duals, moved) & matmul(images, matmul(columns.T, other & at_w))
        for moved, other in ((u, at_v), (v, at_u))
    ]
    maps = [matmul(images[chosen].T, duals[chosen]) for chosen in _relations(sides[0] ^ sides[1])]
    return np.array(maps) if maps else nothing
