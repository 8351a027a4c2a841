"""A graph-like ZX diagram, being turned into gates from its outputs backwards.

The method is that of Backens et al., arXiv:2003.01664. Each qubit ends in a frontier spider, and a
row of bits marks the spiders behind it. Adding one row to another is a CNOT. Once a spider is all
that a row touches, and no other row touches it, the frontier moves on to it with a Hadamard.

Every move is an exact rewrite. A diagram without flow only leaves the frontier with no move.
"""

from typing import Any, NamedTuple

import numpy as np
from pyzx import EdgeType

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase, eighth_turns
from zxroute.circuit.symbols import boolean_sign, product
from zxroute.convert.pyzx_circuits import phase_from_pyzx
from zxroute.gf2.bits import n_words
from zxroute.gf2.echelon import echelon
from zxroute.gf2.matrix import unpack
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.zx.offers import columns_of, cut_edges, members, simplest_offers


class Move(NamedTuple):
    """A spider that the frontier can pass, once row additions have left it on a single qubit."""

    spider: int
    holders: Flags  # the rows that touch it
    summands: Flags  # the rows whose sum touches nothing else; none for a gadget, which needs no such row


class Frontier:
    """The state of one extraction. `graph` is only read, and qubits past its width are plain wires.

    Spider i, for each qubit i, stands for input i. Every edge is a Hadamard edge: where a boundary
    has a plain one, a Hadamard gate makes up the difference.
    """

    def __init__(self, graph: Any, n_qubits: int) -> None:
        self.graph, self.n_qubits = graph, n_qubits
        inputs, outputs = graph.inputs(), graph.outputs()
        boundaries = {*inputs, *outputs}
        inside = [vertex for vertex in graph.vertices() if vertex not in boundaries]
        number = {vertex: spider for spider, vertex in (*enumerate(inputs), *enumerate(inside, n_qubits))}
        self._n_spiders = n_qubits + len(inside)
        self._n_waiting, self.vertices = len(inside), {spider: vertex for vertex, spider in number.items()}
        self._phases: list[Phase] = [0.0] * n_qubits
        self._phases += (phase_from_pyzx(graph.phase(vertex)) for vertex in inside)
        self._flipped = np.zeros(self._n_spiders, dtype=np.bool_)  # whether π has been added to the phase
        self._edges = self._read_edges(graph, number)
        self._degrees = _weights(self._edges)
        self._backwards = Builder(n_qubits)
        self._plain_inputs = [_is_plain(graph, vertex) for vertex in inputs]
        self._plain_inputs += [True] * (n_qubits - len(inputs))
        self._rows = self._read_outputs(graph, number)
        self._leaves = self._find_gadgets()
        self.turns = np.full(self._n_spiders, self._n_spiders, dtype=np.int32)  # when each was passed
        self.places = np.zeros(self._n_spiders, dtype=np.int32)  # and on which qubit

    def moves(self) -> list[Move]:
        """Return the moves of the simplest kind that there is, those that involve the fewest rows first."""
        spiders, summands = simplest_offers(self._rows, self._leaves, self._degrees)
        holders = self.columns(spiders)
        moves = list(map(Move, spiders.tolist(), holders, summands))
        order = (holders.sum(axis=1) + summands.sum(axis=1)).argsort(kind="stable")
        return [moves[index] for index in order.tolist()]

    def matrix(self) -> Flags:
        """Return the rows, with a column for each spider that one of them touches."""
        return self.columns(members(self._rows)).T

    def columns(self, spiders: Ints) -> Flags:
        """Return, for each of `spiders`, the rows that touch it."""
        return columns_of(self._rows, np.ascontiguousarray(spiders, dtype=np.int32))

    def spiders_near(self, spiders: Ints) -> Ints:
        """Return those that the frontier touches, or will once it has passed one of `spiders`."""
        return members(np.concatenate([self._rows, self._edges[spiders]]))

    def edges_between(self, spiders: Ints, others: Ints) -> Flags:
        return columns_of(self._edges[spiders], others).T

    def pairs(self) -> Ints:
        """Return the qubits of each CNOT so far."""
        return self._backwards.build().pairs

    def edges(self) -> Ints:
        """Return the pairs of spiders that are joined behind the frontier."""
        return np.argwhere(np.triu(unpack(self._edges, self._n_spiders))).astype(np.int32)

    def frontier_edges(self) -> Ints:
        """Return each row with each spider that it touches."""
        return np.argwhere(unpack(self._rows, self._n_spiders)).astype(np.int32)

    def hubs(self) -> dict[int, int]:
        """Return the leaf of each phase gadget, by its hub."""
        return {hub: leaf for hub, leaf in enumerate(self._leaves.tolist()) if leaf >= 0}

    def are_rotations(self, spiders: Ints) -> Flags:
        """Tell which of `spiders` are hubs of gadgets that touch only the frontier."""
        return (self._leaves[spiders] >= 0) & (self._degrees[spiders] == 1)

    def add_rows(self, additions: Ints) -> None:
        """Add rows, given as (control, target). Each costs the CNOT that points the other way."""
        for control, target in additions.tolist():
            self._rows[target] ^= self._rows[control]
            self._backwards.cx(target, control)

    def advance(self, spider: int) -> None:
        """Make the move of `spider`, which must by now be on a single qubit."""
        (qubit,) = (self._rows[:, spider >> 6] & _mask(spider)).nonzero()[0].tolist()
        self._rows[qubit, spider >> 6] ^= _mask(spider)
        self.places[spider] = qubit
        if self._leaves[spider] < 0:
            self._pass_spider(qubit, spider)
        elif self._degrees[spider] == 1:
            self._pass_gadget(qubit, spider)
        else:
            self._pivot(qubit, spider)

    def reached_inputs(self) -> bool:
        """Tell, once no move is left, whether `matrix()` is invertible and all that remains."""
        return not self._n_waiting and len(echelon(self._rows).pivots) == self.n_qubits

    def finish(self) -> tuple[GateList, Ints]:
        """Return the circuit, and the qubit on which each input starts. `matrix()` must be a permutation."""
        layout = self.matrix().argmax(axis=0).astype(np.int32)
        for spider, qubit in enumerate(layout.tolist()):
            # Past the last edge's Hadamard the spider's π is an X. On a plain wire the Hadamards cancel.
            if self._flipped[spider]:
                self._backwards.add(Kind.X, qubit)
            if not self._plain_inputs[spider]:
                self._backwards.add(Kind.H, qubit)
        return self._backwards.build().select(slice(None, None, -1)), layout

    def _read_edges(self, graph: Any, number: dict[Any, int]) -> Words:
        pairs = [
            (spider, number[neighbor])
            for vertex, spider in number.items()
            for neighbor in graph.neighbors(vertex)
            if neighbor in number
        ]
        return self._packed(self._n_spiders, pairs)

    def _read_outputs(self, graph: Any, number: dict[Any, int]) -> Words:
        behind = list(range(self.n_qubits))
        for qubit, output in enumerate(graph.outputs()):
            (neighbor,) = graph.neighbors(output)
            if neighbor not in number:  # Two outputs are joined. An empty row will show the lack of flow.
                return self._packed(self.n_qubits, [])
            behind[qubit] = number[neighbor]
            # The edge of a bare wire has been seen to at its input.
            if behind[qubit] >= self.n_qubits and _is_plain(graph, output):
                self._backwards.add(Kind.H, qubit)
        return self._packed(self.n_qubits, list(enumerate(behind)))

    def _packed(self, n_rows: int, ones: list[tuple[int, int]]) -> Words:
        packed = np.zeros((n_rows, n_words(self._n_spiders)), dtype=np.uint64)
        rows, columns = np.array(ones, dtype=np.int64).reshape(-1, 2).T
        np.bitwise_or.at(packed, (rows, columns >> 6), _mask(columns))
        return packed

    def _find_gadgets(self) -> Ints:
        """Return the leaf of each spider that is the hub of a phase gadget, and -1 for the others."""
        leaves = np.full(self._n_spiders, -1, dtype=np.int32)
        is_leaf = self._degrees == 1
        is_leaf[: self.n_qubits] = is_leaf[members(self._rows)] = False
        for leaf in np.flatnonzero(is_leaf):
            (hub,) = _members(self._edges[leaf])
            # PyZX makes a hub of a Boolean phase too. Where that is π, the gadget turns the other way.
            if hub >= self.n_qubits and (sign := boolean_sign(self._phases[hub])):
                self._phases[leaf], self._phases[hub] = product([self._phases[leaf], sign]), 0.0
            eighths = eighth_turns(self._phases[hub])
            if hub >= self.n_qubits and eighths is not None and eighths % 4 == 0:
                leaves[hub] = leaf
                self._phases[hub], self._flipped[hub] = 0.0, self._flipped[hub] | (eighths % 8 == 4)
        return leaves

    def _pass_spider(self, qubit: int, spider: int) -> None:
        self._backwards.add(Kind.H, qubit)
        self._backwards.rotate(Kind.RZ, qubit, self._phases[spider])
        if self._flipped[spider]:
            self._backwards.add(Kind.Z, qubit)
        self._rows[qubit] = self._remove(spider)
        if spider < self.n_qubits:
            # A pivot gave this input edges of its own. A fresh spider, one Hadamard earlier, takes its place.
            self._rows[qubit, spider >> 6] ^= _mask(spider)
            self._plain_inputs[spider] ^= True

    def _pass_gadget(self, qubit: int, hub: int) -> None:
        """A gadget that touches one qubit and nothing else is a rotation of it."""
        leaf = int(self._leaves[hub])
        phase = self._phases[leaf]
        self._backwards.rotate(Kind.RZ, qubit, -phase if self._flipped[hub] else phase)
        self._remove(hub)
        self._remove(leaf)

    def _pivot(self, qubit: int, hub: int) -> None:
        """Pivot `hub` with the frontier's spider, which makes its leaf an ordinary spider."""
        self._backwards.add(Kind.H, qubit)
        near = _members(self._rows[qubit])
        if self._flipped[hub]:
            self._backwards.add(Kind.Z, qubit)
            self._flipped[near] ^= True
        hub_edges = self._remove(hub)
        far = _members(hub_edges)
        self._flipped[_members(self._rows[qubit] & hub_edges)] ^= True
        for spiders, toggled in ((near, hub_edges), (far, self._rows[qubit])):
            self._edges[spiders] ^= toggled
            self._degrees[spiders] = _weights(self._edges[spiders])
        self._rows[qubit] = hub_edges

    def _remove(self, spider: int) -> Words:
        """Take `spider` out of the diagram, and return the edges that it had."""
        edges = self._edges[spider].copy()
        cut_edges(self._edges, self._degrees, spider)
        self._flipped[spider] = False
        self._n_waiting -= spider >= self.n_qubits
        self.turns[spider] -= self._n_waiting * (spider >= self.n_qubits)
        return edges


def _is_plain(graph: Any, boundary: Any) -> bool:
    (edge,) = graph.incident_edges(boundary)
    return graph.edge_type(edge) == EdgeType.SIMPLE


def _members(row: Words) -> Ints:
    return members(row[np.newaxis])


def _mask(spiders: Any) -> Any:
    return np.uint64(1) << np.uint64(spiders & 63)


def _weights(rows: Words) -> Ints:
    return np.bitwise_count(rows).sum(axis=1, dtype=np.int32)
