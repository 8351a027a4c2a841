import pytest
from oracles import CLIFFORD_T, outcomes, random_circuit, two_qubit_pairs
from qiskit import QuantumCircuit, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import InstructionProperties

SOURCE = random_circuit(4, 40, seed=1, gates=CLIFFORD_T)
ONE_WAY = [[0, 1], [2, 1], [2, 3]]


def both(source, *arguments, **options):
    options |= {"optimization_level": 1, "seed_transpiler": 0}
    return [transpile(source, *arguments, optimization_method=name, **options) for name in ("zxroute", None)]


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
def test_on_a_backend(gate):
    backend = GenericBackendV2(4, [gate, "rz", "sx", "x"], coupling_map=ONE_WAY, seed=0)
    ours, theirs = both(SOURCE, backend)
    assert ours.count_ops()[gate] < theirs.count_ops()[gate]
    assert all(list(pair) in ONE_WAY for pair in two_qubit_pairs(ours))
    assert set(ours.count_ops()) <= set(backend.operation_names)
    assert Operator.from_circuit(ours) == Operator(SOURCE)


def test_with_no_device():
    ours, theirs = both(SOURCE, basis_gates=["cx", "u"])
    assert ours.count_ops()["cx"] < theirs.count_ops()["cx"]
    assert Operator(ours) == Operator(SOURCE)


def test_native_gates_that_would_become_two_cnots_stay():
    source = QuantumCircuit(3)
    source.iswap([0, 1], [1, 2])
    assert both(source, basis_gates=["iswap", "u"])[0].count_ops() == {"iswap": 2}


def test_on_dead_couplers_with_measurements():
    backend = GenericBackendV2(4, coupling_map=ONE_WAY, seed=0)
    backend.target.update_instruction_properties("cx", (2, 1), InstructionProperties(error=1.0))
    source = SOURCE.measure_all(inplace=False)
    assert outcomes(both(source, backend)[0]) == pytest.approx(outcomes(source))
