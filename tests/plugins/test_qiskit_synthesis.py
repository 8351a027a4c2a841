"""The synthesis plugins. They are found by entry point, so zxroute must be installed."""

import pytest
from oracles import fits, random_invertible, same_up_to_phase
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import LinearFunction, PauliEvolutionGate, PermutationGate
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp, random_clifford, random_unitary
from qiskit.synthesis import MatrixExponential, SuzukiTrotter
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig

import zxroute
from zxroute.plugins.qiskit import HighLevelSynthesis as Plugin

LINE = CouplingMap.from_line(5)
HAMILTONIAN = SparsePauliOp(["XIZY", "IIII", "ZZII", "YIIX", "IZIZ"], [0.3, 0.5, -1.1, 0.7, 0.2])
OPERATIONS = {
    "linear_function": LinearFunction(random_invertible(4, seed=0)),
    "clifford": random_clifford(4, seed=0),
    "permutation": PermutationGate([2, 0, 3, 1]),
    "PauliEvolution": PauliEvolutionGate(HAMILTONIAN, 0.9, synthesis=SuzukiTrotter(2)),
}


def holding(operation, qubits):
    circuit = QuantumCircuit(5)
    circuit.append(operation, qubits)
    return circuit


def assert_means(found, source, name):
    """An evolution means its product formula, and a Clifford has no global phase."""
    expected = Operator(source.decompose() if name == "PauliEvolution" else source)
    assert same_up_to_phase(found, expected) if name == "clifford" else found == expected


@pytest.mark.parametrize("name", OPERATIONS)
def test_before_layout(name, monkeypatch):
    source, made, real = holding(OPERATIONS[name], [4, 0, 2, 1]), [], Plugin.run
    monkeypatch.setattr(Plugin, "run", lambda *given, **more: made.append(real(*given, **more)) or made[-1])
    result = transpile(
        source,
        coupling_map=LINE,
        basis_gates=["cx", "u"],
        optimization_level=1,
        hls_config=HLSConfig(**{name: ["zxroute"]}),
        qubits_initially_zero=False,
    )
    assert [type(circuit) for circuit in made] == [QuantumCircuit]
    assert_means(Operator.from_circuit(result), source, name)


@pytest.mark.parametrize("name", OPERATIONS)
def test_after_layout_no_routing_is_needed(name):
    source = holding(OPERATIONS[name], [3, 1, 4, 2])
    config = HLSConfig(**{name: [("zxroute", {"effort": 0, "seed": 3})]})
    result = HighLevelSynthesis(config, coupling_map=LINE, use_qubit_indices=True)(source)
    assert fits(result, LINE.get_edges())
    assert_means(Operator(result), source, name)


@pytest.mark.slow
def test_an_evolutions_time_may_be_a_parameter():
    source = holding(PauliEvolutionGate(HAMILTONIAN, Parameter("t")), range(4))
    result = HighLevelSynthesis(HLSConfig(PauliEvolution=["zxroute"]))(source)
    for time in (0.4, -7.0):
        assert Operator(result.assign_parameters([time])) == Operator(
            source.assign_parameters([time]).decompose()
        )


@pytest.mark.slow
@pytest.mark.parametrize("terms", [["ZZ", "ZZ"], ["II"], ["XX", "YY", "ZZ", "XX"], ["IY"]])
def test_evolutions_whose_terms_merge_or_vanish(terms):
    gate = PauliEvolutionGate(SparsePauliOp(terms), 2.5)
    assert Operator(Plugin().run(gate)) == Operator(gate.definition)


@pytest.mark.parametrize(
    ("operation", "qubits"),
    [
        (OPERATIONS["clifford"], [0, 1, 3, 4]),
        (PauliEvolutionGate(SparseObservable("0X"), 0.3), None),
        (PauliEvolutionGate(HAMILTONIAN, 0.3, synthesis=MatrixExponential()), None),
    ],
)
def test_what_is_left_to_the_next_plugin(operation, qubits):
    assert Plugin().run(operation, LINE, qubits=qubits) is None


def test_a_bad_option():
    with pytest.raises(zxroute.InputError, match="effort=9"):
        Plugin().run(OPERATIONS["permutation"], effort=9)


@pytest.mark.parametrize("n_qubits", [2, 3, 4])
@pytest.mark.parametrize("coupling_map", [LINE, None])
def test_unitaries(n_qubits, coupling_map):
    source = holding(random_unitary(2**n_qubits, seed=0), [4, 0, 2, 1][:n_qubits])
    options = {"coupling_map": coupling_map, "basis_gates": ["cx", "u"], "seed_transpiler": 0}
    result = transpile(
        source, unitary_synthesis_method="zxroute", unitary_synthesis_plugin_config={"seed": 1}, **options
    )
    assert Operator.from_circuit(result) == Operator(source)
    if coupling_map is not None and n_qubits > 2:
        assert result.num_nonlocal_gates() < transpile(source, **options).num_nonlocal_gates()
