"""Gray-synth (Amy, Azimzadeh and Mosca), with the Steiner trees of Nash et al., II.3.

The parities are split again and again by one qubit. A group in which a first such qubit is 1 gathers on it
every qubit that all its parities share. On a complete graph each tree is a star, which is the original.
"""

import numpy as np

from zxroute.device.model import Device
from zxroute.device.steiner import Tree
from zxroute.gf2.bits import popcount
from zxroute.gf2.matrix import pack
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inline, inner, kernel
from zxroute.synthesis.linear.elimination import Elimination, fan_out, run

_NO_TARGET = -1


def gray_synth(parities: Flags, device: Device) -> Ints:
    """Return CNOTs on whose wires each row of `parities` appears."""
    everything = pack(np.ones((1, len(parities)), dtype=np.bool_))[0]
    return run(_split, parities.T, device, everything).additions[:, ::-1]


@kernel
def _split(state: Elimination, tree: Tree, everything: Words) -> None:
    """The state has a row for each qubit, and a column for each parity. The groups wait on a stack."""
    n_qubits = len(state.rows)
    groups = np.zeros((n_qubits + 2, len(everything)), dtype=np.uint64)
    targets = np.full(n_qubits + 2, _NO_TARGET, dtype=np.int64)
    used = np.zeros((n_qubits + 2, n_qubits), dtype=np.bool_)  # the qubits that each was split by
    for word in range(len(everything)):
        groups[0, word] = everything[word]
    top = 0
    while top >= 0:
        size = _overlap(groups[top], groups[top])
        if size and targets[top] != _NO_TARGET:
            for qubit in range(n_qubits):
                tree.terminal[qubit] = _overlap(state.rows[qubit], groups[top]) == size
            fan_out(state, tree, targets[top])
        pivot = _most_lopsided(state.rows, groups[top], used[top], size) if size else -1
        if pivot < 0:
            top -= 1
            continue
        used[top, pivot] = True
        for qubit in range(n_qubits):
            used[top + 1, qubit] = used[top, qubit]
        for word in range(len(everything)):
            groups[top + 1, word] = groups[top, word] & ~state.rows[pivot, word]
            groups[top, word] &= state.rows[pivot, word]
        targets[top + 1] = targets[top]
        if targets[top] == _NO_TARGET:
            targets[top] = pivot
        top += 1


@inner
def _most_lopsided(rows: Words, group: Words, used: Flags, size: int) -> int:
    """Return the unused qubit on which most parities of `group` agree, or -1 if all are used."""
    best, most = -1, 0
    for qubit in range(len(rows)):
        ones = _overlap(rows[qubit], group)
        if not used[qubit] and max(ones, size - ones) > most:
            best, most = qubit, max(ones, size - ones)
    return best


@inline
def _overlap(first: Words, second: Words) -> int:
    total = 0
    for word in range(len(first)):
        total += popcount(first[word] & second[word])
    return total
