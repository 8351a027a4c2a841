"""Sparse states of few terms, with no array of 2^n entries (Yang et al., Lemma 3).

The circuit is found backwards, and merges two terms at a time. CNOTs along a tree make them differ on one
wire only, and a rotation joins them, under just enough controls to leave every other term alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.placed import Placed
from zxroute.device.model import Device, coupling_of
from zxroute.device.steiner import new_tree, tree_edges
from zxroute.runtime.arrays import Complexes, Flags
from zxroute.synthesis.unitary.centre import neighbors_of
from zxroute.synthesis.unitary.stairs import Cnots, Roles, Stair, rotations, stairs_to

_PARTNERS = 3  # the nearest terms that are tried as the second of a pair
_ROOTS = 3  # the wires that are tried for each
_WIDEST_TOUR = 4  # Past this many controls, halving them takes fewer stairs than a Gray code.
_MOST_HASTE = 1.5  # The first merges cost more than the mean, but seldom by this factor.
_GRACE = 16  # merges, before their pace means much


class SparseState(NamedTuple):
    bits: Flags  # (qubits, terms)
    amplitudes: Complexes


class _Merge(NamedTuple):
    kept: int
    lost: int
    target: int
    cnots: Cnots  # They leave the two terms different on `target` alone.
    bits: Flags  # of all terms after them
    controls: list[tuple[Stair, bool]]  # each with the parity that it reads in the pair

    @property
    def cost(self) -> float:
        return len(self.cnots) + max(len(self.controls), 2) * sum(len(s.cnots) for s, _ in self.controls)


def by_merging(state: SparseState, device: Device, most_gates: float = np.inf) -> Placed | None:
    """Prepare a state of s terms in s - 1 merges, unless their pace is far past `most_gates` CNOTs.

    No qubit changes place.
    """
    out, planner = Builder(device.n_qubits), _Planner(device)
    n_terms, n_gates = len(state.amplitudes), 0
    for n_done in range(n_terms - 1):
        if n_gates > most_gates * _MOST_HASTE * (n_done + _GRACE) / n_terms:
            return None
        gates, state = _merged(planner.best_merge(state.bits), state.amplitudes)
        out.extend(gates)
        n_gates += two_qubit_count(gates)
    for wire in np.flatnonzero(state.bits).tolist():
        out.add(Kind.X, wire)
    out.shift(-float(np.angle(state.amplitudes[0])) / np.pi)
    return Placed.in_place(out.build().inverse())


def numbered(bits: Flags) -> tuple[np.ndarray, np.ndarray]:
    """Return one of each distinct column, and for each column its place among those."""
    octets = np.ascontiguousarray(np.packbits(bits, axis=0).T)
    return np.unique(octets.view(f"V{octets.shape[1]}").ravel(), return_index=True, return_inverse=True)[1:]


class _Planner:
    def __init__(self, device: Device) -> None:
        self._device, self._tree = device, new_tree(device)
        self._stairs: dict[int, list[Stair]] = {}

    def best_merge(self, bits: Flags) -> _Merge:
        kept = _outlier(bits)
        differences = bits ^ bits[:, kept, None]
        options = []
        for lost in np.argsort(differences.sum(axis=0), kind="stable")[1 : 1 + _PARTNERS].tolist():
            wires = np.flatnonzero(differences[:, lost])
            spread = coupling_of(self._device).distance[np.ix_(wires, wires)].sum(axis=1)
            roots = wires[np.argsort(spread, kind="stable")[:_ROOTS]].tolist()
            options += [self._merge(bits, kept, lost, root) for root in roots]
        return min(options, key=lambda merge: merge.cost)

    def _merge(self, bits: Flags, kept: int, lost: int, target: int) -> _Merge:
        bits, cnots = bits.copy(), []
        self._tree.terminal[:] = bits[:, kept] ^ bits[:, lost]
        edges = tree_edges(self._tree, target)[::-1]
        for parent, child in edges:
            if bits[parent, kept] == bits[parent, lost]:
                cnots.append((child, parent))
                bits[parent] ^= bits[child]
        for parent, child in edges:
            cnots.append((parent, child))
            bits[child] ^= bits[parent]
        return _Merge(kept, lost, target, cnots, bits, self._controls(bits, kept, lost, target))

    def _controls(self, bits: Flags, kept: int, lost: int, target: int) -> list[tuple[Stair, bool]]:
        """Choose stairs greedily, by the other terms that each rules out for its cost."""
        stairs = self._stairs_to(target)
        read = np.zeros_like(bits)
        for stair in stairs:
            wire, nearer = stair.cnots[0]
            read[wire] = bits[wire] ^ read[nearer]
        read = read[[stair.cnots[0][0] for stair in stairs]]
        rivals = np.delete(read ^ read[:, kept, None], [kept, lost], axis=1)
        costs = np.array([len(stair.cnots) for stair in stairs]) + _WIDEST_TOUR
        chosen = []
        while rivals.shape[1]:
            gains = np.log((rivals.shape[1] + 0.5) / ((~rivals).sum(axis=1) + 0.5))
            chosen.append(int((gains / costs).argmax()))
            rivals = rivals[:, ~rivals[chosen[-1]]]
        return [(stairs[index], bool(read[index, kept])) for index in sorted(chosen)]

    def _stairs_to(self, target: int) -> list[Stair]:
        if target not in self._stairs:
            others = (1 << self._device.n_qubits) - 1 ^ 1 << target
            self._stairs[target] = stairs_to(neighbors_of(self._device), Roles(target, others))
        return self._stairs[target]


def _outlier(bits: Flags) -> int:
    """Return a term that at most log s wires tell from all others, by always siding with the minority."""
    terms = np.arange(bits.shape[1])
    while len(terms) > 1:
        sides = np.vstack([bits[:, terms], ~bits[:, terms]])
        sizes = sides.sum(axis=1)
        terms = terms[sides[np.where(sizes > 0, sizes, len(terms)).argmin()]]
    return int(terms[0])


def _merged(merge: _Merge, amplitudes: Complexes) -> tuple[GateList, SparseState]:
    out, on_target = Builder(len(merge.bits)), merge.bits[merge.target]
    zero, one = (merge.lost, merge.kept) if on_target[merge.kept] else (merge.kept, merge.lost)
    twist = float(np.angle(amplitudes[zero]) - np.angle(amplitudes[one]))
    amplitudes = amplitudes * np.exp(1j * twist * (on_target - 0.5))
    tilt = float(np.arctan2(abs(amplitudes[one]), abs(amplitudes[zero])))
    out.extend(GateList.from_cnots(out.n_qubits, merge.cnots))
    out.rotate(Kind.RZ, merge.target, twist / np.pi)
    _controlled(out, Kind.RY, merge.target, merge.controls, -2 * tilt / np.pi)
    amplitudes[zero] = np.hypot(*np.abs(amplitudes[[zero, one]])) * np.exp(1j * np.angle(amplitudes[zero]))
    return out.build(), SparseState(np.delete(merge.bits, one, axis=1), np.delete(amplitudes, one))


def _controlled(
    out: Builder, kind: Kind, target: int, controls: Sequence[tuple[Stair, bool]], angle: float
) -> None:
    """Rotate about Y or Z if every stair reads its value, in a number of stairs quadratic in theirs."""
    if len(controls) <= _WIDEST_TOUR:
        angles = np.zeros(1 << len(controls))
        angles[sum(value << bit for bit, (_, value) in enumerate(controls))] = angle
        out.extend(rotations(out.n_qubits, kind, target, [stair for stair, _ in controls], angles))
        return
    # Half a turn about the other axis reverses a rotation. The quarters add up only if both halves act.
    other = Kind.RZ if kind == Kind.RY else Kind.RY
    for turn in (1.0, -1.0):
        for half, sign in ((controls[::2], 1), (controls[1::2], -1)):
            out.rotate(kind, target, sign * angle / 4)
            _controlled(out, other, target, half, turn)
