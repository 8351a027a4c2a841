"""Routing by slices: each phase polynomial between Hadamards is synthesised afresh (Nash et al., IV)."""

from collections.abc import Iterator

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.device.model import Device, are_edges
from zxroute.gf2.echelon import inverse
from zxroute.gf2.integers import as_integers
from zxroute.pauli.merging import merge_rotations
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Flags
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.synthesis.linear.rowcol import rowcol_step
from zxroute.synthesis.linear.strategies import eliminate
from zxroute.synthesis.phase.gray import gray_synth
from zxroute.synthesis.phase.network import goal_of, in_terms_of_wires
from zxroute.synthesis.phase.slices import slices_of
from zxroute.synthesis.phase.strategies import constructed
from zxroute.synthesis.phase.sums import gates_along, path_sum, plain_cnots


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    """In the paper every qubit returns to its place after each slice. Above effort 0 it need not."""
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
    ways = [[_on_edges(part, job.device) for part in slices_of(gates)]]
    if job.options.budget.effort:
        # A CNOT then costs nothing, but the CZ that a Hadamard would make of it costs three parities.
        ways.append(list(_lazily(slices_of(gates, delays_hadamards=False), job.device)))
    for parts in ways:
        yield job.finished(cancel_pairs(concatenate(parts)), initial, final or initial)


def _on_edges(part: GateList, device: Device) -> GateList:
    pairs = part.pairs
    if not len(pairs):
        return part
    total = path_sum(part)
    cnots = constructed("gray", goal_of(total), device, elimination="auto")
    fits = are_edges(device, pairs).all()
    return part if fits and len(pairs) <= len(cnots) else gates_along(cnots, total)


def _lazily(slices: list[GateList], device: Device) -> Iterator[GateList]:
    """Carry each slice's parity matrix on to the next. A Hadamard needs only its own row and column of it."""
    n_qubits = device.n_qubits
    owed = np.eye(n_qubits, dtype=np.bool_)  # the wires that sum to each qubit
    for polynomial, hadamards in zip(slices[::2], [*slices[1::2], GateList.empty(n_qubits)], strict=True):
        whole = _circuit_of(owed) + polynomial
        parities, linear = goal_of(path_sum(whole))
        parities = parities[parities.sum(axis=1) > 1]
        cnots = gray_synth(parities, device) if len(parities) else np.empty((0, 2), np.int32)
        owed = in_terms_of_wires(linear, cnots)
        yield gates_along(cnots, path_sum(whole + _circuit_of(owed).inverse()))
        for row, qubit in enumerate(hadamards.rows[:, 1].tolist()):
            cnots = rowcol_step(inverse(owed)[:, qubit], owed[qubit], device, qubit)
            owed = in_terms_of_wires(owed, cnots)
            yield GateList.from_cnots(n_qubits, cnots) + hadamards.select(slice(row, row + 1))
    yield GateList.from_cnots(n_qubits, eliminate(inverse(owed), device, "auto").additions)


def _circuit_of(matrix: Flags) -> GateList:
    return GateList.from_cnots(len(matrix), plain_cnots(as_integers(matrix)))
