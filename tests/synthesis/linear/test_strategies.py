import networkx as nx
import numpy as np
import pytest
from oracles import after_additions, random_edges, random_invertible

from zxroute import Device
from zxroute.device.resolve import as_device
from zxroute.synthesis.linear import elimination
from zxroute.synthesis.linear.sbe import block_width
from zxroute.synthesis.linear.strategies import STRATEGIES, eliminate

EVERY = [*STRATEGIES, "auto"]


def bits(text):
    return np.array([[digit == "1" for digit in row] for row in text.split()])


def checked_additions(matrix, device, strategy):
    additions = eliminate(matrix.astype(bool), device, strategy).additions
    assert np.array_equal(after_additions(matrix, additions, device.edges), np.eye(len(matrix)))
    return additions


@pytest.mark.slow
@pytest.mark.parametrize("strategy", EVERY)
def test_random_graphs(strategy):
    for seed in range(120):
        n_qubits = 2 + seed % 17
        device = Device(random_edges(n_qubits, seed, extra=(0, 2, 10, 150)[seed % 4]))
        checked_additions(random_invertible(n_qubits, seed), device, strategy)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", EVERY)
@pytest.mark.parametrize("n_qubits", [63, 64, 65, 129])
def test_widths_around_a_word(strategy, n_qubits):
    for arch in (random_edges(n_qubits, 0), random_edges(n_qubits, 1, extra=900), f"star:{n_qubits}"):
        checked_additions(random_invertible(n_qubits, 0), as_device(arch), strategy)


@pytest.mark.parametrize("strategy", EVERY)
@pytest.mark.parametrize("name", ["line:1", "heavy-hex:3", "t20", "tokyo", "acorn", "aspen", "bristlecone"])
def test_named_devices(strategy, name):
    device = as_device(name)
    checked_additions(random_invertible(device.n_qubits, 0), device, strategy)
    assert not len(checked_additions(np.eye(device.n_qubits, dtype=int), device, strategy))


def test_a_full_log_is_enlarged(monkeypatch):
    matrix, device = random_invertible(9, 0), as_device("grid:3x3")
    roomy = checked_additions(matrix, device, "steiner")
    monkeypatch.setattr(elimination, "_FIRST_CAPACITY", 3)
    assert np.array_equal(checked_additions(matrix, device, "steiner"), roomy)


def test_example_of_kissinger_and_meijer_van_de_griend():
    matrix = bits("101111001 011011110 100011101 010000000 011110111 000010100 001001001 111100110 001001011")
    snake = Device([*nx.path_graph(9).edges, (0, 5), (1, 4), (4, 7), (3, 8)])
    first = checked_additions(matrix, snake, "steiner")[:6]
    assert {frozenset(pair) for pair in first.tolist()} == set(
        map(frozenset, [(0, 1), (1, 2), (1, 4), (4, 7)])
    )
    assert after_additions(matrix, first, snake.edges)[:, 0].tolist() == [1, 0, 0, 0, 0, 0, 0, 0, 0]


def test_example_of_nash_gheorghiu_and_mosca():
    matrix = bits("110110 001101 101010 110100 111100 010101")
    device = Device([*nx.cycle_graph(6).edges, (1, 4)])
    first = checked_additions(matrix, device, "nash")[:6]
    second_panel = bits("110110 001101 011100 011110 001000 010101")
    assert np.array_equal(after_additions(matrix, first, device.edges), second_panel)


def test_example_of_wu_et_al():
    matrix = bits("11011 00110 10101 11010 11110")
    assert len(checked_additions(matrix, Device([(0, 3), (1, 2), (2, 3), (3, 4)]), "rowcol")) <= 20


@pytest.mark.parametrize("name", ["line:30", "star:30", "heavy-hex:5"])
def test_rowcol_keeps_its_bound(name):
    device = as_device(name)
    additions = checked_additions(random_invertible(device.n_qubits, 1), device, "rowcol")
    assert len(additions) <= 2 * device.n_qubits**2


def test_permuting_rowcol_ends_on_a_permutation_and_saves_gates():
    saved = 0
    for seed, n_qubits in enumerate([*range(2, 20), 63, 64, 65]):
        matrix, device = random_invertible(n_qubits, seed), Device(random_edges(n_qubits, seed, seed % 3))
        additions = eliminate(matrix.astype(bool), device, "rowcol", permute=True).additions
        left = after_additions(matrix, additions, device.edges)
        assert np.array_equal(left @ left.T, np.eye(n_qubits))
        saved += len(checked_additions(matrix, device, "rowcol")) - len(additions)
    assert saved > 0


def test_sbe_takes_wider_blocks_on_denser_devices_and_then_beats_rowcol():
    names = ("grid:8x8", "complete:16", "complete:64", "complete:128")
    assert [block_width(as_device(name)) for name in names] == [1, 2, 3, 3]
    matrix, device = random_invertible(128, 0), as_device("complete:128")
    assert len(checked_additions(matrix, device, "sbe")) < len(checked_additions(matrix, device, "rowcol"))


def test_the_strategies_differ_and_auto_is_no_worse_than_any():
    matrix, device = random_invertible(20, 0), as_device("tokyo")
    counts = {len(checked_additions(matrix, device, strategy)) for strategy in STRATEGIES}
    assert len(counts) == len(STRATEGIES)
    assert len(checked_additions(matrix, device, "auto")) <= min(counts)
