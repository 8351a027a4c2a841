import json

import pytest
from oracles import CLIFFORD, CLIFFORD_T, outcomes, random_circuit, same_unitary, stim_tableau
from qiskit import QuantumCircuit, qasm2

import zxroute


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("objective", ["count", "depth"])
def test_the_same_unitary_with_less(objective, seed):
    source = random_circuit(5, 40, seed)
    result = zxroute.optimize(source, objective=objective, effort=0)
    assert result.verdict
    assert same_unitary(result.to_qiskit(), source)
    assert getattr(result, f"two_qubit_{objective}") < getattr(result._before, f"two_qubit_{objective}")


@pytest.mark.slow
@pytest.mark.parametrize("time_limit", [None, 0])
def test_later_rounds_keep_measurements_and_lose_nothing(time_limit):
    source = random_circuit(4, 25, seed=0, gates=CLIFFORD_T).measure_all(inplace=False)
    result = zxroute.optimize(source, time_limit=time_limit)
    assert result.verdict
    assert result.t_count <= result._before.t_count
    assert outcomes(result.to_qiskit()) == pytest.approx(outcomes(source))


@pytest.mark.slow
def test_a_wide_circuit():
    source = QuantumCircuit(200)
    for start in range(0, 197, 3):
        source.compose(random_circuit(4, 16, start, CLIFFORD), range(start, start + 4), inplace=True)
    result = zxroute.optimize(source, effort=0)
    assert stim_tableau(result.to_qiskit()) == stim_tableau(source)
    assert result.two_qubit_count < result._before.two_qubit_count


def test_an_objective_that_needs_a_device_is_refused():
    with pytest.raises(zxroute.InputError, match="count, depth"):
        zxroute.optimize(QuantumCircuit(1), objective="error")


def test_the_command(run, tmp_path):
    source = random_circuit(4, 30, seed=0)
    (tmp_path / "in.qasm").write_text(qasm2.dumps(source))
    report = json.loads(
        run("optimize", tmp_path / "in.qasm", "--effort", 0, "-o", tmp_path / "o.qasm", "--json")[1]
    )
    assert report["two_qubit_count"] < report["before"]["two_qubit_count"]
    assert same_unitary(qasm2.load(tmp_path / "o.qasm"), source)
    assert run("optimize", tmp_path / "in.qasm", "--effort", 0, "-o", tmp_path / "batch")[0] == 0
    assert (tmp_path / "batch/in.qasm").read_text() == (tmp_path / "o.qasm").read_text()
