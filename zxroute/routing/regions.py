"""Routing one unitary circuit: choose the parts of the device to work on, and give each to the strategy."""

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.placed import Placed, completed, inverted
from zxroute.device.model import UNREACHABLE, Device, coupling_of, dead_qubits
from zxroute.device.noise import as_seen_by
from zxroute.device.region import Region, compact_region, region_around
from zxroute.errors import DeviceError
from zxroute.routing.job import Answer, Job, Options
from zxroute.routing.strategies import STRATEGIES
from zxroute.runtime.arrays import Ints


def route_gates(
    gates: GateList, device: Device, options: Options, initial: Ints | None, ends: Ints | None
) -> Answer:
    """Route `gates`, which is as wide as `device`.

    Args:
        initial: The layout to start from, or None to choose one.
        ends: If given, qubit i must end where qubit ends[i] starts.
    """
    n_qubits = device.n_qubits
    moving = np.unique(gates.pairs).astype(np.int32)
    if ends is not None:
        moving = np.union1d(moving, np.flatnonzero(ends != np.arange(n_qubits))).astype(np.int32)
    if initial is None:
        base, regions = _chosen_region(gates, device, moving, by_errors=options.objective == "error")
    else:
        base, regions = initial, _regions_around(gates, device, initial, moving)
    gates, holders = gates.moved(base, n_qubits), inverted(base)
    initial_layout, final_layout = base.copy(), base.copy()
    elsewhere, parts, stands_for, winner = np.ones(len(gates), dtype=np.bool_), [], [], options.strategy
    for region in regions:
        local = np.full(n_qubits, -1, dtype=np.int32)
        local[region.qubits] = np.arange(len(region.qubits))
        inside, qubits = local[gates.rows[:, 1]] >= 0, holders[region.qubits]
        elsewhere &= ~inside
        piece = (gates if inside.all() else gates.select(inside)).moved(local, len(qubits))
        job = Job(
            piece,
            as_seen_by(options.objective, region.device),
            initial is None,
            None if ends is None else local[base[ends[qubits]]],
            options,
        )
        placed, winner, rewritten = STRATEGIES[options.strategy](job)
        initial_layout[qubits], final_layout[qubits] = (
            region.qubits[placed.initial],
            region.qubits[placed.final],
        )
        parts.append(placed.gates.moved(region.qubits, n_qubits))
        stands_for.append((rewritten, piece, qubits))
    rest = gates.select(elsewhere)
    placed = Placed(concatenate([rest, *parts]), initial_layout, final_layout)
    if all(rewritten is None for rewritten, _, _ in stands_for):
        return Answer(placed, winner)
    sources = [(piece if new is None else new).moved(qubits, n_qubits) for new, piece, qubits in stands_for]
    return Answer(placed, winner, concatenate([rest.moved(holders, n_qubits), *sources]))


def _n_spare(n_qubits: int) -> int:
    """Spare qubits give the searches more shapes and short cuts, but slow them."""
    return max(3 + n_qubits // 2, min(2 * n_qubits, 20 - n_qubits))


def _chosen_region(
    gates: GateList, device: Device, moving: Ints, *, by_errors: bool
) -> tuple[Ints, list[Region]]:
    """Return a layout that puts the `moving` qubits in a region, and that region."""
    unmoved, pairs = np.arange(device.n_qubits, dtype=np.int32), gates.pairs
    dead = dead_qubits(device)
    if not by_errors and not dead and (coupling_of(device).distance[pairs[:, 0], pairs[:, 1]] == 1).all():
        return unmoved, _regions_around(gates, device, unmoved, moving)
    region = compact_region(device, len(moving) + _n_spare(len(moving)), by_errors=by_errors)
    if len(region.qubits) < len(moving):
        raise DeviceError(
            f"The circuit joins {len(moving)} qubits, but device {device.name!r} is in pieces, and the "
            f"largest has only {len(region.qubits)}. Add the missing edges, or choose another device."
        )
    layout, places = np.empty_like(unmoved), completed(region.qubits, device.n_qubits)
    layout[completed(moving, device.n_qubits)] = places[np.argsort(np.isin(places, dead), kind="stable")]
    return layout, [region]


def _regions_around(gates: GateList, device: Device, layout: Ints, moving: Ints) -> list[Region]:
    """Return a region for each piece of the device in which `layout` puts some of the `moving` qubits."""
    distance, places, pairs = coupling_of(device).distance, layout[moving], layout[gates.pairs]
    apart = pairs[distance[pairs[:, 0], pairs[:, 1]] == UNREACHABLE]
    if len(apart):
        raise DeviceError(
            f"A gate joins qubits {apart[0, 0]} and {apart[0, 1]} of device {device.name!r}, but no path "
            "does. Add the missing edges, or start from a layout that keeps them in one piece."
        )
    regions = []
    while len(places):
        together = distance[places[0], places] < UNREACHABLE
        regions.append(region_around(device, places[together], _n_spare(int(together.sum())) // 2))
        places = places[~together]
    return regions
