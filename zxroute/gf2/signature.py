"""The signature Σ a⊗a⊗a of a list of parities: all that T gates on them do, up to a Clifford."""

import numpy as np

from zxroute.gf2.bits import ONE, first_bit, has_bit, lowest_bit, xor_into
from zxroute.runtime.arrays import Flags, Words
from zxroute.runtime.jit import kernel


@kernel
def signature(parities: Words, n_bits: int) -> Words:
    """Return the tensor whose row [α, β] is the sum of the parities that have both those bits."""
    tensor = np.zeros((n_bits, n_bits, parities.shape[1]), np.uint64)
    for parity in parities:
        for first in range(n_bits):
            if has_bit(parity, first):
                for word in range(len(parity)):
                    left = parity[word]
                    while left:
                        xor_into(tensor[first, 64 * word + lowest_bit(left)], parity)
                        left &= left - ONE
    return tensor


def projected(parities: Words, n_bits: int) -> Words:
    """Project `parities` onto the least subspace that carries their signature, which stays as it is."""
    return _projected(parities, signature(parities, n_bits))


@kernel
def _projected(parities: Words, tensor: Words) -> Words:
    n_bits = len(tensor)
    basis = np.zeros((n_bits, parities.shape[1]), np.uint64)  # row p is zero, or alone in having bit p
    for first in range(n_bits):
        for row in tensor[first, first:]:
            if first_bit(row) < 0:
                continue
            for pivot in range(n_bits):
                if has_bit(row, pivot):
                    xor_into(row, basis[pivot])
            pivot = first_bit(row)
            if pivot >= 0:
                for other in range(n_bits):
                    if other == pivot or has_bit(basis[other], pivot):
                        xor_into(basis[other], row)
    images = np.zeros_like(parities)
    for index in range(len(parities)):
        for pivot in range(n_bits):
            if has_bit(parities[index], pivot):
                xor_into(images[index], basis[pivot])
    return images


def without_pairs(parities: Words) -> Words:
    """Drop the zeros and the equal pairs, which add nothing to a signature. The rest keep their order.

    >>> without_pairs(np.array([[5], [3], [0], [5], [1]], np.uint64)).tolist()
    [[3], [1]]
    """
    return parities[
        _is_unpaired(np.ascontiguousarray(parities), np.argsort(as_keys(parities), kind="stable"))
    ]


@kernel
def _is_unpaired(parities: Words, order: np.ndarray) -> Flags:
    """Mark the first of each odd run of equal parities that are not zero. `order` sorts them."""
    is_kept, first = np.zeros(len(parities), np.bool_), -1
    for index in order:
        is_same = first >= 0
        for word in range(parities.shape[1]):
            is_same = is_same and parities[index, word] == parities[first, word]
        first = first if is_same else index
        is_kept[first] ^= first_bit(parities[first]) >= 0
    return is_kept


def as_keys(rows: Words) -> np.ndarray:
    """View each row as one value, to be sorted or compared."""
    return np.ascontiguousarray(rows).view(f"V{8 * rows.shape[1]}").ravel()
