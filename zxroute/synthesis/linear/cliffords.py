"""Clifford circuits on a device."""

from dataclasses import replace

import numpy as np
from qiskit.quantum_info import Clifford

from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import Placed
from zxroute.cost.objectives import OBJECTIVES, check_objective
from zxroute.device.model import Device
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError, check_choice
from zxroute.io.sources import Source, as_program_or_graph
from zxroute.passes.finishing import finished
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import is_gate
from zxroute.results import Routed, routed
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.search.moves import CLIFFORD_MOVES
from zxroute.search.solver import Route
from zxroute.synthesis.linear.beam import Freedom, beam_route
from zxroute.synthesis.linear.dense import dense_routes
from zxroute.synthesis.linear.synthesis import on_whole_device, region_for
from zxroute.verification.confirm import confirmed_placement
from zxroute.verification.reading import read

_WIDE = 32  # qubits


@one_bar()
def synthesize_clifford(
    clifford: Clifford | Source,
    arch: Arch,
    *,
    strategy: str = "auto",
    objective: str = "count",
    permute: bool = False,
    place: bool = False,
    effort: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    verify: bool = True,
) -> Routed:
    """Build a circuit for a Clifford operator in which every two-qubit gate lies on an edge of `arch`.

    Args:
        clifford: Qiskit's `Clifford`, or any circuit or diagram whose rotations cancel or are Clifford.
        strategy: "elimination", which is quick at any width, "beam", or "auto" for the better of them.

    The other options are those of `synthesize_cnots`.

    Raises:
        InputError: `clifford` is not a Clifford operator, or an option cannot be used.
        DeviceError: It does not fit on the device.

    Examples:
        >>> from qiskit import QuantumCircuit
        >>> circuit = QuantumCircuit(3)
        >>> _ = circuit.h(0), circuit.cx(0, 1), circuit.cz(0, 2)
        >>> synthesize_clifford(circuit, "line:3", place=True).two_qubit_count
        2
    """
    check_choice("strategy", strategy, ("auto", "beam", "elimination"))
    budget, device = Budget(effort, seed, time_limit), as_device(arch)
    check_objective(objective, device)
    given = as_program_or_graph(clifford.to_circuit() if isinstance(clifford, Clifford) else clifford)
    program, reading = read(given, verify=verify)
    source = program.unitary("synthesize_clifford")
    gates = merge_rotations(source)
    if gates.phases:
        raise InputError(
            f"The circuit has {len(gates.phases)} rotations that are not Clifford. Use zxroute.route."
        )
    region = region_for(device, gates.n_qubits, "Clifford", objective, place=place)
    found, winner = _best_route(gates, region.device, strategy, Freedom(place, permute), objective, budget)
    local = Placed(
        realize(found.skeleton, gates, found.initial[:], found.final[:]), found.initial[:], found.final[:]
    )
    placed = on_whole_device(local, region, device, place=place)
    placed, verdict = confirmed_placement(source, reading, placed, device, verify=verify)
    return routed(placed, source.n_qubits, device, winner, verdict)


def _best_route(
    gates: GateList, device: Device, strategy: str, freedom: Freedom, objective: str, budget: Budget
) -> tuple[Route, str]:
    found, model, to_beat = {}, OBJECTIVES[objective](device), None

    def score(route: Route) -> float:
        return model.score_of(route.skeleton)

    def with_finish(route: Route) -> Route:
        return route._replace(skeleton=finished(route.skeleton, device.n_qubits))

    if strategy != "beam" and device.edges:
        home = np.arange(gates.n_qubits, dtype=np.int32)
        initial, ends = None if freedom.place else home, None if freedom.permute else home
        routes = dense_routes(gates, device, initial, ends, objective, budget)
        found["elimination"] = min(map(with_finish, routes), key=score)
        to_beat = int(is_gate(found["elimination"].skeleton).sum())
    if strategy != "elimination" or not found:
        wide = replace(gates, n_qubits=device.n_qubits)
        # The beam may give up only on a wide circuit. It wins on all others, and takes little time there.
        to_beat = to_beat if device.n_qubits > _WIDE else None
        if (
            route := beam_route(wide, device, CLIFFORD_MOVES, freedom, objective, budget, to_beat)
        ) is not None:
            found = {"beam": with_finish(route), **found}
    winner = min(found, key=lambda name: score(found[name]))
    return found[winner], winner
