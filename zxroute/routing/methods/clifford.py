"""Dense Clifford and CNOT circuits, with few rotations or none: the tableau is synthesised afresh."""

from collections.abc import Iterator

from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.synthesis.linear.dense import dense_routes

_DENSE = 0.125  # of the gates that the tableau and the rotations can need


def applies(job: Job) -> bool:
    gates = job.variants[0].gates
    return len(gates.pairs) >= _DENSE * job.n_qubits * (job.n_qubits + 4 * len(gates.phases))


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    variant, (_, objective, budget) = job.variants[0], job.options
    ends = None if job.ends is None else job.ends[variant.ends.physical_to_logical]
    for route in dense_routes(variant.gates, job.device, job.initial, ends, objective, budget):
        yield job.candidate(variant, route)
