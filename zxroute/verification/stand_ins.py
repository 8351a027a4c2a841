"""Reducing the equality of programs that measure, reset and branch to that of unitary circuits.

A measurement becomes a Z rotation, and a reset a general one-qubit gate, by angles that satisfy no relation
and are the same for the matching operation of the other program. A circuit is linear in each such gate,
and the gate's values span the operation's Kraus operators. So if the circuits are equal, the programs are.
The converse fails: a Z before a measurement changes the circuit and not the program.

Barriers do nothing to a state, and are passed over.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.program import Conditional, Measure, Program, Reset, Step

MOST_ENTWINED = 10  # conditions whose every combination is tried


class _Branch(NamedTuple):
    condition: Hashable  # the bits, the value, and how often each bit has been written
    body: list["_Part"]
    otherwise: list["_Part"]


_Part: TypeAlias = GateList | _Branch


class StandIns:
    """The unitary circuits that stand in for two programs."""

    def __init__(self, source: Program, result: Program) -> None:
        angles: dict[Hashable, float] = defaultdict(Random(0).random)
        self._sides = [_Replacer(angles).parts(program.steps) for program in (source, result)]
        self._groups = _entwined([list(_conditions(parts)) for parts in self._sides])

    @property
    def most_entwined(self) -> int:
        return max(map(len, self._groups), default=0)

    def pairs(self) -> Iterator[tuple[GateList, GateList]]:
        """Yield pairs of circuits. If each pair is equal, so are the programs, however they branch.

        Each group of conditions inserts one factor into the circuit in which none holds, and both
        programs insert them in the same order. So the groups can be tried one at a time.
        """
        yield self._unrolled(())
        for group in self._groups:
            for size in range(1, len(group) + 1):
                yield from map(self._unrolled, combinations(group, size))

    def _unrolled(self, holding: Sequence[Hashable]) -> tuple[GateList, GateList]:
        source, result = (concatenate([GateList.empty(0), *_taken(side, holding)]) for side in self._sides)
        return source, result


class _Replacer:
    """Replaces one program's operations. Measurements match by bit and turn, and resets by turn."""

    def __init__(self, angles: dict[Hashable, float]) -> None:
        self._angles = angles
        self._turns: Counter[int | str] = Counter()

    def parts(self, steps: Sequence[Step]) -> list[_Part]:
        parts: list[_Part] = []
        for step in steps:
            match step:
                case GateList():
                    parts.append(step)
                case Measure():
                    parts.append(self._gate(step.bit, step.qubit, (Kind.RZ,)))
                case Reset():
                    parts.append(self._gate("reset", step.qubit, (Kind.RZ, Kind.RX, Kind.RZ)))
                case Conditional():
                    condition = step.bits, step.value, tuple(self._turns[bit] for bit in step.bits)
                    parts.append(_Branch(condition, self.parts(step.body), self.parts(step.otherwise)))
        return parts

    def _gate(self, label: int | str, qubit: int, kinds: Sequence[Kind]) -> GateList:
        self._turns[label] += 1
        angles = tuple(self._angles[label, self._turns[label], index] for index in range(len(kinds)))
        return GateList(qubit + 1, np.array([(kind, qubit, qubit) for kind in kinds], np.int32), angles)


def _conditions(parts: Sequence[_Part]) -> Iterator[Hashable]:
    """Yield each condition where its branches start, and again where they end."""
    for part in parts:
        if isinstance(part, _Branch):
            yield from (part.condition, *_conditions(part.body + part.otherwise), part.condition)


def _entwined(orders: Sequence[Sequence[Hashable]]) -> list[list[Hashable]]:
    """Group the conditions that nest, alternate, or come in different orders in the two programs."""
    before = nx.DiGraph([pair for order in orders for pair in pairwise(order)])
    return [sorted(group) for group in nx.strongly_connected_components(before)]


def _taken(parts: Sequence[_Part], holding: Sequence[Hashable]) -> Iterator[GateList]:
    for part in parts:
        if isinstance(part, _Branch):
            yield from _taken(part.body if part.condition in holding else part.otherwise, holding)
        else:
            yield part
