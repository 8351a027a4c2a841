"""Cutting a window out of a routed skeleton: a few neighbouring qubits, with the operations on them
that can be commuted to one moment."""

from typing import NamedTuple

import numpy as np

from zxroute.cost.model import CostModel
from zxroute.gf2.random import random_below
from zxroute.pauli.skeleton import TURN, write
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.search.beam import NOWHERE
from zxroute.search.supports import CUT_OFF

_ANY, _NONE = 0, 4  # besides one axis: what can still commute past the operations left out on a qubit
_FEWEST_GATES = 2


class Window(NamedTuple):
    qubits: Ints  # what the device calls the window's qubits
    local: Ints  # what the window calls the device's, or NOWHERE
    passable: Ints  # for each of the window's qubits
    model: CostModel  # rewritten for each window
    random: Words


def new_window(model: CostModel, size: int, random: Words) -> Window:
    links, pair_cost = np.zeros((2, size * size), np.int32), np.zeros((size, size), np.int32)
    gate_cost = np.full(size * size, model.gate_cost.max(initial=1))
    starts = np.zeros(size + 1, np.int32)
    inside = model._replace(
        starts=starts, tails=links[0], heads=links[1], gate_cost=gate_cost, pair_cost=pair_cost
    )
    return Window(
        np.zeros(size, np.int32),
        np.zeros(len(model.pair_cost), np.int32),
        np.zeros(size, np.int32),
        inside,
        random,
    )


@kernel
def cut_window(skeleton: Ints, model: CostModel, window: Window, most_gates: int) -> tuple[Ints, Ints, Ints]:
    """Split `skeleton` round a random window, which is renumbered, and empty if it is not worth a search."""
    seed = random_below(window.random, len(skeleton))
    _choose_qubits(skeleton, model, window, seed)
    taken = np.zeros(len(skeleton), dtype=np.int32)
    n_gates = _collect(skeleton, window, taken, seed - 1, -1, most_gates // 2)
    n_gates += _collect(skeleton, window, taken, seed, 1, most_gates - n_gates)
    rest, piece = np.empty((len(skeleton), 4), dtype=np.int32), np.empty((len(skeleton), 4), dtype=np.int32)
    n_before = n_rest = n_taken = 0
    for row in range(len(skeleton) if n_gates >= _FEWEST_GATES else 0):
        first, second, axis, other = skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3]
        if taken[row]:
            n_taken = write(piece, n_taken, window.local[first], window.local[second], axis, other)
        else:
            n_rest = write(rest, n_rest, first, second, axis, other)
            n_before += row < seed
    _survey(model, window)
    return rest[:n_before], piece[:n_taken], rest[n_before:n_rest]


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
def _collect(skeleton: Ints, window: Window, taken: Ints, row: int, direction: int, most_gates: int) -> int:
    """From `row` on, take the window's operations that commute with all that were passed over."""
    for qubit in range(len(window.passable)):
        window.passable[qubit] = _ANY
    n_gates = 0
    while 0 <= row < len(skeleton) and n_gates < most_gates:
        first, second, axis = window.local[skeleton[row, 0]], window.local[skeleton[row, 1]], skeleton[row, 2]
        is_gate = skeleton[row, 0] != skeleton[row, 1]
        other = skeleton[row, 3] if is_gate else axis
        if (
            (is_gate or skeleton[row, 3] != TURN)
            and _passes(window, first, axis)
            and _passes(window, second, other)
        ):
            taken[row] = 1
            n_gates += is_gate
        else:
            _block(window, first, axis)
            _block(window, second, other)
        row += direction
    return n_gates


@inline
def _passes(window: Window, qubit: int, axis: int) -> bool:
    return qubit != NOWHERE and (window.passable[qubit] == _ANY or window.passable[qubit] == axis)


@inline
def _block(window: Window, qubit: int, axis: int) -> None:
    if qubit != NOWHERE:
        window.passable[qubit] = axis if _passes(window, qubit, axis) else _NONE


@inner
def _survey(model: CostModel, window: Window) -> None:
    """Write the window's own cost model, with the joins by Floyd and Warshall's algorithm."""
    inside, size, count = window.model, len(window.qubits), 0
    for first in range(size):
        for second in range(size):
            inside.pair_cost[first, second] = CUT_OFF if first != second else -model.unit
        for link in range(model.starts[window.qubits[first]], model.starts[window.qubits[first] + 1]):
            second = window.local[model.heads[link]]
            if second != NOWHERE:
                inside.tails[count], inside.heads[count], inside.gate_cost[count] = (
                    first,
                    second,
                    model.gate_cost[link],
                )
                inside.pair_cost[first, second] = round(model.unit * (2 * model.gate_cost[link] - 1))
                count += 1
        inside.starts[first + 1] = count
    for via in range(size):
        for first in range(size):
            for second in range(size):
                through = inside.pair_cost[first, via] + inside.pair_cost[via, second] + model.unit
                inside.pair_cost[first, second] = min(inside.pair_cost[first, second], through)
