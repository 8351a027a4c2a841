"""CNOT circuits for parity matrices, on a device."""

import numpy as np

from zxroute.arrays import Flags
from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import Placed, inverted
from zxroute.circuit.verdict import UNCHECKED, Verdict
from zxroute.device.model import Device, coupling_of
from zxroute.device.region import home_region
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError, VerificationError
from zxroute.gf2.echelon import inverse
from zxroute.linear.parity import Matrix, as_integers, checked_invertible, columns_left, padded, replayed
from zxroute.linear.strategies import check_strategy, eliminate
from zxroute.results import Routed, routed


def synthesize_cnots(
    matrix: Matrix,
    arch: Arch,
    *,
    strategy: str = "auto",
    permute: bool = False,
    place: bool = False,
    verify: bool = True,
) -> Routed:
    """Build a CNOT circuit for `matrix` in which every gate lies on an edge of `arch`.

    Args:
        matrix: Invertible, of 0s and 1s. Row i marks the inputs whose XOR ends on qubit i.
        arch: The device. Its spare qubits may carry parities, and come out unchanged.
        strategy: "steiner", "nash", "rowcol", "sbe", or "auto" for the best of them.
        permute: Let "rowcol" and "auto" leave the outputs on any qubits, which `final_layout` reports.
        place: Must be False: qubit i starts on device qubit i.
        verify: Replay the circuit and compare its matrix, which is a proof at any width.

    Raises:
        InputError: `matrix` is not an invertible matrix of bits, or `strategy` is unknown.
        DeviceError: The device is too narrow, or the matrix's qubits lie in different pieces of it.

    Examples:
        >>> synthesize_cnots([[1, 0, 0], [1, 1, 0], [1, 1, 1]], "line:3").circuit.gates
        [CNOT(0,1), CNOT(1,2)]
    """
    check_strategy(strategy)
    if place:
        raise InputError("No elimination strategy chooses a placement. Pass place=False.")
    parity, device = checked_invertible(matrix), as_device(arch)
    placed, winner = eliminated_circuit(parity, device, strategy, permute=permute)
    return routed(placed, device, winner, confirm_parity(parity, placed, device) if verify else UNCHECKED)


def eliminated_circuit(parity: Flags, device: Device, strategy: str, *, permute: bool) -> tuple[Placed, str]:
    """Return the circuit of an invertible matrix, with qubit i starting on qubit i, and its strategy."""
    region = home_region(device, len(parity), "matrix")
    # The additions that undo the inverse are the circuit, in time order, and leave any permutation last.
    undone = inverse(padded(parity, region.device.n_qubits))
    additions, winner = eliminate(undone, region.device, strategy, permute=permute)
    placed = Placed.in_place(GateList.from_cnots(device.n_qubits, region.qubits[additions]))
    if permute:
        final = region.widened(inverted(columns_left(undone, additions)), device.n_qubits)
        placed = placed._replace(final=final)
    return placed, winner


def confirm_parity(parity: Flags, placed: Placed, device: Device) -> Verdict:
    """Prove that the CNOTs of `placed` fit `device` and compute `parity`, or raise `VerificationError`."""
    cnots = placed.gates.pairs
    if (coupling_of(device).distance[cnots[:, 0], cnots[:, 1]] != 1).any():
        raise VerificationError("The circuit has a gate off the device's edges. Please report this bug.")
    rows = replayed(np.eye(device.n_qubits, dtype=np.bool_)[inverted(placed.initial)], cnots)
    if [rows[qubit] for qubit in placed.final] != as_integers(padded(parity, device.n_qubits)):
        raise VerificationError("The circuit does not compute its matrix. Please report this bug.")
    return Verdict("equal", "parity matrix")
