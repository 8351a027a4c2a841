"""Awkward files, given to the command."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from oracles import CLIFFORD_T, fits, on_device, random_circuit, same_unitary
from qiskit import QuantumCircuit, qasm2, qasm3

FILES = Path(__file__).parent / "files"
STAR = FILES / "star5.json"


@pytest.fixture
def assert_routed(run, tmp_path):
    def check(path, device, edges, expected=None):
        code, text, error = run("route", path, "--device", device, "-o", tmp_path / "out.qasm", "--json")
        assert code == 0, error
        report, written = json.loads(text), qasm2.load(tmp_path / "out.qasm")
        expected = expected or QuantumCircuit.from_qasm_file(str(path))
        assert fits(written, edges)
        assert same_unitary(written, on_device(expected, report["initial_layout"], report["final_layout"]))

    return check


@pytest.mark.slow
@pytest.mark.parametrize("name", ["leaf_cnots.qasm", "spare_creg.qasm"])
def test_a_star_in_the_users_numbering(assert_routed, name):
    assert_routed(FILES / name, STAR, json.loads(STAR.read_text()))


def test_mixed_gates_on_a_line(assert_routed):
    assert_routed(FILES / "mixed_gates.qasm", "line:4", [(0, 1), (1, 2), (2, 3)])


def test_too_small_a_device(run):
    assert (
        "3 qubits but device 'line:2' has only 2"
        in run("route", FILES / "spare_creg.qasm", "-d", "line:2")[2]
    )


@pytest.mark.parametrize(
    "command", [("route", "-d", "line:2"), ("stats",), ("verify", FILES / "old_format.qgraph")]
)
def test_a_projector_is_refused_plainly(run, command):
    code, _, error = run(*command, FILES / "projector.qgraph")
    assert (code, error.count("\n")) == (2, 1)
    assert "no circuit" in error


def test_feed_forward_survives_the_file(run, tmp_path):
    assert run("route", FILES / "feed_forward.qasm", "-d", "line:3", "-o", tmp_path / "out.qasm")[0] == 0
    written = qasm2.load(tmp_path / "out.qasm")
    assert [(register.name, register.size) for register in written.cregs] == [("flag", 1), ("out", 3)]
    counts = written.count_ops()
    assert [counts[name] for name in ("measure", "reset", "barrier", "t", "tdg")] == [4, 1, 1, 1, 1]
    assert run("verify", FILES / "feed_forward.qasm", tmp_path / "out.qasm")[0] == 0


@pytest.mark.slow
def test_nested_definitions_as_qiskit_exports_them(run, assert_routed, tmp_path):
    circuit = QuantumCircuit(5)
    circuit.mcx([0, 1, 2, 3], 4)
    circuit.r(0.3, 0.9, 0)
    for name, dumps in (("two.qasm", qasm2.dumps), ("three.qasm", qasm3.dumps)):
        (tmp_path / name).write_text(dumps(circuit))
        assert_routed(tmp_path / name, STAR, json.loads(STAR.read_text()), circuit)
    assert run("verify", tmp_path / "two.qasm", tmp_path / "three.qasm")[0] == 0


@pytest.mark.slow
def test_the_same_seed_gives_the_same_bytes_in_another_process(run, tmp_path):
    source, here, there = (tmp_path / f"{name}.qasm" for name in ("source", "here", "there"))
    source.write_text(qasm2.dumps(random_circuit(5, 60, seed=0, gates=CLIFFORD_T)))
    command = ["reduce", source, "--seed", "7", "--device", "line:5", "-o"]
    assert run(*command, here)[0] == 0
    subprocess.run(
        [sys.executable, "-m", "zxroute", *command, there],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "1", "ZXROUTE_THREADS": "3"},
        check=True,
    )
    assert here.read_bytes() == there.read_bytes()
