"""Extraction by a named elimination: several sweeps, and peephole resynthesis of the shortest."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from zxroute.circuit.placed import Placed
from zxroute.cost.model import count_model
from zxroute.device.model import Device
from zxroute.device.region import home_region
from zxroute.errors import InputError
from zxroute.passes.finishing import finished
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import skeleton_of
from zxroute.runtime.budget import Budget
from zxroute.search.peephole import Peephole
from zxroute.synthesis.extraction.lookahead import FarSightedMover, Horizon
from zxroute.synthesis.extraction.plain import PlainMover
from zxroute.synthesis.extraction.stays import Stay, stays_away
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.synthesis.linear.strategies import check_strategy, eliminate
from zxroute.zx.diagram import Graph, extractable_forms, sweep_freely, swept
from zxroute.zx.frontier import Frontier, Move

# By effort:
_N_HORIZONS = 0, 1, 6, 30
_WORK_PER_GATE = 0, 4.5e4, 1.5e6, 3e7
_FIRST_GATES, _LATER_GATE = 1000, 0.2  # Gates past the first count only this much.


def extract_frontier(
    graph: Graph,
    device: Device,
    strategy: str,
    budget: Budget | None = None,
    *,
    optimize_czs: bool = True,
    optimize_cnots: int = 2,
    up_to_perm: bool = False,
) -> Placed:
    """Extract `graph`, which is left unchanged, so that qubit i ends on device qubit i.

    Args:
        graph: A unitary's diagram, simplified or not.
        device: At least as wide as `graph`. Its spare qubits may be used, and come out unchanged.
        strategy: An elimination strategy, or "auto" for the best of them at each step.
        budget: With none, or at effort 0, this is the plain algorithm.
        optimize_czs: Let the CZs that a spider brings to the frontier share one tree, not take a path each.
        optimize_cnots: What to do when no spider is free. 0: reduce the frontier's whole matrix.
            1: stop that reduction once a spider is free. 2: eliminate only for the spider with the
            smallest tree. 3: do so for several, and keep the shortest.
        up_to_perm: Let the inputs start on any qubits, which the initial layout then reports.

    Raises:
        InputError: `graph` is not a unitary's diagram with flow, or an option is unknown.
        DeviceError: The device is too narrow, or the graph's qubits lie in different pieces of it.
    """
    check_strategy(strategy)
    if optimize_cnots not in range(4):
        raise InputError(f"optimize_cnots={optimize_cnots!r} is not a level. Give 0, 1, 2 or 3.")
    # A diagram without outputs is refused by the sweep, with a better message.
    region, budget = home_region(device, max(len(graph.outputs()), 1), "diagram"), budget or Budget(0)
    if budget.effort and optimize_czs and optimize_cnots >= 2 and strategy != "auto":
        sweeps = _far_sighted_sweeps(graph, region.device, strategy, budget, up_to_perm=up_to_perm)
        best = min(sweeps, key=lambda placed: len(placed.gates.pairs))
    else:
        mover = PlainMover(region.device, strategy, optimize_czs, optimize_cnots)
        best = _sweep(graph, region.device, strategy, mover.make_move, up_to_perm=up_to_perm)
    gates = _cleaned(best, region.device, budget).gates if budget.effort else best.gates
    placed = Placed.in_place(gates.moved(region.qubits, device.n_qubits))
    return placed._replace(initial=region.widened(best.initial, device.n_qubits))


def _sweep(
    graph: Graph,
    device: Device,
    strategy: str,
    make_move: Callable[[Frontier, list[Move]], None],
    *,
    up_to_perm: bool,
) -> Placed:
    frontier = swept(graph, device.n_qubits, make_move)
    frontier.add_rows(eliminate(frontier.matrix(), device, strategy, permute=up_to_perm).additions)
    gates, layout = frontier.finish()
    return Placed.in_place(cancel_pairs(gates))._replace(initial=layout)


def _far_sighted_sweeps(
    graph: Graph, device: Device, strategy: str, budget: Budget, *, up_to_perm: bool
) -> Iterator[Placed]:
    """Sweep each form of `graph`. If its inputs are fixed, sweep from those too, and on other layouts."""
    rng = np.random.default_rng(budget.seed)
    for form in extractable_forms(graph, device.n_qubits):
        ends = [form] if up_to_perm else [form, sweep_freely(form.graph.adjoint(), device.n_qubits)]
        stays = [Stay.at_home(device)]
        if not up_to_perm:
            stays += stays_away(np.concatenate([end.pairs() for end in ends]), device, strategy, budget)
        for number, stay, end in product(range(_N_HORIZONS[budget.effort]), stays, ends):
            horizon = Horizon().varied(rng) if number else Horizon()
            mover = FarSightedMover(stay.device, strategy, horizon, end.turns, has_homes=not up_to_perm)
            placed = _sweep(end.graph, stay.device, strategy, mover.make_move, up_to_perm=up_to_perm)
            yield stay.around(placed if end is form else placed.inverse())
            if budget.expired:
                return


def _cleaned(placed: Placed, device: Device, budget: Budget) -> Placed:
    gates, in_place = merge_rotations(placed.gates), np.arange(device.n_qubits, dtype=np.int32)
    n_gates, skeleton = len(gates.pairs), finished(skeleton_of(gates), device.n_qubits)
    work = _WORK_PER_GATE[budget.effort] * (
        min(n_gates, _FIRST_GATES) + _LATER_GATE * max(n_gates - _FIRST_GATES, 0)
    )
    for round_number in range(2):  # The second cuts it into other parts.
        [skeleton] = Peephole(count_model(device)).improve_all(
            [skeleton], work / 2, budget.seed + round_number, budget
        )
    return placed._replace(gates=realize(finished(skeleton, device.n_qubits), gates, in_place, in_place))
