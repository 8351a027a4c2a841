"""Choosing the signs of CCZ gates so that their rotations cancel.

A CCZ is seven rotations by ±π/4, and since it is its own inverse all seven signs may be flipped. Two
rotations that merge leave nothing if their signs differ, and otherwise a Clifford that costs gates.
CCZs are found from the axes alone, so those of an expanded circuit count too.
"""

from dataclasses import replace

import numpy as np

from zxroute.circuit.ccz import CCZ_SIZE
from zxroute.circuit.gates import GateList
from zxroute.pauli.merging import merge_rotations, merging_pairs
from zxroute.pauli.tableau import Paulis, anticommute, multiply, new_paulis, rotation_form, same_axis
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import inner, kernel


def merge_toffolis(gates: GateList) -> GateList:
    """Do as `merge_rotations`, after flipping the CCZs whose rotations then cancel, up to a global phase."""
    signs = _signs(gates)
    if np.count_nonzero(signs) < CCZ_SIZE:
        return merge_rotations(gates)
    axes = rotation_form(gates).axes
    groups = _find_groups(axes, signs)
    leaders, followers, opposed = merging_pairs(gates)
    both_t = (signs[leaders] != 0) & (signs[followers] != 0)
    leaders, followers, opposed = leaders[both_t], followers[both_t], opposed[both_t]
    add_up = (signs[leaders] == signs[followers]) != opposed
    # A rare axis is most likely a parity of several qubits, whose Clifford is dear: it gets its way first.
    order = np.argsort(_occurrences(axes)[followers], kind="stable")
    flips = _choose_flips(groups[leaders[order]], groups[followers[order]], add_up[order], groups.max() + 1)
    phases = (
        -phase if flip else phase for phase, flip in zip(gates.phases, flips[groups].tolist(), strict=True)
    )
    return merge_rotations(replace(gates, phases=tuple(phases)))


def toffoli_groups(gates: GateList) -> Ints:
    """Number the runs of seven rotations that make a CCZ from 1, and give 0 to all other rotations."""
    return _find_groups(rotation_form(gates).axes, _signs(gates))


def _signs(gates: GateList) -> Ints:
    return ((gates.angles % 2 == 0.25).astype(np.int32) - (gates.angles % 2 == 1.75)).astype(np.int32)


def _occurrences(axes: Paulis) -> np.ndarray:
    words = np.hstack([axes.x, axes.z])
    whole = words.view(f"V{words.itemsize * words.shape[1]}").ravel()
    _, which, counts = np.unique(whole, return_inverse=True, return_counts=True)
    return counts[which]


@kernel
def _find_groups(axes: Paulis, signs: Ints) -> Ints:
    groups = np.zeros(len(signs), dtype=np.int32)
    products = new_paulis(8, 64 * axes.x.shape[1])
    phases = np.zeros(8, dtype=np.int32)
    start = n_groups = 0
    while start + CCZ_SIZE <= len(signs):
        if not _is_ccz(axes, signs, start, products, phases):
            start += 1
            continue
        n_groups += 1
        for _ in range(CCZ_SIZE):
            groups[start] = n_groups
            start += 1
    return groups


@inner
def _is_ccz(axes: Paulis, signs: Ints, start: int, products: Paulis, phases: Ints) -> bool:
    """Tell whether seven rotations are those of three commuting Paulis, and square to the identity."""
    n_products, seen = 1, 0
    for state in range(8):
        phases[state] = 0
    for rotation in range(start, start + CCZ_SIZE):
        parity = 1
        while parity < n_products and not same_axis(products, parity, axes, rotation):
            parity += 1
        if signs[rotation] == 0 or parity == 8 or seen >> parity & 1:
            return False
        if parity == n_products:  # a new generator: double the group
            for known in range(n_products):
                if anticommute(products, known, axes, rotation):
                    return False
                _set_product(products, n_products + known, known, axes, rotation)
            n_products *= 2
        seen |= 1 << parity
        sign = signs[rotation] if products.power[parity] == axes.power[rotation] else -signs[rotation]
        for state in range(8):
            overlap = state & parity
            phases[state] += sign * ((overlap ^ overlap >> 1 ^ overlap >> 2) & 1)
    left_over = 0
    for state in range(8):
        left_over |= phases[state] & 3
    return left_over == 0


@inner
def _set_product(products: Paulis, row: int, known: int, axes: Paulis, rotation: int) -> None:
    for word in range(axes.x.shape[1]):
        products.x[row, word], products.z[row, word] = products.x[known, word], products.z[known, word]
    products.power[row] = products.power[known]
    multiply(products, row, axes, rotation)


def _choose_flips(firsts: Ints, seconds: Ints, differ: Flags, n_groups: int) -> Flags:
    """Grant each wish that two groups flip alike or differently, unless earlier wishes settled it."""
    parent, flipped = list(range(n_groups)), [False] * n_groups

    def root(group: int) -> tuple[int, bool]:
        relative = False
        while parent[group] != group:
            above = parent[group]
            parent[group], flipped[group] = parent[above], flipped[group] ^ flipped[above]
            relative ^= flipped[group]
            group = parent[group]
        return group, relative

    for first, second, wish in zip(firsts.tolist(), seconds.tolist(), differ.tolist(), strict=True):
        # The lower root stays a root, so group 0, which cannot flip, never does.
        (low, low_flip), (high, high_flip) = sorted((root(first), root(second)))
        if low != high:
            parent[high], flipped[high] = low, low_flip ^ high_flip ^ wish
    return np.array([root(group)[1] for group in range(n_groups)])
