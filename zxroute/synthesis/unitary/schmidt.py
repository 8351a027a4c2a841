"""States by the Schmidt decomposition (Yang et al., III B).

The Schmidt coefficients are prepared on one half, and copied to the other. An isometry on each half then
turns the copies into the Schmidt vectors, and absorbs whatever basis the copying left them in.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.metrics import two_qubit_count
from zxroute.circuit.placed import Placed
from zxroute.device.model import Device, subdevice
from zxroute.runtime.arrays import Complexes, Floats
from zxroute.synthesis.unitary.centre import central_region, dense_regions, neighbors_of, path_between
from zxroute.synthesis.unitary.columns import by_columns
from zxroute.synthesis.unitary.cosine_sine import cosine_sine
from zxroute.synthesis.unitary.numerical import Fitter
from zxroute.synthesis.unitary.walsh import NOISE, readings


def halves_of(device: Device, n_qubits: int) -> list[list[int]]:
    """Return two connected regions whose first qubits are coupled, as even and as dense as can be found."""
    neighbors = neighbors_of(device)

    def merit(halves: list[list[int]]) -> tuple[int, int]:
        inside = sum(other in half for half in halves for qubit in half for other in neighbors[qubit])
        return min(map(len, halves)), inside

    central = central_region(device, n_qubits).tolist()
    bridges = [(qubit, other) for qubit in central for other in neighbors[qubit] if other in central]
    return sorted(max((dense_regions(device, bridge, n_qubits) for bridge in bridges), key=merit), key=len)


def by_schmidt(
    vector: Complexes, device: Device, n_low: int, *, search: bool, fitter: Fitter | None = None
) -> Placed:
    """Prepare a state on the wires of `halves_of`, of which the first half has `n_low`."""
    n_wires = device.n_qubits
    high_vectors, weights, low_vectors = np.linalg.svd(vector.reshape(-1, 1 << n_low), full_matrices=False)
    n_shared = (int(np.count_nonzero(weights > NOISE)) - 1).bit_length()
    low, high = np.arange(n_low, dtype=np.int32), np.arange(n_low, n_wires, dtype=np.int32)
    parts, held = [], [0] * n_wires
    if n_shared:
        seed, left = _seed(weights[: 1 << n_shared], subdevice(device, range(n_shared)), fitter)
        low_vectors[: len(left)] *= left[:, None]
        for qubit, wire in enumerate(seed.final):
            held[wire] = 1 << qubit
        copying = _copying(device, low.tolist(), high.tolist(), n_shared)
        for control, target in copying:
            held[target] ^= held[control]
        parts += [seed.gates, GateList.from_cnots(n_wires, copying)]
    final = []
    for wires, vectors in ((low, low_vectors.T), (high, high_vectors)):
        order = readings([held[wire] for wire in wires[:n_shared]], range(n_shared))
        half = _isometry(vectors[:, np.argsort(order)], subdevice(device, wires), search, fitter)
        parts.append(half.gates.moved(wires, n_wires))
        final += wires[half.final].tolist()
    return Placed.in_place(concatenate(parts))._replace(final=np.array(final, dtype=np.int32))


def _seed(weights: Floats, device: Device, fitter: Fitter | None) -> tuple[Placed, Complexes]:
    """Prepare the coefficients but for their phases, which are returned for the Schmidt vectors to take."""
    column = weights[:, None].astype(np.complex128)
    tree = by_columns(column, device)
    if fitter is not None and fitter.takes(*column.shape):
        fit = fitter.fit(column, device, up_to_diagonal=True)
        if fit is not None and two_qubit_count(fit.gates) < two_qubit_count(tree.gates):
            return Placed.in_place(fit.gates), fit.left
    return tree, np.ones(len(weights), dtype=np.complex128)


def _copying(device: Device, low: Sequence[int], high: Sequence[int], count: int) -> list[tuple[int, int]]:
    """Send each of the first low wires to a high one, nearest to farthest, so that both keep full rank."""
    sender, receiver = subdevice(device, low), subdevice(device, high)
    cnots: list[tuple[int, int]] = []
    for wire in range(count):
        inward = [low[at] for at in path_between(sender, wire, 0)]
        cnots += pairwise(inward + [high[at] for at in path_between(receiver, 0, count - 1 - wire)])
    return cnots


def _isometry(columns: Complexes, device: Device, search: bool, fitter: Fitter | None) -> Placed:
    options = [cosine_sine(columns, device, search=search, fitter=fitter)]
    if 2 * columns.shape[1] < len(columns):
        options.append(by_columns(columns, device, inputs_first=True))
    return min(options, key=lambda placed: two_qubit_count(placed.gates))
