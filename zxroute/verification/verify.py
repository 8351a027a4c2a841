"""The public check of whether two circuits are equal."""

from dataclasses import replace
from os import PathLike
from typing import NamedTuple

import numpy as np

from zxroute.circuit.placed import completed, inverted
from zxroute.circuit.program import Program
from zxroute.circuit.verdict import Verdict
from zxroute.formats.layouts import Layouts
from zxroute.io.files import load_with_layouts
from zxroute.io.sources import Source, as_program_or_graph
from zxroute.results import Routed
from zxroute.runtime.arrays import Ints
from zxroute.verification.compare import compare, confirm_extraction
from zxroute.zx.diagram import Graph, gates_of_graph


class _Side(NamedTuple):
    program: Program
    layouts: Layouts | None
    caveat: str = ""

    def placed(self, n_qubits: int) -> tuple[Ints, Ints]:
        initial, final = self.layouts or ((), ())
        return completed(initial, n_qubits), completed(final, n_qubits)


def verify(a: Source, b: Source, *, method: str = "auto") -> Verdict:
    """Decide whether two circuits are equal up to a global phase.

    A `Routed`, or a file that zxroute routed, is read through its layouts. If one circuit is wider, it must
    leave its further qubits unchanged. Barriers are ignored, and symbols of the same name are the same.

    Args:
        a, b: Each a PyZX circuit or graph, a Qiskit circuit, a result of zxroute, or the path of a file.
        method: "merging" or "phase-polynomial" (any size, but they may not decide),
            "tensor" (up to 11 active qubits), "states" (up to 24),
            or "auto" for the cheapest that decides.

    Returns:
        A verdict of equal, different or undecided. It is true only if it is equal.

    Raises:
        InputError: `method` is unknown, or `a` or `b` is not a circuit.

    Examples:
        >>> import pyzx
        >>> once, twice = pyzx.Circuit(1), pyzx.Circuit(1)
        >>> once.add_gates("S", 0)
        >>> twice.add_gates("T T", 0)
        >>> print(verify(once, twice, method="merging"))
        equal (merging)
    """
    first, second = _side(a), _side(b)
    verdict = _compare_sides(first, second, method)
    if not verdict and first.layouts and second.layouts:
        verdict = _as_rerouted(first, second, method, verdict)
    return replace(verdict, note=verdict.note or first.caveat or second.caveat)


def _side(source: Source) -> _Side:
    found: Program | Graph
    if isinstance(source, str | PathLike):
        found, layouts = load_with_layouts(source)
    else:
        found = as_program_or_graph(source)
        layouts = Layouts(source.initial_layout, source.final_layout) if isinstance(source, Routed) else None
    if isinstance(found, Program):
        return _Side(found, layouts)
    gates = gates_of_graph(found)
    return _Side(Program.of(gates), None, confirm_extraction(found, gates).note)


def _compare_sides(first: _Side, second: _Side, method: str) -> Verdict:
    """Compare two circuits whose layouts place the same qubits."""
    n_qubits = max(first.program.n_qubits, second.program.n_qubits)
    initial, final = (
        np.take(theirs, inverted(ours))
        for ours, theirs in zip(first.placed(n_qubits), second.placed(n_qubits), strict=True)
    )
    return compare(first.program, second.program, initial, final, method=method)


def _as_rerouted(first: _Side, second: _Side, method: str, verdict: Verdict) -> Verdict:
    """Two routed circuits need not share a source: one may have been routed from the other."""
    for earlier, later in ((first, second), (second, first)):
        reading = _compare_sides(earlier._replace(layouts=None), later, method)
        if reading:
            return replace(reading, note="one was routed from the other")
        if reading.status == "undecided":
            verdict = reading
    return verdict
