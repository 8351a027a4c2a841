"""Device files. Every version ever written must stay readable.

[[0, 1], [1, 2]]

{"version": 1, "edges": [[0, 1], [1, 2]], "directed": true, "gates": ["ecr"],
 "errors": [[0, 1, 0.01], [1, 2, 0.02]], "readout_errors": [0.01, 0.03, null]}
"""

from pathlib import Path
from typing import Any

from zxroute.device.model import Device
from zxroute.errors import DeviceError, FormatError
from zxroute.runtime.text import parse_json, read_text

_VERSION = 1
_FIELDS = {
    "version": (int, "a number"),
    "name": (str, "text"),
    "qubits": (int, "a whole number"),
    "edges": (list, "a list of pairs"),
    "directed": (bool, "true or false"),
    "gates": (list, "a list of names"),
    "errors": (list, "a list of rows such as [0, 1, 0.01]"),
    "readout_errors": (list, "a list with a rate or null for each qubit"),
    "one_qubit_errors": (list, "a list with a rate or null for each qubit"),
}


def read_device(path: Path) -> Device:
    document = parse_json(read_text(path), path)
    try:
        return _device_of(document if isinstance(document, dict) else {"version": 1, "edges": document}, path)
    except DeviceError as error:
        raise FormatError(str(error), path) from None


def fields_of(device: Device) -> dict[str, Any]:
    """Return what a device file holds for `device`, but for the version."""
    pairs = [pair for edge in device.edges for pair in (edge, edge[::-1]) if pair[::-1] not in device.one_way]
    readout = {key[0]: rate for key, rate in device.errors.items() if len(key) == 1}
    alive = set(device.edges)
    optional = {
        "directed": bool(device.one_way),
        "gates": sorted(device.gates),
        "errors": [[*key, rate] for key, rate in sorted(device.errors.items()) if key in alive],
        **{
            name: rates and [rates.get(qubit) for qubit in range(device.n_qubits)]
            for name, rates in (("readout_errors", readout), ("one_qubit_errors", device.one_qubit_errors))
        },
    }
    edges = pairs if device.one_way else device.edges
    always = {"name": device.name, "qubits": device.n_qubits, "edges": edges}
    return always | {name: value for name, value in optional.items() if value}


def _device_of(fields: dict[str, Any], path: Path) -> Device:
    _check_fields(fields)
    errors = {(qubit,): rate for qubit, rate in _by_qubit(fields.get("readout_errors", [])).items()}
    return Device(
        fields["edges"],
        n_qubits=fields.get("qubits"),
        name=fields.get("name", path.stem),
        directed=fields.get("directed", False),
        errors=dict(map(_edge_error, fields.get("errors", []))) | errors,
        one_qubit_errors=_by_qubit(fields.get("one_qubit_errors", [])),
        gates=fields.get("gates", ()),
    )


def _check_fields(fields: dict[str, Any]) -> None:
    version = fields.get("version")
    if isinstance(version, int) and version > _VERSION:
        raise DeviceError(f"The device file has version {version}. Upgrade zxroute.")
    if not isinstance(fields.get("edges"), list) or not (fields["edges"] or "qubits" in fields):
        raise DeviceError(
            "The file holds no list of edges. A device file is a JSON list such as [[0, 1], [1, 2]], "
            'or an object such as {"version": 1, "edges": [[0, 1], [1, 2]]}.'
        )
    if version != _VERSION:
        raise DeviceError(
            f'The device file has no version that zxroute knows. Give it "version": {_VERSION}.'
        )
    for name, value in fields.items():
        if name not in _FIELDS:  # A misspelt "directed" must not pass as an undirected device.
            raise DeviceError(f"Unknown field {name[:40]!r}. Use only: {', '.join(_FIELDS)}.")
        if type(value) is not _FIELDS[name][0]:
            raise DeviceError(f"The field {name!r} has the wrong type. Give {_FIELDS[name][1]}.")


def _edge_error(row: Any) -> tuple[tuple[int, ...], float]:
    if not (isinstance(row, list) and len(row) == 3 and all(type(qubit) is int for qubit in row[:2])):
        raise DeviceError(
            f"{str(row)[:40]} is not an edge's error. Give two qubits and a rate: [0, 1, 0.01]."
        )
    return tuple(row[:2]), row[2]


def _by_qubit(rates: list[Any]) -> dict[int, float]:
    return {qubit: rate for qubit, rate in enumerate(rates) if rate is not None}
