"""The T-counts of the table of records, each checked by Qiskit Aer where the circuit is narrow enough.

python benchmarks/records.py FOLDER [NAME...] [--ancillas] [--objective NAME] [--effort N] [--seed N]

FOLDER holds the `.qc` files of the Feynman suite. They are read here, so that the check owes zxroute nothing.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import random_statevector
from qiskit_aer import AerSimulator

import zxroute

MOST_SIMULATED = 20
GATES = {
    "H": "h",
    "X": "x",
    "T": "t",
    "T*": "tdg",
    "P": "s",
    "P*": "sdg",
    "tof": "cx",
    "Z": "ccz",
    "Zd": "ccz",
}


def read(path):
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    wires = next(row[1:] for row in rows if row[0] == ".v")
    circuit = QuantumCircuit(len(wires))
    for name, *operands in rows[rows.index(["BEGIN"]) + 1 : rows.index(["END"])]:
        getattr(circuit, GATES[name])(*map(wires.index, operands))
    return circuit


def by_aer(source, found):
    """Run one circuit and the other's inverse on a random state, which must come back."""
    if found.num_qubits > min(source.num_qubits, MOST_SIMULATED):
        return "-"
    state, loop = random_statevector(2**source.num_qubits, seed=0), QuantumCircuit(source.num_qubits)
    loop.set_statevector(state)
    both = found.compose(source.inverse())
    loop.compose(transpile(both, basis_gates=["cx", "cz", "u"], optimization_level=0), inplace=True)
    loop.save_statevector()
    factor, loop.global_phase = np.exp(1j * loop.global_phase), 0  # Aer drops it when a state is set.
    end = AerSimulator().run(loop).result().get_statevector()
    return "equal" if np.linalg.norm(factor * end.data - state.data) < 1e-8 else "WRONG"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--ancillas", action="store_true")
    parser.add_argument("--objective", default="t-count")
    parser.add_argument("--effort", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    options = vars(parser.parse_args())
    folder, names = options.pop("folder"), options.pop("names")
    print("circuit, T gates, Toffolis, CNOTs before and after, CPU seconds, verdict, Aer")
    for name in names or sorted(path.stem for path in folder.glob("*.qc")):
        source, start = read(folder / f"{name}.qc"), time.process_time()
        result = zxroute.reduce_t_count(source, **options)
        figures = result.t_count, result.toffoli_count, result._before.two_qubit_count, result.two_qubit_count
        seconds = f"{time.process_time() - start:.1f}"
        print(name, *figures, seconds, result.verdict.status, by_aer(source, result.to_qiskit()), flush=True)
