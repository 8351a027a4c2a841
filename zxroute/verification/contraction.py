"""Comparing a ZX diagram with a circuit, by contracting the diagram's tensor with random vectors.

The spiders are summed out one at a time. All that the others can tell of those already summed is the
parity that each sees among its neighbours, so the partial sum has 2^r entries, where r is the rank of
the cut over GF(2). In the order of a flow, r stays near the number of qubits however dense the diagram.
"""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.phase import as_float
from zxroute.circuit.symbols import Symbolic, substituted
from zxroute.gf2.bits import lowest_bit
from zxroute.runtime.arrays import Complexes, Ints
from zxroute.runtime.jit import kernel
from zxroute.verification.proof import TOLERANCE, Proof, different, equal
from zxroute.verification.simulator import evolve, phase_and_distance
from zxroute.verification.spiders import Spiders
from zxroute.verification.values import bound, samples

_AFFORDABLE = 1 << 24  # updates of an amplitude, for each probe
_MOST_SPIDERS = 5000
_N_PROBES = 2  # One fixes the scalar, and the other tests it.


class _Plan(NamedTuple):
    order: Ints  # the spider that each step sums out
    ranks: Ints  # of the cut before each step, and after the last
    # For each step, where each bit of the old index goes, and then where the spider's own bit goes.
    # Bit 0 of an entry is the parity that the spider sees; the other bits are the new index.
    images: Ints


def by_contraction(spiders: Spiders, gates: GateList) -> Proof | None:
    """Judge whether the diagram is `gates` times a number, or return None if that is out of reach.

    Symbols are given values, which can show a difference but not equality.
    """
    n_qubits, n_spiders = gates.n_qubits, len(spiders.phases)
    symbolic = [phase for phase in (*spiders.phases, *gates.phases) if isinstance(phase, Symbolic)]
    values = next(samples(symbolic), None)
    if values is None or n_spiders > _MOST_SPIDERS or (len(gates) + n_spiders) << n_qubits > _AFFORDABLE:
        return None
    shape = (2, n_qubits, _N_PROBES, 4)
    kets, bras = np.random.default_rng(0).uniform(-1, 1, shape).view(np.complex128)
    angles = [as_float(substituted(phase, values)) for phase in spiders.phases]
    of_diagram = _diagram_amplitudes(spiders, np.exp(1j * np.pi * np.outer(angles, (0, 1))), kets, bras)
    if of_diagram is None:
        return None
    of_circuit = _circuit_amplitudes(bound(gates, values), kets, bras)
    if not of_diagram.any():
        return different("tensor")
    phase, distance = phase_and_distance(_unit_row(of_circuit), _unit_row(of_diagram))
    if not distance < TOLERANCE:
        return different("tensor")
    return None if symbolic else equal("tensor", spiders.global_phase + phase - gates.global_phase, distance)


def _circuit_amplitudes(gates: GateList, kets: Complexes, bras: Complexes) -> Complexes:
    def product(vectors: Complexes) -> Complexes:
        return reduce(lambda low, high: (high[:, :, None] * low[:, None]).reshape(_N_PROBES, -1), vectors)

    states = product(kets).copy()
    evolve(states, gates)
    return (product(bras) * states).sum(axis=1)


def _diagram_amplitudes(
    spiders: Spiders, weights: Complexes, kets: Complexes, bras: Complexes
) -> Complexes | None:
    weights = np.repeat(weights[:, None], _N_PROBES, axis=1)
    width = len(spiders.inputs)
    np.multiply.at(weights, spiders.inputs, kets[:width])
    np.multiply.at(weights, spiders.outputs, bras[:width])
    neighbors = list(spiders.neighbors)
    plan = _plan(neighbors, _absorb_leaves(weights, neighbors, set(spiders.outputs)), spiders.outputs)
    if plan is None:
        return None
    return _contract(weights, *plan) * (kets[width:] * bras[width:]).sum(axis=2).prod(axis=0)


def _unit_row(amplitudes: Complexes) -> Complexes:
    return amplitudes[None] / np.linalg.norm(amplitudes)


def _absorb_leaves(weights: Complexes, neighbors: list[int], kept: set[int]) -> list[int]:
    """Sum out each spider that has one neighbour, so that a phase gadget is one spider. Return the rest."""
    rest = []
    for spider, around in enumerate(neighbors):
        if around.bit_count() == 1 and spider not in kept:
            hub = around.bit_length() - 1
            weights[hub] *= weights[spider] @ ((1, 1), (1, -1))
            weights[hub] /= np.abs(weights[hub]).max() or 1
            neighbors[hub] ^= 1 << spider
        else:
            rest.append(spider)
    return rest


def _plan(neighbors: list[int], spiders: list[int], outputs: list[int]) -> _Plan | None:
    cut = _Cut(neighbors, spiders)
    order, ranks, images, work = [], [0], [], 0
    for spider in cut.cheap_order(outputs):
        order.append(spider)
        images += cut.cross(spider)
        ranks.append(len(cut.basis))
        work += 1 << len(cut.basis)
        if work > _AFFORDABLE:
            return None
    return _Plan(*(np.array(part, dtype=np.int32) for part in (order, ranks, images)))


class _Cut:
    """The patterns of parity that the summed spiders can show to those that wait."""

    def __init__(self, neighbors: list[int], spiders: list[int]) -> None:
        self.basis: dict[int, int] = {}  # fully reduced, by the bit that each row alone has
        self._neighbors = neighbors
        self._waiting = dict.fromkeys(spiders)
        self._waiting_bits = sum(1 << spider for spider in spiders)

    def cheap_order(self, outputs: list[int]) -> Iterator[int]:
        """Yield the outputs, and then, while there is one, a spider that does not raise the rank."""
        yield from dict.fromkeys(outputs)
        while self._waiting:
            alone = (row.bit_length() - 1 for pivot, row in self.basis.items() if row == pivot)
            spanned = (spider for spider in self._waiting if self._is_spanned(spider))
            spider = min(alone, default=None)
            yield next(spanned, next(iter(self._waiting))) if spider is None else spider

    def cross(self, spider: int) -> list[int]:
        """Move `spider` to the summed side, and return the step's `_Plan.images`."""
        del self._waiting[spider]
        self._waiting_bits ^= 1 << spider
        patterns = [*self.basis.values(), self._neighbors[spider]]
        self.basis = {}
        for pattern in patterns:
            if new := self._reduced(pattern & self._waiting_bits):
                pivot = new & -new
                self.basis = {key: row ^ new if row & pivot else row for key, row in self.basis.items()}
                self.basis[pivot] = new
        places = [(1 << place, bit) for place, bit in enumerate((1 << spider, *self.basis))]
        return [sum([place for place, bit in places if pattern & bit]) for pattern in patterns]

    def _is_spanned(self, spider: int) -> bool:
        # The spider's own bit is about to leave every pattern, so it may have either value.
        rest = self._reduced(self._neighbors[spider] & self._waiting_bits)
        return rest in (0, self.basis.get(1 << spider, 0) ^ 1 << spider)

    def _reduced(self, pattern: int) -> int:
        for pivot, row in self.basis.items():
            if pattern & pivot:
                pattern ^= row
        return pattern


@kernel
def _contract(weights: Complexes, order: Ints, ranks: Ints, images: Ints) -> Complexes:
    """Return the whole sum for each probe, times one scalar."""
    sums = np.ones((1, _N_PROBES), dtype=np.complex128)
    start, scale = 0, 1.0
    for step in range(len(order)):
        later = np.zeros((1 << ranks[step + 1], _N_PROBES), dtype=np.complex128)
        own, image, largest = images[start + ranks[step]] >> 1, 0, 1e-100
        for count in range(len(sums)):  # in Gray code, so that the image changes by one entry
            for probe in range(_N_PROBES):
                term = scale * sums[count ^ (count >> 1), probe]
                later[image >> 1, probe] += term * weights[order[step], probe, 0]
                later[(image >> 1) ^ own, probe] += (
                    term * weights[order[step], probe, 1] * (1 - 2 * (image & 1))
                )
                largest = max(largest, abs(term.real) + abs(term.imag))
            image ^= images[start + lowest_bit(np.uint64(count + 1))]
        # Sums grow or shrink geometrically, and would leave the range of floats.
        sums, start, scale = later, start + ranks[step] + 1, largest**-0.5
    return sums[0]
