"""Systolic arrays alone, against Qiskit's state vectors."""

import numpy as np
import pytest
from oracles import fits, on_device, random_circuit, random_edges
from qiskit import QuantumCircuit
from qiskit.quantum_info import random_statevector
from qiskit.synthesis import synth_qft_full

import zxroute
from zxroute.routing import portfolio
from zxroute.routing.methods import systolic
from zxroute.routing.table import METHODS


def product(size, target_of, left_out=()):
    """Toffolis from each pair of two registers onto a third, in a shuffled order."""
    pairs = [(i, j) for i in range(size) for j in range(size) if (i, j) not in left_out]
    triples = [(i, size + j, 2 * size + target_of(i, j)) for i, j in pairs if target_of(i, j) is not None]
    circuit = QuantumCircuit(max(3 * size, 1 + max(map(max, triples))))
    for triple in np.random.default_rng(size).permutation(triples).tolist():
        circuit.ccx(*triple)
    return circuit


def low_half(size, left_out=()):
    return product(size, lambda i, j: i + j if i + j < size else None, left_out)


def field_multiplier(size):
    """Modulo x^size + x + 1."""
    circuit = product(size, lambda i, j: i + j - size if i + j >= size else None)
    for qubit in range(3 * size - 2, 2 * size - 1, -1):
        circuit.cx(qubit, qubit + 1)
    return circuit.compose(low_half(size))


def dressed():
    """Other gates before and after the run, and a rotation that commutes with it."""
    circuit = random_circuit(12, 8, 0).compose(field_multiplier(4))
    circuit.rz(0.3, 0)
    return circuit.compose(random_circuit(12, 8, 1))


SOURCES = {
    "field": field_multiplier(4),
    "cyclic": product(4, lambda i, j: (i + j) % 4),
    "with a hole": low_half(4, [(0, 1)]),
    "dressed": dressed(),
}
DEVICES = ["line:12", "grid:3x4", "star:12", random_edges(13, 0, extra=1)]


@pytest.fixture
def alone(monkeypatch):
    monkeypatch.setattr(portfolio, "methods_for", lambda job: {"systolic": METHODS["systolic"]})


@pytest.mark.slow
@pytest.mark.usefixtures("alone")
@pytest.mark.parametrize("number", range(4))
@pytest.mark.parametrize("is_fixed", [False, True])
def test_arrays_do_what_their_blocks_do(number, is_fixed):
    source, arch = list(SOURCES.values())[number], DEVICES[number - is_fixed]
    options = {"initial_layout": range(12), "restore_layout": True} if is_fixed else {}
    result = zxroute.route(source, arch, effort=0, **options)
    found = result.to_qiskit()
    state = random_statevector(2**found.num_qubits, seed=0)
    assert fits(found, result.device.edges)
    assert state.evolve(found).equiv(
        state.evolve(on_device(source, result.initial_layout, result.final_layout))
    )
    assert not is_fixed or result.initial_layout == result.final_layout == tuple(range(found.num_qubits))


@pytest.mark.slow
@pytest.mark.parametrize(("arch", "most"), [("grid:6x6", 9.5), ("heavy-hex:5", 11), ("line:36", 14)])
def test_a_multiplier_takes_few_gates_and_linear_depth(arch, most):
    result = zxroute.route(field_multiplier(12), arch, effort=0)
    assert (result.strategy, result.verdict.status) == ("systolic", "equal")
    assert result.two_qubit_count <= most * 12**2
    assert result.two_qubit_depth <= 40 * 12
    assert result.t_count <= 4 * 12**2 + 3 * 12


@pytest.mark.parametrize(
    "source",
    [synth_qft_full(12), random_circuit(12, 25, 0, ("ccx",)), random_circuit(12, 300, 0)],
    ids=["qft", "toffolis", "random"],
)
def test_other_circuits_are_ruled_out_before_any_floor_is_planned(source, monkeypatch):
    monkeypatch.setattr(systolic, "floor_plans", lambda *_: pytest.fail("A floor was planned."))
    assert zxroute.route(source, "grid:3x4", effort=0).strategy != "systolic"
