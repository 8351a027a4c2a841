"""The layout and routing stages of Qiskit's preset pass managers.

One search finds the layout and the gates together. So when both stages are zxroute's, the layout stage
does all the work, as Qiskit's own does, and the routing stage only sees that it was done.
"""

from collections.abc import Sequence
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import ConditionalController
from qiskit.transpiler import Layout, PassManager, PassManagerConfig, TransformationPass, TranspilerError
from qiskit.transpiler.passes import CheckMap, FilterOpNodes, SetLayout
from qiskit.transpiler.preset_passmanagers.common import generate_embed_passmanager

from zxroute.device.model import Device
from zxroute.errors import InputError
from zxroute.plugins.qiskit.dags import RoutedDag, route_dag
from zxroute.plugins.qiskit.settings import checked_options, device_of, effort_at

_OPTIONS = ("objective", "effort", "seed", "strategy", "restore_layout", "time_limit", "verify")
_FOUND, _DONE, _FITS = "zxroute_found", "zxroute_done", "zxroute_fits"  # keys of the property set
# SABRE's layout leaves this barrier before the last measurements, for the routing stage to remove.
_PROTECTION = "qiskit.transpiler.internal.routing.protection.barrier"


def layout_stage(config: PassManagerConfig, level: int | None) -> PassManager:
    device = device_of(config.coupling_map, config.target)
    embed = generate_embed_passmanager(config.coupling_map)
    if device is None or config.initial_layout is not None:
        return PassManager([SetLayout(config.initial_layout)]) + embed
    options = _defaults(config, level)
    if config.routing_method == "zxroute":
        choose = ZXRouteLayout(device, options, keeps_route=True)
        return PassManager([choose]) + embed + ZXRouteRouting(device, options)
    # Another router will insert swaps, so it needs a layout that suits swaps.
    return PassManager([ZXRouteLayout(device, options | {"strategy": "swaps"}, keeps_route=False)]) + embed


def routing_stage(config: PassManagerConfig, level: int | None) -> PassManager | None:
    device = device_of(config.coupling_map, config.target)
    if device is None:
        return None
    # Unlike Qiskit's routers, this one also runs on a circuit that fits, since it may shorten it.
    routing = ConditionalController(
        ZXRouteRouting(device, _defaults(config, level)),
        condition=lambda properties: not (properties[_DONE] and properties[_FITS]),
    )
    return PassManager(
        [
            FilterOpNodes(lambda node: node.label != _PROTECTION),
            CheckMap(config.coupling_map, property_set_field=_FITS),
            routing,
        ]
    )


def _defaults(config: PassManagerConfig, level: int | None) -> dict[str, Any]:
    return {"effort": effort_at(level), "seed": config.seed_transpiler or 0}


class _Search(TransformationPass):
    def __init__(self, device: Device, defaults: dict[str, Any]) -> None:
        super().__init__()
        self._device, self._defaults = device, defaults

    def _routed(self, dag: DAGCircuit, places: Sequence[int] | None) -> RoutedDag:
        try:
            given = checked_options((dag.metadata or {}).get("zxroute", {}), _OPTIONS, "metadata['zxroute']")
            return route_dag(dag, self._device, places, self._defaults | given)
        except InputError as error:
            raise TranspilerError(str(error)) from error


class ZXRouteLayout(_Search):
    """Choose the layout by routing the circuit. It may keep the route for a `ZXRouteRouting` that follows."""

    def __init__(self, device: Device, defaults: dict[str, Any], *, keeps_route: bool) -> None:
        super().__init__(device, defaults)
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
        found = self.property_set.pop(_FOUND, None) or self._routed(dag, range(dag.num_qubits()))
        routed = dag.copy_empty_like()
        routed.global_phase += found.global_phase
        for operation, places, bits in found.operations:
            routed.apply_operation_back(operation, [dag.qubits[place] for place in places], bits, check=False)
        moves, earlier = (
            Layout(dict(zip(dag.qubits, found.ends, strict=True))),
            self.property_set["final_layout"],
        )
        # At levels 2 and 3 the circuit's own swaps have already become a final layout.
        self.property_set["final_layout"] = moves if earlier is None else earlier.compose(moves, dag.qubits)
        self.property_set[_DONE] = True
        return routed
