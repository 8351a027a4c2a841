"""Finding out which rotations of a circuit turn on the same Boolean function of its inputs.

In the circuit's path sum, with a variable for each Hadamard, every rotation has a parity as its
*condition*. A Toffoli forces its target to a quadratic function. Where the quadratic parts of several
such equations cancel, a linear one is left, which makes parities equal that are different Paulis.
Those sums are the directions along which the signature of the T gates vanishes, so linear algebra finds
them all (after Amy and Lunderville, arXiv:2410.23493).
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from zxroute.circuit.ccz import CCZ_SIZE
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import QUARTER, eighth_turns
from zxroute.gf2.integers import combination, dependencies, set_bits
from zxroute.pauli.blocks import Rotations
from zxroute.tcount.hadamards import fewest_hadamards


class Conditions:
    """A parity is an integer with a bit for each variable. Bit 0 is the constant 1.

    Attributes:
        parities: That of each rotation, and then those of the Clifford phases.
        spent: The rotations, as bits, that an equation rests on. Their conditions mean nothing any more.
    """

    def __init__(self, gates: GateList, zeros: Sequence[int] = ()) -> None:
        size = self._n_rotations = len(gates.phases)
        self.parities, self.spent = [0] * size, 0
        self._eighths = [eighth_turns(phase) for phase in gates.phases]
        self._wires = [0 if qubit in zeros else 2 << qubit for qubit in range(gates.n_qubits)]
        self._paths: list[int] = []
        opening, body = fewest_hadamards(Rotations.of(gates, np.full(size, QUARTER)))
        self._run(opening + body if zeros else body)

    def equations(self, random: Random, noise: float) -> Iterator[None]:
        """Use one equation after another, and yield between them. Those that spend least go first."""
        yield
        is_moving = True
        while is_moving:
            is_moving, directions = False, self._directions()
            directions.sort(
                key=lambda pair: (pair[1] & ~self.spent).bit_count() * (1 + noise * random.random())
            )
            for direction, _ in directions:
                if self._sum_along(direction & sum(self._paths)):
                    is_moving = True
                    yield

    def of_ccz(self, first: int) -> list[int] | None:
        """Return the parities of the CCZ whose rotations start at `first`, unless one of them is spent."""
        is_spent = self.spent >> first & (1 << CCZ_SIZE) - 1
        return None if is_spent else self.parities[first : first + CCZ_SIZE]

    def _run(self, gates: GateList) -> None:
        wires, rotation = self._wires, 0
        for kind, control, target, phase in gates:
            if kind == Kind.CX:
                wires[target] ^= wires[control]
            elif kind == Kind.S:
                self._add_quarter(wires[target], 1)
            elif kind == Kind.H:
                self._paths.append(path := 2 << len(wires) + len(self._paths))
                for parity, sign in ((wires[target], 1), (path, 1), (wires[target] ^ path, -1)):
                    self._add_quarter(parity, sign)
                wires[target] = path
            else:
                self.parities[rotation] = wires[target] ^ (phase != QUARTER)
                rotation += 1

    def _add_quarter(self, parity: int, sign: int) -> None:
        self.parities.append(parity)
        self._eighths.append(2 * sign)

    def _directions(self) -> list[tuple[int, int]]:
        """Return a basis of the directions that can be summed, each with the rotations that it flips."""
        random, width, n_wires = Random(0), len(self._paths) + 40, len(self._wires)
        probes: dict[int, int] = defaultdict(lambda: random.getrandbits(2 * width))
        marks: dict[int, int] = defaultdict(int)
        flips: dict[int, int] = defaultdict(int)
        for qubit, wire in enumerate(self._wires):
            for variable in set_bits(wire):
                marks[variable] |= 1 << qubit
        for index, parity in enumerate(self.parities[: self._n_rotations]):
            variables, both = list(set_bits(parity & ~1)), 0
            for variable in variables:
                both ^= probes[variable]
            # Random entries of a⊗a stand for the signature. Other angles must not be flipped at all.
            eighths = self._eighths[index]
            mark = 1 << width + index if eighths is None else (both & both >> width) * (eighths % 2)
            for variable in variables:
                marks[variable] ^= mark << n_wires
                flips[variable] |= 1 << index
        touched = [flips[path] for path in self._paths]
        return [
            (combination(self._paths, mask), combination(touched, mask))
            for mask in dependencies([marks[path] for path in self._paths])
        ]

    def _sum_along(self, direction: int) -> bool:
        """Sum a direction, if earlier sums have left it one along which the phase changes linearly."""
        if not direction or any((wire & direction).bit_count() & 1 for wire in self._wires):
            return False
        near = (index for index, parity in enumerate(self.parities) if parity & direction)
        flipped = [index for index in near if (self.parities[index] & direction).bit_count() & 1]
        constant = low = sign = 0
        squares: dict[int, int] = defaultdict(int)
        for index in flipped:
            parity, eighths = self.parities[index], self._eighths[index]
            if eighths is None:
                return False
            eighths = -eighths if parity & 1 else eighths
            constant += eighths
            if eighths & 1:
                low, sign = low ^ parity, sign ^ low & parity
                for variable in set_bits(parity >> 1):
                    squares[variable] ^= parity >> 1
            sign ^= parity * (eighths >> 1 & 1)
        if any(squares.values()):
            return False
        self.spent |= sum(1 << index for index in flipped if index < self._n_rotations)
        self._solve(direction, constant, sign)
        return True

    def _solve(self, direction: int, constant: int, sign: int) -> None:
        """Along `direction` the phase gains `constant` eighths, and a half turn where `sign` is 1."""
        start = 1 << direction.bit_length() - 1
        sign = sign & ~start & ~1 | constant >> 2 & 1
        self._substitute(start, 0)
        if constant % 4:
            self._add_quarter(sign, -1)
        elif sign >> len(self._wires) + 1:
            latest = 1 << sign.bit_length() - 1
            self._substitute(latest, sign ^ latest)

    def _substitute(self, variable: int, value: int) -> None:
        self._paths.remove(variable)
        for parities in (self.parities, self._wires):
            parities[:] = [each ^ variable ^ value if each & variable else each for each in parities]
