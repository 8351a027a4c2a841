"""Reducing the equality of programs that measure, reset and branch to that of unitary circuits.

A measurement becomes a Z rotation, and a reset a general one-qubit gate, by angles that satisfy no relation
and are the same for the matching operation of the other program. A circuit is linear in each such gate,
and the gate's values span the operation's Kraus operators. So if the circuits are equal, the programs are.
The converse fails: a Z before a measurement changes the circuit and not the program.

A while loop that matches when it runs once and when it does not run matches however often it runs,
since its bodies are then the same but for the change of basis that the gates round them make.

Barriers do nothing to a state, and are passed over.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from random import Random
from typing import NamedTuple, TypeAlias

import numpy as np

from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.program import Conditional, Measure, Program, Reset, Step, walk
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.tableau import rotation_form
from zxroute.runtime.arrays import Ints
from zxroute.verification.branches import Case, cases
from zxroute.verification.claim import Claim

Angles: TypeAlias = dict[Hashable, float]

MEASUREMENT = (Kind.RZ,)
ANY_GATE = (Kind.RZ, Kind.RX, Kind.RZ)


def generic_angles(seed: int) -> Angles:
    return defaultdict(Random(seed).random)


def stand_in(angles: Angles, label: Hashable, kinds: Sequence[Kind], qubit: int, n_qubits: int) -> GateList:
    rows = np.array([(kind, qubit, qubit) for kind in kinds], np.int32)
    return GateList(n_qubits, rows, tuple(angles[label, index] for index in range(len(kinds))))


def proofs(source: Program, result: Program, ends: Ints, angles: Angles) -> Iterator[Iterator[Claim]]:
    """Yield a series of claims for each way to match the operations of two programs on the same wires.

    If all the claims of any one series hold, the programs are equal.
    """
    steps = list(walk(source.steps + result.steps))
    reorderable = sum(isinstance(step, Reset) for step in steps) > 2
    branching = any(isinstance(step, Conditional) for step in steps)
    for by_axis in (False, True)[: 1 + reorderable]:
        resets = [_reset_axes(program, angles) if by_axis else {} for program in (source, result)]
        for separately in (True, False)[: 1 + branching]:
            first = _StandIn(source, angles, resets[0], separately=separately)
            second = _StandIn(result, angles, resets[1], separately=separately)
            if needed := cases(first.conditions, second.conditions):
                yield _claims(first, second, needed, ends)


class _Branch(NamedTuple):
    condition: Hashable
    body: list["_Part"]
    otherwise: list["_Part"]


_Part: TypeAlias = GateList | _Branch


class _StandIn:
    """One program with its operations replaced. Each is known by a label, and by its turn under that label.

    Args:
        resets: The label of each reset, by its place among the resets. Those left out share one.
        separately: Take two tests of one condition as independent. That leaves fewer cases to try,
            but it asks too much if only one of the programs has split a branch in two.
    """

    def __init__(
        self, program: Program, angles: Angles, resets: dict[int, Hashable], *, separately: bool
    ) -> None:
        self.conditions: list[Hashable] = []
        self.reset_angles: list[float] = []  # the middle one of each
        self._angles, self._resets, self._separately = angles, resets, separately
        self._turns: Counter[Hashable] = Counter()
        self._n_qubits = program.n_qubits
        self._parts = self._replaced(program.steps)

    def unrolled(self, holding: Case) -> GateList:
        return concatenate([GateList.empty(self._n_qubits), *_taken(self._parts, holding)])

    def _replaced(self, steps: Sequence[Step]) -> list[_Part]:
        parts: list[_Part] = []
        for step in steps:
            match step:
                case GateList():
                    parts.append(step)
                case Measure():
                    parts.append(self._gate(step.bit, step.qubit, MEASUREMENT))
                case Reset():
                    label = self._resets.get(len(self.reset_angles), "reset")
                    parts.append(gate := self._gate(label, step.qubit, ANY_GATE))
                    self.reset_angles.append(gate.angles[1])
                case Conditional():
                    parts.append(self._branch(step))
        return parts

    def _gate(self, label: Hashable, qubit: int, kinds: Sequence[Kind]) -> GateList:
        self._turns[label] += 1
        return stand_in(self._angles, (label, self._turns[label]), kinds, qubit, self._n_qubits)

    def _branch(self, step: Conditional) -> _Branch:
        test = step.bits, step.value, step.repeats, tuple(self._turns[bit] for bit in step.bits)
        self._turns[test] += self._separately
        condition = test, self._turns[test]
        self.conditions.append(condition)
        branch = _Branch(condition, self._replaced(step.body), self._replaced(step.otherwise))
        self.conditions.append(condition)
        return branch


def _claims(first: _StandIn, second: _StandIn, needed: Sequence[Case], ends: Ints) -> Iterator[Claim]:
    return (Claim(first.unrolled(case), second.unrolled(case), ends) for case in needed)


def _reset_axes(program: Program, angles: Angles) -> dict[int, Hashable]:
    """A reset writes no bit by which to know it, but its axis in terms of the inputs survives routing."""
    replaced = _StandIn(program, angles, {}, separately=True)
    merged = merge_rotations(replaced.unrolled(()))  # A middle rotation is fenced in, and never merges.
    axes = rotation_form(merged).axes
    row_of = {angle: row for row, angle in enumerate(merged.angles.tolist())}
    rows = {place: row_of[angle] for place, angle in enumerate(replaced.reset_angles) if angle in row_of}
    return {place: axes.x[row].tobytes() + axes.z[row].tobytes() for place, row in rows.items()}


def _taken(parts: Sequence[_Part], holding: Case) -> Iterator[GateList]:
    for part in parts:
        if isinstance(part, _Branch):
            yield from _taken(part.body if part.condition in holding else part.otherwise, holding)
        else:
            yield part
