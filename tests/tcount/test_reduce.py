from fractions import Fraction

import numpy as np
import pytest
import pyzx
from oracles import ANY_ANGLE, CLIFFORD_T, assert_routes, random_circuit, same_unitary, stim_tableau
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Parameter

import zxroute
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import to_qiskit
from zxroute.io.sources import as_program
from zxroute.pauli.blocks import Rotations
from zxroute.tcount import rewriter
from zxroute.tcount.synthesis import synthesize
from zxroute.verification.proof import undecided

DIAGONAL_RUNS = ("ccz", "ccz", "cx", "cx", "t", "t", "tdg", "s", "x", "h")


@pytest.mark.slow
@pytest.mark.parametrize("gates", [CLIFFORD_T, ANY_ANGLE, DIAGONAL_RUNS, (*DIAGONAL_RUNS, "rz")])
@pytest.mark.parametrize("seed", range(6))
def test_random_circuits(gates, seed):
    source = random_circuit(3 + seed % 4, 80, seed, gates)
    merged = zxroute.reduce_t_count(source, strategy="merge", effort=0)
    result = zxroute.reduce_t_count(source, effort=int(seed == 2))
    assert same_unitary(result.to_qiskit(), source)
    assert result.t_count <= merged.t_count
    assert result.other_rotations <= merged.other_rotations
    assert result.verdict.status == "equal"
    assert result.verdict.method in ("merging", "phase-polynomial")
    assert result.ancillas == 0


@pytest.mark.parametrize("n_qubits", [1, 63, 64, 65])
def test_synthesis_of_cliffords(n_qubits):
    source = random_circuit(n_qubits, 600, 0, ("h", "s", "sx", "y", "cx", "cz"))
    gates = synthesize(Rotations.of(as_program(source).unitary("test")))
    assert stim_tableau(to_qiskit(Program.of(gates))) == stim_tableau(source)


def test_each_strategy_improves_on_the_last(multiplier):
    source = multiplier(0b100101)
    results = [
        zxroute.reduce_t_count(source, strategy=name, effort=0)
        for name in ("merge", "tohpe", "fasttodd", "auto")
    ]
    counts = [result.t_count for result in results]
    assert counts[0] > counts[1] > counts[2] >= counts[3]
    assert zxroute.reduce_t_count(source).t_count < counts[2]
    assert all(result.verdict for result in results)


def test_blocks_are_found_across_hadamards():
    source = QuantumCircuit(6)
    source.ccz(0, 1, 2)
    source.h([0, 3])
    source.t(0)
    source.ccz(3, 4, 5)
    assert zxroute.reduce_t_count(source, effort=0).t_count == 6 * 2 + 1 + 1


def test_a_wide_multiplier_is_proved_without_simulation(multiplier):
    source = multiplier(1 << 22 | 3)
    result = zxroute.reduce_t_count(source, effort=0)
    assert result.t_count < 650
    assert zxroute.verify(source, result) == zxroute.Verdict("equal", "phase-polynomial")


def test_search_saves_cnots():
    source = random_circuit(5, 80, 0, DIAGONAL_RUNS)
    quick, usual = (zxroute.reduce_t_count(source, strategy="merge", effort=effort) for effort in (0, 1))
    assert usual.two_qubit_count < 0.8 * quick.two_qubit_count
    assert same_unitary(usual.to_qiskit(), source)


def test_long_circuits_are_cut_in_pieces(monkeypatch):
    monkeypatch.setattr(rewriter, "_MOST_RUNS", 3)
    source = random_circuit(5, 200, 1, DIAGONAL_RUNS)
    assert same_unitary(zxroute.reduce_t_count(source, effort=0).to_qiskit(), source)


def test_symbols_pass_through():
    source, angle = random_circuit(4, 40, 3, DIAGONAL_RUNS), Parameter("angle")
    source.rz(angle, 1)
    source.compose(random_circuit(4, 40, 4, DIAGONAL_RUNS), inplace=True)
    result = zxroute.reduce_t_count(source, effort=0).to_qiskit()
    assert same_unitary(result.assign_parameters([0.3]), source.assign_parameters([0.3]))


def test_diagrams_and_empty_circuits():
    circuit = pyzx.Circuit(2)
    assert zxroute.reduce_t_count(circuit).t_count == 0
    for _ in range(3):
        circuit.add_gate("ZPhase", 1, Fraction(1, 4))
    result = zxroute.reduce_t_count(circuit.to_graph())
    assert (result.t_count, result.circuit.qubits, result.verdict.status) == (1, 2, "equal")


def test_threads_do_not_change_the_result(monkeypatch, multiplier):
    texts = set()
    for threads in ("1", "3"):
        monkeypatch.setenv("ZXROUTE_THREADS", threads)
        texts.add(zxroute.reduce_t_count(multiplier(0b111), seed=5).to_qasm())
    (text,) = texts
    assert same_unitary(qasm2.loads(text), multiplier(0b111))


def test_no_time_still_merges(multiplier):
    result = zxroute.reduce_t_count(multiplier(0b1011), time_limit=0, verify=False)
    assert result.t_count == zxroute.reduce_t_count(multiplier(0b1011), strategy="merge", effort=0).t_count
    assert result.verdict.status == "undecided"


def test_a_wrong_result_is_withheld(monkeypatch, multiplier):
    monkeypatch.setattr(rewriter, "with_fewer_cnots", lambda gates, *_: gates.select(np.s_[:-1]))
    with pytest.raises(zxroute.VerificationError):
        zxroute.reduce_t_count(multiplier(0b111), effort=0)


@pytest.mark.slow
def test_routing_for_t_count(multiplier):
    source = multiplier(0b1011)
    plain, reduced = (
        zxroute.route(source, "line:9", objective=name, effort=0) for name in ("count", "t-count")
    )
    assert reduced.t_count <= 33 < plain.t_count
    assert reduced.verdict
    assert_routes(source, reduced)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ancillas": -1}, "ancillas=-1 cannot be used"),
        ({"ancillas": "all"}, "Give True, False"),
        ({"objective": "depth"}, "t-count, t-depth"),
        ({"strategy": "todd"}, "fasttodd"),
        ({"effort": 4}, "not a level"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(zxroute.InputError, match=message):
        zxroute.reduce_t_count(QuantumCircuit(1), **options)


def test_a_tangled_proof_is_made_step_by_step(monkeypatch):
    source, right, calls = random_circuit(6, 120, 0, DIAGONAL_RUNS), rewriter.prove_in_place, []

    def first_undecided(*arguments, **options):
        if "method" not in options:
            return right(*arguments, **options)
        calls.append(arguments)
        return right(*arguments, **options) if len(calls) > 1 else undecided(options["method"], "")

    monkeypatch.setattr(rewriter, "prove_in_place", first_undecided)
    assert str(zxroute.reduce_t_count(source, effort=0).verdict) == "equal (phase-polynomial)"
    assert len(calls) > 3
