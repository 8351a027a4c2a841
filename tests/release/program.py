"""A user's program for release 0.1.0. Never change it to suit a later release.

It writes files into the current folder. Those in `0.1.0/` are what it wrote with that release.
"""

import contextlib
import io
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pyzx
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap

import zxroute
from zxroute.cli import main

QASM = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4];\nh q[0];\nccx q[0],q[3],q[1];\ncx q[2],q[0];\n'


def command(line):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main([*line.split(), "--json"])
    return json.loads(output.getvalue())


def use_the_functions():
    source, line = QuantumCircuit.from_qasm_str(QASM), zxroute.Device([(0, 1), (1, 2), (2, 3)])
    routed = zxroute.route(source, line, effort=0, initial_layout=range(4), restore_layout=True)
    assert Operator(routed.to_qiskit()).equiv(source)
    assert (routed.verdict.status, routed.final_layout) == ("equal", (0, 1, 2, 3))
    assert zxroute.verify(source, routed)

    graph = pyzx.Circuit.from_qasm(QASM).to_graph()
    pyzx.full_reduce(graph)
    assert pyzx.compare_tensors(zxroute.extract_circuit(graph, arch="line:4", effort=0), graph, False)

    reduced = zxroute.reduce_t_count(source, effort=0)
    assert (reduced.t_count, reduced.ancillas) == (7, 0)
    assert Operator(reduced.to_qiskit()).equiv(source)

    assert zxroute.synthesize_cnots([[1, 0], [1, 1]], "line:2").two_qubit_count == 1
    assert zxroute.synthesize_phase_polynomial({(0, 1): Fraction(1, 4)}, "line:2").t_count == 1
    bell = np.array([1, 0, 0, 1]) / np.sqrt(2)
    assert Statevector(zxroute.synthesize_state(bell, "line:2").to_qiskit()).equiv(bell)

    source.metadata = {"zxroute": {"effort": 0}}
    stages = {"layout_method": "zxroute", "routing_method": "zxroute"}
    transpiled = transpile(source, coupling_map=CouplingMap.from_line(4), **stages)
    assert Operator.from_circuit(transpiled).equiv(source)

    try:
        zxroute.route(source, "line:3")
    except zxroute.DeviceError:
        return
    raise AssertionError("Four qubits went on a device of three.")


def write_files():
    Path("source.qasm").write_text(QASM)
    Path("edges.json").write_text("[[0, 1], [1, 2], [1, 3], [3, 4]]")
    lines = [
        "route source.qasm -d edges.json --effort 0 --initial-layout 4,0,2,3 -o routed.qasm",
        "route source.qasm -d edges.json --effort 0 -o routed.qasm3",
        "route source.qasm -d edges.json --effort 0 -o batch",
        "route source.qasm -d edges.json --effort 0 --summary summary.json",
        "reduce source.qasm --effort 0 -o reduced.qc",
        "verify source.qasm routed.qasm",
        "stats source.qasm",
        "devices line:5",
    ]
    outputs = {line: command(line) for line in lines}
    Path("device.json").write_text(json.dumps(outputs["devices line:5"]))
    Path("outputs.json").write_text(json.dumps(outputs))


if __name__ == "__main__":
    use_the_functions()
    write_files()
