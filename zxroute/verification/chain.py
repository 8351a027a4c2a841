"""The proof that a routed program equals the program that it came from.

Merging proves any rewrite that keeps the rotations. Consolidation does not, so the chain then has more links.
Merging leads to the runs as they were, matrices to the runs as rewritten, and merging on to the result.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Program, walk, with_gates
from zxroute.passes.swap_elision import swaps_between
from zxroute.passes.variants import Variant
from zxroute.verification.blocks import prove_rewrite
from zxroute.verification.compare import n_gates_of, prove, prove_in_place
from zxroute.verification.proof import Proof, chained


class RoutedProgram(NamedTuple):
    """A program on a device, with what the router made of its source on the way. None of that is trusted.

    Attributes:
        segmented: The source, with its gates regrouped into the segments that were routed.
        variants: For some of those segments, the variant that was routed in its place.
    """

    program: Program
    initial: Layout
    final: Layout
    strategy: str
    segmented: Program
    variants: Mapping[GateList, Variant]


def prove_routing(source: Program, routed: RoutedProgram, method: str = "auto") -> Proof:
    if not any(variant.rewrites for variant in routed.variants.values()):
        return prove(source, routed.program, routed.initial, routed.final, method=method)
    first = _in_place_of_segments(routed, lambda variant: variant.rewrites[0].before)
    last = _in_place_of_segments(routed, lambda variant: variant.rewrites[-1].after)
    links = [prove_in_place(source, first, method=method)]
    outside_branches = {step for step in routed.segmented.steps if isinstance(step, GateList)}
    for step in walk(routed.segmented.steps):
        if isinstance(step, GateList) and step in routed.variants:
            inner = _links_of(routed.variants[step], method)
            links += (link if step in outside_branches else link._replace(phase=0.0) for link in inner)
    links.append(prove(last, routed.program, routed.initial, routed.final, method=method))
    return chained(links, n_gates_of(source, routed.program))


def _links_of(variant: Variant, method: str) -> Iterator[Proof]:
    yield from map(prove_rewrite, variant.rewrites)
    for earlier, later in pairwise(variant.rewrites):
        yield prove_in_place(earlier.after, later.before, method=method)


def _in_place_of_segments(routed: RoutedProgram, pick: Callable[[Variant], GateList]) -> Program:
    def rewritten(segment: GateList) -> GateList:
        variant = routed.variants.get(segment)
        if variant is None or not variant.rewrites:
            return segment
        swaps = swaps_between(variant.ends, Layout.identity(len(variant.ends)))
        return (pick(variant) + swaps).moved(variant.qubits, segment.n_qubits)

    return replace(routed.segmented, steps=with_gates(routed.segmented.steps, rewritten))
