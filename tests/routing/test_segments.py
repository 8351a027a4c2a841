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


@pytest.mark.slow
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


def test_measuring_and_resetting_in_turn_makes_one_cut():
    source = QuantumCircuit(3, 3)
    source.h([0, 1])
    for qubit in (0, 1):
        source.measure(qubit, qubit)
        source.reset(qubit)
    source.x(1)
    source.cx([0, 1, 0], 2)
    source.measure(2, 2)
    result = route(source, "line:3", effort=0)
    assert result.two_qubit_count == 1
    assert outcomes(result.to_qiskit()) == pytest.approx(outcomes(source))


def syndrome_rounds(side, n_rounds):
    """A grid of qubits, numbered at random, on which every other one measures its neighbours' parity."""
    name = np.random.default_rng(0).permutation(side * side).reshape(side, side).tolist()
    checks = [(row, column) for row in range(side) for column in range(side) if (row + column) % 2]
    circuit = QuantumCircuit(side * side, len(checks))
    circuit.h(name[0][0])
    for _ in range(n_rounds):
        for down, right in ((0, 1), (1, 0), (-1, 0), (0, -1)):
            for row, column in checks:
                if 0 <= row + down < side and 0 <= column + right < side:
                    circuit.cx(name[row + down][column + right], name[row][column])
        for bit, (row, column) in enumerate(checks):
            circuit.measure(name[row][column], bit)
            circuit.reset(name[row][column])
    return circuit


def test_a_program_that_fits_gains_no_gate():
    source = syndrome_rounds(5, 3)
    assert route(source, "grid:7x7", effort=0).two_qubit_count <= source.count_ops()["cx"]


@pytest.mark.slow
@pytest.mark.parametrize("restore", [False, True])
@pytest.mark.parametrize("effort", [0, 1])
def test_one_plan_for_many_segments_keeps_the_outcomes(restore, effort):
    source = syndrome_rounds(3, 2)
    result = route(source, "line:10", effort=effort, restore_layout=restore)
    assert outcomes(result.to_qiskit()) == pytest.approx(outcomes(source))
    assert not restore or result.final_layout == result.initial_layout


def test_the_layout_sees_past_a_barrier():
    source = QuantumCircuit(6)
    for pairs in ([(0, 3), (1, 4)], [(2, 5), (3, 1)], [(4, 2)]):
        source.cx(*zip(*pairs, strict=True))
        source.barrier()
    assert route(source, "line:6").two_qubit_count == 5


@pytest.mark.slow
@pytest.mark.parametrize("restore", [False, True])
def test_branches_share_their_moves(restore):
    source = QuantumCircuit(6, 2)
    source.h([0, 2])
    source.measure(2, 0)
    for _ in range(5):
        with source.if_test((0, 1)):
            source.cx(0, 5)
        source.ry(0.4, 0)
    source.cx(5, 4)
    source.measure(4, 1)
    result = route(source, "line:6", initial_layout=range(6), restore_layout=restore)
    assert outcomes(result.to_qiskit()) == pytest.approx(outcomes(source))
    assert result.two_qubit_count <= 5 + 2 * 12 + 1  # Bridges would take 5 * 16.
    assert not restore or result.final_layout == result.initial_layout
