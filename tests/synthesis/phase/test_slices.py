import pytest
from oracles import ANY_ANGLE, CLIFFORD_T, assert_routes, random_circuit, random_edges, same_unitary
from qiskit import QuantumCircuit

import zxroute
from zxroute.circuit.gates import Kind, concatenate
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit
from zxroute.synthesis.phase.slices import slices_of, with_few_hadamards


def gates_of(circuit):
    return from_qiskit(circuit).unitary("this test")


@pytest.mark.parametrize("seed", range(10))
def test_slices_alternate_and_equal_the_circuit(seed):
    circuit = random_circuit(4, 60, seed)
    slices = slices_of(gates_of(circuit))
    assert same_unitary(to_qiskit(Program.of(concatenate(slices))), circuit)
    assert len(slices) % 2
    for index, part in enumerate(slices):
        assert ((part.rows[:, 0] == Kind.H) == index % 2).all()


def test_hadamards_are_reduced():
    circuit = QuantumCircuit(3)
    circuit.h([0, 1, 2])
    circuit.cx(0, 1)
    circuit.x(0)
    circuit.s(2)
    circuit.h([0, 1, 2])
    assert (with_few_hadamards(gates_of(circuit)).rows[:, 0] == Kind.H).sum() == 1


def test_a_free_gate_joins_the_larger_block():
    circuit = QuantumCircuit(6)
    circuit.cx(4, 5)
    circuit.cx(0, 1)
    circuit.h(0)
    for target in (1, 2, 3):
        circuit.t(0)
        circuit.cx(0, target)
    assert [len(part.pairs) for part in slices_of(gates_of(circuit))] == [1, 0, 4]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_routing_by_slices(seed):
    circuit = random_circuit(5, 50, seed, CLIFFORD_T if seed % 2 else ANY_ANGLE)
    result = zxroute.route(circuit, random_edges(6, seed), strategy="slice", restore_layout=seed < 4)
    assert result.strategy == "slice"
    assert_routes(circuit, result)


def test_a_long_block_shrinks():
    circuit = random_circuit(6, 400, 0, ("cx",) * 30 + ("t",))
    assert zxroute.route(circuit, "grid:2x3", strategy="slice").two_qubit_count < 100
