"""Functions of bits as sums over parities. Angles are in units of π."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from zxroute.runtime.arrays import Complexes, Floats

NOISE = 1e-13  # what rounding may add to an angle or an amplitude
_HARMLESS = 1e-11  # the most that dropping noise may change any one value


def walsh_hadamard(values: Floats) -> Floats:
    """Return the sum over x of values[x] · (-1)^(s·x) for each s, in n · 2^n additions.

    >>> walsh_hadamard(np.array([1.0, 0.0, 2.0, 0.0])).tolist()
    [3.0, 3.0, -1.0, -1.0]
    """
    sums = np.array(values, dtype=np.float64)
    for low, high in _halves(sums):
        low[:], high[:] = low + high, low - high
    return sums


def spectrum(values: Floats) -> Floats:
    """Return the coefficients whose transform is `values`. Noise is dropped, so that it costs no gates."""
    exact = walsh_hadamard(values) / len(values)
    tidy = denoised(exact)
    if np.array_equal(tidy, exact):
        return exact
    # Many tiny coefficients may add up to something that is not tiny.
    return tidy if np.abs(walsh_hadamard(tidy - exact)).max() < _HARMLESS else exact


def denoised(angles: Floats) -> Floats:
    """Make exact the angles that are within rounding of a multiple of π/4."""
    nearest = np.round(4 * angles) / 4
    return np.where(np.abs(angles - nearest) < NOISE, nearest, angles)


def unwrapped_phases(entries: Complexes) -> Floats:
    """Return the phases of `entries`, with whole turns added where that leaves fewer parities.

    A sum of a few terms wraps round at scattered places, which spreads it over every parity. As a
    polynomial in the bits it gains only whole turns in its coefficients, which are easily removed.
    """
    phases = np.angle(entries) / np.pi
    monomials = phases.copy()
    for low, high in _halves(monomials):
        high -= low
    turns = np.ceil(monomials / 2 - 0.5 - 1e-6)  # Half a turn always goes the same way.
    for low, high in _halves(turns):
        high += low
    return min(phases, phases - 2 * turns, key=lambda choice: int(np.count_nonzero(spectrum(choice))))


def span(generators: Sequence[int]) -> NDArray[np.int64]:
    """Tabulate a linear map: entry x is the XOR of the generators that the bits of x pick.

    >>> span([1, 3]).tolist()
    [0, 1, 3, 2]
    """
    table = np.zeros(1, dtype=np.int64)
    for generator in generators:
        table = np.concatenate([table, table ^ generator])
    return table


def readings(parities: Sequence[int], bits: Sequence[int]) -> NDArray[np.int64]:
    """For each x, whose i-th bit is bit `bits[i]` of a word, return the `parities` of that word as bits."""
    return span([sum((parity >> bit & 1) << at for at, parity in enumerate(parities)) for bit in bits])


def n_bits(size: int) -> int:
    """Return the logarithm of a power of two."""
    return size.bit_length() - 1


def _halves(values: Floats) -> Iterator[tuple[Floats, Floats]]:
    """For each bit, yield views of the entries whose index has it clear and has it set."""
    for bit in range(n_bits(len(values))):
        pairs = values.reshape(-1, 2, 1 << bit)
        yield pairs[:, 0], pairs[:, 1]
