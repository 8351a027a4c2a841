"""A forked child gives what its parent gives, whatever the parent has done or is doing."""

import os
import subprocess
import sys

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")]

START = """
import multiprocessing, threading, time, zxroute
from qiskit import transpile
from qiskit.quantum_info import random_clifford, random_unitary
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap

def ours():
    return [result.to_qasm() for result in [
        zxroute.route(synth_qft_full(5), "grid:3x3"),
        zxroute.route(synth_qft_full(5), "grid:18x18", strategy="swaps", restore_layout=True, effort=0),
        zxroute.synthesize_unitary(random_unitary(8, seed=0).data, "line:3", effort=0),
        zxroute.synthesize_clifford(random_clifford(4, seed=0), "line:4", effort=0),
    ]]

def theirs():
    return transpile(synth_qft_full(6), coupling_map=CouplingMap.from_grid(3, 3), seed_transpiler=0).size()

def in_child(function):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply_async(function).get(120)
"""


def succeeds(program):
    environment = os.environ | {"RAYON_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", START + program], env=environment, check=True)


def test_a_child_routes_after_its_parent_has_used_qiskits_threads():
    succeeds("theirs(); assert ours() == in_child(ours)")


def test_routing_starts_no_pool_that_would_hang_qiskit_in_a_child():
    succeeds("ours(); assert in_child(theirs) == theirs()")


def test_a_fork_while_other_threads_hold_locks():
    succeeds("""
from numba.core.compiler_lock import global_compiler_lock
from zxroute.device import model

inside, usual = threading.Barrier(3), model.distances_from

def stuck(*arguments):
    model.distances_from = usual
    inside.wait()
    threading.Event().wait()

def compiling():
    with global_compiler_lock:
        inside.wait()
        time.sleep(0.3)

def distance():
    return int(model.coupling_of(zxroute.Device([(0, 1), (1, 2)])).distance[0, 2])

model.distances_from = stuck
for work in (distance, compiling):
    threading.Thread(target=work, daemon=True).start()
inside.wait()
assert in_child(distance) == 2
""")
