"""Showing that two programs which measure are different, by a run in which they behave differently."""

from collections import defaultdict, deque
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle, islice

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.program import Conditional, Measure, Program, Reset, Step, walk, with_gates
from zxroute.runtime.arrays import Complexes, Ints
from zxroute.verification.methods import AFFORDABLE
from zxroute.verification.simulator import evolve, permuted, random_state
from zxroute.verification.values import bound, samples

_N_RUNS = 16
_MOST_TURNS = 64
_MOST_AMPLITUDES = 1 << 22
_TOLERANCE = 1e-7  # Each unlikely outcome magnifies the rounding before it.


class _TooLarge(Exception):
    """The mixed state has outgrown `_MOST_AMPLITUDES`, or a loop `_MOST_TURNS`."""


def runs_differ(source: Program, result: Program, ends: Ints, zeros: Sequence[int]) -> bool:
    """Look for an input, symbols and outcomes of the measurements, whose chance or final state differs.

    False shows nothing: the difference may be in a branch that no run took.
    """
    n_wires, steps = len(ends), list(walk(source.steps + result.steps))
    n_gates = sum(len(step) if isinstance(step, GateList) else 1 for step in steps)
    if 1 << n_wires > _MOST_AMPLITUDES:
        return False
    rng = np.random.default_rng(0)
    symbolic = [phase for step in steps if isinstance(step, GateList) for phase in step.symbolic.values()]
    n_runs = min(_N_RUNS, int(AFFORDABLE) // (n_gates << n_wires))
    with suppress(_TooLarge):
        for values in islice(cycle(samples(symbolic)), n_runs):
            first, second = (
                with_gates(side.steps, partial(bound, values=values)) for side in (source, result)
            )
            if _differ_once(first, second, ends, random_state(n_wires, rng, zeros), rng):
                return True
    return False


def _differ_once(
    source: Sequence[Step], result: Sequence[Step], ends: Ints, start: Complexes, rng: np.random.Generator
) -> bool:
    probe = random_state(len(ends), rng)
    outcomes: dict[int, deque[int]] = defaultdict(deque)
    leader, follower = _Run(start.copy(), outcomes, rng), _Run(start, outcomes, None)
    leader.run(source)
    follower.run(result)
    if follower.stuck or any(outcomes.values()) or abs(leader.surprise - follower.surprise) > _TOLERANCE:
        return True
    # Equal density matrices take a random vector to the same place.
    expected, found = (
        (states.conj() @ probe[0]) @ states for states in (permuted(leader.states, ends), follower.states)
    )
    return bool(np.linalg.norm(expected - found) > _TOLERANCE * np.linalg.norm(expected))


class _Run:
    """One way through a program. With `rng` it draws each bit's `outcomes`; without, it repeats them."""

    def __init__(
        self, states: Complexes, outcomes: dict[int, deque[int]], rng: np.random.Generator | None
    ) -> None:
        self.states = states  # The density matrix is the sum of the rows' outer products.
        self.surprise = 0.0  # minus the logarithm of the outcomes' chance
        self.stuck = False  # It could not repeat an outcome.
        self._outcomes, self._rng = outcomes, rng
        self._bits: dict[int, int] = defaultdict(int)

    def run(self, steps: Sequence[Step]) -> None:
        for step in steps:
            match step:
                case GateList():
                    evolve(self.states, step)
                case Measure():
                    self._measure(step)
                case Reset():
                    self._reset(step.qubit)
                case Conditional():
                    self._branch(step)

    def _branch(self, step: Conditional) -> None:
        for _ in range(_MOST_TURNS):
            value = sum(self._bits[bit] << place for place, bit in enumerate(step.bits))
            self.run(branch := step.body if value == step.value else step.otherwise)
            if not (step.repeats and branch) or self.stuck:
                return
        raise _TooLarge

    def _measure(self, step: Measure) -> None:
        halves, outcomes = _halves(self.states, step.qubit), self._outcomes[step.bit]
        chances = [np.linalg.norm(halves[:, value]) ** 2 for value in (0, 1)]
        if self._rng is not None:
            outcome = int(self._rng.random() < chances[1])
            outcomes.append(outcome)
        elif outcomes and chances[outcomes[0]] > 0:
            outcome = outcomes.popleft()
        else:
            self.stuck = True
            return
        halves[:, 1 - outcome] = 0
        self.states /= np.sqrt(chances[outcome])
        self.surprise -= np.log(chances[outcome])
        self._bits[step.bit] = outcome

    def _reset(self, qubit: int) -> None:
        if 2 * self.states.size > _MOST_AMPLITUDES:
            raise _TooLarge
        kept, lowered = self.states, np.zeros_like(self.states)
        _halves(lowered, qubit)[:, 0] = _halves(kept, qubit)[:, 1]
        _halves(kept, qubit)[:, 1] = 0
        both = np.concatenate([kept, lowered])
        both = both[both.any(axis=1)]
        # R of a QR decomposition has the same density matrix, in no more rows than columns.
        self.states = (
            np.ascontiguousarray(np.linalg.qr(both, mode="r")) if len(both) > both.shape[1] else both
        )


def _halves(states: Complexes, qubit: int) -> Complexes:
    """Return a view of `states` whose middle axis is the value of `qubit`."""
    return states.reshape(-1, 2, 1 << qubit)
