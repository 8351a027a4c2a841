"""What a block of two qubits costs in a device's own gates."""

from collections.abc import Sequence, Set
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.metrics import two_qubit_count, two_qubit_depth
from zxroute.passes.pair_blocks import Cut, cut_into_pairs
from zxroute.passes.pair_synthesis import shortest_walks
from zxroute.pauli.skeleton import skeleton_of
from zxroute.runtime.arrays import Ints

_MOST_GATES = 3  # No block needs more, of any of these gates.


class Prices(NamedTuple):
    """In native gates. A swap always takes three.

    Attributes:
        single: A CNOT.
        double: A CNOT merged with a swap, which is an iSWAP but for one-qubit gates.
        rotation: A rotation about two qubits, or 0 if there is no such gate.
    """

    single: int = 1
    double: int = 2
    rotation: int = 0

    @staticmethod
    def of(gates: Set[str]) -> "Prices":
        return Prices(1 + (gates == {"iswap"}), 2 - ("iswap" in gates), int(bool(gates & {"rzz", "rxx"})))

    def by_cnots(self) -> Ints:
        """Return the price of a Clifford on two qubits, by the number of CNOTs that it needs."""
        return np.array([0, self.single, self.double, _MOST_GATES], dtype=np.int32)


CNOTS = Prices()


def priced(cut: Cut, n_qubits: int, prices: Prices) -> Cut:
    """Return `cut` with the price of each block, and with what a merged swap adds to that."""
    lengths = shortest_walks(cut, n_qubits, prices.by_cnots(), prices.rotation)
    if prices != CNOTS:  # Native gates are written from the block's matrix.
        lengths = np.minimum(lengths, _MOST_GATES)
    return cut._replace(blocks=cut.blocks._replace(n_gates=lengths[0], n_merged=lengths[1] - lengths[0]))


def native_gates(skeleton: Ints, n_qubits: int, prices: Prices) -> Ints:
    """Return a row on the qubits of each native two-qubit gate that `skeleton` needs, for counting them."""
    if prices == CNOTS:
        return skeleton
    blocks = priced(cut_into_pairs(skeleton, n_qubits), n_qubits, prices).blocks
    return np.repeat(np.tile(blocks.qubits, 2), blocks.n_gates, axis=0)


def native_count_and_depth(segments: Sequence[GateList], prices: Prices) -> tuple[int, int]:
    """Count the native two-qubit gates of `segments` in turn. No block reaches from one into the next."""
    if prices != CNOTS:
        n_qubits = segments[0].n_qubits
        natives = (native_gates(skeleton_of(gates), n_qubits, prices) for gates in segments)
        segments = [GateList.from_cnots(n_qubits, native[:, :2]) for native in natives]
    whole = concatenate(segments)
    return two_qubit_count(whole), two_qubit_depth(whole)
