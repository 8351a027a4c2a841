"""The ways of writing a segment that the routing methods start from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.metrics import two_qubit_count
from zxroute.passes.consolidation import Rewrite, consolidate
from zxroute.passes.pairing import paired
from zxroute.passes.swap_elision import elide_swaps
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import skeleton_of
from zxroute.pauli.toffolis import merge_toffolis
from zxroute.runtime.arrays import Ints


@dataclass(frozen=True, eq=False)
class Variant:
    """Gates that do what a segment does, but for where its qubits end.

    Attributes:
        qubits: The segment's name for each qubit of `gates`.
        ends: The qubit on which the state of each qubit ends, since SWAPs may have been elided.
        rewrites: The consolidations that led to it. They change angles, so its proof must go through them.
    """

    gates: GateList
    qubits: Ints
    ends: Layout
    rewrites: tuple[Rewrite, ...] = ()

    @cached_property
    def skeleton(self) -> Ints:
        return skeleton_of(self.gates)


def as_given(segment: GateList, qubits: Ints) -> Variant:
    """Return `segment` itself, on only the rising `qubits`, which include all that it acts on."""
    gates = segment.moved(np.searchsorted(qubits, np.arange(segment.n_qubits)), len(qubits))
    return Variant(gates, qubits, Layout.identity(len(qubits)))


def variants_of(given: Variant, *, elides_swaps: bool = True) -> list[Variant]:
    """Return `given` with its rotations merged and then, if that is shorter, with its runs consolidated."""
    gates, ends = elide_swaps(given.gates) if elides_swaps else (given.gates, given.ends)
    merged = Variant(merge_toffolis(gates), given.qubits, ends)
    if not (merged.gates.angles * 4 % 1).any():
        return [merged]
    orders, in_place = [merged.gates], np.arange(gates.n_qubits, dtype=np.int32)
    if (skeleton := paired(merged.skeleton, gates.n_qubits)) is not None:
        orders.append(realize(skeleton, merged.gates, in_place, in_place))
    consolidated = (_consolidated(replace(merged, gates=order)) for order in orders)
    shortest = min(consolidated, key=lambda variant: two_qubit_count(variant.gates))
    return [merged, shortest] if two_qubit_count(shortest.gates) < two_qubit_count(merged.gates) else [merged]


def _consolidated(variant: Variant) -> Variant:
    while rewrite := consolidate(variant.gates):
        variant = replace(variant, gates=merge_toffolis(rewrite.after), rewrites=(*variant.rewrites, rewrite))
    return variant
