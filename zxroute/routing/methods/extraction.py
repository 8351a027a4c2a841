"""Routing by ZX-calculus: simplify the circuit's diagram, and extract it by elimination on the device."""

from collections.abc import Iterator

from zxroute.circuit.layout import Layout
from zxroute.circuit.masks import Masks
from zxroute.circuit.program import Program
from zxroute.passes.swap_elision import swaps_between
from zxroute.pauli.merging import merge_rotations
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    """Extract the inverse circuit, since extraction fixes the outputs and can leave the inputs free."""
    # These import PyZX, which is slow, and which the other methods do not need.
    from zxroute.convert.pyzx_circuits import to_pyzx
    from zxroute.synthesis.extraction.api import extract_frontier
    from zxroute.zx.diagram import graph_like

    job = job.compact
    initial = job.starting_layout(job.given)
    gates, final = job.given.gates.moved(initial, len(initial)), job.final(job.given, initial)
    if final is not None:
        gates += swaps_between(initial, final)
    masks = Masks()
    gates = (merge_rotations(gates) if gates.symbolic else gates).with_phases(masks.masked)
    graph = graph_like(to_pyzx(Program.of(gates.inverse())).to_graph())
    placed = extract_frontier(
        graph, job.device, job.options.strategy, job.options.budget, up_to_perm=final is None
    ).inverse()
    yield job.finished(
        placed.gates.with_phases(masks.unmasked), initial, final or Layout(placed.final[initial])
    )
