import pytest
from oracles import random_circuit
from qiskit import qasm2


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    """Work in a folder whose `in` holds three circuits, and two files that are none."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in/deep").mkdir(parents=True)
    circuits = {"a.qasm": random_circuit(4, 20, seed=0), "deep/a.qasm": random_circuit(3, 20, seed=1)}
    for name, circuit in circuits.items():
        qasm2.dump(circuit, tmp_path / "in" / name)
    (tmp_path / "in/a.qc").write_text(".v a b c\nBEGIN\ntof a b c\nEND\n")
    (tmp_path / "in/notes.md").write_text("no circuit")
    (tmp_path / "in/._a.qasm").write_bytes(b"\0\5\26\7")
    return circuits


@pytest.fixture
def contents(tmp_path):
    def read(folder):
        files = (path for path in (tmp_path / folder).rglob("*") if path.is_file())
        return {path.relative_to(tmp_path / folder).as_posix(): path.read_bytes() for path in files}

    return read
