"""A compiler pass for pytket."""

from typing import Any

import zxroute
from zxroute.convert.libraries import pytket_qubits, required
from zxroute.device.model import labels_of
from zxroute.device.resolve import Arch, as_device


def pytket_pass(arch: Arch | None = None, **options: Any) -> Any:
    """Return a pytket pass that places and routes a circuit, in the place of `DefaultMappingPass`.

    The circuit's qubits become nodes of the device, and a `CompilationUnit` gets both of its maps.
    A circuit whose qubits are all nodes of the device already starts on those.

    Args:
        arch: The device, in any form, such as an `Architecture` or a backend. With None, circuits keep
            their qubits and are only optimised.
        options: Those of `route`, or of `optimize` if there is no device.
    """
    required("pytket", "pytket_pass")
    from pytket.passes import CustomPass, CustomPassMap

    if arch is None:
        return CustomPass(lambda circuit: _named(zxroute.optimize(circuit, **options), circuit), "zxroute")
    device = as_device(arch)
    nodes = pytket_qubits(labels_of(device), device.n_qubits, are_nodes=True)
    number = {node: index for index, node in enumerate(nodes)}

    def transform(circuit: Any) -> tuple[Any, tuple[dict[Any, Any], dict[Any, Any]]]:
        is_placed = all(qubit in number for qubit in circuit.qubits)
        placed: dict[str, Any] = (
            {"initial_layout": [number[qubit] for qubit in circuit.qubits]} if is_placed else {}
        )
        result = zxroute.route(circuit, device, **(placed | options))
        initial, final = (
            {qubit: nodes[place] for qubit, place in zip(circuit.qubits, layout, strict=False)}
            for layout in (result.initial_layout, result.final_layout)
        )
        routed = _without_idle_nodes(_named(result, circuit), {*initial.values(), *final.values()})
        return routed, (initial, final)

    return CustomPassMap(transform, "zxroute")


def _named(result: Any, source: Any) -> Any:
    circuit = result.to_pytket()
    if source.name is not None:
        circuit.name = source.name
    return circuit


def _without_idle_nodes(circuit: Any, kept: set[Any]) -> Any:
    """TKET's own passes leave only the nodes that are used, and a simulator pays for each."""
    commands = circuit.get_commands()
    smaller = type(circuit)(name=circuit.name) if circuit.name else type(circuit)()
    for qubit in sorted(kept.union(*(command.qubits for command in commands))):
        smaller.add_qubit(qubit)
    for bit in circuit.bits:
        smaller.add_bit(bit)
    for command in commands:
        if command.op.type.name == "Barrier":
            smaller.add_barrier(command.args)
        else:
            smaller.add_gate(command.op, command.args)
    return smaller.add_phase(circuit.phase)
