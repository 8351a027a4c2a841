"""A circuit's own SWAPs need no gates: renaming the qubits after them does as well."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.placed import inverted
from zxroute.pauli.skeleton import skeleton_of
from zxroute.routing.job import Answer, Job
from zxroute.routing.layouts import fitting_layout
from zxroute.search.objectives import peephole_for


def with_swaps_as_labels(strategy: Callable[[Job], Answer], job: Job) -> Answer:
    """Give `strategy` the job without its SWAPs, and put them into the final layout."""
    starts = _swap_starts(job.gates)
    if not starts:
        return strategy(job)
    answers, peephole = [_relabelled(strategy, job, starts)], peephole_for(job.device, job.options.objective)
    # If the circuit fits, its SWAPs are somebody's routing, which may be better than ours.
    if fitting_layout(job, peephole.model) is not None:
        answers.append(strategy(job))
    return min(answers, key=lambda answer: peephole.cost(skeleton_of(answer.placed.gates)))


def _swap_starts(gates: GateList) -> list[int]:
    """Return the first row of each three CNOTs in a row that make a SWAP."""
    rows = gates.rows
    turns_back = (rows[:-1, 0] == Kind.CX) & (rows[:-1] == rows[1:, [0, 2, 1]]).all(axis=1)
    starts: list[int] = []
    for start in np.flatnonzero(turns_back[:-1] & turns_back[1:]).tolist():
        if not starts or start >= starts[-1] + 3:
            starts.append(start)
    return starts


def _relabelled(strategy: Callable[[Job], Answer], job: Job, starts: list[int]) -> Answer:
    """Move the SWAPs to the end of the circuit, and route what comes before them."""
    gates, rows = job.gates, job.gates.rows.copy()
    is_swap = np.zeros(len(rows), dtype=np.bool_)
    label = np.arange(gates.n_qubits, dtype=np.int32)  # the qubit that stands in for each
    for start, following in zip(starts, [*starts[1:], len(rows)], strict=True):
        pair = gates.rows[start, 1:]
        label[pair], is_swap[start : start + 3] = label[pair[::-1]], True
        rows[start:following, 1:] = label[gates.rows[start:following, 1:]]
    ends = None if job.ends is None else job.ends[inverted(label)]
    placed, winner, rewritten = strategy(job._replace(gates=replace(gates, rows=rows[~is_swap]), ends=ends))
    stands_for = None if rewritten is None else rewritten + gates.select(is_swap)
    return Answer(placed._replace(final=placed.final[label]), winner, stands_for)
