"""Repeat the experiments of the papers, with random inputs drawn as they draw them.

python benchmarks/papers.py kissinger | nash | wu | yang
"""

import argparse
from statistics import mean

import numpy as np
from elimination import dense_matrix
from pipelines import by_qiskit
from pyzx.routing import create_architecture
from qiskit import QuantumCircuit
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import random_statevector, random_unitary
from qiskit.transpiler import CouplingMap

import zxroute
from zxroute.device.resolve import as_device

N_CIRCUITS = 5
# From Table 1 of arXiv:1904.00633: the mean CNOTs with placement, by the CNOTs of the source.
TABLE_1 = {
    "9q-square": ("grid:3x3", {10: 11.6, 30: 35.55}),
    "16q-square": ("grid:4x4", {16: 33.08, 64: 147.38, 256: 169.28}),
    "IBM QX5": (create_architecture("ibm_qx5"), {16: 26.55, 64: 152.65, 256: 193.8}),
    "Rigetti Aspen": (create_architecture("rigetti_16q_aspen"), {16: 33.95, 64: 189.15, 256: 222.15}),
    "IBM Tokyo": (create_architecture("ibm_q20_tokyo"), {16: 20.44, 64: 165.6, 256: 245.84}),
}
# From Table I of Yang et al.: the leading coefficients for a multiplexer of rotations, a diagonal, a
# multiplexer of blocks, a unitary, a state and an isometry. A binary tree stands for any graph.
TABLE_I = {
    "Complete": ("complete:12", (1 / 2, 1, 3 / 2, 23 / 48, 23 / 24, 1)),
    "Line": ("line:12", (5 / 6, 5 / 3, 5 / 2, 3 / 4, 3 / 2, 5 / 3)),
    "Any graph": ([(at // 2, at + 1) for at in range(14)], (5 / 6, 5 / 3, 5 / 2, 3 / 4, 3 / 2, 5 / 3)),
    "Heavy-hex": ("heavy-hex:5", (0.641, 1.282, 1.923, 0.606, 1.212, 1.282)),
    "Ladder": ("ladder:24", (19 / 30, 19 / 15, 19 / 10, 3 / 5, 6 / 5, 19 / 15)),
    "Square grid": ("grid:5x5", (0.563, 1.126, 1.689, 0.548, 1.096, 1.126)),
    "Degree 6": ("tokyo", (17 / 32, 17 / 16, 51 / 32, 67 / 128, 67 / 64, 17 / 16)),
}


def random_circuit(n_qubits, n_gates, chances, seed):
    """Draw each gate by `chances`, with CNOTs for the rest."""
    circuit, rng = QuantumCircuit(n_qubits), np.random.default_rng(seed)
    for name in rng.choice([*chances, "cx"], n_gates, p=[*chances.values(), 1 - sum(chances.values())]):
        getattr(circuit, name)(*rng.choice(n_qubits, 1 + (name == "cx"), replace=False).tolist())
    return circuit


def row(*cells):
    print(
        "|",
        " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )


def kissinger():
    row("Device", "CNOTs", "The paper", "`steiner`, placed", "The default, placed")
    for name, (arch, published) in TABLE_1.items():
        for n_gates, figure in published.items():
            circuits = (
                random_circuit(as_device(arch).n_qubits, n_gates, {}, seed) for seed in range(N_CIRCUITS)
            )
            matrices = [LinearFunction(circuit).linear for circuit in circuits]
            counts = (
                [
                    zxroute.synthesize_cnots(each, arch, strategy=strategy, place=True).two_qubit_count
                    for each in matrices
                ]
                for strategy in ("steiner", "auto")
            )
            row(name, n_gates, figure, *(float(mean(each)) for each in counts))


def nash():
    row("Hadamards", "Qiskit, level 3", "`slice`, effort 0", "`slice`")
    coupling = CouplingMap([edge[::way] for edge in as_device("tokyo").edges for way in (1, -1)])
    for share in (0.01, 0.05, 0.1, 0.2):
        circuit = random_circuit(20, 1000, {"h": share, **dict.fromkeys(("s", "t", "sdg", "tdg"), 0.01)}, 0)
        ours = (zxroute.route(circuit, coupling, strategy="slice", effort=effort) for effort in (0, 1))
        row(
            f"{share:.0%}",
            by_qiskit(circuit, coupling).count_ops()["cx"],
            *(each.two_qubit_count for each in ours),
        )


def wu():
    row("Device", "The bound, 2n²", "`rowcol`", "`steiner`", "`nash`")
    for arch in ("line:20", "tokyo", "grid:8x8", "heavy-hex:5"):
        n_qubits = as_device(arch).n_qubits
        matrices = [dense_matrix(n_qubits, seed) for seed in range(N_CIRCUITS)]
        counts = (
            [zxroute.synthesize_cnots(each, arch, strategy=strategy).two_qubit_count for each in matrices]
            for strategy in ("rowcol", "steiner", "nash")
        )
        row(arch, 2 * n_qubits**2, *(float(mean(each)) for each in counts))


def yang():
    rng = np.random.default_rng(1)
    blocks = [random_unitary(2, seed=seed).data for seed in range(2**11)]
    cases = {  # each with the unit of its count
        "Rotations": (zxroute.synthesize_multiplexer, 2 * rng.random(2**11), 2**12),
        "Diagonal": (zxroute.synthesize_diagonal, np.exp(2j * np.pi * rng.random(2**12)), 2**12),
        "Blocks": (zxroute.synthesize_multiplexer, blocks, 2**12),
        "Unitary": (zxroute.synthesize_unitary, random_unitary(2**6, seed=1).data, 4**6),
        "State": (zxroute.synthesize_state, random_statevector(2**12, seed=1).data, 2**12),
        "Isometry": (zxroute.synthesize_isometry, random_unitary(2**8, seed=1).data[:, :4], 2**10),
    }
    row("Device", *cases)
    for name, (arch, published) in TABLE_I.items():
        ours = (synthesize(given, arch).two_qubit_count / unit for synthesize, given, unit in cases.values())
        row(name, *(f"{count:.3f} ({figure:.3f})" for count, figure in zip(ours, published, strict=True)))


if __name__ == "__main__":
    papers = {"kissinger": kissinger, "nash": nash, "wu": wu, "yang": yang}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("paper", choices=papers)
    papers[parser.parse_args().paper]()
