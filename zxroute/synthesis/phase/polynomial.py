"""Phase polynomials as callers hold them."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from pyzx.utils import VertexType

from zxroute.circuit.phase import Phase
from zxroute.circuit.program import Program
from zxroute.convert.pyzx_circuits import phase_from_pyzx, phase_to_pyzx, to_pyzx
from zxroute.device.model import MAX_QUBITS
from zxroute.errors import InputError
from zxroute.gf2.integers import as_integers, from_integers
from zxroute.io.sources import Source, as_program
from zxroute.synthesis.linear.parity import Matrix, checked_invertible
from zxroute.synthesis.phase.sums import (
    PathSum,
    gates_along,
    path_sum,
    plain_cnots,
    qubits_in,
    without_whole_turns,
)
from zxroute.zx.diagram import Graph


class PhasePolynomial:
    """Phases on parities of the inputs, then an invertible linear map, then X on some qubits.

    Args:
        terms: From a tuple of qubits to the phase, in units of π, that their XOR receives.
        linear: Row i marks the inputs whose XOR ends on qubit i. By default, the identity.
        flips: The qubits that are negated last.

    Raises:
        InputError: A term is malformed, or `linear` is not invertible or is too narrow for the terms.

    Examples:
        >>> PhasePolynomial({(0, 2): Fraction(1, 8), (2, 0): Fraction(1, 8)}).terms
        {(0, 2): Fraction(1, 4)}
    """

    def __init__(
        self, terms: Mapping[Any, Any], linear: Matrix | None = None, flips: Iterable[int] = ()
    ) -> None:
        if not isinstance(terms, Mapping):
            raise InputError(
                f"A {type(terms).__name__} holds no terms. Give a mapping, such as {{(0, 1): 0.25}}."
            )
        phases: defaultdict[int, Phase] = defaultdict(Fraction)
        for qubits, phase in terms.items():
            phases[_parity_of(qubits)] += phase_from_pyzx(phase)
        negated = _parity_of(flips)
        needed = max(negated, *phases, 1).bit_length()
        outputs = [1 << qubit for qubit in range(needed)]
        if linear is not None:
            outputs = as_integers(checked_invertible(linear))
        if needed > len(outputs):
            raise InputError(
                f"The polynomial names qubit {needed - 1}, but its linear part has {len(outputs)} rows. "
                "Give a row and a column for each qubit."
            )
        self._sum = PathSum(without_whole_turns(phases), outputs, negated)

    @staticmethod
    def of(source: Source) -> PhasePolynomial:
        """Read a circuit of CNOT, X and diagonal gates, or a diagram of phase gadgets.

        Raises:
            InputError: `source` is not of that kind.
        """
        polynomial = PhasePolynomial({})
        polynomial._sum = path_sum(as_program(source).unitary("A phase polynomial"))
        return polynomial

    @property
    def n_qubits(self) -> int:
        return len(self._sum.outputs)

    @property
    def terms(self) -> dict[tuple[int, ...], Any]:
        return {tuple(qubits_in(parity)): phase for parity, phase in self._sum.phases.items()}

    @property
    def linear(self) -> np.ndarray:
        return from_integers(self._sum.outputs, self.n_qubits).astype(np.int8)

    @property
    def flips(self) -> tuple[int, ...]:
        return tuple(qubits_in(self._sum.flips))

    def to_graph(self) -> Graph:
        """Return a ZX diagram, laid out for `pyzx.draw`: a phase gadget for each term, then CNOTs and Xs."""
        cnots = np.array(plain_cnots(self._sum.outputs), dtype=np.int32)
        graph = to_pyzx(Program.of(gates_along(cnots, self._sum._replace(phases={})))).to_graph()
        starts = list(graph.inputs())
        for vertex in set(graph.vertices()) - set(starts):
            graph.set_row(vertex, graph.row(vertex) + 2 * len(self._sum.phases))
        ends = [next(iter(graph.neighbors(start))) for start in starts]
        graph.remove_edges([graph.edge(start, end) for start, end in zip(starts, ends, strict=True)])
        for index, (qubits, phase) in enumerate(self.terms.items()):
            hub = graph.add_vertex(VertexType.X, -1, 2 * index + 2)
            graph.add_edge((hub, graph.add_vertex(VertexType.Z, -2, 2 * index + 2, phase_to_pyzx(phase))))
            for qubit in qubits:
                spider = graph.add_vertex(VertexType.Z, qubit, 2 * index + 1)
                graph.add_edges([(starts[qubit], spider), (spider, hub)])
                starts[qubit] = spider
            graph.scalar.add_power(len(qubits) - 1)
        graph.add_edges(list(zip(starts, ends, strict=True)))
        return graph

    def __repr__(self) -> str:
        return f"PhasePolynomial({self.n_qubits} qubits, {len(self._sum.phases)} terms)"


def sum_of(polynomial: PhasePolynomial) -> PathSum:
    return polynomial._sum


def _parity_of(qubits: Any) -> int:
    try:
        numbers = [operator.index(qubit) for qubit in qubits]
    except TypeError:
        numbers = [-1]
    if len(set(numbers)) < len(numbers) or not all(0 <= number < MAX_QUBITS for number in numbers):
        raise InputError(
            f"{qubits!r} is not a set of qubits. Give a tuple of different numbers from 0 to "
            f"{MAX_QUBITS - 1}, such as (0, 2) or (1,)."
        )
    return sum(1 << number for number in numbers)
