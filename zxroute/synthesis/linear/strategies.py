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


class Form(NamedTuple):
    """A circuit read backwards inverts its matrix; with every CNOT turned round as well, it transposes it."""

    is_inverted: bool
    is_transposed: bool

    def of(self, matrix: Flags, inverted: Flags) -> Flags:
        chosen = inverted if self.is_inverted else matrix
        return chosen.T if self.is_transposed else chosen

    def undone(self, additions: Ints) -> Ints:
        """Turn additions that eliminate this form of a matrix into those that eliminate the matrix."""
        return additions[
            :: -1 if self.is_inverted != self.is_transposed else 1, :: -1 if self.is_transposed else 1
        ]


FORMS = [Form(is_inverted, is_transposed) for is_transposed in (False, True) for is_inverted in (False, True)]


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
    inverted, forms = inverse(matrix), FORMS if len(matrix) <= _WIDEST_WITH_ALL_FORMS else FORMS[:1]
    for name, function in STRATEGIES.items():
        for form in forms:
            yield Eliminated(form.undone(function(form.of(matrix, inverted), device)), name)
    if permute:
        yield Eliminated(permuting_rowcol(matrix, device), "rowcol")
        yield Eliminated(permuting_rowcol(inverted.T, device)[:, ::-1], "rowcol")
