import json
import sys
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import CouplingMap

import zxroute

ROOT = Path(__file__).parents[2]
ADDER = ROOT / "circuits/adder_4.qasm"

pytestmark = pytest.mark.slow


def runs(run, file, device):
    code, output, _ = run("compare", file, "-d", device, "--effort", 0, "--json")
    assert code == 0
    return {each["compiler"]: each for each in json.loads(output)["runs"]}


def test_the_figures_are_each_compilers_own(run):
    pytest.importorskip("pytket")
    found = runs(run, ADDER, "line:10")
    options = {"basis_gates": ["u", "cx"], "optimization_level": 3, "qubits_initially_zero": False}
    source, line = QuantumCircuit.from_qasm_file(ADDER), CouplingMap.from_line(10)
    theirs = transpile(source, coupling_map=line, seed_transpiler=0, **options)
    assert found["Qiskit"]["two_qubit_count"] == theirs.count_ops()["cx"]
    assert found["zxroute"]["two_qubit_depth"] == zxroute.route(ADDER, "line:10", effort=0).two_qubit_depth
    assert found["zxroute"]["two_qubit_count"] < found["TKET"]["two_qubit_count"]


def test_a_peer_that_fails_is_reported(run, tmp_path):
    pytest.importorskip("pytket")
    (tmp_path / "loop.qasm").write_text("qubit[3] q; bit c; while (!c) { ch q[0], q[2]; c = measure q[2]; }")
    found = runs(run, tmp_path / "loop.qasm", "line:3")
    assert [bool(found[name]["error"]) for name in ("zxroute", "Qiskit", "TKET")] == [False, False, True]


def test_the_table_and_the_chart_without_tket(run, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pytket", None)
    file = ROOT / "tests/awkward/files/feed_forward.qasm"
    code, output, _ = run("compare", file, "-d", "garnet", "--effort", 0, "--chart", tmp_path / "bars.svg")
    assert (code, [line.split()[0] for line in output.splitlines()[2:4]]) == (0, ["zxroute", "Qiskit"])
    assert "zxroute[pytket]" in output
    assert "Two-qubit depth" in (tmp_path / "bars.svg").read_text()


def test_a_chart_that_cannot_be_drawn_is_refused_first(run, monkeypatch):
    assert "End the name in" in run("compare", "absent.qasm", "-d", "line:2", "--chart", "bars.doc")[2]
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "zxroute[draw]" in run("compare", "absent.qasm", "-d", "line:2", "--chart", "bars.png")[2]
