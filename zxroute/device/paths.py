"""Long paths and cycles on a device, on which subgraph matching is slow."""

from typing import NamedTuple

import numpy as np

from zxroute.device.model import Adjacency, Device, adjacency_of, pieces
from zxroute.gf2.random import random_below, random_state, random_unit
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inline, kernel

_OFF_PATH = -1
_RETREAT, _TURN_ROUND = 0.3, 0.05  # the chances of each, when an end looks back
_STEPS, _STEPS_PER_QUBIT = 200_000, 200


def long_path(device: Device, n_qubits: int, seed: int = 0) -> Ints:
    """Return a path of `n_qubits`, or the longest that was found."""
    return _wander(
        adjacency_of(device), pieces(device)[0], n_qubits, False, _n_steps(n_qubits), random_state(seed)
    )


def long_cycle(device: Device, n_qubits: int, seed: int = 0) -> Ints:
    """Return the shortest cycle of at least `n_qubits` that was found, or no qubits."""
    return _wander(
        adjacency_of(device), pieces(device)[0], n_qubits, True, _n_steps(n_qubits), random_state(seed)
    )


def _n_steps(n_qubits: int) -> int:
    return _STEPS + _STEPS_PER_QUBIT * n_qubits


class _Path(NamedTuple):
    qubits: Ints
    positions: Ints  # by qubit


@kernel
def _wander(graph: Adjacency, piece: Ints, goal: int, is_closed: bool, n_steps: int, random: Words) -> Ints:
    """Move one end of a path at random. An end that meets the path closes a cycle, and is rotated (Pósa)."""
    n_qubits = len(graph.starts) - 1
    path = _Path(np.empty(n_qubits, np.int32), np.full(n_qubits, _OFF_PATH, np.int32))
    length, best = _extend(path, 0, piece[random_below(random, len(piece))]), path.qubits[:0].copy()
    for _ in range(n_steps):
        if not is_closed and length > len(best):
            best = path.qubits[:length].copy()
        if len(best) == goal or len(piece) == 1:
            break
        end = path.qubits[length - 1]
        degree = graph.starts[end + 1] - graph.starts[end]
        neighbor = graph.neighbors[graph.starts[end] + random_below(random, degree)]
        position = path.positions[neighbor]
        if position == _OFF_PATH:
            length = _extend(path, length, neighbor)
        elif position < length - 2:
            if is_closed and goal <= length - position < (len(best) or n_qubits + 1):
                best = path.qubits[position:length].copy()
            _reverse(path, position + 1, length - 1)
        elif random_unit(random) < _TURN_ROUND:
            _reverse(path, 0, length - 1)
        elif random_unit(random) < _RETREAT:
            length, path.positions[end] = length - 1, _OFF_PATH
    return best


@inline
def _extend(path: _Path, length: int, qubit: int) -> int:
    path.qubits[length], path.positions[qubit] = qubit, length
    return length + 1


@inline
def _reverse(path: _Path, first: int, last: int) -> None:
    while first < last:
        one, other = path.qubits[first], path.qubits[last]
        _extend(path, first, other)
        _extend(path, last, one)
        first, last = first + 1, last - 1
