"""The public function that extracts a circuit from a diagram, with every qubit in its place on a device."""

from concurrent.futures import Executor

import pyzx

from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Program
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.device.model import Device, check_width
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError, check_choice
from zxroute.passes.directions import oriented
from zxroute.passes.phase_gates import with_short_phase_runs
from zxroute.routing.api import route
from zxroute.routing.job import Options
from zxroute.routing.optimization import device_joining
from zxroute.routing.segments import route_program
from zxroute.routing.table import STRATEGIES
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.synthesis.extraction.api import extract_frontier
from zxroute.synthesis.extraction.tidying import tidied
from zxroute.synthesis.linear.strategies import STRATEGIES as ELIMINATIONS
from zxroute.verification.chain import RoutedProgram, prove_routing
from zxroute.verification.confirm import check_directions, check_fit, unless_different
from zxroute.verification.reading import read
from zxroute.zx.diagram import Graph, gates_of_graph
from zxroute.zx.meanings import as_circuit

_SHORTENING_SHARE = 1 / 3  # of a time limit


@one_bar()
def extract_circuit(
    g: Graph,
    optimize_czs: bool = True,
    optimize_cnots: int = 2,
    up_to_perm: bool = False,
    quiet: bool = True,
    *,
    arch: Arch | None = None,
    strategy: str = "auto",
    effort: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    verify: bool = True,
    executor: Executor | None = None,
) -> pyzx.Circuit:
    """Extract a circuit from the diagram `g`, with every two-qubit gate on an edge of `arch`.

    With `arch`, `g` need not be simplified and is left unchanged. The circuit is as wide as the device,
    and qubit i starts and ends on device qubit i. Without `arch`, this is PyZX's function, which
    consumes `g`.

    Args:
        optimize_czs: As in PyZX, for the strategies that eliminate at the frontier.
        optimize_cnots: Likewise.
        up_to_perm: Leave out a permutation of the inputs. `route` is the form that reports it.

    The other options and the errors are those of `route`.

    Examples:
        >>> circuit = pyzx.Circuit(3)
        >>> circuit.add_gate("CNOT", 0, 2)
        >>> extract_circuit(circuit.to_graph(), arch="line:3").twoqubitcount()
        4
    """
    if arch is None:
        return pyzx.extract_circuit(g, optimize_czs, optimize_cnots, up_to_perm, quiet)
    check_choice("strategy", strategy, STRATEGIES)
    options, device = Options(strategy, "count", Budget(effort, seed, time_limit, executor)), as_device(arch)
    if not isinstance(g, pyzx.graph.base.BaseGraph):
        raise InputError(
            f"A {type(g).__name__} is not a ZX diagram. Call its to_graph(), or use zxroute.route."
        )
    if isinstance(meant := as_circuit(g), Program):
        return route(
            meant,
            device,
            strategy=strategy,
            effort=effort,
            seed=seed,
            time_limit=time_limit,
            verify=verify,
            executor=executor,
            initial_layout=range(meant.n_qubits),
            restore_layout=True,
        ).circuit
    check_width(device, len(meant.inputs()), "diagram")
    source = read(meant, verify=True)[0] if verify else Program.of(gates_of_graph(meant))
    if strategy in ELIMINATIONS:
        gates, initial, final = extract_frontier(
            meant,
            device,
            strategy,
            options.budget,
            optimize_czs=optimize_czs,
            optimize_cnots=optimize_cnots,
            up_to_perm=up_to_perm,
        )
        routed = RoutedProgram(Program.of(gates), Layout(initial), Layout(final), strategy, source, {})
        return to_pyzx(_finished(source, routed, device, verify=verify))
    if strategy == "auto" and effort:
        seconds = options.budget.seconds_left
        budget = Budget(effort, seed, seconds and _SHORTENING_SHARE * seconds, executor)
        source = _shortened(source, options._replace(budget=budget), verify=verify)
    # Extraction fixes the outputs. To leave the inputs free, the search runs backward from there.
    source = _inverse(source) if up_to_perm else source
    routed = route_program(source, device, options, Layout.identity(device.n_qubits), restore=not up_to_perm)
    gates = tidied(routed.program.unitary("Extraction"), device, options.budget)
    found = _finished(source, routed._replace(program=Program.of(gates)), device, verify=verify)
    return to_pyzx(_inverse(found) if up_to_perm else found)


def _shortened(source: Program, options: Options, *, verify: bool) -> Program:
    """Search with no device first. Those on one take hints from the gates, and extraction's are poor."""
    pairs = source.unitary("Extraction").pairs
    anywhere = device_joining(pairs.tolist(), source.n_qubits)
    routed = route_program(source, anywhere, options, Layout.identity(source.n_qubits), restore=True)
    if verify:
        unless_different(prove_routing(source, routed).verdict)
    return routed.program if len(routed.program.unitary("Extraction").pairs) < len(pairs) else source


def _finished(source: Program, routed: RoutedProgram, device: Device, *, verify: bool) -> Program:
    gates = oriented(routed.program, device).unitary("Extraction")
    routed = routed._replace(program=Program.of(with_short_phase_runs(gates)))
    if verify:
        check_fit(routed.program, routed.initial, routed.final, device)
        check_directions(routed.program, device)
        unless_different(prove_routing(source, routed).verdict)
    return routed.program


def _inverse(program: Program) -> Program:
    return Program.of(program.unitary("Extraction").inverse())
