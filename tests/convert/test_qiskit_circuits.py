import math
from fractions import Fraction

import numpy as np
import pytest
from oracles import random_circuit, same_unitary
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate, Parameter, library
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford, random_unitary

from zxroute import InputError
from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind
from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit

STANDARD = [gate for gate in library.get_standard_gate_name_mapping().values() if isinstance(gate, Gate)]


def alone(operation):
    circuit = QuantumCircuit(max(operation.num_qubits, 1))
    circuit.append(operation, range(operation.num_qubits)[::-1])
    return circuit


@pytest.mark.parametrize("gate", STANDARD, ids=lambda gate: gate.name)
@pytest.mark.parametrize("angles", [(0.3, -1.1, 2.5, 0.7), (math.pi, math.pi / 2, -math.pi, 2 * math.pi)])
def test_every_standard_gate_keeps_its_matrix(gate, angles):
    circuit = alone(type(gate)(*angles[: len(gate.params)]) if gate.params else gate)
    assert same_unitary(to_qiskit(from_qiskit(circuit)), circuit)


@pytest.mark.parametrize(
    "operation",
    [
        library.MCXGate(4),
        library.CXGate(ctrl_state=0),
        library.CCXGate(ctrl_state=1),
        library.HGate().control(2, annotated=True),
        library.PermutationGate([2, 0, 1]),
        library.PauliEvolutionGate(SparsePauliOp("XYZ"), 0.4),
        library.UnitaryGate(random_unitary(2, seed=1)),
        library.UnitaryGate(random_unitary(8, seed=1)),
        random_clifford(3, seed=1),
    ],
    ids=lambda operation: operation.name,
)
def test_unusual_operations_are_expanded_without_ancillas(operation):
    assert same_unitary(to_qiskit(from_qiskit(alone(operation))), alone(operation))


@pytest.mark.parametrize(
    ("matrix", "cnots"),
    [
        (np.kron(random_unitary(2, seed=1), library.YGate().to_matrix()), 0),
        (library.CYGate().to_matrix(), 1),
        (library.RZZGate(2e-5).to_matrix(), 2),
        (library.iSwapGate().to_matrix(), 2),
        (library.SwapGate().to_matrix(), 3),
        (random_unitary(4, seed=2), 3),
    ],
)
def test_a_two_qubit_matrix_is_exact_and_minimal(matrix, cnots):
    circuit = alone(library.UnitaryGate(matrix))
    program = from_qiskit(circuit)
    assert same_unitary(to_qiskit(program), circuit)
    assert two_qubit_count(program.unitary("test")) == cnots


def test_a_user_gate_with_a_standard_name_keeps_its_own_meaning():
    impostor = QuantumCircuit(1, name="h")
    impostor.t(0)
    assert same_unitary(to_qiskit(from_qiskit(alone(impostor.to_gate()))), impostor)


@pytest.mark.parametrize("kind", [Kind.RX, Kind.RY, Kind.RZ])
@pytest.mark.parametrize("eighths", range(-9, 17))
def test_rotations_keep_their_global_phase(kind, eighths):
    builder, expected = Builder(1), QuantumCircuit(1)
    builder.rotate(kind, 0, Fraction(eighths, 4))
    getattr(expected, kind.name.lower())(eighths * math.pi / 4, 0)
    assert Operator(to_qiskit(Program.of(builder.build()))) == Operator(expected)


def test_the_inverse_is_exact():
    gates = from_qiskit(random_circuit(3, 60, seed=0)).unitary("test")
    assert Operator(to_qiskit(Program.of(gates + gates.inverse()))) == Operator(np.eye(8))


def test_parameters_survive():
    theta = Parameter("theta")
    circuit = QuantumCircuit(2)
    circuit.cry(2 * theta + 1, 0, 1)
    circuit.rx(theta.sin(), 0)
    result = to_qiskit(from_qiskit(circuit))
    assert same_unitary(result.assign_parameters({theta: 0.7}), circuit.assign_parameters({theta: 0.7}))


def test_measurements_conditions_and_registers_survive():
    flag, out = ClassicalRegister(1, "flag"), ClassicalRegister(2, "out")
    circuit = QuantumCircuit(QuantumRegister(2, "data"), flag, out)
    circuit.measure(0, flag[0])
    circuit.reset(0)
    circuit.barrier()
    with circuit.if_test((out, 2)) as otherwise:
        circuit.cx(1, 0)
        with circuit.if_test((out[1], 1)):
            circuit.measure(1, out[0])
    with otherwise:
        circuit.h(1)
    assert to_qiskit(from_qiskit(circuit)) == circuit


def test_loops_are_unrolled():
    circuit, expected = QuantumCircuit(1), QuantumCircuit(1)
    with circuit.for_loop(range(3)) as index:
        circuit.rx(0.1 * index, 0)
    expected.rx(0.3, 0)
    assert same_unitary(to_qiskit(from_qiskit(circuit)), expected)


def test_an_opaque_gate_is_named():
    with pytest.raises(InputError, match="'mystery' is unknown"):
        from_qiskit(alone(Gate("mystery", 1, [])))


def test_an_angle_that_is_not_finite_is_refused():
    with pytest.raises(InputError, match="not finite"):
        from_qiskit(alone(library.RZGate(math.inf)))
