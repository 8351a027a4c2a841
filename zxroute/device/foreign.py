"""The devices of Cirq, pytket and PennyLane, whose qubits have names and not numbers."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from zxroute.device.model import Device, labelled
from zxroute.errors import DeviceError


def from_labels(labels: Sequence[Any], pairs: Iterable[Sequence[Any]], name: str, **options: Any) -> Device:
    """Return the device whose qubit i is `labels[i]`."""
    number = {label: qubit for qubit, label in enumerate(labels)}
    edges = [(number[first], number[second]) for first, second in pairs]
    return labelled(Device(edges, n_qubits=len(labels), name=name, **options), labels)


def from_cirq(device: Any) -> Device:
    """Qubits are numbered in Cirq's order, which for a grid is row by row."""
    if device.metadata is None:
        raise DeviceError("The Cirq device has no metadata, and so no couplers. Give a graph of its qubits.")
    graph = device.metadata.nx_graph
    labels = sorted(device.metadata.qubit_set)
    return from_labels(labels, graph.edges(), type(device).__name__, directed=graph.is_directed())


def from_pytket(architecture: Any, info: Any = None) -> Device:
    """Read an architecture, with the rates of its `BackendInfo`. As in TKET's routing, no edge is one-way."""
    if architecture is None:
        raise DeviceError("The pytket backend has no architecture. Give a device such as 'complete:8'.")
    nodes = sorted(architecture.nodes)
    labels = _with_gaps(nodes)
    number = {label: qubit for qubit, label in enumerate(labels)}
    pairs = architecture.coupling if hasattr(architecture, "coupling") else list(combinations(nodes, 2))
    known = {(node,) for node in nodes} | {side for a, b in pairs for side in ((a, b), (b, a))}

    def rates(kind: str) -> dict[tuple[int, ...], float]:
        averaged = getattr(info, f"averaged_{kind}_errors", None) or {}
        keyed = {key if isinstance(key, tuple) else (key,): rate for key, rate in averaged.items()}
        return {tuple(number[node] for node in key): rate for key, rate in keyed.items() if key in known}

    missing: dict[tuple[int, ...], float] = {(number[label],): 1.0 for label in set(labels) - set(nodes)}
    return from_labels(
        labels,
        pairs,
        getattr(info, "device_name", None) or "custom",
        errors=rates("edge_gate") | rates("readout") | missing,
        one_qubit_errors={key[0]: rate for key, rate in rates("node_gate").items()},
    )


def _with_gaps(nodes: list[Any]) -> list[Any]:
    """Where nodes are numbered, Node(i) is qubit i, and the numbers that are left out are dead qubits."""
    is_numbered = len({node.reg_name for node in nodes}) == 1 and all(len(node.index) == 1 for node in nodes)
    if not is_numbered or nodes[-1].index[0] > 10 * len(nodes) + 1000:
        return nodes
    return [type(nodes[0])(nodes[0].reg_name, index) for index in range(nodes[-1].index[0] + 1)]


def from_pennylane(device: Any) -> Device:
    """PennyLane's own devices couple every pair of wires."""
    if device.wires is None:
        raise DeviceError("The PennyLane device has no fixed wires. Give it wires=, or name a device.")
    return from_labels(list(device.wires), combinations(device.wires, 2), device.name)
