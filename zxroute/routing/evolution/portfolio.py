"""Choosing among the ways to route a formula: each is tried quickly, and the promising ones in full."""

from collections.abc import Callable
from functools import partial

import numpy as np

from zxroute.circuit.metrics import two_qubit_count
from zxroute.cost.model import CostModel, count_model, depth_model
from zxroute.device.model import Device, piece_labels
from zxroute.passes.prices import Prices
from zxroute.pauli.skeleton import moved
from zxroute.pauli.sums import commute_with_earlier
from zxroute.routing.evolution.circuits import as_circuit, as_network, by_support, in_layers
from zxroute.routing.evolution.formula import WHOLE, Formula
from zxroute.routing.evolution.networks import closed, routed_formula, without_closing
from zxroute.routing.evolution.pieces import RoutedFormula
from zxroute.routing.evolution.task import Task
from zxroute.routing.evolution.tuning import Networks, site_around
from zxroute.runtime.arrays import Ints
from zxroute.synthesis.linear.cancellation import cancel_pairs

# A Hamiltonian is also routed as a circuit if its terms act on this many qubits in the mean, or are few.
_SPARSE, _FEW_LETTERS = 3.5, 400
_WIDEST_NETWORK = 400  # qubits. Each step of the unordered search looks at them all.
# A quick result that is this much worse than the best is given up. Tuning gains more than routing in full.
_CIRCUIT_BEHIND, _NETWORK_BEHIND = 1.3, 1.45
_SHORTER = 0.9  # Ladders that begin with their Z's suit sparse devices less, so they must save this much.

_Way = Callable[[Task], RoutedFormula | None]


def route_formula(task: Task, *, reorder: bool) -> RoutedFormula:
    letters, is_auto = task.formula.letters, task.options.strategy == "auto"
    if (task.formula.steps > 1 or task.formula.order > 1) and commute_with_earlier(letters).all():
        return _as_one_step(task, reorder=reorder)
    if not len(letters):
        return as_circuit(task, task.formula.terms)
    score = partial(RoutedFormula.score, model=_ranking(task))
    n_letters, networks = np.count_nonzero(letters), Networks(task)
    may_search = reorder and is_auto and n_letters > len(letters) and task.formula.n_qubits <= _WIDEST_NETWORK
    is_dense = n_letters > max(_SPARSE * len(letters), _FEW_LETTERS)
    if may_search and is_dense:
        networks.scout([], is_dense=True)
    ways = [] if networks.outcomes else _ways(task, _orders(task) if reorder else [task.formula.terms])
    if len(ways) == 1 and not may_search:
        return ways[0](task) or as_circuit(task, task.formula.terms)
    tried = [(found, way) for way in ways if (found := way(task.quick()))]
    tried.sort(key=lambda each: score(each[0]))
    results = [found for found, _ in tried[:1]]
    if may_search and not is_dense:
        networks.scout([results[0].pieces[0].routed.initial], is_dense=False)
    if networks.outcomes:
        scouted = routed_formula(task, networks.outcomes[0].found)
        if not results or score(scouted) < _NETWORK_BEHIND * score(results[0]):
            networks.tune()
            results.append(routed_formula(task, networks.best()))
    if (
        tried
        and task.options.budget.effort
        and score(results[0]) <= _CIRCUIT_BEHIND * min(map(score, results))
    ):
        results += filter(None, [tried[0][1](task)])
    return min(results, key=score)


def _as_one_step(task: Task, *, reorder: bool) -> RoutedFormula:
    """Terms that all commute need each be applied only once, for the whole time."""
    angles = tuple(angle * task.formula.steps for angle in task.formula.angles)
    return route_formula(task._replace(formula=Formula(task.formula.letters, angles, 1, 1)), reorder=reorder)


def _ranking(task: Task) -> CostModel:
    model = (depth_model if task.options.objective == "depth" else count_model)(Device([(0, 1)]))
    return model._replace(prices=Prices.of(task.device.gates))


def _orders(task: Task) -> list[Ints]:
    letters = task.formula.letters
    layered = (in_layers(letters, is_mirrored=each) for each in (False, task.formula.order > 1))
    orders = *layered, by_support(letters), task.formula.terms
    return list({order.tobytes(): order for order in orders}.values())


def _ways(task: Task, orders: list[Ints]) -> list[_Way]:
    may_mirror = task.formula.order > 1 and task.formula.n_qubits <= _WIDEST_NETWORK
    functions = (as_circuit, _mirrored) if may_mirror else (as_circuit,)
    ways: list[_Way] = [partial(function, terms=order) for order in orders for function in functions]
    sizes = [
        two_qubit_count(cancel_pairs(task.formula.short_gates([(orders[0], WHOLE)], z_first=each)))
        for each in (False, True)
    ]
    return ways + [partial(as_circuit, terms=orders[0], z_first=True)] * (sizes[1] < _SHORTER * sizes[0])


def _mirrored(task: Task, terms: Ints) -> RoutedFormula | None:
    """Route the way there as a circuit, and come back by its mirror image."""
    route, n_qubits = as_network(task, terms), task.formula.n_qubits
    network = without_closing(route.skeleton, task.device.n_qubits)
    places = np.array(list(dict.fromkeys([*route.initial[:n_qubits], *network[:, :2].ravel()])), np.int32)
    if len(set(piece_labels(task.device)[places].tolist())) > 1:
        return None
    site = site_around(task, places, 0)
    network = moved(network, np.searchsorted(site.qubits, np.arange(task.device.n_qubits)).astype(np.int32))
    (found,) = task.options.budget.run(
        "closing", [partial(closed, task.for_a_trial(), site, network, 4)], essential=1
    )
    return routed_formula(task, found)._replace(terms=terms)
