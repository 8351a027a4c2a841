"""Inputs on which other routers fail."""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import pyzx
from oracles import (
    after_additions,
    assert_routes,
    fits,
    on_device,
    outcomes,
    random_invertible,
    same_unitary,
    same_up_to_phase,
    two_qubit_pairs,
)
from pyzx.linalg import Mat2
from pyzx.routing.parity_maps import CNOT_tracker
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

import zxroute

FILES = Path(__file__).parent / "files"
ELIMINATIONS = ["auto", "steiner", "nash", "rowcol", "sbe"]


def assert_matrix(found, expected):
    """Compare a PyZX circuit with a Qiskit one, which numbers the bits of an index the other way."""
    assert same_up_to_phase(found.to_matrix(), Operator(expected).reverse_qargs().data)


def pairs(gates):
    return [(gate.control, gate.target) for gate in gates if hasattr(gate, "control")]


@pytest.mark.parametrize("strategy", ELIMINATIONS)
def test_every_gate_touches_the_hub_of_a_star(strategy):
    matrix = [list(map(int, row)) for row in ("11010", "01010", "00100", "10011", "10101")]
    result = zxroute.synthesize_cnots(matrix, FILES / "star5.json", strategy=strategy, effort=0).to_qiskit()
    assert all(2 in pair for pair in two_qubit_pairs(result))
    assert same_unitary(result, qasm2.load(FILES / "leaf_cnots.qasm"))


def test_spare_qubits_end_as_they_began():
    source, star = qasm2.load(FILES / "spare_creg.qasm"), FILES / "star5.json"
    result = zxroute.route(source, star, initial_layout=[0, 1, 3], restore_layout=True).to_qiskit()
    assert fits(result, json.loads(star.read_text()))
    assert same_unitary(result, QuantumCircuit(5, 2).compose(source, [0, 1, 3]))


def test_a_spare_classical_register_is_no_wire_in_pyzx():
    source = qasm2.load(FILES / "spare_creg.qasm")
    circuit = zxroute.reduce_t_count(FILES / "spare_creg.qasm").circuit
    assert_matrix(circuit, source)
    assert_matrix(zxroute.extract_circuit(circuit.to_graph(), arch="line:3"), source)


@pytest.mark.parametrize("initial_layout", [None, [0, 1, 2]])
def test_feed_forward_keeps_its_statistics(initial_layout):
    result = zxroute.route(FILES / "feed_forward.qasm", "line:3", initial_layout=initial_layout)
    written = qasm2.loads(result.to_qasm())
    assert fits(written, [(0, 1), (1, 2)])
    assert [register.name for register in written.qregs + written.cregs] == ["q", "flag", "out"]
    assert outcomes(written) == pytest.approx({(0, 0, 0, 1): 0.5, (1, 1, 0, 1): 0.5})


@pytest.mark.parametrize(
    ("name", "culprit"), [("mixed_gates.qasm", r"\bH\b"), ("feed_forward.qasm", "measure")]
)
def test_the_phase_polynomial_router_names_what_it_refuses(name, culprit):
    with pytest.raises(zxroute.InputError, match=culprit):
        zxroute.synthesize_phase_polynomial(FILES / name, "line:4")


@pytest.mark.parametrize("name", ["hadamard_box.qgraph", "old_format.qgraph"])
@pytest.mark.parametrize("strategy", ["auto", "rowcol"])
def test_diagrams_are_extracted(name, strategy):
    found = zxroute.extract_circuit(zxroute.load(FILES / name), arch="line:2", strategy=strategy)
    assert_matrix(found, qasm2.loads('include "qelib1.inc"; qreg q[2]; cx q[0],q[1]; h q[0];'))


@pytest.mark.parametrize("strategy", ["auto", "rowcol"])
def test_a_projector_is_not_extracted(strategy):
    with pytest.raises(zxroute.InputError, match="no circuit"):
        zxroute.extract_circuit(zxroute.load(FILES / "projector.qgraph"), arch="line:2", strategy=strategy)


@pytest.mark.parametrize("strategy", ELIMINATIONS)
def test_a_diagram_that_was_not_simplified_is_extracted_and_kept(strategy):
    circuit = pyzx.Circuit(1)
    circuit.add_gate("HAD", 0)
    circuit.add_gate("T", 0)
    graph = circuit.to_graph()
    before = graph.to_json()
    found = zxroute.extract_circuit(graph, arch="line:1", strategy=strategy)
    assert_matrix(found, qasm2.loads('include "qelib1.inc"; qreg q[1]; h q[0]; t q[0];'))
    assert graph.to_json() == before


def test_a_float_phase_is_in_units_of_pi():
    circuit, expected = pyzx.Circuit(1), QuantumCircuit(1)
    circuit.add_gate("XPhase", 0, 0.75)
    expected.rx(0.75 * math.pi, 0)
    result = zxroute.route(circuit, "line:2")
    assert_routes(expected, result)
    assert result.t_count == result.circuit.tcount() == 1


def test_a_symbol_survives_two_bindings():
    symbol, source = pyzx.symbolic.new_var("a", is_bool=False), pyzx.Circuit(3)
    source.add_gate("CNOT", 0, 2)
    source.add_gate("ZPhase", 2, symbol)
    source.add_gate("CNOT", 0, 2)
    result = zxroute.route(source, "line:3", initial_layout=range(3))
    assert "other rotations  1" in str(result)
    assert all(abs(control - target) == 1 for control, target in pairs(result.circuit.gates))
    for value in (Fraction(1, 3), Fraction(7, 5)):
        bound, expected = result.circuit.copy(), QuantumCircuit(3)
        [rotation] = [gate for gate in bound.gates if isinstance(getattr(gate, "phase", 0), type(symbol))]
        rotation.phase = Fraction(
            rotation.phase.substitute(dict.fromkeys(symbol.free_vars(), value)).terms[0][0]
        )
        expected.rzz(math.pi * value, 0, 2)
        assert_matrix(bound, on_device(expected, result.initial_layout, result.final_layout))


@pytest.mark.parametrize("strategy", ELIMINATIONS)
@pytest.mark.parametrize("device", [CouplingMap.from_grid(4, 4), CouplingMap.from_heavy_hex(3)])
def test_elimination_in_the_users_numbering(device, strategy):
    original, edges, width = random_invertible(16, seed=0), list(device.get_edges()), device.size()
    matrix, tracker, padded = Mat2(original.tolist()), CNOT_tracker(width), np.eye(width, dtype=int)
    padded[:16, :16] = original
    with zxroute.install():
        gates = matrix.transpose().to_cnots(arch=edges, strategy=strategy)
        assert matrix.gauss(full_reduce=True, x=tracker, arch=edges, strategy=strategy) == 16
    assert matrix == Mat2.id(16)
    assert np.array_equal(after_additions(padded, pairs(tracker.gates), edges), np.eye(width))
    assert np.array_equal(after_additions(np.eye(width), pairs(gates), edges), padded)


@pytest.mark.slow
@pytest.mark.parametrize("level", range(4))
def test_swaps_and_distant_cnots_through_transpile(level):
    source, line = QuantumCircuit(5), CouplingMap.from_line(5)
    for qubit in range(5):
        source.ry(0.3 + qubit, qubit)
        source.cx(qubit, (qubit + 2) % 5)
        source.swap(qubit, (3 * qubit + 1) % 5 if qubit != 2 else 0)
    result = transpile(
        source,
        coupling_map=line,
        layout_method="zxroute",
        routing_method="zxroute",
        optimization_level=level,
        seed_transpiler=0,
    )
    assert fits(result, line.get_edges())
    assert Operator.from_circuit(result).equiv(source)
