"""OpenQASM 3 as its specification has it. The expected matrices are built from its formulas."""

import numpy as np
import pytest
from oracles import outcomes, same_up_to_phase
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag, expm

import zxroute
from zxroute import FormatError

HEADER = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[3] q;\n'
X, Z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])


def u(theta, phi, lam):
    turn = np.exp(1j * theta)
    top = [1 + turn, -1j * np.exp(1j * lam) * (1 - turn)]
    return np.array([top, [1j * np.exp(1j * phi) * (1 - turn), np.exp(1j * (phi + lam)) * (1 + turn)]]) / 2


def control(matrix):
    return block_diag(np.eye(len(matrix)), matrix)


@pytest.mark.parametrize(
    ("gate", "matrix"),
    [
        ("U(0.8, 0.3, -1.1)", u(0.8, 0.3, -1.1)),
        ("inv @ U(0.8, 0.3, -1.1)", u(0.8, 0.3, -1.1).conj().T),
        ("pow(-2) @ U(0.8, 0.3, -1.1)", np.linalg.matrix_power(u(0.8, 0.3, -1.1), -2)),
        ("pow(100) @ U(0.8, 0.3, -1.1)", np.linalg.matrix_power(u(0.8, 0.3, -1.1), 100)),
        ("u3(0.8, 0.3, 0.5)", np.exp(-0.8j) * u(0.8, 0.3, 0.5)),
        ("u2(0.3, 0.5)", np.exp(-0.4j - np.pi / 4 * 1j) * u(np.pi / 2, 0.3, 0.5)),
        ("own(0.8, 0.3)", np.exp(0.3j) * u(0.8, 0.3, 0.4)),
        ("pow(0.5) @ z", np.diag([1, 1j])),
        ("pow(0.5) @ x", np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2),
        ("pow(0.5) @ rx(3 * pi)", expm(0.25j * np.pi * X)),
        ("pow(0.5) @ inv @ rz(1)", expm(0.25j * Z)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_control_shows_the_phase(read, gate, matrix):
    text = HEADER + "gate own(theta, phi) a { gphase(phi); U(theta, phi, theta / 2) a; }"
    for statement, expected in [
        (f"ctrl @ {gate} q[1], q[0];", np.kron(np.eye(2), control(matrix))),
        (f"ctrl(2) @ {gate} q[2], q[1], q[0];", control(control(matrix))),
        (f"negctrl @{gate} q[1], q[0];", np.kron(np.eye(2), block_diag(matrix, np.eye(2)))),
    ]:
        assert same_up_to_phase(Operator(read(text + statement)).data, expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("for int i in [1:3] { rx(i/2) q[0]; }", "rx(2) q[0];"),
        ("rx(-3/2) q[0]; ry(-3 % 2) q[0]; rz(3/2.0) q[0];", "rx(-1) q[0]; ry(-1) q[0]; rz(1.5) q[0];"),
        ("gate g(a) w { rx(a/2) w; } g(1) q[0];", "rx(0.5) q[0];"),
        ("gate g(z, a) w { rx(z) w; ry(a) w; } g(1, 2) q[0];", "rx(1) q[0]; ry(2) q[0];"),
        ("for float f in {1, 3} rx(f/2) q[0];", "rx(2) q[0];"),
        ("for int i in [2:-1:1] cx q[i], q[i - 1];", "cx q[2], q[1]; cx q[1], q[0];"),
        ("for int i in [0:2] { if (i != 1) h q[i]; }", "h q[0]; h q[2];"),
        ("const float a = arcsin(1); const uint[2] n = 6; rx(a / 2**n) q[n];", "rx(pi/8) q[2];"),
        ("let r = q[-2:-1]; h r; x q[2:-1:0][0];", "h q[1]; h q[2]; x q[2];"),
        ("ctrl @ gphase(0.3) q[0]; negctrl @ gphase(0.2) q[1];", "p(0.3) q[0]; p(-0.2) q[1];"),
        ("cu(1, 2, 3, 4) q[0], q[1];", "p(3.5) q[0]; ctrl @ U(1, 2, 3) q[0], q[1];"),
        ("pow(0.5) @ ctrl @ z q[0], q[1];", "cp(pi/2) q[0], q[1];"),
        ("int i = 0; while (i < 3) { i += 1; if (i == 2) continue; h q[i - 1]; }", "h q[0]; h q[2];"),
        ("for int i in [0:9] { if (i > 2 || false) break; x q[i]; } end; h q;", "x q;"),
        ("uint[3] n = 5; for uint i in [0:2] if (bool(n[i])) x q[i];", "x q[0]; x q[2];"),
        ('bit[3] s = "110"; for int i in [0:2] if (s[i]) x q[i];', "x q[1]; x q[2];"),
        ("array[float, 2, 2] a = {{1, 2}, {3, 4}}; rx(a[1, 0] / sizeof(a)) q[0];", "rx(1.5) q[0];"),
        ("switch (1 << 1) { case 0, 1 { x q[0]; } case 2 { h q[0]; } default { z q[0]; } }", "h q[0];"),
        ("box { h q[0]; } box[10ns] { x q[1]; }\n#pragma any { thing\n", "h q[0]; x q[1];"),
        (
            "def half(float a) -> float { return a / 2; } "
            "def rx(qubit[2] r, int n) { if (n == 0) return; crx(half(n)) r[0], r[1]; rx(r, n - 1); } "
            "rx(q[1:2], 2);",
            "crx(1.5) q[1], q[2];",
        ),
        ('@note x q[1]; /* include "a";\n@more\nx q[0]; @last {\nh q[2];', "x q[0]; h q[2];"),
    ],
    ids=lambda text: text[:20],
)
def test_two_spellings(read, text, plain):
    assert Operator(read(HEADER + text)).equiv(
        qasm3.loads(HEADER + plain) if "U" not in plain else read(HEADER + plain)
    )


def test_an_annotation_in_an_included_file_ends_with_its_line(read, tmp_path):
    (tmp_path / "part.inc").write_text("@lab.note first step\nx q[0];\n@last")
    (tmp_path / "main.qasm").write_text(HEADER + 'include "part.inc"; cx q[0], q[1];')
    assert zxroute.verify(tmp_path / "main.qasm", qasm3.loads(HEADER + "x q[0]; cx q[0], q[1];"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("condition", "holds"),
    (
        {"c[0]": 1, "!c[0]": 0, "c[1] == 0": 1, "c[0] != true": 0, "c == 1": 1, "c != 1": 0, "2 != c": 1}
        | {'c == "01"': 1, "c == 9": 0, "bool(c)": 1, "!(c == 2)": 1, "~c[1]": 1, "1 < 2": 1}
        | {"c[0] && !c[1]": 1, "c[1] || c == 2": 0, "c[0] ^ c[1]": 1, "c < 1": 0, "1 <= c": 1, "c > 1": 0}
        | {"c[0:1] == 1": 1, "int[2](c) - 2 < 0": 1, "popcount(c) == 2": 0, "~c == 2": 1, "c & 2": 0}
    ).items(),
)
def test_conditions(read, condition, holds):
    branch = f"if ({condition}) x q[1]; else x q[2];"
    circuit = read(f"{HEADER}bit[2] c; x q[0]; c[0] = measure q[0]; {branch} c = measure q[1:2];")
    assert outcomes(circuit) == {(holds, 1 - holds): pytest.approx(1)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("h q[0]; while (c == 0) { reset q[0]; h q[0]; cx q[0], q[2]; c[0] = measure q[0]; }", (1, 0)),
        ("while (c != 2) { reset q; h q[0]; cx q[0], q[2]; c[1] = measure q[2]; }", (0, 1)),
        ("while (!c[1]) { h q[0]; cx q[0], q[2]; c[1] = measure q[0]; }", (0, 1)),
        (
            "x q[0]; c[0] = measure q[0]; "
            "switch (int(c)) { case 0, 2 { x q[0]; } case 1 { cx q[0], q[2]; } default { h q; } } "
            "c = measure q[1:2];",
            (0, 1),
        ),
        ("def m(qubit a) -> bit { bit b; measure a -> b; return b; } c[1] = m(q[0]) ^ 1;", (0, 1)),
        ("def m(qubit[2] a) -> bit[2] { x a[0]; return measure a; } c = 0; c = m(q[1:2]);", (1, 0)),
        ("def f(bit b, qubit a) { if (!b) x a; } f(c[0], q[2]); c[1] = measure q[2];", (0, 1)),
    ],
    ids=range(7),
)
def test_control_flow_survives_routing_and_writing(load_text, text, expected):
    result = zxroute.route(load_text(f"{HEADER}bit[2] c; {text}", ".qasm"), "star:4", effort=0)
    again = zxroute.route(load_text(result.to_qasm(3), ".qasm"), "star:4", effort=0)
    assert result.verdict
    assert outcomes(result.to_qiskit()) == outcomes(again.to_qiskit()) == {expected: pytest.approx(1)}


def test_a_loop_is_not_an_if(load_text):
    body = "(!c) { h q[0]; c = measure q[0]; }"
    loop, once = (load_text(f"{HEADER}bit c; {word} {body}", ".qasm") for word in ("while", "if"))
    assert zxroute.verify(loop, loop)
    assert zxroute.verify(loop, once).status == "different"


def test_a_delay_follows_its_qubit(load_text):
    text = "const duration d = 1us; ccx q[0], q[1], q[2]; delay[d / 2 + 100ns] q[2]; delay[8dt] q[0];"
    result = zxroute.route(load_text(HEADER + text, ".qasm"), "line:3", effort=0)
    circuit = result.to_qiskit()
    found = [
        (*gate.params, gate.operation.unit, circuit.find_bit(gate.qubits[0]).index) for gate in circuit[-2:]
    ]
    assert found == [(0.6, "us", result.final_layout[2]), (8, "dt", result.final_layout[0])]
    assert f"delay[8dt] q[{result.final_layout[0]}];" in result.to_qasm(3)


@pytest.mark.slow
def test_a_loop_without_end(read):
    with pytest.raises(FormatError, match="limit of 200,000 turns"):
        read(HEADER + "while (true) { }")


@pytest.mark.slow
@pytest.mark.parametrize("opening", ["if (c) {", "for int i in [0:0] {", "if (c) { h q[2]; } else {"])
def test_nesting_up_to_the_limit(load_text, opening):
    def nested(depth):
        return f"{HEADER}bit c = measure q[0]; {opening * depth} cx q[0], q[2]; {'}' * depth}"

    result = zxroute.route(load_text(nested(64), ".qasm"), "line:3", effort=0)
    assert result.verdict
    assert isinstance(result.to_qiskit(), QuantumCircuit)
    assert load_text(result.to_qasm(3), ".qasm").n_qubits == 3
    with pytest.raises(FormatError, match="64 levels"):
        load_text(nested(65), ".qasm")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("#pragma braket noise bit_flip(0.1) q[0]", "without noise"),
        ("#pragma braket unitary([[1, 1], [0, 1]]) q[0]", "not unitary"),
        ("const int n = 1; n += 2;", "a constant"),
        ("int n; x q[n];", "no value yet"),
        ("int n = 0; bit c = measure q[0]; if (c) n = 1;", "depend on a measurement"),
        ("bit c = measure q[0]; rx(c) q[0];", "Only if, while and switch"),
        ("bit c; while (true) { c = measure q[0]; if (c) break; }", "depends on a measurement"),
        ("bit a; bit b; while (!a && !b) a = measure q[0];", "several tests"),
        ("def m(qubit a) -> bit { return measure a; } while (m(q[0])) x q[1];", "called in a test"),
        ("def m(bit b, qubit a) -> bit { return measure a; } bit c; c = m(c, q[0]);", "was passed"),
        ("def f() { f(); } f();", "64 levels"),
        ("def f(qubit[2] a) { } f(q);", "takes 2 qubits"),
        ("bit[3] c = measure q; c[0] = c[1] ^ c[2];", "Only a measurement can set a bit"),
        ("bit c = measure q[0]; c = 0;", "Only a measurement can set a bit"),
        ("bit[20] c; if (c * c == 4) x q[0];", "too many bits"),
        ("stretch s; delay[s] q[0];", "no value yet"),
        ("delay[1ns + 1dt] q[0];", "one kind of unit"),
        ("extern f(int);", "extern declaration is not supported"),
        ("gate v a { v a; }", "calls itself"),
        ("gate g a { g a; }", "'g' is not defined"),
        ("gate g a { x q[0]; } g q[1];", "'q' is not defined here"),
        ("rx(9**9**9) q[0];", "Cannot evaluate"),
        ("rx(1/0) q[0];", "Cannot evaluate"),
        ("rx(q[0]) q[0];", "needs a real number"),
        ("cx q[0], q;", "duplicate"),
        ("cx q[0:1], q;", "different sizes"),
        ("rx q[0];", "takes 1 angles"),
        ("ctrl(0) @ x q[0];", "0 controls"),
        ("x q[0.5];", "not a whole number"),
        ('bit[2] c = "01"; c = measure q[0:1];', "must be a bit"),
        ("input float a; pow(0.5) @ U(a, 0, 0) q[0];", "fractional power"),
        ("qubit q;", "already defined"),
    ],
)
def test_refusals(read, fault, message):
    with pytest.raises(FormatError, match=rf"qasm:4: .*{message}"):
        read(f"{HEADER}{fault}\nx q[0];")
