"""Running terms on a network of CNOTs: each is placed as soon as it is ready and a wire holds its axis."""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.gf2.bits import first_bit, flip_bit, n_words, weight, xor_into
from zxroute.pauli.skeleton import X, Z, write, write_turns
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inline, inner, kernel, subroutine
from zxroute.search.solver import Route
from zxroute.synthesis.pairs.terms import ABOUT_X, ABOUT_Z, Terms

_NO_TERM = -1


def replayed(terms: Terms, cnots: Ints, initial: Layout, most_gates: float) -> Route | None:
    """Run `cnots`, which must only permute the wires, forward and backward until every term is placed.

    Return None if that takes more than `most_gates`.
    """
    n_runs = int(most_gates // max(len(cnots), 1))
    skeleton, final = _replay(terms, np.ascontiguousarray(cnots, dtype=np.int32), initial[:], n_runs)
    return Route(skeleton, initial, Layout(final)) if len(final) else None


class _Waiting(NamedTuple):
    terms: Terms
    firsts: Ints  # (qubits, qubits + 2): the next term of each pair; negative columns count from the end
    following: Ints  # by term: the next one of the same pair
    groups: Ints  # by qubit: the group whose turn it is
    starts: Ints  # by qubit: where its groups begin in `sizes`
    sizes: Ints  # how many terms of each group wait
    n_placed: Ints  # (1,)


class _Wires(NamedTuple):
    """The qubits whose product each wire's Z stands for, and those of its X."""

    z: Words
    x: Words


@kernel
def _replay(terms: Terms, cnots: Ints, initial: Ints, n_runs: int) -> tuple[Ints, Ints]:
    n_qubits, n_terms = len(initial), len(terms.rows)
    waiting, labels = _all_waiting(terms, n_qubits), np.zeros((n_qubits, n_words(n_qubits)), np.uint64)
    for qubit in range(n_qubits):
        flip_bit(labels[initial[qubit]], qubit)
    wires = _Wires(labels, labels.copy())
    rows, count = np.empty((n_runs * len(cnots) + n_terms + 2 * n_qubits, 4), np.int32), 0
    for run in range(n_runs + 1):
        for wire in range(n_qubits):
            count = _place_terms(rows, count, wire, wires, waiting)
        if waiting.n_placed[0] == n_terms:
            return _closed(rows, count, wires, terms.closing)
        for index in range(len(cnots) if run < n_runs else 0):
            gate = len(cnots) - 1 - index if run & 1 else index
            control, target = cnots[gate, 0], cnots[gate, 1]
            xor_into(wires.z[target], wires.z[control])
            xor_into(wires.x[control], wires.x[target])
            count = write(rows, count, control, target, Z, X)
            for wire in (target, control):
                count = _place_terms(rows, count, wire, wires, waiting)
    return rows[:0], initial[:0]


@subroutine
def _all_waiting(terms: Terms, n_qubits: int) -> _Waiting:
    rows, starts = terms.rows, np.zeros(n_qubits + 1, np.int32)
    firsts, following = np.full((n_qubits, n_qubits + 2), _NO_TERM, np.int32), np.empty(len(rows), np.int32)
    for term in range(len(rows)):
        for side in range(1 + (rows[term, 1] >= 0)):
            starts[rows[term, side] + 1] = terms.groups[term, side]
    for qubit in range(n_qubits):
        starts[qubit + 1] += starts[qubit] + 2
    sizes = np.zeros(starts[-1], np.int32)
    for term in range(len(rows) - 1, -1, -1):
        following[term], firsts[rows[term, 0], rows[term, 1]] = firsts[rows[term, 0], rows[term, 1]], term
        for side in range(1 + (rows[term, 1] >= 0)):
            sizes[starts[rows[term, side]] + terms.groups[term, side]] += 1
    groups = np.empty(n_qubits, np.int32)
    for qubit in range(n_qubits):
        groups[qubit] = sizes[starts[qubit]] == 0
    return _Waiting(terms, firsts, following, groups, starts, sizes, np.zeros(1, np.int32))


@inner
def _place_terms(rows: Ints, count: int, wire: int, wires: _Wires, waiting: _Waiting) -> int:
    z_weight, qubit, second = weight(wires.z[wire]), first_bit(wires.z[wire]), ABOUT_Z
    if z_weight == 2:
        flip_bit(wires.z[wire], qubit)
        second = first_bit(wires.z[wire])
        flip_bit(wires.z[wire], qubit)
    has_x, before = weight(wires.x[wire]) == 1, -1
    while before < count:
        before = count
        if z_weight <= 2:
            count = _place_if_ready(rows, count, wire, qubit, second, waiting)
        if has_x:
            count = _place_if_ready(rows, count, wire, first_bit(wires.x[wire]), ABOUT_X, waiting)
    return count


@inline
def _place_if_ready(rows: Ints, count: int, wire: int, qubit: int, second: int, waiting: _Waiting) -> int:
    term, terms, n_sides = waiting.firsts[qubit, second], waiting.terms, 1 + (second >= 0)
    if term == _NO_TERM:
        return count
    for side in range(n_sides):
        if waiting.groups[terms.rows[term, side]] != terms.groups[term, side]:
            return count
    for side in range(n_sides):
        group = waiting.starts[terms.rows[term, side]] + terms.groups[term, side]
        waiting.sizes[group] -= 1
        waiting.groups[terms.rows[term, side]] += waiting.sizes[group] == 0
    waiting.firsts[qubit, second] = waiting.following[term]
    waiting.n_placed[0] += 1
    return write(rows, count, wire, wire, X if second == ABOUT_X else Z, terms.rows[term, 2])


@subroutine
def _closed(rows: Ints, count: int, wires: _Wires, closing: Ints) -> tuple[Ints, Ints]:
    """Add the last turns, and return the skeleton and its final layout."""
    places = np.empty(len(wires.z), np.int32)
    for wire in range(len(places)):
        places[first_bit(wires.z[wire])] = wire
    final = places.copy()
    for output in range(len(closing)):
        final[output] = places[closing[output, 0]]
        count = write_turns(rows, count, final[output], closing[output, 1], closing[output, 2])
    return rows[:count], final
