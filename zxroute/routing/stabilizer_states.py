"""The public function that prepares a stabiliser state on a device."""

from typing import Any

from zxroute.circuit.program import Program
from zxroute.convert.stabilizers import preparing_gates
from zxroute.device.model import check_width
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import check_choice
from zxroute.results import Routed
from zxroute.routing.api import route

_OPTIONS = (
    "strategy",
    "objective",
    "effort",
    "seed",
    "initial_layout",
    "restore_layout",
    "time_limit",
    "verify",
    "executor",
)


def synthesize_stabilizer_state(state: Any, arch: Arch, **options: Any) -> Routed:
    """Build a circuit that takes qubits in 0 to a stabiliser state, with qubit i on `final_layout[i]`.

    Args:
        state: A tableau: Qiskit's `Clifford` or `StabilizerState`, or Stim's `Tableau`. Or stabilisers,
            as Qiskit's or Stim's objects or as in ["+XX", "-ZZ"], where qubit 0 is the last letter.
            Or, for a graph state, a graph of NetworkX or rustworkx, a list of edges or an adjacency matrix.
        options: Those of `route`, but for its assumptions.

    Raises:
        InputError: The stabilisers do not commute, contradict each other, or are too few to fix one state.
        DeviceError: `arch` is no device, or the state does not fit on it.

    Examples:
        >>> synthesize_stabilizer_state(["XXXX", "ZIIZ", "IZIZ", "IIZZ"], "line:4").two_qubit_count
        3
    """
    for name in options:
        check_choice("option", name, _OPTIONS)
    device = as_device(arch)
    gates = preparing_gates(state, lambda n_qubits: check_width(device, n_qubits, "state"))
    return route(Program.of(gates), device, initially_zero=True, **options)
