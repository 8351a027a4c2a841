"""Reading a stabiliser state, as Clifford gates that prepare it from |0...0>."""

import operator
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import rustworkx
from qiskit.quantum_info import Clifford, Pauli, PauliList, StabilizerState

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.errors import InputError
from zxroute.passes.frames import Frame, anticommute, times
from zxroute.passes.frames import Pauli as Signed
from zxroute.runtime.imports import is_instance

_LABEL = re.compile(r"([+-]?)([IXYZ_]+)")
_KINDS = "a Clifford, a StabilizerState, a Stim tableau, stabilisers such as ['+XX', '-ZZ'], or a graph"


def preparing_gates(state: Any, check_width: Callable[[int], None]) -> GateList:
    """Return a graph state and then gates on single qubits. `check_width` may refuse it before any work."""
    if (graph := _graph(state)) is not None:
        check_width(graph[0])
        return _graph_state(*graph).build()
    n_qubits, stabilisers = _stabilisers(_labels(state))
    check_width(n_qubits)
    gates = _prepared(n_qubits, stabilisers)
    frame = Frame(n_qubits).run(gates)
    for index, (x, _, power) in enumerate(map(frame.pulled_back, stabilisers)):
        if x or power:
            raise InputError(
                f"Stabiliser {index} contradicts the others, so no state has them all. Check its sign."
            )
    return gates


def _graph(state: Any) -> tuple[int, list[tuple[int, int]]] | None:
    """Nodes that are not numbered from 0 are taken in the graph's own order."""
    edges: list[Any]
    is_networkx = is_instance(state, "networkx", "Graph")
    if isinstance(state, rustworkx.PyGraph):
        nodes, edges = list(state.node_indices()), list(state.edge_list())
    elif is_networkx:
        nodes, edges = list(state.nodes), list(state.edges())
    elif isinstance(state, np.ndarray) and state.dtype.kind in "biuf":
        if state.ndim != 2 or not np.array_equal(state, state.T) or not np.isin(state, (0, 1)).all():
            raise InputError(
                "The array is not an adjacency matrix. Give a symmetric one of 0s and 1s, or a list of edges."
            )
        nodes, edges = list(range(len(state))), np.argwhere(state).tolist()
    elif isinstance(state, list | tuple) and state and all(isinstance(edge, list | tuple) for edge in state):
        try:
            edges = [(operator.index(one), operator.index(other)) for one, other in state]
        except (TypeError, ValueError):
            edges = [(-1, -1)]
        if min(map(min, edges)) < 0:
            raise InputError(
                "The list is not of edges. Give pairs of qubits from 0, or a NumPy array for a matrix."
            )
        return _simple(max(map(max, edges)) + 1, edges)
    else:
        return None
    order = range(len(nodes)) if set(nodes) == set(range(len(nodes))) else nodes
    number = {node: index for index, node in enumerate(order)}
    return _simple(len(nodes), [(number[one], number[other]) for one, other in edges])


def _simple(n_qubits: int, edges: list[tuple[int, int]]) -> tuple[int, list[tuple[int, int]]]:
    if not n_qubits or any(one == other for one, other in edges):
        raise InputError("The graph is empty, or has an edge from a node to itself. Give a simple graph.")
    return n_qubits, sorted({(min(edge), max(edge)) for edge in edges})


def _graph_state(n_qubits: int, edges: list[tuple[int, int]]) -> Builder:
    out = Builder(n_qubits)
    for qubit in range(n_qubits):
        out.add(Kind.H, qubit)
    for edge in edges:
        out.add(Kind.CZ, *edge)
    return out


def _labels(state: Any) -> list[str]:
    if isinstance(state, StabilizerState):
        state = state.clifford
    if isinstance(state, Clifford):
        return list(state.to_labels(mode="S"))
    if is_instance(state, "stim", "Tableau"):
        state = state.to_stabilizers()
    if not isinstance(state, list | tuple | PauliList | np.ndarray) or not len(state):
        raise InputError(f"{str(state)[:60]!r} is not a stabiliser state. Give {_KINDS}.")

    def label(item: Any) -> str:
        if is_instance(item, "stim", "PauliString"):  # Stim writes qubit 0 first.
            sign = str(item)[: -len(item)]
            return sign + str(item)[len(sign) :][::-1]
        return item.to_label() if isinstance(item, Pauli) else str(item)

    return [label(item) for item in state]


def _stabilisers(labels: list[str]) -> tuple[int, list[Signed]]:
    found, widths = [], set()
    for index, label in enumerate(labels):
        if not (match := _LABEL.fullmatch(label)):
            raise InputError(
                f"Stabiliser {index} is {label[:60]!r}. Give + or -, and then I, X, Y or Z for each qubit."
            )
        x, z = (int(match[2].translate(str.maketrans("IXYZ_", bits)), 2) for bits in ("01100", "00110"))
        found.append((x, z, (match[2].count("Y") + 2 * (match[1] == "-")) % 4))
        widths.add(len(match[2]))
    if len(widths) > 1:
        raise InputError(
            f"The stabilisers differ in length, from {min(widths)} to {max(widths)}. Pad them with I."
        )
    for index, pauli in enumerate(found):
        if clashes := [other for other in range(index) if anticommute(pauli, found[other])]:
            raise InputError(
                f"Stabilisers {clashes[0]} and {index} do not commute, so no state has both. Correct one."
            )
    return widths.pop(), found


def _prepared(n_qubits: int, stabilisers: list[Signed]) -> GateList:
    """Hadamards on the qubits without an X pivot give each qubit a stabiliser with X on it alone."""
    turned = sum(1 << qubit for qubit in set(range(n_qubits)) - _reduced(stabilisers).keys())
    rows = _reduced([_after_hadamards(pauli, turned) for pauli in stabilisers])
    if len(rows) < n_qubits:
        raise InputError(
            f"Only {len(rows)} stabilisers are independent, but there are {n_qubits} qubits. Add more."
        )
    edges = [
        (other, qubit) for qubit in range(n_qubits) for other in range(qubit) if rows[qubit][1] >> other & 1
    ]
    out = _graph_state(n_qubits, edges)
    for qubit, (_, _, power) in rows.items():
        if power:
            out.add((Kind.S, Kind.Z, Kind.SDG)[power - 1], qubit)
        if turned >> qubit & 1:
            out.add(Kind.H, qubit)
    return out.build()


def _after_hadamards(pauli: Signed, qubits: int) -> Signed:
    x, z, power = pauli
    exchanged = (x ^ z) & qubits
    return x ^ exchanged, z ^ exchanged, (power + 2 * (x & z & qubits).bit_count()) % 4


def _reduced(paulis: list[Signed]) -> dict[int, Signed]:
    """Return products whose X parts are in reduced echelon form, by their pivots."""
    rows: dict[int, Signed] = {}
    for pauli in paulis:
        for pivot, row in rows.items():
            pauli = times(pauli, row) if pauli[0] >> pivot & 1 else pauli
        if pauli[0]:
            pivot = pauli[0].bit_length() - 1
            rows = {other: times(row, pauli) if row[0] >> pivot & 1 else row for other, row in rows.items()}
            rows[pivot] = pauli
    return rows
