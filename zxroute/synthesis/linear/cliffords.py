"""Clifford circuits on a device."""

from dataclasses import replace

from qiskit.quantum_info import Clifford

from zxroute.circuit.placed import Placed
from zxroute.circuit.verdict import UNCHECKED
from zxroute.cost.objectives import check_objective
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError, check_choice
from zxroute.io.sources import Source, as_program
from zxroute.pauli.merging import merge_rotations
from zxroute.pauli.realize import realize
from zxroute.results import Routed, routed
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.search.moves import CLIFFORD_MOVES
from zxroute.synthesis.linear.beam import Freedom, beam_route
from zxroute.synthesis.linear.synthesis import on_whole_device, region_for
from zxroute.verification.compare import confirm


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
        strategy: "beam", which is also what "auto" does.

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
    check_choice("strategy", strategy, ("auto", "beam"))
    budget, device = Budget(effort, seed, time_limit), as_device(arch)
    check_objective(objective, device)
    source = as_program(clifford.to_circuit() if isinstance(clifford, Clifford) else clifford).unitary(
        "synthesize_clifford"
    )
    gates = merge_rotations(source)
    if gates.phases:
        raise InputError(
            f"The circuit has {len(gates.phases)} rotations that are not Clifford. Use zxroute.route."
        )
    region = region_for(device, gates.n_qubits, "Clifford", objective, place=place)
    gates = replace(gates, n_qubits=region.device.n_qubits)
    found = beam_route(gates, region.device, CLIFFORD_MOVES, Freedom(place, permute), objective, budget)
    assert found is not None  # With nothing to beat, it does not give up.
    local = Placed(
        realize(found.skeleton, gates, found.initial[:], found.final[:]), found.initial[:], found.final[:]
    )
    placed = on_whole_device(local, region, device, place=place)
    verdict = confirm(source, placed.gates, placed.initial, placed.final, device) if verify else UNCHECKED
    return routed(placed, source.n_qubits, device, "beam", verdict)
