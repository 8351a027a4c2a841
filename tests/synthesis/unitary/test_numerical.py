"""Numerical fits reach the bound that counting parameters gives, and are exact by Qiskit's matrices."""

import numpy as np
import pytest
from qiskit.quantum_info import Operator, random_unitary

import zxroute
from zxroute.device.resolve import as_device
from zxroute.synthesis.unitary import numerical
from zxroute.synthesis.unitary.ansatz import brick_wall, flattened
from zxroute.synthesis.unitary.least_squares import damped_step, gram


def haar(n_qubits, n_inputs=None, seed=3):
    return random_unitary(2**n_qubits, seed=seed).data[:, : None if n_inputs is None else 2**n_inputs]


def assert_builds(result, columns):
    """For a little-endian result that uses the whole device."""
    rows, inputs = (
        [sum((index >> bit & 1) << at for bit, at in enumerate(layout)) for index in range(size)]
        for layout, size in zip((result.final_layout, result.initial_layout), columns.shape, strict=True)
    )
    assert np.abs(Operator(result.to_qiskit()).data[np.ix_(rows, inputs)] - columns).max() < 1e-10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("device", "n_qubits", "n_inputs", "count"),
    [
        ("line:3", 3, 3, 14),
        ("complete:3", 3, 3, 14),
        ("line:4", 4, 4, 61),
        ("star:4", 4, 4, 61),
        ("line:4", 4, 2, 26),
        ("line:3", 3, 0, 3),
        ("line:5", 5, 0, 14),
        ("line:5", 5, 5, 325),
    ],
)
def test_counts(device, n_qubits, n_inputs, count):
    columns = haar(n_qubits, n_inputs)
    result = zxroute.synthesize_isometry(columns, device, endian="little")
    assert result.strategy == "numerical"
    assert result.two_qubit_count <= count
    assert_builds(result, columns)


@pytest.mark.slow
def test_a_state_is_split_and_its_halves_are_fitted():
    state = haar(7, 0)
    result = zxroute.synthesize_state(state[:, 0], "line:7", strategy="numerical", endian="little")
    assert result.two_qubit_count <= 72
    assert_builds(result, state)


def test_the_seed_decides():
    first, again, other = (
        zxroute.synthesize_unitary(haar(3), "line:3", seed=seed).to_qasm() for seed in (1, 1, 2)
    )
    assert first == again != other


def test_where_fits_fail_the_decomposition_goes_on(monkeypatch):
    monkeypatch.setattr(numerical, "_MOST_STEPS", 1)
    result = zxroute.synthesize_unitary(haar(4), "complete:4", strategy="numerical", endian="little")
    assert result.two_qubit_count == 95
    assert_builds(result, haar(4))


def test_structure_is_not_fitted_away():
    result = zxroute.synthesize_unitary(np.kron(np.eye(4), haar(2)), "line:4")
    assert (result.strategy, result.two_qubit_count) == ("csd", 3)


@pytest.mark.parametrize("n_inputs", [1, 2, 8])
def test_tangents_are_the_derivatives(n_inputs):
    ansatz = brick_wall(as_device("line:3"), 3, np.random.default_rng(0))
    tangents = np.empty((ansatz.n_parameters, numerical.n_parameters(8, n_inputs)))
    inverse = ansatz.differentiate(n_inputs, tangents).conj().T
    for tangent, step in zip(tangents, 1e-6 * np.eye(len(tangents)), strict=True):
        change = ansatz.stepped(step).columns(n_inputs) - ansatz.stepped(-step).columns(n_inputs)
        assert np.allclose(flattened(1j * inverse @ change / 2e-6), tangent, atol=1e-8)


@pytest.mark.parametrize("shape", [(3, 2), (35, 17), (41, 64)])
def test_damped_steps(shape):
    rng = np.random.default_rng(0)
    rows, wanted = rng.normal(size=shape), rng.normal(size=shape[1])
    expected = np.linalg.solve(rows @ rows.T + 0.5 * np.eye(len(rows)), rows @ wanted)
    assert np.allclose(damped_step(rows, gram(rows), 0.5, wanted), expected)
