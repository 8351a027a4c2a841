"""Routing a formula as any other circuit, with its terms in a given order. That suits lattice models."""

from fractions import Fraction

import numpy as np
import rustworkx

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Program
from zxroute.circuit.symbols import Symbolic, Variable, variables_in
from zxroute.pauli.skeleton import is_rotation, skeleton_of
from zxroute.pauli.sums import Letters, ladders
from zxroute.routing.evolution.formula import SHARES, WHOLE, Sweep
from zxroute.routing.evolution.pieces import Piece, RoutedFormula
from zxroute.routing.evolution.task import Task
from zxroute.routing.segments import route_program
from zxroute.runtime.arrays import Ints
from zxroute.search.solver import Route
from zxroute.verification.chain import RoutedProgram
from zxroute.verification.compare import gates_of


def as_circuit(task: Task, terms: Ints, *, z_first: bool = False) -> RoutedFormula:
    """Route one or two steps as a whole. Of more, route one that ends where it starts, and repeat it."""
    formula = task.formula.reordered(terms)

    def piece(sweeps: list[Sweep], initial: Layout | None, *, restore: bool, count: int = 1) -> Piece:
        source = formula.short_gates(sweeps, z_first=z_first)
        return Piece(source, _routed(task, source, initial, restore=restore), count)

    if formula.order == 1:
        step = [(formula.terms, WHOLE)]
        whole = step * formula.steps if formula.steps <= 2 else []
        pieces = [piece(whole, task.initial, restore=task.restore)] if whole else []
        return RoutedFormula(terms, pieces or [piece(step, task.initial, restore=True, count=formula.steps)])
    half, none = SHARES[formula.order][0] / 2, Fraction(0)
    opening, loop, ending = (
        [(formula.thirds[0], half)],
        formula.merged_step(none, 2 * half),
        formula.merged_step(none, half),
    )
    if formula.steps <= 2:
        whole = opening + loop * (formula.steps - 1) + ending
        return RoutedFormula(terms, [piece(whole, task.initial, restore=task.restore)])
    middle = piece(loop, task.initial, restore=True, count=formula.steps - 1)
    home = middle.routed.initial
    pieces = [piece(opening, home, restore=True), middle, piece(ending, home, restore=task.restore)]
    return RoutedFormula(terms, pieces, is_staggered=True)


def as_network(task: Task, terms: Ints) -> Route:
    """Route each term once, and return a skeleton whose rotations have the numbers of their terms."""
    tags = [Symbolic.of(Variable(str(term))) for term in terms.tolist()]
    routed = _routed(task, ladders(task.formula.letters[terms], tags), task.initial, restore=False)
    gates = gates_of(routed.program)
    skeleton, numbers = skeleton_of(gates), np.array([int(tag.name) for tag in variables_in(gates.phases)])
    skeleton[is_rotation(skeleton), 3] = numbers[skeleton[is_rotation(skeleton), 3]]
    return Route(skeleton, routed.initial, routed.final)


def in_layers(letters: Letters, *, is_mirrored: bool) -> Ints:
    """Return the terms on one qubit, and then layers of supports that are disjoint, each with its terms.

    In a mirrored formula the first layer merges with the next step's, so it goes before all else.
    """
    supports, group = np.unique(letters[:, ::-1] > 0, axis=0, return_inverse=True)
    sizes, graph = supports.sum(axis=1), rustworkx.PyGraph()
    graph.add_nodes_from(range(letters.shape[1]))
    pairs = np.flatnonzero(sizes == 2)
    graph.add_edges_from_no_data(
        [(one, other) for one, other in np.nonzero(supports[pairs])[1].reshape(-1, 2).tolist()]
    )
    is_bipartite = rustworkx.is_bipartite(graph)
    color = rustworkx.graph_bipartite_edge_color if is_bipartite else rustworkx.graph_misra_gries_edge_color
    layer = np.where(sizes == 1, 0.5 if is_mirrored else -1, len(supports))
    for edge, number in color(graph).items():
        layer[pairs[edge]] = number
    return np.lexsort((*letters.T, group.ravel(), layer[group.ravel()])).astype(np.int32)


def by_support(letters: Letters) -> Ints:
    """Return the terms in an order that sweeps along the qubits, and keeps like strings together."""
    is_wide = np.count_nonzero(letters, axis=1) > 1
    return np.lexsort((*letters.T, *(letters > 0).T, is_wide)).astype(np.int32)


def _routed(task: Task, source: GateList, initial: Layout | None, *, restore: bool) -> RoutedProgram:
    program = Program.of(source)
    return route_program(program, task.device, task.options, initial, restore=restore)
