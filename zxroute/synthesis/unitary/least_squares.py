"""Damped least squares, by Cholesky's factor of the normal equations.

LAPACK would do, but it shares even these small matrices among threads. That changes the rounding, and on a
busy machine it takes twenty times as long. These loops run along rows, which needs no reordered sums.
"""

import numpy as np

from zxroute.runtime.arrays import Floats
from zxroute.runtime.jit import inner, kernel


@kernel
def gram(rows: Floats) -> Floats:
    """Return rowsᵀ·rows, of which only the upper triangle is right."""
    size = rows.shape[1]
    product = np.zeros((size, size))
    for start in range(0, len(rows), 32):  # so that the rows in use stay in the cache
        for index in range(size):
            _add_products(product[index], rows[start : start + 32], index, 1.0)
    return product


@kernel
def damped_step(rows: Floats, product: Floats, shift: float, wanted: Floats) -> Floats:
    """Return the x that minimises |x·rows - wanted|² + shift·|x|², given the `gram` of the rows.

    If `shift` is lost in rounding, x may be NaN.
    """
    size = len(product)
    factor, weights = product.copy(), wanted.copy()
    for index in range(size):
        row = factor[index, index:]
        row[0] += shift
        _add_products(factor[index], factor[:index], index, -1.0)
        scale = 1 / np.sqrt(row[0])
        for at in range(len(row)):
            row[at] *= scale
        weights[index] *= scale
        for at in range(1, len(row)):
            weights[index + at] -= weights[index] * row[at]
    for index in range(size - 1, -1, -1):
        known = _dot(factor[index, index + 1 :], weights[index + 1 :])
        weights[index] = (weights[index] - known) / factor[index, index]
    step = np.empty(len(rows))
    for index in range(len(rows)):
        step[index] = _dot(rows[index], weights)
    return step


@inner
def _add_products(sums: Floats, rows: Floats, index: int, sign: float) -> None:
    """Add sign·row[index]·row to `sums`, from `index` on. Four rows at a time save most of the stores."""
    start, n_spare = index & -16, len(rows) % 4  # Starting early spares the loops their ragged ends.
    sums = sums[start:]
    for row in range(n_spare):
        a, p = rows[row, start:], sign * rows[row, index]
        for at in range(len(sums)):
            sums[at] += p * a[at]
    for row in range(n_spare, len(rows), 4):
        a, b, c, d = rows[row, start:], rows[row + 1, start:], rows[row + 2, start:], rows[row + 3, start:]
        lead = index - start
        p, q, r, s = sign * a[lead], sign * b[lead], sign * c[lead], sign * d[lead]
        for at in range(len(sums)):
            sums[at] += p * a[at] + q * b[at] + r * c[at] + s * d[at]


@inner
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for at in range(len(first)):
        total += first[at] * second[at]
    return total
