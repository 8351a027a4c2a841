"""A beam search for CNOTs that bring each of many parities onto some wire, and then close.

A state names each missing parity by the wires whose XOR it now is. A CNOT permutes those names, so whatever
is summed over the missing parities can be tabulated for every move at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxroute.device.model import Device
from zxroute.runtime.arrays import Flags, Floats
from zxroute.runtime.jit import kernel
from zxroute.synthesis.unitary.stairs import Cnots

_FADING = 0.625  # Each CNOT of distance scales by this the pull of a missing parity.
_PULL_WEIGHT = 1.8
_UNIT = 1 << 24  # Pulls are integers, so that their sums are the same in any order.
_LATE = 8  # With this many parities missing, closing has half its weight.


class Closing(NamedTuple):
    """How far a state is from a proper end, at which all of these are zero."""

    by_wire: Floats  # [w, s]: if wire w holds the parity s
    by_qubit: Floats  # [m]: for each qubit, if it is the XOR of the wires m


class _Beam(NamedTuple):
    missing: Flags  # (states, names)
    held: NDArray[np.int64]  # (states, wires): the parity on each wire
    names: NDArray[np.int64]  # (states, qubits): the name of each qubit


class WalkSearch:
    """The tables of one device.

    Attributes:
        distance: For each name, the fewest CNOTs that bring its parity onto a wire.
    """

    def __init__(self, device: Device) -> None:
        self._wires, names = np.arange(device.n_qubits), np.arange(1 << device.n_qubits)
        pairs = [*device.edges, *(edge[::-1] for edge in device.edges)]
        self._moves = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        self._renamed = names ^ (names >> self._moves[:, 1:] & 1) << self._moves[:, :1]  # [move, name]
        self.distance = np.where(names & names - 1, 2 * device.n_qubits, 0)
        for _ in range(2 * device.n_qubits * bool(pairs)):
            self.distance = np.minimum(self.distance, self.distance[self._renamed].min(axis=0) + 1)
        is_far = self.distance > 0
        rng = np.random.default_rng(0)
        self._mixers = rng.integers(1 << 62, size=device.n_qubits)
        pulls = np.ceil(_UNIT * _FADING**self.distance).astype(np.int64)
        terms = is_far * np.array([np.ones_like(names), pulls, rng.integers(1 << 62, size=len(names))])
        # [name, (count, pull or key, move)]
        self._terms = np.array(terms[:, self._renamed].reshape(-1, len(names)).T, dtype=np.int64, order="C")

    def run(self, wanted: set[int], closing: Closing, width: int, most_gates: int) -> Cnots | None:
        """Return the first walk that the beam finishes, or None if it has none in `most_gates`."""
        missing = np.isin(np.arange(len(self.distance)), list(wanted)) & (self.distance > 0)
        beam = _Beam(missing[None], 1 << self._wires[None], 1 << self._wires[None])
        history: list[NDArray[np.int64]] = []
        seen: set[int] = set()  # Without it the beam circles for ever where the last parities are far.
        while beam.missing[0].any() or self._faults(closing, beam.held[0], beam.names[0]):
            if len(history) >= most_gates:
                return None
            beam, kept = self._advance(beam, closing, width, seen)
            if not len(kept):
                return None
            history.append(kept)
        cnots, state = [], 0
        for kept in history[::-1]:
            state, move = divmod(int(kept[state]), len(self._moves))
            cnots.append((int(self._moves[move, 0]), int(self._moves[move, 1])))
        return cnots[::-1]

    def _advance(
        self, beam: _Beam, closing: Closing, width: int, seen: set[int]
    ) -> tuple[_Beam, NDArray[np.int64]]:
        """Rank every move of every state by the parities missing, their pull, and the faults of closing."""
        controls, targets = self._moves.T
        added = beam.held[:, controls, None] * (self._wires == targets[:, None])
        held = (beam.held[:, None] ^ added).reshape(-1, len(self._wires))
        names = self._renamed[:, beam.names].swapaxes(0, 1).reshape(held.shape)
        sums = _sums(beam.missing, self._terms).reshape(len(beam.held), 3, -1)
        counts, pulls, keys = sums.swapaxes(0, 1).reshape(3, -1)
        faults = self._faults(closing, held, names)
        # The root bounds what is lost by taking a parity that is far from all others.
        nearness = np.sqrt(np.where(counts > 0, pulls / _UNIT, 1))
        scores = counts - _PULL_WEIGHT * nearness + faults / (1 + counts / _LATE)
        scores[counts + faults == 0] = -np.inf
        kept = _best_unseen(scores, keys + held @ self._mixers, width, seen)
        parents, moves = np.divmod(kept, len(self._moves))
        return _Beam(_renamed(beam.missing, parents, self._renamed, moves), held[kept], names[kept]), kept

    def _faults(self, closing: Closing, held: NDArray[np.int64], names: NDArray[np.int64]) -> Floats:
        return (closing.by_wire[self._wires, held] + closing.by_qubit[names]).sum(axis=-1)


def _best_unseen(scores: Floats, keys: NDArray[np.int64], width: int, seen: set[int]) -> NDArray[np.int64]:
    order, kept = np.argsort(scores, kind="stable"), []
    for index, key in zip(order.tolist(), keys[order].tolist(), strict=True):
        if key not in seen:
            seen.add(key)
            kept.append(index)
            if len(kept) == width:
                break
    return np.array(kept, dtype=np.int64)


@kernel
def _sums(missing: Flags, terms: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return missing·terms. NumPy's product of integers would not skip the zeros."""
    sums = np.zeros((len(missing), terms.shape[1]), dtype=np.int64)
    for state in range(len(missing)):
        for name in range(len(terms)):
            if missing[state, name]:
                for column in range(terms.shape[1]):
                    sums[state, column] += terms[name, column]
    return sums


@kernel
def _renamed(
    missing: Flags, parents: NDArray[np.int64], renamed: NDArray[np.int64], moves: NDArray[np.int64]
) -> Flags:
    """Return what each parent still misses after its move. A name of one wire is a parity that was met."""
    after = np.empty((len(parents), missing.shape[1]), dtype=np.bool_)
    for state in range(len(parents)):
        before, names = missing[parents[state]], renamed[moves[state]]
        for name in range(len(names)):
            after[state, name] = before[names[name]] & (name & name - 1 != 0)
    return after
