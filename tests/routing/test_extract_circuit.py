import numpy as np
import pytest
import pyzx
from oracles import fits, on_device, random_circuit, random_edges, same_unitary
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Operator

from zxroute import DeviceError, InputError, extract_circuit
from zxroute.routing.table import STRATEGIES


def diagram(source, *, reduced=True):
    graph = pyzx.Circuit.from_qasm(qasm2.dumps(source)).to_graph()
    if reduced:
        pyzx.full_reduce(graph)
    return graph


def source_circuit(seed):
    return random_circuit(4, 50, seed, ("h", "t", "tdg", "s", "cx", "cz", "ccx"))


@pytest.mark.slow
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("seed", range(3))
def test_qubits_start_and_end_on_their_own_numbers(strategy, seed):
    source, edges = source_circuit(seed), random_edges(4 + seed, seed, extra=1)
    graph = diagram(source, reduced=seed > 0)
    before = graph.to_json()
    circuit = qasm2.loads(extract_circuit(graph, arch=edges, strategy=strategy, effort=0).to_qasm())
    assert fits(circuit, edges)
    assert same_unitary(circuit, on_device(source, range(4 + seed), range(4 + seed)))
    assert graph.to_json() == before


@pytest.mark.parametrize("strategy", ["auto", "rowcol"])
def test_up_to_perm_leaves_out_a_permutation_of_the_inputs(strategy):
    source = source_circuit(0)
    found = extract_circuit(diagram(source), up_to_perm=True, arch="line:4", strategy=strategy, effort=0)
    missing = np.abs((Operator(qasm2.loads(found.to_qasm())).adjoint() @ Operator(source)).data)
    images = [int(missing[:, 1 << qubit].argmax()) for qubit in range(4)]
    assert sorted(images) == [1, 2, 4, 8]
    assert np.allclose(missing.max(axis=0), 1)


def test_one_qubit_that_was_never_simplified():
    source = QuantumCircuit(1)
    source.h(0)
    source.t(0)
    assert same_unitary(
        qasm2.loads(extract_circuit(diagram(source, reduced=False), arch="line:1").to_qasm()), source
    )


def test_without_a_device_it_is_pyzx_own():
    graph = diagram(source_circuit(1))
    assert extract_circuit(graph.copy()).gates == pyzx.extract_circuit(graph.copy()).gates


def test_bad_input():
    with pytest.raises(InputError, match="not a ZX diagram"):
        extract_circuit(pyzx.Circuit(2), arch="line:2")
    with pytest.raises(DeviceError, match="diagram has 4 qubits"):
        extract_circuit(diagram(source_circuit(0)), arch="line:3")


@pytest.mark.slow
def test_qubits_that_are_far_apart_on_a_device_in_pieces():
    """Spare qubits lie between them, and one qubit that meets no other is on a piece of its own."""
    source = QuantumCircuit(5)
    source.compose(source_circuit(2), range(4), inplace=True)
    source.t(4)
    edges = [(0, 5), (5, 1), (1, 6), (6, 2), (2, 3), (4, 7)]
    circuit = qasm2.loads(extract_circuit(diagram(source), arch=edges).to_qasm())
    assert fits(circuit, edges)
    assert same_unitary(circuit, on_device(source, range(8), range(8)))
