"""Multiplying in GF(2)[x]/(p) with few ANDs, by evaluating at places of small degree over a subfield.

Elements and linear forms are integers, with bit i for x^i. A *scheme* is a list of smaller
products, such that every bit of ab is a sum of some of their bits.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import count
from random import Random
from typing import NamedTuple

from zxroute.gf2.integers import combination, dependencies

_LARGEST_RESIDUE = 8  # bits of a field whose elements are searched one by one
_SHARING = 0.85  # The T-count of a product in a small field grows about as this power of its ANDs.
_LEEWAY = 1.12  # Plans within this factor of the best, by that estimate, are all worth trying.


class Ring(NamedTuple):
    modulus: int

    @property
    def degree(self) -> int:
        return self.modulus.bit_length() - 1

    @lru_cache(maxsize=1 << 16)  # noqa: B019  A ring is only a number, so nothing is kept alive.
    def times(self, a: int, b: int) -> int:
        product, top = 0, 1 << self.degree
        while b:
            product ^= a * (b & 1)
            a, b = a << 1, b >> 1
            a ^= self.modulus * (a >= top)
        return product

    def powers(self, a: int, n_powers: int) -> list[int]:
        found = [1]
        while len(found) < n_powers:
            found.append(self.times(found[-1], a))
        return found

    def squared(self, a: int, n_times: int) -> int:
        for _ in range(n_times):
            a = self.times(a, a)
        return a

    def subfield(self, degree: int) -> list[int]:
        """Return a basis of the elements that `degree` squarings leave as they are."""
        return dependencies([self.squared(1 << i, degree) ^ 1 << i for i in range(self.degree)])

    @property
    def is_field(self) -> bool:
        return len(self.subfield(1)) == 1 and len(self.subfield(self.degree)) == self.degree


class Part(NamedTuple):
    """The product, in a smaller field, of the images of a and b. Each form gives one bit of an image."""

    field: Ring
    forms: list[int]


def scheme(ring: Ring, random: Random) -> list[Part]:
    """Return a short scheme of single ANDs. For GF(2^4), GF(2^6) and GF(2^8) it has 9, 15 and 24."""
    if ring.degree == 1:
        return [Part(ring, [1])]
    return [
        Part(single.field, [combination(part.forms, single.forms[0])])
        for part in _parts(ring, 1.0, 1.0, random)
        for single in scheme(part.field, random)
    ]


def coarse_scheme(ring: Ring, random: Random) -> list[Part]:
    """Return a scheme of products in small fields, which share T gates better than their ANDs would."""
    return _parts(ring, _SHARING, _LEEWAY, random)


def _parts(ring: Ring, exponent: float, leeway: float, random: Random) -> list[Part]:
    plans = {
        base: _plan(ring.degree, base, exponent) for base in (_bases(ring.degree) if ring.is_field else [1])
    }
    least = min(cost for cost, _ in plans.values())
    base = random.choice([base for base, (cost, _) in plans.items() if cost <= leeway * least])
    return _parts_over(ring, base, plans[base][1], random)


class _Place(NamedTuple):
    """A point of the line over the subfield, with its conjugates."""

    degree: int
    is_slope: bool = False  # It takes the derivative at a point of degree 1, as well as the value.


def _bases(degree: int) -> list[int]:
    return [base for base in range(1, min(degree - 1, _LARGEST_RESIDUE) + 1) if degree % base == 0]


@cache
def _rank(degree: int) -> float:
    return min((_plan(degree, base, 1.0)[0] for base in _bases(degree)), default=1)


@cache
def _plan(degree: int, base: int, exponent: float) -> tuple[float, tuple[_Place, ...]]:
    """Choose the cheapest places that determine a product of polynomials over GF(2^base): a knapsack."""
    length = degree // base
    needed = 2 * length - 1
    unit = _rank(base) ** exponent
    offers = [(_Place(1), unit), (_Place(1, is_slope=True), 2 * unit)] * min(2**base + 1, needed)
    for size in range(2, min(length - 1, _LARGEST_RESIDUE // base) + 1):
        offers += [(_Place(size), _rank(base * size) ** exponent)] * min(
            len(_points(base, size)), needed // size + 1
        )
    best: list[tuple[float, tuple[_Place, ...]]] = [(0, ())] + [(float("inf"), ())] * needed
    for place, n_gates in offers:
        for total in range(needed, 0, -1):
            cost, places = best[max(total - place.degree, 0)]
            best[total] = min(best[total], (cost + n_gates, (*places, place)))
    return best[needed]


@cache
def _field(degree: int) -> Ring:
    return next(ring for ring in map(Ring, count(1 << degree | 1, 2)) if ring.is_field)


@cache
def _points(base: int, degree: int) -> list[int]:
    """Return one of each set of conjugates of the given degree over GF(2^base), in `_field`."""
    field = _field(base * degree)
    orbits = ({field.squared(a, base * turn) for turn in range(degree)} for a in range(1 << field.degree))
    return sorted({min(orbit) for orbit in orbits if len(orbit) == degree})


def _parts_over(ring: Ring, base: int, places: Sequence[_Place], random: Random) -> list[Part]:
    length, subfield = ring.degree // base, ring.subfield(base)
    while True:
        # The basis scalar^j · variable^i makes each element a polynomial over the subfield.
        scalar = combination(subfield, random.getrandbits(base)) if base > 1 else 1
        variable = random.getrandbits(ring.degree)
        basis = [ring.times(s, v) for v in ring.powers(variable, length) for s in ring.powers(scalar, base)]
        if not dependencies(basis):
            break
    coordinates = dependencies([*basis, *(1 << i for i in range(ring.degree))])
    (relation,) = dependencies(ring.powers(scalar, base + 1))
    parts = []
    for field, values in _evaluations(places, base, length, random):
        root = next(a for a in count(1) if not combination(field.powers(a, base + 1), relation))
        scale = random.randrange(1, 1 << field.degree)
        scalars = [field.times(scale, power) for power in field.powers(root, base)]
        images = [field.times(s, v) for v in values for s in scalars]
        residues = [combination(images, mask) for mask in coordinates]
        forms = [sum((r >> bit & 1) << i for i, r in enumerate(residues)) for bit in range(field.degree)]
        parts.append(Part(field, forms))
    return parts


def _evaluations(
    places: Sequence[_Place], base: int, length: int, random: Random
) -> Iterator[tuple[Ring, list[int]]]:
    """Yield, for each product that the places need, its field and what each power of the variable becomes."""
    for degree in sorted({place.degree for place in places}):
        field = _field(base * degree)
        points: list[int | None] = [*_points(base, degree), *[None] * (degree == 1)]  # None is infinity.
        n_slopes = places.count(_Place(degree, is_slope=True))
        for index, point in enumerate(random.sample(points, places.count(_Place(degree)))):
            values = field.powers(point or 0, length)
            slopes = [values[i - 1] * (i % 2) for i in range(length)]
            if point is None:
                values, slopes = values[::-1], slopes[::-1]
            yield field, values
            if index < n_slopes:
                yield field, slopes
                yield field, [value ^ slope for value, slope in zip(values, slopes, strict=True)]
