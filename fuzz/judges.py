"""Judging results by Qiskit's matrices and Stim's tableaus. Nothing here uses zxroute's own checks."""

from collections import defaultdict

import numpy as np
import stim
from qiskit.circuit import Clbit
from qiskit.quantum_info import Operator

_TOLERANCE = 1e-7
_STIM_NAMES = {"sdg": "S_DAG", "sx": "SQRT_X", "sxdg": "SQRT_X_DAG"}
_HALVES = np.diag([1, 0]), np.diag([0, 1])
_LOWERING = np.array([[0, 1], [0, 0]])


class Wrong(Exception):
    """A result is not what was asked for."""


def require(holds, fault):
    if not holds:
        raise Wrong(fault)


def random_state(random, n_qubits, n_ancillas=0):
    """Return a tensor with an axis for each qubit. The last `n_ancillas` are in 0."""
    parts = np.random.default_rng(random.randrange(1 << 30)).normal(size=(2, *[2] * n_qubits))
    state = np.zeros([2] * (n_qubits + n_ancillas), dtype=complex)
    state[(..., *[0] * n_ancillas)] = (parts[0] + 1j * parts[1]) / np.linalg.norm(parts)
    return state


def applied(matrix, state, qubits):
    """Apply a matrix whose first qubit is its least significant, as in Qiskit."""
    moved = np.moveaxis(state, qubits[::-1], range(len(qubits)))
    return np.moveaxis(
        (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape), range(len(qubits)), qubits[::-1]
    )


def runs(circuit, state, qubits=None):
    """Return each way that `circuit` can run from `state`: the values of its bits, and what it leaves."""
    on = dict(zip(circuit.qubits, range(circuit.num_qubits) if qubits is None else qubits, strict=False))
    return _continued(circuit, on, [(dict.fromkeys(circuit.clbits, 0), state)])


def _continued(circuit, on, ways):
    for item in circuit.data:
        qubits = [on[qubit] for qubit in item.qubits]
        ways = [after for bits, state in ways for after in _step(item, qubits, bits, state)]
    return [(bits, state * np.exp(1j * float(circuit.global_phase))) for bits, state in ways]


def _step(item, qubits, bits, state):
    kind = type(item.operation).__name__.removeprefix("_Singleton")
    if kind == "IfElseOp":
        block = item.operation.params[not _holds(item.operation.condition, bits)]
        if block is None:
            return [(bits, state)]
        return _continued(block, dict(zip(block.qubits, qubits, strict=True)), [(bits, state)])
    if kind == "Measure":
        ways = [(bits | {item.clbits[0]: value}, applied(_HALVES[value], state, qubits)) for value in (0, 1)]
    elif kind == "Reset":
        ways = [(bits, applied(part, state, qubits)) for part in (_HALVES[0], _LOWERING)]
    elif kind == "Barrier":
        return [(bits, state)]
    else:
        matrix = item.matrix if item.is_standard_gate() else Operator(item.operation).data
        return [(bits, applied(matrix, state, qubits))]
    return [way for way in ways if np.linalg.norm(way[1]) > 1e-12]


def _holds(condition, bits):
    if not isinstance(condition, tuple):  # The only expression that is drawn is an "or".
        return bits[condition.left.var] or bits[condition.right.var]
    tested, value = condition
    return value == sum(
        bits[bit] << at for at, bit in enumerate([tested] if isinstance(tested, Clbit) else tested)
    )


def behave_alike(first, second, probe, n_bits):
    """Compare two lists of runs by the mixed state for each value of the first `n_bits` bits."""
    difference = defaultdict(complex)
    for sign, ways in ((1, first), (-1, second)):
        for bits, state in ways:
            difference[tuple(bits.values())[:n_bits]] += sign * np.vdot(state, probe) * state
    return all(np.linalg.norm(each) < _TOLERANCE / np.sqrt(probe.size) for each in difference.values())


def check_acts_as(
    random, found, source, initial=None, final=None, *, n_ancillas=0, zeros=(), keeps_phase=False
):
    """Check that `found` does what `source` does, between two layouts, for random values of any symbols."""
    require(set(found.parameters) == set(source.parameters), "the parameters have changed")
    values = [random.uniform(-3, 3) for _ in source.parameters]
    found, source = (each.assign_parameters(values) if values else each for each in (found, source))
    start = random_state(random, found.num_qubits - n_ancillas, n_ancillas)
    for qubit in zeros:
        start = applied(_HALVES[0], start, [qubit if initial is None else initial[qubit]]) * np.sqrt(2)
    expected, got = runs(source, start, initial), runs(found, start)
    if initial is not None:
        expected = [(bits, np.moveaxis(state, initial, final)) for bits, state in expected]
    probe = random_state(random, found.num_qubits)
    require(behave_alike(expected, got, probe, source.num_clbits), "it acts differently")
    if keeps_phase and not found.num_clbits:
        require(np.allclose(expected[0][1], got[0][1], atol=_TOLERANCE), "the global phase differs")


def check_fits(circuit, device, on=None):
    on = dict(zip(circuit.qubits, on or range(circuit.num_qubits), strict=True))
    for item in circuit.data:
        qubits = tuple(on[qubit] for qubit in item.qubits)
        if item.is_control_flow():
            for block in item.operation.blocks:
                check_fits(block, device, qubits)
        elif item.name != "barrier":
            require(len(qubits) < 2 or tuple(sorted(qubits)) in device.edges, f"{qubits} is not an edge")
            require(qubits[::-1] not in device.one_way, f"{qubits} goes the wrong way")
            require(all(device.errors.get((qubit,)) != 1 for qubit in qubits), "a dead qubit is used")


def tableau(circuit, n_qubits, qubits=None):
    on = dict(zip(circuit.qubits, qubits or range(n_qubits), strict=False))
    lines = [
        " ".join([_STIM_NAMES.get(item.name, item.name.upper()), *(str(on[qubit]) for qubit in item.qubits)])
        for item in circuit.data
    ]
    return stim.Circuit("\n".join([f"I {n_qubits - 1}", *lines])).to_tableau()


def check_clifford(found, source, initial, final):
    expected, moves = tableau(source, len(initial), initial), dict(zip(initial, final, strict=True))
    xs, zs = (
        [stim.PauliString({moves[qubit]: name}) * stim.PauliString(len(moves)) for qubit in sorted(moves)]
        for name in "XZ"
    )
    permutation = stim.Tableau.from_conjugated_generators(xs=xs, zs=zs)
    require(tableau(found, len(initial)) == expected.then(permutation), "its tableau differs")


def check_columns(result, columns):
    """Check a synthesis against the first columns of a little-endian matrix, up to a global phase."""
    n_qubits, width = len(columns).bit_length() - 1, result.device.n_qubits
    weights = np.exp(1j * np.arange(columns.shape[1]) ** 2) / np.sqrt(columns.shape[1])

    def placed(vector, layout):
        padded = np.zeros(1 << width, dtype=complex)
        padded[: len(vector)] = vector
        return np.moveaxis(padded.reshape([2] * width).T, range(width), layout)

    ((_, found),) = runs(result.to_qiskit(), placed(weights, result.initial_layout))
    overlap = np.vdot(found, placed(columns @ weights, result.final_layout))
    require(abs(overlap) > 1 - _TOLERANCE, f"its matrix on {n_qubits} qubits differs")
