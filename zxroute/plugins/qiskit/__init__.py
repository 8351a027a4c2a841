"""Qiskit's plugins: the classes that the entry points of pyproject.toml name.

Every `transpile` call imports every installed plugin, used or not. So this file imports nothing that
Qiskit has not already loaded, and each method imports its work when it is called.
"""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import PassManager, PassManagerConfig
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin, UnitarySynthesisPlugin
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin


class LayoutStage(PassManagerStagePlugin):
    """`layout_method="zxroute"`"""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        from zxroute.plugins.qiskit.stages import layout_stage

        return layout_stage(pass_manager_config, optimization_level)


class RoutingStage(PassManagerStagePlugin):
    """`routing_method="zxroute"`"""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager | None:
        from zxroute.plugins.qiskit.stages import routing_stage

        return routing_stage(pass_manager_config, optimization_level)


class OptimizationStage(PassManagerStagePlugin):
    """`optimization_method="zxroute"`"""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        from zxroute.plugins.qiskit.optimization import optimization_stage

        return optimization_stage(pass_manager_config, optimization_level)


class HighLevelSynthesis(HighLevelSynthesisPlugin):
    """`HLSConfig(linear_function=["zxroute"])`, and likewise `clifford`, `permutation`, `PauliEvolution`."""

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        from zxroute.plugins.qiskit.synthesis import synthesize_operation

        return synthesize_operation(high_level_object, coupling_map, target, qubits, options)


class UnitarySynthesis(UnitarySynthesisPlugin):
    """`unitary_synthesis_method="zxroute"`"""

    min_qubits = 3  # On two qubits Qiskit's own method is optimal, and knows the native gate.
    max_qubits = 11
    supported_bases = None
    supports_coupling_map = True
    supports_basis_gates = supports_natural_direction = supports_pulse_optimize = False
    supports_gate_lengths = supports_gate_errors = False

    def run(self, unitary: Any, **options: Any) -> DAGCircuit:
        from zxroute.plugins.qiskit.synthesis import synthesize_matrix

        coupling_map, _ = options.get("coupling_map", (None, None))
        return synthesize_matrix(unitary, coupling_map, options.get("config") or {})
