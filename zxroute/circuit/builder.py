"""Writing a gate list one gate at a time."""

from collections.abc import Sequence

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import QUARTER, Phase, as_float, eighth_turns
from zxroute.circuit.symbols import Symbolic, total

# For each rotation: the gates of 0 to 3 quarter turns, and the global phase (in π/4) that they leave out.
_QUARTER_TURNS: dict[int, tuple[tuple[tuple[Kind, ...], int], ...]] = {
    Kind.RX: (((), 0), ((Kind.SX,), -1), ((Kind.X,), -2), ((Kind.SXDG,), -3)),
    Kind.RY: (((), 0), ((Kind.Z, Kind.H), 0), ((Kind.Y,), -2), ((Kind.H, Kind.Z), 4)),
    Kind.RZ: (((), 0), ((Kind.S,), -1), ((Kind.Z,), -2), ((Kind.SDG,), -3)),
}
_MINUS_QUARTER = -QUARTER


class Builder:
    """Collects gates in time order. It trusts its caller to pass distinct qubits that exist.

    Every method keeps the global phase.
    """

    def __init__(self, n_qubits: int) -> None:
        self.n_qubits = n_qubits
        self._global_phase = 0.0
        self._symbolic_shifts: list[Phase] = []
        self._rows: list[int] = []
        self._phases: list[Phase] = []

    def __len__(self) -> int:
        return len(self._rows) // 3

    def build(self) -> GateList:
        rows = np.array(self._rows, dtype=np.int32).reshape(-1, 3)
        global_phase = total([self._global_phase, *self._symbolic_shifts])
        return GateList(self.n_qubits, rows, tuple(self._phases), global_phase)

    def shift(self, phase: Phase) -> None:
        """Add to the global phase."""
        if isinstance(phase, Symbolic):
            self._symbolic_shifts.append(phase)
        else:
            self._global_phase = (self._global_phase + as_float(phase)) % 2

    def add(self, kind: int, qubit: int, target: int | None = None) -> None:
        """Add a Clifford gate. For CX and CZ, `qubit` is the control."""
        self._rows += (kind, qubit, qubit if target is None else target)

    def rotate(self, kind: int, qubit: int, phase: Phase) -> None:
        """Add an RX, RY or RZ, as Clifford gates if `phase` is exactly a multiple of π/2."""
        eighths = eighth_turns(phase)
        if eighths is None or eighths % 2:
            self._rows += (kind, qubit, qubit)
            self._phases.append(phase)
            return
        whole_turns, quarters = divmod(eighths // 2, 4)
        cliffords, left_out = _QUARTER_TURNS[kind][quarters]
        for clifford in cliffords:
            self.add(clifford, qubit)
        self._global_phase += left_out / 4 + whole_turns % 2

    def phase(self, qubit: int, phase: Phase) -> None:
        """Give `phase` to the state 1."""
        self.rotate(Kind.RZ, qubit, phase)
        self.shift(phase / 2 if isinstance(phase, Symbolic) else as_float(phase) / 2)

    def extend(self, gates: GateList, qubits: Sequence[int] | None = None) -> None:
        """Add `gates`, with its qubit i on `qubits[i]`."""
        placed = gates if qubits is None else gates.moved(qubits, self.n_qubits)
        self._rows += placed.rows.ravel().tolist()
        self._phases += placed.phases
        self.shift(placed.global_phase)

    def cx(self, control: int, target: int) -> None:
        self._rows += (Kind.CX, control, target)

    def swap(self, first: int, second: int) -> None:
        self.cx(first, second)
        self.cx(second, first)
        self.cx(first, second)

    def parity_phase(self, qubits: Sequence[int], phase: Phase) -> None:
        """Rotate by `phase` about the product of Z on all of `qubits`."""
        *controls, target = qubits
        for control in controls:
            self.cx(control, target)
        self.rotate(Kind.RZ, target, phase)
        for control in reversed(controls):
            self.cx(control, target)

    def controlled_phase(self, control: int, target: int, phase: Phase) -> None:
        """Give `phase` to the state 11."""
        eighths = eighth_turns(phase)
        if eighths is not None and eighths % 8 == 4:
            self.add(Kind.CZ, control, target)
        elif eighths is None or eighths % 8:
            self.rotate(Kind.RZ, control, phase / 2)
            self.rotate(Kind.RZ, target, phase / 2)
            self.parity_phase((control, target), -phase / 2)
            self.shift(phase / 4)

    def ccz(self, a: int, b: int, c: int) -> None:
        """Add the seven T gates and six CNOTs of a CCZ: 4abc is a signed sum of the seven parities."""
        for control, phase in ((b, _MINUS_QUARTER), (a, QUARTER), (b, _MINUS_QUARTER), (a, QUARTER)):
            self.cx(control, c)
            self.rotate(Kind.RZ, c, phase)
        self.rotate(Kind.RZ, b, QUARTER)
        self.parity_phase((a, b), _MINUS_QUARTER)
        self.phase(a, QUARTER)

    def toffoli(self, a: int, b: int, target: int) -> None:
        self.add(Kind.H, target)
        self.ccz(a, b, target)
        self.add(Kind.H, target)
