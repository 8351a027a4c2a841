"""Multipliers with fewer T gates than published. Stim and Qiskit prove them, without zxroute."""

from itertools import combinations
from pathlib import Path
from random import Random

import numpy as np
import pytest
import stim
from qiskit.quantum_info import random_statevector

import zxroute
from zxroute.gf2.matrix import unpack
from zxroute.gf2.random import random_state
from zxroute.tcount.cubic.fields import Ring
from zxroute.tcount.cubic.symmetry import symmetric_table

PATH = Path(__file__).parents[2] / "circuits/gf256_multiplier_t113.qc"
MODULUS = 0b1_0001_1101
CLIFFORDS = {"tof": "CX", "S*": "S_DAG"}


def rotations_and_clifford():
    """With Hadamards on c at both ends, return each T gate's parity and sign, and the Clifford left."""
    hadamards = [["H", f"q{qubit}"] for qubit in range(16, 24)]
    body = PATH.read_text().partition("BEGIN")[2].partition("END")[0]
    clifford, parities, signs = stim.Tableau(24), [], []
    for name, *wires in [*hadamards, *map(str.split, body.strip().splitlines()), *hadamards]:
        qubits = [int(wire[1:]) for wire in wires]
        if name in ("T", "T*"):
            axis = clifford.inverse().z_output(*qubits)
            flips, parity = axis.to_numpy()
            assert not flips.any()
            parities.append(parity)
            signs.append(int(axis.sign.real) * (1 if name == "T" else -1))
        else:
            gate = "CZ" if (name, len(qubits)) == ("Z", 2) else CLIFFORDS.get(name, name)
            clifford.append(stim.Tableau.from_named_gate(gate), qubits)
    return np.array(parities, dtype=int), np.array(signs), clifford


def test_it_multiplies_with_113_t_gates(multiplier):
    """The T gates give the phase π/4 · (Σ N_i x_i - 2 Σ N_ij x_i x_j + 4 Σ N_ijk x_i x_j x_k)."""
    parities, signs, clifford = rotations_and_clifford()
    assert len(signs) == 113
    counts = np.einsum("t,ti,tj,tk->ijk", signs, parities, parities, parities)
    source = multiplier(MODULUS)
    toffolis = {tuple(source.find_bit(qubit).index for qubit in gate.qubits) for gate in source.data}
    assert {tuple(index) for index in np.argwhere(counts % 2).tolist() if index == sorted(index)} == toffolis
    rest = stim.Circuit("I 23")
    for i in range(24):
        rest.append("S", [i] * (counts[i, i, i] // 2 % 4))
    for i, j in combinations(range(24), 2):
        rest.append("CZ", [i, j] * (counts[i, j, j] // 2 % 2))
    assert rest.to_tableau().then(clifford) == stim.Tableau(24)


def test_zxroute_proves_it_too(multiplier):
    assert zxroute.verify(multiplier(MODULUS), PATH, method="phase-polynomial")


@pytest.mark.slow
def test_gf64_takes_71_t_gates_and_few_cnots(multiplier):
    """The published count is 77. Qiskit's simulation is the judge."""
    source = multiplier(0b100_0011)
    result = zxroute.reduce_t_count(source)
    assert result.t_count <= 71
    assert result.two_qubit_count <= 1.3 * 6 * len(source)
    state = random_statevector(2**18, seed=0)
    assert state.evolve(result.to_qiskit()) == state.evolve(source)


@pytest.mark.parametrize("modulus", [0b1_0011, 0b1_1001, 0b1_1111])
def test_symmetric_tables_reach_the_record_for_gf16(modulus):
    field, random, state = Ring(modulus), Random(0), random_state(0)
    tables = (symmetric_table(field, random, state)[0] for _ in range(40))
    shortest = unpack(min((table for table in tables if table is not None), key=len), 12).astype(int)
    assert len(shortest) == 39
    cubes = np.einsum("ti,tj,tk->ijk", shortest, shortest, shortest) % 2
    wanted = {(i, 4 + j, 8 + k) for i, j, k in np.ndindex(4, 4, 4) if field.times(1 << i, 1 << j) >> k & 1}
    assert {tuple(index) for index in np.argwhere(cubes).tolist() if index == sorted(index)} == wanted
