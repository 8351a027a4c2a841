"""The table of eliminations, and "auto", which takes the best of them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from zxroute.circuit.gates import GateList
from zxroute.device.model import Device
from zxroute.errors import check_choice
from zxroute.gf2.echelon import inverse
from zxroute.runtime.arrays import Flags, Ints
from zxroute.synthesis.linear.cancellation import cancel_pairs
from zxroute.synthesis.linear.nash import nash
from zxroute.synthesis.linear.rowcol import permuting_rowcol, rowcol
from zxroute.synthesis.linear.sbe import sbe
from zxroute.synthesis.linear.steiner_gauss import steiner_gauss

# Takes an invertible matrix and a connected device of its size, and changes neither. Returns the
# (control, target) row additions, each along an edge, that turn the matrix into the identity.
Strategy: TypeAlias = Callable[[Flags, Device], Ints]

STRATEGIES: dict[str, Strategy] = {"steiner": steiner_gauss, "nash": nash, "rowcol": rowcol, "sbe": sbe}

_WIDEST_WITH_ALL_FORMS = 128


class Eliminated(NamedTuple):
    additions: Ints
    strategy: str  # under "auto", the one that won


def check_strategy(strategy: object) -> None:
    check_choice("strategy", strategy, ["auto", *STRATEGIES])


def eliminate(matrix: Flags, device: Device, strategy: str, *, permute: bool = False) -> Eliminated:
    """Turn the invertible `matrix` into the identity, on a connected device of its size.

    With `permute`, "rowcol" and "auto" may stop at any permutation matrix. A named strategy's
    additions are its paper's own; only "auto" cancels any.
    """
    if strategy == "auto":
        found = (
            Eliminated(cancel_pairs(GateList.from_cnots(len(matrix), additions)).pairs, name)
            for additions, name in _attempts(matrix, device, permute)
        )
        return min(found, key=lambda attempt: len(attempt.additions))
    function = permuting_rowcol if permute and strategy == "rowcol" else STRATEGIES[strategy]
    return Eliminated(function(matrix, device), strategy)


def _attempts(matrix: Flags, device: Device, permute: bool) -> Iterator[Eliminated]:
    """A circuit read backwards inverts its matrix; with every CNOT turned round as well, it transposes it."""
    inverted = inverse(matrix)
    for name, function in STRATEGIES.items():
        yield Eliminated(function(matrix, device), name)
        if len(matrix) <= _WIDEST_WITH_ALL_FORMS:
            yield Eliminated(function(inverted, device)[::-1], name)
            yield Eliminated(function(matrix.T, device)[::-1, ::-1], name)
            yield Eliminated(function(inverted.T, device)[:, ::-1], name)
    if permute:
        yield Eliminated(permuting_rowcol(matrix, device), "rowcol")
        yield Eliminated(permuting_rowcol(inverted.T, device)[:, ::-1], "rowcol")
