"""Finding a stretch of gates that repeats, whatever its angles."""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList

_PROBE = 64  # gates from the middle, which must recur one period later
_N_TRIED = 16


class Repeats(NamedTuple):
    """From gate `start` on, the same `period` gates come `n_periods` times."""

    start: int
    period: int
    n_periods: int


def repeats_in(gates: GateList, least_share: float) -> Repeats | None:
    """Return the shortest period whose repeats make up `least_share` of the gates, which is over a half."""
    codes = gates.rows @ np.array([gates.n_qubits**2, gates.n_qubits, 1], dtype=np.int64)
    middle = len(codes) // 2
    periods = np.arange(1, len(codes) - middle - _PROBE)
    for offset in range(_PROBE):
        if not len(periods):
            return None
        periods = periods[codes[middle + offset + periods] == codes[middle + offset]]
    for period in periods[:_N_TRIED].tolist():
        breaks = np.r_[-1, np.flatnonzero(codes[period:] != codes[:-period]), len(codes) - period]
        after = np.searchsorted(breaks, middle)
        start = int(breaks[after - 1]) + 1
        n_periods = (int(breaks[after]) - start) // period + 1
        if n_periods * period >= least_share * len(codes):
            return Repeats(start, period, n_periods)
    return None
