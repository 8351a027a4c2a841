"""Summing out the variables of a path sum.

If moving along some direction leaves the wires alone and changes the phase by (-1)^P, the paths with
P = 1 cancel. So P = 0, which gives another variable its value. If it changes it by i·(-1)^P, the two
paths add up to one with a Clifford phase. These are Amy's rules HH and ω, for any direction.
"""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import reduce
from operator import or_, xor
from random import Random

from zxroute.gf2.integers import combination, dependencies, set_bits
from zxroute.verification.paths.polynomials import counted
from zxroute.verification.paths.sums import PathSum


class Reach(IntEnum):
    """Which directions may be summed."""

    CLIFFORD = 0  # those that flip no T gate
    LINEAR = 1  # and those whose P has no new product
    ANY = 2


_FIRST_WINDOW = 48
_N_PROBES = 6
_Change = tuple[int, int]  # of the phase: some eighths, and four more where a polynomial is 1


def simplify(total: PathSum, reach: Reach) -> None:
    """Apply the rules until none fits."""
    n_gathered, free = 0, min(reach, Reach.LINEAR)
    while total.paths:
        while stirred := total.ring.variables_in(total.stirred):
            total.stirred = 0
            # Mostly two rotations have cancelled, and a variable is left in Clifford terms alone.
            held = reduce(or_, (each for each, eighths in total.terms.items() if eighths % 2), 0)
            for variable in set_bits(stirred & ~held):
                _sum_along(total, variable, variable, free)
        if len(total.terms) > 2 * n_gathered:
            total.gather_cliffords()
            n_gathered = len(total.terms)
        if not (_step(total, free) or (reach > free and _step(total, reach))):
            return


def _step(total: PathSum, reach: Reach) -> bool:
    """Look among ever more of the variables that are nearest the seam."""
    nearest, size = sorted(total.paths, key=lambda variable: total.paths[variable][1:]), _FIRST_WINDOW
    while True:
        ways = _ways(total, nearest[-size:], reach)
        steps = (_sum_along(total, *way, reach) for way in ways)
        # Products grow quickly, so take one such step and then look for free ones again.
        if any(steps) if reach == Reach.ANY else sum(steps):
            return True
        if size >= len(nearest):
            return False
        size *= 4


def _ways(total: PathSum, variables: list[int], reach: Reach) -> list[tuple[int, int]]:
    """Return the directions that may be summed, each with a variable that only it has. The best are first."""
    ring, ranked = total.ring, sorted(variables, key=total.paths.__getitem__)
    in_products = ring.variables_in(total.monomials & ring.products)
    free = [variable for variable in ranked if not variable & in_products]
    marks: dict[int, int] = defaultdict(int)
    among = sum(free)
    for polynomial, mark in _obstacles(total, among, reach):
        ring.spend(6 * polynomial.bit_count())
        for monomial in set_bits(polynomial & among):
            marks[monomial] ^= mark
    ring.spend(len(free) ** 2 / 8 + len(total.terms))
    ways = [
        (combination(free, mask), free[mask.bit_length() - 1])
        for mask in dependencies([marks[variable] for variable in free])
    ]
    ways += [(variable, variable) for variable in ranked if reach == Reach.ANY and variable & in_products]
    return sorted(ways, key=lambda way: total.paths[way[1]][reach == Reach.ANY :], reverse=True)


def _obstacles(total: PathSum, among: int, reach: Reach) -> Iterator[tuple[int, int]]:
    """Give each polynomial a mark, so that those which a good direction flips have marks that cancel.

    Flipping T gates leaves an S gate on each one's parity. Those are a sign if the parities sum to
    zero, and a linear one if their outer squares do too. For that a random sample of entries will do,
    since `_sum_along` checks.
    """
    terms = [term for term in total.terms.items() if term[0] & among]
    rigid = total.wires + [each for each, eighths in terms if eighths % (1 if reach else 2)]
    yield from ((polynomial, 1 << index) for index, polynomial in enumerate(rigid))
    random, width = Random(0), among.bit_count() + 32
    probes: dict[int, int] = defaultdict(lambda: random.getrandbits(2 * width))
    for polynomial in (each for each, eighths in terms if reach and eighths % 2 == 1):
        both = 0
        for monomial in set_bits(0 if reach == Reach.ANY else polynomial):
            both ^= probes[monomial]
        yield polynomial, (polynomial if reach == Reach.ANY else both & both >> width) << len(rigid)


def _sum_along(total: PathSum, direction: int, variable: int, reach: Reach) -> bool:
    """Sum over both ends of `direction`, from where `variable` is 0, if a rule allows it."""
    if variable not in total.paths:
        return False
    # An earlier step may have removed some of its variables.
    direction = sum(each for each in set_bits(direction) if each in total.paths)
    change = _change_along(total, direction, variable, reach)
    if change is None or change[0] % 2:
        return False
    sign = change[1] ^ change[0] >> 2 & 1
    pivot = 0 if change[0] % 4 or not sign else _pivot_in(total, sign, reach)
    if pivot is None:
        return False
    total.substitute(variable, 0)
    if change[0] % 4:
        total.constant += 1
        total.add_term(sign, -2)
    elif pivot:
        total.substitute(pivot, sign ^ pivot)
    return True


def _change_along(total: PathSum, direction: int, variable: int, reach: Reach) -> _Change | None:
    ring = total.ring
    if any(ring.holding[each] and ring.holding[each] & total.monomials for each in set_bits(direction)):
        return _change_with_products(total, variable) if direction == variable else None
    if any((wire & direction).bit_count() & 1 for wire in total.wires):
        return None
    ring.spend(2 * len(total.terms))
    flipped = [each for each in total.terms if each & direction and (each & direction).bit_count() & 1]
    constant, planes, odd = 0, (0, 0), []
    for polynomial in flipped:
        if not isinstance(eighths := total.terms[polynomial], int):
            return None
        constant, planes = constant + eighths, counted(planes, polynomial & ~variable, eighths)
        odd += [polynomial & ~variable] * (eighths % 2)
    if planes[0] or (odd and not reach) or (reach < Reach.ANY and _shows_products(odd)):
        return None
    if (pairs := total.pairs(odd)) and reach < Reach.ANY:
        return None
    sign = planes[1]
    for monomial, later in pairs.items():
        sign ^= ring.times(monomial, later)
    return constant % 8, sign


def _shows_products(polynomials: list[int]) -> bool:
    """Look at a few rows of the sum of outer squares, which is far quicker than working it out."""
    rows = [each & -each for each in polynomials[:_N_PROBES]]
    return any(reduce(xor, (each for each in polynomials if each & row), 0) for row in rows)


def _change_with_products(total: PathSum, variable: int) -> _Change | None:
    ring = total.ring
    mask = variable | ring.holding[variable]
    ring.spend(len(total.terms))
    terms = [(each, int(eighths)) for each, eighths in total.terms.items() if each & mask]
    if any(wire & mask for wire in total.wires) or any(total.terms[each] % 1 for each, _ in terms):
        return None
    change = {key ^ variable: eighths for key, eighths in ring.expanded(terms).items() if key & variable}
    constant = change.pop(0, 0)
    if any(eighths != 4 for eighths in change.values()):
        return None
    return constant, sum(map(ring.monomial, change))


def _pivot_in(total: PathSum, sign: int, reach: Reach) -> int | None:
    """Return a variable for which `sign` = 0 can be solved."""
    ring = total.ring
    alone = sign & ~ring.products & ~ring.variables_in(sign & ring.products) & ~1
    if not ring.variables_in(sign) & ~total.outcomes:  # Some outcomes never occur.
        return alone & -alone or None
    paths = [variable for variable in set_bits(alone) if variable in total.paths]
    return max(paths, key=lambda variable: total.paths[variable][reach == Reach.ANY :], default=None)
