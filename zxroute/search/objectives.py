"""What a search may be asked to minimise."""

from zxroute.device.model import Device
from zxroute.search.polish import Polisher
from zxroute.search.terrain import terrain_of

OBJECTIVES = ("count", "depth")
_DEPTH_PRICE = 4.0  # of a layer, in gates


def polisher_for(device: Device, objective: str) -> Polisher:
    """Return the terrain and the prices of `objective`, in the form that can also lower them."""
    return Polisher(terrain_of(device), _DEPTH_PRICE if objective == "depth" else 0.0)
