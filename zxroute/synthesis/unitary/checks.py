"""Comparing a circuit with the matrix or state that it was built for, global phase included."""

from collections.abc import Callable

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import as_float
from zxroute.circuit.placed import Placed
from zxroute.circuit.verdict import Verdict
from zxroute.runtime.arrays import Complexes, Flags, Ints
from zxroute.runtime.jit import kernel
from zxroute.synthesis.unitary.sparse import SparseState, numbered
from zxroute.synthesis.unitary.walsh import NOISE, n_bits, walsh_hadamard
from zxroute.verification.methods import AFFORDABLE
from zxroute.verification.proof import TOLERANCE
from zxroute.verification.simulator import evolve, gate_matrices, permuted, random_state

_QUICK = 1 << 26  # the most amplitude updates that are spent on running every column


def check_diagonal(placed: Placed, entries: Complexes) -> Verdict:
    """Sum the rotations of a CNOT and RZ circuit by parity. It takes n · 2^n steps, not 4^n."""
    gates = placed.gates
    held = (1 << np.argsort(placed.initial)).astype(np.int32)
    parities = _parities_met(gates.rows, held)[gates.is_rotation]
    is_right = bool(np.isin(gates.rows[:, 0], (Kind.CX, Kind.RZ)).all())
    is_right &= np.array_equal(held[placed.final], 1 << np.arange(len(held)))
    if is_right:
        sums = np.bincount(parities, np.fromiter(gates.phases, np.float64), len(entries))
        angles = walsh_hadamard(sums.astype(np.float64))
        is_right = (
            np.abs(np.exp(1j * np.pi * (as_float(gates.global_phase) - angles / 2)) - entries).max()
            < TOLERANCE
        )
    return _verdict(is_right, "phase-polynomial")


def check_action(placed: Placed, n_inputs: int, action: Callable[[Complexes], Complexes]) -> Verdict:
    """Simulate the circuit on states of `n_inputs` amplitudes, whose rows `action` should map."""
    size = 1 << placed.gates.n_qubits
    work = size * (len(placed.gates) + 1)
    if work > AFFORDABLE:
        return Verdict("undecided", "states", f"{len(placed.gates)} gates are too many to simulate")
    is_whole = n_inputs == 1 or work * n_inputs <= _QUICK
    given = (
        np.eye(n_inputs, dtype=np.complex128)
        if is_whole
        else random_state(n_bits(n_inputs), np.random.default_rng(0))
    )
    states = np.ascontiguousarray(permuted(np.pad(given, ((0, 0), (0, size - n_inputs))), placed.initial))
    evolve(states, placed.gates)
    errors = states * np.exp(1j * np.pi * as_float(placed.gates.global_phase)) - permuted(
        action(given), placed.final
    )
    return _verdict(np.linalg.norm(errors, axis=1).max() < TOLERANCE, "tensor" if is_whole else "states")


def check_sparse(placed: Placed, state: SparseState) -> Verdict:
    """Run the circuit on 0, keeping only the terms that are there."""
    bits, amplitudes = _run_sparse(placed.gates)
    terms = numbered(np.hstack([bits[placed.final], state.bits]))[1]
    errors = np.zeros(len(terms), dtype=np.complex128)
    np.add.at(errors, terms, np.append(amplitudes, -state.amplitudes))
    return _verdict(np.linalg.norm(errors) < TOLERANCE, "sparse state")


@kernel
def _parities_met(rows: Ints, held: Ints) -> Ints:
    """Run the CNOTs on the parities `held`, and return what each gate leaves on its target."""
    parities = np.empty(len(rows), dtype=np.int32)
    for gate in range(len(rows)):
        control, target = rows[gate, 1], rows[gate, 2]
        if control != target:
            held[target] ^= held[control]
        parities[gate] = held[target]
    return parities


def _run_sparse(gates: GateList) -> SparseState:
    """One wire is *open*: each term has an amplitude for both of its values, so its gates add no terms."""
    bits, wire = np.zeros((gates.n_qubits, 1), dtype=np.bool_), 0
    pairs = np.array([[np.exp(1j * np.pi * as_float(gates.global_phase))], [0]])
    for (kind, control, target), matrix in zip(gates.rows.tolist(), gate_matrices(gates), strict=True):
        if kind == Kind.CX and wire not in (control, target):
            bits[target] ^= bits[control]
            continue
        if target != wire:
            (bits, pairs), wire = _opened(_closed(bits, pairs, wire), target), target
        acted = matrix @ pairs
        pairs = acted if control == target else np.where(bits[control], acted, pairs)
    return _closed(bits, pairs, wire)


def _closed(bits: Flags, pairs: Complexes, wire: int) -> SparseState:
    values, terms = np.nonzero(np.abs(pairs) > NOISE)
    bits = bits[:, terms]
    bits[wire] = values
    return SparseState(bits, pairs[values, terms])


def _opened(state: SparseState, wire: int) -> tuple[Flags, Complexes]:
    values = state.bits[wire].astype(np.int64)
    state.bits[wire] = False
    firsts, terms = numbered(state.bits)
    pairs = np.zeros((2, len(firsts)), dtype=np.complex128)
    pairs[values, terms] = state.amplitudes
    return np.ascontiguousarray(state.bits[:, firsts]), pairs


def _verdict(is_right: bool | np.bool_, method: str) -> Verdict:
    return Verdict("equal" if is_right else "different", method)
