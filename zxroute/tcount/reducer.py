"""Reducing a program, one unitary segment at a time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.program import Conditional, Program, Step, moved, qubits_of
from zxroute.tcount.rewriter import Options, Rewriter
from zxroute.tcount.toffoli_rewriters import AndRewriter, ToffoliRewriter
from zxroute.verification.proof import Proof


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
        rewriters = [kind(self._options, self.n_bits) for kind in self._kinds()]
        attempts = {rewriter: rewriter.steps(source, zeros) for rewriter in rewriters}
        best = min(rewriters, key=lambda rewriter: _n_rotations(attempts[rewriter]))
        self.n_ancillas, self.n_bits = max(self.n_ancillas, best.n_ancillas), best.next_bit
        self.proofs += best.proofs
        layout = [*active.tolist(), *range(n_qubits, n_qubits + self.n_ancillas)]
        return [moved(step, layout, n_qubits + self.n_ancillas) for step in attempts[best]]

    def _kinds(self) -> list[type[Rewriter]]:
        if self._options.objective == "toffoli-count":
            return [ToffoliRewriter]
        # Where T gates are not in Toffolis, or cancel well, Hadamard gadgets can do better than ANDs.
        return [AndRewriter, Rewriter] if self._options.temporary_ands else [Rewriter]


def _n_rotations(steps: Sequence[Step]) -> int:
    return sum(len(step.phases) for step in steps if isinstance(step, GateList))
