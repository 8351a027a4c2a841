"""Wide circuits of the kinds that people run, for hardware.py. No weight was tuned on them."""

import itertools

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import SparsePauliOp, random_clifford
from qiskit.synthesis import adder_ripple_c04, synth_qft_full


def qaoa(graph, n_layers):
    graph, rng = nx.convert_node_labels_to_integers(graph), np.random.default_rng(7)
    circuit = QuantumCircuit(len(graph))
    circuit.h(circuit.qubits)
    for _ in range(n_layers):
        for edge in rng.permutation(list(graph.edges)).tolist():
            circuit.rzz(rng.uniform(0.1, 1.4), *edge)
        circuit.rx(rng.uniform(0.1, 1.4), circuit.qubits)
    return circuit


def bound(ansatz):
    return ansatz.assign_parameters(np.random.default_rng(7).uniform(0.1, 3, ansatz.num_parameters))


def heisenberg(graph, n_steps):
    graph = nx.convert_node_labels_to_integers(graph)
    circuit = QuantumCircuit(len(graph))
    for _, edge in itertools.product(range(n_steps), graph.edges):
        for angle, gate in enumerate((circuit.rxx, circuit.ryy, circuit.rzz)):
            gate(0.2 + angle / 10, *edge)
    return circuit


def hopping(rows, columns):
    """One Trotter step of spinless fermions on a lattice, under the Jordan-Wigner transformation."""
    graph, terms = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns)), []
    for low, high in map(sorted, graph.edges):
        strings = (end + "Z" * (high - low - 1) + end for end in "XY")
        terms += [*((string, range(low, high + 1), 0.3) for string in strings), ("ZZ", (low, high), 0.7)]
    circuit = QuantumCircuit(len(graph))
    circuit.append(
        library.PauliEvolutionGate(SparsePauliOp.from_sparse_list(terms, len(graph))), circuit.qubits
    )
    return circuit.decompose()


def parity_oracle(n_qubits):
    circuit = QuantumCircuit(n_qubits)
    circuit.h(circuit.qubits)
    circuit.cx(np.flatnonzero(np.random.default_rng(7).random(n_qubits - 1) < 0.8).tolist(), n_qubits - 1)
    circuit.h(circuit.qubits)
    return circuit


def repetition_code(distance, n_rounds):
    circuit = QuantumCircuit(2 * distance - 1, distance - 1)
    checks = range(distance, 2 * distance - 1)
    for _ in range(n_rounds):
        circuit.cx(range(distance - 1), checks)
        circuit.cx(range(1, distance), checks)
        circuit.measure(checks, circuit.clbits)
        circuit.reset(checks)
    return circuit


WORKLOADS = {
    "Fourier, 26": lambda: synth_qft_full(26, approximation_degree=6),
    "Fourier, 48, banded": lambda: synth_qft_full(48, approximation_degree=38),
    "quantum volume, 18": lambda: library.quantum_volume(18, seed=7),
    "quantum volume, 40 by 12": lambda: library.quantum_volume(40, 12, seed=7),
    "QAOA, complete, 40": lambda: qaoa(nx.complete_graph(40), 2),
    "QAOA, 4-regular, 60": lambda: qaoa(nx.random_regular_graph(4, 60, seed=7), 2),
    "QAOA, small world, 90": lambda: qaoa(nx.watts_strogatz_graph(90, 4, 0.1, seed=7), 1),
    "ansatz, ring, 51": lambda: bound(library.efficient_su2(51, entanglement="circular", reps=2)),
    "ansatz, full, 20": lambda: bound(library.real_amplitudes(20, entanglement="full", reps=2)),
    "feature map, 24": lambda: bound(library.zz_feature_map(24)),
    "Heisenberg, triangular, 45": lambda: heisenberg(nx.triangular_lattice_graph(4, 16), 2),
    "Heisenberg, chain, 80": lambda: heisenberg(nx.path_graph(80), 3),
    "hopping, 6 by 7": lambda: hopping(6, 7),
    "parity oracle, 70": lambda: parity_oracle(70),
    "adder, 50": lambda: adder_ripple_c04(24, "half"),
    "Clifford, 60": lambda: random_clifford(60, seed=7).to_circuit(),
    "repetition code, 49": lambda: repetition_code(25, 5),
}
