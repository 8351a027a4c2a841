"""Comparing programs one conditional at a time, in time that is linear in their size.

Each conditional gives way to a stand-in: a general gate on each qubit that the source's branches act on.
Those span all operators there. So two programs are equal if the circuits with stand-ins are, and if the
branches of each pair of conditionals are equal too. The result's branches may borrow further qubits, and
which of its qubits are the source's is found from the Clifford frame. A wrong guess can only fail.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.program import Conditional, Measure, Program, Reset, Step, moved, qubits_of, walk
from zxroute.pauli.tableau import Paulis
from zxroute.runtime.arrays import Ints
from zxroute.verification.cancellation import Canceller
from zxroute.verification.claim import rough
from zxroute.verification.merging import SLACKS
from zxroute.verification.stand_ins import ANY_GATE, MEASUREMENT, Angles, stand_in


class Pairing(NamedTuple):
    source: GateList
    result: GateList
    branches: list[tuple[Program, Program]]  # on the same qubits, where they must also end


class _Outline(NamedTuple):
    """A program as runs of gates, with a conditional between each two."""

    runs: list[GateList]
    conditionals: dict[Hashable, Conditional]  # by what they read and write


def paired(source: Program, result: Program, angles: Angles) -> Pairing | None:
    """Pair the conditionals of two programs on the same wires, or return None if they have different ones."""
    n_qubits, first, second = source.n_qubits, _outline(source, angles), _outline(result, angles)
    if first.conditionals.keys() != second.conditionals.keys():
        return None
    qubits = {label: qubits_of(step) for label, step in first.conditionals.items()}
    fences = {label: _fence(angles, label, own, n_qubits) for label, own in qubits.items()}
    places = _places(first, second, qubits, fences)
    branches = []
    for label, step in first.conditionals.items():
        if len(set(places[label])) < len(qubits[label]):
            return None
        layout, theirs = _layout(qubits[label], places[label], n_qubits).tolist(), second.conditionals[label]
        for own, other in ((step.body, theirs.body), (step.otherwise, theirs.otherwise)):
            placed = tuple(moved(part, layout, n_qubits) for part in own)
            branches.append((Program(n_qubits, placed), Program(n_qubits, other)))
    moved_fences = [_fence(angles, label, places[label], n_qubits) for label in second.conditionals]
    return Pairing(_fenced(first, list(fences.values())), _fenced(second, moved_fences), branches)


def _outline(program: Program, angles: Angles) -> _Outline:
    """Label each operation by how often its bits have been written: equal labels mean equal data flow."""
    n_qubits, turns = program.n_qubits, Counter[Hashable]()
    runs: list[list[GateList]] = [[GateList.empty(n_qubits)]]
    conditionals: dict[Hashable, Conditional] = {}
    for step in program.steps:
        if isinstance(step, GateList):
            runs[-1].append(step)
        elif isinstance(step, Measure | Reset):
            name, kinds = (step.bit, MEASUREMENT) if isinstance(step, Measure) else ("reset", ANY_GATE)
            turns[name] += 1
            runs[-1].append(stand_in(angles, (name, turns[name]), kinds, step.qubit, n_qubits))
        elif isinstance(step, Conditional):
            read, written = _bits_of(step)
            test = (
                replace(step, body=(), otherwise=()),
                tuple((bit, turns[bit]) for bit in sorted(read | written)),
            )
            turns.update([test, *written])
            conditionals[test, turns[test]] = step
            runs.append([runs[0][0]])
    return _Outline([concatenate(run) for run in runs], conditionals)


def _bits_of(step: Step) -> tuple[set[int], set[int]]:
    parts = list(walk([step]))
    read = {bit for part in parts if isinstance(part, Conditional) for bit in part.bits}
    return read, {part.bit for part in parts if isinstance(part, Measure)}


def _fence(angles: Angles, label: Hashable, qubits: Sequence[int], n_qubits: int) -> GateList:
    gates = (
        stand_in(angles, (label, turn), ANY_GATE[:2], qubit, n_qubits) for turn, qubit in enumerate(qubits)
    )
    return concatenate([GateList.empty(n_qubits), *gates])


def _fenced(outline: _Outline, fences: Sequence[GateList]) -> GateList:
    pairs = zip(fences, outline.runs[1:], strict=True)
    return concatenate([outline.runs[0], *(part for pair in pairs for part in pair)])


def _places(
    source: _Outline,
    result: _Outline,
    qubits: dict[Hashable, tuple[int, ...]],
    fences: dict[Hashable, GateList],
) -> dict[Hashable, list[int]]:
    """Undo the source and run the result, and at each conditional look for the same axes of Z."""
    n_qubits = source.runs[0].n_qubits
    n_rotations = sum(len(gates.phases) for gates in (*source.runs, *result.runs, *[*fences.values()] * 2))
    canceller, axes, places = Canceller(n_qubits, n_rotations, SLACKS[-1]), {}, {}
    for label, later in reversed(list(zip(qubits, source.runs[1:], strict=True))):
        canceller.run(rough(fences[label] + later).inverse())
        axes[label] = _z_axes(canceller.frame, list(qubits[label]))
    canceller.run(rough(source.runs[0]).inverse() + result.runs[0])
    for (label, step), later in zip(result.conditionals.items(), result.runs[1:], strict=True):
        candidates = list(qubits_of(step))
        holders = dict(zip(_z_axes(canceller.frame, candidates), candidates, strict=True))
        if not holders.keys() >= set(axes[label]):  # Its gates on some qubit have cancelled.
            holders = dict(zip(_z_axes(canceller.frame, list(range(n_qubits))), count()))
        places[label] = list(map(holders.get, axes[label], qubits[label]))
        canceller.run(fences[label].moved(_layout(qubits[label], places[label], n_qubits), n_qubits) + later)
    return places


def _z_axes(frame: Paulis, qubits: list[int]) -> list[bytes]:
    return [frame.x[2 * qubit + 1].tobytes() + frame.z[2 * qubit + 1].tobytes() for qubit in qubits]


def _layout(qubits: Sequence[int], places: Sequence[int], n_qubits: int) -> Ints:
    layout = np.zeros(n_qubits, np.int32)
    layout[list(qubits)] = places
    return layout
