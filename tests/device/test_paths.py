"""Long paths and cycles."""

from itertools import pairwise

import pytest

from zxroute import Device
from zxroute.device.paths import long_cycle, long_path


@pytest.mark.parametrize("seed", range(8))
def test_they_keep_to_the_largest_piece(seed):
    device = Device([(2, 3), (3, 5), (5, 6), (6, 2), (0, 1)], n_qubits=12)
    path, cycle = long_path(device, 6, seed).tolist(), long_cycle(device, 3, seed).tolist()
    assert sorted(path) == sorted(cycle) == [2, 3, 5, 6]
    assert {tuple(sorted(pair)) for pair in (*pairwise(path), *pairwise(cycle * 2))} <= set(device.edges)


def test_a_device_with_no_edge_has_a_path_of_one_qubit():
    assert len(long_path(Device([], n_qubits=3), 2)) == 1
