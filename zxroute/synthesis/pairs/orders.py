"""The order in which the qubits take their turns in a network."""

import numpy as np

from zxroute.runtime.arrays import Ints
from zxroute.synthesis.pairs.terms import Terms


def qubit_order(terms: Terms, n_qubits: int) -> Ints:
    """Return the order that the terms impose if there is one, and otherwise one with a narrow band."""
    levels, sizes = _first_groups(terms, n_qubits)
    if levels.any():
        return np.lexsort((-sizes, levels)).astype(np.int32)
    orders = [np.arange(n_qubits, dtype=np.int32)]
    if sizes.sum() < n_qubits**2 / 2:
        # SciPy's graphs are slow to import.
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        matrix = csr_array((np.ones(len(terms.pairs)), terms.pairs.T), shape=(n_qubits, n_qubits))
        orders.append(reverse_cuthill_mckee(matrix).astype(np.int32))
    return min(orders, key=lambda order: bandwidth(terms, order))


def bandwidth(terms: Terms, order: Ints) -> int:
    return int(np.abs(np.diff(np.argsort(order)[terms.pairs])).max())


def _first_groups(terms: Terms, n_qubits: int) -> tuple[Ints, Ints]:
    """For the first pairs of each qubit, return the most groups that one must wait for, and their number."""
    is_pair = terms.rows[:, 1] >= 0
    first, current = dict[int, int](), dict[int, int]()
    opens, reached, levels, sizes = ([0] * n_qubits for _ in range(4))
    for pair, groups in zip(terms.pairs.tolist(), terms.groups[is_pair].tolist(), strict=True):
        for qubit, group in zip(pair, groups, strict=True):
            if current.setdefault(qubit, group) != group:
                current[qubit], opens[qubit] = group, reached[qubit] + 1
        level = max(opens[pair[0]], opens[pair[1]])
        for qubit, group in zip(pair, groups, strict=True):
            reached[qubit] = max(reached[qubit], level)
            if first.setdefault(qubit, group) == group:
                levels[qubit], sizes[qubit] = reached[qubit], sizes[qubit] + 1
    return np.array(levels, dtype=np.int32), np.array(sizes, dtype=np.int32)
