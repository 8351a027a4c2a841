"""Seeing a device as a grid of any dimension, or as what is left of one."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from zxroute.device.model import Device, pieces
from zxroute.device.named import named_device
from zxroute.errors import DeviceError
from zxroute.runtime.arrays import Ints

_MISSING = -1


def lattice_of(device: Device, sites: ArrayLike | None = None) -> Ints:
    """Return the qubits of `device` by their coordinates, with the longest axis last.

    Lines in which a qubit is missing or cut off are left out. So neighbours in the array need not be coupled.

    >>> lattice_of(Device([(0, 1), (2, 3), (0, 2), (1, 3), (2, 4), (3, 5)])).tolist()
    [[0, 2, 4], [1, 3, 5]]
    """
    lattice = _recognised(device) if sites is None else _checked(sites, device)
    usable = pieces(device)[0]
    while (holes := ~np.isin(lattice, usable)).any():
        shares = [
            np.moveaxis(holes, axis, 0).reshape(size, -1).mean(axis=1)
            for axis, size in enumerate(holes.shape)
        ]
        axis = max(range(lattice.ndim), key=lambda axis: (shares[axis].max(), lattice.shape[axis]))
        lattice = np.delete(lattice, shares[axis].argmax(), axis)
    return lattice.transpose(np.argsort(lattice.shape, kind="stable")).astype(np.int32)


def _recognised(device: Device) -> Ints:
    """Qiskit's heavy-hex lattice of distance d numbers first a d by d grid, in which neighbours are near."""
    distance = round((1 + math.sqrt(6 + 10 * device.n_qubits)) / 5)
    could_be = distance % 2 and 5 * distance**2 - 2 * distance - 1 == 2 * device.n_qubits
    if could_be and device == named_device(f"heavy-hex:{distance}"):
        return np.arange(distance**2, dtype=np.int32).reshape(distance, distance)
    return _row_by_row(device)


def _row_by_row(device: Device) -> Ints:
    """Each axis shows as one difference between the numbers of coupled qubits."""
    strides = sorted({1, *(second - first for first, second in device.edges)})
    sides = [outer // inner for inner, outer in pairwise(strides)] + [-(-device.n_qubits // strides[-1])]
    if not any(outer % inner for inner, outer in pairwise(strides)):
        lattice = np.arange(np.prod(sides), dtype=np.int32).reshape(sides[::-1])
        points = np.array(
            np.unravel_index(np.array(device.edges, dtype=np.int32).reshape(-1, 2), lattice.shape)
        )
        if (np.abs(np.diff(points)).sum(axis=0) == 1).all():
            return lattice
    raise DeviceError(
        f"Device {device.name!r} is not a grid that is numbered row by row. Choose one such as 'grid:8x8', "
        "or pass sites=, an array of the qubit at each point of the grid."
    )


def _checked(sites: ArrayLike, device: Device) -> Ints:
    try:
        lattice = np.asarray(sites)
    except ValueError:
        lattice = np.empty(0)
    if lattice.ndim and lattice.dtype.kind in "iu":
        qubits = lattice[lattice != _MISSING]
        if len(np.intersect1d(qubits, np.arange(device.n_qubits))) == len(qubits):
            return lattice
    raise DeviceError(
        f"sites is not an array of different qubits of device {device.name!r}. "
        f"Give numbers from 0 to {device.n_qubits - 1} in rows of one length, and {_MISSING} for a gap."
    )
