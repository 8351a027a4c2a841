"""Angles that are prescribed on s strings of bits only, as a sum over at most s parities.

Sums of monomials are exact: an angle is a 64-bit integer, which wraps round at 4π as a rotation does.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from zxroute.runtime.arrays import Floats

Masks: TypeAlias = NDArray[np.int64]
_PI = 2.0**62
_CONSTANT = np.zeros(1, dtype=np.int64)  # the monomial of no bits


class Polynomial(NamedTuple):
    """A sum of products of bits. With each monomial it lists all that divide it."""

    monomials: Masks
    coefficients: NDArray[np.int64]

    def at(self, points: Masks) -> Floats:
        """Return the angle at each point, in units of π."""
        return _values(self, points) / _PI

    def parities(self) -> tuple[Masks, Floats]:
        """Return the masks m and the angles a(m) for which it is the sum of a(m)·(-1)^(m·x)."""
        order = np.argsort(self.monomials)
        masks, angles = self.monomials[order], self.coefficients[order] / _PI
        for bit in range(int(masks[-1]).bit_length()):  # A bit is half of 1 minus its sign.
            has_bit = np.flatnonzero(masks >> bit & 1)
            angles[has_bit] /= -2
            angles[np.searchsorted(masks, masks[has_bit] ^ 1 << bit)] -= angles[has_bit]
        return masks[angles != 0], angles[angles != 0]


def interpolate(points: Masks, angles: Floats) -> Polynomial:
    """Meet `angles`, of at most π either way, at the rising `points`. Low bits are used as little as can be.

    >>> interpolate(np.array([0b001, 0b100, 0b111]), np.array([0.5, 0.25, 1.0])).monomials.tolist()
    [2, 4, 0]
    """
    return _through(points, np.round(angles * _PI).astype(np.int64))


def _through(points: Masks, values: NDArray[np.int64]) -> Polynomial:
    """Write the values as g + z·h, for the lowest bit z that is needed, and g and h of the higher bits.

    The pairs of points that only z tells apart fix h. Each pair is then one point to g.
    """
    if len(points) == 1:
        return Polynomial(_CONSTANT, values)
    parts = []
    while len(points) > 1:
        gaps = points[1:] ^ points[:-1]
        bit = 1 << int(gaps.min()).bit_length() - 1
        pairs = np.flatnonzero(gaps < 2 * bit)
        slope = _through(points[pairs], values[pairs + 1] - values[pairs])
        parts.append(Polynomial(slope.monomials | bit, slope.coefficients))
        kept = np.ones(len(points), dtype=np.bool_)
        kept[pairs + 1] = False
        points = points[kept]
        values = values[kept] - _values(parts[-1], points)
    parts.append(Polynomial(_CONSTANT, values))
    return Polynomial(*map(np.concatenate, zip(*parts, strict=True)))


def _values(polynomial: Polynomial, points: Masks) -> NDArray[np.int64]:
    return (~points[:, None] & polynomial.monomials == 0) @ polynomial.coefficients
