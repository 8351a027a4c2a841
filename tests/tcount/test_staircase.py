import math

import numpy as np
import pytest

import zxroute


def assert_climbs(n_steps, inputs):
    circuit, expected = zxroute.toffoli_staircase(n_steps), inputs.copy()
    for step in range(0, 2 * n_steps, 2):
        expected[step + 2] ^= expected[step] & expected[step + 1]
    bits = np.vstack([inputs, np.zeros((circuit.num_qubits - len(inputs), inputs.shape[1]), bool)])
    for gate in circuit.data:
        assert gate.name == "ccx"
        first, second, target = (circuit.find_bit(qubit).index for qubit in gate.qubits)
        bits[target] ^= bits[first] & bits[second]
    assert np.array_equal(bits[: len(inputs)], expected)
    assert not bits[len(inputs) :].any()


@pytest.mark.parametrize("n_steps", range(1, 10))
def test_truth_table(n_steps):
    width = 2 * n_steps + 1
    assert_climbs(n_steps, np.arange(1 << width) >> np.arange(width)[:, None] & 1 == 1)


@pytest.mark.parametrize("n_steps", [15, 16, 17, 100, 255, 1024])
def test_long_staircases(n_steps):
    inputs = np.random.default_rng(0).random((2 * n_steps + 1, 200))
    inputs[1::2] *= np.geomspace(0.5, 1, 200)  # Long carries need nearly every factor to be 1.
    assert_climbs(n_steps, inputs < 0.5)
    circuit = zxroute.toffoli_staircase(n_steps)
    assert circuit.depth() <= 4 * math.log2(n_steps) + 4
    assert circuit.num_qubits <= 3 * n_steps


@pytest.mark.parametrize("n_steps", [0, 2.0, 1 << 20])
def test_bad_lengths(n_steps):
    with pytest.raises(zxroute.InputError, match="whole number from 1"):
        zxroute.toffoli_staircase(n_steps)
