"""Detours alone, against Qiskit's matrices."""

import pytest
from oracles import assert_routes, random_circuit
from qiskit import QuantumCircuit

import zxroute
from zxroute.routing import portfolio
from zxroute.routing.table import METHODS


def controlled(n_uses):
    """Qubit 0 is only a control, and qubit 2 only a target."""
    circuit = QuantumCircuit(3)
    for use in range(n_uses):
        circuit.ccx(0, 1, 2)
        circuit.ry(0.3 + use, 1)
    return circuit


def routed_apart(source, monkeypatch):
    monkeypatch.setattr(portfolio, "methods_for", lambda job: {"detour": METHODS["detour"]})
    result = zxroute.route(source, "line:7", initial_layout=[0, 3, 6], restore_layout=True)
    assert result.initial_layout[:3] == (0, 3, 6)
    assert result.final_layout == result.initial_layout
    assert_routes(source, result)
    return result


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_any_circuit_comes_home(seed, monkeypatch):
    routed_apart(random_circuit(3, 30, seed), monkeypatch)


@pytest.mark.slow
def test_a_control_or_a_target_passes_a_spare_qubit_for_two_gates(monkeypatch):
    source = controlled(4)
    together = zxroute.route(source, "line:3", initial_layout=range(3), restore_layout=True)
    # Each passes two spare qubits, there and back.
    assert routed_apart(source, monkeypatch).two_qubit_count <= together.two_qubit_count + 2 * 2 * 2 * 2 + 2
