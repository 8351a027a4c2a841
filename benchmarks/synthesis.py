"""Measure multiplexers against Table II of Yang et al., time them, and count sparse states and unitaries.

python benchmarks/synthesis.py [table | speed | sparse | unitaries]
"""

import argparse
import resource
import sys
import time

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import UCRZGate
from qiskit.quantum_info import random_unitary
from qiskit.transpiler import CouplingMap

import zxroute

WIDTHS = (5, 10, 15, 20)
PUBLISHED = {
    "line:20": (24, 852, 27304, 873812),
    "ladder:24": (20, 648, 20752, 664096),
    "heavy-hex:5": (20, 656, 21000, 672004),
    "tokyo": (16, 528, 16896, 540680),
}


def random_angles(n_qubits):
    return 2 * np.random.default_rng(0).random(2 ** (n_qubits - 1))


def table():
    """Print our CNOTs and the paper's, for a multiplexer on k qubits."""
    for device, counts in PUBLISHED.items():
        for width, count in zip(WIDTHS, counts, strict=True):
            result = zxroute.synthesize_multiplexer(random_angles(width), device)
            print(f"{device:12} k = {width:2} {result.two_qubit_count:7} / {count:7}  {result.verdict}")


def speed():
    """Time our verified multiplexer on 20 qubits, and Qiskit's on 16, at its quickest level and its best."""
    zxroute.synthesize_multiplexer(random_angles(12), "line:20")  # Load the kernels.
    start = time.perf_counter()
    zxroute.synthesize_multiplexer(random_angles(20), "line:20")
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    print(f"zxroute, k = 20, on a line: {seconds:.2f} s, {peak:.2f} GB at the peak")
    transpile(QuantumCircuit(2), coupling_map=CouplingMap.from_line(2))  # Load the plugins.
    for level in (0, 3):
        start = time.perf_counter()
        circuit = QuantumCircuit(16)
        circuit.append(UCRZGate((np.pi * random_angles(16)).tolist()), circuit.qubits)
        transpile(
            circuit,
            basis_gates=["cx", "rz"],
            coupling_map=CouplingMap.from_line(16),
            optimization_level=level,
            seed_transpiler=0,
        )
        print(f"Qiskit at level {level}, k = 16, on a line: {time.perf_counter() - start:.2f} s")


def sparse():
    """Print the CNOTs for each term and qubit, in random states of s terms on n qubits."""
    rng = np.random.default_rng(1)
    for n_qubits, device in [(24, "line:24"), (24, "grid:5x5"), (60, "line:60"), (60, "grid:8x8")]:
        for n_terms in (16, 64, 256, 1024, 2048):
            keys = rng.choice(2**n_qubits, n_terms, replace=False).tolist()
            terms = dict(zip(keys, rng.normal(size=2 * n_terms).view(complex), strict=True))
            result = zxroute.synthesize_state(terms, device, n_qubits=n_qubits, normalize=True)
            share = result.two_qubit_count / n_terms / n_qubits
            print(f"{device:9} n = {n_qubits}, s = {n_terms:4}: {share:.2f}·s·n  {result.verdict}")


def unitaries():
    """Print the CNOTs and seconds of random unitaries, by the decomposition alone and by default."""
    zxroute.synthesize_unitary(random_unitary(8, seed=0).data, "line:3")  # Load the kernels.
    for width in range(3, 8):
        matrix, cells = random_unitary(2**width, seed=1).data, []
        for device, strategy in (("complete", "csd"), ("complete", "auto"), ("line", "auto")):
            start = time.process_time()
            result = zxroute.synthesize_unitary(matrix, f"{device}:{width}", strategy=strategy)
            cells.append(
                f"{device}, {strategy} {result.two_qubit_count:6} {time.process_time() - start:5.2f} s"
            )
        print(f"n = {width}:", " | ".join(cells))


if __name__ == "__main__":
    parts = {"table": table, "speed": speed, "sparse": sparse, "unitaries": unitaries}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("part", nargs="?", choices=parts, default="table")
    parts[parser.parse_args().part]()
