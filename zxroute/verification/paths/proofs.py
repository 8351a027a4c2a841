"""Proving a result by its path sum, followed by that of its source's inverse."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.program import Conditional, Measure, Reset, Step, walk
from zxroute.runtime.arrays import Ints
from zxroute.verification.claim import Claim
from zxroute.verification.paths.polynomials import Ring, TooLarge
from zxroute.verification.paths.rules import Reach, simplify
from zxroute.verification.paths.sums import DIAGONAL_OR_LINEAR, PathSum
from zxroute.verification.proof import TOLERANCE, Proof, different, equal, undecided

NAME = "path-sum"
_MOST_WORK = 3e8  # in operations on one polynomial
_WORK_PER_GATE = 1e5
_SLOWNESS = 50  # of one such operation, beside a kernel's
_FEWEST_NEW_PATHS = 32


class _Unsupported(Exception):
    """A program has something that these path sums cannot express."""


def path_sum_cost(claim: Claim) -> float:
    """Other angles than a T gate's seldom cancel here if they did not by merging."""
    is_clifford_t = not any((4 * side.angles % 1).any() for side in (claim.source, claim.result))
    return (_SLOWNESS if is_clifford_t else _SLOWNESS**2) * _most_work(claim.n_gates)


def by_path_sum(claim: Claim) -> Proof:
    return prove_steps(claim.source, [claim.result], claim.zeros, claim.ends)


def prove_steps(
    source: GateList, steps: Sequence[Step], zeros: Sequence[int], ends: Ints | None = None
) -> Proof:
    """Judge whether `steps` do what `source` does and move the qubits to any `ends`, for all outcomes."""
    parts = [source, *(step for step in walk(steps) if isinstance(step, GateList))]
    if ends is None:
        ends = np.arange(max(part.n_qubits for part in parts), dtype=np.int32)
    ring, are_zero = Ring(_most_work(sum(map(len, parts)))), set(zeros)
    inputs = [0 if qubit in are_zero else ring.variable() for qubit in range(len(ends))]
    total = PathSum(ring, inputs)
    try:
        if any(part.symbolic for part in parts):
            raise _Unsupported("a symbol")
        _Writer(total, steps, is_result=True).write()
        total.wires = [total.wires[end] for end in ends.tolist()]
        _Writer(total, [source.inverse()], is_result=False).write()
        simplify(total, Reach.ANY)
        proof = _judged(total, inputs)
    except TooLarge:
        return undecided(NAME, "the path sum grew too large")
    except _Unsupported as cause:
        return undecided(NAME, f"a path sum cannot hold {cause}")
    unconditional = (step.global_phase for step in steps if isinstance(step, GateList))
    return proof._replace(phase=source.global_phase - sum(unconditional) + proof.phase) if proof else proof


def _most_work(n_gates: int) -> float:
    return min(_WORK_PER_GATE * (n_gates + 100), _MOST_WORK)


def _judged(total: PathSum, inputs: list[int]) -> Proof:
    """For each outcome the loop must be a multiple of the identity. The outcomes' chances add up to 1."""
    if total.paths:
        return undecided(NAME, f"{len(total.paths)} variables could not be summed")
    if total.wires != inputs:
        return different(NAME)
    terms = [term for term in total.terms.items() if total.ring.variables_in(term[0]) & ~total.outcomes]
    if gaps := [abs(eighths - round(eighths)) * math.pi / 8 for _, eighths in terms if eighths % 1]:
        # A polynomial takes both values, and T gates cannot make up the difference.
        is_lone = len(gaps) == 1 and gaps[0] > TOLERANCE + total.error and not total.outcomes
        return different(NAME) if is_lone else undecided(NAME, f"{len(gaps)} rotations did not cancel")
    phase = total.ring.expanded((polynomial, int(eighths)) for polynomial, eighths in terms)
    if any(factors & ~total.outcomes for factors in phase):
        return different(NAME)
    return equal(NAME, -total.constant / 4 % 2, total.error)


class _Writer:
    """Adds one half of the loop. The halves cancel from where they meet, so variables there rank highest."""

    def __init__(self, total: PathSum, steps: Sequence[Step], *, is_result: bool) -> None:
        self._total, self._steps, self._is_result = total, steps, is_result
        self._length = 1 + sum(len(step.phases) for step in steps if isinstance(step, GateList))
        self._n_rotations = self._n_gates = 0
        self._most_paths = len(total.paths) + _FEWEST_NEW_PATHS
        self._bits: dict[int, int] = {}

    def write(self) -> None:
        total = self._total
        for step in self._steps:
            self._rank()
            match step:
                case GateList():
                    self._add(step)
                case Measure():
                    self._bits[step.bit] = total.measure(step.qubit)
                case Reset():
                    total.measure(step.qubit)
                    total.wires[step.qubit] = 0
                case Conditional():
                    self._branch(step)

    def _rank(self) -> None:
        way = 1 if self._is_result else -1
        nearness = way * self._n_rotations / self._length - self._is_result
        self._total.rank = self._is_result, nearness, way * self._n_gates

    def _add(self, gates: GateList) -> None:
        total = self._total
        for gate in _in_eighths(gates):
            total.apply(*gate)
            self._n_gates, self._n_rotations = self._n_gates + 1, self._n_rotations + bool(gate[3])
            self._rank()
            if len(total.paths) > self._most_paths:
                # A bit's variable must outlive its measurement, so no outcome may be solved for yet.
                outcomes, total.outcomes = total.outcomes, 0
                simplify(total, Reach.CLIFFORD)
                total.outcomes, self._most_paths = outcomes, len(total.paths) * 3 // 2 + _FEWEST_NEW_PATHS

    def _branch(self, step: Conditional) -> None:
        condition = 1
        for place, bit in enumerate(step.bits):
            if bit not in self._bits:
                raise _Unsupported("a condition on an earlier measurement")
            condition = self._total.ring.times(condition, self._bits[bit] ^ (~step.value >> place & 1))
        condition *= step.value < 1 << len(step.bits)
        for holds, branch in ((condition, step.body), (condition ^ 1, step.otherwise)):
            for part in branch:
                if step.repeats or not isinstance(part, GateList):
                    raise _Unsupported("a loop, or a branch with more than gates")
                if not np.isin(part.rows[:, 0], DIAGONAL_OR_LINEAR).all():
                    raise _Unsupported("a Hadamard under a condition")
                self._total.apply_if(holds, _in_eighths(part))


def _in_eighths(gates: GateList) -> Iterator[tuple[int, int, int, float]]:
    eighths = np.zeros(len(gates))
    eighths[gates.is_rotation] = 4 * gates.angles
    return zip(*gates.rows.T.tolist(), eighths.tolist(), strict=True)
