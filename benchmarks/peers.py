"""Route circuits with zxroute, Qiskit, TKET and PyZX, and compare their gates, depth and time.

python benchmarks/peers.py circuits --chart peers.png
"""

import argparse
import csv
import itertools
import math
import multiprocessing
import re
import resource
import statistics
import sys
import time
from pathlib import Path
from typing import NamedTuple

from pipelines import PEERS, PIPELINES, count_and_depth, from_qasm
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap

import zxroute
from zxroute.convert.qiskit_circuits import to_qiskit

FAMILIES = ("line", "grid", "heavy-hex")
SUFFIXES = (".qasm", ".qc", ".tfc", ".real")


class Run(NamedTuple):
    circuit: str
    family: str
    pipeline: str
    gates: int
    depth: int
    seconds: float
    megabytes: int  # the peak of the pipeline's process so far


def unitary_part(path):
    """Read a circuit without its measurements, barriers and idle qubits."""
    if path.suffix == ".qasm":  # Read by Qiskit, so that the peers see the file's own gates.
        circuit = from_qasm(re.sub(r"(?m)^\s*(measure|barrier)\b.*", "", path.read_text(encoding="utf-8")))
    else:
        circuit = to_qiskit(zxroute.load(path))
    busy = {qubit for gate in circuit for qubit in gate.qubits}
    return QuantumCircuit.from_instructions(circuit, qubits=[each for each in circuit.qubits if each in busy])


def smallest_device(family, n_qubits):
    if family == "line":
        return CouplingMap.from_line(n_qubits)
    if family == "grid":
        n_columns = math.isqrt(n_qubits - 1) + 1
        return CouplingMap.from_grid(-(-n_qubits // n_columns), n_columns)
    devices = map(CouplingMap.from_heavy_hex, itertools.count(3, 2))
    return next(device for device in devices if device.size() >= n_qubits)


def warm_up(pipeline):
    """Load the pipeline's libraries, plugins and kernels, so that no run pays for them."""
    circuit = QuantumCircuit(4)
    for qubit in range(4):
        circuit.ccx(qubit, qubit - 1, qubit - 2)
        circuit.cry(0.1, qubit, qubit - 2)
        circuit.rxx(0.2, qubit, qubit - 2)
    PIPELINES[pipeline](circuit, CouplingMap.from_line(4))


def measure(path, family, pipeline):
    circuit = unitary_part(path)
    device = smallest_device(family, circuit.num_qubits)
    start = time.perf_counter()
    result = PIPELINES[pipeline](circuit, device)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (10**6 if sys.platform == "darwin" else 1000)
    return Run(path.name, family, pipeline, *count_and_depth(result), round(seconds, 4), peak)


class Worker:
    """A warm process for one pipeline, which is replaced if a run goes past the limit."""

    def __init__(self, pipeline, limit):
        self.pipeline, self.limit, self.pool = pipeline, limit, None

    def run(self, path, family):
        if self.pool is None:
            self.pool = multiprocessing.get_context("spawn").Pool(1)
            self.pool.apply(warm_up, [self.pipeline])
        try:
            return self.pool.apply_async(measure, [path, family, self.pipeline]).get(self.limit)
        except multiprocessing.TimeoutError:
            self.pool.terminate()
            self.pool, failure = None, f"stopped after {self.limit} s"
        except Exception as error:
            failure = repr(error)
        print(f"{path.name} on {family}, {self.pipeline}: {failure}", file=sys.stderr)
        return None


def by_pipeline(runs):
    """Map each pipeline to its runs by case. "best peer" has the peers' run with the fewest gates."""
    table = {}
    for run in sorted(runs, key=lambda run: -run.gates):
        for name in [run.pipeline, *["best peer"] * (run.pipeline in PEERS)]:
            table.setdefault(name, {})[run.circuit, run.family] = run
    return {name: table[name] for name in [*PIPELINES, "best peer"] if name in table}


def ratios(runs, others, figure):
    """Divide a figure, in the cases that both finished and where it is not 0."""
    pairs = ((getattr(runs[case], figure), getattr(others[case], figure)) for case in runs if case in others)
    return [ours / theirs for ours, theirs in pairs if ours and theirs]


def summarise(table):
    print("\nGeometric means of ratios\n\n| | Against | Cases | Gates | At worst | Depth | Time | Peak MB |")
    for name, other in itertools.product(table, table):
        if name not in [*PEERS, "best peer"] and other in [*PEERS, "best peer"]:
            gates, depth, seconds = (ratios(table[name], table[other], each) for each in Run._fields[3:6])
            mean, peak = statistics.geometric_mean, max(run.megabytes for run in table[name].values())
            cells = [f"{value:.3f}" for value in (mean(gates), max(gates), mean(depth), mean(seconds))]
            print("|", " | ".join([name, other, str(len(gates)), *cells, str(peak)]), "|")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("paths", nargs="+", type=Path, help="circuit files, or folders of them")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--pipelines", nargs="+", choices=PIPELINES, default=["zxroute", *PEERS])
    parser.add_argument("--limit", type=float, default=30, help="seconds after which a run is left out")
    parser.add_argument("--chart", help="the picture to draw; it needs qiskit among the pipelines")
    options = parser.parse_args()
    if options.chart and "qiskit" not in options.pipelines:
        parser.error("the chart is relative to qiskit, so add it to --pipelines")
    paths = [each for path in options.paths for each in (sorted(path.rglob("*")) or [path])]
    workers, runs = [Worker(name, options.limit) for name in options.pipelines], []
    output = csv.writer(sys.stdout, lineterminator="\n")
    output.writerow(Run._fields)
    # The pipelines take turns case by case, so that a change in the machine's speed reaches them all.
    for path, family, worker in itertools.product(paths, options.families, workers):
        if path.suffix in SUFFIXES and (run := worker.run(path, family)):
            runs.append(run)
            output.writerow(run)
            sys.stdout.flush()
    table = by_pipeline(runs)
    summarise(table)
    if options.chart:
        from chart import draw

        draw({name: ratios(table[name], table["qiskit"], "gates") for name in table}, options.chart)


if __name__ == "__main__":
    main()
