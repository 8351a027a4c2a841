"""The proof that gates equal the diagram that they were extracted from."""

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.circuit.symbols import Symbolic, substituted
from zxroute.verification.contraction import by_contraction
from zxroute.verification.path_sum import by_path_sum
from zxroute.verification.proof import Proof, chained, undecided
from zxroute.verification.spiders import Spiders, spiders_of
from zxroute.verification.values import Values, boolean_cases, bound
from zxroute.zx.diagram import Graph
from zxroute.zx.meanings import NOTE


def prove_extraction(graph: Graph, gates: GateList) -> Proof:
    """Judge whether `gates` is `graph` times a number. Any further qubits of `gates` must be left alone."""
    spiders = spiders_of(graph)
    if spiders is None:
        return undecided("path-sum", "the diagram has vertices that are not spiders, and was taken on trust")
    active = np.union1d(gates.active_qubits, np.arange(len(spiders.inputs)))
    compact = gates.moved(np.searchsorted(active, np.arange(gates.n_qubits)), len(active))
    notes = (graph.vdata(vertex, NOTE, "") for vertex in graph.inputs())
    return _decide(spiders, compact).noting("; ".join(notes))


def _decide(spiders: Spiders, gates: GateList) -> Proof:
    proof = by_path_sum(spiders, gates)
    if proof.is_decided:
        return proof
    symbolic = [phase for phase in (*spiders.phases, *gates.phases) if isinstance(phase, Symbolic)]
    size = len(spiders.phases) + len(gates)
    if cases := boolean_cases(symbolic, size):
        proofs = [_decide(_at(spiders, values), bound(gates, values)) for values in cases]
        return chained(proofs, size * len(cases))._replace(phase=0.0)
    contracted = by_contraction(spiders, gates)
    return proof if contracted is None else contracted


def _at(spiders: Spiders, values: Values) -> Spiders:
    return spiders._replace(phases=[substituted(phase, values) for phase in spiders.phases])
