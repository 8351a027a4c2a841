"""A transform for PennyLane."""

from copy import copy
from functools import cache
from operator import itemgetter
from typing import Any

import zxroute
from zxroute.convert.libraries import required
from zxroute.device.foreign import from_labels
from zxroute.device.model import Device, labels_of
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError


def pennylane_transform(circuit: Any, arch: Arch | None = None, **options: Any) -> Any:
    """Route a QNode, tape or quantum function onto `arch`, in the place of `qml.transforms.transpile`.

    The result gives the same values and the same gradients: measurements follow their qubits, and
    angles that are trained stay symbols during the search.

    Args:
        circuit: What any PennyLane transform takes.
        arch: The device, in any form. A list of edges may name any wires. With None, the circuit keeps
            its wires and is only optimised.
        options: Those of `route`, or of `optimize` if there is no device.
    """
    return _transform()(circuit, chip=None if arch is None else _device_of(arch), options=options)


@cache
def _transform() -> Any:
    return required("pennylane", "pennylane_transform").transform(_compiled)


def _device_of(arch: Any) -> Device:
    if isinstance(arch, list | tuple) and all(isinstance(edge, list | tuple) for edge in arch):
        wires = list(dict.fromkeys(wire for edge in arch for wire in edge))
        if any(isinstance(wire, str) for wire in wires):
            return from_labels(wires, arch, "custom")
    return as_device(arch)


def _compiled(tape: Any, chip: Device | None, options: dict[str, Any]) -> tuple[list[Any], Any]:
    import pennylane as qml

    from zxroute.convert.pennylane_tapes import TapeReader, TapeWriter, wires_of

    logical = wires = ends = wires_of(tape)
    source = TapeReader(logical, is_written_back=True).read(tape.operations)
    # A measurement that names no wires is of all of them, in an order that only the device knows.
    reads_all = any(not each.wires for each in tape.measurements)
    if chip is None:
        result: Any = zxroute.optimize(source.circuit, **options)
    else:
        labels = labels_of(chip)
        has_wires = labels and all(isinstance(label, int | str) for label in labels)
        wires = list(labels if has_wires else range(chip.n_qubits))
        fixed = _in_place(logical, wires) if reads_all else {}
        result = zxroute.route(source.circuit, chip, **(options | fixed))
        ends = [wires[place] for place in result.final_layout]
    writer, wire_map = TapeWriter(source, wires), dict(zip(logical, ends, strict=False))
    with qml.QueuingManager.stop_recording():
        operations = [qml.Identity(wire) for wire in tape.wires if reads_all]
        operations += writer.operations(result.to_qiskit())
        measurements = [_followed(each, wire_map, writer) for each in tape.measurements]
    return [tape.copy(operations=operations, measurements=measurements)], itemgetter(0)


def _in_place(logical: list[Any], wires: list[Any]) -> dict[str, Any]:
    if missing := [wire for wire in logical if wire not in wires]:
        raise InputError(
            f"A measurement names no wires, so wire {missing[0]!r} must end where it is, but the device has "
            "no such wire. Give the measurement its wires."
        )
    return {"initial_layout": [wires.index(wire) for wire in logical], "restore_layout": True}


def _followed(measurement: Any, wire_map: dict[Any, Any], writer: Any) -> Any:
    if measurement.mv is None:
        return measurement.map_wires(wire_map)
    followed, old = copy(measurement), measurement.mv
    followed.mv = [writer.value(each) for each in old] if isinstance(old, list | tuple) else writer.value(old)
    return followed
