"""The search for a cubic form's fewest terms: many starts, and from each a walk on the flip graph."""

from collections.abc import Iterator
from itertools import cycle, islice
from random import Random

import numpy as np

from zxroute.gf2.matrix import pack
from zxroute.gf2.random import random_state
from zxroute.gf2.signature import projected, signature, without_pairs
from zxroute.runtime.arrays import Flags, Words
from zxroute.tcount.cubic.algebra import Summand, summands
from zxroute.tcount.cubic.basis_change import sparse_terms
from zxroute.tcount.cubic.fields import scheme
from zxroute.tcount.cubic.flips import walk
from zxroute.tcount.cubic.products import embedded, embeddings, find_product

_MOST_BITS = 512  # of a form whose signature is written out
_MOST_TERMS = 2048  # of a start that is longer than the terms as given


class TermSearch:
    """Searches with one stream of random numbers. Each start gets `n_steps` for each bit, and each term."""

    def __init__(self, seeds: tuple[int, ...], n_starts: int, n_steps: int, stop: Flags) -> None:
        self._random, self._state = Random(int(random_state(*seeds, 1)[0])), random_state(*seeds)
        self._n_starts, self._n_steps, self.stop = n_starts, n_steps, stop

    def fewest(self, table: Words, n_bits: int, given: Words | None = None) -> Words | None:
        """Return few terms with the alternating signature of `table`. Any `given` ones have it too."""
        if n_bits > _MOST_BITS:
            return None if given is None else self._walked(given)
        table = without_pairs(projected(without_pairs(table), n_bits))
        if not len(table):
            return np.zeros((0, 3, table.shape[1]), np.uint64)
        best = given
        for start in islice(self._starts(table, n_bits, given), self._n_starts):
            if len(start) <= _MOST_TERMS or start is given:
                found = self._walked(start)
                best = found if best is None or len(found) < len(best) else best
            if self.stop[0] or (best is not None and len(best) == 1):
                break
        return best

    def _starts(self, table: Words, n_bits: int, given: Words | None) -> Iterator[Words]:
        parts = summands(table, n_bits)
        for turn in cycle(range(3)):
            if turn == 0 and any(part.ring for part in parts):
                yield np.concatenate([self._of_summand(part) for part in parts])
            elif turn == 1 and given is not None:
                yield given
            else:
                yield self._sparse(table, n_bits)

    def _of_summand(self, part: Summand) -> Words:
        n_bits, places = len(part.basis), None
        if part.ring and (found := find_product(signature(part.table, n_bits), self._random)):
            places = embeddings(found, scheme(found.ring, self._random))
        terms = np.array(list(map(pack, places))) if places else self._sparse(part.table, n_bits)
        wide = embedded(terms.reshape(-1, terms.shape[2]), part.basis)
        return wide.reshape(-1, 3, wide.shape[1])

    def _sparse(self, table: Words, n_bits: int) -> Words:
        return sparse_terms(table, n_bits, self._n_steps * n_bits, self._state, self.stop)

    def _walked(self, terms: Words) -> Words:
        return walk(terms, self._n_steps * min(len(terms), 256), self._state, self.stop)
