from itertools import combinations

import numpy as np
import pytest
import pyzx
from oracles import ANY_ANGLE, CLIFFORD_T, random_circuit, same_unitary, same_up_to_phase
from qiskit import QuantumCircuit
from qiskit.circuit.library import SXdgGate
from qiskit.quantum_info import Operator

import zxroute
from zxroute.tcount import rewriter
from zxroute.tcount.layers import partition


def rank(vectors):
    span = {0}
    for vector in vectors:
        span |= {vector ^ member for member in span}
    return len(span).bit_length() - 1


def toffoli():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    return circuit


def assert_acts_as(result, source):
    """The ancillas start and end in 0."""
    size = 2**source.num_qubits
    expected = np.zeros((size << result.ancillas, size), complex)
    expected[:size] = Operator(source).data
    assert same_up_to_phase(Operator(result.to_qiskit()).data[:, :size], expected)


@pytest.mark.parametrize("n_spare", [0, 1, 2])
@pytest.mark.parametrize("seed", range(6))
def test_partitions_meet_edmonds_bound(n_spare, seed):
    rng = np.random.default_rng(seed)
    vectors = sorted(rng.integers(1, 1 << rng.integers(2, 6, size=11)).tolist(), reverse=True)
    layers = partition(vectors, n_spare)
    assert sorted(index for layer in layers for index in layer) == list(range(11))
    assert all(len(layer) - rank(vectors[index] for index in layer) <= n_spare for layer in layers)
    subsets = (subset for size in range(1, 12) for subset in combinations(vectors, size))
    assert len(layers) == max(-(-len(subset) // (rank(subset) + n_spare)) for subset in subsets)


@pytest.mark.parametrize(("cap", "depth", "used"), [(False, 3, 0), (1, 2, 1), (True, 1, 4)])
def test_the_known_depths_of_a_toffoli(cap, depth, used):
    result = zxroute.reduce_t_count(toffoli(), objective="t-depth", ancillas=cap)
    assert (result.t_count, result.t_depth, result.ancillas) == (7, depth, used)


def test_each_ancilla_of_a_toffoli_takes_two_cnots_each_way():
    result = zxroute.reduce_t_count(toffoli(), objective="t-depth", ancillas=True, effort=0)
    assert (result.t_depth, result.two_qubit_count) == (1, 16)


def test_a_qc_file_does_not_call_ancillas_inputs():
    text = zxroute.reduce_t_count(toffoli(), objective="t-depth", ancillas=1, effort=0).to_qc()
    assert text.startswith(".v q0 q1 q2 q3\n.i q0 q1 q2\n")
    assert pyzx.Circuit.from_qc(text).qubits == 4


def test_search_saves_cnots_and_adds_no_layer():
    source, saved = QuantumCircuit(5), []
    for gate in [(2, 1), (2, 0), (0, 1, 2), (4, 3), (4, 2), (2, 3, 4), (0, 1, 2), (2, 0), (0, 1)]:
        source.mcx(list(gate[:-1]), gate[-1])
    source.rz(0.3, 2)
    for cap in range(3):
        quick, usual = (
            zxroute.reduce_t_count(source, objective="t-depth", strategy="merge", ancillas=cap, effort=effort)
            for effort in (0, 1)
        )
        assert usual.t_depth <= quick.t_depth
        assert_acts_as(usual, source)
        saved.append(quick.two_qubit_count - usual.two_qubit_count)
    assert min(saved) >= 0
    assert max(saved) > 0


@pytest.mark.slow
@pytest.mark.parametrize("gates", [CLIFFORD_T, ANY_ANGLE])
@pytest.mark.parametrize("seed", range(6))
def test_random_circuits(gates, seed):
    source = random_circuit(4, 60, seed, gates)
    result = zxroute.reduce_t_count(source, objective="t-depth", ancillas=seed % 3, effort=0)
    assert result.verdict
    assert result.t_depth <= zxroute.reduce_t_count(source, strategy="merge", effort=0).t_depth
    assert_acts_as(result, source)


def test_ancillas_left_dirty_are_withheld(monkeypatch):
    flip = zxroute.io.sources.as_program(QuantumCircuit.from_qasm_str("qreg q[7]; CX q[0], q[6];")).steps[0]
    monkeypatch.setattr(rewriter, "cancel_pairs", lambda gates: gates + flip)
    with pytest.raises(zxroute.VerificationError, match="differs from its source"):
        zxroute.reduce_t_count(toffoli(), objective="t-depth", ancillas=True)


@pytest.mark.parametrize(("n_plain", "n_inverse"), [(1, 0), (1, 1), (2, 0), (2, 1), (3, 1), (1, 4)])
def test_theorem_2_of_he_guan_and_ding(n_plain, n_inverse):
    """V gates on one target cost two T gates each, and one more only if they are odd in number."""
    size = n_plain + n_inverse
    source = QuantumCircuit(size + 1)
    for control in range(n_plain):
        source.csx(control, size)
    for control in range(n_plain, size):
        source.append(SXdgGate().control(), [control, size])
    result = zxroute.reduce_t_count(source, objective="t-depth", strategy="merge")
    assert (result.t_count, result.t_depth) == (2 * size + size % 2, 2)
    assert same_unitary(result.to_qiskit(), source)


def test_ncv_and_multiple_controls_become_clifford_and_t(tmp_path):
    header = ".numvars 5\n.variables a b c d e\n.begin\n"
    (tmp_path / "ncv.real").write_text(header + "v b c\nt2 a b\nv+ b c\nt2 a b\nv a c\nt4 a b c d\n.end\n")
    expected = QuantumCircuit(5)
    expected.ccx(0, 1, 2)
    expected.mcx([0, 1, 2], 3)
    result = zxroute.reduce_t_count(tmp_path / "ncv.real", objective="t-depth", strategy="merge")
    assert result.other_rotations == 0
    assert result.t_count <= 23
    assert result.t_depth <= 10
    assert same_unitary(result.to_qiskit(), expected)
