"""Compile quantum circuits and ZX diagrams onto real devices by synthesis instead of SWAPs.

The names below are the whole public interface; every submodule is private. Each name is imported
on first use, so that importing the package loads neither PyZX, Qiskit nor numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from zxroute.errors import DeviceError, FormatError, InputError, VerificationError, ZXRouteError

if TYPE_CHECKING:
    from zxroute.circuit.verdict import Verdict
    from zxroute.device.model import Device
    from zxroute.formats.files import load
    from zxroute.linear.gauss import gauss
    from zxroute.linear.synthesis import synthesize_cnots
    from zxroute.plugins.pyzx_dropins import install
    from zxroute.results import Routed
    from zxroute.routing.api import extract_circuit, route
    from zxroute.verification.verify import verify

__version__ = "0.1.0"

__all__ = [
    "Device",
    "DeviceError",
    "FormatError",
    "InputError",
    "Routed",
    "Verdict",
    "VerificationError",
    "ZXRouteError",
    "extract_circuit",
    "gauss",
    "install",
    "load",
    "route",
    "synthesize_cnots",
    "verify",
]

_HOMES = {
    "Device": "device.model",
    "Routed": "results",
    "Verdict": "circuit.verdict",
    "load": "formats.files",
    "verify": "verification.verify",
    "gauss": "linear.gauss",
    "synthesize_cnots": "linear.synthesis",
    "extract_circuit": "routing.api",
    "route": "routing.api",
    "install": "plugins.pyzx_dropins",
}

if not TYPE_CHECKING:  # Hidden from type checkers, so that they still catch a misspelt name.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'zxroute' has no attribute {name!r}")
        return getattr(import_module(f"zxroute.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
