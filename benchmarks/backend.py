"""Compare `transpile` through zxroute's plugins with plain level 3, on the recorded errors of an IBM device.

python benchmarks/backend.py [FOLDER] [--backend FakeSherbrooke] [--most-qubits 20] [--measure]

A circuit's own barriers and last measurements are removed. The chance of success is the product over
every instruction of the transpiled circuit, one-qubit gates included, by the backend's own rates.
"""

import argparse
import math
import re
import statistics
import time
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler.passes import RemoveBarriers
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider

from zxroute.convert.qiskit_circuits import to_qiskit
from zxroute.io.files import format_suffix
from zxroute.io.sources import as_program

PLUGINS = {"layout_method": "zxroute", "routing_method": "zxroute"}
MOST_SIMULATED = 20  # qubits


def load(path):
    """Qiskit reads what it can, so that it is Qiskit that expands the Toffolis."""
    text = path.read_text(errors="replace")
    if path.suffix == ".qasm" and "OPENQASM 2" in text:
        # Some public files end by measuring a register that they never declared.
        circuit = QuantumCircuit.from_qasm_str(re.sub(r"(measure [^;]*;\s*)+\Z", "", text))
    else:
        circuit = to_qiskit(as_program(path))
    return RemoveBarriers()(circuit.remove_final_measurements(inplace=False))


def log_success(circuit, target):
    total = 0.0
    for instruction in circuit.data:
        if instruction.name != "barrier" and not instruction.is_control_flow():
            qubits = tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)
            error = getattr(target[instruction.name][qubits], "error", None) or 0.0
            total += math.log1p(-error) if error < 1 else -math.inf
    return total


def check(source, result):
    """Simulate both circuits from one random product state, where they are unitary and narrow enough."""
    starts, ends = result.layout.initial_index_layout(True), result.layout.final_index_layout()
    used = sorted({*starts, *(result.find_bit(q).index for item in result.data for q in item.qubits)})
    if len(used) > MOST_SIMULATED or {"measure", "reset"} & set(source.count_ops()):
        return False
    there_and_back, start = QuantumCircuit(len(used)), QuantumCircuit(source.num_qubits)
    for qubit, angles in enumerate(np.random.default_rng(0).uniform(0, 6, (source.num_qubits, 3))):
        start.u(*angles, qubit)
    there_and_back.compose(start, [used.index(place) for place in starts], inplace=True)
    for item in result.data:
        there_and_back.append(item.operation, [used.index(result.find_bit(q).index) for q in item.qubits])
    back = transpile(
        source.compose(start, front=True), basis_gates=["cx", "u"], optimization_level=0
    ).inverse()
    there_and_back.compose(back, [used.index(place) for place in ends], inplace=True)
    there_and_back.save_amplitudes_squared([0])
    [fidelity] = AerSimulator().run(there_and_back, shots=1).result().data()["amplitudes_squared"]
    if fidelity < 1 - 1e-6:
        raise SystemExit(f"A result is wrong: its fidelity is {fidelity}.")
    return True


def compiled(circuit, backend, objective=None):
    """Return the two-qubit gates, the log of the chance of success, the seconds, and if it was simulated."""
    circuit.metadata = {"zxroute": {"objective": objective}}
    start = time.perf_counter()
    result = transpile(
        circuit, backend, optimization_level=3, seed_transpiler=0, **(PLUGINS if objective else {})
    )
    seconds = time.perf_counter() - start
    return (
        result.num_nonlocal_gates(),
        log_success(result, backend.target),
        seconds,
        bool(objective) and check(circuit, result),
    )


def main(folder, backend, most_qubits, measure):
    ratios, wins, n_checked = [], [], 0
    print(
        "| Circuit | Qubits | Level 3 | zxroute | Success: level 3 | count | error | s: level 3 | zxroute |"
    )
    for path in sorted(filter(format_suffix, folder.rglob("*"))):
        circuit = load(path)
        if circuit.num_qubits > most_qubits:
            continue
        if measure:
            circuit.measure_all()
        gates, logs, seconds, checks = zip(
            *(compiled(circuit, backend, by) for by in (None, "count", "error")), strict=True
        )
        ratios.append(max(gates[1], 1) / max(gates[0], 1))
        n_checked += sum(checks)
        wins.append(logs[2] > logs[0])
        chances, times = (f"{math.exp(log):.3g}" for log in logs), (f"{each:.2f}" for each in seconds[:2])
        cells = path.stem, circuit.num_qubits, *gates[:2], *chances, *times
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print(f"two-qubit gates: {statistics.geometric_mean(ratios):.3f} of level 3's (target: at most 0.70)")
    print(f"likelier to succeed: {sum(wins)} of {len(wins)} (target: 9 in 10)")
    print(f"also checked by simulation in Aer: {n_checked} of {2 * len(wins)} results")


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
