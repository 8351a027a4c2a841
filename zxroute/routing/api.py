"""The public functions that put a circuit or a diagram on a device."""

import operator
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

import pyzx

from zxroute.circuit.gates import GateList
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Program
from zxroute.circuit.verdict import UNCHECKED, Verdict
from zxroute.convert.pyzx_circuits import to_pyzx
from zxroute.cost.objectives import check_objective
from zxroute.device.model import Device, check_width, dead_qubits
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import DeviceError, InputError, check_choice
from zxroute.io.sources import Source, as_program_or_graph
from zxroute.passes.directions import oriented
from zxroute.results import Routed
from zxroute.routing.job import Options
from zxroute.routing.segments import route_program
from zxroute.routing.table import STRATEGIES
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.synthesis.extraction import extract_frontier
from zxroute.synthesis.linear.strategies import STRATEGIES as ELIMINATIONS
from zxroute.verification.chain import RoutedProgram, confirm_routing
from zxroute.verification.compare import confirm_extraction
from zxroute.zx.diagram import Graph, gates_of_graph


@one_bar()
def route(
    source: Source,
    arch: Arch,
    *,
    strategy: str = "auto",
    objective: str = "count",
    effort: int = 1,
    seed: int = 0,
    initial_layout: Sequence[int] | None = None,
    restore_layout: bool = False,
    time_limit: float | None = None,
    verify: bool = True,
    executor: Executor | None = None,
) -> Routed:
    """Compile `source` so that every two-qubit gate lies on an edge of `arch`.

    The T-count never rises. Measurements, resets, barriers and conditions are kept.

    Args:
        source: A PyZX circuit or graph, a Qiskit circuit, or the path of a file. It is left unchanged.
        arch: The device, in any form; see `Device`.
        strategy: "auto" for the best of several, or one name from the manual's table of strategies.
        objective: "count" or "depth" of the two-qubit gates, or "error" for the likeliest success.
            "t-count" first does what `reduce_t_count` does without ancillas, and then goes by "count".
        effort: 0 is a quick pass, and 2 and 3 each do ten times the work of the level below.
        seed: The same input, effort and seed give the same circuit, on any number of cores.
        initial_layout: The device qubit on which each qubit starts. By default the search chooses.
        restore_layout: Make every qubit end where it starts.
        time_limit: Seconds after which to return the best circuit so far. The first is always finished.
        verify: Prove the result equal to `source` before returning it.
        executor: Where to run the search's trials, if not on this process's cores. The result is the same.

    Raises:
        InputError: `source` or an option cannot be used.
        DeviceError: `arch` is no device, or `source` does not fit on it.

    Examples:
        >>> circuit = pyzx.Circuit(3)
        >>> circuit.add_gate("CCZ", 0, 1, 2)
        >>> result = route(circuit, "line:3")
        >>> result.two_qubit_count, result.t_count, result.verdict.status
        (7, 7, 'equal')
    """
    check_choice("strategy", strategy, STRATEGIES)
    options, device = (
        Options(strategy, objective, Budget(effort, seed, time_limit, executor)),
        as_device(arch),
    )
    check_objective(objective, device, "t-count")
    given = as_program_or_graph(source)
    program = given if isinstance(given, Program) else Program.of(gates_of_graph(given))
    check_width(device, program.n_qubits)
    initial = None if initial_layout is None else _checked_layout(initial_layout, program.n_qubits, device)
    reduced, proof = program, None
    if objective == "t-count":
        from zxroute.tcount.api import reduce_for_routing  # Only this objective pays for importing it.

        reduced, proof = reduce_for_routing(program, options.budget, verify=verify)
        options = options._replace(objective="count")
    routed = route_program(reduced, device, options, initial, restore=restore_layout)
    if initial is None and device.errors:
        from zxroute.routing.post_layout import post_layout  # It needs NetworkX, which is slow to import.

        routed = post_layout(routed, device)
    routed = routed._replace(program=oriented(routed.program, device))
    verdict = _confirm(given, program, routed, device, reduced) if verify else UNCHECKED
    if verdict and proof is not None:
        verdict = replace(proof, note="; ".join(filter(None, (proof.note, verdict.note))))
    layouts = tuple(routed.initial.tolist()), tuple(routed.final.tolist())
    return Routed(routed.program, verdict, device, *layouts, routed.strategy, program.n_qubits)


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
    check_width(device, len(g.inputs()), "diagram")
    gates = gates_of_graph(g)
    if strategy in ELIMINATIONS:
        placed = extract_frontier(
            g,
            device,
            strategy,
            optimize_czs=optimize_czs,
            optimize_cnots=optimize_cnots,
            up_to_perm=up_to_perm,
        )
        routed = RoutedProgram(
            Program.of(placed.gates),
            Layout(placed.initial),
            Layout(placed.final),
            strategy,
            Program.of(gates),
            {},
        )
    else:
        routed = _route_onto_outputs(gates, device, options, up_to_perm=up_to_perm, verify=verify)
    routed = routed._replace(program=oriented(routed.program, device))
    if verify:
        _confirm(g, Program.of(gates), routed, device)
    return to_pyzx(routed.program)


def _route_onto_outputs(
    gates: GateList, device: Device, options: Options, *, up_to_perm: bool, verify: bool
) -> RoutedProgram:
    """Route so that qubit i ends on qubit i: backward from there."""
    home, program = Layout.identity(device.n_qubits), Program.of(gates)
    if not up_to_perm:
        return route_program(program, device, options, home, restore=True)
    backward = route_program(Program.of(gates.inverse()), device, options, home, restore=False)
    if verify:
        confirm_routing(Program.of(gates.inverse()), backward, device)
    inverse = Program.of(backward.program.unitary("Extraction").inverse())
    return RoutedProgram(inverse, backward.final, home, backward.strategy, program, {})


def _confirm(
    given: Program | Graph,
    program: Program,
    routed: RoutedProgram,
    device: Device,
    reduced: Program | None = None,
) -> Verdict:
    """Check `routed` against `program` or its `reduced` form, and `program` against its diagram, if any."""
    verdict = confirm_routing(reduced or program, routed, device)
    notes = [verdict.note]
    if not isinstance(given, Program):
        notes.append(confirm_extraction(given, program.unitary("Extraction")).note)
    return replace(verdict, note="; ".join(filter(None, notes)))


def _checked_layout(layout: Sequence[int], n_qubits: int, device: Device) -> Layout:
    try:
        places = [operator.index(place) for place in layout]
    except TypeError:
        places = []
    if (
        len(places) < n_qubits
        or len(set(places)) < len(places)
        or not set(places) <= set(range(device.n_qubits))
    ):
        raise InputError(
            f"initial_layout={layout!r} is not a layout. Give each of the circuit's {n_qubits} qubits "
            f"a different qubit of the device, from 0 to {device.n_qubits - 1}."
        )
    if dead := set(places[:n_qubits]).intersection(dead_qubits(device)):
        raise DeviceError(
            f"initial_layout uses qubit {min(dead)} of {device.name!r}, which is dead. Choose another."
        )
    return Layout.completed(places, device.n_qubits)
