"""What the named strategies gain above effort 0, judged by Qiskit's matrices and by PyZX."""

import numpy as np
import pytest
import pyzx
from oracles import assert_routes, fits, random_invertible, same_unitary
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import CouplingMap

import zxroute

NAMES = ["steiner", "nash", "rowcol", "sbe"]
EDGES = [(0, 1), (1, 2), (2, 3), (1, 4), (4, 5)]


def toffolis(seed):
    circuit, rng = pyzx.Circuit(6), np.random.default_rng(seed)
    for _ in range(4):
        circuit.add_gate("TOF", *rng.choice(6, 3, replace=False).tolist())
    return circuit.to_basic_gates()


def in_qiskit(circuit):
    return QuantumCircuit.from_qasm_str(circuit.to_basic_gates().to_qasm())


@pytest.mark.slow
@pytest.mark.parametrize("strategy", NAMES)
@pytest.mark.parametrize("reduces", [False, True])
def test_looking_ahead_is_right_and_beats_the_plain_algorithm(strategy, reduces):
    source = toffolis(len(strategy))
    graph = source.to_graph()
    if reduces:
        pyzx.full_reduce(graph)
    plain, better = (
        zxroute.extract_circuit(graph, arch=EDGES, strategy=strategy, effort=each) for each in (0, 1)
    )
    assert same_unitary(in_qiskit(better), in_qiskit(source))
    assert fits(in_qiskit(better), EDGES)
    assert better.twoqubitcount() < 0.8 * plain.twoqubitcount()
    assert better.tcount() <= plain.tcount()


@pytest.mark.slow
@pytest.mark.parametrize("strategy", NAMES)
def test_the_trace_has_the_additions_of_the_plain_algorithm(strategy):
    graph = toffolis(0).to_graph()
    pyzx.full_reduce(graph)
    steps = zxroute.trace_extraction(graph, EDGES, strategy=strategy)
    additions = [pair for step in steps for pair in step.additions]
    circuit = zxroute.extract_circuit(graph, arch=EDGES, strategy=strategy, effort=0)
    assert {tuple(sorted(pair)) for pair in additions} <= set(EDGES)
    assert 0.7 * len(additions) <= circuit.twoqubitcount() <= len(additions)  # Some cancel in pairs.
    assert steps[-1].vertex is None
    assert {step.vertex for step in steps[:-1]} <= set(graph.vertices())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("strategy", NAMES)
def test_placement_beats_the_numbers_as_given(strategy, seed):
    matrix = random_invertible(6, seed)
    fixed, placed = (
        zxroute.synthesize_cnots(matrix, EDGES, strategy=strategy, place=each) for each in (False, True)
    )
    source = zxroute.synthesize_cnots(matrix, "complete:6", strategy="rowcol").to_qiskit()
    assert_routes(source, placed)
    assert placed.two_qubit_count <= fixed.two_qubit_count


def mostly_cnots(n_qubits, n_gates):
    circuit, rng = QuantumCircuit(n_qubits), np.random.default_rng(0)
    for name in rng.choice(["cx", "h", "t", "s", "x"], n_gates, p=[0.9, 0.05, 0.02, 0.02, 0.01]):
        getattr(circuit, name)(*rng.choice(n_qubits, 1 + (name == "cx"), replace=False).tolist())
    return circuit


@pytest.mark.slow
def test_slices_beat_qiskit_at_one_hadamard_in_twenty():
    source, grid = mostly_cnots(9, 400), CouplingMap.from_grid(3, 3)
    result = zxroute.route(source, grid, strategy="slice")
    assert_routes(source, result)
    theirs = transpile(
        source, coupling_map=grid, basis_gates=["cx", "u"], optimization_level=3, seed_transpiler=0
    )
    assert result.two_qubit_count < theirs.count_ops()["cx"]
