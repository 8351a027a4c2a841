import numpy as np
import pytest
from oracles import CLIFFORD, random_circuit
from qiskit.quantum_info import Statevector

from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.pauli.amplitudes import amplitude_of
from zxroute.pauli.tableau import rotation_form


def gates_of(circuit):
    return from_qiskit(circuit).unitary("test")


def assert_is_a_share_of(circuit, bits, phase):
    share = Statevector(circuit).data[sum(1 << qubit for qubit in np.flatnonzero(bits))]
    assert abs(share) > 0.01
    assert share / abs(share) == pytest.approx(np.exp(1j * np.pi * phase))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_it_is_qiskits_amplitude(seed):
    circuit = random_circuit(1 + seed % 6, 2 * seed, seed, CLIFFORD)
    assert_is_a_share_of(circuit, *amplitude_of(gates_of(circuit)))


@pytest.mark.parametrize("width", [63, 64, 65, 200])
@pytest.mark.parametrize("seed", range(5))
def test_across_words(width, seed):
    circuit, places = random_circuit(6, 150, seed, CLIFFORD), np.linspace(0, width - 1, 6).astype(int)
    bits, phase = amplitude_of(gates_of(circuit).moved(places, width))
    assert_is_a_share_of(circuit, bits[places], phase)


@pytest.mark.parametrize("seed", range(20))
def test_quarter_turns_about_any_axis(seed):
    circuit = random_circuit(4, 60, seed, (*CLIFFORD, "rx", "ry", "rz"))
    gates = gates_of(circuit)
    for index, item in enumerate(circuit.data):
        if item.params:
            circuit.data[index] = item.replace(operation=type(item.operation)(np.pi / 2))
    assert_is_a_share_of(circuit, *amplitude_of(gates.select(~gates.is_rotation), rotation_form(gates).axes))
