"""What the public functions return."""

from __future__ import annotations

import html
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from zxroute.circuit.ccz import Ccz, with_whole_cczs
from zxroute.circuit.metrics import Metrics, metrics_of, success_probability
from zxroute.circuit.placed import Placed
from zxroute.circuit.program import Program, walk
from zxroute.circuit.verdict import Verdict
from zxroute.convert import libraries
from zxroute.device.model import Device, labels_of
from zxroute.passes.assumptions import Assumptions
from zxroute.passes.directions import oriented
from zxroute.pauli.sums import PauliSum, letters_of
from zxroute.pauli.tableau import Paulis

if TYPE_CHECKING:
    import pyzx
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import SparsePauliOp


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A circuit that zxroute made, with its figures. Gates under a condition count as if they all ran."""

    _program: Program
    verdict: Verdict

    @cached_property
    def circuit(self) -> pyzx.Circuit:
        """The circuit in PyZX's form, which has no barriers and no global phase."""
        from zxroute.convert.pyzx_circuits import to_pyzx

        return to_pyzx(self._exported)

    def to_qiskit(self) -> QuantumCircuit:
        """Return a new Qiskit circuit, with qubit i as qubit i and with the source's global phase."""
        from zxroute.convert.qiskit_circuits import to_qiskit

        return self._with_layout(to_qiskit(self._exported))

    def _with_layout(self, circuit: QuantumCircuit) -> QuantumCircuit:
        return circuit

    def to_cirq(self) -> Any:
        """Return a new Cirq circuit, on the device's own qubits, or else the source's, or else a line."""
        qubits = libraries.cirq_qubits(self._labels(), self._program.n_qubits)
        from zxroute.convert.cirq_circuits import to_cirq

        return to_cirq(self.to_qiskit(), qubits)

    def to_pytket(self) -> Any:
        """Return a new pytket circuit, on the device's nodes, or else on the source's qubits."""
        width, are_nodes = self._program.n_qubits, isinstance(self, Routed)
        qubits = libraries.pytket_qubits(self._labels(), width, are_nodes=are_nodes)
        from zxroute.convert.pytket_circuits import to_pytket

        return to_pytket(self.to_qiskit(), qubits)

    def to_stim(self) -> Any:
        """Return a new Stim circuit, or raise an `InputError` if this is not a Clifford circuit."""
        libraries.required("stim", "A Stim circuit")
        from zxroute.convert.stim_circuits import to_stim

        return to_stim(self._program)

    @property
    def _exported(self) -> Program:
        return self._program

    def _labels(self) -> tuple[object, ...]:
        return labels_of(self.device) if isinstance(self, Routed) else self._program.qubit_labels

    @property
    def two_qubit_count(self) -> int:
        return self._metrics.two_qubit_count

    @property
    def two_qubit_depth(self) -> int:
        return self._metrics.two_qubit_depth

    @property
    def t_count(self) -> int:
        """The number of rotations by an odd multiple of π/4."""
        return self._metrics.t_count

    @property
    def t_depth(self) -> int:
        return self._metrics.t_depth

    @property
    def other_rotations(self) -> int:
        """The number of rotations that are neither Clifford nor T."""
        return self._metrics.other_rotations

    @cached_property
    def _metrics(self) -> Metrics:
        return metrics_of(self._program)

    def _report(self) -> dict[str, str]:
        return {
            "two-qubit gates": f"{self.two_qubit_count} (depth {self.two_qubit_depth})",
            "T gates": f"{self.t_count} (depth {self.t_depth})",
            "other rotations": str(self.other_rotations),
            "verdict": str(self.verdict),
        }

    def __repr__(self) -> str:
        return "\n".join(
            [type(self).__name__, *(f"  {key:16} {value}" for key, value in self._report().items())]
        )

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        rows = (cell("th", key) + cell("td", html.escape(value)) for key, value in self._report().items())
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        # The classes keep MathJax 2 and 3 from reading the dollar signs of a name as a formula.
        return f'<table class="tex2jax_ignore mathjax_ignore">{body}</table>'


class Origin(NamedTuple):
    """A verdict of `route`, with the two programs that it is about, and what it assumes."""

    source: Program
    result: Program
    verdict: Verdict
    assumed: Assumptions = Assumptions()


@dataclass(frozen=True, eq=False, repr=False)
class Routed(Result):
    """A circuit as wide as its device, with every two-qubit gate on an edge.

    Attributes:
        initial_layout: Entry i is the device qubit on which qubit i starts. Entries past the source's
            width are the spare qubits, which may hold any state and come out unchanged.
        final_layout: Entry i is the device qubit on which qubit i ends.
        strategy: The strategy that made the circuit; under "auto", the one that won.
        verdict: How the circuit was shown to equal its source, and under what assumptions.
        term_order: From `synthesize_evolution`, the numbers of the Hamiltonian's terms in the order applied.
    """

    device: Device
    initial_layout: tuple[int, ...]
    final_layout: tuple[int, ...]
    strategy: str
    _source_width: int
    _origin: Origin | None = None
    _seen: Paulis | None = None  # what has become of the terms of the observables
    term_order: tuple[int, ...] | None = None

    @property
    def observables(self) -> list[SparsePauliOp] | None:
        """For each observable that was given, the operator on the device's qubits to measure in its place."""
        if self._seen is None or self._origin is None:
            return None
        from zxroute.convert.pauli_sums import to_sparse_pauli_op

        (letters, is_negative), start, found = letters_of(self._seen, self.device.n_qubits), 0, []
        for given in self._origin.assumed.observables or ():
            rows = slice(start, start := start + len(given.letters))
            signed = (
                -each if flip else each
                for each, flip in zip(given.coefficients, is_negative[rows], strict=True)
            )
            found.append(to_sparse_pauli_op(PauliSum(letters[rows], tuple(signed))))
        return found

    @cached_property
    def success_probability(self) -> float | None:
        """The chance that no two-qubit gate and no measurement fails, if the device has error rates."""
        return success_probability(self._program, self.device) if self.device.errors else None

    def _with_layout(self, circuit: QuantumCircuit) -> QuantumCircuit:
        from zxroute.convert.qiskit_circuits import set_layout

        set_layout(circuit, self.initial_layout, self.final_layout, self._source_width)
        return circuit

    def to_qiskit(self, *, native: bool = False) -> QuantumCircuit:
        """Return a new Qiskit circuit on the device's qubits, with the source's global phase.

        Args:
            native: Write it in the device's own two-qubit gates, in the place of CX and CZ.
        """
        from zxroute.convert.native import in_native_gates

        circuit = super().to_qiskit()
        return in_native_gates(circuit, self.device.gates, self.device.one_way) if native else circuit

    def to_qasm(self, version: int = 2) -> str:
        """Return OpenQASM 2 or 3, with both layouts recorded in comments."""
        from zxroute.formats.qasm_writer import write_qasm

        return write_qasm(
            self._program, version=version, initial_layout=self.initial_layout, final_layout=self.final_layout
        )

    def _report(self) -> dict[str, str]:
        return {
            "device": f"{self.device.name} ({self.device.n_qubits} qubits)",
            "strategy": self.strategy,
            "initial layout": _abridged(self.initial_layout),
            "final layout": _abridged(self.final_layout),
            **({} if self.term_order is None else {"term order": _abridged(self.term_order)}),
            **({} if (chance := self.success_probability) is None else {"success": f"{chance:.3g}"}),
            **super()._report(),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Reduced(Result):
    """A circuit with fewer gates or layers, for no device. Qubit i of the source is its qubit i.

    Attributes:
        ancillas: How many qubits follow the source's. They must start in |0>, and they end in |0>.
        verdict: How the circuit was shown to do what its source does.
    """

    ancillas: int
    _before: Metrics
    _has_whole_cczs: bool = False

    @property
    def toffoli_count(self) -> int:
        """The number of CCZ gates. Only "toffoli-count" writes any, and the other figures expand them."""
        return sum(isinstance(step, Ccz) for step in walk(self._exported.steps))

    @cached_property
    def _exported(self) -> Program:
        program = self._program
        return (
            replace(program, steps=tuple(with_whole_cczs(program.steps))) if self._has_whole_cczs else program
        )

    def to_qasm(self, version: int = 2) -> str:
        """Return OpenQASM 2 or 3. Both can hold the measurements and corrections of gadgets."""
        from zxroute.formats.qasm_writer import write_qasm

        return write_qasm(self._exported, version=version)

    def to_qc(self) -> str:
        """Return the `.qc` format, or raise an `InputError` if this is not a unitary Clifford+T circuit."""
        from zxroute.formats.qc_writer import write_qc

        return write_qc(self._exported, n_ancillas=self.ancillas)

    def _report(self) -> dict[str, str]:
        report, before = super()._report(), self._before
        report["two-qubit gates"] += f", from {before.two_qubit_count} (depth {before.two_qubit_depth})"
        report["T gates"] += f", from {before.t_count} (depth {before.t_depth})"
        report["other rotations"] += f", from {before.other_rotations}"
        if self._has_whole_cczs:
            beside = f"{self.toffoli_count}, beside {self.t_count - 7 * self.toffoli_count} T gates"
            report = {"Toffoli gates": beside, **report}
        return {"ancillas": str(self.ancillas), **report}


def routed(placed: Placed, width: int, device: Device, strategy: str, verdict: Verdict) -> Routed:
    """Wrap a strategy's answer for a source of `width` qubits."""
    initial, final = tuple(placed.initial.tolist()), tuple(placed.final.tolist())
    program = oriented(Program.of(placed.gates), device)
    return Routed(program, verdict, device, initial, final, strategy, width)


def program_of(result: Result) -> Program:
    return result._program


def _abridged(layout: tuple[int, ...], most: int = 24) -> str:
    return " ".join(map(str, layout[:most])) + (" ..." if len(layout) > most else "")
