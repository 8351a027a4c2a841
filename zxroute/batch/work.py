"""What is done to each circuit of a batch. It needs no files, so it can be done on any machine."""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import zxroute
from zxroute.batch.summary import Row
from zxroute.circuit.program import Program
from zxroute.device.model import Device
from zxroute.formats.qasm_writer import write_qasm
from zxroute.io.saving import text_of
from zxroute.results import Routed
from zxroute.zx.diagram import Graph

_OF_EACH_CIRCUIT = ("initially_zero", "measured_only")


class Compiled(NamedTuple):
    cells: Row
    text: str | None


class Work(NamedTuple):
    name: str
    function: Callable[..., Any]  # takes a circuit, the device and the options, and returns a result
    device: Device | None
    options: Mapping[str, Any]

    def check(self) -> None:
        """Raise, once and at the start, what would fail every file. No gates means no other fault."""
        general = {name: value for name, value in self.options.items() if name not in _OF_EACH_CIRCUIT}
        self.function(Program(1, ()), self.device, **general)

    def compile(self, source: Program | Graph, suffix: str | None) -> Compiled:
        result = self.function(source, self.device, **self.options)
        cells = {**result._metrics._asdict(), "verdict": result.verdict.status}
        if isinstance(result, Routed):
            cells |= {"strategy": result.strategy, "success_probability": result.success_probability}
        return Compiled(cells, suffix and text_of(result, suffix))

    def fingerprint(self, source: Program | Graph, text: str) -> str:
        """Digest all that decides a result. `source` has what the file's own `text` only includes."""
        expanded = write_qasm(source, version=3) if isinstance(source, Program) else ""
        device = self.device and (
            self.device.n_qubits,
            self.device.edges,
            sorted(self.device.one_way),
            sorted(self.device.errors.items()),
            sorted(self.device.one_qubit_errors.items()),
            *sorted(self.device.gates),
        )
        return digest(
            repr((zxroute.__version__, self.name, device, sorted(self.options.items()), text, expanded))
        )


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
