"""The layout and routing plugins. They are found by entry point, so zxroute must be installed."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracles import outcomes, random_circuit, same_up_to_phase, two_qubit_pairs
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.classical import expr
from qiskit.circuit.library import GlobalPhaseGate, PermutationGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import CouplingMap, InstructionProperties, TranspilerError
from qiskit.utils import should_run_in_parallel

import zxroute

LEVELS = range(4)
LINE = CouplingMap.from_line(5)
BOTH = {"layout_method": "zxroute", "routing_method": "zxroute"}


def compiled(circuit, level=1, methods=BOTH, **where):
    where = where if "backend" in where else {"coupling_map": LINE} | where
    return transpile(
        circuit, optimization_level=level, seed_transpiler=0, qubits_initially_zero=False, **methods, **where
    )


def assert_equal(source, result, coupling_map=LINE):
    """Exactly: with the global phase, and with gates in the couplers' directions."""
    assert set(two_qubit_pairs(result)) <= set(coupling_map.get_edges())
    assert Operator.from_circuit(result) == Operator(QuantumCircuit(result.num_qubits).compose(source))


def with_swaps(n_qubits=5, seed=0):
    circuit = random_circuit(n_qubits, 12, seed)
    circuit.swap(0, 1)
    circuit.swap(1, 3)
    circuit.cx(0, n_qubits - 1)
    circuit.append(PermutationGate([1, 2, 0]), [0, 2, 3])
    return circuit.compose(random_circuit(n_qubits, 12, seed + 100))


@pytest.mark.slow
@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("methods", [BOTH, {"layout_method": "zxroute"}, {"routing_method": "zxroute"}])
def test_swaps_and_three_cycles(level, methods):
    source = with_swaps(4 + level % 2, seed=level)
    assert_equal(source, compiled(source, level, methods, basis_gates=["cx", "u"]))


@pytest.mark.slow
@pytest.mark.parametrize("level", [0, 2])
def test_an_initial_layout_is_honoured(level):
    source = with_swaps(4)
    result = compiled(source, level, initial_layout=[4, 0, 3, 1])
    assert result.layout.initial_index_layout(filter_ancillas=True) == [4, 0, 3, 1]
    assert_equal(source, result)


@pytest.mark.slow
@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("gate", ["cx", "ecr"])
def test_a_directed_backend(level, gate):
    one_way = CouplingMap([(1, 0), (1, 2), (3, 2), (3, 4)])
    backend = GenericBackendV2(5, [gate, "rz", "sx", "x"], coupling_map=one_way, seed=0)
    source = with_swaps(4)
    result = compiled(source, level, backend=backend)
    assert set(result.count_ops()) <= set(backend.operation_names)
    assert_equal(source, result, one_way)


@pytest.mark.parametrize("level", [0, 3])
@pytest.mark.parametrize("initial_layout", [None, [3, 1, 0, 2]])
def test_no_coupling_map(level, initial_layout):
    source = with_swaps(4)
    result = compiled(
        source, level, coupling_map=None, basis_gates=["cx", "u"], initial_layout=initial_layout
    )
    assert_equal(source, result, CouplingMap.from_full(4))


@pytest.mark.slow
@pytest.mark.parametrize("level", LEVELS)
def test_parameters_survive(level):
    a, b = Parameter("a"), Parameter("b")
    source = QuantumCircuit(4, global_phase=b)
    source.rzz(2 * a + 1, 0, 3)
    source.u(a, b, 0.3, 1)
    source.cp(a * b, 1, 3)
    source.rx(b.sin(), 3)
    source.cx(2, 3)
    result = compiled(source, level)
    assert result.parameters == source.parameters
    for values in ([0.3, -1.1], [2.0, 0.5]):
        expected = QuantumCircuit(5).compose(source.assign_parameters(values))
        assert same_up_to_phase(Operator.from_circuit(result.assign_parameters(values)), Operator(expected))


@pytest.mark.slow
@pytest.mark.parametrize("level", [0, 3])
def test_unusual_unitary_operations(level):
    source = QuantumCircuit(4, global_phase=0.4, name="mine", metadata={"run": 7})
    source.unitary(random_unitary(4, seed=0), [3, 0])
    source.append(GlobalPhaseGate(0.7), [])
    source.barrier(0, 2, label="here")
    source.append(random_circuit(2, 8, seed=1).to_gate(), [2, 0])
    source.delay(16, 1)
    source.cx(1, 3, ctrl_state=0)
    source.mcx([0, 1, 2], 3)
    result = compiled(source, level)
    assert (result.name, result.metadata) == ("mine", {"run": 7})
    assert [item.label for item in result.data if item.name == "barrier"] == ["here"]
    assert_equal(source, result)


@pytest.mark.parametrize("source", [QuantumCircuit(0), QuantumCircuit(2), QuantumCircuit(2, 1)])
def test_nothing_to_route(source):
    assert compiled(source).size() == 0


@pytest.mark.slow
@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("methods", [BOTH, {"routing_method": "zxroute"}])
def test_last_measurements_stay_last(level, methods):
    source = QuantumCircuit(5, 5)
    source.h(0)
    source.cx(0, range(1, 5))
    source.measure(0, 0)
    source.barrier(1, 2, 3, 4)
    source.compose(random_circuit(4, 20, seed=level), range(1, 5), inplace=True)
    source.measure(range(1, 5), range(1, 5))
    result = compiled(source, level, methods)
    assert result.count_ops()["barrier"] == 1
    assert "measure" not in result.remove_final_measurements(inplace=False).count_ops()
    assert outcomes(result) == pytest.approx(outcomes(source))


def pairs_within(circuit, places):
    for item in circuit.data:
        qubits = [places[circuit.find_bit(qubit).index] for qubit in item.qubits]
        for block in getattr(item.operation, "blocks", ()):
            yield from pairs_within(block, qubits)
        if len(qubits) > 1 and item.name != "barrier" and not item.is_control_flow():
            yield tuple(qubits)


@pytest.mark.slow
@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("initial_layout", [None, [0, 4, 2, 1]])
def test_control_flow(level, initial_layout):
    source = QuantumCircuit(4, 4)
    source.ry(1.0, range(4))
    source.cx(0, 3)
    source.measure(0, 0)
    with source.if_test((0, 1)) as otherwise:
        source.ccx(0, 1, 3)
        with source.for_loop(range(3)) as turn:
            source.crx(turn * 0.4, 3, 2)
    with otherwise:
        source.swap(1, 2)
        source.cx(2, 0)
    source.measure(1, 1)
    with source.switch(source.clbits[1]) as case, case(1):
        source.cx(2, 3)
    with source.while_loop((1, 1)):
        source.cry(0.8, 1, 0)
        source.reset(1)
        source.measure(1, 1)
    source.measure([0, 2, 3], [0, 2, 3])
    result = compiled(source, level, initial_layout=initial_layout)
    assert set(pairs_within(result, range(5))) <= set(LINE.get_edges())
    assert outcomes(result) == pytest.approx(outcomes(source))


def test_gates_that_are_only_in_blocks_decide_the_layout():
    source = QuantumCircuit(3, 1)
    with source.if_test((0, 0)):
        source.cx(0, 2)
        source.cx(1, 2)
    apart = CouplingMap([(0, 1), (2, 3), (3, 4)])
    result = compiled(source, coupling_map=apart, basis_gates=["cx", "u", "if_else"])
    assert sorted(pairs_within(result, range(5))) == [(2, 3), (3, 4)]


def test_classical_variables_keep_their_turn():
    source = QuantumCircuit(3, 1)
    source.h(0)
    source.measure(0, 0)
    flag = source.add_var("flag", expr.logic_not(source.clbits[0]))
    with source.if_test(flag):
        source.cx(0, 2)
    source.store(flag, False)
    names = [item.name for item in compiled(source, initial_layout=[0, 1, 2]).data if item.name != "h"]
    assert names[-4:] == ["measure", "store", "if_else", "store"]


def test_what_cannot_be_routed_is_named():
    opaque, breaking = QuantumCircuit(3), QuantumCircuit(3)
    opaque.append(Gate("mystery", 2, []), [0, 2])
    with breaking.for_loop(range(2)):
        breaking.cx(0, 2)
        breaking.break_loop()
    for source, name in ((opaque, "mystery"), (breaking, "break_loop")):
        with pytest.raises(TranspilerError, match=name):
            compiled(source, 0)


@pytest.mark.slow
@pytest.mark.parametrize("level", LEVELS)
def test_expanded_toffolis_still_cancel(level):
    source = QuantumCircuit(7)
    for a, b, target in [(0, 1, 4), (2, 4, 5), (3, 5, 6), (2, 4, 5), (0, 1, 4)]:
        source.ccx(a, b, target)
    line = CouplingMap.from_line(7)
    result = compiled(source, level, coupling_map=line, basis_gates=["cx", "u"])
    direct = zxroute.route(source, line, effort=level // 2)
    plain = compiled(source, 3, {}, coupling_map=line, basis_gates=["cx", "u"])
    assert result.num_nonlocal_gates() <= min(1.25 * direct.two_qubit_count, 0.8 * plain.num_nonlocal_gates())


def test_options_come_from_the_metadata():
    backend = GenericBackendV2(4, ["cz", "rz", "sx"], coupling_map=CouplingMap.from_ring(4), seed=0)
    for pair in ((0, 1), (1, 0)):
        backend.target.update_instruction_properties("cz", pair, InstructionProperties(error=0.5))
    source = QuantumCircuit(2)
    source.cx(0, 1)
    source.metadata = {"zxroute": {"objective": "error", "restore_layout": True}}
    result = compiled(source, 2, backend=backend, initial_layout=[0, 1])
    assert {0, 1} not in map(set, two_qubit_pairs(result))
    assert result.layout.final_index_layout() == [0, 1]
    assert_equal(source, result, backend.coupling_map)


@pytest.mark.parametrize(
    ("options", "message"), [({"efort": 2}, "efort"), ({"effort": 9}, "effort=9"), (2, "dict")]
)
def test_bad_options(options, message):
    source = with_swaps()
    source.metadata = {"zxroute": options}
    with pytest.raises(TranspilerError, match=message):
        compiled(source)


def test_dead_qubits_are_avoided():
    backend = GenericBackendV2(5, ["cz", "rz", "sx"], coupling_map=CouplingMap.from_ring(5), seed=0)
    backend.target.update_instruction_properties("sx", (1,), InstructionProperties(error=1.0))
    source = with_swaps(4)
    result = compiled(source, backend=backend)
    assert 1 not in np.ravel(two_qubit_pairs(result))
    assert_equal(source, result, backend.coupling_map)


@pytest.mark.slow
def test_many_circuits_in_other_processes():
    sources = [with_swaps(seed=seed) for seed in range(2)]
    one_by_one = [compiled(source) for source in sources]
    with should_run_in_parallel.override(True):
        assert compiled(sources, num_processes=2) == one_by_one


@pytest.mark.slow
def test_an_unused_plugin_imports_nothing_heavy():
    program = """
import sys, qiskit
circuit = qiskit.QuantumCircuit(3)
circuit.ccx(0, 1, 2)
qiskit.transpile(circuit, coupling_map=[[0, 1], [1, 2]], basis_gates=["cx", "u"])
print(*sorted(name for name in sys.modules if name.startswith(("zxroute", "pyzx", "numba", "networkx"))))
"""
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == ["zxroute", "zxroute.errors", "zxroute.plugins", "zxroute.plugins.qiskit"]
