"""Operations on packed words and rows of them.

numba turns a `uint64` mixed with a signed integer into a float, so constants go through `ONE` and `bit`.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from zxroute.runtime.arrays import Words
from zxroute.runtime.jit import inline

ZERO = np.uint64(0)
ONE = np.uint64(1)


def popcount(word: np.uint64) -> int:
    """Count the set bits of `word`."""
    return int(word).bit_count()


def lowest_bit(word: np.uint64) -> int:
    """Return the position of the lowest set bit of `word`, or 64 if there is none."""
    return (int(word) & -int(word)).bit_length() - 1 if word else 64


def _ctpop(typing_context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.ctpop(args[0])


def _cttz(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), generate


def _compile_as(function: Any, instruction: Any) -> None:
    """Make kernels replace calls of `function` by one machine instruction."""
    native = intrinsic(instruction)
    function.jit_options = {"instruction": instruction}  # for the fingerprints of its callers
    overload(function, jit_options={"forceinline": True})(lambda word: lambda word: native(word))


_compile_as(popcount, _ctpop)
_compile_as(lowest_bit, _cttz)


@inline
def n_words(n_bits: int) -> int:
    """Return how many words hold `n_bits` bits."""
    return (n_bits + 63) >> 6


@inline
def bit(position: int) -> np.uint64:
    """Return the mask of `position` within its own word."""
    return ONE << np.uint64(position & 63)


@inline
def has_bit(row: Words, position: int) -> bool:
    return bool(row[position >> 6] & bit(position))


@inline
def flip_bit(row: Words, position: int) -> None:
    row[position >> 6] ^= bit(position)


@inline
def xor_into(target: Words, source: Words) -> None:
    for word in range(len(target)):
        target[word] ^= source[word]


@inline
def copy_into(target: Words, source: Words) -> None:
    for word in range(len(target)):
        target[word] = source[word]


@inline
def weight(row: Words) -> int:
    """Count the set bits of `row`."""
    total = 0
    for word in range(len(row)):
        total += popcount(row[word])
    return total


@inline
def first_bit(row: Words) -> int:
    """Return the position of the first set bit of `row`, or -1 if there is none."""
    for word in range(len(row)):
        if row[word]:
            return 64 * word + lowest_bit(row[word])
    return -1
