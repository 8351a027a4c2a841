from fractions import Fraction

import numpy as np
import pytest
import pyzx
from oracles import CLIFFORD, CLIFFORD_T, random_circuit, same_unitary, stim_tableau
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter

from zxroute.circuit.program import Program
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit
from zxroute.gf2.matrix import unpack
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.tableau import rotation_form
from zxroute.verification.compare import prove_in_place


def gates_of(circuit):
    return from_qiskit(circuit).unitary("test")


@pytest.mark.parametrize("n_qubits", [3, 63, 64, 65])
def test_the_frame_is_the_inverse_tableau(n_qubits):
    circuit = random_circuit(n_qubits, 12 * n_qubits, seed=1, gates=CLIFFORD)
    frame = rotation_form(gates_of(circuit)).frame
    x, z = unpack(frame.x, n_qubits), unpack(frame.z, n_qubits)
    x2x, x2z, z2x, z2z, x_signs, z_signs = stim_tableau(circuit).inverse().to_numpy()
    negative = (frame.power - (x & z).sum(axis=1)) % 4 == 2
    for ours, of_x, of_z in ((x, x2x, z2x), (z, x2z, z2z), (negative, x_signs, z_signs)):
        assert np.array_equal(ours[0::2], of_x)
        assert np.array_equal(ours[1::2], of_z)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_merging_keeps_the_unitary(seed):
    circuit = random_circuit(1 + seed % 4, 80, seed)
    assert same_unitary(to_qiskit(Program.of(merge_rotations(gates_of(circuit)))), circuit)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_merging_reaches_the_t_count_of_full_reduce(seed):
    gates = gates_of(random_circuit(5, 80, seed, CLIFFORD_T))
    graph = to_pyzx(Program.of(gates)).to_graph()
    pyzx.full_reduce(graph)
    assert len(merge_rotations(gates).phases) == pyzx.tcount(graph)


def test_no_rotation_is_too_small_to_keep():
    circuit = QuantumCircuit(1)
    circuit.t(0)
    circuit.rz(np.pi / 2**70, 0)
    circuit.tdg(0)
    assert merge_rotations(gates_of(circuit)).phases == (Fraction(1, 2**70),)


def test_symbols_merge_and_cancel():
    a, b = Parameter("a"), Parameter("b")
    circuit = QuantumCircuit(2)
    circuit.rz(a, 0)
    circuit.rx(a, 1)
    circuit.cx(0, 1)
    circuit.rz(-a, 0)
    circuit.rx(b, 1)
    merged = merge_rotations(gates_of(circuit))
    assert len(merged.phases) == 1
    bound = to_qiskit(Program.of(merged)).assign_parameters([0.3, 1.2])
    assert same_unitary(bound, circuit.assign_parameters([0.3, 1.2]))


@pytest.mark.parametrize("n_qubits", [4, 63, 64, 65])
def test_the_merged_circuit_is_equal_with_its_global_phase(n_qubits):
    gates = gates_of(random_circuit(n_qubits, 600, seed=2))
    proof = prove_in_place(gates, merge_rotations(gates), method="merging")
    assert proof
    assert np.exp(1j * np.pi * proof.phase) == pytest.approx(1)
