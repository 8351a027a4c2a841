"""What worked with release 0.1.0 still works: its interface, a program for it, and the files it wrote."""

import csv
import json
import runpy
import shutil
from importlib.metadata import entry_points
from pathlib import Path

import pytest

import zxroute
from zxroute.batch.receipts import stored_cells

HERE = Path(__file__).parent
STORED = HERE / "0.1.0"
THEN = json.loads((STORED / "interface.json").read_text())


@pytest.fixture(scope="module")
def now():
    return runpy.run_path(str(HERE / "interface.py"))["interface"]()


@pytest.fixture
def beside_the_stored_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


@pytest.mark.parametrize("name", THEN["calls"])
def test_calls_keep_their_parameters_and_defaults(now, name):
    old, new = THEN["calls"][name], now["calls"][name]
    positional = [each for each in old if each[1].startswith("POSITIONAL")]
    assert new[: len(positional)] == positional
    assert all(each in new for each in old)
    assert all(default or kind.startswith("VAR") for _, kind, default in (e for e in new if e not in old))


def test_classes_keep_their_members(now):
    for name, members in THEN["classes"].items():
        assert set(members) <= set(now["classes"][name])


def test_subcommands_keep_their_options_and_defaults(now):
    assert THEN["options"].items() <= now["options"].items()


@pytest.mark.parametrize(
    ("group", "name"),
    [
        *((f"qiskit.{group}", "zxroute") for group in ("transpiler.layout", "transpiler.routing")),
        *(("qiskit.synthesis", f"{name}.zxroute") for name in ("clifford", "linear_function", "permutation")),
        ("qiskit.synthesis", "PauliEvolution.zxroute"),
        ("qiskit.unitary_synthesis", "zxroute"),
        ("console_scripts", "zxroute"),
    ],
)
def test_entry_points_load(group, name):
    assert callable(entry_points(group=group)[name].load())


def keys_of(value, path=()):
    """Return the path and the type of everything in a JSON value."""
    if isinstance(value, list):
        return {key for each in value for key in keys_of(each, path)}
    if isinstance(value, dict):
        return {key for name, each in value.items() for key in keys_of(each, (*path, name))}
    return {(path, type(value))}


@pytest.mark.slow
def test_the_program_runs_and_its_outputs_keep_their_keys(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(HERE / "program.py"), run_name="__main__")
    for name in ("outputs.json", "summary.json"):
        old, new = (keys_of(json.loads((folder / name).read_text())) for folder in (STORED, tmp_path))
        assert old <= new
    old, new = (
        next(csv.reader((folder / "batch/summary.csv").read_text().splitlines()))
        for folder in (STORED, tmp_path)
    )
    assert set(old) <= set(new)


@pytest.mark.parametrize("name", ["routed.qasm", "routed.qasm3", "reduced.qc", "batch/source.qasm"])
def test_stored_circuits_still_equal_their_source(name):
    assert zxroute.verify(STORED / "source.qasm", STORED / name).status == "equal"


@pytest.mark.parametrize(("name", "edge"), [("edges.json", (1, 3)), ("device.json", (2, 3))])
def test_stored_devices_open(name, edge):
    device = zxroute.route(STORED / "source.qasm", STORED / name, effort=0).device
    assert (device.n_qubits, len(device.edges)) == (5, 4)
    assert edge in device.edges


@pytest.mark.usefixtures("beside_the_stored_files")
def test_a_stored_batch_resumes(run):
    receipt = json.loads(Path("batch/.zxroute/source.qasm.json").read_text())
    assert stored_cells(Path("batch/source.qasm"), receipt["input"]) == receipt["cells"]
    # A later release may read the circuit more exactly, and then does that file again.
    options = ["-d", "edges.json", "--effort", 0, "-o", "batch", "--resume", "--json"]
    for _ in range(2):
        code, output, _ = run("route", "source.qasm", *options)
        assert code == 0
    assert json.loads(output)["resumed"] == 1
