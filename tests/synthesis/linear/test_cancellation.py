from oracles import random_circuit, same_unitary

from zxroute.circuit.gates import GateList
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit
from zxroute.synthesis.linear.cancellation import cancel_pairs


def test_the_unitary_is_kept():
    removed = 0
    for seed in range(20):
        circuit = random_circuit(3, 80, seed, gates=("cx", "cx", "cx", "cx", "h", "cz", "t", "rx", "y", "sx"))
        gates = from_qiskit(circuit).unitary("The test")
        fewer = cancel_pairs(gates)
        assert same_unitary(to_qiskit(Program.of(fewer)), circuit)
        removed += len(gates) - len(fewer)
    assert removed > 100


def test_nested_pairs_cancel_and_blocked_ones_stay():
    assert not len(cancel_pairs(GateList.from_cnots(3, [(0, 1), (1, 2), (1, 2), (0, 1)])))
    assert len(cancel_pairs(GateList.from_cnots(3, [(0, 1), (1, 2), (0, 1)]))) == 3
