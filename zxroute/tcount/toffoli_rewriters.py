"""Rewriting one segment by way of its Toffolis: with fewer of them, or with temporary ANDs for them."""

from collections.abc import Sequence

from zxroute.circuit.ccz import CCZ_SIZE, split_at_cczs
from zxroute.circuit.gates import GateList
from zxroute.circuit.program import Step
from zxroute.pauli.blocks import Rotations
from zxroute.pauli.merging import merge_rotations
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.tcount.ands import Sharing, shared_ands, unshared, with_ands
from zxroute.tcount.folding import without_constant_cczs
from zxroute.tcount.hadamards import Swept, fewest_hadamards
from zxroute.tcount.rewriter import Rewriter
from zxroute.tcount.toffolis import Toffolis, run_sizes, with_fewer_toffolis
from zxroute.verification.paths.proofs import prove_steps
from zxroute.verification.proof import Proof


class ToffoliRewriter(Rewriter):
    """Keeps each CCZ whole, as the gates of `Builder.ccz`."""

    def steps(self, source: GateList, zeros: Sequence[int]) -> list[Step]:
        gates = self._fewer(self._prepared(source, zeros))
        if not self._options.most_ancillas or self._options.strategy == "merge":
            return [gates]
        return self._with_gadgets(gates)

    def _prepared(self, source: GateList, zeros: Sequence[int]) -> GateList:
        """Return `source` with whole CCZs, less those that `zeros` make Cliffords."""
        gates = (
            self._rewritten(source)
            if len(split_at_cczs(source)) // 2 < run_sizes(source).count(CCZ_SIZE)
            else source
        )
        fewer = without_constant_cczs(gates, zeros) if zeros and not gates.symbolic else gates
        if fewer is gates:
            return gates
        proof = prove_steps(gates, [fewer], zeros)
        return self._settled(fewer, proof) if proof.is_decided else gates

    def _fewer(self, gates: GateList) -> GateList:
        if len(gates.phases) < 2 or self._options.strategy == "merge":
            return gates
        given = Toffolis.of(gates)
        found = with_fewer_toffolis(given, self._options.budget)
        return self._proved(gates, found.gates()) if found.cost < given.cost else gates

    def _tidy(self, gates: GateList, source: GateList | None = None) -> GateList:
        return gates if source is None else self._proved(source, gates)

    def _rewritten(self, gates: GateList) -> GateList:
        return self._proved(gates, Toffolis.of(gates).gates())

    def _swept(self, gates: GateList) -> Swept:
        return fewest_hadamards(Rotations.of(gates), run_sizes(gates))


class AndRewriter(ToffoliRewriter):
    """Pays four T gates for each AND."""

    def steps(self, source: GateList, zeros: Sequence[int]) -> list[Step]:
        # Fewer Toffolis may have fewer factors in common, so the source's own are tried too.
        gates, cap = self._prepared(source, zeros), self._options.most_ancillas
        forms = [split_at_cczs(form) for form in dict.fromkeys([gates, self._fewer(gates)])]
        parts, sharing = min(((parts, shared_ands(parts, cap)) for parts in forms), key=_n_rotations)
        steps, proofs = self._written(parts, sharing)
        if not all(proof.is_decided for proof in proofs):  # A path sum does not always reduce.
            steps, proofs = self._written(parts, sharing := unshared(parts))
        for proof in proofs:
            self._settled(source, proof)
        self.next_bit += len(sharing)
        self.n_ancillas = max(step.n_qubits for step in steps if isinstance(step, GateList)) - source.n_qubits
        return steps

    def _written(self, parts: Sequence[GateList], sharing: Sharing) -> tuple[list[Step], list[Proof]]:
        steps: list[Step] = []
        proofs = []
        for part in with_ands(parts, sharing, self.next_bit):
            if isinstance(part, GateList):
                steps.append(self._proved(part, cancel_pairs(merge_rotations(part))) if part.phases else part)
                continue
            steps += part.steps
            width = max(step.n_qubits for step in part.steps if isinstance(step, GateList))
            proofs.append(prove_steps(part.source, part.steps, range(part.source.n_qubits, width)))
        return steps, proofs


class ToffolisFirstRewriter(Rewriter):
    """Lowers the T-count from fewer Toffolis. Fewer of their T gates merge, but some tables end shorter."""

    def steps(self, source: GateList, zeros: Sequence[int]) -> list[Step]:
        given, budget = Toffolis.of(source), self._options.budget
        found = with_fewer_toffolis(given, budget, effort=max(budget.effort - 1, 0))
        if found.cost == given.cost:
            return [source]
        return super().steps(self._proved(source, found.gates()), zeros)


def _n_rotations(plan: tuple[Sequence[GateList], Sharing]) -> int:
    return 4 * len(plan[1]) + sum(len(part.phases) for part in plan[0][::2])
