"""Rewriting one unitary segment with fewer T gates, with a proof for each step that is taken."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.metrics import metrics_of, two_qubit_count
from zxroute.circuit.program import Conditional, Measure, Program, Step
from zxroute.pauli.blocks import Rotations, run_ends
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.toffolis import merge_toffolis
from zxroute.runtime.budget import Budget, Trial
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.tcount.cleanup import with_fewer_cnots, with_fewer_cnots_in_layers
from zxroute.tcount.ctc import by_ctc_structures
from zxroute.tcount.folding import folded
from zxroute.tcount.gadgets import Gadgets, corrections, gadgets_of, segments
from zxroute.tcount.hadamards import Swept, fewest_hadamards
from zxroute.tcount.layers import layered
from zxroute.tcount.network import parity_network
from zxroute.tcount.sweeps import with_fewer_t
from zxroute.tcount.synthesis import synthesize
from zxroute.verification.compare import gates_of, prove_in_place
from zxroute.verification.confirm import confirmed
from zxroute.verification.paths.proofs import prove_steps
from zxroute.verification.proof import Proof, chained, different

# Commuting runs in a piece. Sweeps take quadratic time, and a cut loses only the blocks that straddle it.
_MOST_RUNS = 2048
_N_FOLDINGS = (1, 2, 8, 32)  # by effort


class Options(NamedTuple):
    strategy: str
    objective: str
    most_ancillas: float
    budget: Budget
    verify: bool
    saves_cnots: bool = True
    temporary_ands: bool = False


class Rewriter:
    """One attempt at a segment. Its ancillas follow the segment's qubits, and its bits start at `first_bit`.

    Attributes:
        proofs: One for each step of the proof. Together they show that the steps do what the segment does.
    """

    def __init__(self, options: Options, first_bit: int) -> None:
        self.n_ancillas, self.next_bit = 0, first_bit
        self.proofs: list[Proof] = []
        self._options = options
        self._network: GateList | None = None  # the last result, if it is a parity network

    def steps(self, source: GateList, zeros: Sequence[int]) -> list[Step]:
        """Return steps that do what `source` does, if the qubits `zeros` start in 0."""
        first, *others = pieces_of(self._proved(source, merge_toffolis(source)))
        pieces = [self._folded(first, zeros), *(self._folded(piece, ()) for piece in others)]
        return [step for piece in pieces for step in self._piece(piece)]

    def _folded(self, gates: GateList, zeros: Sequence[int]) -> GateList:
        """A path sum does not always reduce, and then the folding is not taken."""
        budget = self._options.budget
        if self._options.strategy != "auto" or not gates.phases or gates.symbolic:
            return gates
        trials = [
            partial(folded, gates, zeros, budget.seed, trial) for trial in range(_N_FOLDINGS[budget.effort])
        ]
        found = budget.run("folding phases", trials[:1])
        if not found or len(found[0].phases) == len(gates.phases):
            return gates
        best = min(found + budget.run("folding phases", trials[1:]), key=lambda each: len(each.phases))
        proof = prove_steps(gates, [best], zeros)
        return self._settled(best, proof) if proof.is_decided else gates

    def _piece(self, gates: GateList) -> list[Step]:
        if self._options.objective == "t-depth":
            return [self._shallow(gates)]
        if self._options.most_ancillas and self._options.strategy != "merge":
            return self._with_gadgets(gates)
        return [self._tidy(self._fewer(gates))]

    def _fewer(self, gates: GateList) -> GateList:
        """Return a circuit that is proved equal to `gates`: itself, if no T gate is saved."""
        strategy, budget = self._options.strategy, self._options.budget
        if strategy == "merge" or len(gates.phases) < 2:
            return gates
        found = with_fewer_t(Rotations.of(gates), budget, strategy)
        if found is None:
            return gates
        network = parity_network(found.rotations, budget) if self._options.saves_cnots else None
        written = [synthesize(found.rotations), *([] if network is None else [network])]
        fewer = merge_rotations(min(written, key=two_qubit_count))
        fewer = self._settled(fewer, _proof_in_steps(gates, fewer, found.retrace, budget))
        self._network = None if network is None else fewer
        return fewer

    def _tidy(self, gates: GateList, source: GateList | None = None) -> GateList:
        """Return `gates` with few CNOTs, proved equal to itself or to the `source` of it."""
        budget, is_searched = self._options.budget, gates is self._network
        tidy = with_fewer_cnots(gates, budget, is_searched) if self._options.saves_cnots else gates
        return self._proved(gates if source is None else source, tidy)

    def _rewritten(self, gates: GateList) -> GateList:
        """Write `gates` afresh, for when its own CNOTs are far too many to start from."""
        return self._tidy(synthesize(Rotations.of(gates)), gates)

    def _shallow(self, source: GateList) -> GateList:
        """Fewer T gates usually make fewer layers, but not always, so both are tried."""
        origins = {cancel_pairs(source): source}
        for gates in dict.fromkeys([source, self._fewer(source)]):
            origins[cancel_pairs(layered(Rotations.of(gates), self._options.most_ancillas))] = gates
        shallowest = min(origins, key=_depth_then_counts)
        best = with_fewer_cnots_in_layers(shallowest, self._options.budget)
        self.n_ancillas = max(self.n_ancillas, best.n_qubits - source.n_qubits)
        return self._proved(origins[shallowest], best, range(source.n_qubits, best.n_qubits))

    def _swept(self, gates: GateList) -> Swept:
        return fewest_hadamards(Rotations.of(gates))

    def _with_gadgets(self, source: GateList) -> list[Step]:
        gates, (opening, body) = source, self._swept(source)
        parts = list(segments(body, self._options.most_ancillas))
        if len(parts) > 1:  # Blocks that straddle the cuts can be had first, for no ancilla.
            gates = self._fewer(source)
            opening, body = self._swept(gates)
            parts = list(segments(body, self._options.most_ancillas))
        if not any((part.rows[1:, 0] == Kind.H).any() for part in parts):
            return [self._tidy(gates if len(parts) > 1 else self._fewer(source))]
        steps: list[Step] = []
        waiting = opening  # the gates since the last measurement
        for part in parts:
            gadgets = gadgets_of(part)
            block = _hadamards(source.n_qubits, gadgets.block.n_qubits) + gadgets.block
            fewer = self._fewer(block) if len(gadgets.places) else block
            if fewer is block:
                waiting += part
                continue
            if self._options.verify:
                self._settled(part, _proof_of_gadgets(part, gadgets))
            first = source.n_qubits  # Its turn to the X basis joins the block, where it may cancel.
            steps.append(self._rewritten(waiting + fewer + _hadamards(first, first + 1)))
            steps += self._measurements(gadgets)
            waiting = GateList.empty(source.n_qubits)
        if not steps:
            return [self._tidy(gates)]
        closing = _cliffords(opening + body).inverse() + _cliffords(gates)
        self._proved(gates, concatenate([opening, *parts, closing]))
        return [*steps, self._rewritten(waiting + closing)]

    def _measurements(self, gadgets: Gadgets) -> Iterator[Step]:
        """Measure each ancilla in turn in the X basis, to which the first is already turned.

        An outcome of 1 is corrected, and the ancilla put back to 0.
        """
        n_gadgets, n_wires = len(gadgets.places), gadgets.block.n_qubits
        self.n_ancillas = max(self.n_ancillas, n_gadgets)
        # Only the angles' values matter to the proofs, and floats are far quicker than fractions.
        rough = gadgets._replace(block=replace(gadgets.block, phases=tuple(gadgets.block.angles.tolist())))
        for index, correction in enumerate(corrections(gadgets)):
            ancilla, bit = n_wires - n_gadgets + index, self.next_bit
            self.next_bit += 1
            if self._options.verify:
                spoilt = rough.error(index)
                self._proved(spoilt.select(slice(1, None)), spoilt + correction)
            reset = Builder(n_wires)
            reset.add(Kind.X, ancilla)
            if index:
                yield _hadamards(ancilla, ancilla + 1)
            yield Measure(ancilla, bit)
            yield Conditional((bit,), 1, (correction + reset.build(),))

    def _proved(self, source: GateList, result: GateList, zeros: Sequence[int] = ()) -> GateList:
        return self._settled(result, prove_in_place(source, result, zeros=zeros))

    def _settled(self, result: GateList, proof: Proof) -> GateList:
        """Note `proof`, and return `result` with the global phase that it found."""
        self.proofs.append(proof._replace(phase=0.0))
        return gates_of(confirmed(Program.of(result), proof, verify=self._options.verify)[0])


class CtcRewriter(Rewriter):
    """Keeps to the rules of He, Guan and Ding."""

    def steps(self, source: GateList, zeros: Sequence[int]) -> list[Step]:
        found = by_ctc_structures(source)
        return [self._proved(source, found) if len(found.phases) <= len(source.phases) else source]


def _proof_in_steps(
    source: GateList, result: GateList, retrace: Trial[list[Rotations]], budget: Budget
) -> Proof:
    """Overlapping rewritings can tangle the proof of the whole. Then each is proved on its own."""
    if proof := prove_in_place(source, result, method="phase-polynomial"):
        return proof
    steps = map(synthesize, chain.from_iterable(budget.run("proving", [retrace])))
    links = [
        prove_in_place(before, after, method="phase-polynomial") or prove_in_place(before, after)
        for before, after in pairwise(chain([source], steps, [result]))
    ]
    return chained(links, len(source) * len(links))


def _proof_of_gadgets(part: GateList, gadgets: Gadgets) -> Proof:
    """Show that the block does `part`, with a CNOT for each measurement and the X that it controls."""
    block, ancillas = gadgets.block, range(part.n_qubits, gadgets.block.n_qubits)
    out, ends = Builder(block.n_qubits), [*gadgets.places.tolist(), len(block)]
    out.extend(_hadamards(part.n_qubits, block.n_qubits) + block.select(slice(ends[0])))
    for ancilla, qubit, (start, end) in zip(ancillas, gadgets.qubits.tolist(), pairwise(ends), strict=True):
        if (block.rows[start:, 1:] == ancilla).any():  # Its measurement could then not wait.
            return different("merging")
        out.add(Kind.H, ancilla)
        out.cx(ancilla, qubit)
        out.add(Kind.H, ancilla)
        out.extend(block.select(slice(start, end)))
    return prove_in_place(part, out.build(), zeros=ancillas, wants_phase=False)


def pieces_of(gates: GateList) -> list[GateList]:
    firsts = run_ends(Rotations.of(gates).axes)[_MOST_RUNS - 1 : -1 : _MOST_RUNS]
    first, *others = gates.split(np.flatnonzero(gates.is_rotation)[firsts])
    return [replace(first, global_phase=gates.global_phase), *others]


def _hadamards(first: int, end: int) -> GateList:
    out = Builder(end)
    for qubit in range(first, end):
        out.add(Kind.H, qubit)
    return out.build()


def _cliffords(gates: GateList) -> GateList:
    return gates.select(~gates.is_rotation)


def _depth_then_counts(gates: GateList) -> tuple[int, ...]:
    figures = metrics_of(Program.of(gates))
    return figures.t_depth, figures.t_count, gates.n_qubits, two_qubit_count(gates)
