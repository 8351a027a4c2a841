"""The standard gates and the modifiers. A control makes a global phase visible, so each phase is kept."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, Qubit, library
from qiskit.quantum_info import Operator

from zxroute.errors import FormatError
from zxroute.formats import dialects, limits

_MOST_REPEATS = 16  # A higher power is taken of the matrix.


class Factor(NamedTuple):
    """A Qiskit gate that acts where each control has its value. Every gate is a product of these."""

    gate: Any
    targets: tuple[Qubit, ...] = ()
    controls: tuple[tuple[Qubit, bool], ...] = ()


class Definition(NamedTuple):
    n_angles: int
    n_qubits: int
    factors: Callable[[Sequence[Any], Sequence[Qubit]], list[Factor]]


def phase(angle: Any) -> Factor:
    return Factor(library.GlobalPhaseGate(angle))


def inverted(factors: list[Factor]) -> list[Factor]:
    return [factor._replace(gate=factor.gate.inverse()) for factor in reversed(factors)]


def controlled(factors: list[Factor], qubits: Sequence[Qubit], value: bool = True) -> list[Factor]:
    added = tuple((qubit, value) for qubit in qubits)
    return [factor._replace(controls=added + factor.controls) for factor in factors]


def raised(factors: list[Factor], qubits: Sequence[Qubit], exponent: float) -> list[Factor]:
    """Return the principal power, which takes each eigenvalue's angle from above -π up to π."""
    is_whole = exponent == int(exponent)
    is_symbolic = any(factor.gate.is_parameterized() for factor in factors)
    if len(factors) == 1 and isinstance(factors[0].gate, _ROTATIONS) and (is_whole or is_symbolic):
        return [factors[0]._replace(gate=factors[0].gate.base_class(exponent * factors[0].gate.params[0]))]
    if is_whole and (is_symbolic or abs(exponent) <= _MOST_REPEATS):
        limits.GATES.check(len(factors) * abs(int(exponent)))
        return (factors if exponent > 0 else inverted(factors)) * abs(int(exponent))
    if is_symbolic:
        raise FormatError("A gate with symbolic angles has a fractional power. Write it out as rotations.")
    if len(factors) == 1:  # A power passes through the controls.
        return [part._replace(controls=factors[0].controls) for part in _power_of(factors[0], exponent)]
    circuit = QuantumCircuit(list(qubits))
    for factor in factors:
        append(circuit, factor)
    return _power_of(Factor(library.UnitaryGate(Operator(circuit)), tuple(qubits)), exponent)


def _power_of(factor: Factor, exponent: float) -> list[Factor]:
    matrix = (
        Operator(factor.gate.to_matrix() if not factor.targets else factor.gate)
        .power(exponent, assume_unitary=True)
        .data
    )
    if len(matrix) == 1:
        return [phase(np.angle(matrix[0, 0]))]
    if len(matrix) == 2 and abs(matrix[0, 1]) < 1e-15:
        low, high = np.angle(np.diag(matrix))
        return [phase(low), Factor(library.PhaseGate(high - low), factor.targets)]
    return [Factor(library.UnitaryGate(matrix), factor.targets)]


def append(circuit: QuantumCircuit, factor: Factor) -> None:
    gate, targets, controls = factor
    if isinstance(gate, library.GlobalPhaseGate):
        if not controls or gate.params[0] == 0:
            circuit.global_phase += gate.params[0]
            return
        gate, targets = library.PhaseGate(gate.params[0]), (controls[-1][0],)
    wires = [qubit for qubit, _ in controls if qubit not in targets]
    if wires and not isinstance(gate, Barrier):
        gate, targets = gate.control(len(wires), annotated=False), (*wires, *targets)
    flips = [(library.XGate(), [qubit]) for qubit, value in controls if not value]
    for operation, operands in [*flips, (gate, targets), *flips]:
        circuit.append(operation, operands, copy=False)


def _plain(gate: Callable[..., Any], n_angles: int, n_targets: int = 1, n_controls: int = 0) -> Definition:
    def factors(angles: Sequence[Any], qubits: Sequence[Qubit]) -> list[Factor]:
        return controlled([Factor(gate(*angles), tuple(qubits[n_controls:]))], qubits[:n_controls])

    return Definition(n_angles, n_controls + n_targets, factors)


def _foreign(gate: dialects.ForeignGate) -> Definition:
    def factors(angles: Sequence[Any], qubits: Sequence[Qubit]) -> list[Factor]:
        return [Factor(part, tuple(qubits[at] for at in operands)) for part, operands in gate.parts(*angles)]

    return Definition(gate.n_angles, gate.n_qubits, factors)


def _u(qubits: Sequence[Qubit], theta: Any, phi: Any, lam: Any, gamma: Any) -> list[Factor]:
    """Return exp(iγ) times Qiskit's U."""
    return [phase(gamma), Factor(library.UGate(theta, phi, lam), tuple(qubits))]


def _u3(angles: Sequence[Any], qubits: Sequence[Qubit]) -> list[Factor]:
    theta, phi, lam = angles
    return _u(qubits, theta, phi, lam, -(phi + lam) / 2)


_ROTATIONS = (library.RXGate, library.RYGate, library.RZGate, library.PhaseGate, library.GlobalPhaseGate)
_QISKIT = {name: gate.base_class for name, gate in library.get_standard_gate_name_mapping().items()}
_one_control = partial(_plain, n_controls=1)

# The built-in gates, and those of stdgates.inc.
STANDARD = {
    **{name: _plain(_QISKIT[name], 0) for name in ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx")},
    **{name: _plain(_QISKIT[name], 1) for name in ("p", "rx", "ry", "rz")},
    **{f"c{name}": _one_control(_QISKIT[name], 0) for name in "xyzh"},
    **{f"c{name}": _one_control(_QISKIT[name], 1) for name in ("p", "rx", "ry", "rz")},
    "swap": _plain(library.SwapGate, 0, n_targets=2),
    "cswap": _one_control(library.SwapGate, 0, n_targets=2),
    "ccx": _plain(library.XGate, 0, n_controls=2),
    "id": Definition(0, 1, lambda angles, qubits: []),
    "U": Definition(3, 1, lambda angles, qubits: _u(qubits, angles[0], angles[1], angles[2], angles[0] / 2)),
    "u2": Definition(2, 1, lambda angles, qubits: _u3((np.pi / 2, *angles), qubits)),
    "u3": Definition(3, 1, _u3),
    "cu": Definition(4, 2, lambda angles, qubits: controlled(_u(qubits[1:], *angles), qubits[:1])),
    "gphase": Definition(1, 0, lambda angles, qubits: [phase(*angles)]),
}
STANDARD |= {"CX": STANDARD["cx"], "cphase": STANDARD["cp"], "phase": STANDARD["p"], "u1": STANDARD["p"]}


def built_in_gates(*, is_from_braket: bool) -> dict[str, Definition]:
    """Return the gates that a file may use without defining them."""
    foreign = dialects.UNDEFINED | dialects.QUANTINUUM | dialects.BRAKET
    gates = {name: _foreign(gate) for name, gate in foreign.items()} | STANDARD
    return gates | {"U": _foreign(dialects.BRAKET_U)} if is_from_braket else gates
