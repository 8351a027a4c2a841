"""Writing diagonal gates as PyZX does: each run of them on a qubit becomes T, its adjoint, or the like."""

from fractions import Fraction

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import eighth_turns

_EIGHTHS: dict[int, int] = {Kind.S: 2, Kind.Z: 4, Kind.SDG: 6}


def with_short_phase_runs(gates: GateList) -> GateList:
    """Return the same gates up to a global phase, with Clifford+T runs merged through controls.

    A run by 3π/4 or 5π/4 would take two gates. It leaves a Z instead, and Paulis travel on to the end.
    """
    out, n_qubits = Builder(gates.n_qubits), gates.n_qubits
    runs = [0] * n_qubits  # in eighths of a turn; they come before the Paulis
    x, z = [False] * n_qubits, [False] * n_qubits

    def close(qubit: int) -> None:
        eighths = (runs[qubit] + 1) % 4 - 1
        z[qubit] ^= (runs[qubit] - eighths) % 8 == 4
        runs[qubit] = 0
        if eighths == 2:
            out.add(Kind.S, qubit)
        elif eighths:
            out.rotate(Kind.RZ, qubit, Fraction(eighths, 4))

    for kind, control, target, phase in gates:
        eighths = _EIGHTHS.get(kind) if phase is None else eighth_turns(phase) if kind == Kind.RZ else None
        if eighths is not None:
            runs[target] += -eighths if x[target] else eighths
        elif kind in (Kind.X, Kind.Y):
            x[target], z[target] = not x[target], z[target] ^ (kind == Kind.Y)
        elif kind == Kind.CZ:
            out.add(kind, control, target)
            z[control], z[target] = z[control] ^ x[target], z[target] ^ x[control]
        elif kind == Kind.CX:
            close(target)
            out.cx(control, target)
            x[target], z[control] = x[target] ^ x[control], z[control] ^ z[target]
        elif phase is not None:
            if kind != Kind.RZ:
                close(target)
            is_reversed = (x[target] and kind != Kind.RX) ^ (z[target] and kind != Kind.RZ)
            out.rotate(kind, target, -phase if is_reversed else phase)
        else:
            close(target)
            out.add(kind, target)
            x[target], z[target] = (
                (z[target], x[target]) if kind == Kind.H else (x[target] ^ z[target], z[target])
            )
    for qubit in range(n_qubits):
        close(qubit)
        for kind in (Kind.Z,) * z[qubit] + (Kind.X,) * x[qubit]:
            out.add(kind, qubit)
    return out.build()
