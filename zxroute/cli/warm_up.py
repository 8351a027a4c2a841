"""zxroute warm-up"""

from collections.abc import Iterator
from itertools import combinations
from random import Random

import zxroute


def warm_up() -> None:
    """Compile every kernel now, so that no later run waits for one."""
    for part in _small_jobs():
        print(f"ready: {part}", flush=True)


def _small_jobs() -> Iterator[str]:
    """Run jobs that between them call every kernel, and name each part when it is done."""
    import numpy as np
    from qiskit import QuantumCircuit

    from zxroute.cost.model import margins_of
    from zxroute.gf2.random import random_state
    from zxroute.search import peeling
    from zxroute.tcount.cubic.fields import Ring
    from zxroute.tcount.cubic.symmetry import symmetric_table
    from zxroute.verification.contraction import by_contraction
    from zxroute.verification.spiders import spiders_of
    from zxroute.zx.diagram import gates_of_graph

    rng = np.random.default_rng(0)
    toffolis = QuantumCircuit(7)
    for _ in range(12):
        toffolis.ccz(*rng.choice(7, 3, replace=False).tolist())
    toffolis.h(0)
    toffolis.ccz(0, 1, 2)
    rotations = QuantumCircuit(5)
    for _ in range(12):
        first, second = rng.choice(5, 2, replace=False).tolist()
        rotations.cry(rng.random(), first, second)
        rotations.rxx(rng.random(), first, second)

    routed = zxroute.route(toffolis, "line:7")
    zxroute.route(rotations, "line:5", restore_layout=True)
    zxroute.route(rotations, "line:5", initial_layout=range(5), restore_layout=True)
    zxroute.route(toffolis, "line:7", strategy="lookahead")
    zxroute.route(rotations, zxroute.Device(routed.device.edges, errors={(0, 1): 0.1}), effort=0)
    all_pairs = QuantumCircuit(8)
    for first, second in combinations(range(8), 2):
        all_pairs.rzz(rng.random(), first, second)
    zxroute.route(all_pairs, "heron", objective="depth", effort=0)
    zxroute.route(toffolis, "line:7", strategy="clifford", effort=0)
    margins_of([np.zeros((0, 4), dtype=np.int32)] * 2, 1)  # Only a long circuit is resynthesised in parts.
    # No small job needs this fallback, but it takes the same arguments as the step before it.
    peeling.force_arrival.compile(peeling.next_vertex.signatures[0])  # type: ignore[attr-defined]
    yield "routing"

    zxroute.verify(toffolis, routed, method="states")
    zxroute.extract_circuit(routed.circuit.to_graph(), arch="line:7", strategy="rowcol")
    zxroute.extract_circuit(routed.circuit.to_graph(), arch="line:7", strategy="rowcol", effort=0)
    graph = routed.circuit.to_graph()
    if (spiders := spiders_of(graph)) is not None:  # Only a diagram that the path sum leaves open gets here.
        by_contraction(spiders, gates_of_graph(graph))
    yield "extraction and verification"

    zxroute.synthesize_cnots(np.tri(6, dtype=int), "star:6")
    zxroute.synthesize_phase_polynomial({(0, 2): 0.1, (1, 2, 3): 0.2}, "line:4")
    yield "parity matrices and phase polynomials"

    zxroute.synthesize_diagonal(np.exp(1j * rng.random(8)), "line:3")
    zxroute.synthesize_state(rng.random(8), "line:3", normalize=True)
    yield "diagonals, states and unitaries"

    strings = ["".join(rng.choice(list("IXYZ"), 6)) for _ in range(120)]
    zxroute.synthesize_evolution([(string, 0.1) for string in strings], "line:6", observables=strings[:9])
    zxroute.synthesize_stabilizer_state(["XXXX", "ZIIZ", "IZIZ", "IIZZ"], "line:4")
    yield "Hamiltonians and stabiliser states"

    zxroute.reduce_t_count(toffolis, ancillas=True)
    symmetric_table(Ring(0b10011), Random(0), random_state(0))  # Only a multiplier's search gets here.
    yield "T-count"
