"""A walk on the flip graph of a cubic form's decompositions (Khoruzhii et al., arXiv:2602.15285).

Two terms with a common factor *flip*: z∧a∧b + z∧c∧d = z∧(a+c)∧b + z∧c∧(b+d). Here each vector
carries its linear hash in an extra first word, so that comparing and eliminating take one word.
"""

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, copy_into, lowest_bit, xor_into
from zxroute.gf2.random import random_below
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.tcount.columns import key_of

_MOST_SHARING = 16  # terms that are reduced together
_PATIENCE = 200  # steps for each term, before one is split to get out of a dead end
_MOST_EXTRA = 2  # terms above the fewest so far


@kernel
def walk(start: Words, n_steps: int, random: Words, stop: Flags) -> Words:
    """Return the last of the shortest lists of terms that a walk from `start` meets."""
    terms = np.zeros((len(start) + _MOST_EXTRA, 3, 1 + start.shape[2]), np.uint64)
    for term in range(len(start)):
        for factor in range(3):
            terms[term, factor, 0] = key_of(start[term, factor])
            copy_into(terms[term, factor, 1:], start[term, factor])
    best, count, fewest = start.copy(), len(start), len(start)
    sharing, echelon = np.zeros(_MOST_SHARING, np.int32), np.zeros((2 * _MOST_SHARING + 1, 2), np.uint64)
    for step in range(1, n_steps + 1):
        if stop[0] or count < 2:
            break
        is_stuck = step % (_PATIENCE * len(start)) == 0
        if not is_stuck:
            count = _flip_or_reduce(terms, count, sharing, echelon, random)
        if count < fewest or (count == fewest and (is_stuck or step == n_steps)):
            fewest = count
            for term in range(count):
                for factor in range(3):
                    copy_into(best[term, factor], terms[term, factor, 1:])
        if is_stuck and count < fewest + _MOST_EXTRA:
            count = _split(terms, count, random)
    return best[:fewest]


@inner
def _flip_or_reduce(terms: Words, count: int, sharing: Ints, echelon: Words, random: Words) -> int:
    """Take a random vector of a random term's span, and work on the terms that share it."""
    first = random_below(random, count)
    _lead_with(terms[first], 1 + random_below(random, 7), random)
    sharing[0], n_sharing = first, 1
    for term in range(count):
        mix = _mix_of(terms[term], terms[first, 0, 0])
        if mix and term != first and n_sharing < _MOST_SHARING:
            _lead_with(terms[term], mix, random)
            sharing[n_sharing] = term
            n_sharing += 1
    spare = _absorb_one(terms, sharing[:n_sharing], echelon)
    if spare >= 0:
        for factor in range(3):
            copy_into(terms[spare, factor], terms[count - 1, factor])
        return count - 1
    if n_sharing > 1:
        _flip(terms[first], terms[sharing[1 + random_below(random, n_sharing - 1)]])
    return count


@inline
def _mix_of(term: Words, key: np.uint64) -> int:
    """Return the mask of the factors that sum to the vector with `key`, or 0 if none do."""
    u, v, w = term[0, 0], term[1, 0], term[2, 0]
    for mix in range(1, 8):
        if (u if mix & 1 else ZERO) ^ (v if mix & 2 else ZERO) ^ (w if mix & 4 else ZERO) == key:
            return mix
    return 0


@inner
def _lead_with(term: Words, mix: int, random: Words) -> None:
    """Change to a random basis of the same span, whose first vector is the sum of the factors in `mix`."""
    lead = lowest_bit(np.uint64(mix))
    for factor in range(lead + 1, 3):
        if mix >> factor & 1:
            xor_into(term[lead], term[factor])
    for word in range(term.shape[1]):
        term[0, word], term[lead, word] = term[lead, word], term[0, word]
    for turn in range(random_below(random, 6)):
        xor_into(term[1 + turn % 2], term[2 - turn % 2])


@inline
def _flip(one: Words, other: Words) -> None:
    xor_into(one[1], other[1])
    xor_into(other[2], one[2])


@inner
def _absorb_one(terms: Words, sharing: Ints, echelon: Words) -> int:
    """If a factor depends on z and the other factors, add its term into the others and return it."""
    echelon[0, 0], echelon[0, 1] = terms[sharing[0], 0, 0], ZERO
    if not echelon[0, 0]:
        return int(sharing[0])
    for index in range(2 * len(sharing)):
        key, summands = terms[sharing[index // 2], 1 + index % 2, 0], bit(index)
        for row in range(index + 1):
            if key & echelon[row, 0] & (~echelon[row, 0] + ONE):
                key, summands = key ^ echelon[row, 0], summands ^ echelon[row, 1]
        echelon[index + 1, 0], echelon[index + 1, 1] = key, summands
        if not key:
            partner = terms[sharing[index // 2], 2 - index % 2]
            for other in range(index - index % 2):
                if summands & bit(other):
                    xor_into(terms[sharing[other // 2], 2 - other % 2], partner)
            return int(sharing[index // 2])
    return -1


@inner
def _split(terms: Words, count: int, random: Words) -> int:
    """Write u∧v∧w as (u+z)∧v∧w + z∧v∧w for a factor z of another term, and flip so that it stays split."""
    one = random_below(random, count)
    other = (one + 1 + random_below(random, count - 1)) % count
    for factor in range(3):
        copy_into(terms[count, factor], terms[one if factor else other, factor])
    xor_into(terms[one, 0], terms[other, 0])
    _flip(terms[count], terms[other])
    return count + 1
