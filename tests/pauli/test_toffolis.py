import pytest
from oracles import random_circuit, same_unitary
from qiskit import QuantumCircuit

from zxroute.circuit.gates import Kind
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.toffolis import merge_toffolis


def n_quarter_turns(gates):
    return sum(kind in (Kind.S, Kind.SDG) for kind, *_ in gates)


@pytest.mark.parametrize("expanded", [False, True])
def test_toffolis_with_the_same_controls_cancel_there(expanded):
    circuit = QuantumCircuit(4)
    circuit.ccx(0, 1, 2)
    circuit.ccx(0, 1, 3)
    gates = from_qiskit(circuit).unitary("A test")
    if expanded:
        gates = from_qiskit(to_qiskit(Program.of(gates))).unitary("A test")
    assert n_quarter_turns(merge_rotations(gates)) == 3
    assert n_quarter_turns(merge_toffolis(gates)) == 0
    assert len(merge_toffolis(gates).phases) == 8


@pytest.mark.parametrize("seed", range(20))
def test_flipping_keeps_the_unitary(seed):
    circuit = random_circuit(4, 40, seed, ("ccx", "ccz", "ccz", "cx", "t", "tdg", "x", "h"))
    merged = merge_toffolis(from_qiskit(circuit).unitary("A test"))
    assert same_unitary(to_qiskit(Program.of(merged)), circuit)
