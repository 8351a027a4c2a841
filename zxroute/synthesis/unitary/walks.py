"""Walks: CNOT circuits on whose wires every wanted parity appears, to be given its rotation.

A stair spends most of its gates on no new parity. On a few wires, a beam search finds walks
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
from zxroute.synthesis.unitary.walk_search import Closing, WalkSearch

WIDEST_MULTIPLEXER = 6  # On more wires the search does not beat the stairs.
_WIDTH = 300  # of the beam, at effort 1
_MOST_NAMES = 1 << 16  # in all its states, which narrows it on many wires
_WIRE_WEIGHTS = (0.3, 0.7)  # of a wire that holds the wrong parity. Each is tried.
_DISTANCE_WEIGHT = 0.1  # of each CNOT that a qubit is from standing alone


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


def permuting_walk(device: Device, wanted: set[int], most_gates: int, effort: int) -> Walk | None:
    """Search for a walk that leaves each qubit alone on some wire."""
    search = WalkSearch(device)
    closing = Closing(np.zeros((device.n_qubits, len(search.distance))), _DISTANCE_WEIGHT * search.distance)
    width = effort * min(_WIDTH, _MOST_NAMES >> device.n_qubits)
    cnots = search.run(wanted, closing, width, most_gates)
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
    if search and n_wires <= WIDEST_MULTIPLEXER:
        values = np.arange(2 * alone)
        faults = np.tile(values >= alone, (n_wires, 1)).astype(np.float64)
        faults[-1] = values != alone if closed else values < alone
        for weight in _WIRE_WEIGHTS:
            closing = Closing(weight * faults, np.zeros(2 * alone))
            cnots = WalkSearch(device).run(wanted, closing, _WIDTH, len(cnots) - 1) or cnots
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
