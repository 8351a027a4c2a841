"""Short tables for multiplying in a small field F, among those that have some of its symmetries.

The product's cubic form is the trace of the determinant on F³, so matrices of determinant 1 keep it, and
so does squaring. A table that a subgroup keeps is a union of its orbits. That divides both the unknowns
and the equations by about the subgroup's order, which brings the shortest union within reach of
information-set decoding. For GF(2^6) this gives 71 columns, where shifts stall at 77.
"""

from functools import cache
from itertools import combinations
from math import comb
from random import Random

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit
from zxroute.gf2.integers import combination
from zxroute.gf2.random import random_unit
from zxroute.gf2.signature import signature
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inner, kernel, subroutine
from zxroute.tcount.cubic.fields import Ring
from zxroute.tcount.cubic.products import field_terms
from zxroute.tcount.cubic.terms import table_of_terms

DEGREES = range(4, 7)  # Below, shifts do as well. Above, the orbits are too many.
_MOST_EQUATIONS = 58  # so that a word of hash tells them apart
_MOST_ORDER = 64
_LONGEST = 4.4  # columns for each bit, of a table that is worth going on from
_N_BASES, _N_GUESSES, _N_PARTNERS = 2, 24, 4
_WORK_PER_DRAW = 400_000

_Map = tuple[int, ...]  # linear, by the images of the bits of a point. Its three parts are elements of F.


def symmetric_table(field: Ring, random: Random, state: Words) -> tuple[Words | None, int]:
    """Try one random subgroup. Return any table with the signature of `field_terms`, and the work done."""
    generators, n_draws = _subgroup(field, random)
    hashes, target, to_column = _hashes(field)
    images = np.array([_images(generator) for generator in generators])
    labels, sizes, sums = _orbits(images, hashes)
    keys = sizes * (
        1 + 3 * np.random.default_rng(random.getrandbits(32)).random((_N_BASES, len(sizes))) ** 0.2
    )
    chosen = _lightest_union(sizes, sums, target, np.argsort(keys, kind="stable").astype(np.int32), state)
    work = n_draws * _WORK_PER_DRAW + 20 * images.size + _N_BASES * len(sizes) * (150 + 20 * _N_GUESSES)
    columns = to_column[chosen[labels] & (hashes != 0)]
    table, n_bits = columns.astype(np.uint64)[:, None], 3 * field.degree
    is_right = len(table) <= _LONGEST * n_bits and np.array_equal(signature(table, n_bits), _signature(field))
    return table if is_right else None, work


def _subgroup(field: Ring, random: Random) -> tuple[list[_Map], int]:
    n_equations = sum(comb(3 * field.degree, size) for size in (1, 2, 3))
    n_draws = 0
    while n_draws := n_draws + 1:
        # Two elements seldom generate a small group, unless both are monomial or both over a subfield.
        base = random.choice([0, 0, 1, 2 - field.degree % 2])
        generators = [_element(field, base, random) for _ in range(random.choice([1, 2, 2]))]
        generators += [_squaring(field)] * (random.random() < 0.3)
        if n_equations / _MOST_EQUATIONS <= _orbit_size(generators, random) <= _MOST_ORDER:
            break
    return generators, n_draws


def _element(field: Ring, base: int, random: Random) -> _Map:
    """Return a random power of a matrix times some squarings. It is over GF(2^base), or monomial for 0."""
    if base:
        rows, scalars = (
            [[int(row == column) for column in range(3)] for row in range(3)],
            _subfield(field, base),
        )
        for _ in range(12):
            (target, source), factor = (
                random.sample(range(3), 2),
                combination(scalars, random.getrandbits(base)),
            )
            rows[target] = [
                a ^ field.times(factor, b) for a, b in zip(rows[target], rows[source], strict=True)
            ]
    else:
        units = _units(field)
        first, second = random.randrange(len(units)), random.randrange(len(units))
        entries = zip(
            (first, second, -(first + second) % len(units)), random.sample(range(3), 3), strict=True
        )
        rows = [[units[power] * (column == place) for column in range(3)] for power, place in entries]
    element = _semilinear(field, rows, random.randrange(field.degree))
    order = _orbit_size([element], random)
    power = element
    for _ in range(random.choice([part for part in range(1, max(order, 2)) if order % part == 0]) - 1):
        power = tuple(combination(element, image) for image in power)
    return power


def _semilinear(field: Ring, rows: list[list[int]], n_squarings: int) -> _Map:
    values = [field.squared(1 << place, n_squarings) for place in range(field.degree)]
    return tuple(
        sum(field.times(row[column], value) << field.degree * index for index, row in enumerate(rows))
        for column in range(3)
        for value in values
    )


@cache
def _squaring(field: Ring) -> _Map:
    return _semilinear(field, np.eye(3, dtype=int).tolist(), 1)


@cache
def _subfield(field: Ring, degree: int) -> list[int]:
    return field.subfield(degree)


@cache
def _units(field: Ring) -> list[int]:
    """Return the powers of a generator."""
    size = (1 << field.degree) - 1
    return next(powers for a in range(2, size + 1) if len(set(powers := field.powers(a, size))) == size)


def _orbit_size(generators: list[_Map], random: Random) -> int:
    """Return that of a random point, which is nearly always the group's order. Stop once it is too large."""
    points = [random.getrandbits(len(generators[0]))]
    seen = set(points)
    for point in points:
        new = {combination(generator, point) for generator in generators} - seen
        points += new
        seen |= new
        if len(points) > _MOST_ORDER * (3 if len(generators) == 1 else 1):
            break
    return len(points)


def _images(linear: _Map) -> Ints:
    images = np.zeros(1, np.int32)
    for image in linear:
        images = np.concatenate([images, images ^ image])
    return images


@cache
def _signature(field: Ring) -> Words:
    return signature(table_of_terms(field_terms(field), Random(0)), 3 * field.degree)


@cache
def _hashes(field: Ring) -> tuple[Words, np.uint64, Ints]:
    """Return a hash of each point's signature, that of the product, and the column that each point is.

    A linear hash of a⊗a⊗a is a random cubic function of a.
    """
    size, random = field.degree, Random(0)
    hashes = np.zeros(1 << 3 * size, np.uint64)
    for degree in (1, 2, 3):
        for bits in combinations(range(3 * size), degree):
            hashes[sum(1 << place for place in bits)] = random.getrandbits(64)
    for place in range(3 * size):
        halves = hashes.reshape(-1, 2, 1 << place)
        halves[:, 1] ^= halves[:, 0]
    # The output register is in the dual basis already. In the others, bit i of a column is Tr(a·x^i).
    traces = [
        combination([field.squared(a, turn) for turn in range(size)], -1) for a in field.powers(2, 2 * size)
    ]
    dual = [sum(traces[one + other] << other for other in range(size)) for one in range(size)]
    to_column = _images((*dual, *(row << size for row in dual), *(1 << 2 * size + at for at in range(size))))
    known = table_of_terms(field_terms(field), random)[:, 0]
    return hashes[to_column], np.bitwise_xor.reduce(hashes[known]), to_column


@kernel
def _orbits(images: Ints, hashes: Words) -> tuple[Ints, Ints, Words]:
    """Return the number of each point's orbit, and each orbit's size and hash."""
    labels, queue = np.full(len(hashes), -1, np.int32), np.zeros(len(hashes), np.int32)
    sizes, sums, count = np.zeros(len(hashes), np.int32), np.zeros(len(hashes), np.uint64), 0
    for start in range(len(hashes)):
        if labels[start] >= 0:
            continue
        labels[start], queue[0], done, size = count, start, 0, 1
        while done < size:
            sums[count] ^= hashes[queue[done]]
            for generator in range(len(images)):
                image = images[generator, queue[done]]
                if labels[image] < 0:
                    labels[image], queue[size] = count, image
                    size += 1
            done += 1
        sizes[count] = size
        count += 1
    sizes[0] = 0  # The zero point needs no T gate.
    return labels, sizes[:count], sums[:count]


@kernel
def _lightest_union(sizes: Ints, sums: Words, target: np.uint64, orders: Ints, random: Words) -> Flags:
    """Mark orbits whose hashes sum to `target`: three that cancel on the end of a basis, and some of it."""
    count, least = len(sizes), 1 << 30
    chosen, basis = np.zeros(count, np.bool_), np.zeros(64, np.int32)
    for order in orders:
        masks, rank = _in_basis(sums, target, order, basis)
        if rank < 1:
            break
        shift = np.uint64(max(rank - int(np.log2(count)) - 1, 0))
        latest, earlier = np.full(2 * count + 2, -1, np.int32), np.zeros(count, np.int32)
        for orbit in order[::-1]:
            earlier[orbit], latest[masks[orbit] >> shift] = latest[masks[orbit] >> shift], orbit
        for guess in range(_N_GUESSES):
            # Orbit 0 is the zero point, which is as good as none.
            first = order[int(count * random_unit(random) ** 2)] if guess else 0
            for second in range(count):
                rest = masks[count] ^ masks[first] ^ masks[second]
                third, n_left = latest[rest >> shift], _N_PARTNERS
                while third >= 0 and n_left:
                    own = sizes[first] + sizes[second] + sizes[third]
                    weight = _weight(rest ^ masks[third], basis, sizes, own, least)
                    if weight < least:
                        least = weight
                        _mark(chosen, rest ^ masks[third], basis)
                        chosen[first] ^= True
                        chosen[second] ^= True
                        chosen[third] ^= True
                    third, n_left = earlier[third], n_left - 1
    return chosen


@subroutine
def _in_basis(sums: Words, target: np.uint64, order: Ints, basis: Ints) -> tuple[Words, int]:
    """Write each hash and then `target` in the first independent ones. The rank is 0 if that fails."""
    left, masks, rank = np.zeros(len(sums) + 1, np.uint64), np.zeros(len(sums) + 1, np.uint64), 0
    for orbit in range(len(sums)):
        left[orbit] = sums[orbit]
    left[len(sums)] = target
    for orbit in order:
        if left[orbit]:
            row, mask, pivot = left[orbit], masks[orbit] ^ bit(rank), bit(lowest_bit(left[orbit]))
            basis[rank] = orbit
            rank += 1
            for other in range(len(left)):
                masks[other] ^= mask if left[other] & pivot else ZERO
                left[other] ^= row if left[other] & pivot else ZERO
    return masks, 0 if left[len(sums)] or rank == 64 else rank


@inner
def _weight(mask: np.uint64, basis: Ints, sizes: Ints, own: int, most: int) -> int:
    total, left = own, mask
    while left and total < most:
        total += sizes[basis[lowest_bit(left)]]
        left &= left - ONE
    return total


@inner
def _mark(chosen: Flags, mask: np.uint64, basis: Ints) -> None:
    for orbit in range(len(chosen)):
        chosen[orbit] = False
    while mask:
        chosen[basis[lowest_bit(mask)]] = True
        mask &= mask - ONE
