"""Measure how routing grows with the circuit, the device and the cores, and how long it takes to start.

python benchmarks/scale.py [length | wide | device | cores | start]
"""

import argparse
import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
from peers import warm_up
from pipelines import PIPELINES, count_and_depth
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap

import zxroute

SAMPLE = Path(__file__).parent.parent / "circuits/adder_4.qasm"


def random_circuit(n_gates, n_qubits=20):
    """Draw CNOT, H and T gates in the proportions 2 : 1 : 2."""
    rng, circuit = np.random.default_rng(0), QuantumCircuit(n_qubits)
    for name in rng.choice(["cx", "cx", "h", "t", "tdg"], n_gates):
        getattr(circuit, name)(*rng.choice(n_qubits, 2 if name == "cx" else 1, replace=False).tolist())
    return circuit


def seconds_of(function, *arguments, **options):
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def median_seconds(function, *arguments, **options):
    return statistics.median(seconds_of(function, *arguments, **options) for _ in range(5))


def measured(pipeline, n_gates, shape):
    grid, circuit = CouplingMap.from_grid(*shape), random_circuit(n_gates, shape[0] * shape[1])
    warm_up(pipeline)
    start = time.perf_counter()
    result = PIPELINES[pipeline](circuit, grid)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return f"{count_and_depth(result)[0]:8} two-qubit gates, {seconds:7.2f} s, {peak:5.0f} MB"


def on_grid(shape, lengths, pipelines):
    """Each run has a process of its own, so that the peak of memory is its own."""
    for n_gates, pipeline in product(lengths, pipelines):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            figures = pool.apply(measured, [pipeline, n_gates, shape])
        print(f"{n_gates:7} gates, {pipeline:8}: {figures}", flush=True)


def length():
    on_grid((4, 5), (2_000, 20_000), ("effort-0", "zxroute", "qiskit"))


def wide():
    on_grid((10, 10), (50_000, 1_000_000), ("effort-0", "qiskit"))


def device():
    """The time includes reading the device, which is a new object in each run."""
    circuit = random_circuit(500)
    small, large = CouplingMap.from_heavy_hex(5), CouplingMap.from_heavy_hex(21)
    zxroute.route(circuit, "line:20")
    for effort in (0, 1):
        few, many = (median_seconds(zxroute.route, circuit, each, effort=effort) for each in (small, large))
        print(f"effort {effort}: {few:.3f} s on 57 qubits, {many / few:.2f} times that on {large.size()}")


def cores():
    circuit, seconds = random_circuit(1000), {}
    for n_threads in ("1", "2"):
        os.environ["ZXROUTE_THREADS"] = n_threads
        seconds[n_threads] = median_seconds(zxroute.route, circuit, "grid:4x5")
    del os.environ["ZXROUTE_THREADS"]
    print(f"two threads are {seconds['1'] / seconds['2']:.2f} times as fast as one")


def start():
    """Time the README's first command with an empty cache, and then beside importing its libraries."""
    command = ["-m", "zxroute", "route", str(SAMPLE), "--device", "heavy-hex:3"]
    with tempfile.TemporaryDirectory() as cache:

        def python(arguments):
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            environment.pop("PYTHONDONTWRITEBYTECODE", None)  # The libraries have their bytecode too.
            subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)

        cold = seconds_of(python, command)
        imports = ["-c", "import pyzx, qiskit, numba"]
        turns = [(seconds_of(python, command), seconds_of(python, imports)) for _ in range(9)]
        warm, bare = np.median(turns, axis=0)
        print(f"importing PyZX, Qiskit and numba: {bare:.2f} s")
        print(f"with nothing cached: {cold:.1f} s, or {cold / bare:.1f} times that")
        print(f"after that: {warm:.2f} s, or {warm / bare:.2f} times")
        print(f"--help: {median_seconds(python, ['-m', 'zxroute', '--help']):.2f} s")


if __name__ == "__main__":
    parts = {"length": length, "wide": wide, "device": device, "cores": cores, "start": start}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("part", nargs="?", choices=parts)
    chosen = parser.parse_args().part
    for name in [chosen] if chosen else parts:
        parts[name]()
