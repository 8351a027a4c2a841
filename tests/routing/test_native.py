"""Routing onto devices whose gates are not CNOTs, judged by Qiskit's matrices."""

import itertools

import numpy as np
import pytest
from oracles import outcomes, random_circuit
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import ParameterVector
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from zxroute import Device, DeviceError, route

GATE_SETS = [["cx"], ["cz"], ["ecr"], ["rzz"], ["rxx"], ["iswap"], ["cz", "rzz"], ["cz", "iswap"]]


def line(n_qubits, gates, **options):
    return Device(list(itertools.pairwise(range(n_qubits))), gates=gates, **options)


def pair_gates(circuit):
    return [item for item in circuit.data if len(item.qubits) == 2]


def ising_chain(angles):
    circuit = QuantumCircuit(len(angles) + 1)
    for qubit, angle in enumerate(angles):
        circuit.rzz(angle, qubit, qubit + 1)
    circuit.rx(0.3, circuit.qubits)
    return circuit


@pytest.mark.slow
@pytest.mark.parametrize("gates", GATE_SETS, ids="+".join)
@pytest.mark.parametrize("directed", [False, True])
def test_native_circuit_is_the_same_matrix(gates, directed):
    result = route(random_circuit(5, 50, len(gates[0])), line(5, gates, directed=directed), effort=0)
    native = result.to_qiskit(native=True)
    assert np.allclose(Operator(native).data, Operator(result.to_qiskit()).data, atol=1e-8)
    for item in pair_gates(native):
        first, second = (native.find_bit(qubit).index for qubit in item.qubits)
        assert item.name in gates
        assert (second - first if directed else abs(second - first)) == 1
        assert all(0 < angle <= np.pi / 2 for angle in item.params)


@pytest.mark.parametrize("gates", GATE_SETS, ids="+".join)
def test_symbols_stay_exact(gates):
    angles, source = ParameterVector("a", 9), QuantumCircuit(4)
    for index, pair in enumerate(itertools.combinations(range(4), 2)):
        (source.rzz, source.ryy, source.cry)[index % 3](angles[index], *pair)
        source.t(pair[0])
        source.rx(angles[6 + index % 3], pair[1])
    result, values = route(source, line(4, gates), effort=0), np.linspace(-2, 3, 9)
    native, plain = (result.to_qiskit(native=flag).assign_parameters(values) for flag in (True, False))
    assert np.allclose(Operator(native).data, Operator(plain).data, atol=1e-8)
    assert {item.name for item in pair_gates(native)} <= set(gates)


@pytest.mark.slow
@pytest.mark.parametrize(
    "angles", [np.linspace(-3, 2.9, 7), ParameterVector("a", 7)], ids=["numbers", "symbols"]
)
@pytest.mark.parametrize(("gate", "each"), [("rzz", 1), ("rxx", 1), ("iswap", 2)])
def test_a_rotation_on_an_edge_takes_the_fewest_gates(angles, gate, each):
    assert len(pair_gates(route(ising_chain(angles), line(8, [gate])).to_qiskit(native=True))) == 7 * each


def test_the_search_prices_its_moves():
    """With iSWAPs, all pairs on a line take one gate for each pair, and a few more."""
    source = QuantumCircuit(10)
    for first, second in itertools.combinations(range(10), 2):
        source.rzz(0.1 + first + second / 11, first, second)
    assert len(pair_gates(route(source, line(10, ["iswap"]), effort=0).to_qiskit(native=True))) <= 45 + 20


def test_branches_are_native_too():
    source = QuantumCircuit(3, 2)
    source.h(0)
    source.measure(0, 0)
    with source.if_test((0, 1)):
        source.cry(0.7, 0, 2)
    source.measure(2, 1)
    native = route(source, line(3, ["ecr"], directed=True), effort=0).to_qiskit(native=True)
    [branch] = [item.operation.blocks[0] for item in native.data if item.is_control_flow()]
    assert {item.name for item in pair_gates(branch)} == {"ecr"}
    assert outcomes(native) == pytest.approx(outcomes(source))


def test_unknown_gates_are_an_error():
    with pytest.raises(DeviceError, match=r"gates=\["):
        route(ising_chain([0.1]), "line:2").to_qiskit(native=True)


@pytest.mark.slow
@pytest.mark.parametrize("basis", [["cz", "rzz", "rx"], ["iswap"]], ids="+".join)
def test_the_plugins_keep_what_the_search_merged(basis):
    source = random_circuit(5, 60, 3)
    options = {
        "coupling_map": CouplingMap.from_line(5),
        "basis_gates": [*basis, "rz", "sx", "x"],
        "optimization_level": 3,
        "seed_transpiler": 0,
    }
    ours = transpile(source, layout_method="zxroute", routing_method="zxroute", **options)
    assert Operator.from_circuit(ours).equiv(source, atol=1e-6)
    assert len(pair_gates(ours)) <= len(pair_gates(transpile(source, **options)))


def test_with_iswaps_a_hub_takes_a_step_for_each_partner():
    source = QuantumCircuit(30)
    source.cx(range(29), 29)
    lattice = Device(CouplingMap.from_heavy_hex(5).get_edges(), gates=["iswap"])
    assert len(pair_gates(route(source, lattice, effort=0).to_qiskit(native=True))) <= 31


def test_rounds_of_a_code_are_planned_in_the_native_gates():
    source = QuantumCircuit(7, 6)
    source.h(2)
    for bits in (range(3), range(3, 6)):
        source.cx([0, 2, 4], [1, 3, 5])
        source.cx([2, 4, 6], [1, 3, 5])
        source.measure([1, 3, 5], bits)
        source.reset([1, 3, 5])
    native = route(source, line(9, ["iswap"]), effort=0).to_qiskit(native=True)
    assert native.count_ops()["iswap"] < 2 * source.count_ops()["cx"]
    assert outcomes(native) == pytest.approx(outcomes(source))
