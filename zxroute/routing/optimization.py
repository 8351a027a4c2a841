"""The public function that shortens a circuit for no device: routing on a graph that allows every gate."""

from collections.abc import Collection, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import combinations, count
from typing import Any, NamedTuple

from zxroute.circuit.gates import GateList
from zxroute.circuit.metrics import Metrics, metrics_of
from zxroute.circuit.program import Program, walk
from zxroute.circuit.verdict import UNCHECKED, Verdict
from zxroute.device.model import Device
from zxroute.errors import check_choice
from zxroute.io.sources import Source, as_program, as_program_or_graph
from zxroute.results import Reduced, Result, program_of
from zxroute.routing.api import route
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.tcount.api import reduce_t_count
from zxroute.verification.verify import verify as compared
from zxroute.zx.diagram import Graph

_OBJECTIVES = ("count", "depth")
_MOST_COMPLETE = 64  # qubits. A step of the beam weighs every edge, so wider circuits get fewer.
_SHORT = 600  # two-qubit gates
_N_FURTHER_ROUNDS = (2, 4)  # from the best so far, for a long circuit and for a short one
_N_FURTHER_SEEDS = 3  # for a short circuit
_MOST_T_GATES = 4096  # of a circuit that is also tried with fewer
_LEEWAY = 1.3  # by which such a start may trail after the quick pass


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
        effort: 0 is a quick pass, and 2 and 3 each do about twenty times the work of the level below.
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
    program = as_program(given)
    before, options = metrics_of(program), {"verify": verify, "executor": executor}
    rounds = _Rounds(_device_for(program), objective, Budget(effort, seed, time_limit), options)
    first = _Version(given, _rank(before, objective), ())
    found = [rounds.routed(first, effort, is_essential=True)]
    is_short = before.two_qubit_count <= _SHORT
    if effort and is_short:  # Seeds differ by several percent, so more of them pay.
        found += (rounds.routed(first, effort) for _ in range(_N_FURTHER_SEEDS))
    if effort and before.t_count <= _MOST_T_GATES:
        found += rounds.from_fewer_t_gates(first, before.t_count)
    winner = min([*found, first], key=lambda version: version.rank)
    for _ in range(_N_FURTHER_ROUNDS[is_short] if effort else 0):
        winner = min(rounds.routed(winner, effort), winner, key=lambda version: version.rank)
    best, verdicts = winner.circuit, list(winner.verdicts)
    verdicts = verdicts or [compared(given, program) if verify else UNCHECKED]
    notes = dict.fromkeys(note for verdict in verdicts for note in verdict.note.split("; ") if note)
    verdict = replace(min(verdicts, key=bool), note="; ".join(notes))
    result = best if isinstance(best, Program) else program
    named = replace(result, qubit_registers=program.qubit_registers, qubit_labels=program.qubit_labels)
    return Reduced(named, verdict, 0, before)


class _Version(NamedTuple):
    circuit: Program | Graph
    rank: tuple[int, int]
    verdicts: tuple[Verdict, ...]  # of each step that led to it


class _Rounds:
    """Searches that share one time limit, each with the next seed."""

    def __init__(self, device: Device, objective: str, budget: Budget, options: dict[str, Any]) -> None:
        self._device, self._objective, self._budget, self._options = device, objective, budget, options
        self._seeds = count(budget.seed)

    def routed(self, version: _Version, effort: int, *, is_essential: bool = False) -> _Version:
        if self._budget.expired and not is_essential:
            return version
        in_place: dict[str, Any] = {"initial_layout": range(self._device.n_qubits), "restore_layout": True}
        options = self._next_options() | in_place
        return self._after(
            version, route(version.circuit, self._device, objective=self._objective, effort=effort, **options)
        )

    def from_fewer_t_gates(self, first: _Version, t_count: int) -> list[_Version]:
        """Fewer rotations can mean fewer gates or many more, so each such start has a quick pass first."""
        starts = []
        for objective in ("t-count", "toffoli-count") if t_count else ():
            if not self._budget.expired:
                reduced = reduce_t_count(first.circuit, objective=objective, effort=0, **self._next_options())
                is_proved = reduced.verdict or not self._options["verify"]
                starts += [self._after(first, reduced)] if is_proved and reduced.t_count < t_count else []
        to_beat = _LEEWAY * self.routed(first, 0).rank[0] if starts else 0
        hopeful = (start for start in starts if self.routed(start, 0).rank[0] <= to_beat)
        return [self.routed(start, self._budget.effort) for start in hopeful]

    def _next_options(self) -> dict[str, Any]:
        return self._options | {"seed": next(self._seeds), "time_limit": self._budget.seconds_left}

    def _after(self, version: _Version, found: Result) -> _Version:
        return _Version(
            program_of(found), _rank(found._metrics, self._objective), (*version.verdicts, found.verdict)
        )


def _rank(metrics: Metrics, objective: str) -> tuple[int, int]:
    size, depth = metrics.two_qubit_count, metrics.two_qubit_depth
    return (depth, size) if objective == "depth" else (size, depth)


def _device_for(program: Program) -> Device:
    segments = [step for step in walk(program.steps) if isinstance(step, GateList)]
    return device_joining([pair for gates in segments for pair in gates.pairs.tolist()], program.n_qubits)


def device_joining(pairs: Collection[Sequence[int]], n_qubits: int) -> Device:
    """Couple all the qubits of `pairs` with each other, or if they are many, just as they are paired."""
    joined = sorted({qubit for pair in pairs for qubit in pair})
    edges = combinations(joined, 2) if len(joined) <= _MOST_COMPLETE else pairs
    return Device(edges, n_qubits=max(n_qubits, 1), name="no device")
