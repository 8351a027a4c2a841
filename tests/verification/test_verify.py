import numpy as np
import pytest
from oracles import CLIFFORD, on_device, random_circuit, same_unitary
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.synthesis import OneQubitEulerDecomposer

import zxroute
from zxroute import Device, InputError, VerificationError
from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import Placed
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.formats.qasm_writer import write_qasm
from zxroute.pauli.merging import merge_rotations
from zxroute.verification.compare import compare
from zxroute.verification.confirm import confirmed_placement
from zxroute.verification.methods import METHODS
from zxroute.verification.proof import equal

EVERY_METHOD = pytest.mark.parametrize("method", ["auto", *METHODS])


def placed(source, n_qubits, seed):
    """Return `source` between two random layouts, and those."""
    rng = np.random.default_rng(seed)
    initial, final = rng.permutation(n_qubits).tolist(), rng.permutation(n_qubits).tolist()
    return from_qiskit(on_device(source, initial, final)), initial, final


def saved(path, program, initial, final):
    path.write_text(write_qasm(program, version=2, initial_layout=initial, final_layout=final))
    return path


def euler_identity(n_qubits):
    """Three rotations, undone by three others that only their matrices relate to them."""
    circuit = QuantumCircuit(n_qubits)
    circuit.rz(0.3, 0)
    circuit.rx(0.4, 0)
    circuit.rz(0.5, 0)
    undone = transpile(circuit.inverse(), basis_gates=["u"], optimization_level=1)
    return circuit.compose(OneQubitEulerDecomposer("XYX")(undone.data[0].operation.to_matrix()), [0])


@EVERY_METHOD
@pytest.mark.parametrize("seed", range(4))
def test_equal_between_layouts_and_only_those(method, seed):
    source = random_circuit(4, 60, seed)
    result, initial, final = placed(source, 6, seed)
    result = merge_rotations(result.unitary("test"))
    assert compare(from_qiskit(source), result, initial, final, method=method).status == "equal"
    final[-2:] = final[:-3:-1]  # two spare qubits
    assert compare(from_qiskit(source), result, initial, final, method=method).status == "different"


@pytest.mark.slow
@EVERY_METHOD
def test_no_circuit_with_one_gate_changed_passes(method):
    source = random_circuit(4, 40, seed=1)
    statuses = set()
    for position, gate in enumerate(source.data):
        changed = source.copy()
        changed.data[position] = gate.replace(operation=QuantumCircuit(len(gate.qubits)).to_gate())
        assert not same_unitary(source, changed)
        statuses.add(zxroute.verify(source, changed, method=method).status)
    assert "different" in statuses
    assert statuses <= (
        {"different", "undecided"} if method in ("merging", "phase-polynomial", "path-sum") else {"different"}
    )


@EVERY_METHOD
def test_a_tiny_error_is_found(method):
    source = random_circuit(5, 200, seed=2)
    changed = source.copy()
    changed.rz(1e-7, 3)
    # In a path sum the error stands in the way of all that should cancel.
    expected = "undecided" if method == "path-sum" else "different"
    assert zxroute.verify(source, changed, method=method).status == expected


@pytest.mark.parametrize("method", ["tensor", "states"])
@pytest.mark.parametrize("seed", range(3))
def test_simulation_agrees_with_qiskit_about_every_gate(method, seed):
    source = random_circuit(4, 80, seed)
    assert zxroute.verify(
        source, transpile(source, basis_gates=["u", "cx"], optimization_level=1), method=method
    )


@pytest.mark.parametrize("n_qubits", [63, 64, 65])
def test_merging_reaches_any_width(n_qubits):
    source = random_circuit(n_qubits, 500, seed=3)
    result, initial, final = placed(source, n_qubits + 1, seed=3)
    assert str(compare(from_qiskit(source), result, initial, final)) == "equal (merging)"
    source.x(n_qubits - 1)
    assert str(compare(from_qiskit(source), result, initial, final)) == "different (merging)"


@pytest.mark.parametrize(("n_qubits", "method"), [(4, "tensor"), (13, "states")])
def test_auto_goes_on_where_merging_cannot_decide(n_qubits, method):
    base = random_circuit(n_qubits, 100, seed=4, gates=CLIFFORD)
    longer = base.compose(euler_identity(n_qubits))
    assert zxroute.verify(base, longer, method="merging").status == "undecided"
    assert str(zxroute.verify(base, longer)) == f"equal ({method})"


@EVERY_METHOD
def test_out_of_reach_is_undecided_and_says_why(method):
    base = QuantumCircuit(30)
    base.h(range(30))
    verdict = zxroute.verify(base, base.compose(euler_identity(30)), method=method)
    assert (verdict.status, bool(verdict)) == ("undecided", False)
    assert verdict.note in (
        "6 rotations did not cancel",
        "6 variables could not be summed",
        "30 active qubits are too many",
    )


@EVERY_METHOD
def test_idle_qubits_cost_nothing(method):
    source = random_circuit(3, 30, seed=5)
    layout = np.random.default_rng(0).permutation(5000)
    gates = from_qiskit(source).unitary("test")
    assert compare(gates, gates.moved(layout, 5000), layout, layout, method=method)
    assert zxroute.verify(QuantumCircuit(40), QuantumCircuit(2), method=method)


@EVERY_METHOD
def test_symbols(method):
    def rotations(*angles):
        circuit = QuantumCircuit(2)
        for angle in angles:
            circuit.rzz(angle, 0, 1)
        return circuit

    a, b = Parameter("a"), Parameter("b")
    assert zxroute.verify(rotations(a, b, a), rotations(b + 2 * a), method=method)
    assert zxroute.verify(rotations(a), rotations(b), method=method).status == "different"


def test_recorded_layouts_are_honoured_on_either_side(tmp_path):
    source = random_circuit(3, 30, seed=6)
    first = saved(tmp_path / "first.qasm", *placed(source, 4, seed=1))
    second = saved(tmp_path / "second.qasm", *placed(source, 5, seed=2))
    again = saved(tmp_path / "again.qasm", *placed(QuantumCircuit.from_qasm_file(str(first)), 5, seed=3))
    for a, b in ((source, first), (first, second), (zxroute.load(first), again)):
        assert zxroute.verify(a, b)
        assert zxroute.verify(b, a)
    for a, b in ((source, zxroute.load(first)), (second, again)):
        assert zxroute.verify(a, b).status == "different"
    assert "may have been routed from the other" in zxroute.verify(first, again).note


def test_results_are_equal_only_if_their_sources_are():
    down, up = QuantumCircuit(2), QuantumCircuit(2)
    down.cx(0, 1)
    up.cx(1, 0)
    first = zxroute.route(down, "line:2", initial_layout=[1, 0], restore_layout=True, effort=0)
    second = zxroute.route(up, "line:2", initial_layout=[0, 1], restore_layout=True, effort=0)
    assert not zxroute.verify(first, second)
    assert zxroute.verify(first, zxroute.route(first, "line:3", effort=0))


def test_unknown_method():
    with pytest.raises(InputError, match="Unknown method 'guess'"):
        zxroute.verify(QuantumCircuit(1), QuantumCircuit(1), method="guess")


@pytest.mark.parametrize(
    ("cnots", "final", "message"),
    [
        ([(1, 0)], (0, 1, 2), "differs from its source, by the merging method"),
        ([(0, 1), (0, 2), (0, 2)], (0, 1, 2), "on qubits 0 and 2, which 'custom' does not couple"),
        ([(0, 1)], (0, 1, 1), "layout that does not list each of 3 qubits once"),
    ],
)
def test_a_wrong_result_is_withheld(cnots, final, message):
    source, line = GateList.from_cnots(2, [(0, 1)]), Device([(0, 1), (1, 2)])

    def confirm(cnots, final):
        placed = Placed(GateList.from_cnots(3, cnots), np.arange(3), np.array(final))
        return confirmed_placement(source, equal("merging"), placed, line, verify=True)[1]

    assert confirm([(0, 1)], (0, 1, 2))
    with pytest.raises(VerificationError, match=message):
        confirm(cnots, final)
