"""Trials of tableau elimination, on the regions that suit it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.device.model import Device
from zxroute.device.region import Region, compact_region, path_region, region_around
from zxroute.runtime.arrays import Ints
from zxroute.runtime.budget import Budget
from zxroute.search.solver import Route
from zxroute.synthesis.linear.tableau_elimination import eliminate_tableau

# By effort:
_N_TRIALS = 1, 6, 40, 200
_MOST_STEPS = 3 * 10**6, 3 * 10**7, 10**8, 10**9


def dense_routes(
    gates: GateList, device: Device, initial: Ints | None, ends: Ints | None, objective: str, budget: Budget
) -> Iterator[Route]:
    """Yield routes for `gates` on a connected device. Each starts from another side of its region.

    Args:
        initial: The places of the qubits, unless they may start anywhere.
        ends: If given, qubit i must end where qubit ends[i] starts.
    """
    seeds = np.random.default_rng(budget.seed).integers(1 << 30, size=_N_TRIALS[budget.effort]).tolist()
    for part, qubits in _regions(device, gates.n_qubits, initial, objective):
        size = part.n_qubits
        start = (
            Layout.identity(size) if initial is None else Layout.completed(qubits.searchsorted(initial), size)
        )
        end = None if ends is None else Layout(start[Layout.completed(ends, size)])
        trial = partial(
            eliminate_tableau, gates, part, start, end, min(3 * size, _MOST_STEPS[budget.effort] // size**2)
        )
        for route in budget.run("eliminating", [partial(trial, seed) for seed in seeds], essential=1):
            yield route.embedded(qubits, device.n_qubits)


def _regions(device: Device, n_qubits: int, initial: Ints | None, objective: str) -> Iterator[Region]:
    """Spare qubits would be more to eliminate. A path has half the depth of a lattice, and more gates."""
    if initial is None:
        region = compact_region(device, n_qubits, by_errors=objective == "error")
        outer = Region(device, np.arange(device.n_qubits, dtype=np.int32))
    else:
        region = outer = region_around(device, initial, 0)
    yield region
    if objective == "depth" and (path := path_region(outer.device, len(region.qubits))):
        yield Region(path.device, outer.qubits[path.qubits])
