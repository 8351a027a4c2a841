"""Proof that a diagram equals a circuit, at any width, by reducing a sum over paths (Amy, arXiv:1805.06908).

The diagram and then the circuit's inverse are written as one sum over bits. Each term has a quarter turn for
some bits, a sign for some pairs, and any angle for some parities. Every step is a change of variables or a
sum over one bit, so neither the flow, nor the extractor, nor PyZX's rewrites are relied on.

The steps go on until each bit that is summed over is by itself an output or the parity of an angle. Angles
that the two sides share then have the same parity, and cancel. Sets of bits are integers.
"""

import cmath
import math
from collections.abc import Iterator

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase, as_float
from zxroute.circuit.symbols import Symbolic, total
from zxroute.verification.claim import rough
from zxroute.verification.merging import SLACKS
from zxroute.verification.proof import Proof, different, equal, undecided
from zxroute.verification.spiders import Spiders

_NAME = "path-sum"
_ONE = 1  # Bit 0 is the constant.
_QUARTERS: dict[int, int] = {Kind.S: 1, Kind.Z: 2, Kind.SDG: 3, Kind.SX: 1, Kind.SXDG: 3}
# The gates after which each acts about Z.
_AROUND: dict[int, tuple[Kind, ...]] = {
    Kind.SX: (Kind.H,),
    Kind.SXDG: (Kind.H,),
    Kind.RX: (Kind.H,),
    Kind.RY: (Kind.SDG, Kind.H),
}


class _Singular(Exception):
    """The sum is zero on some input."""


def by_path_sum(spiders: Spiders, gates: GateList) -> Proof:
    """Judge whether `gates` is the diagram times a number. Any further qubits must be left alone."""
    paths = _PathSum(gates.n_qubits)
    wires = paths.add_diagram(spiders)
    for gate in rough(gates).inverse():
        paths.add_gate(wires, *gate)
    try:
        paths.reduce(wires)
    except _Singular:
        return different(_NAME)
    if paths.angles:
        return undecided(_NAME, f"{len(paths.angles)} of the diagram's phases did not cancel")
    if not paths.is_identity():
        return different(_NAME)
    return equal(_NAME, paths.global_phase() - gates.global_phase, math.pi * paths.rounded)


class _PathSum:
    """Bits 1 to n are the inputs, and all later ones are summed over.

    A *term* is a parity that is not part of the Clifford phase: an output, or one that has an angle.
    """

    def __init__(self, n_qubits: int) -> None:
        self.angles: dict[int, Phase] = {}  # by term
        self.rounded = 0.0
        self._n_qubits = n_qubits
        self._edges, self._quarters = [0] * (n_qubits + 1), [0] * (n_qubits + 1)
        self._uses = [0] * (n_qubits + 1)  # by bit: the terms that have it
        self._parities = [0] * n_qubits  # by term. The first are the outputs.
        self._term_with: dict[int, int] = {}  # by parity, of those that have an angle
        self._phases: list[Phase] = []
        self._gone: set[int] = set()
        self._waiting: list[int] = []

    def add_diagram(self, spiders: Spiders) -> list[int]:
        """Return the parity that each qubit then holds."""
        first = len(self._edges)
        for around, phase in zip(spiders.neighbors, spiders.phases, strict=True):
            own = self._new_bit()
            self._edges[-1] = around << first
            self._add_angle(own, phase)
        for qubit, spider in enumerate(spiders.inputs):  # Summing (-1)^(bit·parity) makes the parity 0.
            self._add_signs(self._new_bit(), 2 << qubit | 1 << first + spider)
        self._phases.append(spiders.global_phase)
        spare = range(len(spiders.outputs), self._n_qubits)
        return [*(1 << first + spider for spider in spiders.outputs), *(2 << qubit for qubit in spare)]

    def add_gate(self, wires: list[int], kind: int, control: int, target: int, phase: Phase | None) -> None:
        for turn in _AROUND.get(kind, ()):
            self.add_gate(wires, turn, target, target, None)
        if kind == Kind.CX:
            wires[target] ^= wires[control]
        elif kind == Kind.CZ:
            self._add_signs(wires[control], wires[target])
        elif kind == Kind.H:
            before, wires[target] = wires[target], self._new_bit()
            self._add_signs(before, wires[target])
        elif phase is not None:
            self._phases.append(-phase / 2)
            self._add_angle(wires[target], phase)
        elif kind in _QUARTERS:
            self._add_quarters(wires[target], _QUARTERS[kind])
        else:
            if kind == Kind.Y:  # Y = iXZ
                self._add_quarters(wires[target], 2)
                self._add_quarters(_ONE, 1)
            wires[target] ^= _ONE
        for turn in reversed(_AROUND.get(kind, ())):
            self.add_gate(wires, Kind.S if turn == Kind.SDG else turn, target, target, None)

    def reduce(self, outputs: list[int]) -> None:
        for term, parity in enumerate(outputs):
            self._parities[term] = parity
            self._toggle_uses(parity, 1 << term)
        bits = range(self._n_qubits + 1, len(self._edges))
        # The bits that nothing uses go first, since summing those often frees the others.
        self._waiting = sorted(bits, key=lambda bit: (not self._uses[bit], -bit))
        while self._waiting:
            bit = self._waiting.pop()
            if bit not in self._gone and bit > self._n_qubits:
                self._settle(bit)

    def is_identity(self) -> bool:
        inputs = range(1, self._n_qubits + 1)
        return (
            len(self._gone) == len(self._edges) - self._n_qubits - 1
            and self._parities[: self._n_qubits] == [1 << bit for bit in inputs]
            and all(
                self._edges[bit] <= _ONE and (self._quarters[bit] + 2 * self._edges[bit]) % 4 == 0
                for bit in inputs
            )
        )

    def global_phase(self) -> Phase:
        return total([*self._phases, self._quarters[0] % 4 / 2])

    def _new_bit(self) -> int:
        for column in (self._edges, self._quarters, self._uses):
            column.append(0)
        return 1 << len(self._edges) - 1

    def _add_quarters(self, parity: int, count: int) -> None:
        """Modulo 4, a parity is the sum of its bits less twice the products of their pairs."""
        for bit in _bits(parity) if count % 4 else ():
            self._quarters[bit] += count
            if count % 2:
                self._edges[bit] ^= parity ^ 1 << bit

    def _add_signs(self, first: int, second: int) -> None:
        """Multiply by -1 where two parities are both 1."""
        for own, other in ((first, second), (second, first)):
            for bit in _bits(own):
                self._edges[bit] ^= other
        for bit in _bits(first & second):
            self._quarters[bit] += 2

    def _add_angle(self, parity: int, angle: Phase) -> None:
        self._parities.append(parity)
        self._toggle_uses(parity, 1 << len(self._parities) - 1)
        self._file(len(self._parities) - 1, angle if isinstance(angle, Symbolic) else as_float(angle))

    def _file(self, term: int, angle: Phase) -> None:
        """Give `term` its angle, and merge it with any term that has the same parity."""
        if self._parities[term] & _ONE:
            self._phases.append(angle)
            self._parities[term], angle = self._parities[term] ^ _ONE, -angle
        parity = self._parities[term]
        if (twin := self._term_with.pop(parity, None)) is not None:
            angle += self.angles.pop(twin)
            self._toggle_uses(parity, 1 << twin)
        if parity and not self._is_clifford(angle):
            self.angles[term], self._term_with[parity] = angle, term
            return
        self._toggle_uses(parity, 1 << term)
        if parity:
            self._add_quarters(parity, round(2 * as_float(angle)))
            self._waiting.append(parity.bit_length() - 1)

    def _is_clifford(self, angle: Phase) -> bool:
        rest = abs(math.remainder(as_float(angle), 0.5))
        self.rounded += rest if rest <= SLACKS[1] else 0
        return rest <= SLACKS[1]

    def _toggle_uses(self, parity: int, terms: int) -> None:
        for bit in _bits(parity & ~_ONE):
            self._uses[bit] ^= terms

    def _settle(self, bit: int) -> None:
        """Sum `bit` out, or see that some term is that bit alone."""
        if not self._uses[bit]:
            self._sum_out(bit)
        elif 1 << bit not in self._term_with:
            parity = min((self._parities[term] for term in _bits(self._uses[bit])), key=int.bit_count)
            if parity != 1 << bit:
                self._substitute(bit, parity)
        elif self._uses[bit].bit_count() == 1 and self._edges[bit] <= _ONE:
            self._sum_scalar(bit)

    def _sum_out(self, bit: int) -> None:
        around, quarters = self._detached(bit)
        self._gone.add(bit)
        if quarters % 2:  # 1 ± i(-1)^p = √2 · exp(±iπ/4) · (∓i)^p
            self._phases.append((2 - quarters) / 4)
            self._add_quarters(around, -quarters)
        elif zero := around ^ quarters // 2:  # The sum vanishes unless this parity is 0.
            solved = zero.bit_length() - 1
            if solved <= self._n_qubits:
                raise _Singular
            self._gone.add(solved)
            self._substitute(solved, zero ^ 1 << solved)

    def _sum_scalar(self, bit: int) -> None:
        """Sum out a spider that is joined to nothing, unless its symbols could make it vanish."""
        term = self._term_with[1 << bit]
        if not isinstance(self.angles[term], Symbolic):
            del self._term_with[1 << bit]
            around, quarters = self._detached(bit)
            angle = as_float(self.angles.pop(term)) + quarters / 2 + around
            self._phases.append(cmath.phase(1 + cmath.exp(1j * math.pi * angle)) / math.pi)
            self._gone.add(bit)

    def _substitute(self, bit: int, parity: int) -> None:
        """Write `parity` wherever `bit` stands. If it has that bit, this is a change of variables."""
        around, quarters = self._detached(bit)
        self._add_signs(parity, around)
        self._add_quarters(parity, quarters)
        terms, change, angles = self._uses[bit], parity ^ 1 << bit, {}
        self._toggle_uses(change, terms)
        for term in _bits(terms):
            if term >= self._n_qubits:
                angles[term] = self.angles.pop(term)
                del self._term_with[self._parities[term]]
            self._parities[term] ^= change
        for term, angle in angles.items():
            self._file(term, angle)

    def _detached(self, bit: int) -> tuple[int, int]:
        """Take away the edges and the quarter turns of `bit`, and return them."""
        around, quarters, own = self._edges[bit], self._quarters[bit] % 4, 1 << bit
        for other in _bits(around):
            self._edges[other] ^= own
        self._edges[bit] = self._quarters[bit] = 0
        return around, quarters


def _bits(number: int) -> Iterator[int]:
    while number:
        highest = number.bit_length() - 1
        yield highest
        number ^= 1 << highest
