"""What a method of verification finds, and how the links of a chain add up."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from zxroute.circuit.phase import Phase
from zxroute.circuit.symbols import total
from zxroute.circuit.verdict import Verdict

TOLERANCE = 1e-9  # the operator norm that rounding is allowed to explain, over a whole circuit
_PER_GATE = 1e-15  # what a very long circuit is allowed on top
_PLAINEST_FIRST = ("merging", "path-sum", "blocks", "phase-polynomial")


class Proof(NamedTuple):
    """A verdict on a result, and more about it if that is "equal".

    Attributes:
        phase: The global phase that the result lacks, if the claim asked for it.
        error: How far apart the two are by rounding, in the operator norm.
    """

    verdict: Verdict
    phase: Phase = 0.0
    error: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.verdict)

    @property
    def is_decided(self) -> bool:
        return self.verdict.status != "undecided"

    def noting(self, note: str) -> "Proof":
        return self._replace(verdict=replace(self.verdict, note=_joined_notes([self.verdict.note, note])))


def different(method: str) -> Proof:
    return Proof(Verdict("different", method))


def undecided(method: str, note: str) -> Proof:
    return Proof(Verdict("undecided", method, note))


def equal(method: str, phase: Phase = 0.0, error: float = 0.0) -> Proof:
    return Proof(Verdict("equal", method), phase, error)


def allowance(n_gates: int) -> float:
    return TOLERANCE + _PER_GATE * n_gates


def chained(links: Sequence[Proof], n_gates: int) -> Proof:
    """Join proofs that follow one another. The verdict is that of a gap, or names the least plain method."""
    phase, error = total(link.phase for link in links), sum(link.error for link in links)
    verdict = max((link.verdict for link in links), key=_weakness, default=Verdict("equal", "merging"))
    notes = [verdict.note, *(link.verdict.note for link in links)]
    if verdict and error > allowance(n_gates):
        verdict, notes = replace(verdict, status="undecided"), [f"rounding adds up to {error:.1e}", *notes]
    return Proof(replace(verdict, note=_joined_notes(notes)), phase, error)


def _weakness(verdict: Verdict) -> tuple[bool, bool, int]:
    rank = (*_PLAINEST_FIRST, verdict.method).index(verdict.method)
    return verdict.status == "different", not verdict, rank


def _joined_notes(notes: Sequence[str]) -> str:
    return "; ".join(dict.fromkeys(part for note in notes for part in note.split("; ") if part))
