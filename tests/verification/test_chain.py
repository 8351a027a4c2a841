"""A wrong gate that is planted in any stage between the source and the result is caught."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
import pyzx
from oracles import random_circuit
from qiskit import QuantumCircuit, qasm2

import zxroute
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import with_gates


def stray(gates):
    return gates + GateList(gates.n_qubits, np.array([[Kind.X, 0, 0]], np.int32))


def in_program(program):
    return replace(program, steps=with_gates(program.steps, stray))


def toffolis():
    return random_circuit(4, 40, 1, ("h", "t", "s", "cx", "ccx", "swap"))


def long_run():
    circuit = QuantumCircuit(2)
    for step in range(1, 7):
        circuit.cx(0, 1)
        circuit.ry(0.3 * step, 0)
        circuit.u(0.2 * step, 0.1, 0.7, 1)
    return circuit


def diagram(n_qubits):
    source = random_circuit(n_qubits, 5 * n_qubits, 2, ("h", "t", "s", "cx"))
    graph = pyzx.Circuit.from_qasm(qasm2.dumps(source)).to_graph()
    pyzx.full_reduce(graph)
    return graph


def with_a_condition():
    circuit = QuantumCircuit(3, 1)
    circuit.h(0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.cx(0, 2)
        circuit.cx(1, 2)
        circuit.cx(1, 0)
    return circuit


def routing(source, device="line:4", **options):
    return lambda: zxroute.route(source(), device, effort=0, **options)


def in_a_block(rewrite):
    """Keep the outline of the rewrite, and spoil one angle within a block."""
    if rewrite is None:
        return None
    phases = list(rewrite.after.phases)
    phases[1] += 1e-6
    return rewrite._replace(after=replace(rewrite.after, phases=tuple(phases)))


ONE_WAY = zxroute.Device([(0, 1), (2, 1), (2, 3)], directed=True)
STAGES = {
    "narrow diagram": ("zx.diagram.gates_of_graph", stray, routing(lambda: diagram(4))),
    "wide diagram": (
        "zx.diagram.gates_of_graph",
        stray,
        routing(lambda: diagram(40), "grid:7x7"),
    ),
    "frontier": (
        "routing.extraction.extract_frontier",
        lambda placed: (stray(placed[0]), *placed[1:]),
        lambda: zxroute.extract_circuit(diagram(4), arch="line:4", strategy="rowcol"),
    ),
    "swap elision": (
        "passes.variants.elide_swaps",
        lambda found: (stray(found[0]), found[1]),
        routing(toffolis),
    ),
    "layout after swap elision": (
        "passes.variants.elide_swaps",
        lambda found: (found[0], Layout(np.roll(found[1], 1))),
        routing(toffolis),
    ),
    "merging": ("passes.variants.merge_toffolis", stray, routing(toffolis)),
    "merging round consolidation": ("passes.variants.merge_toffolis", stray, routing(long_run)),
    "consolidation": (
        "passes.variants.consolidate",
        lambda rewrite: rewrite and rewrite._replace(after=stray(rewrite.after)),
        routing(long_run),
    ),
    "consolidated block": ("passes.variants.consolidate", in_a_block, routing(long_run)),
    "search": ("routing.job.realize", stray, routing(toffolis)),
    "search after consolidation": ("routing.job.realize", stray, routing(long_run)),
    "search in a branch": ("routing.job.realize", stray, routing(with_a_condition)),
    "turning gates round": ("routing.delivery.oriented", in_program, routing(toffolis, ONE_WAY)),
    "T-count merging": ("tcount.rewriter.merge_toffolis", stray, routing(toffolis, objective="t-count")),
    "T-count extraction": (
        "tcount.rewriter.with_fewer_cnots",
        stray,
        lambda: zxroute.reduce_t_count(toffolis()),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "spoil", "run"), STAGES.values(), ids=STAGES)
def test_a_planted_gate_is_caught(name, spoil, run, monkeypatch):
    run()
    module, _, function = f"zxroute.{name}".rpartition(".")
    sound = getattr(import_module(module), function)
    monkeypatch.setattr(f"zxroute.{name}", lambda *args, **options: spoil(sound(*args, **options)))
    with pytest.raises(zxroute.VerificationError):
        run()


def test_tiny_differences_add_up():
    """Each is within rounding, and their sum is not."""
    first, second = QuantumCircuit(2), QuantumCircuit(2)
    for circuit, angle in ((first, 0.3), (second, 0.3 + 2e-11)):
        for _ in range(3000):
            circuit.rz(angle, 0)
            circuit.rx(0.7, 0)
    assert not zxroute.verify(first, second, method="merging")
    assert zxroute.verify(first, second).status == "different"


@pytest.mark.slow
def test_many_conditions_are_proved_one_at_a_time():
    circuit = QuantumCircuit(3, 300)
    for bit in range(300):
        circuit.h(0)
        circuit.measure(0, bit)
        with circuit.if_test((bit, 1)):
            circuit.cx(1, 2)
    assert zxroute.route(circuit, "line:3", effort=0).verdict
