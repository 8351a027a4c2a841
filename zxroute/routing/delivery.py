"""The last steps of every routing: trimming the ends, turning gates round, and the verdict."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Program
from zxroute.device.model import Device
from zxroute.passes.assumptions import Assumptions
from zxroute.passes.directions import oriented
from zxroute.pauli.sums import moved_paulis
from zxroute.results import Origin, Routed
from zxroute.routing.job import Options
from zxroute.routing.relaxation import Relaxed, trimmed
from zxroute.verification.chain import RoutedProgram
from zxroute.verification.compare import n_gates_of
from zxroute.verification.confirm import check_directions, check_fit, confirmed
from zxroute.verification.proof import Proof, chained


class Request(NamedTuple):
    device: Device
    options: Options
    initial: Layout | None
    restore: bool
    verify: bool
    assumed: Assumptions


def on_best_qubits(routed: RoutedProgram, request: Request) -> RoutedProgram:
    if request.initial is not None or not request.device.errors:
        return routed
    from zxroute.routing.post_layout import post_layout  # It needs NetworkX, which is slow to import.

    return post_layout(routed, request.device)


def with_ends_trimmed(source: Relaxed, routed: RoutedProgram, request: Request) -> Relaxed:
    """Return `routed`, which stands for `source`, as short as the assumptions allow. Its links are new."""
    assumed, n_qubits = request.assumed, request.device.n_qubits
    seen = source.seen and moved_paulis(source.seen, routed.final[: assumed.n_qubits], n_qubits)
    zeros = routed.initial[assumed.zeros_among(n_qubits)].tolist()
    start = Relaxed(routed.program, seen=seen)
    return trimmed(start, zeros, assumed, request.device, request.options, restore=request.restore)


def delivered(
    given: Program, source: Relaxed, routed: RoutedProgram, links: Sequence[Proof], request: Request
) -> Routed:
    """Make the result. `source` stands for `given`, and with `links` that is proved to be `routed`."""
    device, found = request.device, with_ends_trimmed(source, routed, request)
    if device.one_way:
        found = found.exactly(oriented(found.program, device))
    final = Layout(found.moves[routed.final]) if found.moves else routed.final
    if request.verify:
        check_fit(found.program, routed.initial, final, device)
        check_directions(found.program, device)
    assumed = request.assumed._replace(tolerance=source.bound)
    proof = chained([*links, *source.links, *found.links], n_gates_of(given, routed.program))
    result, verdict = confirmed(replace(found.program, names=given.names), proof, verify=request.verify)
    origin = Origin(given, result, verdict, assumed)
    verdict = Proof(verdict).noting(assumed.note).verdict
    layouts = tuple(routed.initial.tolist()), tuple(final.tolist())
    return Routed(result, verdict, device, *layouts, routed.strategy, given.n_qubits, origin, found.seen)
