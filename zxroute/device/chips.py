"""The lattices of today's chips, numbered as their makers number them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

Edges: TypeAlias = list[tuple[int, int]]
Site: TypeAlias = tuple[int, int]  # row and column


class Patch(NamedTuple):
    """A part of the square lattice. Qubits are numbered row by row, and neighbours are coupled."""

    sites: Sequence[Site]

    @staticmethod
    def of_rows(starts: Iterable[int], lengths: Iterable[int]) -> "Patch":
        rows = enumerate(zip(starts, lengths, strict=True))
        return Patch([(row, start + step) for row, (start, length) in rows for step in range(length)])

    def edges(self) -> Edges:
        number = {site: qubit for qubit, site in enumerate(self.sites)}
        return [
            (number[row, column], number[neighbor])
            for row, column in self.sites
            for neighbor in ((row, column + 1), (row + 1, column))
            if neighbor in number
        ]


def _heavy_hex(n_rows: int, width: int, first_bridge: int, missing: Sequence[Site] = ()) -> Patch:
    """IBM's rows of qubits, joined by a bridge at every fourth column. Odd rows hold the bridges."""
    sites = [
        (row, column)
        for row in range(n_rows)
        for column in (range((first_bridge + row - 1) % 4, width, 4) if row % 2 else range(width))
    ]
    return Patch([site for site in sites if site not in missing])


EAGLE = _heavy_hex(13, 15, 0, missing=[(0, 14), (12, 0)])
HERON_R1 = _heavy_hex(14, 15, 0)
HERON = _heavy_hex(15, 16, 3)
NIGHTHAWK = Patch.of_rows([0] * 12, [10] * 12)
ANKAA = Patch.of_rows([0] * 12, [7] * 12)
BRISTLECONE = Patch.of_rows((5, 4, 3, 2, 1, 0, 1, 2, 3, 4, 5), (2, 4, 6, 8, 10, 12, 10, 8, 6, 4, 2))
SYCAMORE = Patch.of_rows((5, 4, 3, 2, 1, 0, 1, 2, 3, 4), (2, 4, 6, 8, 9, 9, 7, 5, 3, 1))
WILLOW = Patch.of_rows((6, 5, 4, 3, 2, 1, 0, 2, 2, 4, 4, 6, 6), (3, 4, 7, 8, 11, 12, 15, 12, 11, 8, 7, 4, 3))
GARNET = Patch.of_rows((1, 0, 0, 0, 1), (2, 5, 5, 5, 3))
EMERALD = Patch.of_rows((4, 2, 1, 0, 0, 1, 1, 2, 3), (2, 5, 7, 8, 9, 8, 7, 5, 3))
