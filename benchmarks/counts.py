"""Compare the gates of the synthesis functions with PyZX's and Qiskit's, and of `optimize` with the records.

python benchmarks/counts.py cnots | phase | unitaries | optimize [--folder FEYNMAN]
"""

import argparse
from fractions import Fraction
from itertools import product
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pyzx
from papers import random_circuit
from peers import FAMILIES, smallest_device
from pipelines import by_qiskit
from pyzx.routing import CNOT_tracker, create_architecture, rec_steiner_gauss, route_phase_poly
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import random_unitary

import zxroute

# The lowest published CNOT counts that we found for the Feynman benchmarks, with no device.
RECORDS = {
    "adder_8": 257, "barenco_tof_3": 16, "barenco_tof_4": 30, "barenco_tof_5": 44,
    "barenco_tof_10": 114, "csla_mux_3": 70, "csum_mux_9": 140, "gf2^4_mult": 90, "gf2^5_mult": 144,
    "gf2^6_mult": 209, "gf2^7_mult": 283, "gf2^8_mult": 383, "grover_5": 202, "ham15-low": 204,
    "ham15-med": 328, "ham15-high": 1350, "hwb6": 96, "mod5_4": 17, "mod_adder_1024": 1220,
    "mod_mult_55": 40, "mod_red_21": 77, "qcla_adder_10": 174, "qcla_com_7": 120, "qcla_mod_7": 287,
    "qft_4": 44, "rc_adder_6": 71, "tof_3": 14, "tof_4": 22, "tof_5": 30, "tof_10": 70,
    "vbe_adder_3": 36,
}  # fmt: skip


def architectures():
    """These are among the devices on which PyZX's routines give right answers."""
    squares = [create_architecture("square", n_qubits=n_qubits) for n_qubits in (9, 16)]
    return [*squares, create_architecture("rigetti_16q_aspen"), create_architecture("ibm_q20_tokyo")]


def cnots(_):
    for arch, n_gates, seed in product(architectures(), (8, 32, 256), range(2)):
        matrix = library.LinearFunction(random_circuit(arch.n_qubits, n_gates, {}, seed)).linear.astype(int)
        tracker = CNOT_tracker(arch.n_qubits)
        rec_steiner_gauss(pyzx.Mat2(matrix.tolist()), arch, full_reduce=True, y=tracker)
        yield f"{n_gates} CNOTs on {arch.name}", zxroute.synthesize_cnots(matrix, arch), len(tracker.gates)


def phase(_):
    for arch, n_terms in product(architectures(), (20, 100)):
        masks = np.random.default_rng(0).choice(np.arange(1, 2**arch.n_qubits), n_terms, replace=False)
        parities = [tuple(qubit for qubit in range(arch.n_qubits) if mask >> qubit & 1) for mask in masks]
        circuit, angle = pyzx.Circuit(arch.n_qubits), Fraction(1, 16)
        for target, *controls in parities:
            ladder = [pyzx.gates.CNOT(control, target) for control in controls]
            circuit.gates += [*ladder, pyzx.gates.ZPhase(target, angle), *ladder]
        ours = zxroute.synthesize_phase_polynomial(dict.fromkeys(parities, angle), arch)
        yield f"{n_terms} parities on {arch.name}", ours, route_phase_poly(circuit, arch).twoqubitcount()


def unitaries(_):
    for family, n_qubits in product(FAMILIES, (3, 5, 7)):
        device, matrix = smallest_device(family, n_qubits), random_unitary(2**n_qubits, seed=2).data
        cases = {
            "diagonal": (np.exp(1j * np.angle(matrix[0])), library.DiagonalGate),
            "state": (matrix[:, 0], library.StatePreparation),
            "isometry": (matrix[:, :4], lambda columns: library.Isometry(columns, 0, 0)),
            **({"unitary": (matrix, library.UnitaryGate)} if n_qubits < 7 else {}),
        }
        for kind, (data, gate) in cases.items():
            circuit = QuantumCircuit(n_qubits)
            circuit.append(gate(data), circuit.qubits)
            ours = getattr(zxroute, f"synthesize_{kind}")(data, device, endian="little")
            yield f"{kind} of {n_qubits} on a {family}", ours, by_qiskit(circuit, device).num_nonlocal_gates()


def optimize(folder):
    for name, record in RECORDS.items():
        if (path := folder / f"{name}.qc").exists():
            yield name, zxroute.optimize(path), record


if __name__ == "__main__":
    parts = {part.__name__: part for part in (cnots, phase, unitaries, optimize)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("--folder", type=Path, default=Path(), help="the Feynman benchmarks, for optimize")
    options, ratios = parser.parse_args(), []
    for case, result, reference in parts[options.part](options.folder):
        ratios.append(result.two_qubit_count / reference)
        print(f"{case:40} {result.two_qubit_count:6} / {reference:6} = {ratios[-1]:.2f}", flush=True)
    if not ratios:
        parser.error("--folder holds none of the Feynman benchmarks")
    print(f"{len(ratios)} cases: geometric mean {geometric_mean(ratios):.3f}, at worst {max(ratios):.2f}")
