"""Size block elimination: Wu et al., arXiv:1910.14478, Algorithm 1.

One carrier row walks through the Gray code of a block of columns, and at each code cancels every row
that shows it. So a row costs one addition for the block, not one for each 1 in it.
"""

import math

import numpy as np

from zxroute.device.model import Device, coupling_of
from zxroute.device.steiner import Tree
from zxroute.gf2.bits import has_bit
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inner, kernel
from zxroute.synthesis.linear.elimination import Elimination, add_distant_row, fan_out, run


def sbe(matrix: Flags, device: Device) -> Ints:
    """Return the additions that turn `matrix` into the identity, `block_width(device)` columns at a time."""
    return run(_eliminate, matrix, device, coupling_of(device).distance, block_width(device)).additions


def block_width(device: Device) -> int:
    """Return the paper's s = ⌈log₂(n/k) / 2⌉, where the degrees of any k qubits sum to n or more."""
    degrees = np.sort(np.diff(coupling_of(device).starts))
    k = int(np.searchsorted(np.cumsum(degrees), device.n_qubits)) + 1
    return max(1, math.ceil(math.log2(device.n_qubits / k) / 2))


@kernel
def _eliminate(state: Elimination, tree: Tree, distance: Ints, width: int) -> None:
    n_qubits = len(state.rows)
    codes = np.empty(n_qubits, dtype=np.int32)
    for start in range(0, n_qubits, width):
        stop = min(start + width, n_qubits)
        # A single column needs no carrier, and the last block has no later row to be one.
        has_carrier = width > 1 and stop < n_qubits
        for column in range(start, stop):
            _make_pivot(state, tree, distance, start, column)
            for row in range(n_qubits):
                is_due = start <= row < stop or not has_carrier
                tree.terminal[row] = is_due and has_bit(state.rows[row], column)
            fan_out(state, tree, column)
        if has_carrier:
            _clear_by_codes(state, tree, codes, start, stop)


@inner
def _make_pivot(state: Elimination, tree: Tree, distance: Ints, start: int, column: int) -> None:
    """Give row `column` a 1 on the diagonal, and 0s in the block's earlier columns.

    The paper takes the block's own rows to be independent. Where they are not, a later row lends the
    1. That row has not been cleared yet, so it is judged by what it would hold if it had been.
    """
    nearest = -1
    for row in range(column, len(state.rows)):
        holds_one = has_bit(state.rows[row], column)
        for earlier in range(start, column):
            holds_one ^= has_bit(state.rows[row], earlier) and has_bit(state.rows[earlier], column)
        if holds_one and (nearest < 0 or distance[column, row] < distance[column, nearest]):
            nearest = row
    if nearest > column:
        add_distant_row(state, tree, nearest, column)
        _set_code(state, tree, column, 0, start, column)


@inner
def _clear_by_codes(state: Elimination, tree: Tree, codes: Ints, start: int, stop: int) -> None:
    """Clear the columns from `start` to `stop` in all rows but their own, which hold the identity."""
    carrier = _best_connected(tree, stop)
    for row in range(len(codes)):
        codes[row] = 0 if start <= row < stop or row == carrier else _code(state, row, start, stop)
    for step in range(1, 1 << (stop - start)):
        code = step ^ (step >> 1)
        is_shown = False
        for row in range(len(codes)):
            is_shown |= codes[row] == code
        if is_shown:
            _set_code(state, tree, carrier, code, start, stop)
            # The paper takes these rows k at a time, for its proof. One tree for them all shares more edges.
            for row in range(len(codes)):
                tree.terminal[row] = codes[row] == code
            fan_out(state, tree, carrier)
    _set_code(state, tree, carrier, 0, start, stop)


@inner
def _best_connected(tree: Tree, first: int) -> int:
    """Return the qubit of the highest degree, from `first` on."""
    best = first
    for qubit in range(first, len(tree.terminal)):
        if tree.starts[qubit + 1] - tree.starts[qubit] > tree.starts[best + 1] - tree.starts[best]:
            best = qubit
    return best


@inner
def _code(state: Elimination, row: int, start: int, stop: int) -> int:
    code = 0
    for column in range(start, stop):
        code |= has_bit(state.rows[row], column) << (column - start)
    return code


@inner
def _set_code(state: Elimination, tree: Tree, row: int, code: int, start: int, stop: int) -> None:
    """Add to `row` those of the block's rows that make it show `code`."""
    for column in range(start, stop):
        if has_bit(state.rows[row], column) != (code >> (column - start)) & 1:
            add_distant_row(state, tree, column, row)
