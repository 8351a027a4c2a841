"""The public function that puts the evolution under a Hamiltonian on a device."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.program import Names, Program
from zxroute.circuit.symbols import Symbolic, Value, product, total
from zxroute.circuit.zeros import InitiallyZero
from zxroute.convert.pauli_sums import Operator, parameters_of, pauli_sum_of, real_value
from zxroute.cost.objectives import check_objective
from zxroute.device.model import check_width
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError, check_choice
from zxroute.io.assumptions import checked_assumptions
from zxroute.passes.known_end import pulled_back
from zxroute.passes.known_start import simplified
from zxroute.passes.rounding import smallest
from zxroute.pauli.sums import terms_of_all
from zxroute.results import Routed
from zxroute.routing.api import checked_layout, compiled
from zxroute.routing.delivery import Request, delivered, on_best_qubits
from zxroute.routing.evolution.formula import SHARES, Formula
from zxroute.routing.evolution.pieces import links_of, repeated
from zxroute.routing.evolution.portfolio import route_formula
from zxroute.routing.evolution.task import Task
from zxroute.routing.job import Options
from zxroute.routing.relaxation import Relaxed, tapered_terms
from zxroute.routing.table import STRATEGIES
from zxroute.runtime.arrays import Ints
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.verification.compare import prove_in_place
from zxroute.verification.proof import Proof, different
from zxroute.verification.seen import prove_seen, rounding_between

_MOST_ROTATIONS = 20_000_000
_MOST_SIMPLIFIED = 500_000  # gates


@one_bar()
def synthesize_evolution(
    hamiltonian: Operator,
    arch: Arch,
    *,
    time: Any = 1.0,
    steps: int = 1,
    order: int = 1,
    reorder: bool = True,
    strategy: str = "auto",
    objective: str = "count",
    effort: int = 1,
    seed: int = 0,
    initial_layout: Sequence[int] | None = None,
    restore_layout: bool = False,
    time_limit: float | None = None,
    verify: bool = True,
    executor: Executor | None = None,
    initially_zero: InitiallyZero = False,
    observables: Sequence[Operator] | None = None,
    tolerance: float = 0.0,
) -> Routed:
    """Build a product formula for exp(-i·time·H) in which every two-qubit gate lies on an edge of `arch`.

    The result's `term_order` lists the terms in the order in which each step first applies them. Its verdict
    proves it equal to the formula for that order, and says nothing of the formula's own error.

    Args:
        hamiltonian: Qiskit's `SparsePauliOp` or `SparseObservable`, OpenFermion's `QubitOperator`, a sum of
            Paulis from PennyLane, or a list of (string, coefficient). Qubit 0 is a string's last letter.
        time: A real number or an expression of Qiskit's parameters, as each coefficient may be.
        steps: How many times the formula is repeated, each for an equal share of the time.
        order: 1 for Lie and Trotter's formula, or 2 or 4 for Suzuki's.
        reorder: Let the search choose the order of the terms. That changes the Trotter error.

    The other options are those of `route`.

    Raises:
        InputError: A term is not Hermitian, the strings differ in length, or an option cannot be used.
        DeviceError: `arch` is no device, or the Hamiltonian does not fit on it.

    Examples:
        >>> result = synthesize_evolution([("XXI", 1.0), ("IZZ", 0.5), ("YYI", 1.0)], "line:3", time=0.1)
        >>> result.two_qubit_count, sorted(result.term_order), result.verdict.status
        (4, [0, 1, 2], 'equal')
    """
    check_choice("strategy", strategy, STRATEGIES)
    options, device = (
        Options(strategy, objective, Budget(effort, seed, time_limit, executor)),
        as_device(arch),
    )
    check_objective(objective, device)
    terms = pauli_sum_of(hamiltonian, "Hamiltonian")
    _check_formula(steps, order, len(terms.letters))
    check_width(device, terms.n_qubits, "Hamiltonian")
    initial = None if initial_layout is None else checked_layout(initial_layout, terms.n_qubits, device)
    assumed = checked_assumptions(Program(terms.n_qubits, ()), initially_zero, False, observables, tolerance)
    duration = real_value(time, "The time")
    angles = tuple(_angle(coefficient, duration, int(steps)) for coefficient in terms.coefficients)
    names = Names(tuple(dict.fromkeys((*terms.parameters, *parameters_of([time])))))
    request = Request(device, options, initial, restore_layout, verify, assumed)
    formula = Formula(terms.letters, angles, int(steps), int(order))
    results = [
        _evolution(formula, names, request, reorder=reorder),
        *_if_it_collapses(formula, names, request),
    ]
    return min(
        results, key=lambda each: (each.two_qubit_depth * (objective == "depth"), each.two_qubit_count)
    )


def _check_formula(steps: object, order: object, n_terms: int) -> None:
    if not isinstance(steps, int | np.integer) or isinstance(steps, bool) or steps < 1:
        raise InputError(f"steps={steps!r} cannot be used. Give a whole number from 1.")
    if not isinstance(order, int | np.integer) or isinstance(order, bool) or order not in SHARES:
        raise InputError(f"order={order!r} is not the order of a formula that zxroute has. Give 1, 2 or 4.")
    if (size := int(steps) * max(n_terms, 1) * max(2 * len(SHARES[int(order)]), 1)) > _MOST_ROTATIONS:
        raise InputError(
            f"The formula has {size:,} rotations, which is too many to hold. Build fewer steps with "
            "restore_layout=True, and repeat the result."
        )


def _angle(coefficient: Value, duration: Value, steps: int) -> Value:
    angle = product([coefficient, duration, Fraction(1, steps)])
    if isinstance(angle, Symbolic):
        return angle
    if not -1e300 < angle < 1e300:
        raise InputError("A coefficient times the time is too large to be an angle. Scale one of them.")
    return float(angle)


def _evolution(given: Formula, names: Names, request: Request, *, reorder: bool) -> Routed:
    assumed = request.assumed
    kept = _without_smallest(given, assumed.tolerance)
    smaller, cnots = _tapered(kept, assumed.zeros or ()) if assumed.observables else (kept, None)
    distinct, groups = _distinct(smaller, reorder=reorder)
    task = Task(
        distinct, request.device, request.options, request.initial, request.restore, bool(assumed.observables)
    )
    found = route_formula(task, reorder=reorder)
    rank = np.append(np.argsort(found.terms), -1)[groups] if reorder else given.terms
    terms = np.argsort(rank, kind="stable").astype(np.int32)
    given, kept, smaller = given.reordered(terms), kept.reordered(terms), smaller.reordered(terms)
    routed_formula = distinct.reordered(found.terms)
    links = [
        *links_of(found, routed_formula),
        repeated(prove_in_place(smaller.step, routed_formula.step), given.steps),
    ]
    program = Program(given.n_qubits, (concatenate([given.step] * given.steps),), names=names)
    source = Relaxed(program, seen=terms_of_all(assumed.observables) if assumed.observables else None)
    if assumed.tolerance:
        bound = rounding_between([given.step], [kept.step]) * given.steps
        links += [different("merging")] * (bound > assumed.tolerance * (1 + 1e-9) + 1e-12)
        source = replace(source, bound=min(bound, assumed.tolerance))
    if cnots is not None and source.seen is not None:
        seen = pulled_back(source.seen, cnots)
        links += _links_of_tapering(kept, smaller, cnots, assumed.zeros or ())
        links.append(prove_seen(cnots, source.seen, GateList.empty(given.n_qubits), seen))
        source = replace(source, seen=seen)
    result = delivered(program, source, on_best_qubits(found.as_one(), request), links, request)
    return replace(result, term_order=tuple(terms.tolist()))


def _if_it_collapses(formula: Formula, names: Names, request: Request) -> Iterator[Routed]:
    """On a known state, neighbours in the given order may cancel, as the strings of one excitation do."""
    zeros, step = request.assumed.zeros, formula.step
    if not zeros or len(step) * formula.steps > _MOST_SIMPLIFIED:
        return
    gates = concatenate([step] * formula.steps)
    if 2 * len(simplified([gates], zeros)[0].phases) < len(gates.phases):
        program = Program(formula.n_qubits, (gates,), names=names)
        yield replace(compiled(program, program, [], request), term_order=tuple(formula.terms.tolist()))


def _without_smallest(formula: Formula, tolerance: float) -> Formula:
    """Give the angle 0 to the smallest terms. Each costs its angle for every time that it is applied."""
    if not tolerance:
        return formula
    n_times = formula.steps * float(sum(map(abs, SHARES[formula.order])) or 1)
    sizes = np.array(
        [np.nan if isinstance(angle, Symbolic) else abs(angle) for angle in formula.angles], float
    )
    marks = smallest(np.where(formula.letters.any(axis=1), n_times * sizes, np.nan), tolerance)
    return replace(
        formula,
        angles=tuple(0.0 if mark else angle for angle, mark in zip(formula.angles, marks, strict=True)),
    )


def _tapered(formula: Formula, zeros: Sequence[int]) -> tuple[Formula, GateList]:
    letters, flips, cnots = tapered_terms(formula.letters, zeros)
    angles = tuple(-angle if flip else angle for angle, flip in zip(formula.angles, flips, strict=True))
    return replace(formula, letters=letters, angles=angles), cnots


def _links_of_tapering(
    formula: Formula, smaller: Formula, cnots: GateList, zeros: Sequence[int]
) -> list[Proof]:
    """The qubits that went are still |0> after the CNOTs are undone, so one step stands for all."""
    gone = np.setdiff1d(zeros, smaller.step.active_qubits).tolist()
    start = prove_in_place(GateList.empty(formula.n_qubits), cnots, zeros=zeros)
    return [
        start,
        repeated(prove_in_place(cnots + formula.step, smaller.step + cnots, zeros=gone), formula.steps),
    ]


def _distinct(formula: Formula, *, reorder: bool) -> tuple[Formula, Ints]:
    """Leave out the terms that need no gate, and if the order is free add up equal ones.

    Also return the number that each term has in that formula, or -1.
    """
    numbers: dict[object, int] = {}
    groups = np.full(len(formula.letters), -1, np.int32)
    for term in np.flatnonzero(formula.letters.any(axis=1)).tolist():
        if formula.angles[term] != 0:
            groups[term] = numbers.setdefault(
                formula.letters[term].tobytes() if reorder else term, len(numbers)
            )
    members: list[list[int]] = [[] for _ in numbers]
    for term in np.flatnonzero(groups >= 0).tolist():
        members[groups[term]].append(term)
    sums = (total(formula.angles[term] for term in each) for each in members)
    angles = tuple(angle if isinstance(angle, Symbolic) else float(angle) for angle in sums)
    return replace(formula, letters=formula.letters[[each[0] for each in members]], angles=angles), groups
