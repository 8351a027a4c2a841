"""Proving a program that has measurements and corrections of its own, beside any of its source's."""

from collections.abc import Iterator, Sequence

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.program import Barrier, Conditional, Measure, Program, Reset, Step, qubits_of
from zxroute.runtime.arrays import Ints
from zxroute.verification.paths.proofs import NAME, prove_steps
from zxroute.verification.proof import Proof, chained, undecided

_Cut = tuple[list[Step], Step | None]  # some steps, and the operation of the source that ends them


def prove_feed_forward(
    source: Program, result: Program, ends: Ints, zeros: Sequence[int], ancillas: Sequence[int], n_bits: int
) -> Proof:
    """Judge two programs on the same wires. Only the first `n_bits` bits are the source's.

    The `ancillas` are among the `zeros`, and must be 0 again at each measurement or condition of the source.
    """

    def cuts(steps: Sequence[Step]) -> list[_Cut]:
        found: list[_Cut] = [([], None)]
        for step in (step for step in steps if not isinstance(step, Barrier)):
            if _is_own(step, ancillas, n_bits):
                found[-1][0].append(step)
            else:
                found[-1:] = (found[-1][0], step), ([], None)
        return found

    def links(theirs: Sequence[Step], ours: Sequence[Step], known: set[int]) -> Iterator[Proof]:
        expected, found = cuts(theirs), cuts(ours)
        is_in_place = len(expected) == 1 or (ends == np.arange(len(ends))).all()
        if len(expected) != len(found) or not is_in_place:
            yield undecided(NAME, "the measurements and conditions do not correspond")
            return
        for (segments, operation), (steps, other) in zip(expected, found, strict=True):
            gates = concatenate(
                [GateList.empty(len(ends)), *(s for s in segments if isinstance(s, GateList))]
            )
            yield prove_steps(gates, steps, sorted(known), ends)
            known = known - {*gates.active_qubits.tolist(), *(qubits_of(operation) if operation else ())}
            if _test_of(operation) != _test_of(other):
                yield undecided(NAME, "the measurements and conditions do not correspond")
            elif isinstance(operation, Conditional) and isinstance(other, Conditional):
                yield from links(operation.body, other.body, known)
                yield from links(operation.otherwise, other.otherwise, known)

    proofs = list(links(source.steps, result.steps, set(zeros)))
    if len(proofs) > 1 and any(proof.verdict.status == "different" for proof in proofs):
        return undecided(NAME, "a segment differs, but gates may have moved past a measurement")
    return chained(proofs, 0)


def _is_own(step: Step, ancillas: Sequence[int], n_bits: int) -> bool:
    match step:
        case Measure():
            return step.bit >= n_bits
        case Conditional():
            return min(step.bits) >= n_bits
        case Reset():
            return step.qubit in ancillas
    return True


def _test_of(step: Step | None) -> object:
    return (step.bits, step.value, step.repeats) if isinstance(step, Conditional) else step
