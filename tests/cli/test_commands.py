import json
import subprocess
import sys
from pathlib import Path

import pytest

import zxroute

ROOT = Path(__file__).parents[2]
ADDER = ROOT / "circuits/adder_4.qasm"


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "zxroute", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"networkx", "numba", "numpy", "pyzx", "qiskit", "scipy"}


def test_no_arguments_and_version(run):
    assert "verify" in run()[1]
    assert run("--version") == (0, f"zxroute {zxroute.__version__}\n", "")


@pytest.mark.parametrize(
    ("failure", "code", "message"), [(MemoryError, 2, "Out of memory"), (KeyboardInterrupt, 130, "")]
)
def test_being_stopped(run, monkeypatch, failure, code, message):
    def stopped(*given, **options):
        raise failure

    monkeypatch.setattr(zxroute, "verify", stopped)
    found, _, error = run("verify", ADDER, ADDER)
    assert found == code
    assert message in error


def test_the_exit_codes_of_verify(run):
    other = ROOT / "circuits/qft_8.qasm"
    assert run("verify", ADDER, ADDER) == (0, "equal (merging)\n", "")
    assert run("verify", ADDER, other)[:2] == (1, "different (states)\n")
    code, text, _ = run("verify", ADDER, other, "--method", "merging", "--json")
    assert (code, json.loads(text)["status"]) == (3, "undecided")


def test_stats(run):
    # Eight Toffolis and seventeen CNOTs.
    report = json.loads(run("stats", ADDER, "--json")[1])
    assert (report["qubits"], report["two_qubit_count"], report["t_count"]) == (10, 8 * 6 + 17, 8 * 7)
    assert "65 (depth" in run("stats", ADDER)[1]


def test_devices(run):
    assert "grid:RxC" in run("devices")[1]
    assert "tokyo" in json.loads(run("devices", "--json")[1])["devices"]
    assert "0-1 1-2" in run("devices", "line:3")[1]
    assert json.loads(run("devices", "line:3", "--json")[1])["edges"] == [[0, 1], [1, 2]]


def test_names_stay_text(run, tmp_path):
    device = tmp_path / "[red]<b>\x1b[2J:smile:.json"
    device.write_text("[[0, 1]]")
    assert r"[red]<b>\x1b[2J:smile:" in run("devices", device)[1]
    assert r"[red]<b>\x1b[2J:smile:" in run("stats", device)[2]
