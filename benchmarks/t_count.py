"""Time T-count reduction beside PyZX, run it at scale, and tabulate a folder of circuits.

python benchmarks/t_count.py [merging | todd | scale | table] [--folder FOLDER] [--effort N]

FOLDER holds the `.qc` files of the Feynman suite. Without it, generated multipliers stand in.
"""

import argparse
import resource
import statistics
import sys
import time
from pathlib import Path

import pyzx
from qiskit import QuantumCircuit

import zxroute
from zxroute.circuit.metrics import metrics_of
from zxroute.circuit.program import Program
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.io.sources import as_program
from zxroute.pauli.merging import merge_rotations

# The exponents of irreducible moduli, below the leading one.
MODULI = {4: (1, 0), 8: (4, 3, 2, 0), 32: (7, 3, 2, 0), 64: (4, 3, 1, 0)}


def multiplier(size):
    """Add ab to c by Horner's rule on b, which is multiplied by x in place."""
    circuit, b = QuantumCircuit(3 * size), list(range(size, 2 * size))
    for a in range(size):
        for offset, wire in enumerate(b):
            circuit.ccx(a, wire, 2 * size + offset)
        b = [b[-1], *b[:-1]]
        for exponent in MODULI[size][:-1]:
            circuit.cx(b[0], b[exponent])
    return as_program(circuit)


def circuits(folder, names, sizes):
    if folder is None:
        return {f"GF(2^{size})": multiplier(size) for size in sizes}
    return {name: as_program(folder / f"{name}.qc") for name in names}


def timed(function, n_runs=1):
    """Return the last result and the median seconds."""
    seconds = []
    for _ in range(n_runs):
        start = time.perf_counter()
        result = function()
        seconds.append(time.perf_counter() - start)
    return result, statistics.median(seconds)


def as_pyzx(program):
    return to_pyzx(program).to_basic_gates()


def compare(name, ours, our_seconds, theirs, their_seconds):
    print(
        f"{name:16} {ours} T in {1000 * our_seconds:.1f} ms; PyZX {theirs} T in {their_seconds:.2f} s: "
        f"{their_seconds / our_seconds:.0f} times as fast (target: 100)"
    )


def merging(folder, effort):
    for name, program in circuits(folder, ("ham15-high", "mod_adder_1024"), (8,)).items():
        gates, graph = program.unitary("The benchmark"), as_pyzx(program).to_graph()
        # A fresh gate list each time, so that nothing it has cached is counted as free.
        merged, seconds = timed(lambda gates=gates: merge_rotations(gates.select(slice(None))), 7)
        _, their_seconds = timed(lambda graph=graph: pyzx.full_reduce(graph))
        compare(name, metrics_of(Program.of(merged)).t_count, seconds, pyzx.tcount(graph), their_seconds)


def todd(folder, effort):
    """Our time includes merging, writing the circuit and verifying it. PyZX's is its TODD pass alone."""
    ((name, program),) = circuits(folder, ("gf2^4_mult",), (4,)).items()
    result, seconds = timed(lambda: zxroute.reduce_t_count(program, strategy="fasttodd", effort=0), 7)
    graph = as_pyzx(program).to_graph()
    pyzx.full_reduce(graph)
    extracted = pyzx.extract_circuit(graph).to_basic_gates()
    theirs, their_seconds = timed(lambda: pyzx.phase_block_optimize(extracted))
    compare(name, result.t_count, seconds, theirs.tcount(), their_seconds)


def scale(folder, effort):
    for level, names, sizes in ((0, ("hwb8", "gf2^64_mult"), (64,)), (1, ("gf2^32_mult",), (32,))):
        for name, program in circuits(folder, names, sizes).items():
            result, seconds = timed(lambda p=program, e=level: zxroute.reduce_t_count(p, effort=e))
            print(f"{name:16} effort {level}: {result.t_count} T in {seconds:.1f} s, {result.verdict}")
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    print(f"peak memory of the whole process: {peak:.0f} MB (target: under 2000)")


def table(folder, effort):
    names = sorted(path.stem for path in folder.glob("*.qc")) if folder else ()
    print("| Circuit | T | CNOT | T after | CNOT after | T with ancillas | Ancillas |")
    for name, program in circuits(folder, names, (4, 8)).items():
        before = metrics_of(program)
        plain, gadgets = (zxroute.reduce_t_count(program, ancillas=on, effort=effort) for on in (False, True))
        cells = before.t_count, before.two_qubit_count, plain.t_count, plain.two_qubit_count
        print("|", " | ".join(map(str, (name, *cells, gadgets.t_count, gadgets.ancillas))), "|", flush=True)


if __name__ == "__main__":
    parts = {"merging": merging, "todd": todd, "scale": scale, "table": table}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=parts)
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--effort", type=int, default=1, help="for the table")
    arguments = parser.parse_args()
    for chosen in [arguments.part] if arguments.part else ["merging", "todd", "scale"]:
        parts[chosen](arguments.folder, arguments.effort)
