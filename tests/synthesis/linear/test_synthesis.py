import numpy as np
import pytest
from oracles import fits, on_device, random_edges, random_invertible, stim_tableau
from pyzx.linalg import Mat2
from qiskit.circuit.library import LinearFunction
from qiskit.synthesis import synth_cnot_count_full_pmh

from zxroute import DeviceError, InputError, VerificationError, synthesize_cnots
from zxroute.synthesis.linear import strategies

EVERY = [*strategies.STRATEGIES, "auto"]
STAR = [(2, 0), (2, 1), (2, 3), (2, 4)]


def assert_computes(matrix, result):
    circuit = result.to_qiskit()
    source = synth_cnot_count_full_pmh(np.array(matrix, dtype=bool), section_size=1)
    assert result.initial_layout == tuple(range(result.device.n_qubits))
    assert fits(circuit, result.device.edges)
    assert stim_tableau(circuit) == stim_tableau(
        on_device(source, result.initial_layout, result.final_layout)
    )


@pytest.mark.slow
@pytest.mark.parametrize("strategy", EVERY)
@pytest.mark.parametrize("permute", [False, True])
def test_random_matrices_on_devices_as_wide_or_wider(strategy, permute):
    for seed in range(12):
        matrix = random_invertible(2 + seed // 2, seed)
        edges = random_edges(len(matrix) + seed % 4, seed, extra=seed % 3)
        result = synthesize_cnots(matrix, edges, strategy=strategy, permute=permute)
        assert_computes(matrix, result)
        assert result.verdict
        assert permute or result.final_layout == result.initial_layout
        assert strategy in (result.strategy, "auto")


@pytest.mark.parametrize("strategy", EVERY)
def test_a_star_keeps_the_users_hub(strategy):
    matrix = [[int(digit) for digit in row] for row in ("11010", "01010", "00100", "10011", "10101")]
    circuit = synthesize_cnots(Mat2(matrix), STAR, strategy=strategy).to_qiskit()
    assert fits(circuit, STAR)
    assert np.array_equal(LinearFunction(circuit).linear, matrix)


def test_a_permutation_is_free_when_the_outputs_may_move():
    result = synthesize_cnots(np.eye(4)[[1, 2, 3, 0]], "line:4", permute=True)
    assert (result.two_qubit_count, result.final_layout) == (0, (1, 2, 3, 0))


def test_other_pieces_of_the_device_do_not_matter():
    assert_computes([[0, 1], [1, 0]], synthesize_cnots([[0, 1], [1, 0]], [(0, 4), (4, 1), (2, 3)]))


@pytest.mark.parametrize(
    ("additions", "message"), [([(0, 1)], "does not compute"), ([(0, 2)], "off the device")]
)
def test_a_wrong_circuit_is_withheld(monkeypatch, additions, message):
    monkeypatch.setitem(strategies.STRATEGIES, "nash", lambda matrix, device: np.array(additions))
    matrix = [[1, 0, 0], [0, 1, 0], [1, 0, 1]]
    with pytest.raises(VerificationError, match=message):
        synthesize_cnots(matrix, "line:3", strategy="nash")
    assert synthesize_cnots(matrix, "line:3", strategy="nash", verify=False).verdict.status == "undecided"


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 1], [1, 1]], r"singular \(rank 1 of 2\)"),
        ([[1, 0, 0], [0, 1, 0]], "is 2 by 3"),
        ([], "is 0 by 0"),
        ([[1, 0], [1]], "differ in length"),
        ([1, 0], "this list has 1"),
        (None, "this NoneType has 0"),
        ([[1, 0], [2, 1]], "has 2 in row 1, column 0"),
        ([["1"]], "has '1' in row 0"),
        ([[float("nan")]], "has nan in row 0"),
    ],
)
def test_bad_matrices(matrix, message):
    with pytest.raises(InputError, match=message):
        synthesize_cnots(matrix, "line:3")


def test_bad_devices_and_options():
    with pytest.raises(DeviceError, match=r"has 3 qubits but .* only 2"):
        synthesize_cnots(np.eye(3), "line:2")
    with pytest.raises(DeviceError, match="no path joins qubits 0 and 2"):
        synthesize_cnots(np.eye(3), [(0, 1), (2, 3)])
    with pytest.raises(InputError, match=r"Unknown strategy 'best'.*rowcol"):
        synthesize_cnots(np.eye(3), "line:3", strategy="best")
    with pytest.raises(InputError, match="False, True or 'genetic'"):
        synthesize_cnots(np.eye(3), "line:3", place="random")
