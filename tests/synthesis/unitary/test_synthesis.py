"""Every result is compared with Qiskit's matrix of its circuit, global phase included."""

from functools import reduce

import numpy as np
import pytest
from oracles import fits, random_edges
from qiskit import QuantumCircuit
from qiskit.circuit.library import RXGate, RYGate, RZGate
from qiskit.quantum_info import Operator, Statevector, random_statevector, random_unitary
from scipy.linalg import block_diag, dft, expm, hadamard

import zxroute

DEVICES = ["line:6", "star:6", "grid:2x3", random_edges(6, seed=1, extra=1)]


def indices_on(layout, n_qubits, endian):
    """Return the device's index for each index of the matrix."""
    places = layout[:n_qubits] if endian == "little" else layout[:n_qubits][::-1]
    return [sum((index >> bit & 1) << at for bit, at in enumerate(places)) for index in range(2**n_qubits)]


def matrix_of(result, n_qubits, endian="big"):
    circuit = result.to_qiskit()
    assert fits(circuit, result.device.edges)
    assert result.verdict
    assert result.initial_layout[n_qubits:] == result.final_layout[n_qubits:]
    rows, columns = (indices_on(at, n_qubits, endian) for at in (result.final_layout, result.initial_layout))
    return Operator(circuit).data[np.ix_(rows, columns)]


def assert_builds(result, columns, endian="big"):
    columns = np.reshape(columns, (len(columns), -1))
    built = matrix_of(result, len(columns).bit_length() - 1, endian)
    assert np.abs(built[:, : columns.shape[1]] - columns).max() < 1e-10


def haar(n_qubits, seed=0):
    return random_unitary(2**n_qubits, seed=seed).data


def degenerate_unitaries(n_qubits):
    size, rng = 2**n_qubits, np.random.default_rng(n_qubits)
    basis, noise = haar(n_qubits), rng.normal(size=(size, size))
    return {
        "identity": np.eye(size),
        "minus": -np.eye(size),
        "permutation": np.eye(size)[rng.permutation(size)],
        "toffoli": np.eye(size)[[*range(size - 2), size - 1, size - 2]],
        "real": np.linalg.qr(noise)[0],
        "hadamard": hadamard(size) / np.sqrt(size),
        "fourier": dft(size, "sqrtn"),
        "repeated": basis * rng.choice([1, -1, 1j], size) @ basis.conj().T,
        "product": np.kron(haar(1), haar(n_qubits - 1)),
        "idle": np.kron(np.eye(2), haar(n_qubits - 1)),
        "controlled": block_diag(np.eye(size // 2), haar(n_qubits - 1)),
        **{f"near {step}": expm(1j * step * (noise + noise.T)) for step in (1e-4, 1e-8, 1e-12)},
    }


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize(("axis", "gate"), [("x", RXGate), ("y", RYGate), ("z", RZGate)])
def test_multiplexed_rotations(device, axis, gate):
    for n_controls, strategy, endian in [(0, "auto", "big"), (3, "auto", "little"), (5, "stair", "big")]:
        angles = np.random.default_rng(0).uniform(-4, 4, 2**n_controls)
        result = zxroute.synthesize_multiplexer(angles, device, axis=axis, strategy=strategy, endian=endian)
        assert_builds(result, block_diag(*(gate(np.pi * angle).to_matrix() for angle in angles)), endian)


@pytest.mark.parametrize(
    ("device", "counts"),
    [
        ("line:20", (24, 852, 27304)),
        ("ladder:24", (20, 648, 20752)),
        ("heavy-hex:5", (20, 656, 21000)),
        ("tokyo", (16, 528, 16896)),
    ],
)
def test_table_two_of_yang_et_al(device, counts):
    for k, count in zip((5, 10, 15), counts, strict=True):
        angles = np.random.default_rng(k).random(2 ** (k - 1))
        assert zxroute.synthesize_multiplexer(angles, device, strategy="stair").two_qubit_count == count


@pytest.mark.slow
@pytest.mark.parametrize("device", DEVICES)
def test_multiplexed_blocks(device):
    paulis = np.array([np.eye(2), [[0, 1], [1, 0]], [[1, 0], [0, -1]], [[0, -1j], [1j, 0]]])
    generic = np.array([haar(1, seed) for seed in range(16)])
    for blocks in (generic[:1], generic, paulis[[0, 1, 0, 0, 3, 2, 2, 1]], generic[:4].repeat(4, axis=0)):
        assert_builds(zxroute.synthesize_multiplexer(blocks, device), block_diag(*blocks))
        loose = zxroute.synthesize_multiplexer(blocks, device, up_to_diagonal=True)
        quotient = matrix_of(loose, len(blocks).bit_length()) @ block_diag(*blocks).conj().T
        assert np.allclose(np.abs(quotient), np.eye(len(quotient)), atol=1e-10)


def test_blocks_up_to_a_diagonal_take_one_cnot_each():
    blocks = [haar(1, seed) for seed in range(16)]
    assert zxroute.synthesize_multiplexer(blocks, "star:5", up_to_diagonal=True).two_qubit_count == 15


@pytest.mark.slow
@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("strategy", ["auto", "stair"])
def test_diagonals(device, strategy):
    rng = np.random.default_rng(0)
    for n_qubits in (1, 2, 4, 6):
        for entries in (np.exp(7j * rng.random(2**n_qubits)), rng.choice([1, -1], 2**n_qubits)):
            assert_builds(zxroute.synthesize_diagonal(entries, device, strategy=strategy), np.diag(entries))


@pytest.mark.slow
def test_walks_beat_stairs_on_a_dense_diagonal():
    """A multiplexer takes the first qubit, and a walk the other eight."""
    entries = np.exp(7j * np.random.default_rng(1).random(2**9))
    result = zxroute.synthesize_diagonal(entries, "line:9")
    assert result.strategy == "walk"
    assert result.two_qubit_count < 5 / 3 * 2**9
    given, state = random_statevector(2**9, seed=0).data, np.zeros(2**9, dtype=complex)
    state[indices_on(result.initial_layout, 9, "big")] = given
    state = Statevector(state).evolve(result.to_qiskit()).data
    assert np.allclose(state[indices_on(result.final_layout, 9, "big")], entries * given, atol=1e-10)


def test_a_diagonal_of_few_terms_is_cheap_although_its_phases_wrap():
    spins = 1 - 2 * (np.arange(2**12)[:, None] >> np.arange(12) & 1)
    energy = (spins[:, 1:] * spins[:, :-1]) @ np.linspace(1, 3, 11)
    assert zxroute.synthesize_diagonal(np.exp(1j * energy), "line:12").two_qubit_count <= 22


def test_tiny_angles_are_kept():
    angles = np.zeros(2**14)
    angles[5] = 1e-9
    assert zxroute.synthesize_multiplexer(angles, "star:15").other_rotations == 2**14


def test_what_does_nothing_costs_nothing():
    product = reduce(np.kron, [random_statevector(2, seed=seed).data for seed in range(5)])
    results = [
        zxroute.synthesize_multiplexer(np.full(16, 0.3), "line:5", strategy="stair"),
        zxroute.synthesize_multiplexer([haar(1)] * 16, "line:5"),
        zxroute.synthesize_diagonal(np.exp(1j * np.arange(32)), "line:5", strategy="stair"),
        zxroute.synthesize_unitary(np.eye(32), "line:5", strategy="csd"),
        zxroute.synthesize_isometry(np.eye(32)[:, :4], "line:5", strategy="columns"),
        zxroute.synthesize_state(product, "line:5", strategy="tree"),
        zxroute.synthesize_state(product, "line:5", strategy="schmidt"),
    ]
    assert [result.two_qubit_count for result in results] == [0] * len(results)


@pytest.mark.slow
@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("strategy", ["auto", "tree", "schmidt", "sparse"])
def test_states(device, strategy):
    rng = np.random.default_rng(0)
    holes = rng.normal(size=64) * (rng.random(64) < 0.2)
    low_rank = (rng.normal(size=(8, 2)) @ rng.normal(size=(2, 8))).ravel()
    generic = [random_statevector(2**n_qubits, seed=0).data for n_qubits in (1, 2, 3, 5)]
    for vector in (*generic, holes, low_rank, np.eye(16)[11], np.eye(64)[2 ** np.arange(6)].sum(axis=0)):
        result = zxroute.synthesize_state(vector, device, strategy=strategy, normalize=True)
        assert_builds(result, vector / np.linalg.norm(vector))


@pytest.mark.slow
@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("strategy", ["auto", "columns", "csd"])
def test_isometries(device, strategy):
    for n_inputs, n_qubits, endian in [
        (0, 3, "big"),
        (1, 2, "big"),
        (2, 4, "little"),
        (3, 4, "big"),
        (1, 6, "big"),
    ]:
        columns = haar(n_qubits)[:, : 2**n_inputs]
        result = zxroute.synthesize_isometry(columns, device, strategy=strategy, endian=endian)
        assert_builds(result, columns, endian)


@pytest.mark.slow
@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("strategy", ["auto", "csd"])
def test_unitaries(device, strategy):
    for n_qubits in range(1, 5):
        assert_builds(zxroute.synthesize_unitary(haar(n_qubits), device, strategy=strategy), haar(n_qubits))


@pytest.mark.slow
@pytest.mark.parametrize("n_qubits", [2, 3, 4])
def test_degenerate_matrices(n_qubits):
    for matrix in degenerate_unitaries(n_qubits).values():
        assert_builds(zxroute.synthesize_unitary(matrix, "line:4"), matrix)
        for strategy in ("columns", "csd"):
            columns = matrix[:, : len(matrix) // 2]
            assert_builds(zxroute.synthesize_isometry(columns, "line:4", strategy=strategy), columns)


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_the_count_of_the_block_zxz_decomposition(n):
    count = zxroute.synthesize_unitary(haar(n), f"complete:{n}", strategy="csd").two_qubit_count
    assert count == round(22 / 48 * 4**n - 3 / 2 * 2**n + 5 / 3)


@pytest.mark.slow
def test_table_one_of_yang_et_al():
    assert zxroute.synthesize_state(haar(8)[0], "heavy-hex:3").two_qubit_count < 1.212 * 2**8
    assert zxroute.synthesize_isometry(haar(6)[:, :4], "grid:3x3").two_qubit_count < 1.126 * 2**8


def test_a_mapping_is_read_as_a_vector_is():
    terms = {"0110": 0.6, "1011": 0.8j}
    vector = 0.6 * np.eye(16)[6] + 0.8j * np.eye(16)[11]
    for endian in ("big", "little"):
        for given in (terms, {6: 0.6, 11: 0.8j, 3: 0}):
            assert_builds(
                zxroute.synthesize_state(given, "line:4", strategy="sparse", endian=endian), vector, endian
            )


def test_fifty_terms_on_sixty_qubits():
    """The circuit is replayed on a dictionary, with Qiskit's matrix for each gate."""
    rng = np.random.default_rng(0)
    terms = dict(zip(rng.integers(2**60, size=50).tolist(), random_statevector(50, seed=0).data, strict=True))
    result = zxroute.synthesize_state(terms, "grid:8x8", n_qubits=60, endian="little")
    circuit: QuantumCircuit = result.to_qiskit()
    assert fits(circuit, result.device.edges)
    assert result.two_qubit_count < 2 * 50 * 60
    state = {0: np.exp(1j * circuit.global_phase)}
    for gate in circuit.data:
        control, target = (circuit.find_bit(gate.qubits[at]).index for at in (0, -1))
        if gate.name == "cx":
            state = {key ^ (key >> control & 1) << target: value for key, value in state.items()}
            continue
        after = {}
        for key, value in state.items():
            for bit, factor in enumerate(gate.matrix[:, key >> target & 1]):
                moved = key & ~(1 << target) | bit << target
                after[moved] = after.get(moved, 0) + factor * value
        state = {key: value for key, value in after.items() if abs(value) > 1e-13}
    for key, amplitude in terms.items():
        placed = sum((key >> qubit & 1) << at for qubit, at in enumerate(result.final_layout))
        assert abs(state[placed] - amplitude) < 1e-10


@pytest.mark.slow
def test_a_dense_state_taken_for_a_sparse_one():
    vector = random_statevector(2**7, seed=1).data
    result = zxroute.synthesize_state(vector, "grid:2x4", strategy="sparse")
    assert np.allclose(
        Statevector(result.to_qiskit()).data[indices_on(result.final_layout, 7, "big")], vector
    )
