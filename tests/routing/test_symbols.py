"""Symbols stay exact and the user's own, and the global phase is kept."""

import numpy as np
import pytest
import pyzx
from oracles import on_device, random_circuit
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter, ParameterVector
from qiskit.quantum_info import Operator

import zxroute
from zxroute.routing.table import STRATEGIES

A, B = Parameter("a"), Parameter("b")


def assert_exactly(source, result, values=()):
    found = result.to_qiskit().assign_parameters(values)
    expected = on_device(source.assign_parameters(values), result.initial_layout, result.final_layout)
    assert Operator(found) == Operator(expected)


def rotations(*angles):
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    for angle in angles:
        circuit.rz(angle, 1)
    return circuit


@pytest.mark.parametrize(
    ("angle", "value"), [(A.abs(), -0.7), (A.cos().arccos(), 4.0), (A.sin().arcsin(), 2.5)]
)
def test_angles_that_agree_only_on_an_interval_do_not_cancel(angle, value):
    source = rotations(angle, -A)
    assert_exactly(source, zxroute.route(source, "line:2", effort=0), [value])
    assert not zxroute.verify(rotations(angle), rotations(A))


def test_equal_expressions_cancel_and_can_still_be_bound():
    source = rotations(2 * A.sin() + B, -B, -2 * A.sin())
    result = zxroute.route(source, "line:2", effort=0)
    assert result.other_rotations == 0
    assert_exactly(source, result, [0.3, 0.4])
    assert_exactly(source, result, {A: 0.3, B: 0.4})


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_keeps_the_parameters_and_the_phase(strategy):
    vector, source = ParameterVector("θ", 12), QuantumCircuit(3, global_phase=0.3)
    for index, angle in enumerate(vector):
        source.crx(angle * vector[0] if index == 5 else angle, index % 3, (index + 1) % 3)
    source.global_phase += vector[1] / 3
    result = zxroute.route(source, "line:4", strategy=strategy, effort=0)
    assert result.verdict
    assert list(result.to_qiskit().parameters) == list(vector)
    assert_exactly(source, result, np.linspace(0.1, 2, 12))


@pytest.mark.slow
@pytest.mark.parametrize("verify", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_the_global_phase_is_kept(seed, verify):
    source = random_circuit(4, 60, seed)
    result = zxroute.route(source, "line:5", effort=0, verify=verify)
    assert_exactly(source, result)
    assert Operator(qasm3.loads(result.to_qasm(3))) == Operator(result.to_qiskit())


@pytest.mark.parametrize("function", ["arcsin", "arccos", "arctan"])
def test_inverse_functions_have_the_names_of_openqasm_3(function, tmp_path):
    result = zxroute.route(rotations(getattr(A, function)()), "line:2", effort=0)
    assert f"{function}(a)" in result.to_qasm(3)
    (tmp_path / "result.qasm").write_text(result.to_qasm(3))
    assert zxroute.verify(result, tmp_path / "result.qasm")


@pytest.mark.parametrize(
    "name", ["permutation", "clifford", "cx", "measure", "barrier", "unitary", "if_else"]
)
def test_own_gate_with_a_name_of_qiskits(name):
    own, source = QuantumCircuit(2, name=name), QuantumCircuit(2)
    own.h(0)
    own.cy(0, 1)
    source.append(own.to_gate(), [1, 0])
    result = zxroute.route(source, "line:2", effort=0)
    assert_exactly(QuantumCircuit(2).compose(own, [1, 0]), result)


def test_measurement_of_pyzx_keeps_its_symbol():
    source = pyzx.Circuit(2)
    source.add_gate("CNOT", 0, 1)
    source.add_gate(pyzx.circuit.gates.Measurement(1, result_symbol="outcome"))
    assert zxroute.route(source, "line:2", effort=0).circuit.gates[-1].result_symbol == "outcome"
