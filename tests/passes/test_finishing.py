import numpy as np
import pytest
from oracles import ANY_ANGLE, random_circuit, same_unitary
from qiskit import QuantumCircuit

from zxroute.circuit.metrics import two_qubit_count, two_qubit_depth
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import to_qiskit
from zxroute.io.sources import as_program
from zxroute.passes.finishing import finished
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import skeleton_of


def before_and_after(circuit):
    gates, home = as_program(circuit).unitary("This"), np.arange(circuit.num_qubits, dtype=np.int32)
    result = realize(finished(skeleton_of(gates), gates.n_qubits), gates, home, home)
    assert same_unitary(to_qiskit(Program.of(result)), circuit)
    return gates, result


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_it_keeps_the_matrix_and_adds_no_gate_or_layer(seed):
    before, after = before_and_after(random_circuit(2 + seed % 4, 60, seed, ANY_ANGLE))
    assert two_qubit_count(after) <= two_qubit_count(before)
    assert two_qubit_depth(after) <= two_qubit_depth(before)


@pytest.mark.parametrize("seed", range(10))
def test_a_clifford_on_two_qubits_needs_at_most_three_gates(seed):
    circuit = random_circuit(2, 40, seed, ("h", "s", "cx", "cz"))
    assert two_qubit_count(before_and_after(circuit)[1]) <= 3


def test_a_swap_adds_one_gate_to_a_zz_rotation():
    circuit = QuantumCircuit(2)
    circuit.rzz(0.3, 0, 1)
    circuit.rx(0.2, 0)
    circuit.swap(0, 1)
    assert two_qubit_count(before_and_after(circuit)[1]) == 3


def test_commuting_gates_along_a_chain_take_two_rounds():
    circuit = QuantumCircuit(8)
    for qubit in range(7):
        circuit.rzz(0.1 + qubit, qubit, qubit + 1)
    assert two_qubit_depth(before_and_after(circuit)[1]) == 4
