"""Non-linear phase folding, against Qiskit's matrices."""

from contextlib import suppress
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import zxroute
from fuzz import inputs, judges
from zxroute.tcount import rewriter


def ladder(n_controls):
    """Barenco et al., Lemma 7.2: a multi-controlled NOT that borrows qubits in any state."""
    circuit = QuantumCircuit(2 * n_controls - 1)
    rungs = [(0, 1, n_controls)]
    rungs += [(at, n_controls + at - 2, n_controls + at - 1) for at in range(2, n_controls)]
    for some in (rungs, rungs[:-1]):
        for rung in [*some[:0:-1], *some]:
            circuit.ccx(*rung)
    return circuit


@pytest.mark.parametrize("n_controls", [3, 4, 5, 12])
def test_a_ladder_costs_what_relative_phase_toffolis_do(n_controls):
    source = ladder(n_controls)
    result = zxroute.reduce_t_count(source, effort=0)
    assert (result.t_count, result.verdict.status) == (8 * n_controls - 8, "equal")
    assert zxroute.reduce_t_count(source, strategy="merge", effort=0).t_count == 12 * n_controls - 20
    assert zxroute.verify(source, result)
    if n_controls < 5:
        assert Operator(result.to_qiskit()) == Operator(source)


def test_other_angles_fold_too():
    source = QuantumCircuit(4)
    source.rz(0.3, 2)
    source.ccx(0, 1, 2)
    source.cx(2, 3)
    source.ccx(0, 1, 2)
    source.rz(0.5, 2)
    result = zxroute.reduce_t_count(source, effort=0)
    assert result.other_rotations == 1
    assert Operator(result.to_qiskit()) == Operator(source)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_random_arithmetic(seed):
    random = Random(seed)
    source = inputs.toffolis(random, 5).compose(inputs.toffolis(random, 5))
    zeros = random.sample(range(5), seed % 3)
    result = zxroute.reduce_t_count(source, effort=0, initially_zero=zeros)
    assert result.verdict
    judges.check_acts_as(random, result.to_qiskit(), source, zeros=zeros, keeps_phase=True)


def test_a_wrong_folding_is_never_returned(monkeypatch):
    def spoilt(*arguments):
        gates = folded(*arguments)
        return gates.select(np.arange(len(gates)) != np.flatnonzero(gates.is_rotation)[-1])

    folded = rewriter.folded
    monkeypatch.setattr(rewriter, "folded", spoilt)
    with suppress(zxroute.VerificationError):  # or else it is not taken
        assert Operator(zxroute.reduce_t_count(ladder(4), effort=0).to_qiskit()) == Operator(ladder(4))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.qc", ".v a b c d\n.i a c\nBEGIN\ntof a b c\ntof a c d\nEND\n"),
        ("a.tfc", ".v a,b,c,d\n.i a\n.c 0,1,0\nBEGIN\nt3 a,b,c\nt3 a,c,d\nEND\n"),
        ("a.real", ".variables a b c d\n.constants -010\n.begin\nt3 a b c\nt3 a c d\n.end\n"),
    ],
)
@pytest.mark.parametrize("objective", ["t-count", "toffoli-count"])
def test_a_header_says_which_qubits_start_in_0(tmp_path, name, text, objective):
    (path := tmp_path / name).write_text(text)
    assert zxroute.load(path).declared_zeros == (1, 3)
    result = zxroute.reduce_t_count(path, initially_zero="header", objective=objective, effort=0)
    assert result.t_count <= 7 < zxroute.reduce_t_count(path, objective=objective, effort=0).t_count
    assert zxroute.verify(path, result, initially_zero="header")
    assert zxroute.verify(path, result).status == "different"


@pytest.mark.parametrize(
    ("given", "message"), [("header", "Only the header"), ([3], "from 0 to 2"), (1, "list"), ([True], "list")]
)
def test_zeros_that_cannot_be_used(given, message):
    with pytest.raises(zxroute.InputError, match=message):
        zxroute.reduce_t_count(QuantumCircuit(3), initially_zero=given)
