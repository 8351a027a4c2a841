"""Routing segments: make a job for each piece of the device, and join their results."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.layout import Layout
from zxroute.device.model import Device, are_edges, dead_qubits, piece_labels, subdevice
from zxroute.device.noise import as_seen_by
from zxroute.device.region import Region, compact_region, region_around
from zxroute.passes.variants import Variant, as_given
from zxroute.pauli.merging import merge_rotations
from zxroute.routing.job import Candidate, Job, Options
from zxroute.routing.joint_plan import planned_together
from zxroute.routing.packing import packed, pieces_under
from zxroute.routing.portfolio import portfolio, resynthesised_alone
from zxroute.runtime.arrays import Ints

_FEWEST_SPARE = 160  # On a larger device, a job has this many spare qubits, or as many as its own.


class RoutedSegment(NamedTuple):
    gates: GateList
    initial: Layout
    final: Layout
    parts: list[GateList]  # the source, as independent parts
    variants: dict[GateList, Variant]  # what was routed in the place of each
    wins: Counter[str]  # the two-qubit gates that each method made


def route_segment(
    gates: GateList, device: Device, options: Options, initial: Layout | None, ends: Layout | None
) -> RoutedSegment:
    """Route `gates`, which is as wide as `device`.

    Args:
        initial: The layout to start from, or None to choose one.
        ends: If given, qubit i must end where qubit ends[i] starts.
    """
    found = [(region, *portfolio(job)) for job, region in _jobs(gates, device, options, initial, ends)]
    return _assembled(gates, device, initial, found)


def route_together(
    segments: Sequence[GateList], device: Device, options: Options, initial: Layout | None, *, restore: bool
) -> list[RoutedSegment]:
    """Route `segments` by one plan, each from where the last one ends. With `restore`, end as at first."""
    ends = Layout.identity(device.n_qubits) if restore else None
    found: list[list[tuple[Region, Candidate, str]]] = [[] for _ in segments]
    for job, region in _jobs(concatenate(segments), device, options, initial, ends):
        candidates, method = planned_together(job, segments)
        for own, candidate in zip(found, candidates, strict=True):
            own.append((region, *resynthesised_alone(candidate, method)))
    routed = []
    for gates, own in zip(segments, found, strict=True):
        routed.append(_assembled(gates, device, initial, own))
        initial = routed[-1].final
    return routed


def _assembled(
    gates: GateList, device: Device, initial: Layout | None, found: Sequence[tuple[Region, Candidate, str]]
) -> RoutedSegment:
    """Join the winners on the pieces of the device, and the gates on qubits that are in none of them."""
    n_qubits, variants, wins, routed = device.n_qubits, {}, Counter[str](), []
    starts = np.full(n_qubits, -1) if initial is None else np.array(initial)
    moves, elsewhere = np.arange(n_qubits), np.ones(len(gates), dtype=np.bool_)
    for region, best, method in found:
        placed, qubits = best.placed(), best.variant.qubits
        inside = np.isin(gates.rows[:, 1], qubits)
        starts[qubits] = region.qubits[placed.initial[: len(qubits)]]
        moves[region.qubits[placed.initial]] = region.qubits[placed.final]
        routed.append(placed.gates.moved(region.qubits, n_qubits))
        variants[gates if inside.all() else gates.select(inside)] = best.variant
        wins[method] += len(placed.gates.pairs)
        elsewhere &= ~inside
    initial, rest = initial or _filled(starts, device), gates.select(elsewhere)
    parts = [rest, *variants] if len(rest) else [*variants]
    if len(rest):
        idle = as_given(rest, rest.active_qubits)
        routed.insert(0, merge_rotations(idle.gates).moved(initial[idle.qubits], n_qubits))
    whole = concatenate([GateList.empty(n_qubits), *routed])
    return RoutedSegment(whole, initial, Layout(moves[initial]), parts, variants, wins)


def _jobs(
    gates: GateList, device: Device, options: Options, initial: Layout | None, ends: Layout | None
) -> Iterator[tuple[Job, Region]]:
    pairs, identity = gates.pairs, Layout.identity(device.n_qubits)
    moving = np.unique(pairs if ends is None else np.append(pairs, identity[ends[:] != identity[:]]))
    fixed = initial
    if initial is None and options.objective != "error" and not dead_qubits(device):
        fixed = identity if are_edges(device, pairs).all() else None
    piece_of = packed(pairs, device) if fixed is None else pieces_under(fixed, pairs, device)
    for piece in np.unique(piece_of[moving]).tolist():
        qubits = moving[piece_of[moving] == piece]
        n_spare = max(len(qubits), _FEWEST_SPARE)
        if fixed is None:
            region = _region_in(device, piece, len(qubits) + n_spare, options.objective)
        else:
            region = region_around(device, fixed[qubits], n_spare)
        places = None if fixed is None else np.searchsorted(region.qubits, fixed[qubits]).astype(np.int32)
        inside = np.isin(gates.rows[:, 1], qubits)
        job = Job(
            as_given(gates if inside.all() else gates.select(inside), qubits),
            as_seen_by(options.objective, region.device),
            options,
            initial=None if initial is None else places,
            ends=None if ends is None else np.searchsorted(qubits, ends[qubits]).astype(np.int32),
            numbered=places,
        )
        yield job, region


def _region_in(device: Device, piece: int, n_qubits: int, objective: str) -> Region:
    members = np.flatnonzero(piece_labels(device) == piece).astype(np.int32)
    whole = device if len(members) == device.n_qubits else subdevice(device, members)
    part = compact_region(whole, n_qubits, by_errors=objective == "error")
    return Region(part.device, members[part.qubits])


def _filled(starts: Ints, device: Device) -> Layout:
    """Place the qubits that no job has placed: each on its own number if that is free, and dead ones last."""
    is_free, dead = ~np.isin(np.arange(device.n_qubits), starts), dead_qubits(device)
    if not dead:
        stays = np.flatnonzero((starts < 0) & is_free)
        starts[stays], is_free[stays] = stays, False
    free = np.flatnonzero(is_free)
    starts[starts < 0] = free[np.argsort(np.isin(free, dead), kind="stable")]
    return Layout(starts)
