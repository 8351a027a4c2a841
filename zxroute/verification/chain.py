"""The proof that a routed program equals the program that it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Conditional, Program, Step
from zxroute.circuit.verdict import Verdict
from zxroute.device.model import Device
from zxroute.passes.swap_elision import swaps_between
from zxroute.passes.variants import Variant
from zxroute.verification.compare import confirm

_BLOCKWISE = "runs of gates on two qubits were rewritten, and compared as matrices"


class RoutedProgram(NamedTuple):
    """A program on a device, with what the router made of its source on the way.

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


def confirm_routing(source: Program, routed: RoutedProgram, device: Device) -> Verdict:
    """Return the verdict on `routed`, which is equal or undecided, or raise `VerificationError`."""
    if not any(variant.is_consolidated for variant in routed.variants.values()):
        return confirm(source, routed.program, routed.initial, routed.final, device)
    rewritten = replace(routed.segmented, steps=_rewritten(routed.segmented.steps, routed.variants))
    verdict = confirm(rewritten, routed.program, routed.initial, routed.final, device)
    return replace(verdict, note="; ".join(filter(None, (verdict.note, _BLOCKWISE))))


def _rewritten(steps: Sequence[Step], variants: Mapping[GateList, Variant]) -> tuple[Step, ...]:
    result: list[Step] = []
    for step in steps:
        if isinstance(step, Conditional):
            body, otherwise = (_rewritten(branch, variants) for branch in (step.body, step.otherwise))
            step = replace(step, body=body, otherwise=otherwise)
        elif isinstance(step, GateList) and (variant := variants.get(step)):
            swaps = swaps_between(variant.ends, Layout.identity(len(variant.ends)))
            step = (variant.gates + swaps).moved(variant.qubits, step.n_qubits)
        result.append(step)
    return tuple(result)
