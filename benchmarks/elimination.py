"""Time the eliminations beside PyZX's Steiner-Gauss, and find where SBE overtakes ROWCOL.

python benchmarks/elimination.py [speed | crossover]
"""

import argparse
import resource
import statistics
import sys
import time

import networkx as nx
import numpy as np
from pyzx.linalg import Mat2
from pyzx.routing import create_architecture, rec_steiner_gauss
from pyzx.routing.parity_maps import CNOT_tracker

import zxroute

WIDTHS = (16, 32, 64, 128, 256, 512)
DENSITIES = (0.1, 0.25, 0.5, 0.75, 0.9, 1.0)


def dense_matrix(n_qubits, seed):
    """Draw uniformly from the invertible matrices."""
    rng = np.random.default_rng(seed)
    while True:
        matrix = rng.integers(2, size=(n_qubits, n_qubits))
        if zxroute.gauss(matrix.copy(), f"line:{n_qubits}", strategy="steiner") == n_qubits:
            return matrix


def median_run(synthesize, matrices):
    """Return the median seconds and the mean gates, after one call that compiles and fills the caches."""
    synthesize(matrices[0])
    seconds, counts = [], []
    for matrix in matrices:
        start = time.perf_counter()
        counts.append(synthesize(matrix))
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), statistics.mean(counts)


def with_zxroute(arch, strategy):
    """The time includes reading the device, checking the input and verifying the result."""
    return lambda matrix: zxroute.synthesize_cnots(matrix, arch, strategy=strategy).two_qubit_count


def with_pyzx(architecture):
    def synthesize(matrix):
        tracker = CNOT_tracker(len(matrix))
        rec_steiner_gauss(Mat2(matrix.tolist()), architecture, full_reduce=True, y=tracker)
        return len(tracker.gates)

    return synthesize


def report(label, synthesize, n_qubits, n_runs):
    seconds, gates = median_run(synthesize, [dense_matrix(n_qubits, seed) for seed in range(n_runs)])
    print(f"{label:44} {1000 * seconds:10.2f} ms {gates:10.0f} CNOTs")
    return seconds


def peak_megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def speed():
    tokyo = create_architecture("ibm_q20_tokyo")
    ours = report("Tokyo, 20 qubits, steiner", with_zxroute(tokyo, "steiner"), 20, 20)
    theirs = report("Tokyo, 20 qubits, rec_steiner_gauss", with_pyzx(tokyo), 20, 20)
    print(f"  {theirs / ours:.0f} times as fast (target: 50)")
    ours = report("20 x 20 grid, 400 qubits, rowcol", with_zxroute("grid:20x20", "rowcol"), 400, 3)
    print(f"  peak memory of the whole process: {peak_megabytes():.0f} MB (target: under 1000)")
    square = create_architecture("square", n_qubits=36)
    theirs = report("6 x 6 grid, 36 qubits, rec_steiner_gauss", with_pyzx(square), 36, 3)
    print(f"  400 qubits take {ours / theirs:.2f} of PyZX's time for 36 (target: under 1)")


def random_device(n_qubits, density):
    """Couple each pair with probability `density`. A line underneath keeps the device connected."""
    return zxroute.Device(
        [*nx.gnp_random_graph(n_qubits, density, seed=0).edges, *nx.path_graph(n_qubits).edges]
    )


def crossover():
    print("CNOTs of sbe / CNOTs of rowcol, by qubits and by the share of pairs that are coupled")
    print("| qubits |", " | ".join(f"{density:.0%}" for density in DENSITIES), "|")
    for n_qubits in WIDTHS:
        matrix = dense_matrix(n_qubits, seed=0)
        devices = (random_device(n_qubits, density) for density in DENSITIES)
        ratios = (
            with_zxroute(each, "sbe")(matrix) / with_zxroute(each, "rowcol")(matrix) for each in devices
        )
        print(f"| {n_qubits} |", " | ".join(f"{ratio:.2f}" for ratio in ratios), "|", flush=True)


if __name__ == "__main__":
    parts = {"speed": speed, "crossover": crossover}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=parts)
    chosen = parser.parse_args().part
    for name in [chosen] if chosen else parts:
        parts[name]()
