"""The layout and routing stages of Qiskit's preset pass managers.

One search finds the layout and the gates together. So when both stages are zxroute's, the layout stage
does all the work, as Qiskit's own does, and the routing stage only sees that it was done.
"""

import logging
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import ConditionalController
from qiskit.transpiler import Layout, PassManager, PassManagerConfig, TransformationPass, TranspilerError
from qiskit.transpiler.passes import ApplyLayout, CheckMap, FilterOpNodes, SetLayout
from qiskit.transpiler.preset_passmanagers.common import generate_embed_passmanager

from zxroute.device.model import Device, dead_qubits, pieces
from zxroute.device.revival import revived
from zxroute.errors import DeviceError, InputError
from zxroute.plugins.qiskit.dags import RoutedDag, busy_qubits, route_dag
from zxroute.plugins.qiskit.settings import checked_options, device_of, effort_at, with_nothing_dead

_OPTIONS = ("objective", "effort", "seed", "strategy", "restore_layout", "time_limit", "verify")
_ASSUMPTIONS = ("initially_zero", "tolerance")
_FOUND, _DONE, _FITS = "zxroute_found", "zxroute_done", "zxroute_fits"  # keys of the property set
# SABRE's layout leaves this barrier before the last measurements, for the routing stage to remove.
_PROTECTION = "qiskit.transpiler.internal.routing.protection.barrier"


def layout_stage(config: PassManagerConfig, level: int | None) -> PassManager:
    device = device_of(config.coupling_map, config.target)
    embed = generate_embed_passmanager(config.coupling_map)
    if device is None or config.initial_layout is not None:
        return PassManager([SetLayout(config.initial_layout)]) + embed
    options = default_options(config, level)
    if config.routing_method == "zxroute":
        choose = ZXRouteLayout(device, config, options, keeps_route=True)
        return PassManager([choose]) + embed + ZXRouteRouting(device, config, options)
    # Another router will insert swaps, so it needs a layout that suits swaps.
    return (
        PassManager([ZXRouteLayout(device, config, options | {"strategy": "swaps"}, keeps_route=False)])
        + embed
    )


def routing_stage(config: PassManagerConfig, level: int | None) -> PassManager | None:
    device = device_of(config.coupling_map, config.target)
    if device is None:
        return None
    # Unlike Qiskit's routers, this one also runs on a circuit that fits, since it may shorten it.
    routing = ConditionalController(
        ZXRouteRouting(device, config, default_options(config, level)),
        condition=lambda properties: not (properties[_DONE] and properties[_FITS]),
    )
    return PassManager(
        [
            FilterOpNodes(lambda node: node.label != _PROTECTION),
            CheckMap(config.coupling_map, property_set_field=_FITS),
            routing,
        ]
    )


def default_options(config: PassManagerConfig, level: int | None) -> dict[str, Any]:
    tolerance = 0.0 if config.approximation_degree is None else max(1.0 - config.approximation_degree, 0.0)
    return {"effort": effort_at(level), "seed": config.seed_transpiler or 0, "tolerance": tolerance}


def options_for(dag: DAGCircuit, defaults: dict[str, Any]) -> dict[str, Any]:
    given = checked_options(
        (dag.metadata or {}).get("zxroute", {}), _OPTIONS + _ASSUMPTIONS, "metadata['zxroute']"
    )
    if not isinstance(given.get("initially_zero", False), bool):
        raise InputError(
            "The stages see only physical qubits, so initially_zero takes no list. Give True or False."
        )
    return defaults | given


def was_routed_here(properties: Any) -> bool:
    return bool(properties[_DONE])


def written(dag: DAGCircuit, found: RoutedDag) -> DAGCircuit:
    """Return a DAG on the wires of `dag`, which is as wide as the device, with the operations `found`."""
    routed = dag.copy_empty_like()
    routed.global_phase += found.global_phase
    for operation, places, bits in found.operations:
        routed.apply_operation_back(operation, [dag.qubits[place] for place in places], bits, check=False)
    return routed


class _Search(TransformationPass):
    def __init__(self, device: Device, config: PassManagerConfig, defaults: dict[str, Any]) -> None:
        super().__init__()
        self._device, self._target, self._defaults = device, config.target, defaults
        # This is also when Qiskit's own routing stage may change the layout.
        self._may_move = config.initial_layout is None and config.layout_method in (None, "default")

    def _routed(self, dag: DAGCircuit, *choices: Sequence[int] | None) -> RoutedDag:
        """Route from the first of the `choices` of places that avoids every dead part. None is anywhere."""
        try:
            options = options_for(dag, self._defaults)
            for places in choices:
                with suppress(DeviceError):
                    return route_dag(dag, self._device, places, options)
            device = self._last_resort(dag, choices[0])
            found = route_dag(dag, device, choices[0], options)
        except InputError as error:
            raise TranspilerError(str(error)) from error
        logging.getLogger("zxroute").warning(
            "The circuit cannot avoid every qubit and coupler with an error rate of 1, and uses some. "
            "Choose another layout or backend."
        )
        return found

    def _last_resort(self, dag: DAGCircuit, places: Sequence[int] | None) -> Device:
        """Plain `transpile` gives a circuit wherever there are couplers, dead or alive. So does this."""
        if places is None:
            dead = set(dead_qubits(self._device))
            by_piece = [qubit for piece in pieces(self._device) for qubit in piece.tolist()]
            needed = sorted(by_piece, key=dead.__contains__)[: dag.num_qubits()]
        else:
            needed = [places[qubit] for qubit in busy_qubits(dag)]
        return revived(self._device, with_nothing_dead(self._device, self._target), needed)


class ZXRouteLayout(_Search):
    """Choose the layout by routing the circuit. It may keep the route for a `ZXRouteRouting` that follows."""

    def __init__(
        self, device: Device, config: PassManagerConfig, defaults: dict[str, Any], *, keeps_route: bool
    ) -> None:
        super().__init__(device, config, defaults)
        self._keeps_route = keeps_route

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        found = self._routed(dag, None)
        self.property_set[_FOUND] = found if self._keeps_route else None
        layout = self.property_set["layout"] = Layout(dict(zip(dag.qubits, found.places, strict=True)))
        for register in dag.qregs.values():
            layout.add_register(register)
        return dag


class ZXRouteRouting(_Search):
    """Rewrite a circuit on physical qubits so that it fits the device."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        found = self.property_set.pop(_FOUND, None)
        if found is None:
            in_place = range(dag.num_qubits())
            found = self._routed(dag, in_place, None) if self._may_move else self._routed(dag, in_place)
            if list(found.places) != list(in_place):
                dag = self._moved(dag, found.places)
        moves, earlier = (
            Layout(dict(zip(dag.qubits, found.ends, strict=True))),
            self.property_set["final_layout"],
        )
        # At levels 2 and 3 the circuit's own swaps have already become a final layout.
        self.property_set["final_layout"] = moves if earlier is None else earlier.compose(moves, dag.qubits)
        self.property_set[_DONE] = True
        return written(dag, found)

    def _moved(self, dag: DAGCircuit, places: Sequence[int]) -> DAGCircuit:
        """Change a layout that Qiskit chose, which put the circuit on dead parts."""
        self.property_set["post_layout"] = Layout(dict(zip(dag.qubits, places, strict=True)))
        apply = ApplyLayout()
        apply.property_set = self.property_set
        moved = apply.run(dag)
        self.property_set["post_layout"] = None
        return moved
