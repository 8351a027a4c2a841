"""Finding out that a cubic form multiplies two registers as polynomials, and rewriting it with few terms.

Nothing is assumed about the modulus, the order of the wires or the basis within each register.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from random import Random
from typing import NamedTuple

import networkx as nx
import numpy as np

from zxroute.gf2.echelon import echelon, inverse
from zxroute.gf2.integers import from_integers
from zxroute.gf2.matrix import matmul, pack, unpack
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.tcount.cubic.basis_change import monomials
from zxroute.tcount.cubic.fields import Part, Ring

# A random element of a field generates it at least half the time. If the modulus has factors, far fewer do.
_N_ATTEMPTS = 128


class Product(NamedTuple):
    """A form Σ slices[k, i, j] · left[i] ∧ right[j] ∧ out[k], where only x^(i+j) in `ring` matters."""

    ring: Ring
    slices: Flags
    left: Flags
    right: Flags
    out: Flags

    def through(self, basis: Flags) -> "Product":
        """Return the same form, where its bit i stands for row i of `basis`."""
        return Product(self.ring, self.slices, *(matmul(register, basis) for register in self[2:]))


def find_product(tensor: Words, random: Random) -> Product | None:
    """Return the alternating form `tensor` as a product, if it seems to be one."""
    registers = _registers(monomials(tensor), len(tensor))
    if registers is None:
        return None
    first, second, third = registers
    slices = np.array([unpack(tensor[k, first], len(tensor))[:, second] for k in third])
    unit, size = np.eye(len(tensor), dtype=np.bool_), len(first)
    orbits = _power_bases(slices, random)
    if orbits is None:
        return None
    left, right = orbits
    to_left, to_right = inverse(left[:-1]), inverse(right[:-1])
    modulus = 1 << size | sum(1 << int(i) for i in np.flatnonzero(matmul(left[-1], to_left)))
    return Product(
        Ring(modulus),
        matmul(matmul(left[:-1], slices), right[:-1].T),
        matmul(to_left.T, unit[first]),
        matmul(to_right.T, unit[second]),
        unit[third],
    )


def embeddings(product: Product, parts: Sequence[Part]) -> list[Flags] | None:
    """Write the form as a sum of the forms of `field_terms`, or return None if it is no product after all.

    For each part, return the vectors that stand for the bits of its left, right and output registers.
    """
    size = product.ring.degree
    images = [from_integers(part.forms, size) for part in parts]
    outputs = [
        matmul(matmul(image.T, _slices(part.field)), image) for part, image in zip(parts, images, strict=True)
    ]
    span, wanted = (
        echelon(pack(np.concatenate(outputs).reshape(-1, size * size))),
        product.slices.reshape(size, -1),
    )
    if not np.array_equal(matmul(wanted[:, span.pivots], unpack(span.rows, size * size)), wanted):
        return None
    outs = matmul(matmul(wanted[:, span.pivots], span.summands).T, product.out)
    return [
        np.vstack([matmul(image, product.left), matmul(image, product.right), out])
        for image, out in zip(
            images, np.split(outs, np.cumsum([len(image) for image in images])[:-1]), strict=True
        )
    ]


def field_terms(field: Ring) -> Words:
    """Return the schoolbook terms of c·(ab), with a, b and c in three registers one after another."""
    size = field.degree
    out, left, right = np.nonzero(_slices(field))
    return pack(np.eye(3 * size))[np.column_stack([left, size + right, 2 * size + out])]


def embedded(table: Words, embedding: Flags) -> Words:
    return pack(matmul(unpack(table, len(embedding)), embedding))


@cache
def _slices(field: Ring) -> Flags:
    size = field.degree
    products = [field.times(1 << i, 1 << j) for i in range(size) for j in range(size)]
    return from_integers(products, size).T.reshape(size, size, size)


def _registers(triples: Ints, n_bits: int) -> list[list[int]] | None:
    """Split the bits in three equal registers, so that each monomial has one bit of each."""
    alike = nx.utils.UnionFind(range(n_bits))
    completing: dict[tuple[int, int], int] = {}
    for a, b, c in triples.tolist():
        for pair, third in (((a, b), c), ((a, c), b), ((b, c), a)):
            alike.union(completing.setdefault(pair, third), third)
    classes = np.array([alike[index] for index in range(n_bits)])[triples]
    meets = nx.Graph(np.unique(classes[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=0).tolist())
    if not len(meets) or nx.number_of_selfloops(meets):
        return None
    colors = nx.greedy_color(meets, "DSATUR")
    registers = [[i for i in range(n_bits) if colors.get(alike[i]) == color] for color in range(3)]
    is_even = len(registers[0]) == len(registers[1]) == len(registers[2]) > 1
    return registers if is_even and max(colors.values()) == 2 else None


def _power_bases(slices: Flags, random: Random) -> tuple[Flags, Flags] | None:
    """Return an orbit that spans each register. The ratio of two slices multiplies by an element."""

    def sums() -> Iterator[Flags]:
        for _ in range(_N_ATTEMPTS):
            yield np.bitwise_xor.reduce(slices[_coins(len(slices), random)], axis=0)

    one = next(filter(_is_invertible, sums()), None)
    if one is None:
        return None
    to_one = inverse(one)
    for other in sums():
        left = _orbit(matmul(other, to_one), random)
        if _is_invertible(left[:-1]):
            rights = (_orbit(matmul(to_one, other).T, random) for _ in range(_N_ATTEMPTS))
            return next(((left, right) for right in rights if _is_invertible(right[:-1])), None)
    return None


def _orbit(matrix: Flags, random: Random) -> Flags:
    """Return a random row and its images under the powers of `matrix`: one more than can be independent."""
    rows = [_coins(len(matrix), random)]
    for _ in matrix:
        rows.append(matmul(rows[-1], matrix))
    return np.array(rows)


def _coins(size: int, random: Random) -> Flags:
    return np.array([random.getrandbits(1) for _ in range(size)], np.bool_)


def _is_invertible(matrix: Flags) -> bool:
    return len(echelon(pack(matrix)).pivots) == len(matrix)
