"""Programs that measure, checked by following every branch with Qiskit's state vectors."""

from collections import Counter

import numpy as np
import pytest
from oracles import random_circuit
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import XGate
from qiskit.quantum_info import Statevector

from zxroute import route


def branches(circuit, qubits, state, bits):
    """Return (unnormalised state, bits) for each way that `circuit` can run."""
    runs = [(state, bits)]
    for gate in circuit.data:
        on = [qubits[circuit.find_bit(qubit).index] for qubit in gate.qubits]
        runs = [after for run in runs for after in _step(gate, on, *run)]
    return runs


def _step(gate, on, state, bits):
    if gate.name in ("measure", "reset"):
        for value in (0, 1):
            part = state.evolve(np.diag([1 - value, value]), on)
            if np.linalg.norm(part.data) > 1e-9:
                is_reset = gate.name == "reset"
                yield (
                    part.evolve(XGate(), on) if is_reset and value else part,
                    bits if is_reset else {**bits, gate.clbits[0]: value},
                )
    elif gate.name == "if_else":
        register, wanted = gate.operation.condition
        holds = sum(bits.get(bit, 0) << place for place, bit in enumerate(register)) == wanted
        block = gate.operation.params[0 if holds else 1]
        yield from [(state, bits)] if block is None else branches(block, on, state, bits)
    else:
        yield state if gate.name == "barrier" else state.evolve(gate.operation, on), bits


def outcomes(circuit):
    found = Counter()
    for state, bits in branches(
        circuit, range(circuit.num_qubits), Statevector.from_int(0, (2,) * circuit.num_qubits), {}
    ):
        found[tuple(bits.get(bit, 0) for bit in circuit.clbits)] += np.linalg.norm(state.data) ** 2
    return dict(found)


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
