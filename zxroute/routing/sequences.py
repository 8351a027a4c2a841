"""Routing a sequence of segments, each from the layout on which the last one ends."""

from collections.abc import Sequence
from dataclasses import replace

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.device.model import Device
from zxroute.passes.prices import Prices, native_count_and_depth
from zxroute.routing.job import Options
from zxroute.routing.regions import RoutedSegment, route_segment, route_together

_JOINT_STRATEGIES = ("auto", "front")
_REACH = 1.3  # More effort does not make up for a quick pass that is this far behind the joint plan.
_LONGEST_KEY = 20_000  # gates. Fractions are slow to hash.


class SequenceRouter:
    """Routes a segment that recurs on the same layout only once."""

    def __init__(self, device: Device, options: Options) -> None:
        self._device, self._options = device, options
        self._known: dict[tuple[object, ...], RoutedSegment] = {}
        self.quick = self
        if options.budget.effort:
            self.quick = SequenceRouter(device, options._replace(budget=options.budget.at_effort(0)))

    def layout_for(self, segments: Sequence[GateList]) -> Layout:
        """Return a good layout to start `segments` on."""
        padded = segments or [GateList.empty(self._device.n_qubits)]
        return route_together(padded, self._device, self.quick._options, None, restore=False)[0].initial

    def route(
        self, segments: Sequence[GateList], initial: Layout | None, ends: Layout | None
    ) -> list[RoutedSegment]:
        """Take the better of one plan for all the segments, and the whole portfolio on each in turn.

        The plan looks ahead, but only inserts swaps. The arguments are those of `route_segment`.
        """
        if len(segments) == 1:
            return [self._route_one(segments[0], initial, ends)]
        is_permuted = ends is not None and ends != Layout.identity(len(ends))
        if is_permuted or self._options.strategy not in _JOINT_STRATEGIES:
            return self._in_turn(segments, initial or self.layout_for(segments), ends)
        jointly = route_together(segments, self._device, self._options, initial, restore=ends is not None)
        in_turn = self.quick._in_turn(segments, jointly[0].initial, ends)
        if self.quick is not self and self.cost(in_turn) < (_REACH * self.cost(jointly)[0],):
            in_turn = min(self._in_turn(segments, jointly[0].initial, ends), in_turn, key=self.cost)
        return min(jointly, in_turn, key=self.cost)

    def cost(self, routed: Sequence[RoutedSegment]) -> tuple[int, int]:
        """Return the native gates' count and depth, with the one that is the objective first."""
        count, depth = native_count_and_depth([each.gates for each in routed], Prices.of(self._device.gates))
        return (depth, count) if self._options.objective == "depth" else (count, depth)

    def _in_turn(
        self, segments: Sequence[GateList], initial: Layout, ends: Layout | None
    ) -> list[RoutedSegment]:
        routed, layout = [], initial
        for gates in segments[:-1]:
            routed.append(self._route_one(gates, layout, None))
            layout = routed[-1].final
        last_ends = None if ends is None else ends_between(layout, Layout(initial[ends]))
        return [*routed, self._route_one(segments[-1], layout, last_ends)]

    def _route_one(self, gates: GateList, initial: Layout | None, ends: Layout | None) -> RoutedSegment:
        may_recur = len(gates) <= _LONGEST_KEY
        layouts = (None if each is None else each[:].tobytes() for each in (initial, ends))
        key = (gates.rows.tobytes(), gates.phases if may_recur else gates, gates.global_phase, *layouts)
        if key not in self._known:
            self._known[key] = route_segment(gates, self._device, self._options, initial, ends)
        # Segments are told apart by identity, so each use has copies of its own.
        found = self._known[key]
        parts = {part: replace(part) for part in found.parts}
        variants = {parts[part]: variant for part, variant in found.variants.items()}
        return found._replace(gates=replace(found.gates), parts=list(parts.values()), variants=variants)


def ends_between(initial: Layout, final: Layout) -> Layout:
    """Return the `ends` by which a segment that starts on `initial` ends on `final`."""
    return Layout(initial.physical_to_logical[final])
