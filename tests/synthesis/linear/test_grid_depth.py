import networkx as nx
import numpy as np
import pytest
from oracles import after_additions, random_invertible, two_qubit_pairs

import zxroute
from zxroute import synthesize_cnots_with_ancillas


def grid_edges(*shape):
    graph = nx.grid_graph(shape[::-1])
    return list(nx.convert_node_labels_to_integers(graph, ordering="sorted").edges)


def checked_depth(n_qubits, arch, **options):
    matrix = random_invertible(n_qubits, seed=n_qubits)
    result = synthesize_cnots_with_ancillas(matrix, arch, **options)
    assert result.initial_layout == result.final_layout
    before, expected = np.zeros((2, result.device.n_qubits, n_qubits), dtype=int)
    homes = list(result.initial_layout[:n_qubits])
    before[homes], expected[homes] = np.eye(n_qubits), matrix
    assert (
        after_additions(before, two_qubit_pairs(result.to_qiskit()), result.device.edges) == expected
    ).all()
    return result.two_qubit_depth


@pytest.mark.parametrize("shape", [(12,), (2, 9), (9, 2), (3, 3), (5, 7), (3, 3, 4), (2, 3, 2, 3)])
def test_any_grid_of_three_times_the_qubits(shape):
    for n_qubits in {1, 2, int(np.prod(shape)) // 3}:
        checked_depth(n_qubits, grid_edges(*shape))


def test_depth_is_linear_on_square_grids():
    for n_qubits in (8, 17, 32):
        assert checked_depth(n_qubits, f"grid:{n_qubits}x{n_qubits}") <= 12 * n_qubits


def test_depth_follows_the_shorter_side():
    assert checked_depth(24, "grid:12x24") < checked_depth(24, "grid:6x24") < checked_depth(24, "grid:3x24")


def test_more_axes_are_shallower():
    assert checked_depth(36, grid_edges(6, 6, 6, 6)) < checked_depth(36, "grid:36x36")


def test_missing_couplers_and_qubits():
    edges = [
        edge for edge in grid_edges(7, 7) if not {8, 24} & set(edge) and set(edge) not in ({2, 3}, {28, 35})
    ]
    checked_depth(8, edges)


def test_heavy_hex_costs_a_constant_factor():
    for side in (7, 13):
        assert checked_depth(side, f"heavy-hex:{side}") < 20 * checked_depth(side, f"grid:{side}x{side}")


def test_sites_give_any_numbering():
    sites = np.random.default_rng(0).permutation(16)
    edges = sites[np.array(grid_edges(4, 4))].tolist()
    checked_depth(4, edges, sites=sites.reshape(4, 4))
    checked_depth(3, "tokyo", sites=[[0, 1, 2, 3], [5, 6, 7, 8], [10, -1, 12, 13]])


@pytest.mark.parametrize(
    ("arch", "sites", "message"),
    [
        ("tokyo", None, "not a grid that is numbered row by row"),
        ("grid:2x3", None, "room for only 2"),
        ("grid:4x4", [[0, 1], [1, 2]], "not an array of different qubits"),
        ("grid:4x4", [[0, 1], [2]], "not an array of different qubits"),
        ("grid:4x4", [[0, 99]], "not an array of different qubits"),
        ("grid:4x4", [[-1, -1]], "room for only 0"),
    ],
)
def test_bad_devices(arch, sites, message):
    with pytest.raises(zxroute.DeviceError, match=message):
        synthesize_cnots_with_ancillas(np.eye(4), arch, sites=sites)
