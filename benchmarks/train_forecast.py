"""Fit the weights of zxroute/routing/forecast.py on generated circuits, and judge them on files.

python benchmarks/train_forecast.py circuits
"""

import argparse
import itertools
import math
from pathlib import Path

import networkx as nx
import numpy as np
from peers import FAMILIES, SUFFIXES, smallest_device, unitary_part
from qiskit import QuantumCircuit
from qiskit.circuit.library import quantum_volume
from workloads import heisenberg, qaoa

import zxroute
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.device.resolve import as_device
from zxroute.passes.variants import as_given, variants_of
from zxroute.routing import forecast

SHORTEST, LONGEST = 2000, 60_000  # gates
WIDTHS = (6, 10, 16, 26, 40, 64, 100)


def random_gates(n_qubits, rng, names):
    """Draw gates from `names`, each on qubits that are near one another in a hidden order."""
    circuit, order, span = QuantumCircuit(n_qubits), rng.permutation(n_qubits), rng.integers(4, n_qubits + 1)
    for name in rng.choice(names, rng.integers(n_qubits, 5 * n_qubits)):
        width = {"ccx": 3, "cswap": 3, "cx": 2, "cry": 2, "cp": 2}.get(name, 1)
        qubits = order[rng.integers(n_qubits - span + 1) + rng.choice(span, width, replace=False)].tolist()
        getattr(circuit, name)(*[rng.random()] * (name in ("cry", "cp", "ry")), *qubits)
    return circuit


def pauli_rotations(n_qubits, rng):
    circuit = QuantumCircuit(n_qubits)
    for _ in range(2 * n_qubits):
        qubits = np.sort(rng.choice(n_qubits, rng.integers(2, 5), replace=False)).tolist()
        ladder = QuantumCircuit(n_qubits)
        ladder.h(qubits[:: rng.integers(1, 4)])
        ladder.cx(qubits[:-1], qubits[1:])
        circuit.compose(ladder, inplace=True)
        circuit.rz(rng.random(), qubits[-1])
        circuit.compose(ladder.inverse(), inplace=True)
    return circuit


GENERATORS = [
    lambda n, rng: random_gates(n, rng, ["ccx"]),
    lambda n, rng: random_gates(n, rng, ["ccx", "cx", "cx", "x"]),
    lambda n, rng: random_gates(n, rng, ["ccx", "cswap", "cry", "h"]),
    lambda n, rng: random_gates(n, rng, ["cx", "cx", "h", "t"]),
    lambda n, rng: random_gates(n, rng, ["cp", "cry", "ry"]),
    lambda n, rng: qaoa(nx.gnm_random_graph(n, 2 * n, seed=rng), 1),
    lambda n, rng: heisenberg(nx.gnm_random_graph(n, 3 * n // 2, seed=rng), 2),
    lambda n, rng: quantum_volume(n, 6, seed=rng),
    pauli_rotations,
]


def long(generate, n_qubits, rng):
    circuit = QuantumCircuit(n_qubits)
    while len(circuit) < SHORTEST:
        circuit.compose(generate(n_qubits, rng), inplace=True)
    return circuit


def sample(circuit, family):
    """Return the features of a case, and the logarithm of the ratio of the two searches' gates."""
    device, gates = (
        as_device(smallest_device(family, circuit.num_qubits)),
        from_qiskit(circuit).unitary("This"),
    )
    front, swaps = (
        zxroute.route(circuit, device, strategy=strategy, effort=0, verify=False).two_qubit_count
        for strategy in ("front", "swaps")
    )
    merged = variants_of(as_given(gates, np.unique(gates.rows[:, 1:])))[-1].gates
    return [*forecast.features(merged, device), math.log(max(front, 1) / max(swaps, 1))]


def judge(label, samples, weights):
    expected, lead = samples[:, :-1] @ weights, samples[:, -1]
    is_sure = np.abs(expected) > forecast.MARGIN
    loss = np.where(is_sure & (expected * lead < 0), np.abs(lead), 0)
    print(f"{label}: {len(lead)} cases, one search skipped in {is_sure.mean():.0%}, ", end="")
    print(f"{np.expm1(loss.mean()):.1%} more gates in the mean, and {np.expm1(loss.max()):.0%} at worst")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folders", nargs="*", type=Path)
    rng, folders = np.random.default_rng(0), parser.parse_args().folders
    cases = itertools.product(GENERATORS, WIDTHS, FAMILIES)
    training = np.array(
        [sample(long(generate, n_qubits, rng), family) for generate, n_qubits, family in cases]
    )
    weights = np.linalg.lstsq(training[:, :-1], training[:, -1])[0].round(3)
    print("WEIGHTS =", tuple(weights.tolist()))
    judge("generated", training, weights)
    files = [path for folder in folders for path in sorted(folder.rglob("*")) if path.suffix in SUFFIXES]
    judged = [circuit for circuit in map(unitary_part, files) if SHORTEST <= len(circuit) <= LONGEST]
    if judged:
        judge("files", np.array([sample(*case) for case in itertools.product(judged, FAMILIES)]), weights)


if __name__ == "__main__":
    main()
