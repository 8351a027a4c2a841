import pytest
from qiskit import QuantumCircuit


@pytest.fixture
def multiplier():
    """Build the schoolbook circuit that adds ab to c, in GF(2)[x] over a modulus given as an integer."""

    def build(modulus):
        size = modulus.bit_length() - 1
        circuit = QuantumCircuit(3 * size)
        for i in range(size):
            power = 1 << i
            for j in range(size):
                for k in (k for k in range(size) if power >> k & 1):
                    circuit.ccx(i, size + j, 2 * size + k)
                power = power << 1 ^ modulus * (power >> size - 1)
        return circuit

    return build
