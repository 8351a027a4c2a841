"""The public functions that put a circuit or a diagram on a device."""

import operator
from collections.abc import Sequence
from concurrent.futures import Executor

from zxroute.circuit.layout import Layout
from zxroute.circuit.metrics import metrics_of
from zxroute.circuit.program import Conditional, Program, Reset
from zxroute.circuit.verdict import UNCHECKED
from zxroute.circuit.zeros import InitiallyZero
from zxroute.convert.pauli_sums import Operator
from zxroute.cost.objectives import check_objective
from zxroute.device.model import Device, check_width, dead_qubits
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import DeviceError, InputError, check_choice
from zxroute.io.assumptions import checked_assumptions
from zxroute.io.sources import Source, as_program_or_graph
from zxroute.results import Routed
from zxroute.routing.delivery import Request, delivered, on_best_qubits, with_ends_trimmed
from zxroute.routing.job import Options
from zxroute.routing.relaxation import Relaxed, check_ending, relaxed_sources
from zxroute.routing.segments import route_program
from zxroute.routing.table import STRATEGIES
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.verification.chain import RoutedProgram, prove_routing
from zxroute.verification.proof import Proof
from zxroute.verification.reading import read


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
    initially_zero: InitiallyZero = False,
    measured_only: bool = False,
    observables: Sequence[Operator] | None = None,
    tolerance: float = 0.0,
) -> Routed:
    """Compile `source` so that every two-qubit gate lies on an edge of `arch`.

    The T-count never rises. Measurements, resets, barriers and conditions are kept.

    Args:
        source: A PyZX circuit or graph, a Qiskit circuit, or the path of a file. It is left unchanged.
        arch: The device, in any form; see `Device`.
        strategy: "auto" for the best of several, or one name from the manual's table of strategies.
        objective: "count" or "depth" of the two-qubit gates, or "error" for the likeliest success.
            "t-count" first does what `reduce_t_count` does without ancillas, and then goes by "count".
        effort: 0 is a quick pass, and 2 and 3 each do about twenty times the work of the level below.
        seed: The same input, effort and seed give the same circuit, on any number of cores.
        initial_layout: The device qubit on which each qubit starts. By default the search chooses.
        restore_layout: Make every qubit end where it starts.
        time_limit: Seconds after which to return the best circuit so far. The first is always finished.
        verify: Prove the result equal to `source` before returning it.
        executor: Where to run the search's trials, if not on this process's cores. The result is the same.
        initially_zero: True if all qubits start in 0, a list of those that do, or "header" for those that a
            `.qc` or `.real` file declares. Spare qubits then start and end in 0 too.
        measured_only: Keep only the chances of the measurements' outcomes, and not the state that is left.
        observables: Keep only these expectation values. Measure the result's `observables` to get them.
        tolerance: Drop the smallest rotations, for an error of at most this in the operator norm.

    The last four make "equal" mean less, and the verdict says so.

    Raises:
        InputError: `source` or an option cannot be used.
        DeviceError: `arch` is no device, or `source` does not fit on it.

    Examples:
        >>> import pyzx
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
    program, reading = read(as_program_or_graph(source), verify=verify)
    check_width(device, program.n_qubits)
    initial = None if initial_layout is None else checked_layout(initial_layout, program.n_qubits, device)
    assumed = checked_assumptions(program, initially_zero, measured_only, observables, tolerance)
    check_ending(program, assumed)
    reduced, links = program, [reading]
    if objective == "t-count":
        from zxroute.tcount.api import reduce_for_routing  # Only this objective pays for importing it.

        reduced, proof = reduce_for_routing(program, options.budget, verify=verify)
        links.append(proof)
        options = options._replace(objective="count")
    return compiled(
        program, reduced, links, Request(device, options, initial, restore_layout, verify, assumed)
    )


def compiled(given: Program, reduced: Program, links: list[Proof], request: Request) -> Routed:
    """Route `reduced`, which `links` prove to do what `given` does."""
    relaxed = _most_promising(list(relaxed_sources(reduced, request.assumed, request.options)), request)
    routed = on_best_qubits(_routed(relaxed, request), request)
    proof = _proof_of(relaxed.program, routed, verify=request.verify)
    return delivered(given, relaxed, routed, [*links, proof], request)


def _routed(source: Relaxed, request: Request) -> RoutedProgram:
    return route_program(
        source.program, request.device, request.options, request.initial, restore=request.restore
    )


def _most_promising(sources: list[Relaxed], request: Request) -> Relaxed:
    quick = request._replace(options=request.options._replace(budget=request.options.budget.at_effort(0)))

    def rank(source: Relaxed) -> tuple[int, int]:
        metrics = metrics_of(with_ends_trimmed(source, _routed(source, quick), quick).program)
        return metrics.two_qubit_depth * (request.options.objective == "depth"), metrics.two_qubit_count

    return min(sources, key=rank) if len(sources) > 1 else sources[0]


def _proof_of(source: Program, routed: RoutedProgram, *, verify: bool) -> Proof:
    """Without `verify`, do only what it takes to find the global phase."""
    if not verify:
        can_be_controlled = not any(isinstance(step, Conditional | Reset) for step in source.steps)
        return prove_routing(source, routed, "merging") if can_be_controlled else Proof(UNCHECKED)
    return prove_routing(source, routed)


def checked_layout(layout: Sequence[int], n_qubits: int, device: Device) -> Layout:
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
