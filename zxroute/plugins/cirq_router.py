"""A transformer for Cirq."""

from typing import Any

import zxroute
from zxroute.convert.libraries import cirq_qubits, required
from zxroute.device.model import labels_of
from zxroute.device.resolve import Arch, as_device


class CirqRouter:
    """A Cirq transformer that routes circuits onto `arch`, in the place of `cirq.RouteCQC`.

    Args:
        arch: The device, in any form, such as a Cirq device or a graph of Cirq's qubits. With None,
            circuits keep their qubits and are only optimised.
        options: Those of `route`, or of `optimize` if there is no device.
    """

    def __init__(self, arch: Arch | None = None, **options: Any) -> None:
        required("cirq", "CirqRouter")
        self._device, self._options = None if arch is None else as_device(arch), options

    def __call__(self, circuit: Any, *, context: Any = None, initial_mapper: Any = None) -> Any:
        """Return the routed circuit alone."""
        return self.route_circuit(circuit, context=context, initial_mapper=initial_mapper)[0]

    def route_circuit(
        self, circuit: Any, *, context: Any = None, initial_mapper: Any = None
    ) -> tuple[Any, dict[Any, Any], dict[Any, Any]]:
        """Return the routed circuit and two maps, as `cirq.RouteCQC.route_circuit` does.

        The first map gives the device qubit on which each of the circuit's qubits starts. The second
        gives, for each device qubit, the one on which its state ends. An `initial_mapper`, such as
        `cirq.HardCodedInitialMapper`, chooses the first.
        """
        if context is not None:
            context.logger.register_initial(circuit, type(self).__name__)
        found = self._compiled(circuit, initial_mapper)
        if context is not None:
            context.logger.register_final(found[0], type(self).__name__)
        return found

    def _compiled(self, circuit: Any, initial_mapper: Any) -> tuple[Any, dict[Any, Any], dict[Any, Any]]:
        logical, options = sorted(circuit.all_qubits()), dict(self._options)
        if self._device is None or not logical:
            in_place = {qubit: qubit for qubit in logical}
            optimized = zxroute.optimize(circuit, **options).to_cirq() if logical else circuit.unfreeze()
            return optimized, in_place, dict(in_place)
        physical = cirq_qubits(labels_of(self._device), self._device.n_qubits)
        if initial_mapper is not None:
            chosen, number = initial_mapper.initial_mapping(circuit), {q: i for i, q in enumerate(physical)}
            options["initial_layout"] = [number.get(chosen.get(qubit), -1) for qubit in logical]
        result = zxroute.route(circuit, self._device, **options)
        starts, ends = (
            [physical[at] for at in each] for each in (result.initial_layout, result.final_layout)
        )
        initial_map = dict(zip(logical, starts, strict=False))
        return result.to_cirq(), initial_map, dict(zip(starts, ends, strict=True))
