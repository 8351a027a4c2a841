"""SplitMix64 for kernels. The state is an argument, so results do not depend on threads."""

import numpy as np

from zxroute.runtime.arrays import Words
from zxroute.runtime.jit import inline


def random_state(*seeds: int) -> Words:
    """Return a generator's state. Different `seeds` give independent streams."""
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inline
def scramble(word: np.uint64) -> np.uint64:
    """Mix the bits of `word`, one to one. Also serves as a hash."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def random_word(state: Words) -> np.uint64:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return scramble(state[0])


@inline
def random_unit(state: Words) -> float:
    """Draw from [0, 1)."""
    return float(random_word(state) >> np.uint64(11)) * 2.0**-53


@inline
def random_below(state: Words, bound: int) -> int:
    return int(random_unit(state) * bound)
