"""Circuits as sums over paths, with each parity a number whose bit q stands for qubit q."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import HALF, Phase, eighth_turns
from zxroute.errors import InputError
from zxroute.gf2.integers import as_integers
from zxroute.gf2.matrix import unpack
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.tableau import rotation_form
from zxroute.runtime.arrays import Flags, Ints, Words

BASIS_CHANGES = (Kind.H, Kind.SX, Kind.SXDG, Kind.RX, Kind.RY)

_PHASES: dict[int, Phase] = {Kind.Y: Fraction(1), Kind.Z: Fraction(1), Kind.S: HALF, Kind.SDG: -HALF}


class PathSum(NamedTuple):
    """A basis state gains the phase of each parity that is 1 in it. Qubit q then takes outputs[q]."""

    phases: dict[int, Phase]  # in units of π, and never a whole turn
    outputs: list[int]
    flips: int  # the qubits that are negated last


def path_sum(gates: GateList) -> PathSum:
    """Return the sum of a circuit that takes basis states to basis states, up to a global phase.

    Raises:
        InputError: It changes the basis, and the changes cannot be seen to cancel.
    """
    changes = gates.rows[np.isin(gates.rows[:, 0], BASIS_CHANGES)]
    if len(changes):
        kind, _, qubit = changes[0].tolist()
        return _from_frame(merge_rotations(gates), f"{Kind(kind).name} on qubit {qubit}")
    phases: defaultdict[int, Phase] = defaultdict(Fraction)
    held, flips = [1 << qubit for qubit in range(gates.n_qubits)], 0

    def add(parity: int, is_negated: int, phase: Phase) -> None:
        phases[parity] += -phase if is_negated & 1 else phase

    for kind, control, target, angle in gates:
        if kind == Kind.CX:
            held[target] ^= held[control]
            flips ^= (flips >> control & 1) << target
        elif kind == Kind.CZ:
            add(held[control], flips >> control, HALF)
            add(held[target], flips >> target, HALF)
            add(held[control] ^ held[target], flips >> control ^ flips >> target, -HALF)
        elif kind != Kind.X:
            add(held[target], flips >> target, _PHASES[kind] if angle is None else angle)
        flips ^= (kind in (Kind.X, Kind.Y)) << target
    return PathSum(without_whole_turns(phases), held, flips)


def gates_along(cnots: Ints, total: PathSum) -> GateList:
    """Return `cnots` with each rotation where its parity first appears, and then the flips."""
    out, missing = Builder(len(total.outputs)), dict(total.phases)
    held = [1 << qubit for qubit in range(out.n_qubits)]
    for control, target in [*((qubit, qubit) for qubit in range(out.n_qubits)), *cnots.tolist()]:
        if control != target:
            out.cx(control, target)
            held[target] ^= held[control]
        if held[target] in missing:
            out.phase(target, missing.pop(held[target]))
    for qubit in qubits_in(total.flips):
        out.add(Kind.X, qubit)
    return out.build()


def plain_cnots(outputs: list[int]) -> list[tuple[int, int]]:
    """Return CNOTs, between any qubits, that compute `outputs`."""
    rows, additions = list(outputs), []
    for column in range(len(rows)):
        holders = [row for row, parity in enumerate(rows) if parity >> column & 1 and row != column]
        borrowed = [] if rows[column] >> column & 1 else [(holders[-1], column)]
        for control, target in borrowed + [(column, row) for row in holders]:
            rows[target] ^= rows[control]
            additions.append((control, target))
    return additions[::-1]


def without_whole_turns(phases: dict[int, Phase]) -> dict[int, Phase]:
    """Drop the terms that do nothing, and the one with no qubit."""
    eighths = {parity: eighth_turns(phase) for parity, phase in phases.items() if parity}
    return {parity: phases[parity] for parity, count in eighths.items() if count is None or count % 8}


def qubits_in(parity: int) -> Iterator[int]:
    while parity:
        yield (parity & -parity).bit_length() - 1
        parity &= parity - 1


def _from_frame(gates: GateList, first_change: str) -> PathSum:
    """Read a circuit whose Hadamards cancel, as those of an extracted diagram do."""
    n_qubits = gates.n_qubits
    axes, frame = rotation_form(gates)
    if axes.x.any() or frame.x[1::2].any():
        raise InputError(
            f"The source is not a phase polynomial, since it changes the basis, first with {first_change}. "
            "Give a circuit of CNOT, X and rotations about Z, or a diagram of phase gadgets; "
            "zxroute.route takes any circuit."
        )

    def numbers(rows: Words) -> list[int]:
        bits: Flags = unpack(rows, n_qubits)
        return as_integers(bits)

    phases: defaultdict[int, Phase] = defaultdict(Fraction)
    for parity, power, phase in zip(numbers(axes.z), axes.power.tolist(), gates.phases, strict=True):
        phases[parity] += -phase if power else phase
    outputs, flipped = numbers(frame.z[1::2]), np.flatnonzero(frame.power[1::2]).tolist()
    undo = Builder(n_qubits)
    for qubit in flipped:
        undo.add(Kind.X, qubit)
    undo.extend(GateList.from_cnots(n_qubits, plain_cnots(outputs)[::-1]))
    # What is then left of the Clifford is S gates and CZs, which its images of X show.
    diagonal = rotation_form(gates + undo.build()).frame
    for qubit, partners in enumerate(numbers(diagonal.z[::2])):
        phases[1 << qubit] -= HALF * int(diagonal.power[2 * qubit])
        for other in qubits_in(partners % (1 << qubit)):
            phases[1 << qubit] += HALF
            phases[1 << other] += HALF
            phases[1 << qubit | 1 << other] -= HALF
    return PathSum(without_whole_turns(phases), outputs, sum(1 << qubit for qubit in flipped))
