import numpy as np
import pytest
from oracles import assert_routes, random_circuit, random_edges
from qiskit import QuantumCircuit

import zxroute


def swaps_on_a_line(pairs, n_qubits, reach):
    """Algorithm 4, as plainly as it can be written."""
    line, total = list(range(n_qubits)), 0
    for index, pair in enumerate(pairs):
        low, high = sorted(map(line.index, pair))
        between, rest = line[low + 1 : high], pairs[index + 1 :]
        schemes = [
            [*line[:low], *between[:cut], line[low], line[high], *between[cut:], *line[high + 1 :]]
            for cut in range(len(between) + 1)
        ]
        costs = [
            sum(
                (abs(each.index(a) - each.index(b)) - 1) * (len(rest) - i)
                for i, (a, b) in enumerate(rest[:reach])
            )
            for each in schemes
        ]
        line, total = schemes[costs.index(min(costs))], total + len(between)
    return total


@pytest.mark.parametrize("seed", range(4))
def test_on_a_line_it_is_the_papers_algorithm(seed):
    rng = np.random.default_rng(seed)
    pairs = [rng.choice(7, 2, replace=False).tolist() for _ in range(30)]
    source = QuantumCircuit(7)
    for pair in pairs:
        source.cx(*pair)
    result = zxroute.route(source, "line:7", strategy="lookahead", initial_layout=range(7))
    assert result.two_qubit_count == 30 + 3 * min(swaps_on_a_line(pairs, 7, reach) for reach in range(1, 31))
    assert result.strategy == "lookahead"


@pytest.mark.slow
@pytest.mark.parametrize("restore", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_any_graph(seed, restore):
    source, edges = random_circuit(5, 50, seed), random_edges(7, seed, extra=seed)
    result = zxroute.route(source, edges, strategy="lookahead", effort=seed % 2, restore_layout=restore)
    assert_routes(source, result, edges)
    assert not restore or result.initial_layout == result.final_layout
