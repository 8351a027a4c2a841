from fractions import Fraction

import numpy as np
import pytest
import pyzx
from oracles import random_circuit, same_unitary, same_up_to_phase
from pyzx.circuit import gates as zx
from pyzx.symbolic import new_var
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator

from zxroute import InputError
from zxroute.convert.pyzx_circuits import from_pyzx, to_pyzx
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit

A, B, C = Fraction(2, 7), Fraction(5, 3), Fraction(1, 9)
GATES = [
    *(kind(1) for kind in (zx.HAD, zx.NOT, zx.Y, zx.Z, zx.S, zx.T, zx.SX)),
    *(kind(1, adjoint=True) for kind in (zx.S, zx.T, zx.SX)),
    *(kind(1, A) for kind in (zx.XPhase, zx.YPhase, zx.ZPhase)),
    *(kind(2, 0) for kind in (zx.CNOT, zx.CY, zx.CZ, zx.XCX, zx.SWAP, zx.CHAD, zx.CSX)),
    *(kind(2, 0, A) for kind in (zx.CRX, zx.CRY, zx.CRZ, zx.CPhase, zx.RXX, zx.RZZ)),
    *(kind(2, 0, 1) for kind in (zx.CCZ, zx.Tofolli, zx.CSWAP)),
    zx.CSX(2, 0, adjoint=True),
    zx.ParityPhase(A, 2, 0, 1),
    zx.PhaseGadget(A, 2, 0),
    zx.U2(1, A, B),
    zx.U3(1, A, B, C),
    zx.CU3(2, 0, A, B, C),
    zx.CU(2, 0, A, B, C, A),
]


def holding(*gates):
    circuit = pyzx.Circuit(3)
    circuit.gates += gates
    return circuit


def matrix_of(program):
    return Operator(to_qiskit(program)).reverse_qargs().data


@pytest.mark.slow
@pytest.mark.parametrize("gate", GATES, ids=str)
def test_every_gate_keeps_its_matrix(gate):
    assert same_up_to_phase(matrix_of(from_pyzx(holding(gate))), holding(gate).to_matrix())


@pytest.mark.skipif(not hasattr(zx, "PauliExponential"), reason="This PyZX has no such gate.")
@pytest.mark.parametrize("angle", [A, -B, 3 + C])
def test_a_pauli_exponential_keeps_its_global_phase(angle):
    circuit = holding(zx.PauliExponential("YXZ", angle, 2, 0, 1))
    assert np.allclose(matrix_of(from_pyzx(circuit)), circuit.to_matrix())


@pytest.mark.parametrize("seed", range(3))
def test_written_circuits_keep_their_matrix(seed):
    program = from_qiskit(random_circuit(3, 40, seed))
    assert same_up_to_phase(to_pyzx(program).to_matrix(), matrix_of(program))


def test_a_float_phase_is_in_units_of_pi():
    assert from_pyzx(holding(zx.XPhase(0, 0.75))).unitary("test").phases == (Fraction(3, 4),)


def test_symbols_pass_between_the_libraries():
    circuit = QuantumCircuit(3)
    circuit.crz(3 * Parameter("a") + 1, 0, 2)
    back = to_qiskit(from_pyzx(to_pyzx(from_qiskit(circuit))))
    assert same_unitary(back.assign_parameters([0.4]), circuit.assign_parameters([0.4]))


def test_a_pyzx_symbol_comes_back_as_itself():
    symbol = new_var("a", is_bool=False)
    assert to_pyzx(from_pyzx(holding(zx.ZPhase(0, symbol)))).gates[0].phase == symbol


def test_an_angle_that_pyzx_cannot_hold_is_named():
    circuit = QuantumCircuit(1)
    circuit.rz(Parameter("a").sin(), 0)
    with pytest.raises(InputError, match="not linear"):
        to_pyzx(from_qiskit(circuit))


def test_measurements_and_conditions_survive():
    circuit = holding(
        zx.Measurement(0, result_symbol="m[1]"), zx.Reset(0), zx.ConditionalGate("m", 2, zx.Z(1), 2)
    )
    assert to_pyzx(from_pyzx(circuit)).gates == circuit.gates


def test_a_condition_that_pyzx_cannot_hold_is_refused():
    circuit = QuantumCircuit(1, 2)
    with circuit.if_test((0, 1)):
        circuit.x(0)
    with pytest.raises(InputError, match="whole register"):
        to_pyzx(from_qiskit(circuit))


@pytest.mark.parametrize(
    ("gate", "message"),
    [(zx.CNOT(1, 1), "twice"), (zx.HAD(3), "outside"), (zx.PostSelect(0), "PostSelect is not supported")],
)
def test_bad_gates_are_named(gate, message):
    with pytest.raises(InputError, match=message):
        from_pyzx(holding(gate))
