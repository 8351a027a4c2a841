"""Circuits that measure, reset and branch."""

import pytest
from qiskit import qasm2, qasm3

import zxroute
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.verification.compare import compare


def circuit(body, n_qubits=3):
    """Write q[0] as 0, and so on."""
    for qubit in range(3):
        body = body.replace(f" {qubit}", f" q[{qubit}]")
    return qasm3.loads(f'include "stdgates.inc"; qubit[{n_qubits}] q; bit a; bit b; {body}')


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("h 1; a = measure 0; t 1;", "a = measure 0; h 1; t 1;"),
        ("a = measure 0; cx 0, 1;", "cx 0, 1; a = measure 0;"),
        ("a = measure 0; b = measure 1;", "b = measure 1; a = measure 0;"),
        ("a = measure 0; swap 0, 2;", "swap 0, 2; a = measure 2;"),
        ("t 1; reset 0; tdg 1;", "swap 0, 1; reset 1; swap 0, 1;"),
        ("h 0; reset 0; t 1; reset 1;", "t 1; reset 1; h 0; reset 0;"),
        ("t 0; barrier q; tdg 0;", ""),
        ("a = measure 0; if (a) { cx 0, 2; }", "a = measure 0; swap 1, 2; if (a) { cx 0, 1; } swap 1, 2;"),
        ("a = measure 0; if (a) { h 1; t 1; }", "a = measure 0; if (a) { h 1; } x 2; if (a) { t 1; } x 2;"),
        ("a = measure 0; if (a) { x 1; } else { z 1; }", "a = measure 0; z 1; if (a) { y 1; }"),
        (
            "a = measure 0; if (a) { h 0; } b = measure 1; if (b) { h 1; }",
            "b = measure 1; if (b) { h 1; } a = measure 0; if (a) { h 0; }",
        ),
        (
            "a = measure 0; if (a) { b = measure 1; if (b) { cz 1, 2; } }",
            "a = measure 0; if (a) { b = measure 1; if (b) { cz 2, 1; } }",
        ),
    ],
)
@pytest.mark.parametrize("method", ["auto", "states"])
def test_equal(first, second, method):
    assert zxroute.verify(circuit(first), circuit(second), method=method)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("h 0; a = measure 0;", "a = measure 0; h 0;"),
        ("a = measure 0;", "a = measure 1;"),
        ("a = measure 0;", "b = measure 0;"),
        ("a = measure 0;", ""),
        ("", "a = measure 0;"),
        ("a = measure 0; a = measure 1;", "a = measure 1; a = measure 0;"),
        ("reset 0; s 0; h 0;", "reset 0; h 0; s 0;"),
        ("reset 0; cx 0, 1;", "cx 0, 1; reset 0;"),
        ("reset 0;", "reset 1;"),
        ("a = measure 0; if (a) { x 1; }", "a = measure 0; x 1;"),
        ("a = measure 0; if (a) { x 1; }", "a = measure 0; if (!a) { x 1; }"),
        ("a = measure 0; if (a) { x 1; }", "if (a) { x 1; } a = measure 0;"),
        ("a = measure 0; if (a) { x 1; } h 1;", "a = measure 0; h 1; if (a) { x 1; }"),
        ("a = measure 0; if (a) { x 1; } else { t 1; }", "a = measure 0; if (a) { x 1; } else { s 1; }"),
        (  # only when both hold
            "a = measure 0; b = measure 1; if (a) { h 2; } if (b) { t 2; }",
            "a = measure 0; b = measure 1; if (b) { t 2; } if (a) { h 2; }",
        ),
        (
            "a = measure 0; b = measure 1; if (a) { h 2; } if (b) { t 2; } if (a) { h 2; }",
            "a = measure 0; b = measure 1; if (b) { t 2; }",
        ),
        ("a = measure 0; b = measure 1; if (a) { if (b) { x 2; } }", "a = measure 0; b = measure 1;"),
    ],
)
def test_different(first, second):
    assert zxroute.verify(circuit(first), circuit(second)).status == "different"
    assert not zxroute.verify(circuit(first), circuit(second), method="merging")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("z 0; a = measure 0;", "a = measure 0;"),
        ("h 0; reset 0;", "reset 0;"),
        ("h 0; reset 0; h 1; reset 1; h 2; reset 2; h 0; reset 0;", "reset q;"),
        ("a = measure 0; if (a) { x 1; }", "a = measure 0; cx 0, 1;"),
    ],
)
def test_equal_programs_are_never_called_different(first, second):
    assert zxroute.verify(circuit(first), circuit(second)).status != "different"


def test_layouts():
    source = from_qiskit(circuit("h 0; a = measure 0; if (a) { x 1; } reset 0;", 2))
    result = from_qiskit(circuit("h 2; swap 2, 1; a = measure 1; if (a) { x 0; } reset 1;"))
    assert compare(source, result, (2, 0, 1), (1, 0, 2))
    assert compare(source, result, (2, 0, 1), (2, 0, 1)).status == "different"


def corrections(order):
    registers = "".join(f"creg c{qubit}[1]; measure q[{qubit}] -> c{qubit}[0];" for qubit in range(40))
    branches = "".join(f"if (c{qubit}==1) h q[{qubit}];" for qubit in order)
    return qasm2.loads(f'include "qelib1.inc"; qreg q[40]; {registers} {branches}')


def test_many_conditions():
    assert zxroute.verify(corrections(range(40)), corrections(range(40)))
    assert zxroute.verify(corrections(range(40)), corrections(range(39, -1, -1)))
    assert not zxroute.verify(corrections(range(40)), corrections(range(39)))


def test_conditions_that_alternate():
    twice = corrections([*range(40), *range(40)])
    assert zxroute.verify(twice, twice)
    assert zxroute.verify(twice, corrections([])).status == "undecided"


@pytest.mark.slow
def test_deep_nesting():
    nested = circuit("if (a) { a = measure 0; " * 13 + "}" * 13)
    assert zxroute.verify(nested, nested)
    other = circuit("if (a) { a = measure 0; " * 13 + "x 1; x 2;" + "}" * 13)
    verdict = zxroute.verify(nested, other, method="merging")
    assert str(verdict) == "undecided (merging: the conditions have too many combinations)"
