"""The two methods for sparse states, each on its own, and the gates for each term and qubit."""

from itertools import combinations

import numpy as np
import pytest
from qiskit.quantum_info import Statevector, random_statevector

import zxroute
from zxroute.device.model import subdevice
from zxroute.device.resolve import as_device
from zxroute.synthesis.unitary import methods
from zxroute.synthesis.unitary.centre import central_region
from zxroute.synthesis.unitary.interpolation import interpolate
from zxroute.synthesis.unitary.sparse import SparseState, by_merging


def assert_prepares(result, terms):
    state = Statevector(result.to_qiskit()).data
    for key, amplitude in terms.items():
        placed = sum((key >> qubit & 1) << at for qubit, at in enumerate(result.final_layout))
        assert abs(state[placed] - amplitude) < 1e-10


def with_amplitudes(keys):
    return dict(zip(keys, random_statevector(len(keys), seed=0).data, strict=True))


@pytest.mark.parametrize("n_points", [1, 2, 7, 300])
def test_interpolation_takes_a_parity_for_each_point(n_points):
    rng = np.random.default_rng(n_points)
    points, angles = np.sort(rng.choice(2**20, n_points, replace=False)), rng.uniform(-1, 1, n_points)
    masks, coefficients = interpolate(points, angles).parities()
    assert len(masks) <= n_points
    signs = (-1.0) ** np.bitwise_count(points[:, None] & masks)
    assert np.allclose(np.exp(0.5j * np.pi * signs @ coefficients), np.exp(0.5j * np.pi * angles), atol=1e-12)


@pytest.mark.parametrize("device", ["line:12", "grid:3x4", "star:12"])
@pytest.mark.parametrize(
    "keys",
    [[0, 1 << 11, 1 << 10, 3 << 10], np.random.default_rng(0).choice(2**12, 20, replace=False).tolist()],
    ids=["alike near the centre", "random"],
)
def test_the_tree(monkeypatch, device, keys):
    monkeypatch.setattr(methods, "by_merging", lambda *_: None)
    terms = with_amplitudes(keys)
    result = zxroute.synthesize_state(terms, device, n_qubits=12, strategy="sparse", endian="little")
    assert_prepares(result, terms)


@pytest.mark.slow
def test_merges_under_many_controls(monkeypatch):
    monkeypatch.setattr(methods, "by_sparse_tree", lambda state, device, seed: by_merging(state, device))
    terms = with_amplitudes(range(2**7))
    assert_prepares(zxroute.synthesize_state(terms, "grid:2x4", strategy="sparse", endian="little"), terms)


def test_merging_gives_up_when_it_is_far_behind():
    line = as_device("line:8")
    bits = (np.arange(200) >> np.arange(8)[:, None] & 1).astype(bool)
    state = SparseState(bits, random_statevector(200, seed=0).data)
    assert by_merging(state, subdevice(line, central_region(line, 8)), 100) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        np.random.default_rng(0).choice(2**20, 400, replace=False).tolist(),
        [sum(1 << bit for bit in ones) for ones in combinations(range(20), 2)],
    ],
    ids=["random", "two ones"],
)
def test_gates_for_each_term_and_qubit(keys):
    result = zxroute.synthesize_state(with_amplitudes(keys), "line:20", n_qubits=20)
    assert result.verdict
    assert result.two_qubit_count < 2 * len(keys) * 20
