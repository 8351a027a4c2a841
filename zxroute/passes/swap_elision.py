"""A circuit's own SWAPs need no gates: renaming the qubits after them does as well."""

from dataclasses import replace

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.layout import Layout


def elide_swaps(gates: GateList) -> tuple[GateList, Layout]:
    """Return `gates` without its SWAPs, and the qubit on which the state of each qubit then ends."""
    starts = _swap_starts(gates)
    rows, is_swap = gates.rows.copy(), np.zeros(len(gates), dtype=np.bool_)
    ends = np.arange(gates.n_qubits, dtype=np.int32)
    for start, following in zip(starts, [*starts[1:], len(rows)], strict=False):
        pair = gates.rows[start, 1:]
        ends[pair], is_swap[start : start + 3] = ends[pair[::-1]], True
        rows[start:following, 1:] = ends[gates.rows[start:following, 1:]]
    return replace(gates, rows=rows[~is_swap]) if starts else gates, Layout(ends)


def _swap_starts(gates: GateList) -> list[int]:
    """Return the first row of each three CNOTs in a row that make a SWAP."""
    rows = gates.rows
    turns_back = (rows[:-1, 0] == Kind.CX) & (rows[:-1] == rows[1:, [0, 2, 1]]).all(axis=1)
    starts: list[int] = []
    for start in np.flatnonzero(turns_back[:-1] & turns_back[1:]).tolist():
        if not starts or start >= starts[-1] + 3:
            starts.append(start)
    return starts


def swaps_between(start: Layout, end: Layout) -> GateList:
    """Return SWAPs, between any qubits, that turn one layout into another."""
    out, physical_to_logical = Builder(len(start)), start.physical_to_logical.tolist()
    for logical, there in enumerate(end.tolist()):
        if physical_to_logical[there] != logical:
            here = physical_to_logical.index(logical)
            out.swap(here, there)
            physical_to_logical[here], physical_to_logical[there] = physical_to_logical[there], logical
    return out.build()
