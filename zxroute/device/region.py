"""The part of a device that serves work whose qubit i must be on device qubit i."""

from typing import NamedTuple

import numpy as np

from zxroute.arrays import Ints
from zxroute.device.model import UNREACHABLE, Device, check_width, coupling_of, subdevice
from zxroute.device.steiner import joining_qubits
from zxroute.errors import DeviceError


class Region(NamedTuple):
    """A connected part of a device."""

    device: Device  # the part alone, numbered from 0
    qubits: Ints  # what the whole device calls its qubits, in rising order

    def widened(self, layout: Ints, n_qubits: int) -> Ints:
        """Turn a layout of the part into one of the whole device, whose other qubits stay where they are."""
        whole = np.arange(n_qubits, dtype=np.int32)
        whole[self.qubits] = self.qubits[layout]
        return whole


def home_region(device: Device, n_qubits: int, what: str) -> Region:
    """Return the first `n_qubits` qubits of `device`, and any spare ones that are needed to join them.

    Raises:
        DeviceError: The device is too narrow for `what`, or those qubits lie in different pieces.
    """
    check_width(device, n_qubits, what)
    apart = coupling_of(device).distance[0, :n_qubits] == UNREACHABLE
    if apart.any():
        raise DeviceError(
            f"The {what} needs qubits 0 to {n_qubits - 1} of device {device.name!r}, but no path joins "
            f"qubits 0 and {apart.argmax()}. Add the missing edges, or number a connected piece from 0."
        )
    if n_qubits == device.n_qubits:
        return Region(device, np.arange(n_qubits, dtype=np.int32))
    qubits = joining_qubits(device, np.arange(device.n_qubits) < n_qubits)
    return Region(subdevice(device, qubits), qubits)
