"""For each kind of object, the circuits that a strategy offers. "auto" offers all that may be shortest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.placed import Placed, inverted
from zxroute.device.model import Device, subdevice
from zxroute.runtime.arrays import Complexes, Floats, Ints
from zxroute.runtime.budget import Budget
from zxroute.synthesis.linear.parity import from_integers
from zxroute.synthesis.phase.network import Goal
from zxroute.synthesis.phase.strategies import best_network
from zxroute.synthesis.unitary.board import Board
from zxroute.synthesis.unitary.centre import central_region, dense_regions
from zxroute.synthesis.unitary.columns import by_columns
from zxroute.synthesis.unitary.cosine_sine import cosine_sine, is_diagonal
from zxroute.synthesis.unitary.inputs import MOST_TERMS, check_terms_fit
from zxroute.synthesis.unitary.schmidt import by_schmidt, halves_of
from zxroute.synthesis.unitary.sparse import SparseState, by_merging
from zxroute.synthesis.unitary.walks import WIDEST_SEARCH, Walk, multiplexer_walk, permuting_walk, walk_along
from zxroute.synthesis.unitary.walsh import n_bits, spectrum, unwrapped_phases

_WIDEST_RIVALRY = 16  # qubits plus inputs of an isometry that "auto" builds both ways
_MOST_PARITIES = 600  # A longer phase polynomial is left to the stairs.
_WIDEST_SCHMIDT = 16  # Beyond this its few per cent cost minutes.


class Offer(NamedTuple):
    placed: Placed  # on the part of the device that `region` lists
    region: Ints
    strategy: str


def multiplexer_offers(angles: Floats, device: Device, strategy: str, budget: Budget) -> Iterator[Offer]:
    """Rotate qubit 0 about Z, by the angle that the other qubits pick."""
    n_qubits = n_bits(len(angles)) + 1
    region = central_region(device, n_qubits)
    board = Board(subdevice(device, region))
    board.rotations(0, range(1, n_qubits), angles)
    stairs = Offer(board.placed(), region, "stair")
    yield stairs
    if strategy == "auto" and len(stairs.placed.gates.phases) <= _MOST_PARITIES:
        yield from _parity_offers(np.outer(spectrum(angles), [0, 1]).ravel(), 0.0, stairs, device, budget)


def block_offer(blocks: Complexes, device: Device, *, exact: bool) -> tuple[Offer, Complexes]:
    """Apply to qubit 0 the block that the other qubits pick. Also return the diagonal that is left out."""
    n_qubits = n_bits(len(blocks)) + 1
    region = central_region(device, n_qubits)
    board = Board(subdevice(device, region))
    left = board.blocks(0, range(1, n_qubits), blocks).ravel()
    if exact:
        board.diagonal(unwrapped_phases(left))
    return Offer(board.placed(), region, "stair"), np.ones_like(left) if exact else left


def diagonal_offers(entries: Complexes, device: Device, strategy: str, budget: Budget) -> Iterator[Offer]:
    phases = unwrapped_phases(entries)
    region = central_region(device, n_bits(len(entries)))
    board = Board(subdevice(device, region))
    board.diagonal(phases)
    stairs = Offer(board.placed(), region, "stair")
    yield stairs
    if strategy == "auto":
        coefficients = spectrum(phases)
        yield from _parity_offers(-2 * coefficients, float(coefficients[0]), stairs, device, budget)


def isometry_offers(columns: Complexes, device: Device, strategy: str, budget: Budget) -> Iterator[Offer]:
    n_qubits, n_inputs = map(n_bits, columns.shape)
    is_auto, n_fresh = strategy == "auto", n_qubits - n_inputs
    if is_auto and not n_fresh and is_diagonal(columns):
        yield from diagonal_offers(columns.diagonal(), device, strategy, budget)
        return
    if strategy == "columns" or (is_auto and n_fresh and n_qubits + n_inputs <= _WIDEST_RIVALRY):
        region = central_region(device, n_qubits)
        yield Offer(by_columns(columns, subdevice(device, region)), region, "columns")
    if strategy == "csd" or is_auto:
        search = is_auto and budget.effort > 0
        region = _nested_region(device, n_qubits, (n_qubits + n_inputs + 1) // 2, search)
        yield Offer(cosine_sine(columns, subdevice(device, region), search=search), region, "csd")


def state_offers(vector: Complexes, device: Device, strategy: str, budget: Budget) -> Iterator[Offer]:
    n_qubits, indices = n_bits(len(vector)), np.flatnonzero(vector)
    is_auto = strategy == "auto"
    if strategy == "tree" or is_auto or n_qubits == 1:
        region = central_region(device, n_qubits)
        yield Offer(by_columns(vector[:, None], subdevice(device, region)), region, "tree")
    if n_qubits > 1 and (
        strategy == "schmidt" or (is_auto and budget.effort and n_qubits <= _WIDEST_SCHMIDT)
    ):
        low, high = halves_of(device, n_qubits)
        region = np.array(low + high, dtype=np.int32)
        yield Offer(
            by_schmidt(vector, subdevice(device, region), len(low), search=is_auto), region, "schmidt"
        )
    if strategy == "sparse" or (is_auto and len(indices) <= min(len(vector) // n_qubits, MOST_TERMS)):
        check_terms_fit(len(indices))
        bits = (indices >> np.arange(n_qubits)[:, None] & 1).astype(np.bool_)
        yield sparse_offer(SparseState(bits, vector[indices]), device)


def sparse_offer(state: SparseState, device: Device) -> Offer:
    """Offer the better of a ball and, since neighbouring qubits often go together, the qubits in order."""
    ball = central_region(device, len(state.bits))
    regions = (
        [ball] if (ball == np.sort(ball)).all() or len(state.amplitudes) > 256 else [ball, np.sort(ball)]
    )
    return shortest([Offer(by_merging(state, subdevice(device, at)), at, "sparse") for at in regions])


def shortest(offers: Sequence[Offer]) -> Offer:
    return min(offers, key=lambda offer: two_qubit_count(offer.placed.gates))


def _parity_offers(
    angles: Floats, phase: float, rival: Offer, device: Device, budget: Budget
) -> Iterator[Offer]:
    """Rotate each parity s by angles[s], as a phase polynomial. Every qubit may end anywhere."""
    n_qubits, most_gates = len(rival.region), two_qubit_count(rival.placed.gates) - 1
    parities = np.flatnonzero(angles[1:]) + 1
    if len(parities) > _MOST_PARITIES or np.count_nonzero(parities & parities - 1) > most_gates:
        return
    wanted, part = set(parities.tolist()), subdevice(device, rival.region)
    is_dense = 2 * len(wanted) >= len(angles)
    walks: list[tuple[Walk | None, Ints, str]] = []
    if budget.effort and n_qubits <= WIDEST_SEARCH:
        walks.append((permuting_walk(part, wanted, most_gates), np.arange(n_qubits, dtype=np.int32), "walk"))
    if budget.effort > 1 or not is_dense:
        goal = Goal(from_integers(parities.tolist(), n_qubits), np.eye(n_qubits, dtype=np.bool_))
        cnots, layout, name = best_network(goal, part, "auto", budget, place=True, permute=True)
        walks.append((walk_along(inverted(layout)[cnots].tolist(), n_qubits, wanted), layout, name))
    for walk, layout, name in walks:
        if walk is not None:
            gates = replace(walk.gates(angles).moved(layout, n_qubits), global_phase=phase)
            placed = Placed(gates, layout, layout[np.argsort(walk.ends)])
            yield Offer(placed, rival.region, name)


def _nested_region(device: Device, n_qubits: int, widest: int, search: bool) -> Ints:
    """Choose between a ball and a dense region, by what the multiplexers of each size would cost in all."""
    ball = central_region(device, n_qubits).tolist()
    regions = [ball, *(dense_regions(device, [seed], n_qubits)[0] for seed in ball[: 2 * search])]

    def cost(region: list[int]) -> int:
        parts = [subdevice(device, region[:size]) for size in range(3, widest + 1)]
        walks = [multiplexer_walk(part, closed=False, search=search) for part in parts]
        return sum(
            (len(walk.rows) - len(walk.parities)) << 2 * depth for depth, walk in enumerate(walks[::-1])
        )

    return np.array(min(regions, key=cost), dtype=np.int32)
