"""What a caller may know about the start and the end of a circuit, and the error that they accept."""

from typing import NamedTuple

from zxroute.pauli.sums import PauliSum


class Assumptions(NamedTuple):
    """Each makes "equal" mean less, and the verdict states it.

    Attributes:
        n_qubits: The width of the source.
        zeros: The qubits that start in |0>. With None, any may be in any state.
        measured_only: Only the measurements' outcomes matter, and not the state that is left.
        observables: Only these expectation values matter.
        tolerance: A bound on the operator norm of the difference.
        has_clean_spares: Whether, with `zeros`, all qubits past the source's start in |0> too.
    """

    n_qubits: int = 0
    zeros: tuple[int, ...] | None = None
    measured_only: bool = False
    observables: tuple[PauliSum, ...] | None = None
    tolerance: float = 0.0
    has_clean_spares: bool = True

    def __bool__(self) -> bool:
        return bool(self.note)

    @property
    def note(self) -> str:
        notes = {
            f"if {self._zeros_in_words()} in 0": self.zeros is not None,
            "only in the outcomes of the measurements": self.measured_only,
            "only in the expectation values of the observables": self.observables is not None,
            f"to within {self.tolerance:.3g} in the operator norm": self.tolerance > 0,
        }
        return "; ".join(note for note, applies in notes.items() if applies)

    def zeros_among(self, n_qubits: int) -> list[int]:
        """Return the qubits that start in |0>, with the spare ones up to `n_qubits`."""
        spare = range(self.n_qubits, n_qubits) if self.zeros is not None and self.has_clean_spares else ()
        return sorted({*(qubit for qubit in self.zeros or () if qubit < n_qubits), *spare})

    def _zeros_in_words(self) -> str:
        zeros = self.zeros or ()
        if (
            zeros
            and set(zeros) >= set(range(self.n_qubits))
            and (self.has_clean_spares or len(zeros) == zeros[-1] + 1)
        ):
            return "all qubits start" if self.has_clean_spares else f"qubits 0 to {zeros[-1]} start"
        parts = [f"qubit{'s' * (len(zeros) > 1)} {', '.join(map(str, zeros))}"] * bool(zeros)
        parts += ["any spare qubits"] * self.has_clean_spares
        return f"{' and '.join(parts)} start{'s' * (len(zeros) == 1 and not self.has_clean_spares)}"
