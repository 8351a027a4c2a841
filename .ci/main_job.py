"""What .ci/installs runs in each environment: from PyZX and from Qiskit onto a line, checked by Qiskit."""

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
