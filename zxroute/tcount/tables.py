"""The search for a short table: many starts, and from each a randomised beam of TOHPE and FastTODD moves."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from random import Random
from typing import NamedTuple

import numpy as np

from zxroute.gf2.echelon import echelon
from zxroute.gf2.matrix import pack
from zxroute.gf2.random import random_state
from zxroute.gf2.signature import projected, signature, without_pairs
from zxroute.runtime.arrays import Flags, Words
from zxroute.tcount.cubic.algebra import Summand, summands
from zxroute.tcount.cubic.basis_change import is_alternating, sparse_terms
from zxroute.tcount.cubic.fields import Part, Ring, coarse_scheme, scheme
from zxroute.tcount.cubic.flips import walk
from zxroute.tcount.cubic.products import Product, embedded, embeddings, field_terms, find_product
from zxroute.tcount.cubic.symmetry import DEGREES, symmetric_table
from zxroute.tcount.cubic.terms import sum_of_tables, table_of_terms
from zxroute.tcount.todd.descent import CALL, Limits, descend

_FEWEST_COLUMNS = 8  # Two tables with one signature differ in at least 15 columns.
_MOST_BITS = 512  # of a table whose signature is written out
_LONGEST_DETOUR = 2048  # columns of a start that is longer than the table. Beyond, TOHPE may take hours.
_SMALL_FIELD = 5  # bits; up to here, single ANDs make the better starts
_COARSE_SHARE = 0.7  # of the starts for a larger field
_SYMMETRIC_SHARE = 0.8  # of the starts for a field that has such tables


class Plan(NamedTuple):
    """How hard one table is searched. Work is in rough nanoseconds that are the same everywhere."""

    work: float  # The first start is always taken through TOHPE, whatever that costs.
    n_starts: int = 1
    width: int = 1  # of the beam; 0 leaves FastTODD out
    patience: int = 0  # levels of the beam that may pass without a gain
    n_steps: int = 0  # for each bit, in the searches for fewer CCZs; 0 keeps to the table as given
    variant: int = 0  # picks the kind of start that is tried first


class TableSearch:
    """Searches with one stream of random numbers, for use by one thread."""

    def __init__(self, seeds: tuple[int, ...], stop: Flags) -> None:
        self.random = Random(int(random_state(*seeds, 1)[0]))
        self.stop = stop
        self._state = random_state(*seeds)
        self._work = 0.0
        self._field_tables: dict[Ring, Words] = {}

    def shortest(self, table: Words, n_bits: int, plan: Plan) -> Words:
        """Return the shortest table found with the signature of `table`, which spans `n_bits` bits."""
        until, given = self._work + plan.work, without_pairs(table)
        if n_bits > _MOST_BITS:
            return self._descended(given, plan._replace(width=0), 0, until)
        best = without_pairs(projected(given, n_bits))
        if len(best) < _FEWEST_COLUMNS:
            return best
        tensor = signature(best, n_bits)
        # The rows of an alternating table make a self-orthogonal code, which is over twice as long as wide.
        rank = len(echelon(tensor.reshape(n_bits, -1)).pivots)
        floor = 2 * rank + 1 if is_alternating(tensor) else rank
        if len(best) <= floor:
            return best
        lengths: list[int] = []
        for start in islice(self._starts(given, best, tensor, plan, lengths), plan.n_starts):
            found = self._descended(start, plan, floor, until)
            lengths.append(len(found))
            # The kernels compare hashes, so nothing that they return is taken on trust.
            if len(found) < len(best) and np.array_equal(signature(found, n_bits), tensor):
                best = found
            if len(best) <= floor or self._is_past(until):
                break
        return best

    def _is_past(self, work: float) -> bool:
        return self._work >= work or bool(self.stop[0])

    def _starts(
        self, given: Words, cut_down: Words, tensor: Words, plan: Plan, lengths: list[int]
    ) -> Iterator[Words]:
        """Yield tables with the signature `tensor`, without end. `lengths` tells what came of each."""
        # A longer start leaves the moves more freedom, and often ends shorter. No kind always does best.
        kinds: list[Callable[[], Words]] = [lambda: cut_down, lambda: given]
        if plan.n_steps and is_alternating(tensor):
            kinds.insert(0, partial(self._cubic_table, cut_down, len(tensor), plan.n_steps))
            product = find_product(tensor, self.random)
            # A product may hide behind a change of basis or beside other terms, and a ring may split.
            parts = () if product and product.ring.is_field else summands(cut_down, len(tensor))
            if len(parts) > 1:
                kinds.insert(0, partial(self._table_of_summands, parts, plan))
                del kinds[1 if any(part.ring for part in parts) else len(kinds) :]
            elif product or (parts and (product := self._product_in(parts[0]))):
                while (start := self._product_table(product, plan)) is not None:
                    yield start
        shortest, kind = [0] * len(kinds), plan.variant % len(kinds)
        while True:
            yield kinds[kind]()
            shortest[kind] = min(shortest[kind] or lengths[-1], lengths[-1])
            # Try each once, and then go on with the leaders in turn.
            kind = min(
                ((kind + 1 + step) % len(kinds) for step in range(len(kinds))), key=shortest.__getitem__
            )

    def _product_in(self, part: Summand) -> Product | None:
        found = find_product(signature(part.table, len(part.basis)), self.random)
        return found and found.through(part.basis)

    def _table_of_summands(self, parts: Sequence[Summand], plan: Plan) -> Words:
        n_bits, tables = sum(len(part.basis) for part in parts), []
        for part in parts:
            share = len(part.basis) / n_bits
            own = plan._replace(work=plan.work * share, n_starts=plan.n_starts if part.ring else 1)
            tables.append(embedded(self.shortest(part.table, len(part.basis), own), part.basis))
        return sum_of_tables(tables, self.random)

    def _cubic_table(self, table: Words, n_bits: int, n_steps: int) -> Words:
        terms = sparse_terms(table, n_bits, n_steps * n_bits, self._state, self.stop)
        self._work += 50 * n_steps * n_bits * table.shape[1]
        start = table if len(terms) > len(table) else self._table_of(terms, n_steps)
        return start if len(start) <= max(len(table), _LONGEST_DETOUR) else table

    def _table_of(self, terms: Words, n_steps: int) -> Words:
        n_steps *= min(len(terms), 64)
        self._work += n_steps * (100 + 3 * len(terms)) + len(terms) * CALL
        return table_of_terms(walk(terms, n_steps, self._state, self.stop), self.random)

    def _product_table(self, product: Product, plan: Plan) -> Words | None:
        """Build a product from single ANDs, or from products in small fields that are searched first."""
        if (table := self._symmetric_table(product, plan)) is not None:
            return table
        is_coarse = product.ring.degree > _SMALL_FIELD and self.random.random() < _COARSE_SHARE
        parts = (coarse_scheme if is_coarse else scheme)(product.ring, self.random)
        places = embeddings(product, parts)
        if places is None:
            return None
        if not is_coarse:
            return self._table_of(np.array([pack(place) for place in places]), plan.n_steps // 4)
        tables = [self._field_table(part.field, plan) for part in parts]
        return sum_of_tables(list(map(embedded, tables, places)), self.random)

    def _symmetric_table(self, product: Product, plan: Plan) -> Words | None:
        ring, until = product.ring, self._work + plan.work / 2
        if ring.degree not in DEGREES or not ring.is_field or self.random.random() > _SYMMETRIC_SHARE:
            return None
        places = embeddings(product, [Part(ring, [1 << place for place in range(ring.degree)])])
        while places and not self._is_past(until):
            table, work = symmetric_table(ring, self.random, self._state)
            self._work += work
            if table is not None:
                return embedded(table, places[0])
        return None

    def _field_table(self, field: Ring, plan: Plan) -> Words:
        if field not in self._field_tables:
            table = table_of_terms(field_terms(field), self.random)
            share = min(field.degree / 4, 1) ** 6 / 2  # The smallest fields are solved at once.
            share /= 3 if field.degree in DEGREES else 1  # Symmetric tables turn up soon.
            plan = plan._replace(work=share * plan.work)
            self._field_tables[field] = self.shortest(table, 3 * field.degree, plan)
        return self._field_tables[field]

    def _descended(self, table: Words, plan: Plan, floor: int, until: float) -> Words:
        limits = Limits(plan.width, plan.patience, floor, float(plan.work), float(until - self._work))
        table, work = descend(table, limits, self._state, self.stop)
        self._work += work
        return table
