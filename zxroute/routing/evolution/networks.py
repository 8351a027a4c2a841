"""From a *network*, in which each term lies on one qubit at some time, to a whole formula.

At order 1 a closing Clifford undoes the network's own. At orders 2 and 4 its mirror image does.
"""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Program
from zxroute.cost.model import CostModel
from zxroute.passes.finishing import finished
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import is_gate, is_rotation
from zxroute.pauli.sums import commute_with_earlier
from zxroute.routing.evolution.formula import SHARES, WHOLE, Sweep
from zxroute.routing.evolution.pieces import Piece, RoutedFormula
from zxroute.routing.evolution.task import Task
from zxroute.runtime.arrays import Flags, Ints
from zxroute.search.config import SearchConfig
from zxroute.search.solver import Route, Solver
from zxroute.search.stream import stream_of
from zxroute.verification.chain import RoutedProgram

NAME = "unordered"
_WIDE = 32  # qubits
_WORK_PER_GATE = 1e6  # A closing may take this for each gate that it undoes, and each state of its width.


class Site(NamedTuple):
    """A part of the device, and where in it the qubits start."""

    model: CostModel
    qubits: Ints
    initial: Layout


class Closed(NamedTuple):
    """Each term once and back to the start, or at orders 2 and 4 there and back.

    Attributes:
        routes: With how often each runs. Rotations have the numbers of their terms.
    """

    score: float
    site: Site
    network: Ints
    routes: list[tuple[Route, int]]
    work: float


def closed(task: Task, site: Site, network: Ints, width: int, stop: Flags) -> Closed:
    formula, closer = task.formula, Closer(site, width, stop)
    if formula.order > 1:
        routes = [(_there_and_back(task, network, closer), formula.steps)]
    else:
        n_home = formula.steps - (not task.restore and not task.is_open)
        routes = [(closer.after(network, restore=True, is_free=task.is_open), n_home)] if n_home else []
        if task.is_open and n_home > 1:
            routes = [(closer.after(network, restore=True), n_home)]
        if n_home < formula.steps:
            routes.append((closer.after(network, restore=False), 1))
    is_open = task.is_open and formula.steps == formula.order == 1
    figures = (
        np.multiply(site.model.gates_cost_and_depth(network if is_open else route.skeleton), count)
        for route, count in routes
    )
    return Closed(site.model.score(*np.sum(list(figures), axis=0)), site, network, routes, closer.work)


def routed_formula(task: Task, found: Closed) -> RoutedFormula:
    """Give the rotations their angles, on the whole device."""
    terms = found.routes[0][0].skeleton
    terms = terms[is_rotation(terms), 3][: len(task.formula.letters)]
    return RoutedFormula(terms, [_piece(task, found.site, route, count) for route, count in found.routes])


def without_closing(skeleton: Ints, n_qubits: int) -> Ints:
    return skeleton[_before(skeleton, is_rotation(skeleton), n_qubits)]


def _piece(task: Task, site: Site, route: Route, count: int) -> Piece:
    formula, skeleton = task.formula, route.skeleton.copy()
    terms, n_terms = skeleton[is_rotation(skeleton), 3], len(formula.letters)
    there, back = terms[:n_terms], terms[n_terms:]
    sweeps: list[Sweep] = [] if formula.order > 1 else [(there, WHOLE)]
    for share in SHARES[formula.order]:  # A term that is not on the way back does both halves at once.
        is_twice = np.isin(there, back)
        runs = np.split(np.arange(n_terms), np.flatnonzero(np.diff(is_twice)) + 1)
        sweeps += [(there[run], share / 2 if is_twice[run[0]] else share) for run in runs]
        sweeps.append((back, share / 2))
    source, skeleton = formula.gates(sweeps), np.tile(skeleton, (max(len(SHARES[formula.order]), 1), 1))
    skeleton[is_rotation(skeleton), 3] = np.arange(len(source.phases))
    skeleton = finished(skeleton, len(site.qubits), site.model.prices)
    gates = merge_rotations(realize(skeleton, source, route.initial[:], route.final[:]))
    n_qubits, moves = task.device.n_qubits, np.arange(task.device.n_qubits)
    moves[site.qubits[route.initial]] = site.qubits[route.final]
    initial = task.initial or Layout.completed(site.qubits[route.initial], n_qubits)
    program = Program.of(gates.moved(site.qubits, n_qubits))
    return Piece(source, RoutedProgram(program, initial, Layout(moves[initial]), NAME, program, {}), count)


class Closer:
    def __init__(self, site: Site, width: int, stop: Flags) -> None:
        self.site, self._width = site, width
        config = SearchConfig(width=width)
        if len(site.qubits) > _WIDE and site.model.pair_cost.max() == 1:  # Peeling would try every pair.
            config = config._replace(densest_descent=np.inf, sparsest_peeling=np.inf)
        self._solver = Solver(site.model, config, stop)

    @property
    def work(self) -> float:
        return self._solver.work

    def after(self, network: Ints, *, restore: bool, is_free: bool = False) -> Route:
        """Add gates that undo the Clifford of `network`. If they are free, just run its own backward."""
        model, in_place = self.site.model, Layout.identity(self.site.model.n_qubits)
        best = Route(network[~is_rotation(network)][::-1].copy(), in_place, in_place)
        if not is_free and (n_gates := is_gate(network).sum()):
            stream, most_work = (
                stream_of(best.skeleton, len(in_place), 0),
                _WORK_PER_GATE * n_gates * self._width,
            )
            found = self._solver.solve(stream, in_place, in_place if restore else None, most_work)
            best = min(best, found or best, key=lambda route: model.cost(route.skeleton))
        initial = self.site.initial
        return Route(np.concatenate([network, best.skeleton]), initial, Layout(best.final[initial]))


def _there_and_back(task: Task, network: Ints, closer: Closer) -> Route:
    """The terms that commute to the end are needed only once, and any Clifford may undo their gates."""
    places = np.flatnonzero(is_rotation(network))
    is_twice = np.zeros(len(network), np.bool_)
    is_twice[places] = ~commute_with_earlier(task.formula.letters[network[places[::-1], 3]])[::-1]
    is_early = _before(network, is_twice, closer.site.model.n_qubits)
    turn = closer.after(network[~is_early], restore=True)
    back = network[is_early & (is_twice | ~is_rotation(network))][::-1]
    return turn._replace(skeleton=np.concatenate([network[is_early], turn.skeleton, back]))


def _before(skeleton: Ints, marked: Flags, n_qubits: int) -> Flags:
    """Mark the rows that come before a marked one on their qubits, and those themselves."""
    is_needed, found = [False] * n_qubits, marked.tolist()
    for row, (first, second) in reversed(list(enumerate(skeleton[:, :2].tolist()))):
        if found[row] or is_needed[first] or is_needed[second]:
            found[row] = is_needed[first] = is_needed[second] = True
    return np.array(found, np.bool_)
