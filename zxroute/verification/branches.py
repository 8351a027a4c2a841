"""Which ways through two branching circuits must be compared, to show that all of them are equal.

Start from the circuit in which no condition holds. A group of conditions that stands together inserts one
factor into it. If both circuits insert the same factors, and any two that they insert in different orders
commute, they are equal however they branch. So groups are tried alone, or in pairs, and never all at once.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, combinations, islice, pairwise, product
from typing import TypeAlias

MOST_CASES = 4096

Case: TypeAlias = tuple[Hashable, ...]  # the conditions that hold


def cases(first: Sequence[Hashable], second: Sequence[Hashable]) -> list[Case] | None:
    """Return the cases to compare, or None if they are more than `MOST_CASES`.

    Each circuit is given by its conditions in time order, each where its branches start and where they end.
    """
    needed = list(islice(_cases(first, second), MOST_CASES + 1))
    return needed if len(needed) <= MOST_CASES else None


def _cases(first: Sequence[Hashable], second: Sequence[Hashable]) -> Iterator[Case]:
    yield ()
    groups, reordered = _groups(first), _groups(second)
    if set(map(frozenset, groups)) != set(map(frozenset, reordered)):
        groups = reordered = _groups(first, second)
    yield from chain.from_iterable(map(_subsets, groups))
    place = {condition: index for index, group in enumerate(reordered) for condition in group}
    for earlier, later in combinations(groups, 2) if groups != reordered else ():
        if place[earlier[0]] > place[later[0]]:
            yield from (some + more for some, more in product(_subsets(earlier), _subsets(later)))


def _groups(*orders: Sequence[Hashable]) -> list[list[Hashable]]:
    """Group the conditions that nest, alternate, or disagree between `orders`, by when they first occur."""
    import networkx as nx  # It is slow to import, and most circuits have no conditions.

    before = nx.DiGraph([pair for order in orders for pair in pairwise(order)])
    rank = {condition: index for index, condition in enumerate(before)}
    groups = [sorted(group, key=rank.__getitem__) for group in nx.strongly_connected_components(before)]
    return sorted(groups, key=lambda group: rank[group[0]])


def _subsets(group: Sequence[Hashable]) -> Iterator[Case]:
    return chain.from_iterable(combinations(group, size + 1) for size in range(len(group)))
