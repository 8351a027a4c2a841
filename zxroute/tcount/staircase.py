"""The staircase of Toffoli gates in logarithmic depth (Wu et al., arXiv:1910.14478, Appendix E)."""

from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit

from zxroute.errors import InputError

_MOST_STEPS = 1 << 16


def toffoli_staircase(n_steps: int) -> QuantumCircuit:
    """Return what `ccx(2k, 2k + 1, 2k + 2)` for k below `n_steps` does, in depth at most 4·log₂(n_steps) + 4.

    The first 2·n_steps + 1 qubits are the staircase's. Fewer than `n_steps` ancillas follow them, which must
    start in |0> and end in |0>. The paper expands every output on its own, which takes cubically many.
    Here the outputs share their products, as the carries of a look-ahead adder do.

    Raises:
        InputError: `n_steps` is not a whole number from 1 to 65,536.

    Examples:
        >>> toffoli_staircase(256).depth() < 32
        True
    """
    if not isinstance(n_steps, int | np.integer) or not 1 <= n_steps <= _MOST_STEPS:
        raise InputError(f"n_steps={n_steps!r} cannot be used. Give a whole number from 1 to {_MOST_STEPS}.")
    width = 2 * int(n_steps) + 1
    toffolis = _toffolis(range(0, width, 2), range(1, width, 2), width)
    circuit = QuantumCircuit(max(map(max, toffolis)) + 1)
    for toffoli in toffolis:
        circuit.ccx(*toffoli)
    return circuit


def _toffolis(sums: Sequence[int], factors: Sequence[int], free: int) -> list[tuple[int, int, int]]:
    """Add factors[k] times sums[k] to sums[k + 1], for each k in turn. Ancillas start at qubit `free`.

    Two steps make one step of a staircase of half the length, whose factor is the product of theirs.
    """
    steps = list(zip(sums, factors, sums[1:], strict=False))
    if len(steps) < 4:
        return steps
    ancillas = range(free, free + len(steps) // 2)
    products = list(zip(factors[::2], factors[1::2], ancillas, strict=False))
    return [*products, *steps[1::2], *_toffolis(sums[::2], ancillas, ancillas.stop), *products, *steps[::2]]
