"""Cutting any circuit into large phase polynomials, between layers of Hadamards (Nash et al., IV)."""

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase

_UNDER_HADAMARDS: dict[int, Kind] = {Kind.SX: Kind.S, Kind.SXDG: Kind.SDG, Kind.RX: Kind.RZ}
_EXCHANGED: dict[int, Kind] = {Kind.X: Kind.Z, Kind.Y: Kind.Y, Kind.Z: Kind.X}
_OPPOSITE: dict[int, Kind] = {Kind.S: Kind.SDG, Kind.SDG: Kind.S}
_Gate = tuple[int, int, int, Phase | None]


def slices_of(gates: GateList, *, delays_hadamards: bool = True) -> list[GateList]:
    """Return an equal circuit as a phase polynomial, Hadamards, and so on, ending with a polynomial."""
    gates = with_few_hadamards(gates, passes_gates=delays_hadamards)
    rows = gates.rows.tolist()
    times = _earliest_times(rows)
    sizes = np.bincount(times[gates.rows[:, 0] >= Kind.CX], minlength=(times.max(initial=0) + 1) // 2 * 2 + 1)
    # The second sweep is the first on the reversed circuit.
    _gather(rows[::-1], times[::-1], sizes)
    times = len(sizes) - 1 - times
    _gather(rows, times, sizes[::-1])
    times = len(sizes) - 1 - times
    order = np.argsort(times, kind="stable").astype(np.int32)
    return gates.select(order).split(np.searchsorted(times[order], np.arange(1, len(sizes))))


def with_few_hadamards(gates: GateList, *, passes_gates: bool = True) -> GateList:
    """Return an equal circuit in which only Hadamards change the basis, each put off until it cannot be.

    Two that meet cancel. One passes a Pauli gate and shortens H·S·H. If it `passes_gates`, it also turns
    a CNOT into a CZ or back.
    """
    plain = [part for gate in gates for part in _spelt_out(gate)]
    out, waiting = Builder(gates.n_qubits), [False] * gates.n_qubits
    for (kind, control, target, phase), following in zip(plain, _next_kinds(plain), strict=True):
        if kind == Kind.H:
            waiting[target] = not waiting[target]
        elif kind in _EXCHANGED:
            out.add(_EXCHANGED[kind] if waiting[target] else kind, target)
        elif kind >= Kind.CX:
            for qubit in () if passes_gates else (control, target):
                _release(out, waiting, qubit)
            _add_coupling(out, waiting, kind, control, target)
        elif kind in _OPPOSITE and waiting[target] and following == Kind.H:
            for part in (_OPPOSITE[kind], Kind.H, _OPPOSITE[kind]):
                out.add(part, target)
        else:
            _release(out, waiting, target)
            if phase is None:
                out.add(kind, target)
            else:
                out.rotate(kind, target, phase)
    for qubit in range(gates.n_qubits):
        _release(out, waiting, qubit)
    return out.build()


def _spelt_out(gate: _Gate) -> list[_Gate]:
    kind, qubit, _, phase = gate
    if kind == Kind.RY:
        turned = _spelt_out((Kind.RX, qubit, qubit, phase))
        return [(Kind.SDG, qubit, qubit, None), *turned, (Kind.S, qubit, qubit, None)]
    if kind in _UNDER_HADAMARDS:
        hadamard = (Kind.H, qubit, qubit, None)
        return [hadamard, (_UNDER_HADAMARDS[kind], qubit, qubit, phase), hadamard]
    return [gate]


def _next_kinds(gates: list[_Gate]) -> list[int | None]:
    """Return the kind of the next gate on each gate's target."""
    upcoming: dict[int, int] = {}
    kinds = []
    for kind, control, target, _ in reversed(gates):
        kinds.append(upcoming.get(target))
        upcoming[control] = upcoming[target] = kind
    return kinds[::-1]


def _add_coupling(out: Builder, waiting: list[bool], kind: int, control: int, target: int) -> None:
    """A gate acts along Z or X on each qubit, and a Hadamard exchanges those. Only X with X has no name."""
    is_target_x = waiting[target] != (kind == Kind.CX)
    if waiting[control] and is_target_x:
        _release(out, waiting, control)
    if waiting[control]:
        out.cx(target, control)
    else:
        out.add(Kind.CX if is_target_x else Kind.CZ, control, target)


def _release(out: Builder, waiting: list[bool], qubit: int) -> None:
    if waiting[qubit]:
        out.add(Kind.H, qubit)
        waiting[qubit] = False


class _Runs:
    """On each qubit, gates along one axis in a row commute. This tracks the latest time in each such run."""

    def __init__(self) -> None:
        self._runs: dict[int, tuple[str, int, int]] = {}  # the axis, its latest time, and that before it

    def bound(self, row: list[int]) -> int:
        """Return the latest time of a recorded gate that `row` does not commute with."""
        return max(self._joined(qubit, axis)[2] for qubit, axis in _axes(row))

    def record(self, row: list[int], time: int) -> None:
        for qubit, axis in _axes(row):
            _, latest, before = self._joined(qubit, axis)
            self._runs[qubit] = axis, max(latest, time), before

    def _joined(self, qubit: int, axis: str) -> tuple[str, int, int]:
        run = self._runs.get(qubit, (axis, 0, 0))
        return run if run[0] == axis else (axis, run[1], run[1])


def _axes(row: list[int]) -> list[tuple[int, str]]:
    kind, control, target = row
    if kind >= Kind.CX:
        return [(control, "Z"), (target, "X" if kind == Kind.CX else "Z")]
    return [(target, Kind(kind).name if kind in (Kind.H, Kind.X, Kind.Y) else "Z")]


def _earliest_times(rows: list[list[int]]) -> np.ndarray:
    """Hadamards take the odd times, and the other gates the even ones."""
    runs, times = _Runs(), []
    for row in rows:
        bound = runs.bound(row)
        times.append(bound + (bound + (row[0] == Kind.H)) % 2)
        runs.record(row, times[-1])
    return np.array(times, dtype=np.int64)


def _gather(rows: list[list[int]], times: np.ndarray, sizes: np.ndarray) -> None:
    """Move each gate on to the largest block that it can reach, and Hadamards as far as they go.

    The gates come last first, and `runs` counts time from the end.
    """
    runs, end = _Runs(), len(sizes) - 1
    for index, row in enumerate(rows):
        time, limit = int(times[index]), end - runs.bound(row)
        if row[0] < Kind.CX:
            time = limit - (limit - time) % 2
        else:
            sizes[time] -= 1
            time = limit - limit % 2 - 2 * int(sizes[time : limit + 1 : 2][::-1].argmax())
            sizes[time] += 1
        times[index] = time
        runs.record(row, end - time)
