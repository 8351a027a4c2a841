"""A routed formula is a few pieces, each routed and proved once however often it is repeated."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.program import Program
from zxroute.cost.model import CostModel
from zxroute.passes.prices import native_count_and_depth
from zxroute.routing.evolution.formula import Formula
from zxroute.runtime.arrays import Ints
from zxroute.verification.chain import RoutedProgram, prove_routing
from zxroute.verification.compare import gates_of, prove_in_place
from zxroute.verification.proof import Proof


class Piece(NamedTuple):
    source: GateList
    routed: RoutedProgram
    n_times: int = 1


class RoutedFormula(NamedTuple):
    """The pieces of a formula whose terms were put in some order.

    Attributes:
        pieces: Each has the source of whole steps, unless the formula `is_staggered`. Then there are three:
            the first half of the terms that commute to the front, a loop, and the rest of the last step.
    """

    terms: Ints
    pieces: list[Piece]
    is_staggered: bool = False

    def gates(self) -> GateList:
        return concatenate(
            [gates_of(piece.routed.program) for piece in self.pieces for _ in range(piece.n_times)]
        )

    def as_one(self) -> RoutedProgram:
        """Return the pieces joined. They have no proof in this form."""
        longest = max(self.pieces, key=lambda piece: piece.n_times * len(piece.source)).routed
        first, last = self.pieces[0].routed, self.pieces[-1].routed
        return longest._replace(program=Program.of(self.gates()), initial=first.initial, final=last.final)

    def score(self, model: CostModel) -> float:
        """Rank by the device's own gates and their depth. Of `model`, only weights and prices are used."""
        count = depth = 0
        for piece in self.pieces:
            n_gates, n_layers = native_count_and_depth([gates_of(piece.routed.program)], model.prices)
            count, depth = count + piece.n_times * n_gates, depth + piece.n_times * n_layers
        return model.score(count, depth)


def links_of(found: RoutedFormula, formula: Formula) -> Iterator[Proof]:
    """Prove that the pieces, joined, are `formula`, whose terms are in their order."""
    for before, after in zip(found.pieces, found.pieces[1:], strict=False):
        if before.routed.final != after.routed.initial:
            raise AssertionError("The pieces of a formula do not meet.")
    for source, routed, count in found.pieces:
        if count > 1 and routed.initial != routed.final:
            raise AssertionError("A piece that is repeated moves its qubits.")
        yield repeated(prove_routing(Program.of(source), routed), count)
    if found.is_staggered:
        opening, loop, ending = (piece.source for piece in found.pieces)
        yield repeated(prove_in_place(formula.step + opening, opening + loop), formula.steps - 1)
        yield prove_in_place(formula.step, opening + ending)
    elif sum(piece.n_times for piece in found.pieces) == formula.steps:
        yield from (
            repeated(prove_in_place(formula.step, source), count) for source, _, count in found.pieces
        )
    else:
        (whole,) = found.pieces
        yield from _of_all_steps(formula, whole.source)


def repeated(proof: Proof, count: int) -> Proof:
    return proof._replace(phase=proof.phase * count, error=proof.error * count)


def _of_all_steps(formula: Formula, source: GateList) -> Iterator[Proof]:
    """Prove one source for all steps. If there are many, the terms commute, and steps are joined in pairs."""
    if formula.steps <= 2:
        yield prove_in_place(concatenate([formula.step] * formula.steps), source)
        return
    n_steps, count = formula.steps, 1
    while n_steps > 1:
        half = formula.gates([(formula.terms, Fraction(n_steps // 2))])
        yield repeated(
            prove_in_place(concatenate([half, half, *[formula.step] * (n_steps % 2)]), source), count
        )
        source, n_steps, count = half, n_steps // 2, 2 * count
    yield repeated(prove_in_place(formula.step, source), count)
