"""Circuits for phase polynomials, on a device."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.phase import as_float
from zxroute.circuit.placed import Placed, completed, inverted
from zxroute.circuit.verdict import UNCHECKED, Verdict
from zxroute.device.model import Device, check_width
from zxroute.device.region import Region, compact_region, home_region
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError
from zxroute.io.sources import Source, as_program_or_graph
from zxroute.results import Routed, routed
from zxroute.runtime.arrays import Ints
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.synthesis.linear.parity import Matrix
from zxroute.synthesis.phase.network import goal_of
from zxroute.synthesis.phase.polynomial import PhasePolynomial, sum_of
from zxroute.synthesis.phase.strategies import best_network, check_strategy
from zxroute.synthesis.phase.sums import PathSum, gates_along, path_sum
from zxroute.verification.compare import gates_of
from zxroute.verification.confirm import check_fit, confirmed_placement, unless_different
from zxroute.verification.proof import equal
from zxroute.verification.reading import read


@one_bar()
def synthesize_phase_polynomial(
    terms: Mapping[Any, Any] | PhasePolynomial | Source,
    arch: Arch,
    *,
    linear: Matrix | None = None,
    place: bool = False,
    strategy: str = "auto",
    effort: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    verify: bool = True,
) -> Routed:
    """Build a phase polynomial from X gates, rotations about Z, and CNOTs on the edges of `arch`.

    Args:
        terms: A mapping from a tuple of qubits to the phase, in units of π, that their XOR receives.
            Or a `PhasePolynomial`, or a circuit or diagram that is one.
        linear: With a mapping, the map that follows the phases: row i marks the inputs that end on qubit i.
        place: Choose a layout, the same at both ends. Otherwise qubit i is on device qubit i.
        strategy: "gray", "partition", "beam", or "auto" for the best of them.
        time_limit: Seconds after which the beam stops, and the best circuit so far is returned.
        verify: Read the polynomial back from the circuit, which is a proof at any width.

    Raises:
        InputError: `terms` is not a phase polynomial, `linear` is not invertible, or an option is unknown.
        DeviceError: The device is too narrow, or the qubits lie in different pieces of it.

    Examples:
        >>> synthesize_phase_polynomial({(0, 1): 0.25, (0, 1, 2): 0.125}, "line:3").two_qubit_count
        4
    """
    check_strategy(strategy)
    budget = Budget(effort, seed, time_limit)
    if linear is not None and not isinstance(terms, Mapping):
        raise InputError(f"A {type(terms).__name__} has a linear part of its own. Leave out linear=.")
    source, reading = None, equal("merging")
    if not isinstance(terms, Mapping | PhasePolynomial):
        source, reading = read(as_program_or_graph(terms), verify=verify)
    total, device = sum_of(_as_polynomial(source or terms, linear)), as_device(arch)
    n_qubits = len(total.outputs)
    region = _region(device, n_qubits, place)
    goal = goal_of(total).moved(np.arange(region.device.n_qubits, dtype=np.int32))
    network = best_network(goal, region.device, strategy, budget, place=place)
    spots = region.qubits[network.layout]
    layout = completed(spots[:n_qubits], device.n_qubits)
    total = total._replace(outputs=total.outputs + [1 << spare for spare in range(n_qubits, device.n_qubits)])
    gates = gates_along(inverted(layout)[region.qubits[network.cnots]], total).moved(layout, device.n_qubits)
    placed = Placed(gates, layout, layout)
    verdict = _confirm(total, gates, layout, device) if verify else UNCHECKED
    if source is not None:  # Reading the polynomial off the circuit needs proof too.
        placed, whole = confirmed_placement(gates_of(source), reading, placed, device, verify=verify)
        verdict = whole and verdict
    return routed(placed, n_qubits, device, network.strategy, verdict)


def _as_polynomial(terms: Any, linear: Matrix | None) -> PhasePolynomial:
    if isinstance(terms, Mapping):
        return PhasePolynomial(terms, linear)
    return terms if isinstance(terms, PhasePolynomial) else PhasePolynomial.of(terms)


def _region(device: Device, n_qubits: int, place: bool) -> Region:
    check_width(device, n_qubits, "polynomial")
    if place and (region := compact_region(device, n_qubits)).device.n_qubits == n_qubits:
        return region
    return home_region(device, n_qubits, "polynomial")


def _confirm(total: PathSum, gates: GateList, layout: Ints, device: Device) -> Verdict:
    check_fit(gates, layout, layout, device)
    found = path_sum(gates.moved(inverted(layout), device.n_qubits))
    is_right = found[1:] == total[1:] and found.phases.keys() == total.phases.keys()
    is_right = is_right and all(
        as_float(found.phases[parity] - phase) % 2 == 0 for parity, phase in total.phases.items()
    )
    return unless_different(Verdict("equal" if is_right else "different", "phase-polynomial"))
