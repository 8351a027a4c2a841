"""The ways of writing a job's circuit that the searches start from."""

from functools import cached_property

from zxroute.arrays import Ints
from zxroute.circuit.gates import GateList
from zxroute.pauli.skeleton import skeleton_of
from zxroute.pauli.toffolis import merge_toffolis
from zxroute.routing.swaps import BlockCircuit
from zxroute.routing.two_qubit import consolidate
from zxroute.search.script import Script, script_of


class Reading:
    """A skeleton in one direction, with what each beam makes of it before it starts."""

    def __init__(self, skeleton: Ints, n_qubits: int) -> None:
        self.skeleton, self._n_qubits = skeleton, n_qubits
        self._scripts: dict[int, Script] = {}

    @cached_property
    def blocks(self) -> BlockCircuit:
        return BlockCircuit(self.skeleton, self._n_qubits)

    def script(self, lead: int) -> Script:
        if lead not in self._scripts:
            self._scripts[lead] = script_of(self.skeleton, self._n_qubits, lead)
        return self._scripts[lead]


class Form:
    """A circuit, and a skeleton that equals it.

    Attributes:
        is_rewritten: Its angles are not the job's own, so merging cannot prove the two equal.
    """

    def __init__(self, gates: GateList, skeleton: Ints, *, is_rewritten: bool) -> None:
        self.gates, self.is_rewritten = gates, is_rewritten
        self.forward = Reading(skeleton, gates.n_qubits)
        self.backward = Reading(skeleton[::-1].copy(), gates.n_qubits)


def forms_of(gates: GateList) -> list[Form]:
    """Return `gates` with its rotations merged and then, if that is shorter, with its runs consolidated."""
    merged = shortest = merge_toffolis(gates)
    while (shorter := consolidate(shortest)) is not shortest:
        shortest = merge_toffolis(shorter)
    forms = [Form(merged, skeleton_of(merged), is_rewritten=False)]
    return forms if shortest is merged else [*forms, Form(shortest, skeleton_of(shortest), is_rewritten=True)]
