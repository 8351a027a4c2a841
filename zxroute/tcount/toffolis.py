"""Fewer Toffolis: sliding a block of commuting CCZs along the circuit, and shortening its cubic form."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.ccz import CCZ_SIZE
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import QUARTER, eighth_turns
from zxroute.gf2.integers import as_integers, combination, dependencies, set_bits, words_as_integers
from zxroute.gf2.matrix import pack, unpack
from zxroute.gf2.signature import as_keys
from zxroute.pauli.blocks import Rotations, block_of, rewritten, rows_of
from zxroute.pauli.toffolis import toffoli_groups
from zxroute.runtime.arrays import Flags, Words
from zxroute.runtime.budget import Budget
from zxroute.tcount.cubic.search import TermSearch
from zxroute.tcount.synthesis import unsigned_rows, with_signs

_FACTORS = [0, 1, 3]  # among the seven parities, in the order of their masks
_T_PER_CCZ = 2  # A catalysed factory turns one CCZ into two T gates (arXiv:1812.01238).
_TRIALS = ((2, 3, 100), (4, 6, 400), (16, 12, 800), (48, 24, 1600))  # by effort: trials, starts and steps
_MOST_SWEEPS = 8


class Toffolis(NamedTuple):
    """Rotations in runs: seven for a CCZ, and one for any other.

    A CCZ is a T gate on each product of three commuting Paulis. It gives -1 unless all three are +1.
    """

    rotations: Rotations
    sizes: list[int]

    @staticmethod
    def of(gates: GateList) -> Toffolis:
        rotations, sizes = Rotations.of(gates), run_sizes(gates)
        span = _parities(pack(np.eye(3))[None])
        for end, size in zip(accumulate(sizes), sizes, strict=True):
            if size == CCZ_SIZE:
                block = block_of(rows_of(rotations.axes, slice(end - size, end)))
                eighths = _eighths(rotations.angles[end - size : end])
                rotations = rewritten(rotations, end - size, end, block, eighths, span, QUARTER)
        return Toffolis(rotations, sizes)

    @property
    def cost(self) -> int:
        return _T_PER_CCZ * self.sizes.count(CCZ_SIZE) + self.sizes.count(1)

    def gates(self) -> GateList:
        """Return Clifford gates, rotations and the gates of `Builder.ccz`, up to a global phase."""
        is_kept = [size == 1 or place in _FACTORS for size in self.sizes for place in range(size)]
        factors, widths = self.rotations.select(np.array(is_kept, np.bool_)), np.minimum(self.sizes, 3)
        rows, order = unsigned_rows(factors, np.cumsum(widths, dtype=np.int32))
        out, in_ccz = Builder(factors.n_qubits), iter(np.repeat(widths == 3, widths.astype(int)))
        qubits: dict[int, bool] = {}
        for kind, control, target, phase in with_signs(rows, order, factors, factors.n_qubits):
            if phase is None:
                out.add(kind, control, target)
            elif not next(in_ccz):
                out.rotate(kind, target, phase)
            elif len(qubits := qubits | {target: phase == QUARTER}) == 3:
                _add_ccz(out, qubits)
                qubits = {}
        return out.build()


def run_sizes(gates: GateList) -> list[int]:
    runs = groupby(toffoli_groups(gates).tolist())
    return [size for group, run in runs for size in ([CCZ_SIZE] if group else [1] * len(list(run)))]


def with_fewer_toffolis(given: Toffolis, budget: Budget, effort: int | None = None) -> Toffolis:
    n_trials, n_starts, n_steps = _TRIALS[budget.effort if effort is None else effort]
    trials = [partial(_trial, given, (budget.seed, index), n_starts, n_steps) for index in range(n_trials)]
    return min([given, *budget.run("reducing Toffolis", trials)], key=lambda found: found.cost)


def _add_ccz(out: Builder, is_negated: dict[int, bool]) -> None:
    negated = [qubit for qubit, is_so in is_negated.items() if is_so]
    for qubit in negated:
        out.add(Kind.X, qubit)
    out.ccz(*is_negated)
    for qubit in negated:
        out.add(Kind.X, qubit)


def _trial(found: Toffolis, seeds: tuple[int, int], n_starts: int, n_steps: int, stop: Flags) -> Toffolis:
    search, seen = TermSearch(seeds, n_starts, n_steps, stop), set[bytes]()
    n_stale = 0
    for turn in range(_MOST_SWEEPS):
        cost, found = found.cost, _swept(found, search, seen, forward=(turn + seeds[1]) % 2 == 0)
        n_stale = n_stale + 1 if found.cost == cost else 0
        if n_stale == 2:
            break
    return found


def _swept(found: Toffolis, search: TermSearch, seen: set[bytes], *, forward: bool) -> Toffolis:
    n_left = len(found.sizes)
    while n_left and not search.stop[0]:
        seed = len(found.sizes) - n_left if forward else n_left - 1
        found, first, last = _Runs(found).widened(seed, back_first=forward)
        n_left = len(found.sizes) - last if forward else first
        if last - first > 1 and _is_new(found, first, last, seen):
            n_after, found = len(found.sizes) - last, _shortened(found, first, last, search)
            _is_new(found, first, len(found.sizes) - n_after, seen)
    return found


def _is_new(found: Toffolis, first: int, last: int, seen: set[bytes]) -> bool:
    axes = rows_of(found.rotations.axes, slice(sum(found.sizes[:first]), sum(found.sizes[:last])))
    size = len(seen)
    seen.add(np.sort(as_keys(np.hstack([axes.x, axes.z]))).tobytes())
    return len(seen) > size


class _Runs:
    """Which runs commute. A set of rotations is an integer."""

    def __init__(self, found: Toffolis) -> None:
        self._found, self._starts = found, list(accumulate(found.sizes, initial=0))

    @cached_property
    def _against(self) -> tuple[list[int], list[int]]:
        """The X and Z bits of each rotation, and for each such bit the rotations that anticommute with it."""
        axes, n_qubits = self._found.rotations.axes, self._found.rotations.n_qubits
        x, z = unpack(axes.x, n_qubits), unpack(axes.z, n_qubits)
        return as_integers(np.hstack([x, z])), as_integers(np.hstack([z, x]).T)

    def widened(self, seed: int, *, back_first: bool) -> tuple[Toffolis, int, int]:
        """Do as `pauli.blocks.widened` does, but keep each run whole."""
        sides = [-1] * seed + [0] + [1] * (len(self._found.sizes) - seed - 1)
        ways, of_members = [range(seed - 1, -1, -1), range(seed + 1, len(sides))], self._clashes(seed)
        for way in ways if back_first else ways[::-1]:
            blocked, n_missed = of_members, 0
            for run in way:
                clashes = self._clashes(run)
                if not blocked >> self._starts[run] & (1 << self._found.sizes[run]) - 1:
                    sides[run], of_members, n_missed = 0, of_members | clashes, 0
                elif (n_missed := n_missed + 1) > 4 * self._found.rotations.n_qubits:
                    break
                blocked |= clashes
        order = sorted(range(len(sides)), key=sides.__getitem__)
        rows = np.argsort(np.repeat(sides, self._found.sizes), kind="stable")
        found = Toffolis(self._found.rotations.select(rows), [self._found.sizes[run] for run in order])
        return found, sides.count(-1), len(sides) - sides.count(1)

    def _clashes(self, run: int) -> int:
        (bits, against), clashes = self._against, 0
        for place in _FACTORS[: self._found.sizes[run]]:
            clashes |= combination(against, bits[self._starts[run] + place])
        return clashes


def _shortened(found: Toffolis, first: int, last: int, search: TermSearch) -> Toffolis:
    """Rewrite the CCZs and T gates of one block. Its other rotations step aside."""
    rotations, sizes = found
    start, end = sum(sizes[:first]), sum(sizes[:last])
    kinds = np.repeat(sizes[first:last], sizes[first:last])
    kinds[[eighth_turns(phase) is None for phase in rotations.angles[start:end]]] = 0
    order = np.arange(len(rotations.angles))
    order[start:end] = start + np.argsort(kinds, kind="stable")
    n_others, n_loose = (int((kinds == kind).sum()) for kind in (0, 1))
    if end - start - n_others < 2:
        return found
    rotations, start = rotations.select(order), start + n_others
    block = block_of(rows_of(rotations.axes, slice(start, end)))
    loose, whole = block.parities[:n_loose], block.parities[n_loose:]
    terms = np.ascontiguousarray(whole.reshape(-1, CCZ_SIZE, whole.shape[1])[:, _FACTORS])
    options = [(loose, terms)]
    if len(terms) > 1:
        options.append((loose, _or(search.fewest(whole, block.n_bits, terms), terms)))
    if len(needed := _needed(loose, block.n_bits)) < n_loose:
        fewest = search.fewest(np.concatenate([block.parities, needed]), block.n_bits)
        options += [(needed, fewest)] if fewest is not None else []
    # A tie is taken too, since other terms may commute with the next block.
    left, terms = min(reversed(options), key=lambda option: len(option[0]) + _T_PER_CCZ * len(option[1]))
    table, eighths = np.concatenate([left, _parities(terms)]), _eighths(rotations.angles[start:end])
    sizes = [*sizes[:first], *[1] * (n_others + len(left)), *[CCZ_SIZE] * len(terms), *sizes[last:]]
    return Toffolis(rewritten(rotations, start, end, block, eighths, table, QUARTER), sizes)


def _or(terms: Words | None, otherwise: Words) -> Words:
    return otherwise if terms is None else terms


def _needed(table: Words, n_bits: int) -> Words:
    """Return some columns whose outer squares have the same sum as all. The others then make up CCZs."""
    squares = [
        sum(column << n_bits * (bit.bit_length() - 1) for bit in set_bits(column))
        for column in words_as_integers(table)
    ]
    spare = combination(masks := dependencies(squares), (1 << len(masks)) - 1)
    return table[[index for index in range(len(table)) if not spare >> index & 1]]


def _parities(terms: Words) -> Words:
    def sums() -> Iterator[Words]:
        for mask in range(1, CCZ_SIZE + 1):
            yield np.bitwise_xor.reduce(terms[:, [at for at in range(3) if mask >> at & 1]], axis=1)

    return np.stack(list(sums()), axis=1).reshape(-1, terms.shape[2])


def _eighths(phases: np.ndarray) -> np.ndarray:
    return np.array([(eighth_turns(phase) or 0) % 8 for phase in phases], dtype=np.int32)
