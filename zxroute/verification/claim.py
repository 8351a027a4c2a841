"""The question that every method of verification answers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import inverted
from zxroute.circuit.program import Program, moved
from zxroute.runtime.arrays import Ints


class Claim(NamedTuple):
    """That `result` is `source` and then a move of each qubit q to `ends[q]`, up to a global phase."""

    source: GateList
    result: GateList
    ends: Ints

    @property
    def n_qubits(self) -> int:
        return len(self.ends)

    @property
    def n_gates(self) -> int:
        return len(self.source) + len(self.result)


class Wires(NamedTuple):
    """One numbering for a source and its result, of only the qubits that either of them uses or moves."""

    of_source: Ints  # the wire of each qubit of the source
    of_result: Ints  # the wire of each qubit of the device
    ends: Ints  # the wire on which each wire's state should end

    @staticmethod
    def between(source_qubits: ArrayLike, result_qubits: ArrayLike, initial: Ints, final: Ints) -> Wires:
        """Number the wires of circuits that act on the given qubits, between two layouts."""
        holder = inverted(initial)
        used = initial != final
        used[np.asarray(source_qubits, dtype=np.intp)] = True
        used[holder[np.asarray(result_qubits, dtype=np.intp)]] = True
        used[0] |= not used.any()
        wire = (np.cumsum(used) - 1).astype(np.int32)
        return Wires(wire, wire[holder], wire[holder[final[used]]])

    def claim(self, source: GateList, result: GateList) -> Claim:
        n_wires = len(self.ends)
        return Claim(source.moved(self.of_source, n_wires), result.moved(self.of_result, n_wires), self.ends)

    def programs(self, source: Program, result: Program) -> tuple[Program, Program]:
        return self._moved(source, self.of_source.tolist()), self._moved(result, self.of_result.tolist())

    def _moved(self, program: Program, wires: list[int]) -> Program:
        return Program(len(self.ends), tuple(moved(step, wires, len(self.ends)) for step in program.steps))
