"""Reducing a program, one unitary segment at a time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.program import Conditional, Program, Step, moved, qubits_of
from zxroute.pauli.blocks import Rotations, run_ends
from zxroute.tcount.rewriter import CtcRewriter, Options, Rewriter
from zxroute.tcount.toffoli_rewriters import AndRewriter, ToffoliRewriter, ToffolisFirstRewriter
from zxroute.verification.proof import Proof

_MOST_ROTATIONS_FOR_TWO = (0, 0, 4096, 8192)  # by effort: of a segment that is worth a second attempt


class Reducer:
    """Rewrites the steps of one program. Its ancillas and bits come after the program's own.

    Attributes:
        proofs: One for each step of the proof. Together they show that the program does what it did.
    """

    def __init__(self, program: Program, options: Options, zeros: Sequence[int] = ()) -> None:
        self.n_ancillas, self.n_bits = 0, program.n_bits
        self.proofs: list[Proof] = []
        self._program, self._options, self._zeros = program, options, set(zeros)

    def reduced(self, steps: Sequence[Step]) -> tuple[Step, ...]:
        found: list[Step] = []
        for step in steps:
            if isinstance(step, Conditional):
                self._zeros -= set(qubits_of(step))  # first, since a loop comes round again
                found.append(
                    replace(step, body=self.reduced(step.body), otherwise=self.reduced(step.otherwise))
                )
            elif isinstance(step, GateList) and len(step):
                found += self._segment(step)
                self._zeros -= set(qubits_of(step))
            else:
                found.append(step)
        return tuple(found)

    def _segment(self, gates: GateList) -> list[Step]:
        """Work on the active qubits alone, so that idle ones cost nothing."""
        active, n_qubits = gates.active_qubits, self._program.n_qubits
        source = gates.moved(np.searchsorted(active, np.arange(gates.n_qubits)), len(active))
        zeros = [place for place, qubit in enumerate(active.tolist()) if qubit in self._zeros]
        rewriters = [kind(self._options, self.n_bits) for kind in self._kinds(source)]
        attempts = {rewriter: rewriter.steps(source, zeros) for rewriter in rewriters}
        best = min(rewriters, key=lambda rewriter: _n_rotations(attempts[rewriter]))
        self.n_ancillas, self.n_bits = max(self.n_ancillas, best.n_ancillas), best.next_bit
        self.proofs += best.proofs
        layout = [*active.tolist(), *range(n_qubits, n_qubits + self.n_ancillas)]
        return [moved(step, layout, n_qubits + self.n_ancillas) for step in attempts[best]]

    def _kinds(self, source: GateList) -> list[type[Rewriter]]:
        """Return what to try. The first wins a tie."""
        options = self._options
        if options.strategy == "ctc":
            return [CtcRewriter]
        if options.objective == "toffoli-count":
            return [ToffoliRewriter]
        # Where T gates are not in Toffolis, or cancel well, Hadamard gadgets can do better than ANDs.
        if options.temporary_ands:
            return [AndRewriter, Rewriter]
        # A table's own search starts from fewer Toffolis too, but sees only one block.
        is_plain = (options.strategy, options.objective, options.most_ancillas) == ("auto", "t-count", 0)
        is_small = 0 < len(source.phases) <= _MOST_ROTATIONS_FOR_TWO[options.budget.effort]
        if is_plain and is_small and len(run_ends(Rotations.of(source).axes)) > 1:
            return [Rewriter, ToffolisFirstRewriter]
        return [Rewriter]


def _n_rotations(steps: Sequence[Step]) -> int:
    return sum(len(step.phases) for step in steps if isinstance(step, GateList))
