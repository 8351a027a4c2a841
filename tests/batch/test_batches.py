import csv
import json
import multiprocessing
import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from oracles import fits
from qiskit import qasm2

import zxroute
from zxroute.batch.work import Work

pytestmark = pytest.mark.usefixtures("inputs")
ROUTE = ("route", "in", "-d", "line:4", "--effort", 0, "-o", "out")


def table(path="out/summary.csv"):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def n_resumed(run):
    return lambda *more: json.loads(run(*ROUTE, "--resume", "--json", *more)[1])["resumed"]


def test_a_folder_is_mirrored_and_summarised(run):
    code, text, _ = run(*ROUTE)
    assert (code, text.splitlines()[-1]) == (0, "3 done, 0 failed")
    assert [row["output"] for row in table()] == ["out/a.qasm", "out/a.qc.qasm", "out/deep/a.qasm"]
    for row in table():
        written = qasm2.load(row["output"])
        assert (row["status"], row["verdict"], row["version"]) == ("done", "equal", "1")
        assert int(row["two_qubit_count"]) == written.num_nonlocal_gates()
        assert fits(written, [(0, 1), (1, 2), (2, 3)])
        assert run("route", row["file"], *ROUTE[2:-1], "alone.qasm")[0] == 0
        assert Path("alone.qasm").read_bytes() == Path(row["output"]).read_bytes()


def test_bad_files_do_not_stop_the_others(run):
    Path("in/0.qasm").write_text("OPENQASM 2.0;\nnonsense q;")
    Path("in/wide.qasm").write_text("OPENQASM 2.0; qreg q[5];")
    code, _, error = run(*ROUTE, "in/gone.qc", "--summary", "table.json")
    summary = json.loads(Path("table.json").read_text())
    failures = {row["file"]: row["error"] for row in summary["files"] if row["status"] != "done"}
    assert (code, summary["version"], len(summary["files"])) == (4, 1, 6)
    assert list(failures) == ["in/0.qasm", "in/wide.qasm", "in/gone.qc"]
    assert "has 5 qubits" in failures["in/wide.qasm"]
    assert [line.split(":")[1].strip() for line in error.splitlines()] == list(failures)


def test_a_bug_fails_one_file(monkeypatch):
    real = Work.compile
    monkeypatch.setattr(Work, "compile", lambda self, c, s: 1 / 0 if c.n_qubits == 4 else real(self, c, s))
    rows = zxroute.route_files("in", "line:4", effort=0)
    assert [row["error"] for row in rows] == ["ZeroDivisionError: division by zero", None, None]


@pytest.mark.parametrize("name", ["=1+1.qasm", "@a.qasm", " +a.qasm", '\t=a,"\n[red].qasm', "\udcff.qasm"])
def test_names_stay_text(run, name):
    shutil.copy("in/a.qasm", name)
    code, text, _ = run("route", name, "-d", "line:4", "--effort", 0, "--summary", "table.csv")
    [row] = table("table.csv")
    assert (code, len(text.splitlines())) == (0, 2)
    assert row["file"][0] in "'\\"
    assert row["file"].isprintable()


def test_resuming_does_no_work_twice(run, n_resumed, contents, monkeypatch):
    run(*ROUTE)
    before = contents("out")
    monkeypatch.setattr(Work, "compile", lambda *given: pytest.fail("compiled again"))
    assert n_resumed() == 3
    assert contents("out") == before
    assert zxroute.route_files("in", "line:4", "out", effort=0, resume=True)[0]["status"] == "done"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "addition"),
    [
        ("in/a.qasm", "x q[0];"),
        ("out/a.qasm", "x q[0];"),
        ("out/.zxroute/a.qasm.json", "}"),
        ("out/a.qasm", None),
    ],
)
def test_resuming_notices_a_changed_file(run, n_resumed, path, addition):
    run(*ROUTE)
    if addition is None:
        Path(path).unlink()
    else:
        Path(path).write_text(Path(path).read_text() + addition)
    assert n_resumed() == 2
    assert zxroute.verify("in/a.qasm", "out/a.qasm")


def test_resuming_notices_a_changed_include(n_resumed):
    Path("in/b.qasm").write_text('OPENQASM 2.0; include "g.inc"; qreg q[1]; g q[0];')
    for angle, expected in ((1, 0), (1, 4), (2, 3)):
        Path("in/g.inc").write_text(f"gate g a {{ U({angle},0,0) a; }}")
        assert n_resumed() == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    "change", ["--seed 1", "--no-verify", "--restore-layout", "-d ring:4", "--format qasm3"]
)
def test_resuming_notices_changed_options(n_resumed, change):
    assert [n_resumed(), n_resumed(*change.split()), n_resumed(*change.split())] == [0, 0, 3]


def test_an_interrupted_run_is_summarised_and_resumed(run, n_resumed, monkeypatch):
    def compile_until_interrupted(self, source, suffix, real=Work.compile):
        if source.n_qubits == 3:
            raise KeyboardInterrupt
        return real(self, source, suffix)

    with monkeypatch.context() as patch:
        patch.setattr(Work, "compile", compile_until_interrupted)
        assert run(*ROUTE)[0] == 130
    assert [row["status"] for row in table()] == ["done", "pending", "pending"]
    assert n_resumed() == 1


def test_results_below_the_inputs_are_not_read_again(run):
    for _ in range(2):
        run(*ROUTE, "-o", "in/out")
    assert len(table("in/out/summary.csv")) == 3


def test_one_file_into_a_new_folder(run):
    assert run("route", "in/a.qc", *ROUTE[2:])[0] == 0
    assert zxroute.verify("in/a.qc", "out/a.qc.qasm")


@pytest.mark.parametrize("where", [(), ("-d", "line:3")])
def test_reducing(run, where):
    assert run("reduce", "in/a.qc", "-o", "out", "--format", "qc", "--effort", 0, *where)[0] == 0
    assert [(row["t_count"], bool(row["strategy"])) for row in table()] == [("7", bool(where))]
    assert zxroute.verify("in/a.qc", "out/a.qc")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in -o in", "mixed with the inputs"),
        ("in/a.qasm in/a.qc -o in", "would replace the input in/a.qasm"),
        ("in -o out.qasm", "names a file"),
        ("in -o in/notes.md", "Cannot make the folder"),
        ("in --resume", "Resuming needs"),
        ("in -o out --strategy luck", "Unknown strategy"),
        ("in -o out --format pdf", "Unknown format"),
        ("in --summary table.xls", ".csv or .json"),
        ("in --summary no/table.csv", "folder does not exist"),
        ("empty", "No circuit file"),
    ],
)
def test_what_would_fail_every_file_is_refused_at_once(run, contents, arguments, message):
    Path("empty").mkdir()
    before = contents(".")
    code, text, error = run("route", "-d", "line:4", *arguments.split())
    assert (code, text, error.count("\n")) == (2, "", 1)
    assert message in error
    assert contents(".") == before


def test_two_results_never_share_a_name():
    shutil.copy("in/a.qasm", "in/a.qc.qasm")
    with pytest.raises(zxroute.InputError, match=r"would replace that of in/a\.qc"):
        zxroute.route_files("in", "line:4", "out")


def test_an_unknown_option():
    with pytest.raises(zxroute.InputError, match="Unknown option 'efort'"):
        zxroute.route_files("in", "line:4", efort=0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "pool",
    [partial(ThreadPoolExecutor, 3), partial(ProcessPoolExecutor, 1, multiprocessing.get_context("spawn"))],
)
def test_executors_give_the_same_bytes(contents, pool):
    shutil.copy(Path(__file__).parents[1] / "awkward/files/hadamard_box.qgraph", "in")
    Path("in/wide.qasm").write_text("OPENQASM 2.0; qreg q[5];")
    rows, expected = zxroute.route_files("in", "line:4", "out", effort=0), contents("out")
    shutil.rmtree("out")
    with pool() as executor:
        assert zxroute.route_files("in", "line:4", "out", effort=0, executor=executor) == rows
    assert [row["status"] for row in rows].count("done") == 4
    assert contents("out") == expected
