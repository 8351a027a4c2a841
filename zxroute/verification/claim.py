"""The question that every method of verification answers."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import inverted
from zxroute.circuit.program import Program, moved
from zxroute.runtime.arrays import Ints


class Claim(NamedTuple):
    """That `result` is `source` and then a move of each qubit q to `ends[q]`, up to a global phase.

    Attributes:
        zeros: The qubits that start in |0>. Nothing is claimed of other inputs.
        wants_phase: Whether the proof must find that global phase.
    """

    source: GateList
    result: GateList
    ends: Ints
    zeros: tuple[int, ...] = ()
    wants_phase: bool = False

    @property
    def n_qubits(self) -> int:
        return len(self.ends)

    @property
    def n_gates(self) -> int:
        return len(self.source) + len(self.result)

    def halves(self) -> tuple[GateList, GateList]:
        """Return two circuits that, one after the other, should only move the qubits."""
        undone, result = rough(self.source).inverse(), rough(self.result)
        # What is known of the inputs can be used only by a circuit that starts from them.
        return (result, undone.moved(self.ends, self.n_qubits)) if self.zeros else (undone, result)

    def reduced_to(self, residue: GateList) -> Claim:
        """Return the same claim of what is left of the halves."""
        return self._replace(source=GateList.empty(self.n_qubits), result=residue)


def rough(gates: GateList) -> GateList:
    """Return `gates` with floats for its fractions, which are far slower to add and negate."""
    phases = gates.angles.tolist()
    for place, phase in gates.symbolic.items():
        phases[place] = phase
    return replace(gates, phases=tuple(phases))


class Wires(NamedTuple):
    """One numbering for a source and its result, of only the qubits that either of them uses or moves."""

    of_source: Ints  # the wire of each qubit of the source
    of_result: Ints  # the wire of each qubit of the device
    ends: Ints  # the wire on which each wire's state should end
    qubits: Ints  # the source's qubit on each wire

    @staticmethod
    def between(source_qubits: ArrayLike, result_qubits: ArrayLike, initial: Ints, final: Ints) -> Wires:
        """Number the wires of circuits that act on the given qubits, between two layouts."""
        holder = inverted(initial)
        used = initial != final
        used[np.asarray(source_qubits, dtype=np.intp)] = True
        used[holder[np.asarray(result_qubits, dtype=np.intp)]] = True
        used[0] |= not used.any()
        wire = (np.cumsum(used) - 1).astype(np.int32)
        return Wires(wire, wire[holder], wire[holder[final[used]]], np.flatnonzero(used).astype(np.int32))

    def among(self, qubits: ArrayLike) -> tuple[int, ...]:
        """Return the wires of those of the source's `qubits` that have one."""
        return tuple(np.flatnonzero(np.isin(self.qubits, qubits)).tolist())

    def programs(self, source: Program, result: Program) -> tuple[Program, Program]:
        return self._moved(source, self.of_source.tolist()), self._moved(result, self.of_result.tolist())

    def _moved(self, program: Program, wires: list[int]) -> Program:
        return Program(len(self.ends), tuple(moved(step, wires, len(self.ends)) for step in program.steps))
