"""Boolean polynomials as integers, with a bit for each monomial, so that a sum is an XOR. Bit 0 is 1."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from heapq import heappop, heappush

from zxroute.gf2.integers import set_bits

Term = tuple[int, int]  # a polynomial, and the eighths of a turn that a path gets where it is 1


class TooLarge(Exception):
    """The work has passed its limit."""


class Ring:
    """Hands out the bits. A variable is its own monomial's bit, and is free for reuse once released."""

    def __init__(self, most_work: float) -> None:
        self.products = 0  # the bits of the monomials that have two variables or more
        self.holding: dict[int, int] = defaultdict(int)  # for each variable, the products that have it
        self._factors: dict[int, int] = {}
        self._bit_of: dict[int, int] = {}
        self._free: list[int] = []
        self._top, self._work_left = 1, most_work

    def spend(self, work: float) -> None:
        self._work_left -= work * (1 + self._top / 4096)
        if self._work_left < 0:
            raise TooLarge

    def variable(self) -> int:
        if self._free:
            return heappop(self._free)
        self._top += 1
        return 1 << self._top - 1

    def release(self, variable: int) -> None:
        for product in set_bits(self.holding.pop(variable, 0)):
            factors = self._factors.pop(product)
            for other in set_bits(factors ^ variable):
                self.holding[other] ^= product
            del self._bit_of[factors]
            self.products ^= product
            heappush(self._free, product)
        heappush(self._free, variable)

    def factors(self, monomial: int) -> int:
        return self._factors.get(monomial, monomial & ~1)

    def variables_in(self, polynomial: int) -> int:
        found = polynomial & ~self.products & ~1
        for product in set_bits(polynomial & self.products):
            found |= self._factors[product]
        return found

    def monomial(self, factors: int) -> int:
        if not factors & factors - 1:
            return factors or 1
        if factors not in self._bit_of:
            product = self._bit_of[factors] = self.variable()
            self._factors[product] = factors
            self.products |= product
            for variable in set_bits(factors):
                self.holding[variable] |= product
        return self._bit_of[factors]

    def times(self, first: int, second: int) -> int:
        self.spend(8 * first.bit_count() * second.bit_count())
        total, others = 0, [self.factors(other) for other in set_bits(second)]
        for factors in map(self.factors, set_bits(first)):
            for other in others:
                total ^= self.monomial(factors | other)
        return total

    def expanded(self, terms: Iterable[Term]) -> dict[int, int]:
        """Return the one multilinear form of a phase: the eighths for each product of variables.

        Modulo 8, an XOR of bits is their sum, less twice each pair, plus four times each triple.
        """
        total: Counter[int] = Counter()
        twos: dict[int, tuple[int, int]] = defaultdict(lambda: (0, 0))
        fours: dict[tuple[int, int], int] = defaultdict(int)
        for polynomial, eighths in terms:
            self.spend(4 * polynomial.bit_count() ** (1 + eighths % 2))
            for first in set_bits(polynomial):
                later = polynomial & -2 * first
                total[self.factors(first)] += eighths
                twos[first] = counted(twos[first], later, -eighths)
                for second in set_bits(later * (eighths % 2)):
                    fours[first, second] ^= later & -2 * second
        parts = [
            (self.factors(first), planes[k], 2 << k) for first, planes in twos.items() for k in range(2)
        ] + [(self.factors(first) | self.factors(second), rest, 4) for (first, second), rest in fours.items()]
        for factors, others, eighths in parts:
            self.spend(4 * others.bit_count())
            for other in set_bits(others):
                total[factors | self.factors(other)] += eighths
        return {factors: eighths % 8 for factors, eighths in total.items() if eighths % 8}


def counted(planes: tuple[int, int], polynomial: int, times: int) -> tuple[int, int]:
    """Add `times` to the count of each monomial. Counts are modulo 4, as their low bits and their high."""
    low, high = planes
    if times & 1:
        low, high = low ^ polynomial, high ^ low & polynomial
    return low, high ^ polynomial * (times >> 1 & 1)


def pairs_in(polynomials: Iterable[int]) -> dict[int, int]:
    """For each monomial, return the later ones that stand beside it an odd number of times."""
    beside: dict[int, int] = defaultdict(int)
    for polynomial in polynomials:
        for monomial in set_bits(polynomial):
            beside[monomial] ^= polynomial
    return {monomial: later for monomial, others in beside.items() if (later := others & -2 * monomial)}
