"""Comparing two programs between layouts."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.phase import as_float
from zxroute.circuit.program import Barrier, Conditional, Measure, Program, Reset, Step, walk
from zxroute.circuit.verdict import Verdict
from zxroute.errors import check_choice
from zxroute.runtime.arrays import Ints
from zxroute.verification.claim import Claim, Wires
from zxroute.verification.conditionals import paired
from zxroute.verification.methods import METHODS, decide
from zxroute.verification.proof import TOLERANCE, Proof, chained, different, equal, undecided
from zxroute.verification.runs import runs_differ
from zxroute.verification.stand_ins import Angles, generic_angles, proofs

_ERASED = "the gates differ, but perhaps only in what measurements and resets erase"


def compare(
    source: Program | GateList,
    result: Program | GateList,
    initial: ArrayLike,
    final: ArrayLike,
    *,
    method: str = "auto",
) -> Verdict:
    """Judge whether `result` does what `source` does, with qubit i moving from `initial[i]` to `final[i]`.

    The layouts are permutations, at least as long as either circuit is wide. Gates, measurements,
    resets and conditions may have moved past one another, wherever they commute.
    """
    return prove(source, result, initial, final, method=method, wants_phase=False).verdict


def prove(
    source: Program | GateList,
    result: Program | GateList,
    initial: ArrayLike,
    final: ArrayLike,
    *,
    method: str = "auto",
    zeros: Sequence[int] = (),
    wants_phase: bool = True,
) -> Proof:
    """Do as `compare`, for inputs in which the source's qubits `zeros` are |0>, and find the global phase."""
    check_choice("method", method, ("auto", *METHODS))
    source, result = as_program(source), as_program(result)
    wires = wires_between(source, result, initial, final)
    source, result = wires.programs(source, result)
    question = _Question(wires.ends, wires.among(zeros), method, wants_phase)
    if is_unitary(source) and is_unitary(result):
        return question.decide(gates_of(source), gates_of(result))
    if proof := _prove_programs(source, result, question):
        return proof
    if method != "merging" and runs_differ(source, result, wires.ends, question.zeros):
        return different("states")
    return undecided(proof.verdict.method, proof.verdict.note or _ERASED)


def prove_in_place(source: Program | GateList, result: Program | GateList, **options: Any) -> Proof:
    """Do as `prove`, with qubit i starting and ending on qubit i."""
    in_place = np.arange(max(source.n_qubits, result.n_qubits))
    return prove(source, result, in_place, in_place, **options)


def as_program(circuit: Program | GateList) -> Program:
    return Program.of(circuit) if isinstance(circuit, GateList) else circuit


def is_unitary(program: Program) -> bool:
    return all(isinstance(step, GateList | Barrier) for step in program.steps)


def gates_of(program: Program) -> GateList:
    """Return every gate of `program`, in or out of a branch."""
    segments = [step for step in walk(program.steps) if isinstance(step, GateList)]
    return segments[0] if len(segments) == 1 else concatenate([GateList.empty(program.n_qubits), *segments])


def n_gates_of(*programs: Program) -> int:
    return sum(
        len(step) for program in programs for step in walk(program.steps) if isinstance(step, GateList)
    )


def wires_between(source: Program, result: Program, initial: ArrayLike, final: ArrayLike) -> Wires:
    layouts = (np.asarray(layout, dtype=np.int32) for layout in (initial, final))
    return Wires.between(_used_qubits(source), _used_qubits(result), *layouts)


class _Question(NamedTuple):
    ends: Ints
    zeros: tuple[int, ...]
    method: str
    wants_phase: bool

    def decide(self, source: GateList, result: GateList) -> Proof:
        return decide(Claim(source, result, self.ends, self.zeros, self.wants_phase), self.method)


def _prove_programs(source: Program, result: Program, question: _Question) -> Proof:
    """Prove two programs equal. Any other answer is of the circuits with stand-ins, and shows nothing."""
    if not question.zeros:
        return _with_stand_ins(source, result, question, generic_angles(0))
    # On a known state a stand-in may be only a phase. That hides no outcome if it is the same for all angles.
    question = question._replace(wants_phase=True)
    first, second = (_with_stand_ins(source, result, question, generic_angles(seed)) for seed in (0, 1))
    if first and second and abs((as_float(first.phase - second.phase) + 1) % 2 - 1) < TOLERANCE:
        return first
    return undecided(first.verdict.method, first.verdict.note)


def _with_stand_ins(source: Program, result: Program, question: _Question, angles: Angles) -> Proof:
    n_gates = n_gates_of(source, result)
    proof = undecided(question.method, "the conditions have too many combinations")
    if any(isinstance(step, Conditional) for step in source.steps + result.steps):
        if pairing := paired(source, result, angles):
            links = [question.decide(pairing.source, pairing.result)]
            if links[0] and _all_proved(
                links, (_of_branch(*pair, question.method) for pair in pairing.branches)
            ):
                return chained(links, n_gates)
        if question.zeros:  # Branches that agree one by one on a known state need not agree together.
            return undecided(question.method, "the conditions differ")
    for cases in proofs(source, result, question.ends, angles):
        links = [question.decide(*next(cases)[:2])]
        if links[0] and _all_proved(links, (decide(claim, question.method) for claim in cases)):
            return chained(links, n_gates * len(links))
        proof = links[-1]
    return proof


def _all_proved(links: list[Proof], further: Iterable[Proof]) -> bool:
    """Add `further` to `links`, as far as the first that fails."""
    for proof in further:
        links.append(proof)
        if not proof:
            return False
    return True


def _of_branch(source: Program, result: Program, method: str) -> Proof:
    if len(source.steps) == len(result.steps) and all(map(_are_the_same, source.steps, result.steps)):
        return equal("merging")
    in_place = np.arange(source.n_qubits)
    wires = wires_between(source, result, in_place, in_place)
    source, result = wires.programs(source, result)
    return _prove_programs(source, result, _Question(wires.ends, (), method, wants_phase=False))


def _are_the_same(first: Step, second: Step) -> bool:
    if isinstance(first, GateList) and isinstance(second, GateList):
        return first.phases == second.phases and np.array_equal(first.rows, second.rows)
    return first == second


def _used_qubits(program: Program) -> Ints:
    others = [step.qubit for step in walk(program.steps) if isinstance(step, Measure | Reset)]
    return np.concatenate([gates_of(program).active_qubits, np.array(others, dtype=np.int32)])
