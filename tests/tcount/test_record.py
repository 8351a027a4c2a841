"""The multiplier for GF(2^8) has fewer T gates than the published 123. Stim proves it, without zxroute."""

from itertools import combinations
from pathlib import Path

import numpy as np
import stim

import zxroute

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
