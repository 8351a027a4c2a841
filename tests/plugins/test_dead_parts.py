"""Backends with dead couplers, dead qubits and failed calibrations, through each stage alone and both."""

import pytest
from oracles import two_qubit_pairs
from qiskit import QuantumCircuit, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, InstructionProperties

LAYOUT, ROUTING = {"layout_method": "zxroute"}, {"routing_method": "zxroute"}
CORNER = [(0, 1), (0, 3)]  # all the couplers of qubit 0


def backend_with(rate, edges=(), qubits=()):
    backend = GenericBackendV2(6, coupling_map=CouplingMap.from_grid(2, 3), seed=0)
    parts = [("cx", pair) for edge in edges for pair in (edge, edge[::-1])]
    for name, operands in parts + [(name, (qubit,)) for qubit in qubits for name in ("measure", "sx")]:
        backend.target.update_instruction_properties(name, operands, InstructionProperties(error=rate))
    return backend


def edges_used(width, backend, level, **options):
    """Compile a circuit that no layout fits, and check its matrix."""
    source = QuantumCircuit(width)
    source.h(0)
    source.swap(0, 2)
    for qubit in range(width):
        source.cry(0.3 + qubit, qubit, (qubit + 1) % width)
        source.cx(qubit, (qubit + 2) % width)
    result = transpile(
        source, backend, optimization_level=level, seed_transpiler=0, qubits_initially_zero=False, **options
    )
    assert Operator.from_circuit(result).equiv(QuantumCircuit(6).compose(source))
    assert set(two_qubit_pairs(result)) <= set(backend.coupling_map.get_edges())
    return {tuple(sorted(pair)) for pair in two_qubit_pairs(result)}


@pytest.mark.slow
@pytest.mark.parametrize("level", [0, 1, 2])
@pytest.mark.parametrize("methods", [ROUTING, LAYOUT | ROUTING])
@pytest.mark.parametrize("dead", [{"edges": CORNER}, {"qubits": [0]}])
def test_dead_parts_are_avoided_where_there_is_room(level, methods, dead, caplog):
    assert edges_used(5, backend_with(1.0, **dead), level, **methods).isdisjoint(CORNER)
    assert "error rate of 1" not in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("methods", [LAYOUT, ROUTING, LAYOUT | ROUTING])
@pytest.mark.parametrize("dead", [{"edges": CORNER}, {"qubits": [0]}])
def test_a_circuit_that_needs_every_qubit(methods, dead, caplog):
    used = edges_used(6, backend_with(1.0, **dead), 1, **methods)
    assert methods == LAYOUT or len(used.intersection(CORNER)) == 1
    assert "error rate of 1" in caplog.text


def test_a_given_layout_is_kept_and_only_the_dead_parts_that_it_needs_are_used():
    backend = backend_with(1.0, [*CORNER, (2, 5), (4, 5)])
    used = edges_used(3, backend, 1, initial_layout=[0, 2, 4], **ROUTING)
    assert len(used.intersection(CORNER)) == 1
    assert all(5 not in edge for edge in used)


@pytest.mark.parametrize("methods", [LAYOUT, ROUTING])
@pytest.mark.parametrize("rate", [float("nan"), None])
def test_unknown_rates(methods, rate):
    assert edges_used(6, backend_with(rate, CORNER, [4]), 1, **methods).intersection(CORNER)
