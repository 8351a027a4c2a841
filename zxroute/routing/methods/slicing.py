"""Routing by slices: each phase polynomial between Hadamards is synthesised afresh (Nash et al., IV)."""

from collections.abc import Iterator

from zxroute.circuit.gates import GateList, concatenate
from zxroute.device.model import Device, are_edges
from zxroute.pauli.merging import merge_rotations
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.synthesis.phase.network import goal_of
from zxroute.synthesis.phase.slices import slices_of
from zxroute.synthesis.phase.strategies import constructed
from zxroute.synthesis.phase.sums import gates_along, path_sum, plain_cnots


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    """Every qubit returns to its place after each slice, so this suits circuits with few Hadamards."""
    job = job.compact
    initial = job.starting_layout(job.given)
    gates, final = (
        merge_rotations(job.given.gates).moved(initial, len(initial)),
        job.final(job.given, initial),
    )
    if final is not None:
        gates += GateList.from_cnots(
            len(final), plain_cnots([1 << at for at in final.moves_to(initial).tolist()])
        )
    parts = [_on_edges(part, job.device) for part in slices_of(gates)]
    yield job.finished(cancel_pairs(concatenate(parts)), initial, final or initial)


def _on_edges(part: GateList, device: Device) -> GateList:
    pairs = part.pairs
    if not len(pairs):
        return part
    total = path_sum(part)
    cnots = constructed("gray", goal_of(total), device, elimination="auto")
    fits = are_edges(device, pairs).all()
    return part if fits and len(pairs) <= len(cnots) else gates_along(cnots, total)
