"""Where to put a device's qubits on a page, so that its edges are about one unit long."""

import networkx as nx
import numpy as np

from zxroute.device.model import Device, adjacency_of, distances_from, pieces
from zxroute.runtime.arrays import Floats

_LONGEST_ROW = 16  # A longer line is folded.
_MOST_RELAXED = 300  # qubits; each step of the relaxation visits every pair
_N_PIVOTS = 48


def positions_of(device: Device) -> Floats:
    """Return the (x, y) of each qubit: on a square lattice if the numbering fits one, and else by distances.

    >>> positions_of(Device([(0, 1), (2, 3), (0, 2)])).tolist()
    [[0.0, 0.0], [1.0, 0.0], [0.0, -1.0], [1.0, -1.0]]
    """
    joined = _joined(device)
    points = _on_lattice(joined)
    if points is None:
        return _upright(_by_distances(joined))
    width, height = np.ptp(points, axis=0)
    if not height and width >= _LONGEST_ROW:
        return _folded(len(points))
    return -points[:, ::-1] if height > 2 * width else points


def _joined(device: Device) -> Device:
    """Tie each piece to the qubit numbered before it, which is where a dead qubit usually was."""
    ties = [(int(piece[0]) - 1, int(piece[0])) for piece in pieces(device) if piece[0]]
    return Device([*device.edges, *ties]) if ties else device


def _on_lattice(device: Device) -> Floats | None:
    """Read chips that are numbered row by row: an edge to the next number goes right, and any other down."""
    edges, points = adjacency_of(device).edges, np.zeros((device.n_qubits, 2))

    def step(start: int, end: int) -> tuple[int, int]:
        return (end - start, 0) if abs(end - start) == 1 else (0, 1 if end < start else -1)

    for start, end in nx.bfs_edges(nx.Graph(device.edges), 0) if device.edges else ():
        points[end] = points[start] + step(start, end)
    fits = all(tuple(points[end] - points[start]) == step(start, end) for start, end in edges.tolist())
    return points if fits and len(np.unique(points, axis=0)) == len(points) else None


def _folded(n_qubits: int) -> Floats:
    width = int(np.ceil(np.sqrt(2 * n_qubits)))
    rows, columns = np.divmod(np.arange(n_qubits), width)
    return np.column_stack([np.where(rows % 2, width - 1 - columns, columns), -rows]).astype(float)


def _by_distances(device: Device) -> Floats:
    """Start from the two main axes of the distances to a few qubits (pivot MDS), and relax from there."""
    distance = distances_from(device, [0])
    while len(distance) < min(_N_PIVOTS, device.n_qubits):
        distance = np.vstack([distance, distances_from(device, [distance.min(axis=0).argmax()])])
    squares = distance.T.astype(float) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, spreads, _ = np.linalg.svd(centred, full_matrices=False)
    points = _unit_edges(axes[:, :2] * np.sqrt(spreads[:2]), device)
    # Qubits with the same distances, such as the leaves of a star, must start apart.
    turns = 2 * np.pi * np.arange(device.n_qubits) / device.n_qubits
    circle = np.column_stack([np.cos(turns), np.sin(turns)])
    points = circle if distance.max() <= 2 else points + 0.2 * circle
    if device.n_qubits <= _MOST_RELAXED and distance.max() > 1:
        relaxed = nx.kamada_kawai_layout(nx.Graph(device.edges), pos=dict(enumerate(points)))
        points = np.array([relaxed[qubit] for qubit in range(device.n_qubits)])
    return _unit_edges(points, device)


def _unit_edges(points: Floats, device: Device) -> Floats:
    first, second = adjacency_of(device).edges.T
    return points / np.linalg.norm(points[first] - points[second], axis=1).mean()


def _upright(points: Floats) -> Floats:
    """Turn the picture so that it is wider than high, with qubit 0 towards the top left."""
    centred = points - points.mean(axis=0)
    _, spreads, axes = np.linalg.svd(centred, full_matrices=False)
    if spreads[0] > 1.1 * spreads[1]:
        centred = centred @ axes.T
    return centred * np.where(centred[0] * (-1, 1) < 0, -1, 1)
