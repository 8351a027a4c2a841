import math
from itertools import permutations, product

import numpy as np
import pytest
from oracles import (
    after_additions,
    assert_routes,
    random_circuit,
    random_edges,
    random_invertible,
    two_qubit_pairs,
)
from qiskit import QuantumCircuit
from qiskit.circuit import Measure
from qiskit.circuit.library import CXGate, CZGate, SXGate
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import CouplingMap, InstructionProperties, Target

from zxroute import Device, DeviceError, route, synthesize_cnots, synthesize_unitary

ARROWS = [(0, 1), (2, 1), (2, 3), (4, 3)]
RING = [(qubit, (qubit + 1) % 8) for qubit in range(8)]


def target_of(rates, gate=None, dead=()):
    target, qubits = Target(), range(max(map(max, rates)) + 1)
    target.add_instruction(
        gate or CXGate(), {pair: InstructionProperties(error=rate) for pair, rate in rates.items()}
    )
    target.add_instruction(
        SXGate(), {(q,): InstructionProperties(error=1.0 if q in dead else 1e-4) for q in qubits}
    )
    target.add_instruction(Measure(), {(q,): InstructionProperties(error=0.02) for q in qubits})
    return target


@pytest.mark.parametrize(
    "arch", [CouplingMap(ARROWS), target_of(dict.fromkeys(ARROWS, 0.01)), Device(ARROWS, directed=True)]
)
def test_one_way_couplers_are_obeyed(arch):
    source = random_circuit(5, 50, 0)
    result = route(source, arch, effort=0)
    assert_routes(source, result)
    for circuit in (result.to_qiskit(), synthesize_cnots(np.tri(5), arch, effort=0).to_qiskit()):
        assert "cz" not in circuit.count_ops()
        assert set(two_qubit_pairs(circuit)) <= set(ARROWS)


def test_turning_gates_keeps_the_global_phase_and_cancels_hadamards():
    unitary = random_unitary(4, seed=0)
    result = synthesize_unitary(unitary.data, Device([(1, 0)], directed=True), endian="little")
    assert result.initial_layout == result.final_layout
    assert Operator(result.to_qiskit()) == (
        unitary if result.initial_layout == (0, 1) else unitary.reverse_qargs()
    )
    ladder = synthesize_cnots(np.tri(4), Device([(1, 0), (2, 1), (3, 2)], directed=True))
    assert dict(ladder.to_qiskit().count_ops()) == {"h": 8, "cx": 3}


def test_a_plain_list_and_a_symmetric_gate_have_no_direction():
    for arch in (ARROWS, target_of(dict.fromkeys(ARROWS, 0.01), CZGate())):
        assert not route(QuantumCircuit(1), arch).device.one_way


def test_dead_couplers_and_qubits_are_avoided():
    target = target_of({**dict.fromkeys(RING, 0.01), (4, 5): 1.0}, dead=[1])
    source = random_circuit(4, 30, 0).tensor(random_circuit(1, 3, 0))
    result = route(source, target, effort=0)
    assert_routes(source, result, [edge for edge in RING if edge != (4, 5) and 1 not in edge])
    assert 1 not in result.initial_layout[:5] + result.final_layout[:5]
    with pytest.raises(DeviceError, match=r"qubit 1 .* is dead"):
        route(source, target, initial_layout=range(5))
    with pytest.raises(DeviceError, match="has only 7"):
        route(QuantumCircuit(8), target)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["auto", "beam", "swaps"])
def test_the_error_objective_keeps_off_bad_edges(strategy):
    device = Device(RING, errors={edge: 0.2 if index < 4 else 0.002 for index, edge in enumerate(RING)})
    source = random_circuit(5, 40, 1)
    result = route(source, device, objective="error", strategy=strategy, effort=0)
    assert_routes(source, result, RING[4:])


def test_the_error_objective_takes_a_longer_way_round():
    source = QuantumCircuit(4)
    source.cx(0, 1)
    square = [(0, 1), (1, 2), (2, 3), (3, 0)]
    device = Device(square, errors={**dict.fromkeys(square, 0.001), (0, 1): 0.3})
    short, safe = (
        route(source, device, objective=name, initial_layout=range(4)) for name in ("count", "error")
    )
    assert_routes(source, safe, square[1:])
    assert safe.success_probability > 0.99 > short.success_probability


def test_the_success_probability_counts_gates_and_measurements():
    source = QuantumCircuit(2, 2)
    source.cx(0, 1)
    source.measure([0, 1], [0, 1])
    result = route(source, target_of({(0, 1): 0.1}))
    assert math.isclose(result.success_probability, 0.9 * 0.98**2)
    assert "success          0.864" in repr(result)
    assert route(source, "line:2").success_probability is None


def test_bad_rates():
    with pytest.raises(DeviceError, match="needs error rates"):
        route(QuantumCircuit(2), "line:2", objective="error")
    for errors in ({(0, 1): 1.5}, {(0, 2): 0.1}, {0: 0.1}):
        with pytest.raises(DeviceError, match="Give a number from 0 to 1"):
            Device([(0, 1)], errors=errors)


def test_noisy_one_qubit_gates_are_avoided():
    edges = [(qubit, qubit + 1) for qubit in range(6)]
    device = Device(edges, errors=dict.fromkeys(edges, 0.01), one_qubit_errors={1: 0.02, 5: 0.02})
    source = QuantumCircuit(3)
    source.ccz(0, 1, 2)
    assert sorted(route(source, device, objective="error").initial_layout[:3]) == [2, 3, 4]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_no_copy_of_the_routed_shape_is_likelier_to_succeed(seed):
    rng, edges = np.random.default_rng(seed), random_edges(7, seed, extra=3)
    rates = {key: rng.uniform(0, 0.1) for key in [*{tuple(sorted(e)) for e in edges}, *zip(range(7))]}
    source = random_circuit(4, 30, seed)
    source.measure_all()
    result = route(source, Device(edges, errors=rates), effort=0)
    circuit = result.to_qiskit()
    noisy = two_qubit_pairs(circuit) + [(place,) for place in result.final_layout[:4]]
    best = max(
        math.prod(1 - rates.get(tuple(sorted(places[qubit] for qubit in qubits)), 1) for qubits in noisy)
        for places in permutations(range(7))
    )
    assert result.verdict.status == "equal"
    assert result.success_probability == pytest.approx(best)


def test_a_lone_measured_qubit_gets_the_best_readout_left():
    edges = [(0, 1), (1, 2), (2, 3), (3, 4)]
    rates = dict.fromkeys(edges, 0.1) | {(3, 4): 0.01, (0,): 0.3, (1,): 1, (2,): 0.02, (3,): 0, (4,): 0}
    source = QuantumCircuit(3, 1)
    source.cx(0, 1)
    source.measure(2, 0)
    assert route(source, Device(edges, errors=rates)).success_probability == pytest.approx(0.99 * 0.98)


@pytest.mark.parametrize("strategy", ["auto", "swaps", "sabre", "slice", "lookahead", "rowcol"])
def test_every_strategy_goes_round_a_hopeless_edge(strategy):
    ring = [(0, 1), (1, 2), (2, 3), (0, 3)]
    device = Device([*ring, (0, 2)], errors=dict.fromkeys(ring, 0.002) | {(0, 1): 0.5, (0, 2): 1})
    source = random_circuit(4, 20, seed=0)
    source.cx(0, 1)
    result = route(source, device, strategy=strategy, objective="error", initial_layout=range(4), effort=0)
    assert_routes(source, result, ring[1:])


def patchy_grid(seed):
    """Return a grid on which about one edge in three is eight times as noisy: too little to be hidden."""
    rng, edges = (
        np.random.default_rng(seed),
        [e for e in CouplingMap.from_grid(3, 3).get_edges() if e[0] < e[1]],
    )
    return Device(edges, errors={edge: rng.choice([0.001, 0.001, 0.008]) for edge in edges})


@pytest.mark.parametrize("strategy", ["steiner", "nash", "rowcol", "sbe"])
def test_eliminations_weigh_their_trees(strategy):
    losses = {"count": 0.0, "error": 0.0}
    for seed, objective in product(range(12), losses):
        matrix, device = random_invertible(9, seed), patchy_grid(seed)
        result = synthesize_cnots(matrix, device, strategy=strategy, objective=objective)
        cnots = two_qubit_pairs(result.to_qiskit())
        assert np.array_equal(after_additions(np.eye(9), cnots, device.edges), matrix)
        losses[objective] -= math.log(result.success_probability)
    assert losses["error"] < 0.9 * losses["count"]


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["steiner", "nash", "rowcol", "sbe", "slice", "lookahead"])
def test_every_strategy_is_right_on_a_priced_device(strategy):
    source = random_circuit(6, 40, seed=1)
    assert_routes(source, route(source, patchy_grid(0), strategy=strategy, objective="error", effort=0))


def test_genetic_placement_weighs_the_edges():
    line = [(0, 1), (1, 2), (2, 3)]
    device = Device(line, errors={(0, 1): 0.02, (1, 2): 0.02, (2, 3): 0.001})
    matrix = np.eye(4, dtype=int)
    matrix[1, 0] = 1
    result = synthesize_cnots(matrix, device, strategy="rowcol", place="genetic", objective="error")
    assert result.success_probability == pytest.approx(0.999)
