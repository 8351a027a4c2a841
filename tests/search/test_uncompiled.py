"""The kernels run as plain Python, so that a debugger can step through them, and give the same circuits."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
from qiskit import QuantumCircuit
import zxroute

circuit = QuantumCircuit(3)
circuit.ccx(0, 2, 1)
circuit.rzz(0.3, 0, 2)
circuit.cx(2, 0)
for strategy in ("beam", "swaps"):
    result = zxroute.route(circuit, "line:3", strategy=strategy, effort=0)
    print(result.verdict.status, result.to_qasm())
print(zxroute.synthesize_cnots([[0, 1, 1], [1, 0, 0], [1, 1, 0]], "line:3", effort=0).to_qasm())
"""


def output(**environment):
    command = [sys.executable, "-c", PROGRAM]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout, done.stderr


@pytest.mark.slow
def test_the_search_gives_the_same_circuits_uncompiled():
    circuits, errors = output(NUMBA_DISABLE_JIT="1")
    assert (circuits.count("equal OPENQASM"), errors) == (2, "")
    assert circuits == output()[0]
