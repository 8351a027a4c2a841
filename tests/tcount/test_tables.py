from itertools import combinations
from random import Random

import numpy as np
import pytest

from zxroute.gf2.matrix import pack, unpack
from zxroute.gf2.random import random_state
from zxroute.gf2.signature import projected, signature, without_pairs
from zxroute.runtime.compiler import compile_kernel
from zxroute.tcount.cubic.basis_change import sparse_terms
from zxroute.tcount.cubic.fields import Ring, coarse_scheme, scheme
from zxroute.tcount.cubic.flips import walk
from zxroute.tcount.cubic.products import embedded, embeddings, field_terms, find_product
from zxroute.tcount.cubic.terms import sum_of_tables, table_of_terms
from zxroute.tcount.todd import fasttodd
from zxroute.tcount.todd.tohpe import tohpe as plain_tohpe

GO = np.zeros(1, dtype=np.bool_)
WIDTHS = pytest.mark.parametrize("n_bits", [9, 63, 64, 65, 130])

# In the package only another kernel calls these.
tohpe, find_shifts = compile_kernel(plain_tohpe), compile_kernel(fasttodd.find_shifts)


def cubes(table, n_bits):
    bits = unpack(table, n_bits).astype(float)
    return np.tensordot(bits[:, :, None] * bits[:, None, :], bits, (0, 0)) % 2 == 1


def random_table(n_columns, rank, n_bits, seed):
    rng = np.random.default_rng(seed)
    return without_pairs(
        pack(rng.integers(2, size=(n_columns, rank)) @ rng.integers(2, size=(rank, n_bits)) % 2)
    )


def shifted(table, pair, chosen):
    padded = np.vstack([table, 0 * table[:1]])
    chosen = np.append(chosen, chosen.sum() % 2 == 1)
    return without_pairs(padded ^ chosen[:, None] * (padded[pair[0]] ^ padded[pair[1]]))


@WIDTHS
def test_signature_and_projection(n_bits):
    table = random_table(30, 8, n_bits, seed=1)
    found = unpack(signature(table, n_bits).reshape(n_bits**2, -1), n_bits)
    assert np.array_equal(found.reshape((n_bits,) * 3), cubes(table, n_bits))
    assert np.array_equal(cubes(projected(table, n_bits), n_bits), cubes(table, n_bits))


def test_projection_removes_all_fifteen_parities_of_four_bits():
    assert not projected(np.arange(1, 16, dtype=np.uint64)[:, None], 4).any()


@pytest.mark.slow
@WIDTHS
def test_tohpe_keeps_the_signature_and_ends_below_the_dimension_of_the_products(n_bits):
    table = random_table(120, 8, n_bits, seed=2)
    short, _ = tohpe(table, 4, random_state(0), GO)
    assert len(short) <= 8 * 9 // 2 + 1 < len(table)
    assert len(without_pairs(short)) == len(short)
    assert np.array_equal(cubes(short, n_bits), cubes(table, n_bits))


@pytest.mark.slow
@WIDTHS
def test_fasttodd_moves_keep_the_signature_and_gain_what_they_claim(n_bits):
    table, _ = tohpe(random_table(120, 8, n_bits, seed=3), 1, random_state(0), GO)
    shifts, _ = find_shifts(table, 6, 1000, random_state(0), GO)
    assert shifts.scores.min() >= 1
    for pair, chosen, score in zip(shifts.pairs, unpack(shifts.sets, len(table)), shifts.scores, strict=True):
        moved = shifted(table, pair, chosen)
        assert len(moved) == len(table) - int(score)
        assert np.array_equal(cubes(moved, n_bits), cubes(table, n_bits))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_fasttodd_finds_a_gain_exactly_when_brute_force_does(seed):
    table = random_table(40, 5, 5 + seed, seed)[: 8 + seed % 3]
    size, n_bits = len(table), 5 + seed
    subsets = unpack(np.arange(1 << size, dtype=np.uint64)[:, None], size)
    points = unpack(np.vstack([table, 0 * table[:1]]), n_bits)
    members = np.column_stack([subsets, subsets.sum(axis=1) % 2])
    best = 0
    for pair in combinations(range(size + 1), 2):
        moved = points ^ points[pair[0]] ^ points[pair[1]]
        change = np.einsum("ki,kj,kl->kijl", *[moved] * 3) ^ np.einsum("ki,kj,kl->kijl", *[points] * 3)
        is_valid = ~(members.astype(float) @ change.reshape(size + 1, -1) % 2).any(axis=1)
        best = max(best, *(size - len(shifted(table, pair, chosen)) for chosen in subsets[is_valid]))
    assert (find_shifts(table, 1, 1000, random_state(0), GO)[0].scores[0] >= 1) == (best > 0)


@pytest.mark.parametrize("n_bits", [12, 64, 66])
def test_basis_change_and_flips_find_hidden_terms(n_bits):
    vectors = np.random.default_rng(0).integers(2, size=(9, n_bits))
    table = table_of_terms(pack(vectors).reshape(3, 3, -1), Random(0))
    assert len(table) == 6 * 3 + 1
    terms = walk(sparse_terms(table, n_bits, 2000, random_state(0), GO), 2000, random_state(0), GO)
    assert len(terms) == 3
    assert np.array_equal(cubes(table_of_terms(terms, Random(1)), n_bits), cubes(table, n_bits))


def test_flips_find_karatsuba():
    schoolbook = field_terms(Ring(0b1011))
    terms = walk(schoolbook, 50_000, random_state(0), GO)
    assert len(terms) == 6 < len(schoolbook)
    assert np.array_equal(*(cubes(table_of_terms(each, Random(0)), 9) for each in (terms, schoolbook)))


def test_terms_with_a_common_factor_cost_four_each():
    units = pack(np.eye(11))
    assert len(table_of_terms(units[[(0, 2 * k + 1, 2 * k + 2) for k in range(5)]], Random(0))) == 4 * 5 + 3


@pytest.mark.parametrize(
    ("modulus", "n_ands"),
    [(0b111, 3), (0b10011, 9), (0b1000011, 15), (0b10000011, 22), (0x11B, 24), (0x409, 33), (0b1000001, 18)],
)
def test_products_are_found_in_any_basis(modulus, n_ands):
    size, rng, random = modulus.bit_length() - 1, np.random.default_rng(0), Random(0)
    n_bits = 3 * size
    mixing = np.kron(np.eye(3), np.triu(rng.integers(2, size=(size, size)), 1) + np.eye(size))
    table = embedded(table_of_terms(field_terms(Ring(modulus)), random), rng.permutation(mixing.T).T == 1)
    product = find_product(signature(table, n_bits), random)
    terms = np.array([pack(place) for place in embeddings(product, scheme(product.ring, random))])
    assert len(terms) == n_ands
    assert np.array_equal(cubes(table_of_terms(terms, random), n_bits), cubes(table, n_bits))
    parts = coarse_scheme(product.ring, random)
    tables = [table_of_terms(field_terms(part.field), random) for part in parts]
    total = sum_of_tables(list(map(embedded, tables, embeddings(product, parts))), random)
    assert np.array_equal(cubes(total, n_bits), cubes(table, n_bits))


@pytest.mark.parametrize("seed", range(4))
def test_a_product_is_found_when_its_modulus_has_small_factors(seed):
    ring, random = Ring(0b10010), Random(seed)  # x(x + 1)(x² + x + 1): only 3 elements in 16 are units.
    table = table_of_terms(field_terms(ring), random)
    product = find_product(signature(table, 12), random)
    terms = np.array([pack(place) for place in embeddings(product, scheme(product.ring, random))])
    assert np.array_equal(cubes(table_of_terms(terms, random), 12), cubes(table, 12))


def test_a_random_trilinear_form_is_no_product():
    out, left, right = np.nonzero(np.random.default_rng(0).integers(2, size=(6, 6, 6)))
    terms = pack(np.eye(18))[np.column_stack([left, 6 + right, 12 + out])]
    product = find_product(signature(table_of_terms(terms, Random(0)), 18), Random(0))
    assert product is None or embeddings(product, scheme(product.ring, Random(0))) is None
