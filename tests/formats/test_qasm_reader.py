import contextlib
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import random_circuit, same_unitary
from qiskit import QuantumCircuit, qasm2, qasm3

import zxroute
from zxroute import FormatError

TWO = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\n'
THREE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\n'


def doubling(levels):
    """Each gate calls the one before it twice."""
    calls = "".join(f"gate g{level + 1} a {{ g{level} a; g{level} a; }} " for level in range(levels))
    return f"gate g0 a {{ }} {calls}"


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_what_qiskit_writes(read, dumps):
    circuit = random_circuit(4, 60, seed=0)
    assert same_unitary(read(dumps(circuit)), circuit)


@pytest.mark.parametrize(
    "text",
    [
        "qreg q[2]; h q[0]; cx q[0],q[1];",
        "qubit[2] q; h q[0]; cx q[0],q[1];",
        "OPENQASM 3; h $0; ctrl @ x $0, $1;",
        'openqasm 2.0; INCLUDE "QELIB1.INC"; QREG q[2]; H q[0]; Cx q[0],q[1];',
        "\n\n// qubit\n" + TWO + "\th\tq[0]; /* x q;\n */ CX q[0],q[1];",
        TWO + 'include "qelib1.inc"; U(π/2,0,PI) q[0]; u0(1000000000000) q[0]; cx q[0],q[1];',
        "qreg p[1]; qreg u[1]; h p; cx p,u;",
        TWO + "gate swap a,b { h a; cx a,b; } swap q[0],q[1];",
        "OPENQASM 3; gate h a { U(pi/2,0,pi) a; } qubit[2] q; h q[0]; cx q[0],q[1];",
        "OPENQASM 3; gate H a { h a; } gate S X, Y { cx X, Y; } qubit[2] q; H q[0]; S q[0],q[1];",
        THREE + "for int i in [0:2] { h q[0]; } for int i in {4, 5, 6} cx q[0],q[1];",
        TWO + doubling(60) + "h q[0]; cx q[0],q[1];",
    ],
    ids=range(12),
)
def test_ways_to_write_a_bell_circuit(read, text):
    bell = QuantumCircuit(2)
    bell.h(0)
    bell.cx(0, 1)
    assert same_unitary(read(text), bell)


@pytest.mark.parametrize(
    ("header", "fault", "message"),
    [
        (TWO, "frob q[0];", "'frob' is not defined"),
        (TWO, "h q[2];", "out-of-range"),
        (TWO, "h q[99999999999999999999999];", "far too large"),
        (TWO, "cx q[0],q[0];", "duplicate"),
        (TWO, "rz q[0];", "missing"),
        (TWO, "rz(1e999) q[0];", "not finite"),
        (TWO, "gate g(a) w { rz(1/a) w; } g(0) q[0];", "Cannot expand a gate's definition"),
        (TWO, "opaque magic a; magic q[0];", "'magic' is unknown"),
        (TWO, "/* h q;", "comment never ends"),
        (THREE, "frob q[0];", "'frob' is not defined"),
        (THREE, "h q[2];", "out of range"),
        (THREE, "h q[0] h;", "OpenQASM 3"),
        (THREE, "`", "token recognition"),
        (THREE, "qubit[2.5] r;", "not a whole number"),
        (THREE, "const int n = 10**9; qubit[n] r;", "limit of 20,000 qubits"),
        (THREE, "const int n = 9999; for int i in [0:n] for int j in [0:n] h q;", "limit of 10,000,000"),
        (TWO, "qreg r[4000000000];", "limit of 20,000 qubits"),
        (TWO, "creg c[4000000000];", "limit of 200,000 classical bits"),
        (TWO, doubling(60) + "g60 q[0];", "limit of 10,000,000 gates"),
        (TWO, "qreg r[10000];" + "h r;" * 1001, "limit of 10,000,000 gates"),
        (
            TWO,
            "gate g0 a { } " + "".join(f"gate g{n + 1} a {{ g{n} a; }}" for n in range(99)) + "g99 q;",
            "limit of 64 levels",
        ),
        (THREE, "for int i in [0:9999] { for int j in [0:9999] { h q; } }", "limit of 10,000,000 gates"),
        (THREE, "h $4000000000;", "limit of 20,000 qubits"),
        (THREE, "qubit[9] r; pow(2) @ g " + ",".join(f"r[{n}]" for n in range(9)) + ";", "under 'pow'"),
    ],
    ids=lambda value: value[:16],
)
def test_a_fault_is_named_with_its_line(read, capfd, header, fault, message):
    with pytest.raises(FormatError, match=rf"circuit\.qasm:5: .*{message}"):
        read(f"{header}x q[0];\n{fault}\nx q[1];\n")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "suffix", "message"),
    [
        (" \n", ".qasm", "is empty"),
        ("// nothing", ".qasm", "declares no qubits"),
        ("OPENQASM 4.0;", ".qasm", "OpenQASM 4 is not supported"),
        ("h q;", ".doc", "does not tell the format"),
    ],
)
def test_a_fault_of_the_whole_file(read, text, suffix, message):
    with pytest.raises(FormatError, match=message):
        read(text, suffix)


def test_suffixes_as_editors_leave_them(read):
    assert read(TWO, ".QASM.txt").num_qubits == read(TWO, "").num_qubits == 2


def test_the_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "openqasm3.parser", None)
    with pytest.raises(FormatError, match=r"zxroute\[qasm3\]"):
        read(THREE)


@pytest.fixture
def project(tmp_path):
    (tmp_path / "project/lib").mkdir(parents=True)
    (tmp_path / "outside.inc").write_text("gate g a { x a; }")
    return tmp_path / "project"


@pytest.mark.parametrize("header", [TWO, THREE])
def test_includes_under_the_folder(project, header):
    (project / "lib/first.inc").write_text('include "second.inc"; // é\ngate g a { f a; }', encoding="utf-16")
    (project / "lib/second.inc").write_text("gate f a {\nt a;\n}")
    (project / "main.qasm").write_text(header + 'include "lib/first.inc";\ng q[0];')
    (project / "plain.qasm").write_text(header + "t q[0];")
    assert zxroute.verify(project / "main.qasm", project / "plain.qasm")


@pytest.mark.parametrize("name", ["../outside.inc", "{parent}/outside.inc", "link.inc", "missing.inc", "lib"])
def test_includes_from_elsewhere_are_refused(project, name):
    (project / "link.inc").symlink_to("../outside.inc")
    (project / "main.qasm").write_text(f'{TWO}include "{name.format(parent=project.parent)}";')
    with pytest.raises(FormatError, match=r"main\.qasm:4: .* not under the circuit's own folder"):
        zxroute.load(project / "main.qasm")


@pytest.mark.parametrize(
    ("included", "message"),
    [('include "a.inc";', "includes itself"), ('include "b.inc";' * 300, "256 included")],
    ids=["cycle", "many"],
)
def test_includes_without_end(project, included, message):
    (project / "a.inc").write_text(included)
    (project / "b.inc").write_text("")
    (project / "main.qasm").write_text(TWO + 'include "a.inc";')
    with pytest.raises(FormatError, match=message):
        zxroute.load(project / "main.qasm")


@pytest.mark.parametrize(("line", "suffix"), [(";", ".qasm"), ("H\n", ".qc")])
def test_too_many_statements_are_refused_unparsed(load_text, line, suffix):
    with pytest.raises(FormatError, match="limit of 10,000,000 gates"):
        load_text(line * 10_000_001, suffix)


WORDS = [
    "gate g",
    "for int i in",
    "if",
    "include",
    "pow",
    "ctrl",
    "H",
    "rz",
    "q",
    "q[0]",
    "g",
    "/*",
    "//",
    "0:2",
]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(
    st.sampled_from(["qreg q[2];", "qubit[2] q;"]), st.lists(st.sampled_from([*WORDS, *'{}()[]@;;,"2-\n']))
)
def test_any_jumble_is_read_or_refused(load_text, header, words):
    with contextlib.suppress(FormatError):
        assert load_text(" ".join([header, *words]), ".qasm").n_qubits == 2
