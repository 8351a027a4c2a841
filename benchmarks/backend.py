"""Compare `transpile` through zxroute's plugins with plain level 3, on the recorded errors of an IBM device.

python benchmarks/backend.py [FOLDER] [--backend FakeSherbrooke] [--most-qubits 20] [--measure]

A circuit's own barriers and last measurements are removed. The chance of success is the product over
every instruction of the transpiled circuit, one-qubit gates included, by the backend's own rates.
"""

import argparse
import math
import statistics
import time
from pathlib import Path

from qiskit import QuantumCircuit, transpile
from qiskit.transpiler.passes import RemoveBarriers
from qiskit_ibm_runtime import fake_provider

from zxroute.circuit.qiskit_io import to_qiskit
from zxroute.formats.files import format_suffix
from zxroute.sources import as_program

PLUGINS = {"layout_method": "zxroute", "routing_method": "zxroute"}


def load(path):
    """Qiskit reads what it can, so that it is Qiskit that expands the Toffolis."""
    is_qasm2 = path.suffix == ".qasm" and "OPENQASM 2" in path.read_text(errors="replace")
    circuit = QuantumCircuit.from_qasm_file(str(path)) if is_qasm2 else to_qiskit(as_program(path))
    return RemoveBarriers()(circuit.remove_final_measurements(inplace=False))


def log_success(circuit, target):
    total = 0.0
    for instruction in circuit.data:
        if instruction.name != "barrier" and not instruction.is_control_flow():
            qubits = tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)
            error = getattr(target[instruction.name][qubits], "error", None) or 0.0
            total += math.log1p(-error) if error < 1 else -math.inf
    return total


def compiled(circuit, backend, objective=None):
    """Return the two-qubit gates, the logarithm of the chance of success, and the seconds."""
    circuit.metadata = {"zxroute": {"objective": objective}}
    start = time.perf_counter()
    result = transpile(
        circuit, backend, optimization_level=3, seed_transpiler=0, **(PLUGINS if objective else {})
    )
    seconds = time.perf_counter() - start
    return result.num_nonlocal_gates(), log_success(result, backend.target), seconds


def main(folder, backend, most_qubits, measure):
    ratios, wins = [], []
    print(
        "| Circuit | Qubits | Level 3 | zxroute | Success: level 3 | count | error | s: level 3 | zxroute |"
    )
    for path in sorted(filter(format_suffix, folder.rglob("*"))):
        circuit = load(path)
        if circuit.num_qubits > most_qubits:
            continue
        if measure:
            circuit.measure_all()
        gates, logs, seconds = zip(
            *(compiled(circuit, backend, by) for by in (None, "count", "error")), strict=True
        )
        ratios.append(max(gates[1], 1) / max(gates[0], 1))
        wins.append(logs[2] > logs[0])
        chances, times = (f"{math.exp(log):.3g}" for log in logs), (f"{each:.2f}" for each in seconds[:2])
        cells = path.stem, circuit.num_qubits, *gates[:2], *chances, *times
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print(f"two-qubit gates: {statistics.geometric_mean(ratios):.3f} of level 3's (target: at most 0.70)")
    print(f"likelier to succeed: {sum(wins)} of {len(wins)} (target: 9 in 10)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parents[1] / "circuits")
    parser.add_argument("--backend", default="FakeSherbrooke", help="a class of qiskit-ibm-runtime")
    parser.add_argument("--most-qubits", type=int, default=20)
    parser.add_argument("--measure", action="store_true", help="end by measuring every qubit")
    given = parser.parse_args()
    main(given.folder, getattr(fake_provider, given.backend)(), given.most_qubits, given.measure)
