"""Checks that owe nothing to zxroute, and the random inputs that the tests share."""

from collections import Counter

import networkx as nx
import numpy as np
import stim
from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate, XGate
from qiskit.quantum_info import Operator, Statevector


def same_up_to_phase(first, second, tolerance=1e-9):
    """Compare two matrices or vectors of equal norm."""
    first, second = np.asarray(first), np.asarray(second)
    overlap = np.vdot(first, second)
    return abs(overlap) > 0 and np.abs(first * overlap / abs(overlap) - second).max() < tolerance


def same_unitary(first, second):
    """Compare two Qiskit circuits up to a global phase."""
    return same_up_to_phase(Operator(first).data, Operator(second).data)


def two_qubit_pairs(circuit):
    return [
        tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)
        for gate in circuit.data
        if len(gate.qubits) > 1 and gate.name != "barrier"
    ]


def fits(circuit, edges):
    """Tell whether every gate of a Qiskit circuit is on one qubit or on an edge."""
    allowed = {frozenset(edge) for edge in edges}
    return all(frozenset(pair) in allowed for pair in two_qubit_pairs(circuit))


def on_device(source, initial, final):
    """Return `source` as it should act between two layouts of a device."""
    expected = QuantumCircuit(len(initial)).compose(source, list(initial[: source.num_qubits]))
    pattern = [0] * len(initial)
    for start, end in zip(initial, final, strict=True):
        pattern[end] = int(start)
    expected.append(PermutationGate(pattern), expected.qubits)
    return expected


def assert_routes(source, result, edges=None):
    """Check a `Routed` against the Qiskit circuit that it came from, by their matrices."""
    circuit = result.to_qiskit()
    assert fits(circuit, result.device.edges if edges is None else edges)
    assert same_unitary(circuit, on_device(source, result.initial_layout, result.final_layout))


def outcomes(circuit):
    """Return the chance of each value of a Qiskit circuit's bits, by following every way that it can run."""
    start = Statevector.from_int(0, (2,) * circuit.num_qubits), (0,) * circuit.num_clbits
    found = Counter()
    for state, values in _runs(circuit, range(circuit.num_qubits), range(circuit.num_clbits), [start]):
        found[values] += np.linalg.norm(state.data) ** 2
    return dict(found)


def _runs(circuit, qubits, bits, runs):
    """Continue each run, which is an unnormalised state and the values of all bits."""
    bit_at = dict(zip(circuit.clbits, bits, strict=True))
    for gate in circuit.data:
        on = [qubits[circuit.find_bit(qubit).index] for qubit in gate.qubits]
        runs = [after for run in runs for after in _step(gate, on, bit_at, *run)]
    return runs


def _step(gate, on, bit_at, state, values):
    operation, bits, runs = gate.operation, [bit_at[bit] for bit in gate.clbits], [(state, values)]

    def read(tested):
        tested = [tested] if tested in bit_at else tested
        return sum(values[bit_at[bit]] << place for place, bit in enumerate(tested))

    if gate.name in ("measure", "reset"):
        parts = [state.evolve(np.diag([1 - value, value]), on) for value in (0, 1)]
        if gate.name == "reset":
            runs = [(parts[0], values), (parts[1].evolve(XGate(), on), values)]
        else:
            runs = [(parts[value], (*values[: bits[0]], value, *values[bits[0] + 1 :])) for value in (0, 1)]
        return [run for run in runs if np.linalg.norm(run[0].data) > 1e-7]
    if gate.name == "if_else":
        block = operation.params[read(operation.condition[0]) != operation.condition[1]]
        return runs if block is None else _runs(block, on, bits, runs)
    if gate.name == "switch_case":
        block = operation.cases().get(read(operation.target))
        return runs if block is None else _runs(block, on, bits, runs)
    if gate.name == "while_loop":
        test = operation.condition
        goes_on = (
            read(test[0]) == test[1] if isinstance(test, tuple) else read(test.left.var) != test.right.value
        )
        if not goes_on:
            return runs
        again = _runs(operation.blocks[0], on, bits, runs)
        return [after for run in again for after in _step(gate, on, bit_at, *run)]
    if gate.name == "for_loop":
        turns, counter, body = operation.params
        for turn in turns:
            runs = _runs(body if counter is None else body.assign_parameters({counter: turn}), on, bits, runs)
        return runs
    return runs if gate.name in ("barrier", "delay") else [(state.evolve(operation, on), values)]


def stim_tableau(circuit):
    """Return the tableau of a Clifford Qiskit circuit, at any width."""
    names = {"sdg": "S_DAG", "sx": "SQRT_X", "sxdg": "SQRT_X_DAG"}
    lines = [f"I {circuit.num_qubits - 1}"]
    for gate in circuit.decompose("permutation").data:
        qubits = " ".join(str(circuit.find_bit(qubit).index) for qubit in gate.qubits)
        lines.append(f"{names.get(gate.name, gate.name.upper())} {qubits}")
    return stim.Circuit("\n".join(lines)).to_tableau()


def random_edges(n_qubits, seed, extra=0):
    """Return a random tree on shuffled qubits, with up to `extra` more edges."""
    rng = np.random.default_rng(seed)
    edges = set(nx.random_labeled_tree(n_qubits, seed=seed).edges)
    edges |= {tuple(map(int, rng.choice(n_qubits, 2, replace=False))) for _ in range(extra)}
    return sorted(edges)


CLIFFORD = ("h", "s", "sdg", "sx", "sxdg", "x", "y", "z", "cx", "cx", "cx", "cz", "swap")
CLIFFORD_T = (*CLIFFORD, "t", "t", "tdg", "tdg", "ccx")
ANY_ANGLE = (*CLIFFORD_T, "rx", "ry", "rz", "cp", "rzz")


def random_circuit(n_qubits, n_gates, seed, gates=ANY_ANGLE):
    """Return a Qiskit circuit of gates drawn from the names in `gates`."""
    widths = {"cx": 2, "cz": 2, "swap": 2, "cp": 2, "rzz": 2, "ccx": 3, "ccz": 3}
    rng = np.random.default_rng(seed)
    circuit = QuantumCircuit(n_qubits)
    for name in rng.choice([name for name in gates if widths.get(name, 1) <= n_qubits], n_gates):
        angles = [rng.uniform(-4, 4)] if name in ("rx", "ry", "rz", "cp", "rzz") else []
        getattr(circuit, name)(*angles, *map(int, rng.choice(n_qubits, widths.get(name, 1), replace=False)))
    return circuit


def random_invertible(n_qubits, seed):
    """Return a dense invertible 0/1 matrix: a shuffled product of two random triangles."""
    rng = np.random.default_rng(seed)
    lower, upper = (np.tril(rng.integers(2, size=(n_qubits, n_qubits)), -1) for _ in range(2))
    unit = np.eye(n_qubits, dtype=int)
    return rng.permutation((lower + unit) @ (upper.T + unit) % 2)


def after_additions(matrix, additions, edges):
    """Replay (control, target) row additions, and check that each lies on an edge."""
    allowed = {frozenset(edge) for edge in edges}
    rows = np.array(matrix, dtype=int)
    for control, target in np.asarray(additions).tolist():
        assert frozenset((control, target)) in allowed
        rows[target] ^= rows[control]
    return rows
