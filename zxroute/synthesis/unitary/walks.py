"""Walks: CNOT circuits on whose wires every wanted parity appears, to be given its rotation.

A stair spends most of its gates on no new parity. On up to six wires, a beam search finds walks
that waste few. They depend on the wires alone, so one serves every multiplexer of a large unitary.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.device.model import Device
from zxroute.runtime.arrays import Floats, Ints
from zxroute.synthesis.unitary.blocks import without_zeros
from zxroute.synthesis.unitary.centre import neighbors_of, path_between
from zxroute.synthesis.unitary.stairs import Cnots, Roles, ruler, stairs_to

WIDEST_SEARCH = 6  # The parities still wanted are the bits of one word.

_WIDTH = 300
_CLOSING_WEIGHTS = (0.3, 0.7)
_MIXERS = np.random.default_rng(0).integers(1 << 63, size=WIDEST_SEARCH + 1, dtype=np.uint64) | np.uint64(1)


class Walk(NamedTuple):
    rows: Ints  # its CNOTs, with an RZ where each wanted parity first appears
    parities: list[int]  # of those rotations, as masks of wires
    ends: list[int]  # the parity that each wire is left with

    def gates(self, angles: Floats) -> GateList:
        """Return the walk with a rotation by angles[s] on each parity s."""
        return without_zeros(len(self.ends), self.rows, angles[self.parities])


def walk_along(cnots: Cnots, n_wires: int, wanted: set[int]) -> Walk:
    held = [1 << wire for wire in range(n_wires)]
    rows, parities, missing = [], [], set(wanted)
    for control, target in [(wire, wire) for wire in range(n_wires)] + cnots:
        if control != target:
            rows.append((Kind.CX, control, target))
            held[target] ^= held[control]
        if held[target] in missing:
            missing.remove(held[target])
            rows.append((Kind.RZ, target, target))
            parities.append(held[target])
    return Walk(np.array(rows, dtype=np.int32).reshape(-1, 3), parities, held)


def permuting_walk(device: Device, wanted: set[int], most_gates: int) -> Walk | None:
    """Search for a walk that leaves each qubit alone on some wire."""
    surplus = np.bitwise_count(np.arange(1 << device.n_qubits)) - 1.0
    cnots = _shortest(device, wanted, np.tile(surplus, (device.n_qubits, 1)), most_gates)
    return None if cnots is None else walk_along(cnots, device.n_qubits, wanted)


@lru_cache(maxsize=256)
def multiplexer_walk(device: Device, *, closed: bool, search: bool) -> Walk:
    """Return a walk for a multiplexer on the last wire, which may leave the controls in another basis.

    Unless `closed`, it may also leave a parity of the controls added to the target.
    """
    n_wires = device.n_qubits
    alone = 1 << n_wires - 1
    wanted = set(range(alone, 2 * alone))
    cnots = min((_carried_stairs(device, centre, closed) for centre in range(n_wires)), key=len)
    if search and n_wires <= WIDEST_SEARCH:
        values = np.arange(2 * alone)
        faults = np.tile(values >= alone, (n_wires, 1)).astype(np.float64)
        faults[-1] = values != alone if closed else values < alone
        cnots = _shortest(device, wanted, faults, len(cnots) - 1) or cnots
    return walk_along(cnots, n_wires, wanted)


def _carried_stairs(device: Device, centre: int, closed: bool) -> Cnots:
    """Carry the last wire to `centre`, at two CNOTs a step, tour the stairs there, and carry it back."""
    last = device.n_qubits - 1
    steps = pairwise(path_between(device, last, centre))
    carry = [cnot for here, there in steps for cnot in ((here, there), (there, here))]
    roles = Roles(centre, (2 << last) - 1 ^ 1 << centre)
    stairs = stairs_to(neighbors_of(device), roles)
    tour = [cnot for bit in [*ruler(last), *([-1] if closed else [])] for cnot in stairs[bit].cnots]
    return carry + tour + carry[::-1]


def _shortest(device: Device, wanted: set[int], faults: Floats, most_gates: int) -> Cnots | None:
    best = None
    for weight in _CLOSING_WEIGHTS:
        found = _search(device, wanted, weight * faults, most_gates)
        if found is not None:
            best, most_gates = found, len(found) - 1
    return best


def _search(device: Device, wanted: set[int], faults: Floats, most_gates: int) -> Cnots | None:
    """Find a walk that leaves each wire w with a parity s for which faults[w, s] is zero.

    A state is ranked by the parities that it lacks plus the faults of its wires.
    """
    wires = np.arange(device.n_qubits)
    moves = np.array([*device.edges, *(edge[::-1] for edge in device.edges)], dtype=np.int64).reshape(-1, 2)
    held = (1 << wires)[None].astype(np.uint64)
    missing = np.array([sum(1 << parity for parity in wanted if parity & parity - 1)], dtype=np.uint64)
    history: list[np.ndarray] = []
    while missing[0] or faults[wires, held[0]].any():
        if len(history) >= most_gates:
            return None
        fresh = held[:, moves[:, 0]] ^ held[:, moves[:, 1]]
        missing = (missing[:, None] & ~(np.uint64(1) << fresh)).ravel()
        held = np.where(wires == moves[:, 1:], fresh[:, :, None], held[:, None]).reshape(-1, len(wires))
        keys = held @ _MIXERS[: len(wires)] + (missing ^ missing >> np.uint64(31)) * _MIXERS[-1]
        distinct = np.unique(keys, return_index=True)[1]
        scores = np.bitwise_count(missing[distinct]) + faults[wires, held[distinct]].sum(axis=1)
        kept = distinct[np.argsort(scores, kind="stable")[:_WIDTH]]
        held, missing = held[kept], missing[kept]
        history.append(kept)
    cnots, state = [], 0
    for kept in history[::-1]:
        state, move = divmod(int(kept[state]), len(moves))
        cnots.append((int(moves[move, 0]), int(moves[move, 1])))
    return cnots[::-1]
