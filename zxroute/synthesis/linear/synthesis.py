"""CNOT circuits for parity matrices, on a device."""

from functools import partial
from typing import Literal

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import Placed, inverted
from zxroute.circuit.verdict import UNCHECKED, Verdict
from zxroute.cost.objectives import OBJECTIVES, check_objective
from zxroute.device.model import Device, are_edges, check_width
from zxroute.device.noise import as_seen_by
from zxroute.device.region import Region, compact_region, home_region
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import DeviceError, InputError, VerificationError, check_choice
from zxroute.gf2.echelon import inverse
from zxroute.gf2.integers import as_integers
from zxroute.pauli.skeleton import cnots_of, skeleton_of
from zxroute.results import Routed, routed
from zxroute.runtime.arrays import Flags, Floats, Ints
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.search.moves import CNOT_MOVES
from zxroute.synthesis.linear.beam import Freedom, beam_route
from zxroute.synthesis.linear.genetic import evolved_layout
from zxroute.synthesis.linear.parity import Matrix, checked_invertible, columns_left, padded, replayed
from zxroute.synthesis.linear.placement import annealed_placement
from zxroute.synthesis.linear.strategies import FORMS, STRATEGIES, Form, eliminate


@one_bar()
def synthesize_cnots(
    matrix: Matrix,
    arch: Arch,
    *,
    strategy: str = "auto",
    objective: str = "count",
    permute: bool = False,
    place: bool | Literal["genetic"] = False,
    effort: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    verify: bool = True,
) -> Routed:
    """Build a CNOT circuit for `matrix` in which every gate lies on an edge of `arch`.

    Args:
        matrix: Invertible, of 0s and 1s. Row i marks the inputs whose XOR ends on qubit i.
        arch: The device. Its spare qubits may carry parities, and come out unchanged.
        strategy: "beam", "steiner", "nash", "rowcol", "sbe", or "auto" for the best of them.
        objective: As in `route`. The eliminations do not heed "depth".
        permute: Let "beam", "rowcol" and "auto" leave the outputs on any qubits; see `final_layout`.
        place: False: qubit i starts on device qubit i. True: choose the layout. "genetic": choose it by
            the genetic algorithm of arXiv:1904.00633.
        effort: As in `route`, like `seed` and `time_limit`.
        verify: Replay the circuit and compare its matrix, which is a proof at any width.

    Raises:
        InputError: `matrix` is not an invertible matrix of bits, or an option cannot be used.
        DeviceError: The device is too narrow, or the matrix's qubits lie in different pieces of it.

    Examples:
        >>> synthesize_cnots([[1, 0, 0], [1, 1, 0], [1, 1, 1]], "line:3").circuit.gates
        [CNOT(0,1), CNOT(1,2)]
    """
    check_choice("strategy", strategy, ["auto", "beam", *STRATEGIES])
    if place not in (False, True, "genetic"):
        raise InputError(f"place={place!r} cannot be used. Give False, True or 'genetic'.")
    budget, parity, device = Budget(effort, seed, time_limit), checked_invertible(matrix), as_device(arch)
    check_objective(objective, device)
    region = region_for(device, len(parity), "matrix", objective, place=bool(place))
    local = padded(parity, region.device.n_qubits)
    layout = np.arange(len(local), dtype=np.int32)
    if place == "genetic":
        gate_cost = _gate_costs(region.device, objective)
        cost = partial(
            _cost, local, region.device, strategy if strategy in STRATEGIES else "steiner", gate_cost
        )
        [layout] = budget.run(
            "placing",
            [partial(evolved_layout, cost, len(local), budget.effort, budget.seed)],
            fallbacks=[layout],
        )
    freedom = Freedom(place is True and strategy not in STRATEGIES, permute)
    if place is True and strategy in STRATEGIES:
        layout, form = _best_placement(local, region.device, strategy, objective, budget, permute=permute)
    else:
        form = FORMS[0]
    if form == FORMS[0]:
        found, winner = _best_circuit(
            _rearranged(local, layout), region.device, strategy, freedom, objective, budget
        )
    else:
        cnots = _additions(form.of(inverse(local), local), region.device, strategy, layout)
        found, winner = Placed.in_place(GateList.from_cnots(len(local), form.undone(cnots))), strategy
    placed = on_whole_device(
        Placed(found.gates, found.initial[layout], found.final[layout]), region, device, place=bool(place)
    )
    verdict = confirm_parity(parity, placed, device) if verify else UNCHECKED
    return routed(placed, len(parity), device, winner, verdict)


def region_for(device: Device, n_qubits: int, what: str, objective: str, *, place: bool) -> Region:
    """Return where to work. Unless it may `place` them, its first qubits are the device's first."""
    if not place:
        region = home_region(device, n_qubits, what)
        return region._replace(device=as_seen_by(objective, region.device))
    check_width(device, n_qubits, what)
    region = compact_region(device, n_qubits + n_qubits // 4, by_errors=objective == "error")
    if len(region.qubits) < n_qubits:
        raise DeviceError(
            f"The {what} has {n_qubits} qubits, but device {device.name!r} is in pieces, and the largest "
            f"has only {len(region.qubits)}. Add the missing edges, or choose another device."
        )
    return region._replace(device=as_seen_by(objective, region.device))


def on_whole_device(placed: Placed, region: Region, device: Device, *, place: bool) -> Placed:
    if place:
        return placed.embedded(region.qubits, device.n_qubits)
    initial, final = (region.widened(layout, device.n_qubits) for layout in (placed.initial, placed.final))
    return Placed(placed.gates.moved(region.qubits, device.n_qubits), initial, final)


def _rearranged(parity: Flags, layout: Ints) -> Flags:
    holders = inverted(layout)
    return parity[holders][:, holders]


def _gate_costs(device: Device, objective: str) -> Floats:
    """Return the cost of a gate by its control and its target."""
    model, gate_cost = OBJECTIVES[objective](device), np.zeros((device.n_qubits,) * 2)
    gate_cost[model.tails, model.heads] = model.gate_cost
    return gate_cost


def _cost(parity: Flags, device: Device, strategy: str, gate_cost: Floats, layout: Ints) -> float:
    cnots = eliminated_circuit(_rearranged(parity, layout), device, strategy, permute=False)[0].gates.pairs
    return float(gate_cost[cnots[:, 0], cnots[:, 1]].sum())


def _best_placement(
    parity: Flags, device: Device, strategy: str, objective: str, budget: Budget, *, permute: bool
) -> tuple[Ints, Form]:
    """Anneal a layout for each form of the matrix. Only the first form can leave a permutation at the end."""
    gate_cost, undone = _gate_costs(device, objective), inverse(parity)
    forms = FORMS[:1] if permute else FORMS

    def cost(matrix: Flags, layout: Ints) -> float:
        return float(gate_cost[tuple(_additions(matrix, device, strategy, layout).T)].sum())

    share = 10.0 ** (budget.effort - 1) / len(forms)
    trials = [
        partial(
            annealed_placement,
            partial(cost, form.of(undone, parity)),
            len(parity),
            share,
            budget.seed + number,
        )
        for number, form in enumerate(forms)
    ]
    found = budget.run(
        "placing", trials, fallbacks=[(np.inf, np.arange(len(parity), dtype=np.int32))] * len(forms)
    )
    best = min(range(len(forms)), key=lambda number: found[number][0])
    return found[best][1], forms[best]


def _additions(matrix: Flags, device: Device, strategy: str, layout: Ints) -> Ints:
    return STRATEGIES[strategy](_rearranged(matrix, layout), device)


def _best_circuit(
    parity: Flags, device: Device, strategy: str, freedom: Freedom, objective: str, budget: Budget
) -> tuple[Placed, str]:
    """Work on a connected device of the matrix's size."""
    if strategy in STRATEGIES:
        return eliminated_circuit(parity, device, strategy, permute=freedom.permute)
    # The beam takes any circuit for the matrix, and forgets how it was written.
    any_circuit = eliminated_circuit(parity, device, "rowcol", permute=False)[0].gates
    found = (
        [eliminated_circuit(parity, device, "auto", permute=freedom.permute)] if strategy == "auto" else []
    )
    route = beam_route(
        any_circuit, device, CNOT_MOVES, freedom, objective, budget, len(any_circuit) if found else None
    )
    if route is not None:
        gates = GateList.from_cnots(len(parity), cnots_of(route.skeleton))
        found.append((Placed(gates, route.initial[:], route.final[:]), "beam"))
    cost = OBJECTIVES[objective](device).cost
    return min(found, key=lambda entry: cost(skeleton_of(entry[0].gates)))


def eliminated_circuit(parity: Flags, device: Device, strategy: str, *, permute: bool) -> tuple[Placed, str]:
    """Return the circuit of an invertible matrix, with qubit i starting on qubit i, and its strategy."""
    region = home_region(device, len(parity), "matrix")
    # The additions that undo the inverse are the circuit, in time order, and leave any permutation last.
    undone = inverse(padded(parity, region.device.n_qubits))
    additions, winner = eliminate(undone, region.device, strategy, permute=permute)
    placed = Placed.in_place(GateList.from_cnots(device.n_qubits, region.qubits[additions]))
    if permute:
        final = region.widened(inverted(columns_left(undone, additions)), device.n_qubits)
        placed = placed._replace(final=final)
    return placed, winner


def confirm_parity(parity: Flags, placed: Placed, device: Device) -> Verdict:
    """Prove that the CNOTs of `placed` fit `device` and compute `parity`, or raise `VerificationError`."""
    cnots = placed.gates.pairs
    if not are_edges(device, cnots).all():
        raise VerificationError("The circuit has a gate off the device's edges. Please report this bug.")
    # A spare qubit that meets no gate and ends where it began is right as it is.
    takes_part = np.isin(placed.initial, cnots) | (placed.initial != placed.final)
    takes_part[: len(parity)] = True
    size = int(takes_part.sum())
    row_of = np.where(takes_part, np.cumsum(takes_part) - 1, size)[inverted(placed.initial)]
    rows = replayed(np.eye(size + 1, size, dtype=np.bool_), row_of[cnots])
    if [rows[row] for row in row_of[placed.final[takes_part]]] != as_integers(padded(parity, size)):
        raise VerificationError("The circuit does not compute its matrix. Please report this bug.")
    return Verdict("equal", "parity matrix")
