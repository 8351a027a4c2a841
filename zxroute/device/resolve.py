"""Turning whatever a caller passes as `arch` into a `Device`."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from zxroute.device import foreign
from zxroute.device.files import read_device
from zxroute.device.model import NATIVE_GATES, Device, labels_of
from zxroute.device.named import is_device_name, named_device
from zxroute.errors import DeviceError
from zxroute.runtime.imports import is_instance

if TYPE_CHECKING:
    import cirq
    import pennylane.devices
    import pytket.architecture
    from networkx import Graph
    from pyzx.routing.architecture import Architecture
    from qiskit.providers import BackendV2
    from qiskit.transpiler import CouplingMap, Target

Arch: TypeAlias = Union[
    Device,
    str,
    os.PathLike[str],
    Iterable[Sequence[int]],
    "Architecture",
    "CouplingMap",
    "Target",
    "BackendV2",
    "Graph",
    "cirq.Device",
    "pytket.architecture.Architecture",
    "pennylane.devices.Device",
]

_LARGEST_CACHED = 2_000  # qubits; the distances of such a device may take 16 MB
_SYMMETRIC_GATES = {"cz", "cp", "iswap", "rxx", "ryy", "rzz", "swap"}


def as_device(arch: Arch) -> Device:
    """Return the device that `arch` describes, in the caller's own numbering.

    `arch` is read afresh each time, since it may have been changed. Equal devices then share one
    object, and so one table of distances.

    Raises:
        DeviceError: `arch` is not a device.
        FormatError: `arch` is the path of a file that cannot be read as a device.

    >>> as_device([(0, 1), (2, 1)]) == as_device("line:3")
    True
    """
    if isinstance(arch, Device):
        return arch
    device = _convert(arch)
    return (
        _first_seen(device, device.name, labels_of(device)) if device.n_qubits <= _LARGEST_CACHED else device
    )


@lru_cache(maxsize=16)
def _first_seen(device: Device, name: str, labels: tuple[Any, ...]) -> Device:
    """`name` and `labels` are part of the key because devices compare without them."""
    return device


def _convert(arch: Any) -> Device:
    if isinstance(arch, str) and (is_device_name(arch) or not _looks_like_path(arch)):
        return named_device(arch)
    if isinstance(arch, str | os.PathLike):
        return read_device(Path(arch))
    if is_instance(arch, "pyzx.routing.architecture", "Architecture"):
        # PyZX's gates use qubit numbers, but its graph uses vertex numbers.
        edges = [tuple(map(arch.vertex2qubit, arch.graph.edge_st(edge))) for edge in arch.graph.edges()]
        return Device(edges, n_qubits=arch.n_qubits, name=arch.name)
    if is_instance(arch, "qiskit.transpiler", "CouplingMap"):
        return Device(arch.get_edges(), n_qubits=arch.size(), directed=True)
    if is_instance(arch, "qiskit.transpiler", "Target"):
        return from_target(arch, "custom")
    if is_instance(arch, "qiskit.providers", "BackendV2"):
        return from_target(arch.target, arch.name)
    if is_instance(arch, "networkx", "Graph"):
        return _from_networkx(arch)
    if is_instance(arch, "cirq", "Device"):
        return foreign.from_cirq(arch)
    if any(is_instance(arch, "pytket.architecture", name) for name in ("Architecture", "FullyConnected")):
        return foreign.from_pytket(arch)
    if is_instance(arch, "pytket.backends", "Backend"):
        return _convert(arch.backend_info)
    if is_instance(arch, "pytket.backends.backendinfo", "BackendInfo"):
        return foreign.from_pytket(arch.architecture, arch)
    if is_instance(arch, "pennylane.devices", "Device"):
        is_qiskits = is_instance(getattr(arch, "backend", None), "qiskit.providers", "BackendV2")
        return _convert(arch.backend) if is_qiskits else foreign.from_pennylane(arch)
    if isinstance(arch, Iterable) and not isinstance(arch, Mapping | bytes):
        return Device(arch)
    raise DeviceError(
        f"A value of type {type(arch).__name__} is not a device. Give a name such as 'line:8', a list of "
        "edges, a JSON file, a NetworkX graph, or a device of PyZX, Qiskit, Cirq, pytket or PennyLane."
    )


def _looks_like_path(text: str) -> bool:
    return "." in text or "/" in text or os.sep in text or os.path.isfile(text)


def from_target(target: Any, name: str, highest_rate: float = 1.0) -> Device:
    """Read a Qiskit target. With a `highest_rate` below 1, its dead parts count as merely bad."""
    if not target.num_qubits:
        raise DeviceError(
            "The Qiskit target has no fixed number of qubits. Give a device such as 'complete:8'."
        )
    gates = set(NATIVE_GATES).intersection(target.operation_names)
    if target.qargs is None or target.build_coupling_map() is None:  # Qiskit's ways to say "any pair"
        return Device(
            combinations(range(target.num_qubits), 2), n_qubits=target.num_qubits, name=name, gates=gates
        )
    errors: dict[tuple[int, ...], float] = {}
    one_qubit_errors: dict[int, float] = {}
    pairs = set()
    for operation in target.operation_names:
        for qubits, properties in target[operation].items():
            error = _rate(getattr(properties, "error", None), highest_rate)
            if qubits is None or len(qubits) > 2 or (len(qubits) == 2 and (error or 0) >= 1):
                continue
            if len(qubits) == 2:
                pairs |= {qubits, qubits[::-1]} if operation in _SYMMETRIC_GATES else {qubits}
            if error is not None and (len(qubits) == 2 or operation == "measure"):
                errors[qubits] = min(error, errors.get(qubits, 1.0))
            elif error is not None and (error >= 1 or not operation.startswith(("measure", "reset"))):
                one_qubit_errors[qubits[0]] = max(error, one_qubit_errors.get(qubits[0], 0.0))
    return Device(
        pairs,
        n_qubits=target.num_qubits,
        name=name,
        directed=True,
        errors=errors,
        one_qubit_errors=one_qubit_errors,
        gates=gates,
    )


def _rate(reported: float | None, highest: float) -> float | None:
    """A calibration that failed is reported as NaN, and a fit may stray outside 0 to 1."""
    return None if reported is None or math.isnan(reported) else min(max(float(reported), 0.0), highest)


def _from_networkx(graph: Any) -> Device:
    if len(graph) and all(is_instance(node, "cirq", "Qid") for node in graph):
        return foreign.from_labels(sorted(graph), graph.edges(), "custom", directed=graph.is_directed())
    for node in graph:
        if not isinstance(node, Integral) or node < 0:
            raise DeviceError(
                f"The graph's node {node!r} is not a qubit number. "
                "Number the nodes from 0, for example with networkx.convert_node_labels_to_integers."
            )
    n_qubits = int(max(graph, default=-1)) + 1
    return Device(graph.edges(), n_qubits=n_qubits, name=graph.name or "custom", directed=graph.is_directed())
