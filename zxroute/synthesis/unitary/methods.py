"""For each kind of object, the circuits that a strategy offers. "auto" offers all that may be shortest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.placed import Placed, inverted
from zxroute.device.model import Device, subdevice
from zxroute.gf2.integers import from_integers
from zxroute.runtime.arrays import Complexes, Floats, Ints
from zxroute.runtime.budget import Budget
from zxroute.synthesis.phase.network import Goal
from zxroute.synthesis.phase.strategies import best_network
from zxroute.synthesis.unitary.board import Board
from zxroute.synthesis.unitary.centre import central_region, dense_regions
from zxroute.synthesis.unitary.columns import by_columns
from zxroute.synthesis.unitary.cosine_sine import cosine_sine, is_diagonal
from zxroute.synthesis.unitary.inputs import MOST_TERMS, check_terms_fit
from zxroute.synthesis.unitary.numerical import Fitter
from zxroute.synthesis.unitary.schmidt import by_schmidt, halves_of
from zxroute.synthesis.unitary.sparse import SparseState, by_merging
from zxroute.synthesis.unitary.sparse_tree import by_sparse_tree
from zxroute.synthesis.unitary.walks import (
    WIDEST_MULTIPLEXER,
    Walk,
    multiplexer_walk,
    permuting_walk,
    walk_along,
)
from zxroute.synthesis.unitary.walsh import n_bits, spectrum, unwrapped_phases

_WIDEST_RIVALRY = 16  # qubits plus inputs of an isometry that "auto" builds both ways
_MOST_PARITIES = 600  # A longer phase polynomial is left to the stairs.
_WALK_SIZES = ((), (8,), (8, 10), (8, 10))  # by effort: the last qubits of a diagonal that a walk may take
_WIDEST_SCHMIDT = (0, 16, 18, 22)  # by effort. Beyond 16 qubits it takes minutes.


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
        by_parity = np.outer(spectrum(angles), [0, 1]).ravel()
        if budget.effort and n_qubits <= WIDEST_MULTIPLEXER:
            walk = _walk(by_parity, 0.0, board.device, _count(stairs), budget.effort)
            if walk is not None:
                yield Offer(walk, region, "walk")
        yield from _network_offers(by_parity, 0.0, stairs, device, budget)


def block_offer(
    blocks: Complexes, device: Device, strategy: str, budget: Budget, *, exact: bool
) -> tuple[Offer, Complexes]:
    """Apply to qubit 0 the block that the other qubits pick. Also return the diagonal that is left out."""
    n_qubits = n_bits(len(blocks)) + 1
    region = central_region(device, n_qubits)
    board = Board(subdevice(device, region))
    left = board.blocks(0, range(1, n_qubits), blocks).ravel()
    if not exact:
        return Offer(board.placed(), region, "stair"), left
    offers = _closing_offers(board, region, unwrapped_phases(left), budget.effort * (strategy == "auto"))
    return shortest(offers), np.ones_like(left)


def diagonal_offers(entries: Complexes, device: Device, strategy: str, budget: Budget) -> list[Offer]:
    phases, region = unwrapped_phases(entries), central_region(device, n_bits(len(entries)))
    board = Board(subdevice(device, region))
    offers = _closing_offers(board, region, phases, budget.effort * (strategy == "auto"))
    if strategy == "auto":
        coefficients = spectrum(phases)
        offers += _network_offers(-2 * coefficients, float(coefficients[0]), shortest(offers), device, budget)
    return offers


def isometry_offers(columns: Complexes, device: Device, strategy: str, budget: Budget) -> list[Offer]:
    n_qubits, n_inputs = map(n_bits, columns.shape)
    is_auto, n_fresh = strategy == "auto", n_qubits - n_inputs
    if is_auto and not n_fresh and is_diagonal(columns):
        return diagonal_offers(columns.diagonal(), device, strategy, budget)
    offers, search = [], strategy != "csd" and budget.effort > 0
    if strategy == "columns" or (is_auto and n_fresh and n_qubits + n_inputs <= _WIDEST_RIVALRY):
        region = central_region(device, n_qubits)
        offers.append(Offer(by_columns(columns, subdevice(device, region)), region, "columns"))
    if strategy == "csd" or is_auto:
        offers.append(_cosine_sine_offer(columns, device, None, search=search))
    fitter = Fitter(columns.shape, budget)
    if strategy == "numerical" or (is_auto and search and fitter.may_beat(_count(shortest(offers)))):
        offers.append(_cosine_sine_offer(columns, device, fitter, search=search))
    return offers


def state_offers(vector: Complexes, device: Device, strategy: str, budget: Budget) -> list[Offer]:
    n_qubits, indices = n_bits(len(vector)), np.flatnonzero(vector)
    is_auto, offers = strategy == "auto", []
    if strategy == "tree" or is_auto or n_qubits == 1:
        region = central_region(device, n_qubits)
        offers.append(Offer(by_columns(vector[:, None], subdevice(device, region)), region, "tree"))
    may_split = is_auto and n_qubits <= _WIDEST_SCHMIDT[budget.effort]
    if n_qubits > 1 and (strategy == "schmidt" or may_split):
        offers.append(_schmidt_offer(vector, device, None, search=is_auto))
    if strategy == "sparse" or (is_auto and len(indices) <= min(len(vector) // n_qubits, MOST_TERMS)):
        check_terms_fit(len(indices))
        bits = (indices >> np.arange(n_qubits)[:, None] & 1).astype(np.bool_)
        offers.append(sparse_offer(SparseState(bits, vector[indices]), device, budget))
    if n_qubits > 1 and (strategy == "numerical" or may_split):
        fitter = Fitter((len(vector), 1), budget)
        offers.append(_schmidt_offer(vector, device, fitter, search=True))
        if fitter.takes(len(vector), 1) and fitter.may_beat(_count(shortest(offers))):
            offers.append(_cosine_sine_offer(vector[:, None], device, fitter, search=True))
    return offers


def sparse_offer(state: SparseState, device: Device, budget: Budget) -> Offer:
    """Offer the shortest of a tree, and of merges on a ball and on the same qubits in order.

    Neighbouring qubits often go together, which the second keeps.
    """
    n_qubits, n_terms = state.bits.shape
    ball, offers = central_region(device, n_qubits), []
    if n_terms**2 >= n_qubits:  # With fewer, bringing each qubit to the centre costs too much.
        offers.append(Offer(by_sparse_tree(state, subdevice(device, ball), budget.seed), ball, "sparse"))
    for region in [ball] if (ball == np.sort(ball)).all() else [ball, np.sort(ball)]:
        merges = by_merging(state, subdevice(device, region), min(map(_count, offers), default=np.inf))
        if merges is not None:
            offers.append(Offer(merges, region, "sparse"))
    return shortest(offers)


def shortest(offers: Sequence[Offer]) -> Offer:
    return min(offers, key=_count)


def _count(offer: Offer) -> int:
    return two_qubit_count(offer.placed.gates)


def _cosine_sine_offer(columns: Complexes, device: Device, fitter: Fitter | None, *, search: bool) -> Offer:
    n_qubits, n_inputs = map(n_bits, columns.shape)
    widths = range(3, (n_qubits + n_inputs + 1) // 2 + 1)
    unfitted = [width for width in widths if fitter is None or not fitter.takes(1 << width, 1 << width)]
    region = _nested_region(device, n_qubits, unfitted, search)
    placed = cosine_sine(columns, subdevice(device, region), search=search, fitter=fitter)
    return Offer(placed, region, "csd" if fitter is None else "numerical")


def _schmidt_offer(vector: Complexes, device: Device, fitter: Fitter | None, *, search: bool) -> Offer:
    low, high = halves_of(device, n_bits(len(vector)))
    region = np.array(low + high, dtype=np.int32)
    placed = by_schmidt(vector, subdevice(device, region), len(low), search=search, fitter=fitter)
    return Offer(placed, region, "schmidt" if fitter is None else "numerical")


def _closing_offers(board: Board, region: Ints, phases: Floats, effort: int) -> list[Offer]:
    """End a board on `region` with a diagonal: by stairs alone, and with a walk on the last few qubits."""
    qubits, forks = list(range(len(region))), []
    for n_left in sorted({min(size, len(region)) for size in _WALK_SIZES[effort]}, reverse=True):
        qubits, phases = board.narrow_diagonal(phases, qubits, n_left)
        forks.append((board.copy(), qubits, spectrum(phases)))
    board.diagonal(phases, qubits)
    offers = [Offer(board.placed(), region, "stair")]
    for fork, qubits, coefficients in forks:
        part = fork.gather(qubits)
        n_gates = _count(shortest(offers)) - two_qubit_count(fork.placed().gates)
        if (walk := _walk(-2 * coefficients, float(coefficients[0]), part, n_gates, effort)) is not None:
            fork.append(walk, qubits)
            offers.append(Offer(fork.placed(), region, "walk"))
    return offers


def _walk(angles: Floats, phase: float, device: Device, n_gates: int, effort: int) -> Placed | None:
    """Rotate each parity s by angles[s] in fewer than `n_gates` CNOTs, with qubit i starting on wire i."""
    wanted = _parities_to_beat(angles, n_gates)
    walk = permuting_walk(device, set(wanted), n_gates - 1, effort) if wanted else None
    return None if walk is None else _placed(walk, angles, phase, np.arange(device.n_qubits, dtype=np.int32))


def _network_offers(
    angles: Floats, phase: float, rival: Offer, device: Device, budget: Budget
) -> list[Offer]:
    """Rotate each parity s by angles[s], as a phase polynomial. Every qubit may start and end anywhere."""
    n_qubits, wanted = len(rival.region), _parities_to_beat(angles, _count(rival))
    is_dense = 2 * len(wanted) >= len(angles)
    if not 0 < len(wanted) <= _MOST_PARITIES or (is_dense and budget.effort < 2):
        return []
    goal = Goal(from_integers(wanted, n_qubits), np.eye(n_qubits, dtype=np.bool_))
    part = subdevice(device, rival.region)
    cnots, layout, name = best_network(goal, part, "auto", budget, place=True, permute=True)
    walk = walk_along(inverted(layout)[cnots].tolist(), n_qubits, set(wanted))
    return [Offer(_placed(walk, angles, phase, layout), rival.region, name)]


def _parities_to_beat(angles: Floats, n_gates: int) -> list[int]:
    """Return the parities that turn, or none if `n_gates` is down to a CNOT for each that needs one."""
    parities = np.flatnonzero(angles[1:]) + 1
    return parities.tolist() if np.count_nonzero(parities & parities - 1) < n_gates else []


def _placed(walk: Walk, angles: Floats, phase: float, layout: Ints) -> Placed:
    gates = replace(walk.gates(angles).moved(layout, len(layout)), global_phase=phase)
    return Placed(gates, layout, layout[np.argsort(walk.ends)])


def _nested_region(device: Device, n_qubits: int, sizes: Sequence[int], search: bool) -> Ints:
    """Choose between a ball and a dense region, by what the multiplexers of these sizes would cost in all."""
    ball = central_region(device, n_qubits).tolist()
    regions = [ball, *(dense_regions(device, [seed], n_qubits)[0] for seed in ball[: 2 * search])]

    def cost(region: list[int]) -> int:
        parts = [subdevice(device, region[:size]) for size in sizes]
        walks = [multiplexer_walk(part, closed=False, search=search) for part in parts]
        return sum(
            (len(walk.rows) - len(walk.parities)) << 2 * depth for depth, walk in enumerate(walks[::-1])
        )

    return np.array(min(regions, key=cost), dtype=np.int32)
