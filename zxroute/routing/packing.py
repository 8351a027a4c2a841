"""Sharing a circuit's qubits among the pieces of a device that is not connected."""

import numpy as np
import rustworkx

from zxroute.circuit.layout import Layout
from zxroute.device.model import Device, piece_labels, pieces
from zxroute.errors import DeviceError
from zxroute.runtime.arrays import Ints

_MOST_PACKING_STEPS = 100_000


def pieces_under(layout: Layout, pairs: Ints, device: Device) -> Ints:
    """Return the piece of the device on which `layout` puts each qubit."""
    piece_of = piece_labels(device)[layout]
    apart = layout[pairs[piece_of[pairs[:, 0]] != piece_of[pairs[:, 1]]]]
    if len(apart):
        raise DeviceError(
            f"A gate joins qubits {apart[0, 0]} and {apart[0, 1]} of device {device.name!r}, but no path "
            "does. Add the missing edges, or start from a layout that keeps them in one piece."
        )
    return piece_of


def packed(pairs: Ints, device: Device) -> Ints:
    """Return a piece of the device for each qubit that gates join, the same for all that they connect."""
    graph: rustworkx.PyGraph = rustworkx.PyGraph()
    graph.extend_from_edge_list(list(set(map(tuple, pairs.tolist()))))
    groups = sorted(
        (sorted(group) for group in rustworkx.connected_components(graph) if len(group) > 1),
        key=lambda group: (-len(group), group),
    )
    homes = pieces(device)
    chosen = _bin_packing([len(group) for group in groups], [len(piece) for piece in homes])
    if chosen is None:
        raise DeviceError(
            f"The circuit joins {' and '.join(str(len(group)) for group in groups[:8])} qubits, but device "
            f"{device.name!r} is in pieces that cannot hold them, and the largest has only {len(homes[0])}. "
            "Add the missing edges, or choose another device."
        )
    piece_of = np.full(device.n_qubits, -1, dtype=np.int32)
    for group, index in zip(groups, chosen, strict=True):
        piece_of[group] = piece_labels(device)[homes[index][0]]
    return piece_of


def _bin_packing(sizes: list[int], room: list[int]) -> list[int] | None:
    """Return a bin for each of the falling `sizes`, by first fit with backtracking."""
    chosen: list[int] = []
    first = 0
    for _ in range(_MOST_PACKING_STEPS):
        if len(chosen) == len(sizes):
            return chosen
        size, tried = sizes[len(chosen)], set(room[:first])
        fitting = (at for at in range(first, len(room)) if room[at] >= size and room[at] not in tried)
        if (index := next(fitting, None)) is not None:
            chosen.append(index)
            room[index], first = room[index] - size, 0
        elif chosen:
            index = chosen.pop()
            room[index], first = room[index] + sizes[len(chosen)], index + 1
        else:
            break
    return None
