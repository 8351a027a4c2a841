"""Hiding symbolic angles from PyZX, which rounds coefficients and holds only polynomials."""

from zxroute.circuit.phase import Phase
from zxroute.circuit.symbols import Symbolic, Value, Variable, substituted


class Masks:
    """Gives each symbolic sum a plain, real variable. Sums that are equal or opposite share one."""

    def __init__(self) -> None:
        self._names: dict[Symbolic, str] = {}
        self._meanings: dict[str, Value] = {}

    def masked(self, phase: Phase) -> Phase:
        if not isinstance(phase, Symbolic):
            return phase
        sign = 1 if phase.terms[0][0] > 0 else -1
        meaning = Symbolic(phase.terms) if sign > 0 else -Symbolic(phase.terms)
        name = self._names.setdefault(meaning, f"mask{len(self._names)}")
        self._meanings[name] = meaning
        return Symbolic.of(Variable(name)) * sign + phase.constant

    def unmasked(self, phase: Phase) -> Phase:
        return substituted(phase, self._meanings)
