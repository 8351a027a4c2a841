"""The rows of a window, and tables of what each of their supports costs.

The rotations come first, in their order. X, Z and Y of each qubit of the frame fill the word from its end.
"""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit, popcount
from zxroute.pauli.skeleton import X, Y, Z
from zxroute.runtime.arrays import Floats, Ints, Words
from zxroute.runtime.jit import inline, inner
from zxroute.search.states import EdgeBits, after_gate
from zxroute.search.supports import CUT_OFF
from zxroute.search.window.cut import MOST_QUBITS, N_ROWS, Window

# There is a table for the rows whose home is each qubit, and then these.
HOMELESS, ROTATIONS = MOST_QUBITS, MOST_QUBITS + 1
N_SUPPORTS = 1 << MOST_QUBITS


class Rows(NamedTuple):
    """What all states share. A table is a stretch of `costs` or of `spreads`, with an entry by support."""

    tables: Ints  # where that of each row starts
    weights: Floats
    blockers: Words  # for each rotation, the earlier ones that it does not commute with
    labels: Ints  # of the rotations in the skeleton
    costs: Ints
    spreads: Floats  # what each cost counts for


def new_rows() -> Rows:
    size = (ROTATIONS + 1) * N_SUPPORTS
    return Rows(
        np.zeros(N_ROWS, np.int32),
        np.zeros(N_ROWS),
        np.zeros(N_ROWS, np.uint64),
        np.zeros(N_ROWS, np.int32),
        np.zeros(size, np.int32),
        np.zeros(size),
    )


@inline
def frame_row(qubit: int, pauli: int) -> int:
    return N_ROWS - 3 * qubit - pauli


@inner
def read_rows(rows: Rows, columns: Words, piece: Ints, n_qubits: int, any_order: bool) -> int:
    """Write into `columns[0]` the rows as they are at the start of `piece`. Return how many are rotations."""
    for column in range(columns.shape[1]):
        columns[0, column] = ZERO
    for qubit in range(n_qubits):
        for pauli in range(X, Y + 1):
            _add_row(columns, frame_row(qubit, pauli), qubit, pauli)
    n_rotations = 0
    for index in range(len(piece)):
        n_rotations += piece[index, 0] == piece[index, 1]
    row = n_rotations
    for index in range(len(piece) - 1, -1, -1):
        first, second, axis, other = piece[index, 0], piece[index, 1], piece[index, 2], piece[index, 3]
        if first == second:
            row -= 1
            rows.labels[row], rows.tables[row] = other, ROTATIONS * N_SUPPORTS
            _add_row(columns, row, first, axis)
        else:
            set_bits(columns, 0, first, second, after_gate(bits_on(columns, 0, first, second), axis, other))
    for row in range(n_rotations):
        rows.blockers[row] = ZERO if any_order else _clashes(columns, row, n_qubits) & (bit(row) - ONE)
    return n_rotations


@inline
def bits_on(columns: Words, state: int, first: int, second: int) -> EdgeBits:
    x1, z1 = columns[state, 2 * first], columns[state, 2 * first + 1]
    return x1, z1, columns[state, 2 * second], columns[state, 2 * second + 1]


@inline
def set_bits(columns: Words, state: int, first: int, second: int, bits: EdgeBits) -> None:
    columns[state, 2 * first], columns[state, 2 * first + 1] = bits[0], bits[1]
    columns[state, 2 * second], columns[state, 2 * second + 1] = bits[2], bits[3]


@inline
def _add_row(columns: Words, row: int, qubit: int, pauli: int) -> None:
    columns[0, 2 * qubit] |= bit(row) if pauli & X else ZERO
    columns[0, 2 * qubit + 1] |= bit(row) if pauli & Z else ZERO


@inline
def _clashes(columns: Words, row: int, n_qubits: int) -> np.uint64:
    clashes = ZERO
    for qubit in range(n_qubits):
        x, z = columns[0, 2 * qubit], columns[0, 2 * qubit + 1]
        clashes ^= (z if x & bit(row) else ZERO) ^ (x if z & bit(row) else ZERO)
    return clashes


@inner
def fill_costs(rows: Rows, window: Window, unit: int) -> None:
    """Shrinking a Pauli takes two gates for each edge of a Steiner tree, less one for each of its joins."""
    n_qubits, costs, homeless = len(window.qubits), rows.costs, HOMELESS * N_SUPPORTS
    _fill_tree_weights(costs, homeless, window, unit)
    for support in range(1, 1 << n_qubits):
        costs[homeless + support] -= unit * (popcount(np.uint64(support)) - 1)
        costs[ROTATIONS * N_SUPPORTS + support] = costs[homeless + support]
    for home in range(n_qubits):
        for support in range(1, 1 << n_qubits):
            way_in = 0 if support >> home & 1 else unit
            costs[home * N_SUPPORTS + support] = costs[homeless + (support | 1 << home)] + way_in


@inline
def _fill_tree_weights(weights: Ints, start: int, window: Window, unit: int) -> None:
    """Find the lightest tree on just each set, leaf by leaf, and then the lightest that includes it."""
    n_sets = 1 << len(window.qubits)
    for members in range(1, n_sets):
        lightest = CUT_OFF if members & members - 1 else 0
        for edge in range(window.n_edges[0]):
            one, other = 1 << window.edges[edge, 0], 1 << window.edges[edge, 1]
            if members & one and members & other:
                rest = min(weights[start + (members ^ one)], weights[start + (members ^ other)])
                lightest = min(lightest, rest + int(2 * unit * window.gate_cost[edge] + 0.5))
        weights[start + members] = lightest
    for members in range(n_sets - 2, 0, -1):
        outside = np.uint64(n_sets - 1 ^ members)
        while outside:
            larger = members | 1 << lowest_bit(outside)
            weights[start + members] = min(weights[start + members], weights[start + larger])
            outside &= outside - ONE


@inner
def fill_spreads(rows: Rows, table: int, n_qubits: int, shapes: Floats, shape: int) -> None:
    for entry in range(table * N_SUPPORTS, table * N_SUPPORTS + (1 << n_qubits)):
        rows.spreads[entry] = shapes[shape, rows.costs[entry]]
