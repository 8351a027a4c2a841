"""The libraries that are extras. Each is imported only when one of its circuits is read or asked for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from itertools import count, filterfalse, islice
from typing import Any

from zxroute.circuit.program import Program
from zxroute.errors import InputError, missing_extra
from zxroute.runtime.imports import is_instance


def library_of(value: object) -> str | None:
    """Return which extra `value` is a circuit of."""
    for extra, module, name in (
        ("cirq", "cirq", "AbstractCircuit"),
        ("pytket", "pytket", "Circuit"),
        ("pennylane", "pennylane.tape", "QuantumScript"),
        ("pennylane", "pennylane", "QNode"),
        ("stim", "stim", "Circuit"),
    ):
        if is_instance(value, module, name):
            return extra
    return None


def required(extra: str, needed_by: str) -> Any:
    """Import the library that has the name of its extra, or say how to install it."""
    try:
        return import_module(extra)
    except ImportError:
        raise InputError(missing_extra(needed_by, extra)) from None


def from_library(source: Any) -> Program | None:
    """Convert a circuit of Cirq, pytket, PennyLane or Stim, or return None for anything else."""
    match library_of(source):
        case "cirq":
            from zxroute.convert.cirq_circuits import from_cirq

            circuit, qubits = from_cirq(source)
        case "pytket":
            from zxroute.convert.pytket_circuits import from_pytket

            circuit, qubits = from_pytket(source)
        case "pennylane":
            from zxroute.convert.pennylane_tapes import TapeReader, tape_of, wires_of

            qubits = wires_of(tape := tape_of(source))
            circuit = TapeReader(qubits).read(tape.operations).circuit
        case "stim":
            from zxroute.convert.stim_circuits import from_stim

            return from_stim(source)
        case _:
            return None
    from zxroute.convert.qiskit_circuits import from_qiskit

    return replace(from_qiskit(circuit), qubit_labels=tuple(qubits))


def cirq_qubits(labels: Sequence[Any], n_qubits: int) -> list[Any]:
    """Return Cirq's own `labels`, grid qubits for rows and columns, or else a line. More follow if needed."""
    cirq = required("cirq", "A Cirq circuit")
    qubits = [cirq.GridQubit(*label) if type(label) is tuple else label for label in labels]
    if not qubits or not all(isinstance(qubit, cirq.Qid) for qubit in qubits):
        return cirq.LineQubit.range(n_qubits)
    return _extended(qubits, n_qubits, lambda index: cirq.NamedQubit(f"ancilla_{index}"))


def pytket_qubits(labels: Sequence[Any], n_qubits: int, *, are_nodes: bool) -> list[Any]:
    """Return pytket's own `labels`, or else its default qubits or nodes. More follow if needed."""
    units = required("pytket", "A pytket circuit").circuit
    if not labels or not all(isinstance(label, units.Qubit) for label in labels):
        return [(units.Node if are_nodes else units.Qubit)(index) for index in range(n_qubits)]
    return _extended(labels, n_qubits, lambda index: units.Qubit("ancilla", index))


def _extended(labels: Sequence[Any], n_qubits: int, new: Callable[[int], Any]) -> list[Any]:
    unused = filterfalse(set(labels).__contains__, map(new, count()))
    return [*labels, *islice(unused, n_qubits - len(labels))]
