"""Routing by slices: each phase polynomial between Hadamards is synthesised afresh (Nash et al., IV)."""

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.placed import Placed, inverted
from zxroute.device.model import Device, coupling_of
from zxroute.pauli.merging import merge_rotations
from zxroute.routing.job import Answer, Job
from zxroute.routing.layouts import model_for, starting_layout
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.synthesis.phase.network import goal_of
from zxroute.synthesis.phase.slices import slices_of
from zxroute.synthesis.phase.strategies import constructed
from zxroute.synthesis.phase.sums import gates_along, path_sum, plain_cnots


def route_by_slices(job: Job) -> Answer:
    """Every qubit returns to its place after each slice, so this suits circuits with few Hadamards."""
    n_qubits, initial = job.device.n_qubits, starting_layout(job, model_for(job))
    final = job.final(initial)
    gates = merge_rotations(job.gates).moved(initial, n_qubits)
    if final is not None:
        gates += GateList.from_cnots(
            n_qubits, plain_cnots([1 << at for at in initial[inverted(final)].tolist()])
        )
    parts = [_on_edges(part, job.device) for part in slices_of(gates)]
    return Answer(
        Placed(cancel_pairs(concatenate(parts)), initial, initial if final is None else final), "slice"
    )


def _on_edges(part: GateList, device: Device) -> GateList:
    pairs = part.pairs
    if not len(pairs):
        return part
    total = path_sum(part)
    cnots = constructed("gray", goal_of(total), device, elimination="auto")
    fits = np.all(coupling_of(device).distance[pairs[:, 0], pairs[:, 1]] == 1)
    return part if fits and len(pairs) <= len(cnots) else gates_along(cnots, total)
