"""The files of circuits/ compute what they claim."""

import runpy
from pathlib import Path
from random import Random

import numpy as np
import pytest
from oracles import same_unitary, same_up_to_phase
from qiskit import QuantumCircuit
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Statevector, random_statevector

import zxroute
from zxroute.convert.qiskit_circuits import to_qiskit

FOLDER = Path(__file__).parents[1] / "circuits"


def sample(name):
    return to_qiskit(zxroute.load(FOLDER / name))


def assert_computes(name, function, inputs):
    """Run every input at once, each with its own amplitude."""
    circuit, inputs = sample(name), list(inputs)
    start, end = np.zeros((2, 2**circuit.num_qubits), dtype=complex)
    start[inputs] = end[[function(value) for value in inputs]] = random_statevector(len(inputs), seed=0).data
    assert same_up_to_phase(Statevector(start).evolve(circuit).data, end)


def test_the_files_are_those_that_the_script_writes():
    samples = runpy.run_path(str(FOLDER / "generate.py"))["samples"]()
    assert {name: (FOLDER / name).read_text() for name in samples} == samples


@pytest.mark.slow
@pytest.mark.parametrize(("name", "n_bits"), [("adder_4.qasm", 4), ("adder_8.real", 8)])
def test_adders(name, n_bits):
    def add(value):
        carry_and_a, b = value % (2 << n_bits), value >> (n_bits + 1)
        return carry_and_a | (carry_and_a % 2 + carry_and_a // 2 + b) << (n_bits + 1)

    assert_computes(name, add, Random(0).sample(range(2 << 2 * n_bits), 512))


@pytest.mark.parametrize(("name", "n_controls"), [("toffoli_ladder_4.qc", 4), ("toffoli_ladder_6.tfc", 6)])
def test_toffoli_ladders(name, n_controls):
    every, target = 2**n_controls - 1, 1 << (2 * n_controls - 2)
    inputs = [controls | bit for controls in range(every + 1) for bit in (0, target)]
    assert_computes(name, lambda value: value ^ target * (value & every == every), inputs)


def test_multiplier():
    def multiply(value):
        a, b, product = value & 15, value >> 4 & 15, 0
        for power in range(4):
            product ^= (a >> power & 1) * b << power
        for power in (6, 5, 4):
            product ^= (product >> power & 1) * 0b10011 << (power - 4)
        return value ^ product << 8

    assert_computes("gf16_multiplier.qc", multiply, range(4096))


def test_ncv_full_adder():
    assert_computes("ncv_full_adder.real", lambda value: value & 3 | value.bit_count() << 2, range(8))


def test_fourier_transform():
    expected = QuantumCircuit(8)
    expected.append(QFTGate(8), range(8))
    state = random_statevector(256, seed=0)
    assert same_up_to_phase(state.evolve(sample("qft_8.qasm")).data, state.evolve(expected).data)


def ring_with_diameters(n):
    return [(vertex, (vertex + 1) % n) for vertex in range(n)] + [(v, v + n // 2) for v in range(n // 2)]


def test_qaoa_cuts_far_more_than_half_of_the_edges():
    cuts = [sum((state >> a ^ state >> b) & 1 for a, b in ring_with_diameters(8)) for state in range(256)]
    assert Statevector(sample("qaoa_8.qasm")).probabilities() @ cuts > 0.85 * max(cuts)


def test_symbolic_qaoa():
    expected = QuantumCircuit(6)
    expected.h(range(6))
    for edge in ring_with_diameters(6):
        expected.rzz(0.3, *edge)
    expected.rx(0.8, range(6))
    assert same_unitary(
        sample("qaoa_6_symbolic.qasm").assign_parameters({"gamma": 0.3, "beta": 0.8}), expected
    )
