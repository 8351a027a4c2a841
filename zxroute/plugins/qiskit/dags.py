"""Routing the transpiler's DAGs, which may hold any operation.

Gates go to `route`. Everything else goes as a barrier on its qubits: barriers come back in their
order, so each is then exchanged for the operation that it stood for, labels and all.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, Barrier, CircuitInstruction, ControlFlowOp, Qubit
from qiskit.circuit.library import PermutationGate, UnitaryGate
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.quantum_info import Clifford

from zxroute.circuit.placed import completed, inverted
from zxroute.device.model import Device
from zxroute.errors import InputError
from zxroute.passes.prices import CNOTS, Prices
from zxroute.routing.api import route

_HARMLESS = ("barrier", "delay", "measure")


class Operation(NamedTuple):
    operation: Any
    qubits: Sequence[int]
    bits: Sequence[Any]


class RoutedDag(NamedTuple):
    operations: list[Operation]  # on the device's qubits
    global_phase: Any  # in radians, to add to the DAG's own
    places: Sequence[int]  # where each of the DAG's qubits starts
    ends: Sequence[int]  # What starts on device qubit i ends on ends[i].


def route_dag(
    dag: DAGCircuit, device: Device, places: Sequence[int] | None, options: dict[str, Any]
) -> RoutedDag:
    """Route `dag` with its qubit i starting on `places[i]`, or anywhere. `options` are those of `route`."""
    index = {qubit: position for position, qubit in enumerate(dag.qubits)}
    operations = [
        Operation(node.op, [index[qubit] for qubit in node.qargs], node.cargs) for node in _in_order(dag)
    ]
    # Idle qubits are left out, since there may be only dead places for them.
    kept = busy_qubits(dag)
    if places is None and any(isinstance(item.operation, ControlFlowOp) for item in operations):
        # The blocks are hidden from `route`, so the layout is chosen as if they all ran.
        flat, _ = _plain_circuit(list(_inlined(operations)), kept)
        places = _places(kept, route(flat, device, **_for_a_layout(options)).initial_layout, len(index))
    if not kept:
        return RoutedDag(operations, 0.0, places or range(len(index)), range(device.n_qubits))
    source, carried = _plain_circuit(operations, kept)
    if any(item.operation.name not in _HARMLESS for item in carried):
        options = options | {"initially_zero": False}  # What a barrier stands for may change the state.
    layout = None if places is None else [places[qubit] for qubit in kept]
    result = route(source, device, initial_layout=layout, **options)
    # Qiskit's translation would write each CNOT on its own, and lose what the search has merged.
    circuit, waiting = result.to_qiskit(native=Prices.of(device.gates) != CNOTS), iter(carried)
    routed = [
        _put_back(next(waiting), item.qubits, device, options)
        if item.operation.name in ("barrier", "measure")
        else item
        for item in _operations(circuit, range(device.n_qubits), circuit.clbits)
    ]
    ends = np.array(result.final_layout)[inverted(np.array(result.initial_layout))].tolist()
    phase = circuit.global_phase
    return RoutedDag(routed, phase, places or _places(kept, result.initial_layout, len(index)), ends)


def busy_qubits(dag: DAGCircuit) -> list[int]:
    return sorted({dag.find_bit(qubit).index for node in dag.op_nodes() for qubit in node.qargs})


def _places(kept: Sequence[int], layout: Sequence[int], n_qubits: int) -> list[int]:
    """Return where each qubit starts, given a layout that lists the `kept` ones first."""
    if n_qubits > len(layout):
        raise InputError(
            f"The circuit has {n_qubits} qubits but the device has only {len(layout)}. Choose a larger one."
        )
    return np.array(layout)[inverted(completed(np.array(kept, dtype=np.int32), n_qubits))].tolist()


def _in_order(dag: DAGCircuit) -> Iterable[Any]:
    """Return the operations in an order that keeps the gates of each expanded Toffoli together.

    That is the order in which they were made. Qiskit's optimisations then put one-qubit gates and
    matrices in the gaps that they leave in it, so those go as early as they can. A qubit's last
    measurement goes after all else, so that no later gate is routed through that qubit.
    """
    rank = {}
    for position, node in enumerate(dag.op_nodes()):
        if node.name == "measure":
            is_last = all(later.name in ("measure", "barrier") for later in dag.op_successors(node))
            rank[node] = f"{'z' * is_last}{position:012}"
        elif node.num_qubits > 1 and node.name != "unitary":
            rank[node] = f"{position:012}"
    return dag.topological_op_nodes(key=lambda node: rank.get(node, ""))


def _for_a_layout(options: dict[str, Any]) -> dict[str, Any]:
    return options | {"strategy": "swaps", "effort": 0, "verify": False}


def _inlined(operations: Iterable[Operation]) -> Iterator[Operation]:
    for item in operations:
        if isinstance(item.operation, ControlFlowOp):
            for block in item.operation.blocks:
                yield from _inlined(_operations(block, item.qubits, item.bits))
        else:
            yield item


def _operations(circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[Any]) -> Iterator[Operation]:
    qubit_at, bit_at = (
        dict(zip(circuit.qubits, qubits, strict=True)),
        dict(zip(circuit.clbits, bits, strict=True)),
    )
    for item in circuit.data:
        yield Operation(
            item.operation, [qubit_at[qubit] for qubit in item.qubits], [bit_at[bit] for bit in item.clbits]
        )


def _plain_circuit(
    operations: list[Operation], kept: Sequence[int]
) -> tuple[QuantumCircuit, list[Operation]]:
    """Return a circuit of gates, barriers and measurements, and what each of the last two stands for."""
    circuit, carried = QuantumCircuit(len(kept), 1), []
    qubit_at = dict(zip(kept, circuit.qubits, strict=True))
    pending = operations[::-1]
    while pending:
        operation, qubits, bits = item = pending.pop()
        operands = [qubit_at[qubit] for qubit in qubits]
        if _is_understood(operation):
            circuit._append(CircuitInstruction(operation, operands))
        elif getattr(operation, "definition", None) is not None:
            circuit.global_phase += operation.definition.global_phase
            pending += reversed(list(_operations(operation.definition, qubits, bits)))
        else:
            _check_portable(operation)
            carried.append(item)
            if operation.name == "measure":  # It stays one, so that readout errors count.
                circuit.measure(operands[0], 0)
            else:  # A classical operation has no qubit, but must keep its turn among the others.
                circuit.barrier(operands or 0)
    return circuit, carried


def _is_understood(operation: Any) -> bool:
    return (
        isinstance(operation, UnitaryGate | Clifford | AnnotatedOperation | PermutationGate)
        or CircuitInstruction(operation).is_standard_gate()
    )


def _check_portable(operation: Any) -> None:
    """Refuse what cannot simply follow its qubits."""
    if operation.name in ("break_loop", "continue_loop"):
        raise InputError(
            f"zxroute cannot route a {operation.name}, which would leave the qubits out of place. "
            "Put the rest of the loop's body under an 'if' instead."
        )
    if operation.num_qubits > 1 and not isinstance(operation, Barrier | ControlFlowOp):
        raise InputError(
            f"The operation {operation.name!r} joins qubits but has no definition, so zxroute cannot "
            "rewrite it. Define it in standard gates, or use Qiskit's own layout and routing."
        )


def _put_back(item: Operation, places: Sequence[int], device: Device, options: dict[str, Any]) -> Operation:
    """Return `item` on `places`. Control flow is routed, and widened to the qubits that this borrows."""
    operation, qubits, bits = item
    places = places[: len(qubits)]
    if not isinstance(operation, ControlFlowOp):
        return Operation(operation, places, bits)
    # What follows cannot know which blocks ran, or how often, so each leaves the qubits where they were.
    options = options | {"restore_layout": True, "initially_zero": False, "tolerance": 0.0}
    routes = [route_dag(circuit_to_dag(block), device, places, options) for block in operation.blocks]
    used = {place for found in routes for each in found.operations for place in each.qubits}
    places = [*places, *sorted(used.difference(places))]
    blocks = [_block(block, found, places) for block, found in zip(operation.blocks, routes, strict=True)]
    return Operation(operation.replace_blocks(blocks), places, bits)


def _block(original: QuantumCircuit, found: RoutedDag, places: Sequence[int]) -> QuantumCircuit:
    block = original.copy_empty_like()
    block.add_bits([Qubit() for _ in places[original.num_qubits :]])
    block.global_phase += found.global_phase
    qubit_at = dict(zip(places, block.qubits, strict=True))
    for operation, qubits, bits in found.operations:
        block._append(CircuitInstruction(operation, [qubit_at[qubit] for qubit in qubits], bits))
    return block
