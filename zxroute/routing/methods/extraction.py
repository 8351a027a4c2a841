"""Routing by ZX-calculus: simplify the circuit's diagram, and extract it by elimination on the device."""

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import Placed, inverted
from zxroute.circuit.program import Program
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.routing.job import Answer, Job
from zxroute.routing.layouts import model_for, starting_layout
from zxroute.synthesis.extraction import extract_frontier
from zxroute.zx.diagram import graph_like


def route_at_frontier(job: Job) -> Answer:
    """Extract the inverse circuit, since extraction fixes the outputs and can leave the inputs free."""
    n_qubits, initial = job.device.n_qubits, starting_layout(job, model_for(job))
    gates, final = job.gates.moved(initial, n_qubits), job.final(initial)
    if final is not None:
        gates += _permutation(initial.tolist(), final.tolist())
    graph = graph_like(to_pyzx(Program.of(gates.inverse())).to_graph())
    placed = extract_frontier(graph, job.device, job.options.strategy, up_to_perm=final is None).inverse()
    return Answer(
        Placed(placed.gates, initial, placed.final[initial] if final is None else final), job.options.strategy
    )


def _permutation(starts: list[int], ends: list[int]) -> GateList:
    out, holders = Builder(len(starts)), inverted(np.array(starts)).tolist()
    for qubit, end in enumerate(ends):
        if (place := holders.index(qubit)) != end:
            out.swap(place, end)
            holders[place], holders[end] = holders[end], qubit
    return out.build()
