"""Everything that the public functions accept as a circuit."""

from os import PathLike
from typing import TYPE_CHECKING, TypeAlias, Union

import pyzx
from pyzx.graph.base import BaseGraph
from qiskit import QuantumCircuit

from zxroute.circuit.program import Program
from zxroute.convert.libraries import from_library
from zxroute.convert.pyzx_circuits import from_pyzx
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.errors import InputError
from zxroute.io.files import load
from zxroute.results import Result, program_of
from zxroute.zx.diagram import Graph, gates_of_graph
from zxroute.zx.meanings import as_circuit

if TYPE_CHECKING:
    import cirq
    import pennylane.tape
    import pytket
    import stim

Source: TypeAlias = Union[
    pyzx.Circuit,
    Graph,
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
    if isinstance(source, str | PathLike):
        source = load(source)
    if isinstance(source, BaseGraph):
        return as_circuit(source)
    if isinstance(source, Program):
        return source
    if isinstance(source, Result):
        return program_of(source)
    if isinstance(source, pyzx.Circuit):
        return from_pyzx(source)
    if isinstance(source, QuantumCircuit):
        return from_qiskit(source)
    if (program := from_library(source)) is not None:
        return program
    raise InputError(
        f"A {type(source).__name__} is not a circuit. "
        "Give a PyZX circuit or graph, a circuit of Qiskit, Cirq, pytket, PennyLane or Stim, or a path."
    )


def as_program(source: Source) -> Program:
    """Read or convert `source`. A diagram is extracted, with gates between any qubits."""
    found = as_program_or_graph(source)
    return found if isinstance(found, Program) else Program.of(gates_of_graph(found))
