from itertools import combinations

import pytest
from oracles import CLIFFORD_T, random_circuit, same_unitary
from qiskit import QuantumCircuit

import zxroute


def spider_nest(n_qubits, qubits):
    """T gates on all fifteen parities of four qubits, which do nothing."""
    circuit = QuantumCircuit(n_qubits)
    for *controls, target in (subset for size in range(1, 5) for subset in combinations(qubits, size)):
        for control in controls:
            circuit.cx(control, target)
        circuit.t(target)
        for control in controls:
            circuit.cx(control, target)
    return circuit


def status(a, b):
    return zxroute.verify(a, b, method="phase-polynomial").status


@pytest.mark.parametrize("n_qubits", [4, 64, 65, 200])
def test_blocks_are_decided_both_ways(n_qubits):
    source = random_circuit(n_qubits, 300, 0, ("cx", "t", "x", "ccz"))
    result = source.compose(spider_nest(n_qubits, [0, 1, 2, n_qubits - 1]))
    assert status(source, result) == "equal"
    for fault in ("cz", "cs"):
        wrong = result.copy()
        getattr(wrong, fault)(0, n_qubits - 1)
        assert status(source, wrong) == "different"


def test_nests_between_hadamards():
    source, result = QuantumCircuit(40), QuantumCircuit(40)
    for seed in range(5):
        part = random_circuit(40, 80, seed)
        source.compose(part, inplace=True)
        result.compose(part.compose(spider_nest(40, range(seed, 40, 10))), inplace=True)
    assert zxroute.verify(source, result, method="merging").status == "undecided"
    assert zxroute.verify(source, result) == zxroute.Verdict("equal", "phase-polynomial")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_it_never_contradicts_the_matrices(seed):
    source = random_circuit(4, 25, seed, CLIFFORD_T)
    result = spider_nest(4, range(4)).compose(source)
    del result.data[3 * seed % len(result.data)]
    assert status(source, result) in ("undecided", "equal" if same_unitary(source, result) else "different")
