"""Routing a program: its unitary segments, with everything else carried along."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Conditional, Program, Register, Step, moved, qubits_of, walk
from zxroute.device.model import Device, are_edges
from zxroute.passes.variants import Variant
from zxroute.routing.first_use import share_compiling
from zxroute.routing.job import Options
from zxroute.routing.regions import RoutedSegment
from zxroute.routing.sequences import SequenceRouter, ends_between
from zxroute.verification.chain import RoutedProgram


def route_program(
    program: Program, device: Device, options: Options, initial: Layout | None, *, restore: bool
) -> RoutedProgram:
    """Route `program` from `initial`, or a layout of its own choice. With `restore`, end there too."""
    share_compiling()
    router = _Router(device, options)
    steps = _in_fewest_segments(program.steps, device.n_qubits)
    initial = initial or router.place(steps, restore=restore)
    routed, sources, final = router.route_steps(steps, initial, restore=restore)
    names = [Register(name, device.n_qubits) for name, _ in program.qubit_registers]
    result = Program(device.n_qubits, routed, program.bit_registers, tuple(names) if len(names) == 1 else ())
    segmented = replace(program, n_qubits=device.n_qubits, steps=sources)
    return RoutedProgram(result, initial, final, router.winner, segmented, router.variants)


class _Router:
    def __init__(self, device: Device, options: Options) -> None:
        self._device, self._strategy = device, options.strategy
        self._sequences, self._in_place = SequenceRouter(device, options), Layout.identity(device.n_qubits)
        self._ready: dict[GateList, RoutedSegment] = {}  # routed ahead of their turn
        self._wins: Counter[str] = Counter()
        self.variants: dict[GateList, Variant] = {}

    @property
    def winner(self) -> str:
        """The method that made the most gates."""
        return self._wins.most_common(1)[0][0] if self._wins else self._strategy

    def place(self, steps: Sequence[Step], *, restore: bool) -> Layout:
        """Return the layout to start on. If no branch joins qubits, it comes of routing the whole program."""
        segments, everywhere = _joining(steps), _joining(walk(steps))
        if len(everywhere) > len(segments) or not segments:
            return self._sequences.layout_for(everywhere)
        self._route_ahead(segments, None, self._in_place if restore else None)
        return self._ready[segments[0]].initial

    def route_steps(
        self, steps: Sequence[Step], initial: Layout, *, restore: bool
    ) -> tuple[tuple[Step, ...], tuple[Step, ...], Layout]:
        """Return the steps on the device, the steps that they stand for, and the final layout."""
        routed: list[Step] = []
        sources: list[Step] = []
        layout = initial
        for step, found in self._with_segments(steps, initial, restore=restore):
            if found is not None:
                self._wins.update(found.wins)
                self.variants |= found.variants
                routed.append(found.gates)
                sources += found.parts
                layout = found.final
            elif isinstance(step, Conditional):
                # What follows cannot know which branch ran, so each leaves the qubits where they were.
                body, otherwise = (
                    self.route_steps(_in_fewest_segments(branch, len(layout)), layout, restore=True)
                    for branch in (step.body, step.otherwise)
                )
                routed.append(replace(step, body=body[0], otherwise=otherwise[0]))
                sources.append(replace(step, body=body[1], otherwise=otherwise[1]))
            else:
                routed.append(moved(step, layout.tolist(), len(layout)))
                sources.append(step)
        return tuple(routed), tuple(sources), layout

    def _with_segments(
        self, steps: Sequence[Step], initial: Layout, *, restore: bool
    ) -> Iterator[tuple[Step, RoutedSegment | None]]:
        """Yield each step, routed if it joins qubits. A conditional may come twice: first with its moves."""
        pairs = [_pairs_in_branches(step) for step in steps]
        layout, n_uses, n_segments_left = initial, Counter(pairs), len(_joining(steps))
        for index, step in enumerate(steps):
            if pairs[index] and (n_segments_left or not restore):
                if moves := self._moves_before(step, layout, n_uses[pairs[index]]):
                    layout = moves.final
                    yield step, moves
                n_uses[pairs[index]] -= 1
            if not isinstance(step, GateList) or not len(step.pairs):
                yield step, None
                continue
            if step not in self._ready:
                ahead = takewhile(lambda at: not pairs[at], range(index, len(steps)))
                segments = _joining(steps[at] for at in ahead)
                is_last = restore and len(segments) == n_segments_left
                self._route_ahead(segments, layout, ends_between(layout, initial) if is_last else None)
            found = self._ready.pop(step)
            layout, n_segments_left = found.final, n_segments_left - 1
            yield step, found

    def _route_ahead(self, segments: list[GateList], initial: Layout | None, ends: Layout | None) -> None:
        self._ready |= zip(segments, self._sequences.route(segments, initial, ends), strict=True)

    def _moves_before(self, conditional: Step, layout: Layout, n_uses: int) -> RoutedSegment | None:
        """Return swaps that bring its qubits together, if they save gates in `n_uses` such conditionals."""
        quick, segments = self._sequences.quick, _joining(walk([conditional]))
        if all(are_edges(self._device, layout[gates.pairs]).all() for gates in segments):
            return None

        def inside(start: Layout) -> int:
            return sum(quick.cost(quick.route([gates], start, self._in_place))[0] for gates in segments)

        near = quick.route(segments[:1], layout, None)[0].final
        moves = quick.route([GateList.empty(len(layout))], layout, ends_between(layout, near))
        return moves[0] if quick.cost(moves)[0] + n_uses * inside(near) < n_uses * inside(layout) else None


def _joining(steps: Iterable[Step]) -> list[GateList]:
    """Return the segments among `steps` that have a two-qubit gate."""
    return [step for step in steps if isinstance(step, GateList) and len(step.pairs)]


def _pairs_in_branches(step: Step) -> frozenset[frozenset[int]]:
    segments = _joining(walk([step])) if isinstance(step, Conditional) else []
    return frozenset(frozenset(pair) for gates in segments for pair in gates.pairs.tolist())


def _in_fewest_segments(steps: Sequence[Step], n_qubits: int) -> list[Step]:
    """Move each gate back past the measurements and the like that are on other qubits."""
    if len(steps) == 1 and isinstance(steps[0], GateList):
        return [replace(steps[0], n_qubits=n_qubits)]
    earliest = [0] * n_qubits  # the first segment that a gate on each qubit can join
    latest = [0] * n_qubits  # the segment of the last gate on each qubit
    cuts: list[list[Step]] = [[]]  # what comes after each segment
    segment_of: list[int] = []
    last = max((index for index, step in enumerate(steps) if isinstance(step, GateList)), default=-1)
    for index, step in enumerate(steps):
        if isinstance(step, GateList):
            for _, control, target in step.rows.tolist():
                segment = max(earliest[control], earliest[target])
                earliest[control] = earliest[target] = latest[control] = latest[target] = segment
                segment_of.append(segment)
            continue
        qubits = qubits_of(step)
        # These steps keep their order, since they may share bits. Those after the last gate stay after
        # it, or it could be routed through a qubit whose measurement was final.
        if any(latest[qubit] >= len(cuts) for qubit in (range(n_qubits) if index == last + 1 else qubits)):
            cuts.append([])
        cuts[-1].append(step)
        for qubit in qubits:
            earliest[qubit] = len(cuts)
    gates = concatenate([GateList.empty(n_qubits), *(step for step in steps if isinstance(step, GateList))])
    order = np.argsort(segment_of, kind="stable").astype(np.int32)
    segments = gates.select(order).split(np.searchsorted(np.sort(segment_of), np.arange(1, len(cuts) + 1)))
    return [
        step
        for segment, after in zip(segments, [*cuts, []], strict=True)
        for step in ([segment] if len(segment) else []) + after
    ]
