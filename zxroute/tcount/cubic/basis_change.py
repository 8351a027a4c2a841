"""Writing a cubic form with few monomials by changing its basis (Khoruzhii et al., arXiv:2602.15285).

A signature with an empty diagonal is an alternating form: a sum of *terms* u∧v∧w, one CCZ each.
"""

import numpy as np

from zxroute.gf2.bits import bit, copy_into, first_bit, flip_bit, has_bit, popcount, xor_into
from zxroute.gf2.matrix import unpack
from zxroute.gf2.random import random_below, random_unit
from zxroute.gf2.signature import signature
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inner, kernel
from zxroute.tcount.columns import list_bits, rebase

_HOTTEST, _COLDEST = 0.45, 0.12  # in monomials


def is_alternating(tensor: Words) -> bool:
    diagonal = np.arange(len(tensor))
    return not tensor[diagonal, diagonal].any()


def sparse_terms(table: Words, n_bits: int, n_steps: int, random: Words, stop: Flags) -> Words:
    """Return the terms, as (terms, 3, words), of a table with an alternating signature on `n_bits` bits.

    Substitutions of a sum of two basis vectors for one of them are annealed for `n_steps` steps.
    """
    columns = table.copy()
    basis = table[_rebase(columns)[:n_bits]]
    tensor = signature(columns, n_bits)
    _anneal(tensor, basis, n_steps, random, stop)
    return basis[monomials(tensor)]


def monomials(tensor: Words) -> Ints:
    """Return the three bits of each monomial of an alternating form, in rising order."""
    first, second = np.nonzero(np.triu(tensor.any(axis=2)))
    pair, third = np.nonzero(unpack(tensor[first, second], len(tensor)))
    return np.column_stack([first[pair], second[pair], third])[third > second[pair]]


@kernel
def _rebase(columns: Words) -> Ints:
    return rebase(columns)


@kernel
def _anneal(tensor: Words, basis: Words, n_steps: int, random: Words, stop: Flags) -> None:
    n_bits = len(tensor)
    bits = np.zeros(n_bits, np.int32)
    partners = np.zeros_like(basis)  # for each bit, those that share a monomial with it
    for first in range(n_bits):
        for second in range(n_bits):
            _note(tensor, partners, first, second)
    change = np.zeros(basis.shape[1], np.uint64)
    for step in range(n_steps):
        if stop[0]:
            return
        # Only a substitution between bits with a partner in common can cancel a monomial.
        source = random_below(random, n_bits)
        if first_bit(partners[source]) < 0:
            continue
        shared = _any_bit(partners[source], bits, random)
        if step & 1:
            target = _any_bit(tensor[shared, _any_bit(tensor[source, shared], bits, random)], bits, random)
        else:
            target = _any_bit(partners[shared], bits, random)
        if target == source:
            continue
        rows = bits[: list_bits(partners[source], bits)]
        temperature = _HOTTEST + (_COLDEST - _HOTTEST) * step / n_steps
        if _growth(tensor, source, target, rows) <= -temperature * np.log(random_unit(random)):
            _substitute(tensor, partners, source, target, rows, change)
            xor_into(basis[source], basis[target])


@inner
def _any_bit(row: Words, bits: Ints, random: Words) -> int:
    return int(bits[random_below(random, list_bits(row, bits))])


@inner
def _note(tensor: Words, partners: Words, first: int, second: int) -> None:
    if has_bit(partners[first], second) != (first_bit(tensor[first, second]) >= 0):
        flip_bit(partners[first], second)


@inner
def _growth(tensor: Words, source: int, target: int, rows: Ints) -> int:
    """Return how many monomials are gained if each one with `source` gets a twin with `target`."""
    twice = 0
    for row in rows:
        if row != target:
            twice -= has_bit(tensor[source, row], target)
            for word in range(tensor.shape[2]):
                added = tensor[source, row, word]
                twice += popcount(added) - 2 * popcount(added & tensor[target, row, word])
    return twice // 2


@inner
def _substitute(tensor: Words, partners: Words, source: int, target: int, rows: Ints, change: Words) -> None:
    for row in rows:
        if row != target:
            copy_into(change, tensor[source, row])
            change[target >> 6] &= ~bit(target)
            xor_into(tensor[target, row], change)
            xor_into(tensor[row, target], change)
            for other in rows:
                if has_bit(change, other):
                    flip_bit(tensor[row, other], target)
            _note(tensor, partners, target, row)
            _note(tensor, partners, row, target)
