"""What the plugins make of Qiskit's description of a device, and of the user's options."""

from collections.abc import Collection, Mapping
from typing import Any

from qiskit.transpiler import CouplingMap, Target

from zxroute.device.model import Device
from zxroute.device.resolve import as_device, from_target
from zxroute.errors import InputError, check_choice

_NEARLY_DEAD = 0.999


def device_of(coupling_map: CouplingMap | None, target: Target | None) -> Device | None:
    """Return the device, with its error rates if it has any, or None if any two qubits may meet."""
    if coupling_map is None and target is not None:
        coupling_map = target.build_coupling_map()
    if coupling_map is None:
        return None
    return as_device(target if _has_gates(target) else coupling_map)


def with_nothing_dead(device: Device, target: Target | None) -> Device:
    """Return `device` as Qiskit's own passes see it: they take a dead part for a very bad one."""
    return from_target(target, device.name, _NEARLY_DEAD) if _has_gates(target) else device


def _has_gates(target: Target | None) -> bool:
    """Given only a coupling map, Qiskit makes up a target that has none."""
    return target is not None and any(qubits and len(qubits) == 2 for qubits in target.qargs or ())


def effort_at(optimization_level: int | None) -> int:
    return 0 if optimization_level in (0, 1) else 1


def checked_options(given: object, known: Collection[str], where: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{where} is {given!r}. Give a dict of options, such as {{'effort': 2}}.")
    for name in given:
        check_choice(f"option in {where}:", name, known)
    return dict(given)
