"""Synthesis of dense Cliffords by eliminating the tableau, one qubit after another.

The two rows of a qubit are shrunk onto one vertex, each along a Steiner tree, and that vertex is taken
away. Trying a qubit takes time in step with the device, so every qubit that is left is tried. On a path, all
trees point the same way. Each then follows a few layers behind the last, so the depth is linear.
Any rotations go first: each axis is shrunk in the same way.
"""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.device.model import Adjacency, Device, adjacency_of, distances_from
from zxroute.gf2.random import random_below, random_state, random_unit
from zxroute.pauli.skeleton import X, Z, write, write_turns
from zxroute.pauli.tableau import Paulis, rotation_form
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel, subroutine
from zxroute.search.solver import Route

_ANYWHERE = -1


def eliminate_tableau(
    gates: GateList,
    device: Device,
    initial: Layout,
    final: Layout | None,
    n_tries: int,
    seed: int,
    stop: Flags,
) -> Route | None:
    """Return a route for `gates` on the whole of a connected device, unless told to `stop`.

    Args:
        n_tries: For the first vertex. Three for each qubit try them all.
    """
    n_qubits = device.n_qubits
    form = rotation_form(gates.moved(initial, n_qubits))
    frame = _letters(form.frame, n_qubits).reshape(n_qubits, 2, n_qubits)[initial].reshape(-1, n_qubits)
    table = np.ascontiguousarray(np.concatenate([_letters(form.axes, n_qubits), frame]).T)
    # Taking away the vertex that is farthest from a fixed one leaves the rest connected.
    far = distances_from(device, [seed % n_qubits])[0].argmax()
    roots = np.argsort(-distances_from(device, [far])[0], kind="stable").astype(np.int32)
    arrivals = np.full(n_qubits, _ANYWHERE, np.int32) if final is None else final.physical_to_logical.copy()
    skeleton = _eliminate(table, adjacency_of(device), roots, arrivals, n_tries, random_state(seed), stop)
    return None if stop[0] else Route(skeleton, initial, Layout(np.argsort(arrivals)))


def _letters(paulis: Paulis, n_qubits: int) -> np.ndarray:
    x, z = (
        np.unpackbits(part.view(np.uint8), axis=1, count=n_qubits, bitorder="little") for part in paulis[:2]
    )
    return x * np.uint8(X) | z * np.uint8(Z)


class _Try(NamedTuple):
    """Two rows, and the gates that shrink them."""

    rows: np.ndarray  # (2, vertices)
    gates: Ints
    is_gone: Flags  # by vertex
    order: Ints  # of the tree, parents first
    parents: Ints
    gaps: Ints  # the vertices beside the tree on which the row is the identity
    is_link: Flags  # by vertex: the second row is not the identity somewhere beyond it


@kernel
def _eliminate(
    table: np.ndarray, graph: Adjacency, roots: Ints, arrivals: Ints, n_tries: int, random: Words, stop: Flags
) -> Ints:
    """`table` has the Pauli of each axis and each row of the frame on each vertex. Fills `arrivals`."""
    n_qubits, n_rotations = len(roots), table.shape[1] - 2 * len(roots)
    work, best = _new_try(n_qubits), np.empty((4 * n_qubits, 4), np.int32)
    skeleton, count = np.empty((2 * n_qubits * (n_rotations + n_qubits + 2), 4), np.int32), 0
    for row in range(n_rotations):
        _load(work, table, row, row + 1, X)
        first = 0
        while not work.rows[0, roots[first]]:
            first += 1
        root = roots[first]
        n_gates = _shrink(work, 0, graph, root, 0, random)
        count = _apply(table, row, work.gates, n_gates, skeleton, count)
        count = write(skeleton, count, root, root, table[root, row], row)
    left = np.arange(n_qubits).astype(np.int32)
    for n_left in range(n_qubits, 0, -1):
        root, least, chosen, start = roots[n_qubits - n_left], len(best) + 1, 0, random_below(random, n_left)
        for attempt in range(0 if stop[0] else n_tries * n_left // n_qubits + 3):
            index = (start + attempt // 3) % n_left
            x_row = n_rotations + 2 * (left[index] if arrivals[root] == _ANYWHERE else arrivals[root])
            _load(work, table, x_row, x_row + 1, 1 + attempt % 3)
            n_gates = _shrink(work, 0, graph, root, 0, random)
            n_gates = _shrink(work, 1, graph, root, n_gates, random)
            if n_gates < least:
                least, chosen = n_gates, index
                _copy_gates(work.gates, n_gates, best, 0)
        if stop[0]:
            break
        if arrivals[root] == _ANYWHERE:
            arrivals[root], left[chosen] = left[chosen], left[n_left - 1]
        count = _apply(table, n_rotations, best, least, skeleton, count)
        x_row = n_rotations + 2 * arrivals[root]
        count = write_turns(skeleton, count, root, table[root, x_row], table[root, x_row + 1])
        work.is_gone[root] = True
    return skeleton[:count].copy()


@subroutine
def _new_try(n_qubits: int) -> _Try:
    return _Try(
        np.empty((2, n_qubits), np.uint8),
        np.empty((4 * n_qubits, 4), np.int32),
        np.zeros(n_qubits, np.bool_),
        np.empty(n_qubits, np.int32),
        np.empty(n_qubits, np.int32),
        np.empty(n_qubits, np.int32),
        np.empty(n_qubits, np.bool_),
    )


@inline
def _load(work: _Try, table: np.ndarray, x_row: int, z_row: int, first: int) -> None:
    """Take the X, the Z or the product of two rows first, and one of the others second."""
    for vertex in range(len(table)):
        x, z = table[vertex, x_row], table[vertex, z_row]
        work.rows[0, vertex] = x if first == X else z if first == Z else x ^ z
        work.rows[1, vertex] = z if first == X else x


@inner
def _grow_tree(work: _Try, which: int, graph: Adjacency, root: int) -> int:
    """Grow a tree that holds a row, through gaps only when there is no other way. Return its size."""
    n_missing = 0
    for vertex in range(len(work.parents)):
        work.parents[vertex], work.is_link[vertex] = root if work.is_gone[vertex] else _ANYWHERE, False
        n_missing += work.rows[which, vertex] != 0 and vertex != root
    work.order[0] = work.parents[root] = root
    head, size, n_gaps, n_taken = 0, 1, 0, 0
    while n_missing:
        if head == size:
            work.order[size], size, n_taken = work.gaps[n_taken], size + 1, n_taken + 1
        vertex, head = work.order[head], head + 1
        for link in range(graph.starts[vertex], graph.starts[vertex + 1]):
            neighbor = graph.neighbors[link]
            if work.parents[neighbor] == _ANYWHERE:
                work.parents[neighbor] = vertex
                n_missing -= work.rows[which, neighbor] != 0
                if work.rows[which, neighbor]:
                    work.order[size], size = neighbor, size + 1
                else:
                    work.gaps[n_gaps], n_gaps = neighbor, n_gaps + 1
    return size


@inner
def _shrink(work: _Try, which: int, graph: Adjacency, root: int, count: int, random: Words) -> int:
    """Add the gates that bring one row onto `root`. Those for the second leave the first as it is."""
    rows, prefers_gaps = work.rows, random_unit(random) < 0.5
    for position in range(_grow_tree(work, which, graph, root) - 1, 0, -1):
        child = work.order[position]
        parent, pauli = work.parents[child], rows[which, child]
        if pauli:
            if not rows[which, parent]:
                count = _add_gate(work, count, child, parent, pauli % 3 + 1, rows[1, parent] % 3 + 1)
            axis = rows[which, parent] % 3 + 1
            # Of the two gates that do it, one may leave less of the other row. But a gap on the way to
            # the rest of that costs a gate more, unless there is a way round it.
            has_detour = prefers_gaps and graph.starts[child + 1] - graph.starts[child] > 2
            leaves_gap = _after(rows[1, child], pauli, rows[1, parent], axis) == 0
            if which:
                axis = rows[0, root] if parent == root else axis
            elif leaves_gap != (has_detour or not work.is_link[child]):
                axis ^= rows[which, parent]
            count = _add_gate(work, count, child, parent, pauli, axis)
        work.is_link[parent] |= work.is_link[child] or rows[1, child] != 0
    return count


@inline
def _after(here: int, axis: int, there: int, other: int) -> int:
    """Return what the gate C(axis, other) makes of the first of two Paulis."""
    return here ^ axis if there != 0 and there != other else here


@inline
def _add_gate(work: _Try, count: int, first: int, second: int, axis: int, other: int) -> int:
    for row in range(2):
        here, there = work.rows[row, first], work.rows[row, second]
        work.rows[row, first], work.rows[row, second] = (
            _after(here, axis, there, other),
            _after(there, other, here, axis),
        )
    return write(work.gates, count, first, second, axis, other)


@inline
def _copy_gates(gates: Ints, n_gates: int, skeleton: Ints, count: int) -> int:
    for gate in range(n_gates):
        count = write(skeleton, count, gates[gate, 0], gates[gate, 1], gates[gate, 2], gates[gate, 3])
    return count


@inner
def _apply(table: np.ndarray, first_row: int, gates: Ints, n_gates: int, skeleton: Ints, count: int) -> int:
    for gate in range(n_gates):
        ones, others = table[gates[gate, 0], first_row:], table[gates[gate, 1], first_row:]
        axis, other = gates[gate, 2], gates[gate, 3]
        for row in range(len(ones)):
            ones[row], others[row] = (
                _after(ones[row], axis, others[row], other),
                _after(others[row], other, ones[row], axis),
            )
    return _copy_gates(gates, n_gates, skeleton, count)
