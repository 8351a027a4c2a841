"""Writing a routed Qiskit circuit in a device's own two-qubit gates.

Each block of two qubits is written from its matrix, and kept only if it multiplies back to that matrix.
A rotation by a symbol is moved to the start of its block, where its axis may lie on both qubits.
"""

from collections.abc import Sequence, Set
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, ControlFlowOp, Gate, library
from qiskit.synthesis import OneQubitEulerDecomposer, TwoQubitBasisDecomposer, TwoQubitWeylDecomposition

from zxroute.errors import DeviceError
from zxroute.runtime.forks import note_qiskit_pool

_TOLERANCE = 1e-10
_FIXED = {"cx": library.CXGate, "cz": library.CZGate, "ecr": library.ECRGate, "iswap": library.iSwapGate}
_ANY_ANGLE = {"rzz": (library.RZZGate, "z"), "rxx": (library.RXXGate, "x")}
_ROTATIONS = {"x": library.RXGate, "y": library.RYGate, "z": library.RZGate}
_PAULIS = {"i": np.eye(2), "x": np.eye(2)[::-1], "y": np.array([[0, -1j], [1j, 0]]), "z": np.diag([1, -1])}
# Each turns its Pauli into Z.
_TO_Z = {"x": library.HGate().to_matrix(), "y": library.SXGate().to_matrix(), "z": np.eye(2)}
_SWAP = library.SwapGate().to_matrix()

_Operation = tuple[Gate, tuple[int, ...]]  # on the block's qubits, 0 and 1


class _Written(NamedTuple):
    operations: tuple[_Operation, ...] = ()
    phase: float = 0.0

    def then(self, later: "_Written") -> "_Written":
        return _Written(self.operations + later.operations, self.phase + later.phase)

    @property
    def n_gates(self) -> int:
        return sum(len(qubits) == 2 for _, qubits in self.operations)


def in_native_gates(
    circuit: QuantumCircuit, gates: Set[str], one_way: Set[tuple[int, int]]
) -> QuantumCircuit:
    """Return the same operator, global phase included, with no two-qubit gates but `gates`."""
    if not gates:
        raise DeviceError(
            "native=True needs the device's two-qubit gates, which are not known. "
            "Route onto a Qiskit backend or Target, or onto Device(edges, gates=[...])."
        )
    note_qiskit_pool()
    return _rewritten(circuit, range(circuit.num_qubits), _BlockWriter(gates), one_way)


def _rewritten(
    circuit: QuantumCircuit, places: Sequence[int], writer: "_BlockWriter", one_way: Set[tuple[int, int]]
) -> QuantumCircuit:
    native, place_of, phase = circuit.copy_empty_like(), dict(zip(circuit.qubits, places, strict=True)), 0.0
    for first, *rest in _blocks(circuit):
        pair = first.qubits
        if isinstance(flow := first.operation, ControlFlowOp):
            inside = [place_of[qubit] for qubit in pair]
            bodies = [_rewritten(body, inside, writer, one_way) for body in flow.blocks]
            native.append(first.replace(operation=flow.replace_blocks(bodies)))
        elif _is_pair_gate(first):
            pair = pair[::-1] if (place_of[pair[1]], place_of[pair[0]]) in one_way else pair
            block = writer.block(
                [(each.operation, tuple(map(pair.index, each.qubits))) for each in (first, *rest)]
            )
            phase += block.phase
            for gate, sides in block.operations:
                native._append(CircuitInstruction(gate, [pair[side] for side in sides]))
        else:
            native._append(first)
    native.global_phase += phase
    return native


def _is_pair_gate(instruction: CircuitInstruction) -> bool:
    return len(instruction.qubits) == 2 and instruction.is_standard_gate()


def _blocks(circuit: QuantumCircuit) -> list[list[CircuitInstruction]]:
    """Return the longest runs that start and end with a gate on one pair, and all else one by one."""
    found: list[list[CircuitInstruction]] = []
    open_block: dict[Any, list[CircuitInstruction]] = {}
    since: dict[Any, list[list[CircuitInstruction]]] = {qubit: [] for qubit in circuit.qubits}
    for instruction in circuit.data:
        qubits, block = instruction.qubits, [instruction]
        if len(qubits) == 1 and instruction.is_standard_gate():
            since[qubits[0]].append(block)
            found.append(block)
            continue
        if _is_pair_gate(instruction) and open_block.get(qubits[0], block) is open_block.get(qubits[1]):
            block = open_block[qubits[0]]
            block += [*(lone.pop() for qubit in qubits for lone in since[qubit]), instruction]
        else:
            found.append(block)
        for qubit in qubits:
            since[qubit], open_block[qubit] = [], block if _is_pair_gate(instruction) else []
    return [block for block in found if block]


class _BlockWriter:
    def __init__(self, gates: Set[str]) -> None:
        self._gates, self._known = sorted(gates), dict[bytes, _Written | None]()

    def block(self, operations: Sequence[_Operation]) -> _Written:
        """Return the shortest way to write a block. On a tie, its one-qubit gates stay as they are."""
        ways = [self._gate_by_gate(operations), self._whole(operations)]
        return min(filter(None, ways), key=lambda way: way.n_gates)

    def _gate_by_gate(self, operations: Sequence[_Operation]) -> _Written:
        written = _Written()
        for gate, sides in operations:
            is_kept = len(sides) == 1 or (gate.name in self._gates and sides == (0, 1))
            part = _Written(((gate, sides),)) if is_kept else self._of_matrix(_matrix(gate, sides))
            assert part is not None  # A CNOT or a CZ has an exact form in every native gate.
            written = written.then(part)
        return written

    def _whole(self, operations: Sequence[_Operation]) -> _Written | None:
        written, pending = _Written(), np.eye(4, dtype=complex)
        for gate, sides in operations:
            if not gate.is_parameterized():
                pending = _matrix(gate, sides) @ pending
                continue
            axis = pending.conj().T @ _on(_PAULIS[gate.name[1]], sides[0]) @ pending
            if (turned := self._rotation(axis, gate.params[0])) is None:
                return None
            written, pending = written.then(turned[0]), pending @ turned[1].conj().T
        rest = self._of_matrix(pending)
        return rest and written.then(rest)

    def _rotation(self, axis: np.ndarray, angle: Any) -> tuple[_Written, np.ndarray] | None:
        """Return gates that rotate about `axis` and then apply a matrix, and that matrix."""
        if (found := _as_pauli(axis)) is None:
            return None
        sign, letters = found
        if "i" in letters:
            side = 1 - letters.index("i")
            return _Written(((_ROTATIONS[letters[side]](sign * angle), (side,)),)), np.eye(4)
        if name := next((name for name in self._gates if name in _ANY_ANGLE), None):
            gate, own = _ANY_ANGLE[name]
            basis = [_TO_Z[own].conj().T @ _TO_Z[letter] for letter in letters]
            return _local(basis).then(_Written(((gate(sign * angle), (0, 1)),))), np.kron(*basis[::-1])
        for name, basis in product(self._gates, map(list, product(_TO_Z.values(), repeat=2))):
            change = _FIXED[name]().to_matrix() @ np.kron(*basis[::-1])
            if "i" in (_as_pauli(changed := change @ axis @ change.conj().T) or (0, ""))[1]:
                turned = self._rotation(changed, angle)
                return turned and (
                    _local(basis).then(_Written(((_FIXED[name](), (0, 1)),))).then(turned[0]),
                    change,
                )
        return None

    def _of_matrix(self, matrix: np.ndarray) -> _Written | None:
        key = (matrix.round(14) + 0.0).tobytes()
        if key not in self._known:
            ways = (
                _by_rotations(matrix, name) if name in _ANY_ANGLE else _by_fixed(matrix, name)
                for name in self._gates
            )
            exact = [way for way in ways if np.abs(_product(way) - matrix).max() < _TOLERANCE]
            self._known[key] = min(exact, key=lambda way: way.n_gates, default=None)
        return self._known[key]


def _by_fixed(matrix: np.ndarray, name: str) -> _Written:
    circuit = _decomposer(name)(matrix, approximate=False)
    operations = ((each.operation, tuple(map(circuit.qubits.index, each.qubits))) for each in circuit.data)
    return _Written(tuple(operations), circuit.global_phase)


@cache
def _decomposer(name: str) -> TwoQubitBasisDecomposer:
    return TwoQubitBasisDecomposer(_FIXED[name](), euler_basis="U", pulse_optimize=False)


def _by_rotations(matrix: np.ndarray, name: str) -> _Written:
    """Write one gate for each Weyl coordinate. Its angle is in (0, π/2], which is the range of IBM's."""
    weyl, (gate, own) = TwoQubitWeylDecomposition(matrix, fidelity=None), _ANY_ANGLE[name]
    written, pending = _Written((), weyl.global_phase), [weyl.K2r, weyl.K2l]
    for letter, coordinate in zip("xyz", (weyl.a, weyl.b, weyl.c), strict=True):
        if abs(coordinate) > _TOLERANCE / 10:
            basis = [_TO_Z[own].conj().T @ _TO_Z[letter]] * 2
            if coordinate > 0:  # The gate turns the other way.
                basis[0] = _PAULIS["y"] @ basis[0]
            turn = _Written(((gate(min(2 * abs(coordinate), np.pi / 2)), (0, 1)),))
            written = written.then(_local([new @ old for new, old in zip(basis, pending, strict=True)])).then(
                turn
            )
            pending = [each.conj().T for each in basis]
    return written.then(_local([weyl.K1r @ pending[0], weyl.K1l @ pending[1]]))


def _local(matrices: Sequence[np.ndarray]) -> _Written:
    written = _Written()
    for side, matrix in enumerate(matrices):
        *angles, phase = OneQubitEulerDecomposer("U").angles_and_phase(matrix.astype(complex))
        is_idle = np.abs(matrix - np.exp(1j * phase) * np.eye(2)).max() < _TOLERANCE / 100
        written = written.then(_Written(() if is_idle else ((library.UGate(*angles), (side,)),), phase))
    return written


def _as_pauli(matrix: np.ndarray) -> tuple[int, tuple[str, str]] | None:
    """Return the sign of `matrix` and its Pauli on each qubit, if it is a product of such."""
    for letters, pauli in _pauli_products():
        for sign in (1, -1):
            if np.abs(matrix - sign * pauli).max() < _TOLERANCE / 100:
                return sign, letters
    return None


@cache
def _pauli_products() -> list[tuple[tuple[str, str], np.ndarray]]:
    return [
        ((first, second), np.kron(_PAULIS[second], _PAULIS[first]))
        for first, second in product(_PAULIS, repeat=2)
    ]


def _product(written: _Written) -> np.ndarray:
    matrix = np.exp(1j * written.phase) * np.eye(4)
    for gate, sides in written.operations:
        matrix = _matrix(gate, sides) @ matrix
    return matrix


def _matrix(gate: Gate, sides: tuple[int, ...]) -> np.ndarray:
    if len(sides) == 1:
        return _on(gate.to_matrix(), sides[0])
    return gate.to_matrix() if sides == (0, 1) else _SWAP @ gate.to_matrix() @ _SWAP


def _on(matrix: np.ndarray, side: int) -> np.ndarray:
    """Return a one-qubit matrix on the block, whose qubit 0 is the less significant."""
    wide = np.zeros((4, 4), dtype=complex)
    if side:
        wide[::2, ::2] = wide[1::2, 1::2] = matrix
    else:
        wide[:2, :2] = wide[2:, 2:] = matrix
    return wide
