import json
from pathlib import Path

import pytest
from oracles import fits, on_device, random_circuit, same_unitary
from qiskit import qasm2

import zxroute

ROOT = Path(__file__).parents[2]
LINE = [(0, 1), (1, 2), (2, 3)]
CIRCUIT = random_circuit(4, 25, seed=0)


@pytest.fixture
def source(tmp_path):
    qasm2.dump(CIRCUIT, tmp_path / "in.qasm")
    return tmp_path / "in.qasm"


def test_route_writes_what_it_reports(run, source, tmp_path):
    code, text, _ = run("route", source, "--device", "line:4", "-o", tmp_path / "out.qasm", "--json")
    report, written = json.loads(text), qasm2.load(tmp_path / "out.qasm")
    assert (code, report["version"], report["verdict"]["status"]) == (0, 1, "equal")
    assert report["two_qubit_count"] == written.num_nonlocal_gates()
    assert fits(written, LINE)
    assert same_unitary(written, on_device(CIRCUIT, report["initial_layout"], report["final_layout"]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sample", "output", "start"),
    [
        ("ncv_full_adder.real", "out.qasm", "OPENQASM 2"),
        ("ncv_full_adder.real", "out.qasm3", "OPENQASM 3"),
        ("ncv_full_adder.real", "out.qc", "# zxroute-layouts"),
        ("qaoa_6_symbolic.qasm", "out.qasm", "OPENQASM 3"),
    ],
)
def test_each_output_verifies_against_its_source(run, tmp_path, sample, output, start):
    sample, output = ROOT / "circuits" / sample, tmp_path / output
    code, text, _ = run("route", sample, "-d", "grid:2x3", "-o", output)
    assert code == 0
    assert "equal (" in text
    assert output.read_text().startswith(start)
    assert run("verify", sample, output)[0] == 0


def test_every_option_reaches_route(run, source, monkeypatch):
    real, seen = zxroute.route, {}
    monkeypatch.setattr(zxroute, "route", lambda *given, **options: seen.update(options) or real(*given))
    options = "--strategy rowcol --objective depth --effort 0 --seed 7 --initial-layout 3,1,0,2"
    run(
        "route",
        source,
        "-d",
        "line:4",
        *options.split(),
        "--restore-layout",
        "--time-limit=2.5",
        "--no-verify",
        "--initially-zero=0,2-3",
        "--measured-only",
        "--tolerance=1e-3",
    )
    assert seen == {
        "strategy": "rowcol",
        "objective": "depth",
        "effort": 0,
        "seed": 7,
        "initial_layout": [3, 1, 0, 2],
        "restore_layout": True,
        "time_limit": 2.5,
        "verify": False,
        "initially_zero": [0, 2, 3],
        "measured_only": True,
        "tolerance": 1e-3,
        "executor": None,
    }


@pytest.mark.parametrize(
    ("options", "output", "message"),
    [
        ("-d line:2", "out.qasm", "has 4 qubits but device 'line:2' has only 2"),
        ("-d moon", "out.qasm", "Unknown device 'moon'"),
        ("-d line:4 --strategy luck", "out.qasm", "Unknown strategy 'luck'"),
        ("-d line:4 --initial-layout a,b", "out.qasm", "Cannot read the layout"),
        ("-d line:4 --effort lots", "out.qasm", "--effort"),
        ("", "out.qasm", "--device"),
        ("-d line:4", "out.qc", "out.qc: A .qc file holds only angles"),
        ("-d line:4", "out.pdf", "Cannot write this format"),
    ],
)
def test_an_error_is_one_line_and_leaves_the_output_alone(run, source, tmp_path, options, output, message):
    (tmp_path / output).write_text("precious")
    code, text, error = run("route", source, *options.split(), "-o", tmp_path / output)
    assert (code, text, error.count("\n")) == (2, "", 1)
    assert message in error
    assert (tmp_path / output).read_text() == "precious"


def test_a_missing_folder(run, source, tmp_path):
    assert "folder does not exist" in run("route", source, "-d", "line:4", "-o", tmp_path / "no/out.qasm")[2]


def test_a_devices_name_stays_text(run, source, tmp_path):
    device = tmp_path / "[red]<b>.json"
    device.write_text(json.dumps(LINE))
    assert "[red]<b>" in run("route", source, "-d", device)[1]
    assert "[red]&lt;b&gt;" in zxroute.route(source, device)._repr_html_()
