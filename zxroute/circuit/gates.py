"""The gate list: the one form of a unitary circuit inside the package."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.phase import Phase, as_float
from zxroute.circuit.symbols import Symbolic, total
from zxroute.runtime.arrays import Flags, Floats, Ints


class Kind(IntEnum):
    """The gates, with Qiskit's matrices. A rotation by the phase p about P is exp(-iπpP/2)."""

    H = 0
    X = 1
    Y = 2
    Z = 3
    S = 4
    SDG = 5
    SX = 6
    SXDG = 7
    RX = 8
    RY = 9
    RZ = 10
    CX = 11
    CZ = 12


_INVERSE_KIND = np.arange(len(Kind), dtype=np.int32)
_INVERSE_KIND[[Kind.S, Kind.SDG, Kind.SX, Kind.SXDG]] = Kind.SDG, Kind.S, Kind.SXDG, Kind.SX


@dataclass(frozen=True, eq=False)
class GateList:
    """Gates in time order. Never changed once made.

    Attributes:
        rows: One (kind, control, target) for each gate. A one-qubit gate names its qubit twice,
            so that renumbering needs no cases.
        phases: The angle of each rotation, in the order in which the rotations occur.
        global_phase: In units of π. Readers keep it, and so does merging. A search drops it, and the
            proof of its result finds it again.
    """

    n_qubits: int
    rows: Ints
    phases: tuple[Phase, ...] = ()
    global_phase: Phase = 0.0

    @staticmethod
    def empty(n_qubits: int) -> GateList:
        return GateList(n_qubits, np.empty((0, 3), dtype=np.int32))

    @staticmethod
    def from_cnots(n_qubits: int, cnots: ArrayLike) -> GateList:
        """Make a CNOT of each (control, target) pair."""
        pairs = np.asarray(cnots, dtype=np.int32).reshape(-1, 2)
        rows = np.full((len(pairs), 3), Kind.CX, dtype=np.int32)
        rows[:, 1:] = pairs
        return GateList(n_qubits, rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[tuple[int, int, int, Phase | None]]:
        """Yield (kind, control, target, phase), with no phase for a Clifford gate."""
        phases = iter(self.phases)
        for (kind, control, target), turns in zip(self.rows.tolist(), self.is_rotation.tolist(), strict=True):
            yield kind, control, target, next(phases) if turns else None

    def __add__(self, later: GateList) -> GateList:
        return concatenate([self, later])

    @cached_property
    def is_rotation(self) -> Flags:
        return (self.rows[:, 0] >= Kind.RX) & (self.rows[:, 0] <= Kind.RZ)

    @cached_property
    def angles(self) -> Floats:
        """The phases as kernels see them: floats in units of π, and NaN where they are symbolic."""
        # Most phases are the same few objects, and a fraction is slow to convert and even to hash.
        floats = {
            key: as_float(phase)
            for key, phase in dict(zip(map(id, self.phases), self.phases, strict=True)).items()
        }
        return np.array(list(map(floats.__getitem__, map(id, self.phases))), dtype=np.float64)

    @property
    def symbolic(self) -> dict[int, Symbolic]:
        """The phases that have symbols, by their place among all phases."""
        places = np.flatnonzero(np.isnan(self.angles)).tolist()
        return {place: phase for place in places if isinstance(phase := self.phases[place], Symbolic)}

    @property
    def pairs(self) -> Ints:
        """The (control, target) of each two-qubit gate."""
        return self.rows[self.rows[:, 0] >= Kind.CX, 1:]

    @property
    def active_qubits(self) -> Ints:
        """The qubits that some gate acts on, in rising order."""
        return np.flatnonzero(np.bincount(self.rows[:, 1:].ravel())).astype(np.int32)

    def inverse(self) -> GateList:
        rows = self.rows[::-1].copy()
        rows[:, 0] = _INVERSE_KIND[rows[:, 0]]
        return GateList(self.n_qubits, rows, tuple(-phase for phase in self.phases[::-1]), -self.global_phase)

    def with_phases(self, change: Callable[[Phase], Phase]) -> GateList:
        """Return the same gates with `change` applied to each angle, and without the global phase."""
        return GateList(self.n_qubits, self.rows, tuple(map(change, self.phases)))

    def moved(self, layout: ArrayLike, n_qubits: int) -> GateList:
        """Return the same gates among `n_qubits` qubits, with qubit i on `layout[i]`."""
        rows = self.rows.copy()
        rows[:, 1:] = np.asarray(layout, dtype=np.int32)[rows[:, 1:]]
        gates = replace(self, n_qubits=n_qubits, rows=rows)
        if "angles" in vars(self):
            vars(gates)["angles"] = self.angles
        return gates

    def split(self, cuts: ArrayLike) -> list[GateList]:
        """Cut before each of the rising positions `cuts`, and drop the global phase."""
        rows = np.split(self.rows, np.asarray(cuts))
        ends = np.cumsum([0, *(part.sum() for part in np.split(self.is_rotation, np.asarray(cuts)))])
        return [
            GateList(self.n_qubits, part, self.phases[start:end])
            for part, start, end in zip(rows, ends, ends[1:], strict=False)
        ]

    def select(self, which: Flags | Ints | slice) -> GateList:
        """Return the gates that `which` picks, in that order, without the global phase."""
        phase_ids = (np.cumsum(self.is_rotation) - 1)[which][self.is_rotation[which]]
        phases = tuple(self.phases[index] for index in phase_ids.tolist())
        return GateList(self.n_qubits, np.ascontiguousarray(self.rows[which]), phases)


def concatenate(parts: Sequence[GateList]) -> GateList:
    """Join one or more gate lists, the earliest first."""
    return GateList(
        max(part.n_qubits for part in parts),
        np.concatenate([part.rows for part in parts]),
        tuple(chain.from_iterable(part.phases for part in parts)),
        total([part.global_phase for part in parts if part.global_phase]),
    )
