"""Everything that the public functions accept as a circuit.

PyZX is slow to import, so like the extras it is imported only when one of its objects is read.
"""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from qiskit import QuantumCircuit

from zxroute.circuit.program import Program
from zxroute.convert.libraries import from_library
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.errors import InputError
from zxroute.io.files import load
from zxroute.results import Result, program_of
from zxroute.runtime.imports import is_instance

if TYPE_CHECKING:
    import cirq
    import pennylane.tape
    import pytket
    import pyzx
    import stim

    from zxroute.zx.diagram import Graph

Source: TypeAlias = Union[
    "pyzx.Circuit",
    "Graph",
    QuantumCircuit,
    Program,
    Result,
    str,
    PathLike[str],
    "cirq.AbstractCircuit",
    "pytket.Circuit",
    "pennylane.tape.QuantumScript",
    "pennylane.QNode",
    "stim.Circuit",
]


def as_program_or_graph(source: Source) -> Program | Graph:
    """Read or convert `source`, but leave a diagram a diagram unless it measures."""
    found: Any = load(source) if isinstance(source, str | PathLike) else source
    if isinstance(found, Program):
        return found
    if isinstance(found, Result):
        return program_of(found)
    if isinstance(found, QuantumCircuit):
        return from_qiskit(found)
    if is_instance(found, "pyzx.graph.base", "BaseGraph"):
        from zxroute.zx.meanings import as_circuit

        return as_circuit(found)
    if is_instance(found, "pyzx", "Circuit"):
        from zxroute.convert.pyzx_circuits import from_pyzx

        return from_pyzx(found)
    if (program := from_library(found)) is not None:
        return program
    raise InputError(
        f"A {type(source).__name__} is not a circuit. "
        "Give a PyZX circuit or graph, a circuit of Qiskit, Cirq, pytket, PennyLane or Stim, or a path."
    )


def as_program(source: Source) -> Program:
    """Read or convert `source`. A diagram is extracted, with gates between any qubits."""
    found = as_program_or_graph(source)
    if isinstance(found, Program):
        return found
    from zxroute.zx.diagram import gates_of_graph

    return Program.of(gates_of_graph(found))
