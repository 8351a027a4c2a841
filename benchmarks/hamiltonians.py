"""Measure `synthesize_evolution` beside Qiskit, on Hamiltonians that this script makes.

python benchmarks/hamiltonians.py [counts | formulas | scale | error]
"""

import argparse
import resource
import statistics
import time
from itertools import combinations

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator, SparsePauliOp
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import HLSConfig
from scipy.linalg import expm

import zxroute


def lowering(mode, n_qubits):
    """Return a fermion's annihilator under the Jordan-Wigner mapping."""
    string, qubits = "Z" * mode, range(mode + 1)
    return SparsePauliOp.from_sparse_list(
        [(string + "X", qubits, 0.5), (string + "Y", qubits, 0.5j)], n_qubits
    )


def hermitian(parts):
    operator = SparsePauliOp.sum(parts)
    operator = (operator + operator.adjoint()).simplify()
    return operator[np.flatnonzero((operator.paulis.x | operator.paulis.z).any(axis=1))]


def electrons(n_qubits, n_pairs, seed=0):
    """Return a Hamiltonian shaped like a molecule's, with some of the excitations that keep the spin."""
    rng, down = np.random.default_rng(seed), [lowering(mode, n_qubits) for mode in range(n_qubits)]
    up, pairs = [each.adjoint() for each in down], list(combinations(range(n_qubits), 2))
    doubles = [
        (*one, *two)
        for one, two in combinations(pairs, 2)
        if one[0] % 2 + one[1] % 2 == two[0] % 2 + two[1] % 2
    ]
    parts = [rng.normal() * up[p] @ down[p] @ up[q] @ down[q] for p, q in pairs]
    parts += [rng.normal() * up[p] @ down[q] for p, q in pairs if (p - q) % 2 == 0]
    for p, q, r, s in rng.permutation(doubles)[:n_pairs]:
        parts.append(0.1 * rng.normal() * up[p] @ up[q] @ down[r] @ down[s])
    return hermitian(parts)


def hubbard(rows, columns):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))
    size = len(graph)
    down = [lowering(mode, 2 * size) for mode in range(2 * size)]
    number = [each.adjoint() @ each for each in down]
    hops = [
        down[one + spin].adjoint() @ down[other + spin] for one, other in graph.edges for spin in (0, size)
    ]
    return hermitian(hops + [1.3 * number[site] @ number[site + size] for site in range(size)])


def spins(graph, couplings, field):
    graph = nx.convert_node_labels_to_integers(graph)
    terms = [(pair, edge, 0.3) for edge in graph.edges for pair in couplings]
    return SparsePauliOp.from_sparse_list(terms + [(field, [site], 0.7) for site in graph], len(graph))


def models():
    return {
        "electrons, 10 qubits": electrons(10, 40),
        "electrons, 16 qubits": electrons(16, 90),
        "Hubbard 3x4": hubbard(3, 4),
        "Heisenberg ring of 40": spins(nx.cycle_graph(40), ["XX", "YY", "ZZ"], "Z"),
        "Heisenberg 5x6": spins(nx.grid_2d_graph(5, 6), ["XX", "YY", "ZZ"], "Z"),
        "Ising, triangular": spins(nx.triangular_lattice_graph(6, 10), ["ZZ"], "X"),
    }


def by_qiskit(terms, device, plugin="default"):
    """Return the two-qubit gates of level 3. Rustiq may reorder the terms."""
    circuit = QuantumCircuit(terms.num_qubits)
    circuit.append(PauliEvolutionGate(terms), circuit.qubits)
    config = HLSConfig(PauliEvolution=[(plugin, {"preserve_order": plugin == "default", "upto_phase": True})])
    coupling = CouplingMap(device.edges)
    coupling.make_symmetric()
    options = {"basis_gates": ["cx", "u"], "optimization_level": 3, "seed_transpiler": 0}
    return transpile(circuit, coupling_map=coupling, hls_config=config, **options).count_ops()["cx"]


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def counts():
    """Print our gates for one first-order step, and those of Qiskit's default and of Rustiq."""
    ratios = []
    for name, terms in models().items():
        for arch in ("heron", "grid:8x8", f"complete:{terms.num_qubits}"):
            result, seconds = timed(zxroute.synthesize_evolution, terms, arch)
            theirs = [by_qiskit(terms, result.device, plugin) for plugin in ("default", "rustiq")]
            ratios.append(result.two_qubit_count / min(theirs))
            print(
                f"{name:22} {len(terms):4} terms {arch:12}",
                result.two_qubit_count,
                theirs,
                f"{seconds:.1f} s",
            )
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


def formulas():
    """Print the gates and seconds of longer formulas on Heron."""
    for name, terms in models().items():
        kinds = {}, {"order": 2, "steps": 2}, {"steps": 100}, {"order": 2, "steps": 100}
        runs = (timed(zxroute.synthesize_evolution, terms, "heron", **options) for options in kinds)
        print(f"{name:22}", *(f"{result.two_qubit_count:7} {seconds:4.1f} s" for result, seconds in runs))


def scale():
    """Time 500 and 5,000 terms on 30 qubits, beside Rustiq and level 3."""
    every = electrons(30, 620)
    zxroute.synthesize_evolution(electrons(6, 20), "heron")
    for n_terms in (500, 5000):
        terms = every[np.sort(np.random.default_rng(0).permutation(len(every))[:n_terms])]
        result, seconds = timed(zxroute.synthesize_evolution, terms, "heron")
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        print(
            f"{len(terms)} terms: {result.two_qubit_count} gates, {seconds:.1f} s, {megabytes} MB", flush=True
        )
        count, theirs = timed(by_qiskit, terms, result.device, "rustiq")
        print(f"Rustiq and level 3: {count} gates, {theirs:.1f} s")


def error():
    """Print the gates and the Trotter error in the operator norm, in the given order and in ours."""
    terms = electrons(8, 20)
    exact = expm(-0.2j * terms.to_matrix())
    for order, steps in ((1, 1), (1, 4), (2, 2)):
        for reorder in (False, True):
            result = zxroute.synthesize_evolution(
                terms, "line:8", time=0.2, order=order, steps=steps, reorder=reorder
            )
            distance = np.linalg.norm(Operator.from_circuit(result.to_qiskit()).data - exact, 2)
            print(
                f"{len(terms)} terms, {order=} {steps=} {reorder=}:",
                f"{result.two_qubit_count:5} gates, error {distance:.3f}",
            )


if __name__ == "__main__":
    tables = {function.__name__: function for function in (counts, formulas, scale, error)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=tables, default="counts")
    tables[parser.parse_args().table]()
