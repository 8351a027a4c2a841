"""What .ci/installs runs in each environment: the main job, the README's examples, and missing extras."""

import re
import sys
from pathlib import Path

import pyzx
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

import zxroute

assert Path(zxroute.__file__).is_relative_to(sys.prefix), f"{zxroute.__file__} is not the installed copy"
assert Path(zxroute.__file__).with_name("py.typed").exists()

qasm = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4];\nh q[0];\nccx q[0],q[3],q[1];\ncx q[2],q[0];\n'
source, line = QuantumCircuit.from_qasm_str(qasm), CouplingMap.from_line(4)

graph = pyzx.Circuit.from_qasm(qasm).to_graph()
pyzx.full_reduce(graph)
extracted = QuantumCircuit.from_qasm_str(zxroute.extract_circuit(graph, arch=line).to_qasm())
transpiled = transpile(source, coupling_map=line, layout_method="zxroute", routing_method="zxroute")

for result in (extracted, transpiled):
    assert Operator.from_circuit(result).equiv(source)
    for gate in result.data:
        qubits = [result.find_bit(qubit).index for qubit in gate.qubits]
        assert max(qubits) - min(qubits) <= 1, gate

names = {}
for example in re.findall(r"(?ms)^```python\n(.*?)^```", Path("README.md").read_text(encoding="utf-8")):
    exec(example, names)

routed = zxroute.route(source, line, effort=0)
Path("three.qasm").write_text("OPENQASM 3;\nqubit q;\n")
Path("h.stim").write_text("H 0\n")
for extra, call in [
    ("cirq", routed.to_cirq),
    ("cirq", lambda: zxroute.CirqRouter("line:2")),
    ("draw", lambda: zxroute.draw(routed)),
    ("pennylane", lambda: zxroute.pennylane_transform(None)),
    ("pytket", routed.to_pytket),
    ("pytket", lambda: zxroute.pytket_pass("line:2")),
    ("qasm3", lambda: zxroute.load("three.qasm")),
    ("stim", lambda: zxroute.load("h.stim")),
]:
    try:
        call()
        message = "It worked."
    except (ImportError, zxroute.ZXRouteError) as error:
        message = str(error)
    assert f"zxroute[{extra}]" in message, (extra, message)
