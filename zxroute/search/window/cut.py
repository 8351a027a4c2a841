"""Cutting a window out of a routed skeleton: a few neighbouring qubits, with the operations on them
that can be commuted to one moment."""

from typing import NamedTuple

import numpy as np

from zxroute.cost.model import CostModel
from zxroute.gf2.random import random_below
from zxroute.pauli.skeleton import TURN, write
from zxroute.runtime.arrays import Floats, Ints, Words
from zxroute.runtime.jit import inline, inner, subroutine
from zxroute.search.beam import NOWHERE

MOST_QUBITS, N_ROWS = 8, 64  # Each qubit takes three rows, and each rotation one.
_ANY, _NONE = 0, 4  # besides one axis: what can still commute past the operations left out on a qubit
_FEWEST_GATES = 2


class Window(NamedTuple):
    qubits: Ints  # what the device calls the window's qubits
    local: Ints  # what the window calls the device's, or NOWHERE
    passable: Ints  # for each of the window's qubits
    ends: Ints  # the one on which each must end, or NOWHERE for any. A search writes where they do.
    edges: Ints  # between them
    gate_cost: Floats  # on each of those
    n_edges: Ints  # (1,)
    random: Words


def new_window(size: int, n_device_qubits: int, random: Words) -> Window:
    qubits, passable, ends = np.zeros((3, size), np.int32)
    local, edges = np.zeros(n_device_qubits, np.int32), np.zeros((size * size, 2), np.int32)
    return Window(qubits, local, passable, ends, edges, np.zeros(size * size), np.zeros(1, np.int32), random)


@subroutine
def cut_window(
    skeleton: Ints, model: CostModel, window: Window, most_gates: int, rest: Ints, piece: Ints
) -> tuple[int, int]:
    """Split `skeleton` into a random window, renumbered, and the rest.

    Return how many rows of `rest` come before `piece`, and its length, or 0 if it is not worth a search.
    """
    seed = random_below(window.random, len(skeleton))
    _choose_qubits(skeleton, model, window, seed)
    _list_edges(model, window)
    taken, room = np.zeros(len(skeleton), dtype=np.int32), N_ROWS - 3 * len(window.qubits)
    n_gates, n_rotations = _collect(skeleton, window, taken, seed - 1, -1, most_gates // 2, room // 2)
    n_gates += _collect(skeleton, window, taken, seed, 1, most_gates - n_gates, room - n_rotations)[0]
    n_before = n_rest = n_taken = 0
    for row in range(len(skeleton) if n_gates >= _FEWEST_GATES else 0):
        first, second, axis, other = skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3]
        if taken[row]:
            n_taken = write(piece, n_taken, window.local[first], window.local[second], axis, other)
        else:
            n_rest = write(rest, n_rest, first, second, axis, other)
            n_before += row < seed
    return n_before, n_taken


@inner
def set_ends(window: Window, later: Ints, is_open: bool) -> None:
    """If the circuit's end `is_open`, qubits that have no gate among the `later` rows may trade places."""
    for qubit in range(len(window.ends)):
        window.ends[qubit] = NOWHERE if is_open else qubit
    for row in range(len(later) if is_open else 0):
        for side in range(2 if later[row, 0] != later[row, 1] else 0):
            qubit = window.local[later[row, side]]
            if qubit != NOWHERE:
                window.ends[qubit] = qubit


@inner
def follow_ends(window: Window, later: Ints) -> None:
    """Move the one-qubit operations among the `later` rows to where their qubits now end."""
    for row in range(len(later)):
        qubit = window.local[later[row, 0]]
        if qubit != NOWHERE and window.ends[qubit] != qubit:
            later[row, 0] = later[row, 1] = window.qubits[window.ends[qubit]]


@inner
def copy_rows(source: Ints, start: int, end: int, skeleton: Ints, count: int) -> int:
    for row in range(start, end):
        count = write(skeleton, count, source[row, 0], source[row, 1], source[row, 2], source[row, 3])
    return count


@inner
def _choose_qubits(skeleton: Ints, model: CostModel, window: Window, seed: int) -> None:
    """Grow a connected set along the gates nearest to `seed` in time, and then along any edges."""
    for qubit in range(len(window.local)):
        window.local[qubit] = NOWHERE
    count = _join(window, 0, skeleton[seed, 0])
    for distance in range(2 * len(skeleton)):
        row = seed + (distance >> 1) if distance & 1 else seed - (distance >> 1)
        if count == len(window.qubits):
            return
        if 0 <= row < len(skeleton):
            first, second = skeleton[row, 0], skeleton[row, 1]
            if (window.local[first] == NOWHERE) != (window.local[second] == NOWHERE):
                count = _join(window, count, first if window.local[first] == NOWHERE else second)
    while count < len(window.qubits):
        qubit = window.qubits[random_below(window.random, count)]
        link = model.starts[qubit] + random_below(
            window.random, model.starts[qubit + 1] - model.starts[qubit]
        )
        if window.local[model.heads[link]] == NOWHERE:
            count = _join(window, count, model.heads[link])


@inline
def _join(window: Window, count: int, qubit: int) -> int:
    window.qubits[count], window.local[qubit] = qubit, count
    return count + 1


@inner
def _collect(
    skeleton: Ints, window: Window, taken: Ints, row: int, direction: int, most_gates: int, room: int
) -> tuple[int, int]:
    """From `row` on, take the window's operations that commute with all that were passed over.

    Return how many are gates, and how many rotations.
    """
    for qubit in range(len(window.passable)):
        window.passable[qubit] = _ANY
    n_gates = n_rotations = 0
    while 0 <= row < len(skeleton) and n_gates < most_gates and n_rotations < room:
        first, second, axis = window.local[skeleton[row, 0]], window.local[skeleton[row, 1]], skeleton[row, 2]
        is_gate = skeleton[row, 0] != skeleton[row, 1]
        other = skeleton[row, 3] if is_gate else axis
        if (
            (is_gate or skeleton[row, 3] != TURN)
            and _passes(window, first, axis)
            and _passes(window, second, other)
        ):
            taken[row] = 1
            n_gates, n_rotations = n_gates + is_gate, n_rotations + (not is_gate)
        else:
            _block(window, first, axis)
            _block(window, second, other)
        row += direction
    return n_gates, n_rotations


@inline
def _passes(window: Window, qubit: int, axis: int) -> bool:
    return qubit != NOWHERE and (window.passable[qubit] == _ANY or window.passable[qubit] == axis)


@inline
def _block(window: Window, qubit: int, axis: int) -> None:
    if qubit != NOWHERE:
        window.passable[qubit] = axis if _passes(window, qubit, axis) else _NONE


@inner
def _list_edges(model: CostModel, window: Window) -> None:
    count = 0
    for first in range(len(window.qubits)):
        for link in range(model.starts[window.qubits[first]], model.starts[window.qubits[first] + 1]):
            second = window.local[model.heads[link]]
            if second > first:
                window.edges[count, 0], window.edges[count, 1] = first, second
                window.gate_cost[count] = model.gate_cost[link]
                count += 1
    window.n_edges[0] = count
