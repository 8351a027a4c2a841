import numpy as np
import pytest
from oracles import after_additions, random_edges, random_invertible
from pyzx.linalg import Mat2
from pyzx.routing.parity_maps import CNOT_tracker

from zxroute import InputError, gauss
from zxroute.device.resolve import as_device
from zxroute.synthesis.linear.strategies import STRATEGIES

EVERY = [*STRATEGIES, "auto"]


class Recorder(list):
    def row_add(self, control, target):
        self.append((control, target))


def leading_columns(rows):
    return [row.index(1) if any(row) else None for row in rows]


@pytest.mark.slow
@pytest.mark.parametrize("strategy", EVERY)
@pytest.mark.parametrize("full_reduce", [False, True])
def test_agrees_with_mat2_on_any_shape_and_rank(strategy, full_reduce):
    rng = np.random.default_rng(0)
    shapes = [*rng.integers(2, 10, size=(40, 2)).tolist(), (63, 65), (65, 64), (64, 63), (3, 130)]
    for seed, (n_rows, n_columns) in enumerate(shapes):
        original = (rng.random((n_rows, n_columns)) < rng.choice([0.1, 0.5])).astype(int)
        ours, theirs, additions = Mat2(original.tolist()), Mat2(original.tolist()), Recorder()
        edges = random_edges(n_rows, seed, extra=seed % 4)
        rank = gauss(ours, edges, strategy=strategy, full_reduce=full_reduce, x=additions)
        assert rank == theirs.gauss(full_reduce=full_reduce)
        assert leading_columns(ours.data) == leading_columns(theirs.data)
        assert not full_reduce or ours.data == theirs.data
        assert after_additions(original, additions, edges).tolist() == ours.data


def test_matrices_as_recorders():
    original = Mat2(random_invertible(6, 0)[:, :4].tolist())
    reduced, x, y = original.copy(), Mat2.id(6), Mat2.id(6)
    gauss(reduced, "grid:2x3", full_reduce=True, x=x, y=y)
    assert x * original == reduced
    assert y * reduced == original


def test_the_triangle_alone_is_cheaper():
    half, whole = Recorder(), Recorder()
    gauss(random_invertible(12, 0), "line:12", strategy="steiner", x=half)
    gauss(random_invertible(12, 0), "line:12", strategy="steiner", full_reduce=True, x=whole)
    assert len(half) < 0.7 * len(whole)


@pytest.mark.parametrize("name", ["grid:4x4", "heavy-hex:3"])
def test_sixteen_rows_on_real_devices(name):
    device, matrix, additions = as_device(name), random_invertible(16, 0), Recorder()
    wide = np.eye(device.n_qubits, dtype=int)
    wide[:16, :16] = matrix
    assert gauss(matrix, name, full_reduce=True, x=additions) == 16
    assert np.array_equal(matrix, np.eye(16))
    assert np.array_equal(after_additions(wide, additions, device.edges), np.eye(device.n_qubits))


def test_odd_matrices():
    shared = [[1, 1]] * 3
    assert (gauss(shared, "line:3"), shared) == (1, [[1, 1], [0, 0], [0, 0]])
    assert gauss([], "line:3") == gauss([[], []], "line:3") == gauss([[0], [0]], "line:3") == 0


@pytest.mark.parametrize(
    ("recorders", "message"),
    [
        ({"y": Recorder()}, "y has no method col_add"),
        ({"x": Mat2.id(2)}, "reach qubit 2, but x has room for only 2"),
        ({"y": CNOT_tracker(2)}, "y has room for only 2"),
    ],
)
def test_a_bad_recorder_changes_nothing(recorders, message):
    matrix = [[0, 1], [1, 0]]
    with pytest.raises(InputError, match=message):
        gauss(matrix, [(0, 2), (2, 1)], **recorders)
    assert matrix == [[0, 1], [1, 0]]


@pytest.mark.parametrize("matrix", [((0, 1), (1, 0)), np.broadcast_to([1, 0], (2, 2))])
def test_read_only_matrix(matrix):
    with pytest.raises(InputError, match="read-only"):
        gauss(matrix, "line:2")
