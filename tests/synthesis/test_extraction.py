import random
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from oracles import (
    CLIFFORD,
    CLIFFORD_T,
    assert_routes,
    fits,
    random_circuit,
    random_edges,
    same_up_to_phase,
    stim_tableau,
)
from pyzx.symbolic import new_var
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from zxroute import Device, DeviceError, InputError
from zxroute.circuit.program import Program
from zxroute.circuit.verdict import UNCHECKED
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit
from zxroute.device.resolve import as_device
from zxroute.results import routed
from zxroute.synthesis.extraction.api import extract_frontier
from zxroute.synthesis.linear.strategies import STRATEGIES
from zxroute.zx.diagram import gates_of_graph

EVERY = [*STRATEGIES, "auto"]


def diagram(circuit, simplify=pyzx.full_reduce):
    graph = to_pyzx(from_qiskit(circuit)).to_graph()
    simplify(graph)
    return graph


def extracted(graph, arch, strategy="rowcol", **options):
    device = as_device(arch)
    return routed(
        extract_frontier(graph, device, strategy, **options), len(graph.inputs()), device, strategy, UNCHECKED
    )


def wires(n_qubits):
    return pyzx.Circuit(n_qubits).to_graph()


@pytest.mark.slow
@pytest.mark.parametrize("strategy", EVERY)
@pytest.mark.parametrize("optimize_cnots", range(4))
def test_random_circuits_on_devices_as_wide_or_wider(strategy, optimize_cnots):
    for seed in range(6):
        circuit = random_circuit(3 + seed % 3, 30, seed + 10 * optimize_cnots, CLIFFORD_T)
        edges = random_edges(circuit.num_qubits + seed % 2, seed, extra=seed % 3)
        options = {"optimize_czs": seed < 3, "optimize_cnots": optimize_cnots, "up_to_perm": seed % 4 == 3}
        result = extracted(diagram(circuit), edges, strategy, **options)
        assert_routes(circuit, result)
        assert result.final_layout == tuple(range(result.device.n_qubits))
        assert options["up_to_perm"] or result.initial_layout == result.final_layout


@pytest.mark.slow
@pytest.mark.parametrize(
    "simplify", [lambda graph: None, pyzx.to_graph_like, pyzx.clifford_simp, pyzx.full_reduce]
)
def test_any_degree_of_simplification_and_the_graph_is_unchanged(simplify):
    for seed in range(25):
        circuit = random_circuit(1 + seed % 4, 2 * seed, seed)
        graph = diagram(circuit, simplify)
        before = graph.to_json()
        assert_routes(circuit, extracted(graph, "star:4"))
        free = to_qiskit(Program.of(gates_of_graph(graph)))
        assert same_up_to_phase(Operator(free).data, Operator(circuit).data)
        assert graph.to_json() == before


@pytest.mark.slow
def test_graph_like_diagrams_are_not_reduced_again(monkeypatch):
    circuits = [random_circuit(4, 60, seed, CLIFFORD_T) for seed in range(20)]
    graphs = [diagram(circuit) for circuit in circuits]
    monkeypatch.delattr(pyzx, "full_reduce")
    for circuit, graph in zip(circuits, graphs, strict=True):
        result = extracted(graph, "line:4")
        assert_routes(circuit, result)
        assert result.t_count == pyzx.tcount(graph)


@pytest.mark.slow
def test_random_diagrams_are_extracted_rightly_or_refused():
    """These are not circuits' diagrams: gadgets touch each other and the boundaries' spiders."""
    rng, n_extracted = random.Random(0), 0
    for _ in range(300):
        graph = pyzx.Graph()
        spiders = [graph.add_vertex(pyzx.VertexType.Z, phase=Fraction(rng.randrange(8), 4)) for _ in range(4)]
        hubs = [graph.add_vertex(pyzx.VertexType.Z, phase=rng.randrange(2)) for _ in range(rng.randrange(4))]
        for index, first in enumerate(spiders + hubs):
            joined = [second for second in (spiders + hubs)[:index] if rng.random() < 0.5]
            if first in hubs:
                joined.append(graph.add_vertex(pyzx.VertexType.Z, phase=Fraction(1, 4)))
            graph.add_edges([(first, second) for second in joined], pyzx.EdgeType.HADAMARD)
        ends = [graph.add_vertex() for _ in spiders]
        for end, spider in zip(ends, spiders, strict=True):
            graph.add_edge((end, spider), rng.choice([pyzx.EdgeType.SIMPLE, pyzx.EdgeType.HADAMARD]))
        graph.set_inputs(ends[:2])
        graph.set_outputs(ends[2:])
        try:
            result = extracted(graph, "line:2")
        except InputError:
            continue
        matrix = graph.to_matrix()
        ours = Operator(result.to_qiskit()).reverse_qargs().data
        assert same_up_to_phase(2 * matrix / np.linalg.norm(matrix), ours)
        n_extracted += 1
    assert n_extracted > 30


@pytest.mark.slow
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("n_qubits", [63, 64, 65])
def test_widths_around_a_word(strategy, n_qubits):
    circuit = random_circuit(n_qubits, 120, n_qubits, CLIFFORD)
    edges = random_edges(n_qubits, 0, extra=60)
    result = extracted(diagram(circuit), edges, strategy).to_qiskit()
    assert fits(result, edges)
    assert stim_tableau(result) == stim_tableau(circuit)


def test_each_strategy_and_option_changes_the_circuit():
    graph = diagram(random_circuit(6, 80, 0, CLIFFORD_T))
    options = [{"strategy": strategy} for strategy in EVERY]
    options += [{"optimize_czs": False}, {"up_to_perm": True}]
    options += [{"optimize_cnots": level} for level in (0, 1, 3)]
    assert len({extracted(graph, "line:6", **option).to_qasm() for option in options}) == len(options)


def test_plain_wires_and_spare_qubits_cost_no_gate():
    assert not extracted(wires(2), [(0, 3), (3, 1), (1, 2)]).circuit.gates


def test_a_multigraph_is_taken():
    circuit = random_circuit(3, 20, 0, CLIFFORD_T)
    graph = to_pyzx(from_qiskit(circuit)).to_graph(backend="multigraph")
    assert_routes(circuit, extracted(graph, "line:3"))


def test_a_symbol_survives():
    circuit = pyzx.Circuit(3)
    circuit.add_gate("CNOT", 0, 2)
    circuit.add_gate("ZPhase", 2, new_var("a", is_bool=False))
    circuit.add_gate("CNOT", 0, 2)
    result = extracted(circuit.to_graph(), "line:3").to_qiskit()
    for value in (0.3, 1.1):
        expected = QuantumCircuit(3)
        expected.rzz(np.pi * value, 0, 2)
        assert same_up_to_phase(Operator(result.assign_parameters([value])).data, Operator(expected).data)


def one_spider(kind=pyzx.VertexType.Z, n_inputs=2, n_outputs=2):
    graph = pyzx.Graph()
    spider, ends = graph.add_vertex(kind), [graph.add_vertex() for _ in range(n_inputs + n_outputs)]
    graph.add_edges([(end, spider) for end in ends])
    graph.set_inputs(ends[:n_inputs])
    graph.set_outputs(ends[n_inputs:])
    return graph


def cup_and_cap():
    graph = pyzx.Graph()
    graph.add_vertices(4)
    graph.add_edges([(0, 1), (2, 3)])
    graph.set_inputs((0, 1))
    graph.set_outputs((2, 3))
    return graph


def changed(change):
    graph = wires(1)
    change(graph)
    return graph


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (one_spider(), "no flow"),
        (cup_and_cap(), "no flow"),
        (one_spider(n_inputs=1), "1 inputs and 2 outputs"),
        (one_spider(pyzx.VertexType.H_BOX), "cannot simplify"),
        (one_spider(pyzx.VertexType.W_OUTPUT), "only Z and X spiders"),
        (pyzx.Graph(), "set_inputs"),
        (changed(lambda graph: graph.add_vertex(pyzx.VertexType.Z, phase=1)), "zero map"),
        (changed(lambda graph: graph.add_vertex(pyzx.VertexType.Z, ground=True)), "has grounds"),
        (changed(lambda graph: graph.remove_edge((0, 1))), "has no wire"),
    ],
)
def test_diagrams_that_are_no_circuit(graph, message):
    with pytest.raises(InputError, match=message):
        extracted(graph, "line:2")
    with pytest.raises(InputError, match=message):
        gates_of_graph(graph)


def test_bad_devices_and_options():
    with pytest.raises(DeviceError, match=r"diagram has 3 qubits but .* only 2"):
        extracted(wires(3), "line:2")
    with pytest.raises(DeviceError, match="no path joins"):
        extracted(wires(3), Device([(0, 1), (2, 3)]))
    with pytest.raises(InputError, match="Unknown strategy"):
        extracted(wires(2), "line:2", "best")
    with pytest.raises(InputError, match="optimize_cnots=4"):
        extracted(wires(2), "line:2", optimize_cnots=4)
