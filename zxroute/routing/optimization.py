"""The public function that shortens a circuit for no device: routing on a graph that allows every gate."""

import time
from collections.abc import Collection, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import combinations

from zxroute.circuit.gates import GateList
from zxroute.circuit.metrics import Metrics, metrics_of
from zxroute.circuit.program import Program, walk
from zxroute.circuit.verdict import UNCHECKED
from zxroute.device.model import Device
from zxroute.errors import check_choice
from zxroute.io.sources import Source, as_program, as_program_or_graph
from zxroute.results import Reduced, program_of
from zxroute.routing.api import route
from zxroute.runtime.progress import one_bar
from zxroute.verification.verify import verify as compared

_OBJECTIVES = ("count", "depth")
_MOST_COMPLETE = 64  # qubits. A step of the beam weighs every edge, so wider circuits get fewer.
_ROUNDS = 3


@one_bar()
def optimize(
    source: Source,
    *,
    objective: str = "count",
    effort: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    verify: bool = True,
    executor: Executor | None = None,
) -> Reduced:
    """Rewrite `source` with fewer two-qubit gates, or less depth. Any two qubits may meet.

    Every qubit ends where it starts, and none is added. The objective never gets worse, and the T-count
    never rises. Measurements, resets, barriers and conditions are kept.

    Args:
        source: A circuit of any library, a PyZX graph, or the path of a file. It is left unchanged.
        objective: "count" or "depth" of the two-qubit gates.
        effort: 0 is a quick pass, and 2 and 3 each do ten times the work of the level below.
        seed: The same input, effort and seed give the same circuit, on any number of cores.
        time_limit: Seconds after which to return the best circuit so far. The first is always finished.
        verify: Prove the result equal to `source` before returning it.
        executor: Where to run the search's trials, if not on this process's cores. The result is the same.

    Raises:
        InputError: `source` or an option cannot be used.

    Examples:
        >>> import pyzx
        >>> circuit = pyzx.Circuit(4)
        >>> circuit.add_gate("CCZ", 0, 1, 2)
        >>> circuit.add_gate("CCZ", 0, 1, 3)
        >>> optimize(circuit).two_qubit_count
        8
    """
    check_choice("objective", objective, _OBJECTIVES)
    given = as_program_or_graph(source)
    program, start = as_program(given), time.monotonic()
    before, device = metrics_of(program), _device_for(program)
    best, rank, verdicts = given, _rank(before, objective), []
    for index in range(_ROUNDS if effort else 1):
        left = time_limit and max(time_limit - (time.monotonic() - start), 0) if index else time_limit
        if index and left == 0:
            break
        found = route(
            best,
            device,
            objective=objective,
            effort=effort,
            seed=seed + index,
            initial_layout=range(device.n_qubits),
            restore_layout=True,
            time_limit=left,
            verify=verify,
            executor=executor,
        )
        if _rank(found._metrics, objective) <= rank:
            best, rank = program_of(found), _rank(found._metrics, objective)
            verdicts.append(found.verdict)
    verdicts = verdicts or [compared(given, program) if verify else UNCHECKED]
    notes = dict.fromkeys(note for verdict in verdicts for note in verdict.note.split("; ") if note)
    verdict = replace(min(verdicts, key=bool), note="; ".join(notes))
    result = best if isinstance(best, Program) else program
    named = replace(result, qubit_registers=program.qubit_registers, qubit_labels=program.qubit_labels)
    return Reduced(named, verdict, 0, before)


def _rank(metrics: Metrics, objective: str) -> tuple[int, int]:
    count, depth = metrics.two_qubit_count, metrics.two_qubit_depth
    return (depth, count) if objective == "depth" else (count, depth)


def _device_for(program: Program) -> Device:
    segments = [step for step in walk(program.steps) if isinstance(step, GateList)]
    return device_joining([pair for gates in segments for pair in gates.pairs.tolist()], program.n_qubits)


def device_joining(pairs: Collection[Sequence[int]], n_qubits: int) -> Device:
    """Couple all the qubits of `pairs` with each other, or if they are many, just as they are paired."""
    joined = sorted({qubit for pair in pairs for qubit in pair})
    edges = combinations(joined, 2) if len(joined) <= _MOST_COMPLETE else pairs
    return Device(edges, n_qubits=max(n_qubits, 1), name="no device")
