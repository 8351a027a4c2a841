"""Routing a program: its unitary segments one by one, with everything else carried along."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Conditional, Program, Register, Step, moved, qubits_of, walk
from zxroute.device.model import Device
from zxroute.passes.variants import Variant
from zxroute.routing.job import Options
from zxroute.routing.regions import RoutedSegment, route_segment
from zxroute.runtime.budget import Budget
from zxroute.verification.chain import RoutedProgram


def route_program(
    program: Program, device: Device, options: Options, initial: Layout | None, *, restore: bool
) -> RoutedProgram:
    """Route `program` from `initial`, or a layout of its own choice. With `restore`, end there too."""
    router = _Router(device, options)
    steps = _in_fewest_segments(program.steps, device.n_qubits)
    joining = [step for step in walk(steps) if isinstance(step, GateList) and len(step.pairs)]
    if initial is None and len(joining) == 1 and any(step is joining[0] for step in steps):
        initial = router.route_freely(joining[0], restore=restore)
    elif initial is None:
        initial = router.layout_for(concatenate([GateList.empty(device.n_qubits), *joining]))
    routed, sources, final = router.route_steps(steps, initial, restore=restore)
    names = [Register(name, device.n_qubits) for name, _ in program.qubit_registers]
    result = Program(device.n_qubits, routed, program.bit_registers, tuple(names) if len(names) == 1 else ())
    segmented = replace(program, n_qubits=device.n_qubits, steps=sources)
    return RoutedProgram(result, initial, final, router.winner, segmented, router.variants)


class _Router:
    def __init__(self, device: Device, options: Options) -> None:
        self._device, self._options = device, options
        self._ready: dict[GateList, RoutedSegment] = {}
        self._wins: Counter[str] = Counter()
        self.variants: dict[GateList, Variant] = {}

    @property
    def winner(self) -> str:
        """The method that made the most gates."""
        return self._wins.most_common(1)[0][0] if self._wins else self._options.strategy

    def route_freely(self, gates: GateList, *, restore: bool) -> Layout:
        """Route a segment ahead of its turn, and return the layout that it starts from."""
        ends = Layout.identity(gates.n_qubits) if restore else None
        self._ready[gates] = route_segment(gates, self._device, self._options, None, ends)
        return self._ready[gates].initial

    def layout_for(self, gates: GateList) -> Layout:
        quick = Options("swaps", self._options.objective, Budget(0, self._options.budget.seed))
        return route_segment(gates, self._device, quick, None, None).initial

    def route_steps(
        self, steps: Sequence[Step], initial: Layout, *, restore: bool
    ) -> tuple[tuple[Step, ...], tuple[Step, ...], Layout]:
        """Return the steps on the device, the steps that they stand for, and the final layout."""
        joining = [step for step in steps if isinstance(step, GateList) and len(step.pairs)]
        routed: list[Step] = []
        sources: list[Step] = []
        layout = initial
        for step in steps:
            if isinstance(step, GateList) and len(step.pairs):
                ends = (
                    Layout(layout.physical_to_logical[initial]) if restore and step is joining[-1] else None
                )
                found = self._ready.get(step) or route_segment(
                    step, self._device, self._options, layout, ends
                )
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


def _in_fewest_segments(steps: Sequence[Step], n_qubits: int) -> list[Step]:
    """Move each gate back past the measurements and the like that are on other qubits."""
    if len(steps) == 1 and isinstance(steps[0], GateList):
        return [replace(steps[0], n_qubits=n_qubits)]
    earliest = [0] * n_qubits  # the first segment that a gate on each qubit can join
    cuts: list[list[Step]] = [[]]  # what comes after each segment
    segment_of: list[int] = []
    last = max((index for index, step in enumerate(steps) if isinstance(step, GateList)), default=-1)
    for index, step in enumerate(steps):
        if isinstance(step, GateList):
            for _, control, target in step.rows.tolist():
                earliest[control] = earliest[target] = max(earliest[control], earliest[target])
                segment_of.append(earliest[target])
            continue
        qubits = qubits_of(step)
        # These steps keep their order, since they may share bits. Those after the last gate stay after
        # it, or it could be routed through a qubit whose measurement was final.
        if any(earliest[qubit] >= len(cuts) for qubit in (range(n_qubits) if index == last + 1 else qubits)):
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
