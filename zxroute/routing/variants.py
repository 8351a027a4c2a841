"""The ways of writing a job's circuit that the searches start from."""

from functools import cached_property

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.metrics import two_qubit_count
from zxroute.passes.consolidation import consolidate
from zxroute.passes.pairing import paired
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import skeleton_of
from zxroute.pauli.toffolis import merge_toffolis
from zxroute.runtime.arrays import Ints
from zxroute.search.stream import RotationStream, stream_of
from zxroute.search.swaps import BlockCircuit


class Direction:
    """A skeleton in one direction, with what each beam makes of it before it starts."""

    def __init__(self, skeleton: Ints, n_qubits: int) -> None:
        self.skeleton, self._n_qubits = skeleton, n_qubits
        self._streams: dict[int, RotationStream] = {}

    @cached_property
    def blocks(self) -> BlockCircuit:
        return BlockCircuit(self.skeleton, self._n_qubits)

    def stream(self, lead: int) -> RotationStream:
        if lead not in self._streams:
            self._streams[lead] = stream_of(self.skeleton, self._n_qubits, lead)
        return self._streams[lead]


class Variant:
    """A circuit, and a skeleton that equals it.

    Attributes:
        is_rewritten: Its angles are not the job's own, so merging cannot prove the two equal.
    """

    def __init__(self, gates: GateList, skeleton: Ints, *, is_rewritten: bool) -> None:
        self.gates, self.is_rewritten = gates, is_rewritten
        self.forward = Direction(skeleton, gates.n_qubits)
        self.backward = Direction(skeleton[::-1].copy(), gates.n_qubits)


def variants_of(gates: GateList) -> list[Variant]:
    """Return `gates` with its rotations merged and then, if that is shorter, with its runs consolidated."""
    merged = merge_toffolis(gates)
    variants = [Variant(merged, skeleton_of(merged), is_rewritten=False)]
    if not (merged.angles * 4 % 1).any():
        return variants
    orders, in_place = [merged], np.arange(gates.n_qubits, dtype=np.int32)
    if (skeleton := paired(variants[0].forward.skeleton, gates.n_qubits)) is not None:
        orders.append(realize(skeleton, merged, in_place, in_place))
    shortest = min(map(_consolidated, orders), key=two_qubit_count)
    if two_qubit_count(shortest) < two_qubit_count(merged):
        variants.append(Variant(shortest, skeleton_of(shortest), is_rewritten=True))
    return variants


def _consolidated(gates: GateList) -> GateList:
    while (shorter := consolidate(gates)) is not gates:
        gates = merge_toffolis(shorter)
    return gates
