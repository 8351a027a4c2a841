"""From CCZ terms to a table (Campbell and Howard, arXiv:1606.01904).

A table with an alternating signature, with zero added if it is odd, is a *shape* that keeps its signature
wherever it is shifted. So each shape can be laid on a point that is already there, and cancel it.
The eight points of a term's span are a shape: r terms cost at most 6r + 1, and 4r + 3 with a common factor.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from random import Random

from zxroute.gf2.integers import words_as_integers, words_from_integers
from zxroute.runtime.arrays import Words


def table_of_terms(terms: Words, random: Random) -> Words:
    """Return a table with the signature of `terms`, at one of its many placements."""
    spans = [{0, u, v, u ^ v, w, u ^ w, v ^ w, u ^ v ^ w} for u, v, w in map(words_as_integers, terms)]
    # Shapes with a common factor are made of edges along it, so where one point meets, two do.
    groups = _groups([span for span in spans if len(span) == 8], random)
    return _table(sorted(_laid((_laid(group, random) for group in groups), random)), terms.shape[2])


def sum_of_tables(tables: Sequence[Words], random: Random) -> Words:
    """Add tables with alternating signatures, saving a column on each but the first.

    Each one's columns stay together, since they span few dimensions and so need few CNOTs.
    """
    points: dict[int, None] = {}
    latest = [0]
    for table in tables:
        shape = words_as_integers(table) + [0] * (len(table) % 2)
        shift = random.choice(latest) ^ random.choice(shape or [0])
        for point in shape:
            if points.pop(point ^ shift, True):
                points[point ^ shift] = None
        latest = [point ^ shift for point in shape if point ^ shift in points] or latest
    return _table(list(points), tables[0].shape[1])


def _laid(shapes: Iterable[set[int]], random: Random) -> set[int]:
    points: set[int] = set()
    for shape in shapes:
        shift = random.choice(sorted(points) or [0]) ^ random.choice(sorted(shape) or [0])
        points ^= {shift ^ point for point in shape}
    return points


def _groups(spans: list[set[int]], random: Random) -> list[list[set[int]]]:
    """Group the spans by a common vector, the largest group first."""
    holders = defaultdict(set)
    for index, span in enumerate(spans):
        for vector in span - {0}:
            holders[vector].add(index)
    vectors = random.sample(sorted(holders), len(holders))
    groups = []
    while vectors := [vector for vector in vectors if holders[vector]]:
        members = sorted(holders[max(vectors, key=lambda vector: len(holders[vector]))])
        groups.append([spans[index] for index in members])
        for index in members:
            for vector in spans[index] - {0}:
                holders[vector].remove(index)
    return groups


def _table(shape: list[int], width: int) -> Words:
    """Shift one point to zero, which needs no T gate."""
    origin, *points = shape or [0]
    return words_from_integers([point ^ origin for point in points], width)
