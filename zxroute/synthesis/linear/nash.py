"""Steiner synthesis: Nash, Gheorghiu and Mosca, arXiv:1904.01972, sections II.1 and II.2.

The rows that a tree only passes through are restored. So every tree may use the whole device, and
the columns are taken in the device's own order.
"""

import numpy as np

from zxroute.device.model import Device, coupling_of
from zxroute.device.steiner import Tree, grow_tree
from zxroute.gf2.bits import has_bit
from zxroute.gf2.matrix import unpack
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inner, kernel
from zxroute.synthesis.linear.elimination import (
    Elimination,
    add_distant_row,
    add_to_next_terminals,
    fan_out,
    run,
)


def nash(matrix: Flags, device: Device) -> Ints:
    """Return the additions that turn `matrix` into the identity: triangulate, transpose, and repeat."""
    distance = coupling_of(device).distance
    first = run(_triangulate, matrix, device, distance, False)
    second = run(_triangulate, unpack(first.rows, len(matrix)).T, device, distance, True)
    return np.concatenate([first.additions, second.additions[::-1, ::-1]])


@kernel
def _triangulate(state: Elimination, tree: Tree, distance: Ints, is_transposed: bool) -> None:
    for column in range(len(state.rows)):
        _fill_diagonal(state, tree, distance, column)
        for row in range(len(state.rows)):
            tree.terminal[row] = row >= column and has_bit(state.rows[row], column)
        if is_transposed:
            # A row added to an earlier one would spoil the triangle, so only the first row is added.
            fan_out(state, tree, column)
        else:
            add_to_next_terminals(state, tree, grow_tree(tree, column))


@inner
def _fill_diagonal(state: Elimination, tree: Tree, distance: Ints, column: int) -> None:
    """Put a 1 on the diagonal in `column`, if none is there, from the nearest row below that has one."""
    nearest = -1
    for row in range(column, len(state.rows)):
        is_nearer = nearest < 0 or distance[column, row] < distance[column, nearest]
        if is_nearer and has_bit(state.rows[row], column):
            nearest = row
    if nearest > column:
        add_distant_row(state, tree, nearest, column)
