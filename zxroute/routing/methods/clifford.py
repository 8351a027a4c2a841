"""Dense Clifford and CNOT circuits, with few rotations or none: the tableau is synthesised afresh."""

from collections.abc import Iterator

from zxroute.device.region import compact_region, path_region, region_around
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.synthesis.linear.tableau_elimination import dense_routes

_DENSE = 0.125  # of the gates that the tableau and the rotations can need


def applies(job: Job) -> bool:
    gates = job.variants[0].gates
    return len(gates.pairs) >= _DENSE * job.n_qubits * (job.n_qubits + 4 * len(gates.phases))


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    variant = job.variants[0]
    if job.initial is None:
        part = job.within(
            compact_region(job.device, job.n_qubits, by_errors=job.options.objective == "error")
        )
    else:
        part = job.within(region_around(job.device, job.initial, 0))
    parts = [part]
    if job.model.depth_weight and job.initial is None and (path := path_region(job.device, job.n_qubits)):
        parts.append(job.within(path))
    for part in parts:
        initial = part.starting_layout(variant)
        for route in dense_routes(
            variant.gates,
            part.device,
            initial,
            part.final(variant, initial),
            job.options.budget,
            essential=not pool.entries,
        ):
            yield part.candidate(variant, route)
