"""The work of the synthesis plugins. Wire i of each circuit is the operation's qubit i, at both ends."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import LinearFunction, PauliEvolutionGate, PermutationGate
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.quantum_info import Clifford, SparseObservable
from qiskit.synthesis import LieTrotter, ProductFormula, SuzukiTrotter, synth_permutation_basic
from qiskit.transpiler import CouplingMap, Target

import zxroute
from zxroute.device.model import Device, pieces, subdevice
from zxroute.device.region import compact_region
from zxroute.plugins.qiskit.settings import checked_options, device_of, effort_at
from zxroute.routing.evolution.formula import SHARES

_OPTIONS = ("strategy", "objective", "effort", "seed", "time_limit", "verify")
_EVOLUTION_OPTIONS = ("preserve_order", "tolerance")
_MATRIX_OPTIONS = ("strategy", "effort", "seed", "verify")


def synthesize_operation(
    operation: Any,
    coupling_map: CouplingMap | None,
    target: Target | None,
    qubits: Sequence[int] | None,
    given: Mapping[str, Any],
) -> QuantumCircuit | None:
    """Return a circuit for `operation`, or None to leave it to the next plugin.

    Before layout `qubits` is None, and any two qubits may meet. After it, only the edges among them serve.
    """
    whole = None if qubits is None else device_of(coupling_map, target)
    device = _complete(operation.num_qubits) if whole is None else subdevice(whole, qubits or ())
    method = next((method for kind, method in _METHODS.items() if isinstance(operation, kind)), None)
    if method is None or len(pieces(device)) > 1:
        return None
    # Qiskit adds keys of its own, so an unknown one is no mistake.
    options: dict[str, Any] = {"effort": effort_at(given.get("optimization_level"))}
    names = _OPTIONS + _EVOLUTION_OPTIONS * isinstance(operation, PauliEvolutionGate)
    options |= {name: given[name] for name in names if name in given}
    if options.get("objective") == "error" and not device.errors:
        del options["objective"]  # Before layout there are no error rates, and every gate costs the same.
    return method(operation, device, options)


def synthesize_matrix(matrix: Any, coupling_map: CouplingMap | None, given: object) -> DAGCircuit:
    """Return a circuit for a little-endian unitary, with its global phase.

    Qiskit asks before layout. So the circuit is built for the shape of a compact part of the device,
    which the layout stage can then find.
    """
    options = checked_options(given, _MATRIX_OPTIONS, "unitary_synthesis_plugin_config")
    n_qubits, whole = len(matrix).bit_length() - 1, device_of(coupling_map, None)
    part = None if whole is None else compact_region(whole, n_qubits).device
    shape = Device(part.edges) if part is not None and part.n_qubits == n_qubits else _complete(n_qubits)
    result = zxroute.synthesize_unitary(matrix, shape, endian="little", **options)
    wires = np.argsort(result.initial_layout)
    circuit = QuantumCircuit(n_qubits).compose(result.to_qiskit(), wires.tolist())
    circuit.compose(synth_permutation_basic(wires[list(result.final_layout)]), inplace=True)
    return circuit_to_dag(circuit)


def _complete(n_qubits: int) -> Device:
    return Device(combinations(range(n_qubits), 2), n_qubits=n_qubits)


def _linear_function(function: LinearFunction, device: Device, options: dict[str, Any]) -> QuantumCircuit:
    return zxroute.synthesize_cnots(function.linear, device, **options).to_qiskit()


def _permutation(gate: PermutationGate, device: Device, options: dict[str, Any]) -> QuantumCircuit:
    matrix = np.eye(gate.num_qubits, dtype=np.bool_)[gate.pattern]
    return zxroute.synthesize_cnots(matrix, device, **options).to_qiskit()


def _clifford(clifford: Clifford, device: Device, options: dict[str, Any]) -> QuantumCircuit:
    return zxroute.synthesize_clifford(clifford, device, **options).to_qiskit()


def _evolution(gate: PauliEvolutionGate, device: Device, options: dict[str, Any]) -> QuantumCircuit | None:
    """Build the gate's own product formula, with its global phase, and in its order unless that is free."""
    formula = gate.synthesis
    if not isinstance(formula, ProductFormula):
        return None
    reorder = not options.pop("preserve_order", formula.preserve_order)
    options |= {"initial_layout": range(gate.num_qubits), "restore_layout": True}
    is_suzukis = type(formula) in (LieTrotter, SuzukiTrotter) and formula.order in SHARES
    if reorder and is_suzukis and not isinstance(gate.operator, list) and _is_of_paulis(gate.operator):
        options |= {"time": gate.time, "steps": formula.reps, "order": formula.order}
        return zxroute.synthesize_evolution(gate.operator, device, **options).to_qiskit()
    terms = formula.expand(gate)
    if not terms or any(set(letters) - set("IXYZ") for letters, _, _ in terms):  # projectors
        return None
    rotations = []
    for letters, qubits, angle in terms:
        on = dict(zip(qubits, letters, strict=True))
        rotations.append(("".join(on.get(qubit, "I") for qubit in reversed(range(gate.num_qubits))), angle))
    return zxroute.synthesize_evolution(rotations, device, time=0.5, reorder=False, **options).to_qiskit()


def _is_of_paulis(operator: Any) -> bool:
    is_sparse = isinstance(operator, SparseObservable)
    return not is_sparse or all(set(letters) <= set("XYZ") for letters, _, _ in operator.to_sparse_list())


_METHODS: dict[type, Callable[[Any, Device, dict[str, Any]], QuantumCircuit | None]] = {
    LinearFunction: _linear_function,
    PermutationGate: _permutation,
    Clifford: _clifford,
    PauliEvolutionGate: _evolution,
}
