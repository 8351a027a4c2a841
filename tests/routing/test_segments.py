"""Programs that measure, checked by following every branch with Qiskit's state vectors."""

import numpy as np
import pytest
from oracles import outcomes, random_circuit
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

from zxroute import route


def measuring_circuit(seed):
    rng, flag, out = np.random.default_rng(seed), ClassicalRegister(1, "flag"), ClassicalRegister(4, "out")
    circuit = QuantumCircuit(QuantumRegister(4, "data"), flag, out)
    for part in range(3):
        circuit.compose(random_circuit(4, 12, 10 * seed + part), inplace=True)
        circuit.measure(int(rng.integers(4)), flag[0])
        with circuit.if_test((flag, 1)) as otherwise:
            circuit.cx(0, 3)
            circuit.cx(1, 3)
            circuit.cx(2, 3)
        with otherwise:
            circuit.h(2)
        circuit.reset(int(rng.integers(4)))
    circuit.barrier()
    circuit.measure(range(4), out)
    return circuit


@pytest.mark.parametrize("seed", range(4))
def test_outcomes_and_names_survive(seed):
    source = measuring_circuit(seed)
    result = route(
        source,
        "line:5",
        effort=0,
        restore_layout=seed == 0,
        initial_layout=[4, 0, 2, 1] if seed == 1 else None,
    )
    circuit = result.to_qiskit()
    assert result.verdict
    assert [register.name for register in circuit.qregs + circuit.cregs] == ["data", "flag", "out"]
    assert outcomes(circuit) == pytest.approx(outcomes(source))
    assert seed or result.final_layout == result.initial_layout


def test_nothing_cancels_across_a_barrier():
    source = QuantumCircuit(2)
    source.t(0)
    source.barrier()
    source.tdg(0)
    assert [gate.name for gate in route(source, "line:2").to_qiskit().data] == ["t", "barrier", "tdg"]


def test_a_measurement_on_another_qubit_cuts_nothing():
    source = QuantumCircuit(3, 1)
    source.cx(0, 1)
    source.measure(2, 0)
    source.cx(0, 1)
    assert route(source, "line:3", effort=0).two_qubit_count == 0
