"""Hadamard gadgets (Heyfron and Campbell, arXiv:1712.01557): an ancilla and a measurement for a Hadamard.

An ancilla in |+> takes a CZ with the qubit and swaps with it. Measuring the ancilla in the X basis then
leaves H on the qubit, followed by an X if the outcome is 1. With the measurements put last, all the T gates
in between commute. Each X, carried to the end, is a Clifford that the outcome controls.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import eighth_turns
from zxroute.gf2.bits import flip_bit, has_bit, popcount, weight
from zxroute.gf2.matrix import pack, unpack
from zxroute.pauli.tableau import rotation_form
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inner, kernel


class Gadgets(NamedTuple):
    """A segment with its Hadamards replaced. The last qubits of `block` are ancillas in |+>."""

    block: GateList
    places: Ints  # for each gadget, how many gates of `block` stand before its X
    qubits: Ints  # and the qubit of that X

    def error(self, index: int) -> GateList:
        """Return the X that an outcome of 1 leaves, and the rest of the block after it."""
        out = Builder(self.block.n_qubits)
        out.add(Kind.X, int(self.qubits[index]))
        return out.build() + self.block.select(slice(self.places[index], None))


def segments(body: GateList, most_ancillas: float) -> Iterator[GateList]:
    """Cut `body` at Hadamards, so that in each segment all but a leading one can become gadgets.

    Only a T gate turns an X into a Clifford, so no other rotation may follow a gadget.
    """
    start = n_gadgets = last_hadamard = 0
    for position, (kind, _, _, phase) in enumerate(body):
        if kind == Kind.H and position > start:
            last_hadamard, n_gadgets = position, n_gadgets + 1
        if n_gadgets > most_ancillas or (n_gadgets and phase is not None and eighth_turns(phase) is None):
            yield body.select(slice(start, last_hadamard))
            start, n_gadgets = last_hadamard, 0
    yield body.select(slice(start, None))


def gadgets_of(segment: GateList) -> Gadgets:
    """Replace each Hadamard of `segment`, unless it is the first gate."""
    out = Builder(segment.n_qubits + int(np.count_nonzero(segment.rows[1:, 0] == Kind.H)))
    places: list[int] = []
    qubits: list[int] = []
    for position, (kind, control, target, phase) in enumerate(segment):
        if phase is not None:
            out.rotate(kind, target, phase)
        elif kind == Kind.H and position:
            out.add(Kind.CZ, target, segment.n_qubits + len(places))
            out.swap(target, segment.n_qubits + len(places))
            places.append(len(out))
            qubits.append(target)
        else:
            out.add(kind, control, target)
    return Gadgets(out.build(), np.array(places, np.int32), np.array(qubits, np.int32))


def corrections(gadgets: Gadgets) -> Iterator[GateList]:
    """Yield the Clifford that undoes each gadget's X at the end of the block. It spares the earlier ancillas.

    An X turns round each T gate that it anticommutes with, which leaves an S on that parity.
    """
    block, places, qubits = gadgets
    rows = np.insert(
        block.rows, places, np.column_stack([np.full_like(qubits, Kind.RX), qubits, qubits]), axis=0
    )
    marked = GateList(block.n_qubits, rows, (0.0,) * (len(block.phases) + len(places)))
    # Running the block backwards gives each axis in terms of the outputs.
    axes = rotation_form(marked.inverse()).axes
    x, z = (unpack(part[::-1], block.n_qubits) for part in (axes.x, axes.z))
    is_error = rows[marked.is_rotation, 0] == Kind.RX
    eighths = np.array([(eighth_turns(phase) or 0) % 4 for phase in block.phases])
    quarters = (eighths * (1 - axes.power[::-1][~is_error])).astype(np.float32)
    parities = z[~is_error].astype(np.float32)
    for flips, signs in zip(x[is_error], z[is_error], strict=True):
        turned = parities[:, flips].sum(axis=1) % 2 == 1
        wires = np.flatnonzero(parities[turned].any(axis=0))
        inside = parities[turned][:, wires]
        form = ((inside.T * quarters[turned]) @ inside).astype(np.int32)
        yield _pauli(flips, signs) + _diagonal_clifford(form).moved(wires, block.n_qubits)


def _pauli(flips: np.ndarray, signs: np.ndarray) -> GateList:
    out = Builder(len(flips))
    for kind, marks in ((Kind.X, flips), (Kind.Z, signs)):
        for qubit in np.flatnonzero(marks).tolist():
            out.add(kind, qubit)
    return out.build()


def _diagonal_clifford(form: Ints) -> GateList:
    """Give each state x the phase i^(xᵀ·form·x). A CNOT and its undoing stand in where they save more CZs."""
    size, quarters = len(form), np.diagonal(form) % 4
    edges = pack((form % 2 == 1) & ~np.eye(size, dtype=np.bool_))
    cnots, out = GateList.from_cnots(size, _thin_out(edges, quarters)), Builder(size)
    for first, second in np.argwhere(np.triu(unpack(edges, size))).tolist():
        out.add(Kind.CZ, first, second)
    for qubit in np.flatnonzero(quarters).tolist():
        out.add((Kind.S, Kind.Z, Kind.SDG)[quarters[qubit] - 1], qubit)
    return cnots + out.build() + cnots.inverse()


@kernel
def _thin_out(edges: Words, quarters: Ints) -> Ints:
    """Rewrite a form of CZs and S gates for the wires after some CNOTs, and return those CNOTs."""
    size, n_edges = len(edges), 0
    for row in edges:
        n_edges += weight(row)
    cnots, count, n_before = np.zeros((n_edges // 6 + 1, 2), np.int32), 0, -1
    while count > n_before:
        n_before = count
        for control in range(size):
            target = _best_target(edges, quarters, control)
            if target < 0:
                continue
            cnots[count, 0], cnots[count, 1] = control, target
            count += 1
            quarters[control] = (
                quarters[control] + quarters[target] + 2 * has_bit(edges[control], target)
            ) & 3
            for other in range(size):
                if other != control and (
                    quarters[target] & 1 if other == target else has_bit(edges[target], other)
                ):
                    flip_bit(edges[control], other)
                    flip_bit(edges[other], control)
    return cnots[:count]


@inner
def _best_target(edges: Words, quarters: Ints, control: int) -> int:
    """Return the qubit whose CZs cancel most of those of `control`, or -1 if none pays for two CNOTs."""
    most, best = 2, -1
    for target in range(len(edges) if weight(edges[control]) > most else 0):
        is_edge = int(has_bit(edges[control], target))
        saved = is_edge + (quarters[target] & 1) * (2 * is_edge - 1) - weight(edges[target])
        for word in range(edges.shape[1]):
            saved += 2 * popcount(edges[control, word] & edges[target, word])
        if saved > most and target != control:
            most, best = saved, target
    return best
