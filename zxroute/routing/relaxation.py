"""Using what the caller knows, before routing and again after it. Each rewrite is a link of the proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from zxroute.circuit.ends import closing_places, final_measurements, opening_places, with_measurements_last
from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.layout import Layout
from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.program import Measure, Program, moved, walk
from zxroute.cost.model import CostModel, count_model
from zxroute.cost.objectives import OBJECTIVES
from zxroute.device.model import Device, subdevice
from zxroute.device.noise import as_seen_by
from zxroute.errors import InputError
from zxroute.passes.assumptions import Assumptions
from zxroute.passes.known_end import closing_of, pulled_back, without_unseen
from zxroute.passes.known_start import simplified, tapered
from zxroute.passes.rounding import within, without_null_rotations
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.skeleton import skeleton_of
from zxroute.pauli.sums import Letters, ladders, letters_of, paulis_of, terms_of_all, z_on
from zxroute.pauli.tableau import Paulis, rotation_form
from zxroute.routing.job import Options
from zxroute.runtime.arrays import Flags, Ints
from zxroute.synthesis.ends.measurements import readout
from zxroute.synthesis.ends.parts import joined_parts
from zxroute.synthesis.ends.states import preparation
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.verification.compare import is_unitary, prove_in_place
from zxroute.verification.proof import Proof, different
from zxroute.verification.seen import prove_seen, rounding_between

_MOST_COMPLETE = 256  # qubits
_MOST_GROWTH = 3  # Tapering is not tried if its ladders have this many times the gates of the source.


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A program that does what its source does, under the assumptions, with the proof so far.

    Attributes:
        seen: What has become of the terms of the observables.
        bound: The error of the rotations that were dropped, in the operator norm.
        moves: Where each qubit's last measurement has gone, if that was changed.
    """

    program: Program
    links: tuple[Proof, ...] = ()
    seen: Paulis | None = None
    bound: float = 0.0
    moves: Layout | None = None

    def segments(self, places: Sequence[int]) -> list[GateList]:
        steps = (self.program.steps[place] for place in places)
        return [replace(step, n_qubits=self.program.n_qubits) for step in steps if isinstance(step, GateList)]

    def rewritten(self, places: Sequence[int], segments: Sequence[GateList], link: Proof) -> Relaxed:
        steps = list(self.program.steps)
        for place, gates in zip(places, segments, strict=True):
            steps[place] = gates
        return replace(self, program=replace(self.program, steps=tuple(steps)), links=(*self.links, link))

    def exactly(self, program: Program) -> Relaxed:
        return replace(self, program=program, links=(*self.links, prove_in_place(self.program, program)))

    def from_zeros(
        self, places: Sequence[int], segments: Sequence[GateList], zeros: Sequence[int]
    ) -> Relaxed:
        link = prove_in_place(concatenate(self.segments(places)), concatenate(segments), zeros=zeros)
        return self.rewritten(places, segments, link)

    def seeing(
        self, places: Sequence[int], segments: Sequence[GateList], before: Paulis, after: Paulis
    ) -> Relaxed:
        link = prove_seen(concatenate(self.segments(places)), before, concatenate(segments), after)
        return replace(self.rewritten(places, segments, link), seen=self.seen and after)


def check_ending(program: Program, assumed: Assumptions) -> None:
    if assumed.measured_only and not any(isinstance(step, Measure) for step in walk(program.steps)):
        raise InputError(
            "With measured_only, nothing of a circuit that measures nothing is kept. Add measurements."
        )
    if (
        assumed.observables is not None
        and program.steps
        and isinstance(with_measurements_last(program).steps[-1], Measure)
    ):
        raise InputError(
            "The circuit ends in measurements. Remove them to use observables, or give measured_only."
        )


def relaxed_sources(program: Program, assumed: Assumptions, options: Options) -> Iterator[Relaxed]:
    """Yield one or more programs that may be routed in the place of `program`."""
    source = Relaxed(program, seen=terms_of_all(assumed.observables) if assumed.observables else None)
    if assumed.zeros is not None or assumed.measured_only:
        source = source.exactly(with_measurements_last(program))
    if assumed.tolerance:
        source = _rounded(source, assumed.tolerance)
    zeros = assumed.zeros or ()
    yield (source := _at_the_end(_simplified(source, zeros), assumed, None, options))
    if (prepared := _prepared(source, zeros, None, options)) is not source:
        yield prepared
    if zeros and source.seen and is_unitary(program) and (smaller := _tapered(source, zeros)):
        yield _at_the_end(smaller, assumed, None, options)


def trimmed(
    routed: Relaxed,
    zeros: Sequence[int],
    assumed: Assumptions,
    device: Device,
    options: Options,
    *,
    restore: bool,
) -> Relaxed:
    """Shorten the two ends of a program that is on `device`, and keep it there."""
    routed = _prepared(_simplified(routed, zeros), zeros, device, options)
    return _at_the_end(routed, assumed, None if restore else device, options)


def tapered_terms(letters: Letters, zeros: Sequence[int]) -> tuple[Letters, Flags, GateList]:
    """Do as `tapered`, and also tell which rotations change their sign."""
    fewer, cnots = tapered(letters, zeros)
    return fewer, letters_of(pulled_back(paulis_of(letters), cnots), letters.shape[1])[1], cnots


def _rounded(source: Relaxed, tolerance: float) -> Relaxed:
    """Rotations in branches are kept, since a loop may run them any number of times."""
    places = [place for place, step in enumerate(source.program.steps) if isinstance(step, GateList)]
    merged = [merge_rotations(gates) for gates in source.segments(places)]
    changed = [
        (place, exact, rounded)
        for place, exact, rounded in zip(places, merged, within(merged, tolerance), strict=True)
        if exact.phases != rounded.phases
    ]
    bound = rounding_between([each[1] for each in changed], [each[2] for each in changed])
    for place, exact, rounded in changed:
        shorter = cancel_pairs(merge_rotations(without_null_rotations(rounded)))
        link = prove_in_place(source.segments([place])[0], exact)
        source = replace(source, links=(*source.links, link))
        source = source.rewritten([place], [shorter], prove_in_place(rounded, shorter))
    is_within = bound <= tolerance * (1 + 1e-9) + 1e-12
    return replace(
        source, bound=min(bound, tolerance), links=source.links + (different("merging"),) * (not is_within)
    )


def _simplified(source: Relaxed, zeros: Sequence[int]) -> Relaxed:
    if not zeros or not (places := opening_places(source.program)):
        return source
    for _ in range(2):  # Rotations that cancel in the first pass may leave gates that do nothing.
        source = source.from_zeros(
            places, list(map(cancel_pairs, simplified(source.segments(places), zeros))), zeros
        )
    return source


def _prepared(source: Relaxed, zeros: Sequence[int], device: Device | None, options: Options) -> Relaxed:
    """Rebuild the first Clifford gates as the preparation of a state, where they act only on zeros."""
    if not zeros or not (places := opening_places(source.program)[:1]):
        return source
    (gates,) = source.segments(places)
    is_opening = closing_of([gates.inverse()])[0][::-1]
    rows, shorter = np.flatnonzero(is_opening), []
    is_kept = np.ones(len(gates), np.bool_)
    for qubits, is_inside, part in joined_parts(gates.select(is_opening)):
        if np.isin(qubits, zeros).all() and len(part.pairs) > 1 and (device or len(qubits) <= _MOST_COMPLETE):
            model = _model(device, qubits, options)
            found = preparation(part, model, options.budget)
            if _score(found, model) < _score(part, model):
                shorter.append(found.moved(qubits, gates.n_qubits))
                is_kept[rows[is_inside]] = False
    return (
        source.from_zeros(places, [concatenate([*shorter, gates.select(is_kept)])], zeros)
        if shorter
        else source
    )


def _tapered(source: Relaxed, zeros: Sequence[int]) -> Relaxed | None:
    """Write the rotations afresh on fewer qubits. All Clifford gates then come last, where they are free."""
    if len(places := opening_places(source.program)) != 1:
        return None
    (gates,) = source.segments(places)
    letters, is_negative = letters_of(rotation_form(gates).axes, gates.n_qubits)
    letters, flips, cnots = tapered_terms(letters, zeros)
    acts = np.flatnonzero(letters.any(axis=1)).tolist()
    if 2 * (np.count_nonzero(letters) - len(acts)) > _MOST_GROWTH * two_qubit_count(gates):
        return None
    phases = [-gates.phases[at] if is_negative[at] != flips[at] else gates.phases[at] for at in acts]
    rewritten = cancel_pairs(ladders(letters[acts], phases)) + cnots + gates.select(~gates.is_rotation)
    return source.from_zeros(places, [rewritten], zeros)


def _at_the_end(source: Relaxed, assumed: Assumptions, device: Device | None, options: Options) -> Relaxed:
    """With `device`, the measurements may also move to other qubits."""
    program, places = source.program, closing_places(source.program)
    if not places or not (source.seen or assumed.measured_only):
        return source
    measured = np.unique(np.array([step.qubit for step in final_measurements(program)], np.int32))
    seen = source.seen or z_on(measured, program.n_qubits)
    segments = [cancel_pairs(gates) for gates in without_unseen(source.segments(places), seen)]
    source = source.seeing(places, segments, seen, seen)
    if not source.seen:
        return _read_out(source, places[-1], measured, device, options) if device else source
    marks = closing_of(segments)
    closing = concatenate(
        [gates.select(is_closing) for gates, is_closing in zip(segments, marks, strict=True)]
    )
    rest = [gates.select(~is_closing) for gates, is_closing in zip(segments, marks, strict=True)]
    return source.seeing(places, rest, seen, pulled_back(seen, closing))


def _read_out(source: Relaxed, place: int, measured: Ints, device: Device, options: Options) -> Relaxed:
    (gates,), n_qubits = source.segments([place]), source.program.n_qubits
    (is_closing,), is_kept = closing_of([gates]), np.ones(len(gates), np.bool_)
    rows, shorter, moves = np.flatnonzero(is_closing), [], np.arange(n_qubits)
    for qubits, is_inside, part in joined_parts(gates.select(is_closing)):
        model, local = (
            _model(device, qubits, options),
            np.flatnonzero(np.isin(qubits, measured)).astype(np.int32),
        )
        found = (
            readout(part, local, model, options.budget)
            if len(local)
            else (GateList.empty(len(qubits)), local)
        )
        if found and _score(found[0], model) < _score(part, model):
            shorter.append(found[0].moved(qubits, n_qubits))
            is_kept[rows[is_inside]] = False
            moves[qubits[Layout.completed(local, len(qubits))]] = qubits[
                Layout.completed(found[1], len(qubits))
            ]
    if not shorter:
        return source
    rewritten = concatenate([gates.select(is_kept), *shorter])
    source = source.seeing([place], [rewritten], z_on(measured, n_qubits), z_on(moves[measured], n_qubits))
    steps = source.program.steps
    steps = (*steps[: place + 1], *(moved(step, moves.tolist(), n_qubits) for step in steps[place + 1 :]))
    return replace(source, program=replace(source.program, steps=steps), moves=Layout(moves))


def _model(device: Device | None, qubits: Ints, options: Options) -> CostModel:
    if device is None:  # Neighbours by number come first, so that a chain stays a chain.
        pairs = [(first, second) for first in range(len(qubits)) for second in range(first)]
        model = count_model(Device(pairs))
        return model._replace(heads=model.heads[np.lexsort((abs(model.heads - model.tails), model.tails))])
    return OBJECTIVES[options.objective](as_seen_by(options.objective, subdevice(device, qubits)))


def _score(gates: GateList, model: CostModel) -> float:
    return model.score_of(skeleton_of(gates))
