"""Finding the global phase that a search dropped. Qiskit keeps it, in case a circuit is controlled."""

import cmath
import math

import numpy as np
import pyzx
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.errors import VerificationError
from zxroute.results import Routed, program_of
from zxroute.verification.simulator import evolve

_WIDEST_SIMULATION = 12  # qubits of the source: about as many as a matrix can be had for
_WIDEST_RESULT = 18  # with the spare qubits that it borrows

# Each in gates whose PyZX matrices are exactly Qiskit's, and the quarter turns of phase that this leaves out.
_EXACTLY = {
    Kind.H: (("HAD",), 0),
    Kind.X: (("HAD", "Z", "HAD"), 0),
    Kind.Y: (("Z", "HAD", "Z", "HAD"), 1),
    Kind.Z: (("Z",), 0),
    Kind.S: (("S",), 0),
    Kind.SDG: (("Z", "S"), 0),
    Kind.SX: (("HAD", "S", "HAD"), 0),
    Kind.SXDG: (("HAD", "Z", "S", "HAD"), 0),
}


def phase_by_simulation(source: QuantumCircuit, result: Routed) -> float:
    """Return the radians that `result.to_qiskit()` lacks, or 0 if `source` is wide or has parameters.

    Besides gates, `source` may hold only barriers.
    """
    if source.num_qubits > _WIDEST_SIMULATION or source.parameters:
        return 0.0
    gates = concatenate(
        [
            GateList.empty(result.device.n_qubits),
            *(step for step in program_of(result).steps if isinstance(step, GateList)),
        ]
    )
    ends = result.final_layout[: source.num_qubits]
    active = np.union1d(gates.active_qubits, ends)
    if len(active) > _WIDEST_RESULT:
        return 0.0
    # From all zeros, the largest amplitude of one circuit is enough to compare with the other's.
    expected = Statevector(source).data
    largest = int(np.abs(expected).argmax())
    state = np.eye(1, 1 << len(active), dtype=np.complex128)
    local = np.searchsorted(active, np.arange(gates.n_qubits))
    evolve(state, gates.moved(local, len(active)))
    found = state[0, sum((largest >> qubit & 1) << int(local[end]) for qubit, end in enumerate(ends))]
    return cmath.phase(expected[largest] / found) - math.pi * gates.global_phase


def phase_of_identity(cliffords: GateList) -> float:
    """Return φ, for Clifford gates whose product is exp(iφ) times the identity. Any width will do.

    That is the amplitude from all zeros to all zeros, and a closed Clifford diagram reduces to its value.
    """
    circuit, quarter_turns = pyzx.Circuit(cliffords.n_qubits), 0
    for kind, control, target, _ in cliffords:
        if control != target:
            circuit.add_gate("CNOT" if kind == Kind.CX else "CZ", control, target)
            continue
        names, left_out = _EXACTLY[Kind(kind)]
        quarter_turns += left_out
        for name in names:
            circuit.add_gate(name, target)
    diagram = circuit.to_graph()
    diagram.apply_state("0" * cliffords.n_qubits)
    diagram.apply_effect("0" * cliffords.n_qubits)
    pyzx.full_reduce(diagram)
    amplitude = diagram.scalar.to_number()
    if diagram.num_vertices() or not math.isclose(abs(amplitude), 1):
        raise VerificationError("The circuit's global phase could not be found. Please report this bug.")
    return cmath.phase(amplitude) + math.pi / 2 * (quarter_turns % 4)
