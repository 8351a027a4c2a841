"""Comparing two programs under assumptions, from the two alone."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zxroute.circuit.ends import final_measurements, with_measurements_last
from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.program import Measure, Program, moved
from zxroute.passes.assumptions import Assumptions
from zxroute.passes.rounding import errors_of, rounded, smallest
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.sums import Letters, letters_of, moved_paulis, paulis_of, z_on
from zxroute.pauli.tableau import Paulis, rotation_form
from zxroute.runtime.arrays import Complexes, Flags, Floats, Ints
from zxroute.verification.claim import Claim
from zxroute.verification.compare import (
    gates_of,
    is_unitary,
    n_gates_of,
    prove,
    prove_in_place,
    wires_between,
)
from zxroute.verification.methods import AFFORDABLE
from zxroute.verification.proof import TOLERANCE, Proof, chained, different, equal, undecided
from zxroute.verification.seen import are_same, prove_seen, rounding_between
from zxroute.verification.simulation import states_cost
from zxroute.verification.simulator import evolve, permuted, phase_and_distance, random_state, with_zeros
from zxroute.verification.values import bound, samples

_EXACT_NORM_QUBITS = 9
_NOT_SHOWN = "no proof was found under these assumptions"


class Pair(NamedTuple):
    """Two programs of one width whose qubits start in the same places. The first's qubit q ends on ends[q].

    Attributes:
        seen, found: The terms of the observables, after the first and after the second.
    """

    first: Program
    second: Program
    ends: Ints
    zeros: list[int]
    seen: Paulis | None = None
    found: Paulis | None = None


def prove_assuming(pair: Pair, assumed: Assumptions, method: str) -> Proof:
    proof = _exactly(pair, assumed, method)
    if proof or not assumed.tolerance:
        return proof
    nearby, links, distance = _without_unmatched(pair, assumed.tolerance)
    if distance <= assumed.tolerance * (1 + TOLERANCE) and (close := _exactly(nearby, assumed, method)):
        return chained([close, *links], n_gates_of(pair.first, pair.second))
    is_plain = not assumed.measured_only and pair.seen is None and method in ("auto", "tensor", "states")
    found = _by_distance(pair, assumed.tolerance) if is_plain else None
    return undecided(proof.verdict.method, _NOT_SHOWN) if found is None else found


def _exactly(pair: Pair, assumed: Assumptions, method: str) -> Proof:
    in_place, n_qubits = np.arange(len(pair.ends)), len(pair.ends)
    whole = prove(
        pair.first, pair.second, in_place, pair.ends, method=method, zeros=pair.zeros, wants_phase=False
    )
    if pair.seen is None or pair.found is None:
        if whole or not assumed.measured_only:
            return whole
        measured = _as_measured(pair)
        return (
            undecided(whole.verdict.method, _NOT_SHOWN)
            if measured is None
            else _by_paulis(*measured, None, method)
        )
    if whole and are_same(moved_paulis(pair.seen, pair.ends, n_qubits), pair.found):
        return whole
    is_plain = is_unitary(pair.first) and is_unitary(pair.second)
    return (
        _by_paulis(pair, pair.seen, pair.found, assumed, method)
        if is_plain
        else undecided(whole.verdict.method, _NOT_SHOWN)
    )


def _as_measured(pair: Pair) -> tuple[Pair, Paulis, Paulis] | None:
    """Return the gates and the measured Z's of programs that measure only at the end, into the same bits."""
    sides = []
    for program in map(with_measurements_last, (pair.first, pair.second)):
        final = final_measurements(program)
        steps = tuple(step for step in program.steps if not isinstance(step, Measure))
        if len(steps) + len(final) < len(program.steps) or not is_unitary(
            rest := replace(program, steps=steps)
        ):
            return None
        sides.append((rest, dict(sorted({step.bit: step.qubit for step in final}.items()))))
    (first, ours), (second, theirs) = sides
    if ours.keys() != theirs.keys():
        return None
    seen, found = (z_on(list(qubits.values()), len(pair.ends)) for qubits in (ours, theirs))
    return pair._replace(first=first, second=second), seen, found


def _by_paulis(pair: Pair, seen: Paulis, found: Paulis, observed: Assumptions | None, method: str) -> Proof:
    """Compare the observables of `observed`, or without it the joint outcomes of the Paulis."""
    proof = prove_seen(gates_of(pair.first), seen, gates_of(pair.second), found)
    # Terms that differ one by one may still have the same sum, or the same values on a known state.
    sums = observed.observables or () if observed else ()
    if proof or (proof.is_decided and not pair.zeros and all(len(each.letters) == 1 for each in sums)):
        return proof
    simulated = _by_state(pair, seen, found, observed) if method in ("auto", "tensor", "states") else None
    return (
        undecided(proof.verdict.method, proof.verdict.note or _NOT_SHOWN) if simulated is None else simulated
    )


def _by_state(pair: Pair, seen: Paulis, found: Paulis, observed: Assumptions | None) -> Proof | None:
    """Run both programs on one random input, if that is within reach."""
    strings = [letters_of(paulis, len(pair.ends)) for paulis in (seen, found)]
    gates = gates_of(pair.first), gates_of(pair.second)
    named = np.flatnonzero((strings[0][0] | strings[1][0]).any(axis=0))
    used = np.unique(np.concatenate([named, *(each.active_qubits for each in gates), [0]]))
    first, second = (each.moved(np.searchsorted(used, np.arange(each.n_qubits)), len(used)) for each in gates)
    symbolic = [*first.symbolic.values(), *second.symbolic.values()]
    values, reading = next(samples(symbolic), None), 2.0 ** min(len(used), 64) * len(used) * len(seen.power)
    if values is None or states_cost(Claim(first, second, used)) + reading > AFFORDABLE:
        return None
    start = random_state(
        len(used), np.random.default_rng(0), np.flatnonzero(np.isin(used, pair.zeros)).tolist()
    )

    def figures(circuit: GateList, letters: Letters, is_negative: Flags) -> Floats:
        evolve(state := start.copy(), bound(circuit, values))
        local = paulis_of(letters[:, used])
        return (
            _expectations(state[0], local, is_negative, observed) if observed else _chances(state[0], local)
        )

    if not np.allclose(figures(first, *strings[0]), figures(second, *strings[1]), rtol=0, atol=TOLERANCE):
        return different("states")
    if symbolic:
        return undecided("states", "symbols are left, and trying values cannot show equality")
    return equal("states")


def _chances(state: Complexes, measured: Paulis) -> Floats:
    """Return, for some random functions of the outcomes, their means."""
    rng, indices = np.random.default_rng(0), np.arange(len(state), dtype=np.uint64)
    means = []
    for _ in range(4):
        angles = sum(rng.uniform(0, 2 * np.pi) * (indices & mask != 0) for mask in measured.z[:, 0])
        means.append(np.sum(np.abs(state) ** 2 * np.cos(angles + rng.uniform(0, 2 * np.pi))))
    return np.array(means)


def _expectations(state: Complexes, terms: Paulis, is_negative: Flags, observed: Assumptions) -> Floats:
    """Return the value of each observable, as a share of the sum of its coefficients' sizes."""
    indices, values = np.arange(len(state), dtype=np.uint64), []
    for x, z, power in zip(terms.x[:, 0], terms.z[:, 0], terms.power.tolist(), strict=True):
        signs = 1 - 2.0 * (np.bitwise_count(indices & z) & 1)
        values.append((1j**power * np.vdot(state[indices ^ x], signs * state)).real)
    signed = np.where(is_negative, -1, 1) * values
    weights = [np.array(each.coefficients, float) for each in observed.observables or ()]
    ranges = pairwise(np.cumsum([0, *map(len, weights)]))
    return np.array(
        [
            each @ signed[start:end] / (np.abs(each).sum() or 1)
            for each, (start, end) in zip(weights, ranges, strict=True)
        ]
    )


def _without_unmatched(pair: Pair, tolerance: float) -> tuple[Pair, list[Proof], float]:
    """Round off the smallest rotations that only one program has. Return the proofs and the error too."""
    programs = pair.first, pair.second
    merged = [
        [merge_rotations(step) for step in each.steps if isinstance(step, GateList)] for each in programs
    ]
    wholes = [concatenate([GateList.empty(len(pair.ends)), *segments]) for segments in merged]
    keys = [_keys(gates) for gates in wholes]
    errors = [
        np.where(_matched(ours, theirs), np.nan, errors_of(gates))
        for gates, ours, theirs in zip(wholes, keys, keys[::-1], strict=True)
    ]
    marks = iter(smallest(np.concatenate(errors), tolerance).tolist())
    results, links, distance = [], list[Proof](), 0.0
    for program, segments in zip(programs, merged, strict=True):
        nearby = [
            rounded(gates, np.array([next(marks) for _ in gates.phases], np.bool_)) for gates in segments
        ]
        links += map(prove_in_place, (step for step in program.steps if isinstance(step, GateList)), segments)
        distance += rounding_between(segments, nearby)
        steps = tuple(nearby.pop(0) if isinstance(step, GateList) else step for step in program.steps)
        results.append(replace(program, steps=steps))
    return pair._replace(first=results[0], second=results[1]), links, distance


def _keys(gates: GateList) -> list[tuple[bytes, bytes, str]]:
    axes = rotation_form(gates).axes
    return [
        (x.tobytes(), z.tobytes(), f"{error:.6e}")
        for x, z, error in zip(axes.x, axes.z, errors_of(gates), strict=True)
    ]


def _matched(ours: list[tuple[bytes, bytes, str]], theirs: list[tuple[bytes, bytes, str]]) -> list[bool]:
    """Of a kind that we have more of, the earliest have no partner, since `smallest` drops those."""
    surplus, marks = Counter(ours), []
    surplus.subtract(theirs)
    for key in ours:
        marks.append(surplus[key] <= 0)
        surplus[key] -= 1
    return marks


def _by_distance(pair: Pair, tolerance: float) -> Proof | None:
    """Matrices give the norm itself. One state gives only a floor for it."""
    if not is_unitary(pair.first) or not is_unitary(pair.second):
        return None
    wires = wires_between(pair.first, pair.second, np.arange(len(pair.ends)), pair.ends)
    first, second = map(gates_of, wires.programs(pair.first, pair.second))
    n_qubits, zeros = len(wires.ends), wires.among(pair.zeros)
    if first.symbolic or second.symbolic or states_cost(Claim(first, second, wires.ends)) > AFFORDABLE:
        return None
    is_whole = n_qubits <= _EXACT_NORM_QUBITS or len(zeros) == n_qubits
    if n_qubits <= _EXACT_NORM_QUBITS:
        found = np.eye(1 << n_qubits, dtype=np.complex128)[with_zeros(n_qubits, zeros)]
    else:
        found = random_state(n_qubits, np.random.default_rng(0), zeros)
    evolve(expected := found.copy(), first)
    evolve(found, second)
    expected = permuted(expected, wires.ends)
    phase, _ = phase_and_distance(found, expected)
    # The best phase lies midway between the extreme eigenvalues, if the two span the same space.
    turns = np.angle(np.linalg.eigvals(expected @ found.conj().T) * np.exp(-1j * np.pi * phase))
    distance = np.linalg.norm(
        found * np.exp(1j * (np.pi * phase + (turns.max() + turns.min()) / 2)) - expected, 2
    )
    if is_whole and distance <= tolerance + TOLERANCE:
        return equal("tensor")
    # On a part of the space another phase may do better, but never three times as well.
    floor = distance if len(found) in (1, 1 << n_qubits) and np.ptp(turns) < np.pi else distance / 3
    return different("tensor" if is_whole else "states") if floor > tolerance + TOLERANCE else None


def placed(program: Program, places: Ints) -> Program:
    steps = tuple(moved(step, places.tolist(), len(places)) for step in program.steps)
    return replace(program, n_qubits=len(places), steps=steps)
