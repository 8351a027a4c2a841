"""Routing with what the caller knows, against Qiskit's and Stim's simulators."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import (
    CLIFFORD,
    CLIFFORD_T,
    fits,
    on_device,
    outcomes,
    random_circuit,
    random_edges,
    stim_tableau,
)
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import (
    Operator,
    SparsePauliOp,
    StabilizerState,
    Statevector,
    random_clifford,
    random_pauli_list,
)
from qiskit.transpiler import CouplingMap

import zxroute
from zxroute import InputError, route, synthesize_stabilizer_state, verify
from zxroute.circuit.gates import GateList, Kind

KINDS = [
    CLIFFORD,
    CLIFFORD_T,
    ("x", "cx", "ccx", "ccx", "h"),
    ("cx", "cz", "rz", "rzz", "cp", "ry", "swap", "h"),
]


def source_and_device(seed):
    source = random_circuit(5, 10 + 3 * (seed % 11), seed, KINDS[seed % 4])
    if seed % 3 == 0:
        source.barrier()
        source.compose(random_circuit(5, 8, seed + 1, KINDS[seed % 4]), inplace=True)
    return source, zxroute.Device(random_edges(7, seed, extra=seed % 3), directed=seed % 5 == 0)


def start_of(n_qubits, zeros):
    """Return a circuit for an entangled state in which `zeros` are |0>."""
    others = [] if zeros is True else [qubit for qubit in range(n_qubits) if qubit not in (zeros or ())]
    start = QuantumCircuit(n_qubits)
    for qubit in others:
        start.u(1 + qubit, 2, 3, qubit)
        if qubit != others[0]:
            start.crx(0.7, others[0], qubit)
    return start


def after(start, result):
    circuit = result.to_qiskit()
    return circuit.compose(start, result.initial_layout[: start.num_qubits], front=True)


@pytest.mark.slow
@pytest.mark.parametrize("zeros", [True, [0, 2, 3], []])
@pytest.mark.parametrize("seed", range(12))
def test_the_state_is_right_and_spare_qubits_end_in_0(seed, zeros):
    source, device = source_and_device(seed)
    result, start = route(source, device, initially_zero=zeros, effort=0), start_of(5, zeros)
    assert result.verdict
    assert "start in 0" in result.verdict.note
    assert fits(result.to_qiskit(), device.edges)
    expected = on_device(start.compose(source), result.initial_layout, result.final_layout)
    assert Statevector(after(start, result)) == Statevector(expected)
    assert verify(source, result, initially_zero=zeros)


@pytest.mark.slow
@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_outcomes_keep_their_chances(seed, zeros, tmp_path):
    gates, device = source_and_device(seed)
    source = QuantumCircuit(5, 5).compose(gates)
    measured = np.random.default_rng(seed).permutation(5)[: 1 + seed % 5].tolist()
    source.measure(measured, range(len(measured)))
    options = {"measured_only": True, "initially_zero": zeros}
    result, start = route(source, device, effort=0, **options), start_of(5, zeros)
    assert result.verdict
    assert outcomes(after(start, result)) == pytest.approx(outcomes(source.compose(start, front=True)))
    measurements = (item for item in result.to_qiskit().data if item.name == "measure")
    assert [item.qubits[0]._index for item in measurements] == [result.final_layout[at] for at in measured]
    (tmp_path / "result.qasm").write_text(result.to_qasm())
    assert verify(source, tmp_path / "result.qasm", **options)
    assert not verify(source.compose(start_of(5, False), front=True), result, measured_only=True)


@pytest.mark.slow
@pytest.mark.parametrize("zeros", [False, True, [1, 2]])
@pytest.mark.parametrize("seed", range(12))
def test_the_observables_keep_their_values(seed, zeros):
    source, device = source_and_device(seed)
    observed = [
        SparsePauliOp(random_pauli_list(5, size, seed + size, False), range(1, size + 1))
        for size in (1, 1 + seed)
    ]
    options = {"observables": observed, "initially_zero": zeros}
    result, start = route(source, device, effort=0, **options), start_of(5, zeros)
    assert result.verdict
    found, expected = (
        StatevectorEstimator()
        .run([(after(start, result), result.observables), (start.compose(source), observed)])
        .result()
    )
    assert found.data.evs == pytest.approx(expected.data.evs)
    assert verify(source, result, **options)


@pytest.mark.parametrize("options", [{"initially_zero": True}, {"measured_only": True}, {"tolerance": 1e-9}])
def test_measurements_and_conditions_in_the_middle(options):
    source = QuantumCircuit(4, 4).compose(random_circuit(4, 15, 0))
    source.measure(1, 0)
    with source.if_test((0, 1)):
        source.cx(0, 3)
    source.reset(2)
    source.compose(random_circuit(4, 15, 1), inplace=True)
    source.measure(0, 1)
    source.h(3)
    source.measure(3, 2)
    result = route(source, "line:5", effort=0, **options)
    assert result.verdict
    assert outcomes(result.to_qiskit()) == pytest.approx(outcomes(source))
    assert verify(source, result, **options)


@pytest.mark.parametrize("with_barriers", [False, True])
def test_bernstein_vazirani_needs_no_two_qubit_gate(with_barriers):
    source = QuantumCircuit(100)
    source.x(99)
    source.h(range(100))
    if with_barriers:
        source.barrier()
    source.cx(range(99), 99)
    source.h(range(99))
    result = route(source, "grid:10x11", initially_zero=True)
    assert result.two_qubit_count == 0
    assert verify(source, result, initially_zero=True)
    assert verify(source, result).status == "different"


def test_arithmetic_on_known_numbers_needs_none_either():
    source = random_circuit(12, 80, 0, ("x", "cx", "ccx"))
    assert route(source, "line:12", initially_zero=True, effort=0).two_qubit_count == 0


def test_what_is_not_seen_is_dropped():
    source = QuantumCircuit(6)
    source.ry(Parameter("a"), range(6))
    source.rzz(0.3, 0, range(1, 6))
    source.cx(range(5), range(1, 6))
    result = route(source, "line:6", observables=["ZZIIZI"], effort=0)
    assert result.two_qubit_count == 0
    assert len(result.to_qiskit().parameters) == 1
    assert verify(source, result, observables=["XZIIZI"]).status == "undecided"
    source.measure_all()
    assert route(source, "line:6", measured_only=True, effort=0).two_qubit_count == 5


def fourier(n_qubits):
    circuit = QuantumCircuit(n_qubits)
    for target in range(n_qubits):
        circuit.h(target)
        for control in range(target + 1, n_qubits):
            circuit.cp(math.pi / 2 ** (control - target), control, target)
    return circuit


@pytest.mark.slow
@pytest.mark.parametrize("tolerance", [0.01, 0.1, 0.5])
def test_the_stated_bound_holds(tolerance):
    source = fourier(8)
    result = route(source, "line:8", tolerance=tolerance, effort=0)
    bound = float(result.verdict.note.split()[2])
    distance = np.linalg.norm((Operator.from_circuit(result.to_qiskit()) - Operator(source)).data, 2)
    assert 0 < distance <= bound * 1.005 <= tolerance * 1.005
    assert verify(source, result, tolerance=tolerance)
    assert verify(source, result, tolerance=distance / 3).status == "different"
    assert verify(source, result).status == "different"


@pytest.mark.slow
def test_tolerance_shortens_a_wide_fourier_transform(tmp_path):
    source = fourier(60)
    exact, rough = (route(source, "grid:8x8", effort=0, tolerance=each) for each in (0, 1e-2))
    assert not exact.verdict.note
    assert rough.two_qubit_count < 0.85 * exact.two_qubit_count
    (tmp_path / "rough.qasm").write_text(rough.to_qasm())
    assert verify(source, tmp_path / "rough.qasm", tolerance=0.02)
    assert not verify(source, tmp_path / "rough.qasm", tolerance=1e-3)
    assert not verify(source, rough, tolerance=1e-3)


def test_the_plugins_assume_only_what_they_are_asked_to():
    def count(circuit, **options):
        both = {"layout_method": "zxroute", "routing_method": "zxroute", "optimization_level": 1}
        return transpile(
            circuit, coupling_map=CouplingMap.from_line(9), **both, **options
        ).num_nonlocal_gates()

    source = QuantumCircuit(9)
    source.rzz(0.01, 0, range(1, 9))
    source.cx(range(8), range(1, 9))
    assert count(source, approximation_degree=0.9) < count(source) == count(source, approximation_degree=None)
    source.metadata = {"zxroute": {"initially_zero": True}}
    assert count(source) == 0


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("simplified", {"initially_zero": True}),
        ("without_unseen", {"observables": ["XXZY", "ZIIZ", "IZII", "IXII", "IIIZ"]}),
        ("within", {"tolerance": 1e-3}),
    ],
)
def test_a_planted_gate_is_caught(name, options, monkeypatch):
    from zxroute.routing import relaxation

    def spoilt(*args, sound=getattr(relaxation, name)):  # noqa: B008
        (gates,) = sound(*args)
        if name == "within":
            return [replace(gates, phases=(0.0, *gates.phases[1:]))]
        return [gates + GateList(gates.n_qubits, np.array([[Kind.X, 0, 0]], np.int32))]

    monkeypatch.setattr(relaxation, name, spoilt)
    with pytest.raises(zxroute.VerificationError):
        route(random_circuit(4, 40, 3), "line:4", effort=0, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"initially_zero": [3]}, "qubits from 0 to 2"),
        ({"initially_zero": 1}, "or a list of qubits"),
        ({"tolerance": -1}, "0 or more"),
        ({"tolerance": math.nan}, "0 or more"),
        ({"measured_only": True}, "measures nothing"),
        ({"measured_only": "no"}, "True or False"),
        ({"measured_only": True, "observables": ["ZZZ"]}, "only one of the two"),
        ({"observables": []}, "no observables"),
        ({"observables": ["ZZ"]}, "has 2 qubits but the circuit has 3"),
        ({"observables": [[("ZZZ", 1j)]]}, "Hermitian"),
        ({"observables": [[("ZZZ", Parameter("a"))]]}, "Bind it first"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        route(fourier(3), "line:3", **options)


def test_observables_need_an_unmeasured_end():
    with pytest.raises(InputError, match="ends in measurements"):
        route(fourier(3).measure_all(inplace=False), "line:3", observables=["ZZZ"])


def test_the_layout_of_the_qiskit_circuit():
    source, observed = random_circuit(4, 30, 0), SparsePauliOp(["XYZI", "IZZX"], [1, 2])
    result = route(source, "grid:2x3", effort=0)
    circuit = result.to_qiskit()
    assert circuit.layout.final_index_layout() == list(result.final_layout[:4])
    assert Operator.from_circuit(circuit) == Operator(QuantumCircuit(6).compose(source))
    found = Statevector(circuit).expectation_value(observed.apply_layout(circuit.layout))
    assert found == pytest.approx(Statevector(source).expectation_value(observed))


def assert_prepares(stabilisers, result):
    """The stabilisers are Stim's."""
    assert result.verdict
    assert fits(result.to_qiskit(), result.device.edges)
    simulator, size = stim.TableauSimulator(), result.device.n_qubits
    simulator.do_tableau(stim_tableau(result.to_qiskit()), range(size))
    spare = [stim.PauliString("_" * qubit + "Z") for qubit in range(len(stabilisers[0]), size)]
    for stabiliser in [*stabilisers, *spare]:
        placed = stim.PauliString(size) * stabiliser.sign
        for qubit, letter in enumerate(stabiliser):
            placed[result.final_layout[qubit]] = letter
        assert simulator.peek_observable_expectation(placed) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n_qubits", "device"), [(1, "line:2"), (4, "line:4"), (9, "grid:3x4"), (66, "grid:9x8")]
)
def test_random_stabiliser_states_in_every_form(n_qubits, device):
    clifford = random_clifford(n_qubits, seed=1)
    labels = clifford.to_labels(mode="S")
    stabilisers = [stim.PauliString(label[0] + label[:0:-1]) for label in labels]
    forms = (
        clifford,
        StabilizerState(clifford),
        labels + labels[:1],
        stabilisers,
        stim.Tableau.from_stabilizers(stabilisers),
    )
    for form in forms[: 1 if n_qubits > 9 else None]:
        assert_prepares(stabilisers, result := synthesize_stabilizer_state(form, device, effort=0))
    if n_qubits > 4:
        assert (
            result.two_qubit_count
            < 0.6 * zxroute.synthesize_clifford(clifford, device, effort=0).two_qubit_count
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("graph", "most"),
    [
        (nx.complete_graph(20), 19),
        (nx.star_graph(19), 19),
        (nx.grid_2d_graph(4, 5), 31),
        (nx.cycle_graph(12), 12),
    ],
)
def test_graph_states(graph, most):
    matrix = nx.to_numpy_array(graph, dtype=int)
    stabilisers = [
        stim.PauliString((3 * row + np.eye(len(row), dtype=int)[at]).tolist())
        for at, row in enumerate(matrix)
    ]
    for form in (graph, matrix, np.argwhere(matrix).tolist()):
        assert_prepares(stabilisers, result := synthesize_stabilizer_state(form, "grid:5x5"))
        assert result.two_qubit_count <= most


@pytest.mark.parametrize(
    ("state", "message"),
    [
        (["XX", "ZI"], "0 and 1 do not commute"),
        (["XX", "ZZ", "YY"], "Stabiliser 2 contradicts"),
        (["XX", "XX"], "Only 1 stabilisers are independent"),
        (["XX", "Z"], "differ in length"),
        (["+iXX", "-Z?"], "Give \\+ or -"),
        ([(0, 0)], "from a node to itself"),
        ([(0, -1)], "not of edges"),
        (np.triu(np.ones((3, 3))), "not an adjacency matrix"),
        (None, "not a stabiliser state"),
    ],
)
def test_bad_stabiliser_states(state, message):
    with pytest.raises(InputError, match=message):
        synthesize_stabilizer_state(state, "line:3")
