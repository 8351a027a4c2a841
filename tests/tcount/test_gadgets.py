import numpy as np
import pytest
from oracles import CLIFFORD_T, random_circuit, same_up_to_phase
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import Statevector, random_statevector

import zxroute
from zxroute.gf2.echelon import echelon
from zxroute.gf2.matrix import pack, unpack
from zxroute.io.sources import as_program
from zxroute.pauli.blocks import Rotations
from zxroute.tcount import rewriter
from zxroute.tcount.hadamards import fewest_hadamards

TOFFOLIS = ("ccx", "ccx", "cx", "x", "t", "s")


def run(circuit, state, outcomes):
    """Simulate with the outcomes forced, and check that each was a fair coin."""
    bits = {}
    for gate in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in gate.qubits]
        if gate.name == "measure":
            bits[gate.clbits[0]] = outcome = next(outcomes)
            assert state.probabilities(qubits)[outcome] == pytest.approx(0.5)
            state = Statevector(state.data * (np.arange(state.dim) >> qubits[0] & 1 == outcome) * 2**0.5)
        elif gate.name == "if_else":
            if bits[gate.clbits[0]] == gate.operation.condition[1]:
                state = state.evolve(gate.operation.blocks[0], qubits)
        else:
            state = state.evolve(gate.operation, qubits)
    return state


def assert_acts_as(circuit, source):
    assert circuit.num_qubits <= 18
    start, rng = random_statevector(2**source.num_qubits, seed=0), np.random.default_rng(0)
    zeros = Statevector.from_int(0, 2 ** (circuit.num_qubits - source.num_qubits))
    size = circuit.num_clbits
    for outcomes in ([0] * size, [1] * size, *rng.integers(2, size=(2, size)).tolist()):
        found = run(circuit, start.expand(zeros), iter(outcomes))
        assert same_up_to_phase(found.data, start.evolve(source).expand(zeros).data)


def ladder():
    circuit = QuantumCircuit(7)
    for toffoli in ((0, 1, 4), (2, 4, 5), (3, 5, 6), (2, 4, 5), (0, 1, 4)):
        circuit.ccx(*toffoli)
    return circuit


@pytest.mark.parametrize("seed", range(8))
def test_hadamards_are_as_few_as_the_rank_of_the_commutation_matrix(seed):
    rotations = Rotations.of(as_program(random_circuit(5, 60, seed, CLIFFORD_T)).unitary("test"))
    x, z = (unpack(part, 5).astype(int) for part in rotations.axes[:2])
    rank = len(echelon(pack(np.triu(x @ z.T + z @ x.T) % 2)).pivots)
    assert np.count_nonzero(fewest_hadamards(rotations).body.rows[:, 0] == 0) == rank


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_every_outcome_gives_the_source(seed):
    source = random_circuit(5, 10, seed, TOFFOLIS)
    result = zxroute.reduce_t_count(source, ancillas=True, effort=0)
    assert result.verdict
    assert_acts_as(result.to_qiskit(), source)


@pytest.mark.slow
@pytest.mark.parametrize("cap", [3, 4, 6])
@pytest.mark.parametrize("extra", [(), ("rz",)])
def test_a_cap_reuses_ancillas_and_other_angles_stay_out_of_corrections(cap, extra):
    source = (
        ladder().compose(random_circuit(7, 12, cap, (*extra, "h", "cx"))).compose(ladder().reverse_bits())
    )
    result, plain = (zxroute.reduce_t_count(source, ancillas=each, effort=0) for each in (cap, False))
    assert 0 < result.ancillas <= cap
    assert result.t_count < plain.t_count
    assert result.other_rotations <= plain.other_rotations
    assert_acts_as(result.to_qiskit(), source)


@pytest.mark.slow
def test_exports():
    result = zxroute.reduce_t_count(ladder(), ancillas=True)
    assert (result.t_count, result.ancillas) == (19, 4)
    assert result.circuit.qubits == 11
    assert_acts_as(qasm3.loads(result.to_qasm(3)), ladder())
    assert_acts_as(qasm2.loads(result.to_qasm(2)), ladder())
    with pytest.raises(zxroute.InputError, match="nothing but gates"):
        result.to_qc()


def test_new_registers_take_unused_names():
    source = qasm2.loads('include "qelib1.inc"; qreg ancilla0[7]; creg gadget0[1];').compose(ladder())
    source.measure(0, 0)
    circuit = zxroute.reduce_t_count(source, ancillas=True, effort=0).to_qiskit()
    assert [register.name for register in circuit.qregs] == ["ancilla0", "ancilla1"]
    assert [register.name for register in circuit.cregs] == [f"gadget{index}" for index in range(5)]
    assert circuit.data[-1].clbits == (circuit.clbits[0],)


def test_a_wrong_correction_is_withheld(monkeypatch):
    right = rewriter.corrections
    monkeypatch.setattr(
        rewriter, "corrections", lambda each: (gates.select(np.s_[1:]) for gates in right(each))
    )
    with pytest.raises(zxroute.VerificationError):
        zxroute.reduce_t_count(ladder(), ancillas=True, effort=0)
