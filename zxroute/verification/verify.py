"""The public check of whether two circuits are equal."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from zxroute.circuit.placed import completed, inverted
from zxroute.circuit.program import Program, with_gates
from zxroute.circuit.symbols import Symbolic, substituted
from zxroute.circuit.verdict import Verdict
from zxroute.circuit.zeros import InitiallyZero, checked_zeros
from zxroute.convert.pauli_sums import Operator
from zxroute.errors import check_choice
from zxroute.formats.layouts import Layouts
from zxroute.formats.qasm_writer import input_names
from zxroute.io.assumptions import checked_assumptions
from zxroute.io.files import load_with_layouts
from zxroute.io.sources import Source, as_program_or_graph
from zxroute.passes.assumptions import Assumptions
from zxroute.pauli.blocks import rows_of
from zxroute.pauli.sums import PauliSum, moved_paulis, terms_of_all
from zxroute.pauli.tableau import Paulis
from zxroute.results import Origin, Reduced, Routed, program_of
from zxroute.runtime.arrays import Ints
from zxroute.verification.assuming import Pair, placed, prove_assuming
from zxroute.verification.claim import Wires
from zxroute.verification.compare import n_gates_of, prove, wires_between
from zxroute.verification.methods import METHODS
from zxroute.verification.paths.programs import prove_feed_forward
from zxroute.verification.proof import Proof, chained, equal, undecided
from zxroute.verification.reading import read

_REROUTED = (
    "their sources were not shown equal, but one may have been routed from the other: "
    "compare it with the other's circuit without layouts"
)


class _Side(NamedTuple):
    program: Program
    layouts: Layouts | None = None
    reading: Proof = equal("merging")
    result: Routed | None = None

    def placed(self, n_qubits: int) -> tuple[Ints, Ints]:
        initial, final = self.layouts or ((), ())
        return completed(initial, n_qubits), completed(final, n_qubits)


def verify(
    a: Source,
    b: Source,
    *,
    method: str = "auto",
    initially_zero: InitiallyZero = False,
    measured_only: bool = False,
    observables: Sequence[Operator] | None = None,
    tolerance: float = 0.0,
) -> Verdict:
    """Decide whether two circuits are equal up to a global phase.

    A `Routed`, or a file that zxroute routed, is read through its layouts. If one circuit is wider, it must
    leave its further qubits unchanged. Barriers are ignored, and symbols of the same name are the same.

    Args:
        a, b: Each a PyZX circuit or graph, a Qiskit circuit, a result of zxroute, or the path of a file.
        method: "merging", "phase-polynomial" or "path-sum" (any size, but they may not decide),
            "tensor" (up to 11 active qubits), "states" (up to 24),
            or "auto" for the cheapest that decides.
        initially_zero: The qubits that start in |0>: a list, True for all, or "header" for those that `.qc`
            and `.real` files declare. Any that only the wider circuit has are its ancillas: it may measure
            them, and must return them to 0. A `Reduced` names its own ancillas, and the spare qubits of
            a routed circuit then count too.
        measured_only, observables, tolerance: As in `route`. Without these options nothing is assumed, even
            of a result that was routed with them.

    Returns:
        A verdict of equal, different or undecided. It is true only if it is equal.

    Raises:
        InputError: `method` is unknown, or `a` or `b` is not a circuit.

    Examples:
        >>> import pyzx
        >>> once, twice = pyzx.Circuit(1), pyzx.Circuit(1)
        >>> once.add_gates("S", 0)
        >>> twice.add_gates("T T", 0)
        >>> print(verify(once, twice, method="merging"))
        equal (merging)
    """
    first, second = _side(a), _side(b)
    if _was_routed_from(b, a):
        first = first._replace(layouts=None, result=None)
    elif _was_routed_from(a, b):
        second = second._replace(layouts=None, result=None)
    first, second = _renamed_as_in(first, second), _renamed_as_in(second, first)
    assumed = _assumptions([(a, first), (b, second)], initially_zero, measured_only, observables, tolerance)
    proof = _compare_sides(first, second, method, assumed)
    if not proof and first.layouts and second.layouts:
        proof = _as_rerouted(first, second, method, proof)
    if not proof.is_decided and method == "auto":
        proof = _through_origin(first, b, assumed) or _through_origin(second, a, assumed) or proof
    proof = proof.noting(assumed.note if proof else "")
    if not (first.reading and second.reading):  # The answer is of gates that may not be the diagram's.
        return (first.reading and second.reading).verdict
    return chained([proof, first.reading, second.reading], n_gates_of(first.program, second.program)).verdict


def _side(source: Source) -> _Side:
    if isinstance(source, str | PathLike):
        loaded, layouts = load_with_layouts(source)
        found = as_program_or_graph(loaded)
    else:
        found = as_program_or_graph(source)
        layouts = Layouts(source.initial_layout, source.final_layout) if isinstance(source, Routed) else None
    program, reading = read(found, verify=True)
    return _Side(program, layouts, reading, source if isinstance(source, Routed) else None)


def _assumptions(
    sides: list[tuple[Source, _Side]], initially_zero: InitiallyZero, *others: Any
) -> Assumptions:
    width = min(side.result._source_width if side.result else side.program.n_qubits for _, side in sides)
    zeros = _zeros(initially_zero, [(source, side.program) for source, side in sides])
    is_asked = not isinstance(initially_zero, bool | np.bool_) or bool(initially_zero)
    has_spare = is_asked and any(side.layouts for _, side in sides)
    assumed = checked_assumptions(Program(width, ()), False, *others)
    return assumed._replace(zeros=tuple(zeros) if zeros or has_spare else None, has_clean_spares=has_spare)


def _zeros(initially_zero: InitiallyZero, sides: list[tuple[Source, Program]]) -> list[int]:
    programs = sorted((program for _, program in sides), key=lambda program: -program.n_qubits)
    declaring = [program for program in programs if program.declared_zeros is not None]
    asked = declaring if isinstance(initially_zero, str) and declaring else programs[:1]
    zeros = {qubit for program in asked for qubit in checked_zeros(initially_zero, program)}
    for source, program in sides:
        if isinstance(source, Reduced):
            zeros.update(
                range(max(program.n_qubits - source.ancillas, programs[1].n_qubits), program.n_qubits)
            )
    return sorted(zeros)


def _origin_of(source: Source) -> Origin | None:
    if isinstance(source, Routed) and source._origin and source._origin.result is program_of(source):
        return source._origin
    return None


def _was_routed_from(later: Source, earlier: Source) -> bool:
    origin = _origin_of(later)
    return origin is not None and isinstance(earlier, Routed) and origin.source is program_of(earlier)


def _renamed_as_in(side: _Side, other: _Side) -> _Side:
    """OpenQASM 3 has no name such as θ[0]. Give such symbols the names that a file of them would have."""
    ours, theirs = side.program.variables, other.program.variables
    written = input_names(side.program) if ours.keys() - theirs.keys() else {}
    renames = {
        name: Symbolic.of(theirs[written[name]])
        for name in written.keys() & ours.keys() - theirs.keys()
        if written[name] in theirs.keys() - ours.keys()
    }
    if not renames:
        return side
    steps = with_gates(
        side.program.steps, lambda gates: gates.with_phases(partial(substituted, values=renames))
    )
    return side._replace(program=replace(side.program, steps=steps))


def _compare_sides(first: _Side, second: _Side, method: str, assumed: Assumptions | None = None) -> Proof:
    """Compare two circuits whose layouts place the same qubits."""
    if assumed and first.program.n_qubits > second.program.n_qubits:
        first, second = second, first
    source, result = first.program, second.program
    n_qubits = max(source.n_qubits, result.n_qubits)
    ours, theirs = first.placed(n_qubits), second.placed(n_qubits)
    initial, final = (np.take(to, inverted(of)) for of, to in zip(ours, theirs, strict=True))
    if not assumed:
        return prove(source, result, initial, final, method=method, wants_phase=False)
    zeros = assumed.zeros_among(n_qubits)
    if max(zeros, default=-1) >= source.n_qubits and result.n_bits > source.n_bits:
        wires = wires_between(source, result, initial, final)
        proof = _with_feed_forward(source, result, wires, ours[0][zeros].tolist(), method)
        is_exact = not (assumed.measured_only or assumed.observables or assumed.tolerance)
        return proof if proof or is_exact else undecided(proof.verdict.method, "they are not exactly equal")
    programs = placed(source, initial), placed(result, np.arange(n_qubits, dtype=np.int32))
    pair = Pair(*programs, final[inverted(initial)], theirs[0][zeros].tolist())
    if assumed.observables is not None:
        seen, found = _observed(first, assumed, n_qubits), _observed(second, assumed, n_qubits)
        if seen is None or found is None:
            return undecided("merging", "the result was made for other observables")
        pair = pair._replace(seen=moved_paulis(seen, initial, n_qubits), found=found)
    return prove_assuming(pair, assumed, method)


def _observed(side: _Side, assumed: Assumptions, n_qubits: int) -> Paulis | None:
    """Return what to measure after a circuit for each term: what a result says, or else the term itself."""
    wanted, result = assumed.observables or (), side.result
    if result is None or result._seen is None or result._origin is None:
        return moved_paulis(terms_of_all(wanted), side.placed(n_qubits)[1][: assumed.n_qubits], n_qubits)
    known = {term: row for row, term in enumerate(_strings(result._origin.assumed.observables or ()))}
    rows = np.array([known.get(term, -1) for term in _strings(wanted)], np.intp)
    if (rows < 0).any():
        return None
    return moved_paulis(rows_of(result._seen, rows), np.arange(side.program.n_qubits), n_qubits)


def _strings(sums: Sequence[PauliSum]) -> list[bytes]:
    return [string.tobytes() for each in sums for string in each.letters]


def _with_feed_forward(
    source: Program, result: Program, wires: Wires, zeros: list[int], method: str
) -> Proof:
    if method not in ("auto", "path-sum"):
        check_choice("method", method, ("auto", *METHODS))
        return undecided(method, "only a path sum can follow the measurements of ancillas")
    ancillas = wires.among([qubit for qubit in zeros if qubit >= source.n_qubits])
    return prove_feed_forward(
        *wires.programs(source, result), wires.ends, wires.among(zeros), ancillas, source.n_bits
    )


def _as_rerouted(first: _Side, second: _Side, method: str, proof: Proof) -> Proof:
    """One circuit, taken without its layouts, may be the other's source. Nothing in the two says if it is."""
    for earlier, later in ((first, second), (second, first)):
        if _compare_sides(earlier._replace(layouts=None), later, method):
            return undecided(proof.verdict.method, _REROUTED)
    return proof


def _through_origin(side: _Side, other: Source, assumed: Assumptions) -> Proof | None:
    """A result's own proof may have had links that the two circuits alone do not show."""
    origin = _origin_of(other)
    if origin is None or not origin.verdict or not _covers(assumed, origin.assumed):
        return None
    left = assumed._replace(tolerance=assumed.tolerance - origin.assumed.tolerance)
    proof = _compare_sides(side, _Side(origin.source), "auto", left)
    return chained([proof, Proof(origin.verdict)], n_gates_of(side.program, origin.source))


def _covers(ours: Assumptions, theirs: Assumptions) -> bool:
    """Tell whether what is equal under `theirs` is so under `ours`."""
    if theirs.zeros is not None and not set(ours.zeros_among(theirs.n_qubits + 1)) >= {
        *theirs.zeros,
        theirs.n_qubits,
    }:
        return False
    if theirs.observables is not None and not (
        ours.observables and set(_strings(ours.observables)) <= set(_strings(theirs.observables))
    ):
        return False
    return ours.measured_only >= theirs.measured_only and ours.tolerance >= theirs.tolerance
