"""Synthesis of one block on the edge, path or triangle where its qubits are."""

from functools import lru_cache
from threading import get_ident
from typing import NamedTuple, TypeAlias

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.model import count_model
from zxroute.device.model import Device
from zxroute.pauli.skeleton import SWAP, TURN, X, Y, Z, write_turns
from zxroute.search.config import SearchConfig
from zxroute.search.solver import Solver
from zxroute.search.stream import TO_THE_END, stream_of

Operation: TypeAlias = tuple[int, int, int, int]  # a row of a skeleton

_SHAPES = {1: Device([(0, 1)]), 2: Device([(0, 1), (1, 2)]), 3: Device([(0, 1), (1, 2), (0, 2)])}
_SEARCH = SearchConfig(width=24, margin=3.0, sparsest_peeling=np.inf, densest_descent=np.inf)


class Step(NamedTuple):
    """Some rows of a skeleton, whose qubits go from one set of places to another. With no rows, a swap."""

    rows: list[int]
    qubits: list[int]
    starts: list[int]
    ends: list[int]


def synthesize_block(source: list[list[int]], edges: set[tuple[int, int]], step: Step) -> list[Operation]:
    """Return operations on `edges` for a step of `source`."""
    rows, qubits, starts, ends = step
    if not rows:
        return [(starts[0], starts[1], axis, other) for axis, other in SWAP]
    if len(qubits) == 1:
        return [(starts[0], starts[0], source[row][2], source[row][3]) for row in rows]
    path, n_edges = starts, 1
    if len(starts) == 3:
        turns = [starts, [*starts[1:], starts[0]], [starts[2], *starts[:2]]]
        path = next(turn for turn in turns if (turn[0], turn[1]) in edges and (turn[1], turn[2]) in edges)
        n_edges = 2 + ((path[0], path[2]) in edges)
    local = {qubit: path.index(start) for qubit, start in zip(qubits, starts, strict=True)}
    pattern, labels = [], []
    for row in rows:
        first, second, axis, other = source[row]
        if first == second:
            labels.append(other)
        pattern.append((local[first], local[second], axis, len(labels) - 1 if first == second else other))
    final = tuple(path.index(ends[starts.index(place)]) for place in path)
    return [
        (path[first], path[second], axis, labels[other] if first == second and other != TURN else other)
        for first, second, axis, other in _solved(tuple(pattern), n_edges, final)
    ]


@lru_cache(maxsize=1 << 13)
def _solved(pattern: tuple[Operation, ...], n_edges: int, final: tuple[int, ...]) -> list[Operation]:
    """Name each qubit's Paulis in the order of their first use, so that all Toffolis share a few searches."""
    paulis: list[list[int]] = [[0] for _ in final]  # what each name stands for

    def name(qubit: int, pauli: int) -> int:
        if pauli not in paulis[qubit]:
            paulis[qubit].append(pauli)
        return paulis[qubit].index(pauli)

    renamed = tuple(
        (a, b, name(a, axis), other if a == b else name(b, other)) for a, b, axis, other in pattern
    )
    names = [[0, name(qubit, X), name(qubit, Z), name(qubit, Y)] for qubit in range(len(final))]
    found = [
        (a, b, paulis[a][axis], other if a == b else paulis[b][other])
        for a, b, axis, other in _searched(renamed, n_edges, final)
    ]
    # A qubit that has moved is now among other names.
    turns, count = np.empty((2 * len(final), 4), dtype=np.int32), 0
    for qubit, place in enumerate(final):
        count = write_turns(
            turns, count, place, paulis[place][names[qubit][X]], paulis[place][names[qubit][Z]]
        )
    return [*found, *map(tuple, turns[:count].tolist())]


@lru_cache(maxsize=1 << 12)
def _searched(pattern: tuple[Operation, ...], n_edges: int, final: tuple[int, ...]) -> list[list[int]]:
    solver = _solver(n_edges, get_ident())
    stream = stream_of(np.array(pattern, dtype=np.int32), len(final), TO_THE_END)
    found = solver.solve(stream, Layout.identity(len(final)), Layout(final))
    assert found is not None  # Peeling cannot stall, and nothing stops this search.
    return found.skeleton.tolist()


@lru_cache(maxsize=64)
def _solver(n_edges: int, thread: int) -> Solver:
    return Solver(count_model(_SHAPES[n_edges]), _SEARCH, np.zeros(1, dtype=np.bool_))
