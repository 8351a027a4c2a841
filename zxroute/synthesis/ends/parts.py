"""Cutting Clifford gates into parts that share no qubit."""

from collections.abc import Iterator

import numpy as np
import rustworkx

from zxroute.circuit.gates import GateList
from zxroute.runtime.arrays import Flags, Ints


def joined_parts(gates: GateList) -> Iterator[tuple[Ints, Flags, GateList]]:
    """Yield each set of qubits that gates join, the rows on it, and those gates on the set alone."""
    graph: rustworkx.PyGraph = rustworkx.PyGraph()
    graph.extend_from_edge_list(sorted(set(map(tuple, gates.pairs.tolist()))))
    for group in sorted(map(sorted, rustworkx.connected_components(graph))):
        if len(group) > 1:
            qubits, is_inside = np.array(group, np.int32), np.isin(gates.rows[:, 1], group)
            local = np.searchsorted(qubits, np.arange(gates.n_qubits))
            yield qubits, is_inside, gates.select(is_inside).moved(local, len(qubits))
