"""What a search may be asked to minimise."""

from collections.abc import Callable

from zxroute.cost.model import CostModel, count_model, depth_model, error_model
from zxroute.device.model import Device
from zxroute.errors import DeviceError, check_choice

OBJECTIVES: dict[str, Callable[[Device], CostModel]] = {
    "count": count_model,
    "depth": depth_model,
    "error": error_model,
}


def check_objective(objective: str, device: Device, *others: str) -> None:
    """Raise `InputError` unless `objective` is one of these or `others`, and suits `device`."""
    check_choice("objective", objective, (*OBJECTIVES, *others))
    if objective == "error" and not any(len(key) == 2 for key in device.errors):
        raise DeviceError(
            f"objective='error' needs error rates, but device {device.name!r} has none. "
            "Give a Qiskit backend or Target that has them, or Device(edges, errors=...)."
        )
