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
    from zxroute.drawing.draw import draw
    from zxroute.io.files import load
    from zxroute.plugins.cirq_router import CirqRouter
    from zxroute.plugins.pennylane_transform import pennylane_transform
    from zxroute.plugins.pytket_pass import pytket_pass
    from zxroute.plugins.pyzx_dropins import install
    from zxroute.results import Reduced, Routed
    from zxroute.routing.api import route
    from zxroute.routing.evolution.api import synthesize_evolution
    from zxroute.routing.extraction import extract_circuit
    from zxroute.routing.optimization import optimize
    from zxroute.routing.stabilizer_states import synthesize_stabilizer_state
    from zxroute.synthesis.extraction.trace import trace_extraction
    from zxroute.synthesis.linear.cliffords import synthesize_clifford
    from zxroute.synthesis.linear.gauss import gauss
    from zxroute.synthesis.linear.grid_depth import synthesize_cnots_with_ancillas
    from zxroute.synthesis.linear.synthesis import synthesize_cnots
    from zxroute.synthesis.phase.polynomial import PhasePolynomial
    from zxroute.synthesis.phase.synthesis import synthesize_phase_polynomial
    from zxroute.synthesis.unitary.api import (
        synthesize_diagonal,
        synthesize_isometry,
        synthesize_multiplexer,
        synthesize_state,
        synthesize_unitary,
    )
    from zxroute.tcount.api import reduce_t_count
    from zxroute.tcount.staircase import toffoli_staircase
    from zxroute.verification.verify import verify

__version__ = "0.1.0"

__all__ = [
    "CirqRouter",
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
    "optimize",
    "pennylane_transform",
    "pytket_pass",
    "reduce_t_count",
    "route",
    "route_files",
    "synthesize_clifford",
    "synthesize_cnots",
    "synthesize_cnots_with_ancillas",
    "synthesize_diagonal",
    "synthesize_evolution",
    "synthesize_isometry",
    "synthesize_multiplexer",
    "synthesize_phase_polynomial",
    "synthesize_stabilizer_state",
    "synthesize_state",
    "synthesize_unitary",
    "toffoli_staircase",
    "trace_extraction",
    "verify",
]

_HOMES = {
    "Device": "device.model",
    "Routed": "results",
    "Verdict": "circuit.verdict",
    "load": "io.files",
    "verify": "verification.verify",
    "gauss": "synthesis.linear.gauss",
    "synthesize_clifford": "synthesis.linear.cliffords",
    "synthesize_cnots": "synthesis.linear.synthesis",
    "extract_circuit": "routing.extraction",
    "trace_extraction": "synthesis.extraction.trace",
    "route": "routing.api",
    "route_files": "batch.api",
    "PhasePolynomial": "synthesis.phase.polynomial",
    "synthesize_phase_polynomial": "synthesis.phase.synthesis",
    "synthesize_cnots_with_ancillas": "synthesis.linear.grid_depth",
    "synthesize_multiplexer": "synthesis.unitary.api",
    "synthesize_diagonal": "synthesis.unitary.api",
    "synthesize_state": "synthesis.unitary.api",
    "synthesize_isometry": "synthesis.unitary.api",
    "synthesize_unitary": "synthesis.unitary.api",
    "synthesize_evolution": "routing.evolution.api",
    "synthesize_stabilizer_state": "routing.stabilizer_states",
    "draw": "drawing.draw",
    "install": "plugins.pyzx_dropins",
    "CirqRouter": "plugins.cirq_router",
    "pennylane_transform": "plugins.pennylane_transform",
    "pytket_pass": "plugins.pytket_pass",
    "optimize": "routing.optimization",
    "Reduced": "results",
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
