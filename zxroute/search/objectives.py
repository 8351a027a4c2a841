"""What a search may be asked to minimise."""

from zxroute.cost.model import noisy_terrain_of, terrain_of
from zxroute.device.model import Device
from zxroute.errors import DeviceError, check_choice
from zxroute.search.peephole import Polisher

OBJECTIVES = ("count", "depth", "error")
_DEPTH_PRICE = 4.0  # of a layer, in gates


def check_objective(objective: str, device: Device, *others: str) -> None:
    """Raise `InputError` unless `objective` is one of these or `others`, and suits `device`."""
    check_choice("objective", objective, OBJECTIVES + others)
    if objective == "error" and not any(len(key) == 2 for key in device.errors):
        raise DeviceError(
            f"objective='error' needs error rates, but device {device.name!r} has none. "
            "Give a Qiskit backend or Target that has them, or Device(edges, errors=...)."
        )


def polisher_for(device: Device, objective: str) -> Polisher:
    """Return the terrain and the prices of `objective`, in the form that can also lower them."""
    if objective == "error":
        return Polisher(noisy_terrain_of(device))
    return Polisher(terrain_of(device), _DEPTH_PRICE if objective == "depth" else 0.0)
