import json

import numpy as np
import pytest
from oracles import same_up_to_phase
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Statevector

import zxroute
from zxroute.cli import main

FOURIER = np.fft.fft(np.eye(4), norm="ortho")


@pytest.fixture
def synth(tmp_path, capsys):
    def run(kind, name, content, *options):
        path = tmp_path / name
        if isinstance(content, np.ndarray):
            np.save(path, content)
        elif content is not None:
            path.write_text(content)
        with pytest.raises(SystemExit) as stop:
            main(["synth", kind, str(path), "--device", "grid:2x3", *options])
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("kind", "name", "content", "options", "count"),
    [
        ("unitary", "u.npy", FOURIER, [], 3),
        ("unitary", "u.json", '[[0, "1j"], [1, 0]]', [], 0),
        ("isometry", "v.txt", "1 0\n0 0\n0 0\n0 1", [], 1),
        ("diagonal", "d.txt", "1\n1j # a comment\n1j\n1", ["--endian", "little"], 2),
        ("multiplexer", "m.csv", "1/4, 1/8", ["--axis", "y"], 2),
        ("state", "s.json", '{"000": 1, "111": -1}', ["--normalize"], 2),
        ("cnots", "m.txt", "1 0\n1 1", [], 1),
        ("phase", "p.txt", "0 1 1/4\n0 0.3", ["--strategy", "gray"], 2),
        ("phase", "p.npy", np.array([[1, 1, 0.25]]), ["--strategy", "gray"], 2),
        ("phase", "p.json", '{"terms": [[0, 1, "1/4"]], "linear": [[1, 0], [1, 1]]}', [], 1),
        ("phase", "p.qc", ".v a b\nBEGIN\ntof a b\nT b\nEND\n", [], 1),
    ],
)
def test_each_kind_and_format(synth, kind, name, content, options, count):
    code, out, _ = synth(kind, name, content, "--json", *options)
    report = json.loads(out)
    assert (code, report["two_qubit_count"], report["verdict"]["status"]) == (0, count, "equal")


def test_ancillas(synth):
    assert "if the spare qubits start in 0" in synth("cnots", "m.txt", "1 0\n1 1", "--ancillas")[1]


def test_the_written_circuit_prepares_the_state(synth, tmp_path):
    out = synth("state", "s.txt", "0.6 0.8j", "-o", str(tmp_path / "s.qasm"), "--json")[1]
    state = Statevector(qasm2.load(tmp_path / "s.qasm")).data
    assert same_up_to_phase(state[[0, 1 << json.loads(out)["final_layout"][0]]], [0.6, 0.8j])


@pytest.mark.parametrize(
    ("kind", "name", "content", "options", "message"),
    [
        ("unitary", "u.npy", None, [], "cannot be read"),
        ("unitary", "u.npy", "not an array", [], "not a whole array of numbers"),
        ("unitary", "u.npy", np.array([None, 1]), [], "not a whole array of numbers"),
        ("unitary", "u.txt", "1 0\n0 one", [], "u.txt:2: 'one' is not a number"),
        ("unitary", "u.txt", "1 0\n0", [], "rows differ in length"),
        ("unitary", "u.txt", "9" * 400, [], "not a table of floats"),
        ("unitary", "u.txt", "1 0\n0 1", ["--normalize"], "--normalize does not apply"),
        ("state", "s.txt", "1 1", [], "norm 1.41"),
        ("phase", "p.json", "{}", [], "no list of terms"),
        ("phase", "p.txt", "0.5 1 0.25", [], "is not a term"),
        ("phase", "p.npy", np.array([[2, 0.5]]), [], "not of terms"),
    ],
)
def test_bad_files(synth, kind, name, content, options, message):
    code, _, error = synth(kind, name, content, *options)
    assert code == 2
    assert message in error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("terms.txt", "# a comment\nXXI 1/2\n-0.25, IZZ\n"),
        ("terms.json", '[["XXI", 0.5], ["IZZ", -0.25]]'),
        ("terms.json", '{"XXI": 0.5, "IZZ": -0.25}'),
        ("terms.json", '{"paulis": ["XXI", "IZZ"], "coeffs": [0.5, -0.25]}'),
    ],
)
def test_evolution(run, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    options = ["--time=0.6", "--steps=3", "--no-reorder", "--effort=0", "--json", "-o", tmp_path / "out.qasm"]
    code, out, _ = run("synth", "evolution", tmp_path / name, "-d", "line:3", *options)
    assert (code, json.loads(out)["term_order"]) == (0, [0, 1])
    expected = QuantumCircuit(3)
    for _ in range(3):
        expected.rxx(0.2, 1, 2)
        expected.rzz(-0.1, 0, 1)
    assert zxroute.verify(expected, tmp_path / "out.qasm")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("terms.txt", "XX 1\nXQ 1\n", "is not a term"),
        ("terms.txt", "XX 1j\n", "Hermitian"),
        ("terms.txt", "", "has no terms"),
        ("terms.json", '{"paulis": ["XX", "ZZ"], "coeffs": [1]}', "is not a number"),
        ("terms.json", '[["XX", 1], ["Z", 1]]', "differ in length"),
    ],
)
def test_a_bad_hamiltonian(run, tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    code, _, errors = run("synth", "evolution", tmp_path / name, "-d", "line:3")
    assert code == 2
    assert message in errors
