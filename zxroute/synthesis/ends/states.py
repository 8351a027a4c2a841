"""Preparing a stabiliser state, by taking it apart one qubit at a time.

A vertex may go if the rest of the device stays connected. Elimination, from the farthest qubit inward, finds
the stabiliser that lies nearest to it. Gates along a tree shrink that onto the vertex, which is then free.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.cost.model import CostModel
from zxroute.gf2.random import random_state, random_unit
from zxroute.passes.finishing import finished
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import TURN, Z, write
from zxroute.pauli.sums import Letters, letters_of
from zxroute.pauli.tableau import rotation_form
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.budget import Budget
from zxroute.runtime.jit import inline, inner, kernel

_MOST_TRIALS, _WORK = (1, 32, 256, 2048), (0, 2e8, 2e9, 2e10)  # by effort; the work is in updates of a letter
_MOST_CANDIDATES = 12


def preparation(cliffords: GateList, model: CostModel, budget: Budget) -> GateList:
    """Return gates on the edges of `model` that take |0...0> where `cliffords` does, up to a phase."""
    n_qubits = cliffords.n_qubits
    stabilisers = letters_of(rotation_form(cliffords.inverse()).frame, n_qubits)[0][1::2].copy()
    n_candidates = int(np.clip(3000 // n_qubits, 2, _MOST_CANDIDATES))
    n_trials = int(np.clip(_WORK[budget.effort] / n_candidates / n_qubits**3, 1, _MOST_TRIALS[budget.effort]))
    trials = [
        partial(_trial, stabilisers, model, n_candidates, random_state(budget.seed, index), min(index, 3) / 2)
        for index in range(n_trials)
    ]
    skeleton = min(budget.run("disentangling", trials, essential=1), key=model.score_of)
    in_place = np.arange(n_qubits, dtype=np.int32)
    apart = realize(skeleton, GateList.empty(n_qubits), in_place, in_place)
    ones = np.flatnonzero(rotation_form(cliffords + apart).frame.power[1::2])
    flips = np.column_stack([np.full(len(ones), Kind.X), ones, ones]).astype(np.int32)
    return GateList(n_qubits, flips) + apart.inverse()


class _Peeling(NamedTuple):
    model: CostModel
    gone: Flags
    order: Ints  # breadth first from the vertex at hand
    ranks: Ints  # the place of each vertex in that order, or -1
    noise: float
    random: Words


def _trial(
    stabilisers: Letters, model: CostModel, n_candidates: int, random: Words, noise: float, stop: Flags
) -> Ints:
    n_qubits = len(stabilisers)
    order, ranks = np.zeros((2, n_qubits), np.int32)
    peeling = _Peeling(model, np.zeros(n_qubits, np.bool_), order, ranks, noise, random)
    rows, parts = stabilisers.copy(), []
    for n_left in range(n_qubits, 0, -1):
        degrees = np.bincount(model.tails, ~peeling.gone[model.heads], n_qubits)
        parts.append(_peel(rows[:n_left], peeling, degrees.astype(np.float64), n_candidates))
    return finished(np.concatenate(parts), n_qubits)


@kernel
def _peel(rows: Letters, peeling: _Peeling, degrees: Floats, n_candidates: int) -> Ints:
    """Free one vertex. The stabilisers of the rest are left in all rows but the last."""
    best, chosen, least = rows.copy(), 0, np.inf
    for vertex in range(len(degrees)):
        degrees[vertex] += peeling.noise * random_unit(peeling.random)
    for vertex in np.argsort(degrees, kind="mergesort"):
        if peeling.gone[vertex] or not n_candidates or not _can_go(peeling, vertex, len(rows)):
            continue
        n_candidates -= 1
        _spread(peeling, vertex)
        trial = rows.copy()
        _eliminate(trial, peeling.order)
        cost = _tree_size(trial[-1].copy(), peeling, len(rows)) + degrees[vertex] / 2
        if cost < least:
            best, chosen, least = trial, vertex, cost
    _spread(peeling, chosen)
    skeleton = np.empty((2 * len(rows), 4), np.int32)
    count = _shrink(best, peeling, skeleton)
    if best[-1, chosen] != Z:
        count = write(skeleton, count, chosen, chosen, best[-1, chosen] ^ Z, TURN)
    for row in range(len(rows)):
        for qubit in range(rows.shape[1]):
            rows[row, qubit] = 0 if qubit == chosen else best[row, qubit]
    peeling.gone[chosen] = True
    return skeleton[:count]


@inner
def _spread(peeling: _Peeling, root: int) -> int:
    """Order what is left of the device from `root`, and count the vertices reached."""
    model, order, ranks = peeling.model, peeling.order, peeling.ranks
    for vertex in range(len(ranks)):
        ranks[vertex] = -1
    order[0], ranks[root], position, count = root, 0, 0, 1
    while position < count:
        for link in range(model.starts[order[position]], model.starts[order[position] + 1]):
            neighbor = model.heads[link]
            if ranks[neighbor] < 0 and not peeling.gone[neighbor]:
                order[count], ranks[neighbor] = neighbor, count
                count += 1
        position += 1
    return count


@inline
def _can_go(peeling: _Peeling, vertex: int, n_left: int) -> bool:
    peeling.gone[vertex], other = True, 0
    while n_left > 1 and peeling.gone[other]:
        other += 1
    is_connected = n_left == 1 or _spread(peeling, other) == n_left - 1
    peeling.gone[vertex] = False
    return is_connected


@inline
def _eliminate(rows: Letters, order: Ints) -> None:
    """Leave in the last row the stabiliser whose farthest qubit is nearest."""
    n_done = 0
    for column in range(2 * len(rows) - 1, -1, -1):
        qubit, part, pivot = order[column >> 1], 1 + (column & 1), -1
        for row in range(n_done, len(rows) if n_done < len(rows) - 1 else 0):
            if rows[row, qubit] & part and pivot < 0:
                pivot = n_done
                for other in range(rows.shape[1]):
                    rows[row, other], rows[pivot, other] = rows[pivot, other], rows[row, other]
            elif rows[row, qubit] & part:
                for other in range(rows.shape[1]):
                    rows[row, other] ^= rows[pivot, other]
        n_done += pivot >= 0


@inline
def _parent(letters: Letters, peeling: _Peeling, vertex: int) -> int:
    """Return the neighbour nearest the root, of those that `letters` acts on if there is one."""
    model, ranks, best, least = peeling.model, peeling.ranks, 0, 2 * len(peeling.ranks)
    for link in range(model.starts[vertex], model.starts[vertex + 1]):
        neighbor = model.heads[link]
        rank = ranks[neighbor] + (0 if letters[neighbor] else len(ranks))
        if 0 <= ranks[neighbor] < ranks[vertex] and rank < least:
            best, least = neighbor, rank
    return best


@inline
def _tree_size(letters: Letters, peeling: _Peeling, n_left: int) -> int:
    n_gates = 0
    for position in range(n_left - 1, 0, -1):
        if letters[peeling.order[position]]:
            parent = _parent(letters, peeling, peeling.order[position])
            n_gates, letters[parent] = n_gates + (1 if letters[parent] else 2), Z
    return n_gates


@inline
def _shrink(rows: Letters, peeling: _Peeling, skeleton: Ints) -> int:
    """Bring the last row onto the root. Of the gates that do, take those that shorten the others."""
    count, letters = 0, rows[-1]
    for position in range(len(rows) - 1, 0, -1):
        vertex = peeling.order[position]
        parent = _parent(letters, peeling, vertex)
        while letters[vertex]:
            least, axis, other = np.inf, 0, 0
            for first in range(1, 4):
                for second in range(1, 4):
                    clears = first == letters[vertex] and second != letters[parent]
                    if clears if letters[parent] else first != letters[vertex]:
                        size = _size_after(rows, vertex, parent, first, second) + peeling.noise * random_unit(
                            peeling.random
                        )
                        if size < least:
                            least, axis, other = size, first, second
            for row in range(len(rows)):
                rows[row, vertex], rows[row, parent] = _after(
                    rows[row, vertex], rows[row, parent], axis, other
                )
            count = write(skeleton, count, vertex, parent, axis, other)
    return count


@inline
def _after(one: int, two: int, axis: int, other: int) -> tuple[int, int]:
    return one ^ axis * (two != 0 and two != other), two ^ other * (one != 0 and one != axis)


@inline
def _size_after(rows: Letters, vertex: int, parent: int, axis: int, other: int) -> int:
    size = 0
    for row in range(len(rows)):
        one, two = _after(rows[row, vertex], rows[row, parent], axis, other)
        size += (one != 0) + (two != 0)
    return size
