"""The Qiskit circuit that a program leaves, with what must be known of its bits to keep its meaning."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit, Parameter, Qubit
from qiskit.circuit.classical import expr

from zxroute.circuit.conditions import Comparison
from zxroute.errors import FormatError
from zxroute.formats import limits
from zxroute.formats.qasm3.expressions import Duration, number
from zxroute.formats.qasm3.gates import Factor, append


class Output:
    def __init__(self, n_physical: int) -> None:
        self.circuit = QuantumCircuit([Qubit() for _ in range(n_physical)])
        self.inputs: list[Parameter] = []
        self.depth = 0  # how many tests of measured bits are open
        self._has_physical, self._is_in_loop = n_physical > 0, False
        self._registers: dict[tuple[Clbit, ...], ClassicalRegister] = {}
        self._names: dict[str, int] = {}  # of the registers, with how often each has been asked for
        self._measured: set[Clbit] = set()
        self._inverted: list[Clbit] = []
        self._protected: list[Clbit] = []

    def finished(self) -> QuantumCircuit:
        for unused in self.inputs:
            if not self.circuit.has_parameter(unused):
                self.circuit.global_phase += unused - unused  # Qiskit has no other way to declare one.
        return self.circuit

    def new_qubits(self, name: str, size: int | None) -> Any:
        """Return a register, or with no `size` one qubit."""
        if self._has_physical:
            raise FormatError("The file has both declared qubits and physical ones. Use only one kind.")
        limits.QUBITS.check(self.circuit.num_qubits + (size or 1))
        self.circuit.add_register(register := QuantumRegister(1 if size is None else size, self._free(name)))
        return register[0] if size is None else register

    def new_bits(self, name: str, size: int | None) -> Any:
        limits.BITS.check(self.circuit.num_clbits + (size or 1))
        self.circuit.add_register(
            register := ClassicalRegister(1 if size is None else size, self._free(name))
        )
        self._registers[tuple(register)] = register
        return register[0] if size is None else register

    def add_gates(self, factors: Sequence[Factor]) -> None:
        for factor in factors:
            append(self.circuit, factor)

    def measure(self, qubits: Sequence[Qubit], bits: Sequence[Clbit]) -> None:
        if len(qubits) != len(bits):
            raise FormatError(f"This measures {len(qubits)} qubits into {len(bits)} bits. Give one for each.")
        for qubit, bit in zip(qubits, bits, strict=True):
            if bit in self._protected:
                raise FormatError("A subroutine measures into a bit that it was passed. Use another bit.")
            flips = [qubit] * (self._inverted.count(bit) % 2)
            for flipped in flips:
                self.circuit.x(flipped)
            self.circuit.measure(qubit, bit)
            for flipped in flips:
                self.circuit.x(flipped)
        self._measured.update(bits)

    def delay(self, duration: Any, qubits: Sequence[Qubit]) -> None:
        if not isinstance(duration, Duration) or not duration.length >= 0:
            raise FormatError("A delay needs a duration that is not negative. Give one such as 100ns.")
        if len(qubits) > 1:  # They wait together, from when the last is free.
            self.circuit.barrier(qubits)
        length = round(duration.length) if duration.unit == "dt" else duration.length
        self.circuit.delay(length, list(qubits), duration.unit)

    def check_holds(self, bits: list[Clbit], value: Any) -> None:
        """An assignment to bits is taken only if they already hold the value."""
        is_untouched = self._measured.isdisjoint([*bits]) and not self._is_in_loop and not self._inverted
        if not (getattr(reading := number(value), "is_plain", False) and list(reading.bits) == bits) and not (
            reading == 0 and is_untouched
        ):
            raise FormatError(
                "Only a measurement can set a bit. Compute this from the results instead; "
                "Stim leaves it out with skip_dets_and_obs=True."
            )

    def branch(self, test: Comparison, if_equal: Callable[[], None] | None, otherwise: Any) -> None:
        with self._deeper():
            with self.circuit.if_test((self._tested(test), test.value)) as else_:
                if if_equal:
                    if_equal()
            if otherwise:
                with else_:
                    otherwise()

    def repeat(self, test: Comparison, body: Callable[[], None] | None) -> None:
        tested, was_in_loop, self._is_in_loop = self._tested(test), self._is_in_loop, True
        condition = (tested, test.value) if test.equal else expr.not_equal(tested, test.value)
        with self._deeper(), self.circuit.while_loop(condition):
            if body:
                body()
        self._is_in_loop = was_in_loop

    @contextmanager
    def inverting(self, bit: Clbit) -> Iterator[None]:
        """Meanwhile, a measurement into `bit` records the opposite of its outcome."""
        self._inverted.append(bit)
        yield
        self._inverted.pop()

    @contextmanager
    def protecting(self, bits: Sequence[Clbit]) -> Iterator[None]:
        """Bits that are passed by value cannot be copied, so meanwhile they may not change."""
        before, self._protected = self._protected, [*self._protected, *bits]
        try:
            yield
        finally:
            self._protected = before

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self.depth += 1
        limits.NESTING.check(self.depth)
        yield
        self.depth -= 1

    def _tested(self, test: Comparison) -> Any:
        if any(bit in test.bits for bit in self._inverted):
            raise FormatError("A subroutine tests a bit that its caller inverts. Remove the '^ 1'.")
        return self._registers.get(test.bits, test.bits[0])

    def _free(self, wanted: str) -> str:
        """A declaration in a block or subroutine makes a new register each time that it runs."""
        name = wanted
        while name in self._names:
            self._names[wanted] += 1
            name = f"{wanted}_{self._names[wanted]}"
        self._names[name] = 0
        return name
