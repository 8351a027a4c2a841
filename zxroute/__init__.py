"""Compile quantum circuits and ZX diagrams onto real devices by synthesis instead of SWAPs.

The names below are the whole public interface; every submodule is private. Each name is imported
on first use, so that importing the package loads neither PyZX, Qiskit nor numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from zxroute.errors import DeviceError, FormatError, InputError, VerificationError, ZXRouteError

if TYPE_CHECKING:
    from zxroute.batch.api import route_files
    from zxroute.circuit.verdict import Verdict
    from zxroute.device.model import Device
    from zxroute.formats.files import load
    from zxroute.linear.cliffords import synthesize_clifford
    from zxroute.linear.gauss import gauss
    from zxroute.linear.grid_depth import synthesize_cnots_with_ancillas
    from zxroute.linear.synthesis import synthesize_cnots
    from zxroute.phase.polynomial import PhasePolynomial
    from zxroute.phase.synthesis import synthesize_phase_polynomial
    from zxroute.plugins.drawing import draw
    from zxroute.plugins.pyzx_dropins import install
    from zxroute.results import Routed
    from zxroute.routing.api import extract_circuit, route
    from zxroute.tcount.api import Reduced, reduce_t_count
    from zxroute.tcount.staircase import toffoli_staircase
    from zxroute.unitary.api import (
        synthesize_diagonal,
        synthesize_isometry,
        synthesize_multiplexer,
        synthesize_state,
        synthesize_unitary,
    )
    from zxroute.verification.verify import verify

__version__ = "0.1.0"

__all__ = [
    "Device",
    "DeviceError",
    "FormatError",
    "InputError",
    "PhasePolynomial",
    "Reduced",
    "Routed",
    "Verdict",
    "VerificationError",
    "ZXRouteError",
    "draw",
    "extract_circuit",
    "gauss",
    "install",
    "load",
    "reduce_t_count",
    "route",
    "route_files",
    "synthesize_clifford",
    "synthesize_cnots",
    "synthesize_cnots_with_ancillas",
    "synthesize_diagonal",
    "synthesize_isometry",
    "synthesize_multiplexer",
    "synthesize_phase_polynomial",
    "synthesize_state",
    "synthesize_unitary",
    "toffoli_staircase",
    "verify",
]

_HOMES = {
    "Device": "device.model",
    "Routed": "results",
    "Verdict": "circuit.verdict",
    "load": "formats.files",
    "verify": "verification.verify",
    "gauss": "linear.gauss",
    "synthesize_clifford": "linear.cliffords",
    "synthesize_cnots": "linear.synthesis",
    "extract_circuit": "routing.api",
    "route": "routing.api",
    "route_files": "batch.api",
    "PhasePolynomial": "phase.polynomial",
    "synthesize_phase_polynomial": "phase.synthesis",
    "synthesize_cnots_with_ancillas": "linear.grid_depth",
    "synthesize_multiplexer": "unitary.api",
    "synthesize_diagonal": "unitary.api",
    "synthesize_state": "unitary.api",
    "synthesize_isometry": "unitary.api",
    "synthesize_unitary": "unitary.api",
    "draw": "plugins.drawing",
    "install": "plugins.pyzx_dropins",
    "Reduced": "tcount.api",
    "reduce_t_count": "tcount.api",
    "toffoli_staircase": "tcount.staircase",
}

if not TYPE_CHECKING:  # Hidden from type checkers, so that they still catch a misspelt name.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'zxroute' has no attribute {name!r}")
        return getattr(import_module(f"zxroute.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
