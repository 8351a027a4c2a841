"""The compilers that peers.py compares. Each takes a Qiskit circuit and a coupling map.

All but `extract_circuit` may choose their layout and end on a permutation. None may assume that a qubit
starts in 0.
"""

from functools import partial

import pyzx
from qiskit import qasm2, transpile

import zxroute

PLAIN_GATES = ["cx", "h", "x", "s", "sdg", "t", "tdg", "rx", "rz"]  # Every reader knows these.


def plain_qasm(circuit):
    return qasm2.dumps(transpile(circuit, basis_gates=PLAIN_GATES, optimization_level=0))


def from_qasm(text):
    return qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def by_qiskit(circuit, coupling):
    """Qiskit at level 3."""
    return transpile(
        circuit,
        coupling_map=coupling,
        basis_gates=["u", "cx"],
        optimization_level=3,
        qubits_initially_zero=False,
        seed_transpiler=0,
    )


def by_tket(circuit, coupling):
    """TKET's full peephole optimisation, its default mapping, and the clean-up that keeps to the device."""
    from pytket import passes, qasm
    from pytket.architecture import Architecture

    device, working = Architecture(list(coupling)), qasm.circuit_from_qasm_str(plain_qasm(circuit))
    mapping = [passes.DefaultMappingPass(device), passes.DecomposeSwapsToCXs(device)]
    tidying = [passes.KAKDecomposition(allow_swaps=False), passes.CliffordSimp(allow_swaps=False)]
    for each in [passes.FullPeepholeOptimise(), *mapping, *tidying, passes.SynthesiseTket()]:
        each.apply(working)
    return working


def by_tket_pauli(circuit, coupling):
    """TKET's synthesis from Pauli rotations, which knows no device, and then Qiskit."""
    from pytket import OpType, passes, qasm

    working = qasm.circuit_from_qasm_str(plain_qasm(circuit))
    for each in [passes.GreedyPauliSimp(), passes.AutoRebase({OpType.CX, OpType.Rx, OpType.Rz})]:
        each.apply(working)
    return by_qiskit(from_qasm(qasm.circuit_to_qasm_str(working)), coupling)


def by_pyzx(rewrite, circuit, coupling):
    """One of PyZX's two ways from a diagram to a circuit, its gate cancellation, and then Qiskit."""
    rewritten = rewrite(pyzx.Circuit.from_qasm(plain_qasm(circuit)).to_graph()).to_basic_gates()
    return by_qiskit(from_qasm(pyzx.basic_optimization(rewritten).to_basic_gates().to_qasm()), coupling)


def extracted(graph):
    pyzx.full_reduce(graph)
    return pyzx.extract_circuit(graph, up_to_perm=True)


def from_diagram(function, circuit, coupling, **options):
    """zxroute on the fully reduced diagram, which is what "pyzx-extract" starts from."""
    graph = pyzx.Circuit.from_qasm(plain_qasm(circuit)).to_graph()
    pyzx.full_reduce(graph)
    return function(graph, arch=coupling, **options)


def teleported(graph):
    return pyzx.Circuit.from_graph(pyzx.teleport_reduce(graph)).split_phase_gates()


PEERS = {
    "qiskit": by_qiskit,
    "tket": by_tket,
    "tket-pauli": by_tket_pauli,
    "pyzx-extract": partial(by_pyzx, extracted),
    "pyzx-teleport": partial(by_pyzx, teleported),
}
OURS = {
    "zxroute": zxroute.route,
    **{f"effort-{effort}": partial(zxroute.route, effort=effort) for effort in (0, 2, 3)},
    "depth": partial(zxroute.route, objective="depth"),
    "diagram": partial(from_diagram, zxroute.route),
    "extract": partial(from_diagram, zxroute.extract_circuit),
    **{
        f"extract-{name}": partial(from_diagram, zxroute.extract_circuit, strategy=name)
        for name in ("rowcol", "steiner", "nash", "sbe")
    },
}
PIPELINES = OURS | PEERS


def count_and_depth(result):
    """Return the number and the depth of the two-qubit gates in what a pipeline returned."""
    if isinstance(result, zxroute.Routed):
        if not result.verdict:
            raise RuntimeError(f"the result is not proved: {result.verdict}")
        return result.two_qubit_count, result.two_qubit_depth
    if isinstance(result, pyzx.Circuit):
        result = from_qasm(result.to_basic_gates().to_qasm())
    if hasattr(result, "n_2qb_gates"):
        return result.n_2qb_gates(), result.depth_2q()
    return result.num_nonlocal_gates(), result.depth(lambda gate: len(gate.qubits) == 2)
