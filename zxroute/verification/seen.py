"""Proof that two circuits agree in some Paulis at their ends, whatever they do to the rest of the state."""

from collections.abc import Sequence

import numpy as np

from zxroute.circuit.gates import GateList
from zxroute.gf2.bits import has_bit
from zxroute.pauli.tableau import Paulis, anticommute, multiply, new_paulis
from zxroute.runtime.jit import kernel
from zxroute.verification.claim import Claim
from zxroute.verification.merging import NAME, residue_of
from zxroute.verification.proof import Proof, different, equal, undecided


def prove_seen(source: GateList, seen: Paulis, result: GateList, found: Paulis) -> Proof:
    """Judge whether each of `found`, after `result`, is the same operator as that of `seen` after `source`.

    Undoing the source and running the result must leave rotations that commute with all that is seen,
    and a Clifford that takes each to its partner.
    """
    residue = residue_of(Claim(source, result, np.arange(source.n_qubits, dtype=np.int32)))
    if _any_anticommute(residue.axes, seen):
        return undecided(NAME, "rotations are left that change what is measured")
    pulled = _pulled_back(found, residue.frame)
    return equal(NAME, error=residue.error) if are_same(pulled, seen) else different(NAME)


def are_same(first: Paulis, second: Paulis) -> bool:
    return (
        np.array_equal(first.x, second.x)
        and np.array_equal(first.z, second.z)
        and np.array_equal(first.power, second.power)
    )


def rounding_between(exact: Sequence[GateList], rounded: Sequence[GateList]) -> float:
    """Bound the norm between circuits that differ only in their angles, by half the sum of the changes."""
    bound = 0.0
    for first, second in zip(exact, rounded, strict=True):
        if not np.array_equal(first.rows, second.rows) or first.symbolic != second.symbolic:
            return np.inf
        bound += np.pi / 2 * float(np.nansum(np.abs((first.angles - second.angles + 2) % 4 - 2)))
    return bound


@kernel
def _any_anticommute(first: Paulis, second: Paulis) -> bool:
    n_clashes = 0
    for row in range(len(first.power)):
        for other in range(len(second.power)):
            n_clashes += anticommute(first, row, second, other)
    return n_clashes > 0


@kernel
def _pulled_back(paulis: Paulis, frame: Paulis) -> Paulis:
    n_qubits = len(frame.power) // 2
    pulled = new_paulis(len(paulis.power), n_qubits)
    for row in range(len(paulis.power)):
        pulled.power[row] = paulis.power[row]
        for qubit in range(n_qubits):
            if has_bit(paulis.x[row], qubit):
                multiply(pulled, row, frame, 2 * qubit)
            if has_bit(paulis.z[row], qubit):
                multiply(pulled, row, frame, 2 * qubit + 1)
    return pulled
