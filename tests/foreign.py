"""One of every gate that Cirq, pytket and PennyLane have."""

import contextlib
from itertools import product

from qiskit.quantum_info import random_unitary

ANGLES = (0.3, -0.7, 1.1, 0.45, 0.9)


def cirq_gates():
    import cirq

    powers = [cirq.X, cirq.Y, cirq.Z, cirq.H, cirq.CZ, cirq.CX, cirq.SWAP, cirq.ISWAP, cirq.CCX, cirq.CCZ]
    for gate in (*powers, cirq.XX, cirq.YY, cirq.ZZ):
        yield from (gate**exponent for exponent in (1, 0.5, -0.5, 0.25, -0.25, 0.3))
    yield from (rotation(0.3) for rotation in (cirq.rx, cirq.ry, cirq.rz, cirq.ms, cirq.givens, cirq.riswap))
    yield from (cirq.MatrixGate(random_unitary(2**width, seed=0).data) for width in (1, 2, 3))
    yield from (cirq.I, cirq.CSWAP, cirq.FSimGate(0.3, 0.7), cirq.PhasedFSimGate(*ANGLES))
    yield from (cirq.Y.controlled(), cirq.H.controlled(), cirq.X.controlled(3, control_values=[0, 1, 1]))
    yield from (cirq.rz(0.3).controlled(2), cirq.global_phase_operation(1j).gate.controlled(2, [0, 1]))
    yield cirq.PhasedXPowGate(phase_exponent=0.3, exponent=0.7)
    yield cirq.PhasedXZGate(x_exponent=0.3, z_exponent=0.7, axis_phase_exponent=0.1)
    yield cirq.PhasedISwapPowGate(phase_exponent=0.3, exponent=0.7)
    yield from (cirq.TwoQubitDiagonalGate(ANGLES[:4]), cirq.ThreeQubitDiagonalGate((ANGLES * 2)[:8]))
    yield from (cirq.QuantumFourierTransformGate(3), cirq.PhaseGradientGate(num_qubits=3, exponent=0.3))
    yield from (cirq.QubitPermutationGate([1, 2, 0]), cirq.DensePauliString("XYZ", coefficient=-1j))
    yield cirq.PauliStringPhasorGate(cirq.DensePauliString("XYZ"), exponent_neg=0.3)
    yield from cirq.SingleQubitCliffordGate.all_single_qubit_cliffords


def pytket_circuits():
    """Find each gate's numbers of angles and qubits by trying them."""
    from pytket import Circuit, OpType
    from pytket.circuit import CircBox, PauliExpBox, QControlBox, Unitary2qBox
    from pytket.pauli import Pauli

    names = list(OpType.__members__)
    plain = names[: names.index("Barrier")] + names[names.index("ISWAP") : names.index("ClassicalTransform")]
    for name in (*plain, "BRIDGE"):
        for n_qubits, n_angles in product((3, 2, 1, 0), range(6)):
            with contextlib.suppress(RuntimeError, ValueError, IndexError):
                circuit = Circuit(3).add_gate(getattr(OpType, name), ANGLES[:n_angles], [2, 0, 1][:n_qubits])
                circuit.get_unitary()
                break
        else:
            raise AssertionError(name)
        yield circuit
    yield Circuit(3).add_gate(PauliExpBox([Pauli.X, Pauli.Y, Pauli.Z], 0.3), [2, 0, 1])
    yield Circuit(3).add_gate(Unitary2qBox(random_unitary(4, seed=0).data), [2, 0])
    yield Circuit(3).add_gate(QControlBox(CircBox(Circuit(2).V(0).CX(0, 1))), [2, 0, 1])


def pennylane_operations():
    import pennylane as qml

    for name in sorted(qml.ops.qubit.__ops__ | {"CNOT", "CY", "CZ", "CH", "CCZ", "CSWAP", "Toffoli", "CRot"}):
        kind = getattr(qml, name, None)
        n_wires, n_angles = (getattr(kind, field, None) for field in ("num_wires", "num_params"))
        is_plain = isinstance(n_wires, int) and isinstance(n_angles, int) and n_wires <= 4
        if is_plain and (not n_angles or kind.ndim_params == (0,) * n_angles):
            yield kind(*ANGLES[:n_angles], wires=[2, 0, 3, 1][:n_wires])
    yield from (kind(0.3, [2, 0]) for kind in (qml.CRX, qml.CRY, qml.CRZ, qml.CPhase, qml.MultiRZ))
    yield from (qml.GlobalPhase(0.3), qml.GlobalPhase(0.3, wires=1), qml.PauliRot(0.3, "XYZ", [2, 0, 1]))
    yield from (qml.adjoint(qml.S(1)), qml.adjoint(qml.T(1)), qml.pow(qml.X(1), 0.5), qml.QFT([2, 0, 1]))
    yield qml.MultiControlledX([2, 0, 3, 1], control_values=[0, 1, 1])
    yield qml.ctrl(qml.Rot(*ANGLES[:3], 1), [2, 0], [0, 1])
    yield qml.QubitUnitary(random_unitary(4, seed=0).data, [2, 0])
