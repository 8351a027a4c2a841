"""The Toffoli count, temporary ANDs, and structure that hides behind other gates."""

from pathlib import Path
from random import Random

import pytest
import pyzx
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import CDKMRippleCarryAdder
from qiskit.quantum_info import Operator, random_clifford

import zxroute
from fuzz import inputs, judges
from zxroute.tcount import ands


def multiplier(modulus, n_more=0):
    size = modulus.bit_length() - 1
    circuit, power = QuantumCircuit(3 * size + n_more), 1
    for degree in range(2 * size - 1):
        for left in range(max(degree - size + 1, 0), min(degree + 1, size)):
            for out in (out for out in range(size) if power >> out & 1):
                circuit.ccz(left, size + degree - left, 2 * size + out)
        power = power << 1 ^ modulus * (power >> size - 1)
    return circuit


def chain(n_controls):
    """A multi-controlled NOT that computes and uncomputes its partial products."""
    compute = QuantumCircuit(2 * n_controls - 1)
    for at in range(1, n_controls - 1):
        compute.ccx(n_controls + at - 2 if at > 1 else 0, at, n_controls + at - 1)
    circuit = compute.copy()
    circuit.ccx(2 * n_controls - 3, n_controls - 1, 2 * n_controls - 2)
    return circuit.compose(compute.inverse())


def fewest(source, **options):
    return zxroute.reduce_t_count(source, objective="toffoli-count", **{"effort": 0, **options})


@pytest.mark.parametrize(("modulus", "rank"), [(0b111, 3), (0b1011, 6), (0b10011, 9), (0b100011101, 24)])
def test_multipliers_reach_their_bilinear_rank(modulus, rank):
    result = fewest(multiplier(modulus))
    counts = result.to_qiskit().count_ops()
    assert (result.toffoli_count, counts["ccz"], result.verdict.status) == (rank, rank, "equal")
    assert not counts.keys() & {"t", "tdg", "rz"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_cliffords_and_an_unrelated_toffoli_hide_nothing(seed):
    source = multiplier(0b1000011, n_more=3)
    source.ccx(18, 19, 20)
    source = random_clifford(21, seed=seed).to_circuit().compose(source)
    assert fewest(source).toffoli_count == 15 + 1
    plain = zxroute.reduce_t_count(multiplier(0b1000011), effort=0).t_count
    assert zxroute.reduce_t_count(source, effort=0).t_count <= plain + 6 + 4


def test_every_export_has_whole_toffolis():
    source = QuantumCircuit(4)
    for controls in ((0, 1), (0, 2)):
        source.ccx(*controls, 3)
    source.t(0)
    result = fewest(source)
    assert "1, beside 1 T gates" in repr(result)
    assert Operator(result.to_qiskit()) == Operator(source)
    assert Operator(qasm3.loads(result.to_qasm(3))) == Operator(source)
    assert qasm2.loads(result.to_qasm()).count_ops()["ccx"] == 1
    for circuit in (result.circuit, pyzx.Circuit.from_qc(result.to_qc())):
        assert [gate.name for gate in circuit.gates].count("CCZ") == 1
        assert pyzx.compare_tensors(circuit, pyzx.Circuit.from_qasm(qasm2.dumps(source)), False)
    for circuit in (result.to_cirq(), result.to_pytket()):
        assert zxroute.verify(source, circuit)
    assert "ccz" not in zxroute.route(result, "complete:4", effort=0).to_qiskit().count_ops()


def test_t_gates_in_any_order_make_a_toffoli():
    source = zxroute.reduce_t_count(multiplier(0b111), effort=0)
    assert fewest(source).toffoli_count == 3


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("options", [{"objective": "toffoli-count"}, {"temporary_ands": True}], ids=str)
def test_random_arithmetic(seed, options):
    random = Random(seed)
    source = inputs.toffolis(random, 4)
    result = zxroute.reduce_t_count(source, ancillas=1 + seed % 3, effort=0, **options)
    assert result.verdict
    assert result.ancillas <= 1 + seed % 3
    judges.check_acts_as(random, result.to_qiskit(), source, n_ancillas=result.ancillas, keeps_phase=True)


def with_ands(source, ancillas=True):
    return zxroute.reduce_t_count(source, ancillas=ancillas, temporary_ands=True, effort=0)


@pytest.mark.parametrize("n_controls", [3, 4, 10])
def test_each_further_control_costs_four(n_controls):
    result = with_ands(chain(n_controls))
    assert (result.t_count, result.verdict.status) == (4 * (n_controls - 1), "equal")


@pytest.mark.slow
@pytest.mark.parametrize("n_bits", [1, 3, 16])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_each_bit_of_cuccaros_adder_costs_four(n_bits):
    result = with_ands(source := CDKMRippleCarryAdder(n_bits))
    assert (result.t_count, result.verdict.status) == (4 * n_bits, "equal")
    assert zxroute.verify(source, result)


def test_one_ancilla_pays_for_each_toffoli_that_a_pair_spans():
    result = with_ands(chain(4), ancillas=1)
    assert (result.t_count, result.ancillas) == (20, 1)


def test_a_wrong_and_is_caught(monkeypatch):
    def spoilt(out, one, other, ancilla):
        compute(out, one, other, ancilla)
        out.cx(one, ancilla)

    compute = ands._compute
    monkeypatch.setattr(ands, "_compute", spoilt)
    with pytest.raises(zxroute.VerificationError):
        with_ands(chain(3))


@pytest.mark.parametrize("options", [{}, {"ancillas": True, "objective": "t-depth"}])
def test_ands_need_ancillas(options):
    with pytest.raises(zxroute.InputError, match="Allow some"):
        zxroute.reduce_t_count(chain(3), temporary_ands=True, **options)


def test_the_command(run, tmp_path):
    source, saved = Path(__file__).parents[2] / "circuits/toffoli_ladder_4.qc", tmp_path / "saved.qasm"
    code, output, _ = run(
        "reduce", source, "--ancillas", "--temporary-ands", "--effort", 0, "-o", saved, "--json"
    )
    assert (code, '"t_count": 12' in output) == (0, True)
    assert run("verify", source, saved, "--initially-zero", "7-9")[1].startswith("equal (path-sum")
    assert run("verify", source, saved)[0] != 0
    assert "cannot be read" in run("verify", source, saved, "--initially-zero", "9-7")[2]
    assert '"toffoli_count": 5' in run("reduce", source, "--objective", "toffoli-count", "--json")[1]
