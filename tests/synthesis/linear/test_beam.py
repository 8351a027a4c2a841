import numpy as np
import pytest
from oracles import CLIFFORD, fits, on_device, random_circuit, random_edges, stim_tableau
from qiskit import QuantumCircuit
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import random_clifford

from zxroute import DeviceError, InputError, synthesize_clifford, synthesize_cnots


def assert_builds(source, result, edges, *, place, permute):
    circuit = result.to_qiskit()
    assert fits(circuit, edges)
    assert stim_tableau(circuit) == stim_tableau(
        on_device(source, result.initial_layout, result.final_layout)
    )
    assert place or list(result.initial_layout) == sorted(result.initial_layout)
    assert permute or result.final_layout == result.initial_layout


@pytest.mark.slow
@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("place", [False, True, "genetic"])
@pytest.mark.parametrize("strategy", ["auto", "beam", "steiner"])
def test_parity_matrices(strategy, place, permute):
    for seed in range(3):
        source, edges = (
            random_circuit(6, 5 + 20 * seed, seed, ("cx",)),
            random_edges(6 + 2 * seed, seed, extra=seed),
        )
        result = synthesize_cnots(
            LinearFunction(source).linear, edges, strategy=strategy, place=place, permute=permute, effort=0
        )
        assert set(result.to_qiskit().count_ops()) == {"cx"}
        assert_builds(source, result, edges, place=place, permute=permute)


@pytest.mark.slow
@pytest.mark.parametrize("width", [1, 63, 64, 65])
def test_the_beam_at_any_width(width):
    source = random_circuit(width, width, width, ("cx",)) if width > 1 else QuantumCircuit(1)
    result = synthesize_cnots(
        LinearFunction(source).linear, "grid:8x9", strategy="beam", effort=0, place=width == 1
    )
    assert_builds(source, result, result.device.edges, place=width == 1, permute=False)


@pytest.mark.slow
def test_the_beam_beats_every_elimination_and_placing_beats_not():
    matrix = LinearFunction(random_circuit(12, 25, 0, ("cx",))).linear

    def count(**options):
        return synthesize_cnots(matrix, "grid:3x4", **options).two_qubit_count

    assert (
        count(place=True)
        < count()
        < min(count(strategy=name) for name in ("steiner", "nash", "rowcol", "sbe"))
    )
    assert count(strategy="steiner", place="genetic", effort=0) < count(strategy="steiner")


@pytest.mark.slow
def test_the_depth_objective():
    matrices = [LinearFunction(random_circuit(12, 100, seed, ("cx",))).linear for seed in range(6)]
    shallow, short = (
        sum(synthesize_cnots(matrix, "grid:3x4", objective=name).two_qubit_depth for matrix in matrices)
        for name in ("depth", "count")
    )
    assert shallow < 0.85 * short


@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("place", [False, True])
def test_cliffords(place, permute):
    edges, dense, sparse = (
        random_edges(8, 1, extra=2),
        random_clifford(6, seed=1),
        random_circuit(7, 20, 1, CLIFFORD),
    )
    for given, source in ((dense, dense.to_circuit()), (sparse, sparse)):
        result = synthesize_clifford(given, edges, place=place, permute=permute, effort=0)
        assert_builds(source, result, edges, place=place, permute=permute)


def test_no_time_at_all_still_gives_a_circuit():
    assert synthesize_clifford(random_clifford(5, seed=0), "line:5", time_limit=0, place=True).verdict
    assert synthesize_cnots(np.tri(5), "star:5", time_limit=0, place="genetic").verdict


def test_bad_input():
    with pytest.raises(InputError, match="rotations that are not Clifford"):
        synthesize_clifford(random_circuit(2, 5, 0, ("t", "h", "t")), "line:2")
    with pytest.raises(DeviceError, match="largest has only 2"):
        synthesize_clifford(random_clifford(3, seed=0), [(0, 1), (2, 3)], place=True)
