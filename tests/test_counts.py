"""Pinned gate counts, so that no change loses quality unnoticed. Lower a pin when a change improves it."""

from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import pyzx
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import random_clifford, random_unitary
from qiskit.transpiler import CouplingMap

import zxroute

SAMPLES = Path(__file__).parents[1] / "circuits"
MARGIN = 1.04


def parity_matrix(size):
    random = np.random.default_rng(size)
    lower, upper = (
        np.tril(random.integers(2, size=(size, size)), -1) + np.eye(size, dtype=int) for _ in "lu"
    )
    return lower @ upper.T % 2


def unitary(n_qubits):
    return random_unitary(2**n_qubits, seed=0).data


def polynomial():
    masks = np.random.default_rng(0).choice(np.arange(1, 512), 30, replace=False).tolist()
    return {tuple(q for q in range(9) if mask >> q & 1): Fraction(1, 16) for mask in masks}


def hamiltonian():
    letters = np.random.default_rng(0).choice(list("IIXYZ"), (80, 7))
    return [("".join(row), 0.1) for row in letters]


def extracted():
    graph = pyzx.Circuit.load(str(SAMPLES / "toffoli_ladder_4.qc")).to_graph()
    pyzx.full_reduce(graph)
    return zxroute.extract_circuit(graph, arch="grid:3x3").twoqubitcount()


def transpiled():
    source, stages = QuantumCircuit.from_qasm_file(SAMPLES / "qft_8.qasm"), ("layout", "routing")
    options = {f"{stage}_method": "zxroute" for stage in stages} | {"basis_gates": ["cx", "u"]}
    found = transpile(source, coupling_map=CouplingMap.from_line(8), seed_transpiler=0, **options)
    return found.count_ops()["cx"]


def eliminated():
    record = pyzx.Circuit(9)
    record.row_add = partial(record.add_gate, "CNOT")
    zxroute.gauss(pyzx.Mat2(parity_matrix(9).tolist()), "grid:3x3", full_reduce=True, x=record)
    return len(record.gates)


def figure(name, function, *arguments, **options):
    return lambda: getattr(function(*arguments, **options), name)


count, depth, t_count = (partial(figure, name) for name in ("two_qubit_count", "two_qubit_depth", "t_count"))
ADDER, QAOA, QFT = (SAMPLES / f"{name}.qasm" for name in ("adder_4", "qaoa_8", "qft_8"))
LADDER, MULTIPLIER = SAMPLES / "toffoli_ladder_6.tfc", SAMPLES / "gf16_multiplier.qc"

PINS = {
    "route adder": (47, count(zxroute.route, ADDER, "heavy-hex:3")),
    "route adder quickly": (55, count(zxroute.route, ADDER, "heavy-hex:3", effort=0)),
    "route qaoa": (45, count(zxroute.route, QAOA, "grid:3x3")),
    "route qft": (56, count(zxroute.route, QFT, "line:8")),
    "route multiplier": (128, count(zxroute.route, MULTIPLIER, "grid:3x4")),
    "route for depth": (25, depth(zxroute.route, QFT, "grid:3x3", objective="depth")),
    "transpile": (56, transpiled),
    "extract_circuit": (26, extracted),
    "optimize": (39, count(zxroute.optimize, ADDER)),
    "gauss": (42, eliminated),
    "cnots": (124, count(zxroute.synthesize_cnots, parity_matrix(16), "grid:4x4")),
    "cnots with ancillas": (24, depth(zxroute.synthesize_cnots_with_ancillas, parity_matrix(4), "grid:6x6")),
    "clifford": (39, count(zxroute.synthesize_clifford, random_clifford(8, seed=0), "line:8")),
    "phase polynomial": (94, count(zxroute.synthesize_phase_polynomial, polynomial(), "grid:3x3")),
    "diagonal": (41, count(zxroute.synthesize_diagonal, np.exp(1j * unitary(5)[0].real), "line:5")),
    "multiplexer": (23, count(zxroute.synthesize_multiplexer, unitary(4)[0].real, "line:5")),
    "state": (14, count(zxroute.synthesize_state, unitary(5)[0], "line:5")),
    "isometry": (26, count(zxroute.synthesize_isometry, unitary(4)[:, :4], "line:4")),
    "unitary": (61, count(zxroute.synthesize_unitary, unitary(4), "line:4")),
    "evolution": (163, count(zxroute.synthesize_evolution, hamiltonian(), "heavy-hex:3")),
    "stabiliser state": (
        25,
        count(zxroute.synthesize_stabilizer_state, random_clifford(12, seed=0), "grid:3x4"),
    ),
    "T gates of a multiplier": (39, t_count(zxroute.reduce_t_count, MULTIPLIER)),
    "T gates with ancillas": (31, t_count(zxroute.reduce_t_count, LADDER, ancillas=True)),
    "CNOTs after reducing": (39, count(zxroute.reduce_t_count, ADDER)),
    "T-depth": (9, figure("t_depth", zxroute.reduce_t_count, ADDER, objective="t-depth")),
    "staircase": (15, lambda: zxroute.toffoli_staircase(32).depth()),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", PINS)
def test_no_count_has_risen(name):
    pinned, measure = PINS[name]
    assert 0 < measure() <= max(pinned * MARGIN, pinned + 1)
