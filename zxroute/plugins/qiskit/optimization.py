"""The optimisation stage of Qiskit's preset pass managers.

It is given a circuit that already fits the device, in the device's gates. So it searches on the device's
own edges, with every qubit fixed at both ends, and then leaves the rest to Qiskit's own stage.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import PassManager, PassManagerConfig, TransformationPass, TranspilerError
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePluginManager

from zxroute.device.model import Device
from zxroute.errors import DeviceError, InputError
from zxroute.plugins.qiskit.dags import route_dag
from zxroute.plugins.qiskit.settings import device_of
from zxroute.plugins.qiskit.stages import default_options, options_for, was_routed_here, written
from zxroute.routing.optimization import device_joining


def optimization_stage(config: PassManagerConfig, level: int | None) -> PassManager:
    def qiskits(stage: str, method: str | None) -> PassManager:
        found = PassManagerStagePluginManager().get_passmanager_stage(
            stage, method or "default", config, level
        )
        return PassManager() if found is None else found

    shorten = ZXRouteOptimization(config, level, qiskits("translation", config.translation_method))
    return PassManager([shorten]) + qiskits("optimization", None)


class ZXRouteOptimization(TransformationPass):
    """Shorten a circuit where it stands. If that gains nothing in the device's gates, leave it as it is."""

    def __init__(self, config: PassManagerConfig, level: int | None, translation: PassManager) -> None:
        super().__init__()
        self._device = device_of(config.coupling_map, config.target)
        self._defaults, self._translation = default_options(config, level), translation

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        given = dag_to_circuit(dag)
        try:
            options = options_for(dag, self._defaults) | {"restore_layout": True}
            if was_routed_here(self.property_set):  # That has used up the tolerance.
                options["tolerance"] = 0.0
            shortened = self._shortened(dag, list(_pairs(given)), options)
        except InputError as error:
            raise TranspilerError(str(error)) from error
        found, objective = self._translation.run(dag_to_circuit(shortened)), str(options.get("objective"))
        is_better = objective in ("error", "t-count") or _rank(found, objective) < _rank(given, objective)
        return circuit_to_dag(found) if is_better else dag

    def _shortened(
        self, dag: DAGCircuit, pairs: list[tuple[int, int]], options: dict[str, Any]
    ) -> DAGCircuit:
        in_place = range(dag.num_qubits())
        device = self._device or device_joining(pairs, len(in_place))
        try:
            return written(dag, route_dag(dag, device, in_place, options))
        except DeviceError:  # The circuit stands on dead parts, so it keeps to the couplers that it uses.
            own = Device(pairs, n_qubits=len(in_place))
            return written(dag, route_dag(dag, own, in_place, options | {"objective": "count"}))


def _pairs(circuit: QuantumCircuit, qubits: Sequence[int] | None = None) -> Iterator[tuple[int, int]]:
    on = dict(zip(circuit.qubits, qubits or range(circuit.num_qubits), strict=True))
    for item in circuit.data:
        operands = [on[qubit] for qubit in item.qubits]
        if item.is_control_flow():
            for block in item.operation.blocks:
                yield from _pairs(block, operands)
        elif not item.is_directive():
            yield from combinations(operands, 2)


def _rank(circuit: QuantumCircuit, objective: str | None) -> tuple[int, int]:
    count = sum(1 for _ in _pairs(circuit))
    depth = circuit.depth(lambda item: len(item.qubits) > 1 and not item.is_directive())
    return (depth, count) if objective == "depth" else (count, depth)
