"""Cutting a patch out of a routed skeleton: a few neighbouring qubits, with the operations on them
that can be commuted to one moment."""

from typing import NamedTuple

import numpy as np

from zxroute.cost.model import Terrain
from zxroute.gf2.random import random_below
from zxroute.pauli.skeleton import TURN, write
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.search.beam import NOWHERE
from zxroute.search.supports import CUT_OFF

_ANY, _NONE = 0, 4  # besides one axis: what can still commute past the operations left out on a qubit
_FEWEST_GATES = 2


class Patch(NamedTuple):
    qubits: Ints  # what the device calls the patch's qubits
    local: Ints  # what the patch calls the device's, or NOWHERE
    passable: Ints  # for each of the patch's qubits
    terrain: Terrain  # rewritten for each patch
    random: Words


def new_patch(terrain: Terrain, size: int, random: Words) -> Patch:
    links, joins = np.zeros((2, size * size), np.int32), np.zeros((size, size), np.int32)
    prices = np.full(size * size, terrain.prices.max(initial=1))
    inside = Terrain(np.zeros(size + 1, np.int32), links[0], links[1], prices, joins, terrain.unit)
    return Patch(
        np.zeros(size, np.int32),
        np.zeros(len(terrain.joins), np.int32),
        np.zeros(size, np.int32),
        inside,
        random,
    )


@kernel
def cut_patch(skeleton: Ints, terrain: Terrain, patch: Patch, most_gates: int) -> tuple[Ints, Ints, Ints]:
    """Split `skeleton` round a random patch, which is renumbered, and empty if it is not worth a search."""
    seed = random_below(patch.random, len(skeleton))
    _choose_qubits(skeleton, terrain, patch, seed)
    taken = np.zeros(len(skeleton), dtype=np.int32)
    n_gates = _collect(skeleton, patch, taken, seed - 1, -1, most_gates // 2)
    n_gates += _collect(skeleton, patch, taken, seed, 1, most_gates - n_gates)
    rest, piece = np.empty((len(skeleton), 4), dtype=np.int32), np.empty((len(skeleton), 4), dtype=np.int32)
    n_before = n_rest = n_taken = 0
    for row in range(len(skeleton) if n_gates >= _FEWEST_GATES else 0):
        first, second, axis, other = skeleton[row, 0], skeleton[row, 1], skeleton[row, 2], skeleton[row, 3]
        if taken[row]:
            n_taken = write(piece, n_taken, patch.local[first], patch.local[second], axis, other)
        else:
            n_rest = write(rest, n_rest, first, second, axis, other)
            n_before += row < seed
    _survey(terrain, patch)
    return rest[:n_before], piece[:n_taken], rest[n_before:n_rest]


@inner
def _choose_qubits(skeleton: Ints, terrain: Terrain, patch: Patch, seed: int) -> None:
    """Grow a connected set along the gates nearest to `seed` in time, and then along any edges."""
    for qubit in range(len(patch.local)):
        patch.local[qubit] = NOWHERE
    count = _join(patch, 0, skeleton[seed, 0])
    for distance in range(2 * len(skeleton)):
        row = seed + (distance >> 1) if distance & 1 else seed - (distance >> 1)
        if count == len(patch.qubits):
            return
        if 0 <= row < len(skeleton):
            first, second = skeleton[row, 0], skeleton[row, 1]
            if (patch.local[first] == NOWHERE) != (patch.local[second] == NOWHERE):
                count = _join(patch, count, first if patch.local[first] == NOWHERE else second)
    while count < len(patch.qubits):
        qubit = patch.qubits[random_below(patch.random, count)]
        link = terrain.starts[qubit] + random_below(
            patch.random, terrain.starts[qubit + 1] - terrain.starts[qubit]
        )
        if patch.local[terrain.heads[link]] == NOWHERE:
            count = _join(patch, count, terrain.heads[link])


@inline
def _join(patch: Patch, count: int, qubit: int) -> int:
    patch.qubits[count], patch.local[qubit] = qubit, count
    return count + 1


@inner
def _collect(skeleton: Ints, patch: Patch, taken: Ints, row: int, direction: int, most_gates: int) -> int:
    """From `row` on, take the patch's operations that commute with all that were passed over."""
    for qubit in range(len(patch.passable)):
        patch.passable[qubit] = _ANY
    n_gates = 0
    while 0 <= row < len(skeleton) and n_gates < most_gates:
        first, second, axis = patch.local[skeleton[row, 0]], patch.local[skeleton[row, 1]], skeleton[row, 2]
        is_gate = skeleton[row, 0] != skeleton[row, 1]
        other = skeleton[row, 3] if is_gate else axis
        if (
            (is_gate or skeleton[row, 3] != TURN)
            and _passes(patch, first, axis)
            and _passes(patch, second, other)
        ):
            taken[row] = 1
            n_gates += is_gate
        else:
            _block(patch, first, axis)
            _block(patch, second, other)
        row += direction
    return n_gates


@inline
def _passes(patch: Patch, qubit: int, axis: int) -> bool:
    return qubit != NOWHERE and (patch.passable[qubit] == _ANY or patch.passable[qubit] == axis)


@inline
def _block(patch: Patch, qubit: int, axis: int) -> None:
    if qubit != NOWHERE:
        patch.passable[qubit] = axis if _passes(patch, qubit, axis) else _NONE


@inner
def _survey(terrain: Terrain, patch: Patch) -> None:
    """Write the patch's own terrain, with the joins by Floyd and Warshall's algorithm."""
    inside, size, count = patch.terrain, len(patch.qubits), 0
    for first in range(size):
        for second in range(size):
            inside.joins[first, second] = CUT_OFF if first != second else -terrain.unit
        for link in range(terrain.starts[patch.qubits[first]], terrain.starts[patch.qubits[first] + 1]):
            second = patch.local[terrain.heads[link]]
            if second != NOWHERE:
                inside.tails[count], inside.heads[count], inside.prices[count] = (
                    first,
                    second,
                    terrain.prices[link],
                )
                inside.joins[first, second] = round(terrain.unit * (2 * terrain.prices[link] - 1))
                count += 1
        inside.starts[first + 1] = count
    for via in range(size):
        for first in range(size):
            for second in range(size):
                through = inside.joins[first, via] + inside.joins[via, second] + terrain.unit
                inside.joins[first, second] = min(inside.joins[first, second], through)
