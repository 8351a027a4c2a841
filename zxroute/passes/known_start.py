"""Rewrites that hold if some qubits start in |0>.

A product of their Z's that commutes with every rotation so far is a *stabiliser*: it is 1 on the state.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase, eighth_turns
from zxroute.circuit.symbols import total
from zxroute.gf2.integers import as_integers, dependencies
from zxroute.passes.frames import Frame, Pauli, anticommute, times
from zxroute.pauli.sums import Letters

_LOOK_BACK = 64  # rotations


def simplified(segments: Sequence[GateList], zeros: Sequence[int]) -> list[GateList]:
    """Drop the gates that leave the state as it is, and merge rotations that differ by a stabiliser.

    The segments run one after another, and no gate moves between them. The global phase is not kept.
    """
    state = _State(max(gates.n_qubits for gates in segments), zeros)
    return [state.run(gates) for gates in segments]


def tapered(letters: Letters, zeros: Sequence[int]) -> tuple[Letters, GateList]:
    """Take a qubit out of the strings for each stabiliser that commutes with them all, unless they grow.

    Returns:
        New strings and some CNOTs. On such inputs, rotations about the old strings are those about the
        new ones, with the signs that conjugation by the CNOTs gives, and then the CNOTs.
    """
    x, z, cnots = (letters & 1).astype(np.bool_), (letters >> 1).astype(np.bool_), []
    free = [qubit for qubit in zeros if letters[:, qubit].any()]
    while members := _dependent(x, free):
        growth, target = min((_growth(x, z, members, qubit), qubit) for qubit in members)
        free.remove(target)
        if growth <= 0:  # In a lattice model, a few strings would become very long.
            controls = [qubit for qubit in members if qubit != target]
            cnots += [(control, target) for control in controls]
            z[:, controls] ^= z[:, [target]]
            x[:, target] = z[:, target] = False
    return (x + 2 * z).astype(np.uint8), GateList.from_cnots(letters.shape[1], cnots[::-1])


def _dependent(x: np.ndarray, qubits: list[int]) -> list[int]:
    """Return some of `qubits` whose columns add up to zero, if there are any."""
    found = dependencies(as_integers(x[:, qubits].T))
    fewest = min(found, key=int.bit_count, default=0)
    return [qubit for place, qubit in enumerate(qubits) if fewest >> place & 1]


def _growth(x: np.ndarray, z: np.ndarray, members: list[int], target: int) -> int:
    """Return how many letters the strings gain if `target` goes."""
    others = [qubit for qubit in members if qubit != target]
    return int((x[:, others] | z[:, others] ^ z[:, [target]]).sum() - (x[:, members] | z[:, members]).sum())


@dataclass
class _Rotation:
    kind: int
    qubit: int
    phase: Phase | None  # None once it has cancelled
    axis: Pauli


class _State:
    def __init__(self, n_qubits: int, zeros: Sequence[int]) -> None:
        self._frame, self._zeros = Frame(n_qubits), sum(1 << qubit for qubit in zeros)
        self._rotations: list[_Rotation] = []
        self._span: dict[int, tuple[int, int]] = {}  # of their X parts: each vector, and whose it is
        self._out: list[_Rotation | tuple[int, int, int]] = []
        self._n_earlier = 0  # rotations in earlier segments

    def run(self, gates: GateList) -> GateList:
        self._out, self._n_earlier = [], len(self._rotations)
        n_done = 0
        for kind, control, target, phase in gates:
            if self._is_spent():
                break
            if phase is not None:
                self._rotate(kind, target, phase)
            else:
                self._add(self._shorter(kind, control, target) if kind >= Kind.CX else (kind, target, target))
            n_done += 1
        out = Builder(gates.n_qubits)
        for item in self._out:
            if isinstance(item, tuple):
                out.add(*item)
            elif item.phase is not None:
                out.rotate(item.kind, item.qubit, item.phase)
        return out.build() + gates.select(slice(n_done, None))

    def _is_spent(self) -> bool:
        """Tell whether no stabiliser is left, and it is too late for one to come back."""
        if len(self._span) < self._zeros.bit_count():
            return False
        return (
            len(self._rotations) > _LOOK_BACK + next(reversed(self._span.values()), (0, -_LOOK_BACK - 1))[1]
        )

    def _add(self, row: tuple[int, int, int] | None) -> None:
        if row is not None:
            self._frame.apply(*row)
            self._out.append(row)

    def _sign(self, pauli: Pauli, n_rotations: int | None = None) -> int:
        """Return the value of `pauli` on the state after `n_rotations`, or 0 if it has none."""
        x, z, power = pauli
        if x or z & ~self._zeros:
            return 0
        end = len(self._rotations) if n_rotations is None else n_rotations
        if any((z & vector).bit_count() & 1 for vector, place in self._span.values() if place < end):
            return 0
        return 1 - power

    def _shorter(self, kind: int, control: int, target: int) -> tuple[int, int, int] | None:
        """A CX or CZ is a Pauli gate or nothing if either of its Paulis has a value, or their product has."""
        first, second = self._frame.axes(kind, control, target)
        if sign := self._sign(first):
            return (Kind.X if kind == Kind.CX else Kind.Z, target, target) if sign < 0 else None
        if sign := self._sign(second) or -self._sign(times(first, second)):
            return (Kind.Z, control, control) if sign < 0 else None
        return kind, control, target

    def _rotate(self, kind: int, qubit: int, phase: Phase) -> None:
        axis, rotations = self._frame.axis(kind, qubit), self._rotations
        if self._sign(axis):
            return
        for place in range(len(rotations) - 1, max(len(rotations) - _LOOK_BACK, self._n_earlier) - 1, -1):
            twin = rotations[place]
            if anticommute(twin.axis, axis):
                break
            if twin.phase is not None and (sign := self._sign(times(twin.axis, axis), place)):
                twin.phase = total([twin.phase, phase * sign])
                if (eighths := eighth_turns(twin.phase)) is not None and eighths % 2 == 0:
                    self._replace_by_cliffords(place, kind, qubit, twin.phase * sign)
                return
        self._out.append(new := _Rotation(kind, qubit, phase, axis))
        rotations.append(new)
        self._extend_span(len(rotations) - 1)

    def _replace_by_cliffords(self, place: int, kind: int, qubit: int, phase: Phase) -> None:
        self._rotations.pop(place).phase = None
        self._span = {length: entry for length, entry in self._span.items() if entry[1] < place}
        for later in range(place, len(self._rotations)):
            self._extend_span(later)
        turns = Builder(qubit + 1)
        turns.rotate(kind, qubit, phase)
        for row in turns.build().rows.tolist():
            self._add(tuple(row))

    def _extend_span(self, place: int) -> None:
        vector = self._rotations[place].axis[0] & self._zeros
        while vector.bit_length() in self._span:
            vector ^= self._span[vector.bit_length()][0]
        if vector:
            self._span[vector.bit_length()] = vector, place
