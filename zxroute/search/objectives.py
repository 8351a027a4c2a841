"""What a search may be asked to minimise."""

from zxroute.cost.model import count_model, error_model
from zxroute.device.model import Device
from zxroute.errors import DeviceError, check_choice
from zxroute.search.peephole import Peephole

OBJECTIVES = ("count", "depth", "error")
_DEPTH_WEIGHT = 4.0  # of a layer, in gates


def check_objective(objective: str, device: Device, *others: str) -> None:
    """Raise `InputError` unless `objective` is one of these or `others`, and suits `device`."""
    check_choice("objective", objective, OBJECTIVES + others)
    if objective == "error" and not any(len(key) == 2 for key in device.errors):
        raise DeviceError(
            f"objective='error' needs error rates, but device {device.name!r} has none. "
            "Give a Qiskit backend or Target that has them, or Device(edges, errors=...)."
        )


def peephole_for(device: Device, objective: str) -> Peephole:
    """Return the cost model and the costs of `objective`, in the form that can also lower them."""
    if objective == "error":
        return Peephole(error_model(device))
    return Peephole(count_model(device), _DEPTH_WEIGHT if objective == "depth" else 0.0)
