"""Non-linear phase folding: merging rotations whose wires hold the same Boolean function."""

from collections.abc import Sequence
from itertools import accumulate
from random import Random

from zxroute.circuit.builder import Builder
from zxroute.circuit.ccz import CCZ_SIZE, split_at_cczs
from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.phase import Phase
from zxroute.circuit.symbols import total
from zxroute.pauli.merging import merge_rotations
from zxroute.runtime.arrays import Flags
from zxroute.tcount.conditions import Conditions

_NOISE = 3.0

_Parts = dict[int, list[Phase]]  # for each rotation that is left, the angles that add up there


def folded(gates: GateList, zeros: Sequence[int], seed: int, trial: int, stop: Flags) -> GateList:
    """Return `gates` with fewer rotations, up to a global phase, or else itself. Only angles change.

    An equation spends rotations that another might have merged, so trials after the first vary their order.
    """
    random = Random(seed << 16 | trial)
    while not stop[0] and (parts := _folding(gates, zeros, random, _NOISE * bool(trial), stop)) is not None:
        gates = merge_rotations(_with_phases(gates, parts))
    return gates


def without_constant_cczs(gates: GateList, zeros: Sequence[int]) -> GateList:
    """Return `gates` with a Clifford for each CCZ whose qubits are not independent, or else itself."""
    parts, conditions, is_changed = split_at_cczs(gates), Conditions(gates, zeros), False
    firsts = dict(
        zip(range(1, len(parts), 2), [*accumulate(len(p.phases) for p in parts)][::2], strict=False)
    )
    for _ in conditions.equations(Random(0), 0):
        for index, first in list(firsts.items()):
            if (parities := conditions.of_ccz(first)) and min(parities) < 2:
                own = {at: [gates.phases[at]] for at in range(first, first + CCZ_SIZE)}
                kept = _merged_parts(conditions, own)
                parts[index] = _with_phases(parts[index], {at - first: each for at, each in kept.items()})
                is_changed = True
                del firsts[index]
    return concatenate(parts) if is_changed else gates


def _folding(
    gates: GateList, zeros: Sequence[int], random: Random, noise: float, stop: Flags
) -> _Parts | None:
    conditions, parts = Conditions(gates, zeros), {at: [phase] for at, phase in enumerate(gates.phases)}
    for _ in conditions.equations(random, noise):
        parts = _merged_parts(conditions, parts)
        if stop[0]:
            break
    return parts if len(parts) < len(gates.phases) else None


def _merged_parts(conditions: Conditions, parts: _Parts) -> _Parts:
    """Merge the rotations with one condition. A constant condition gives only a global phase."""
    merged: _Parts = {}
    leaders: dict[int, int] = {}
    for index, phases in parts.items():
        parity = conditions.parities[index]
        is_spent = conditions.spent >> index & 1
        if not is_spent and parity < 2:
            continue
        leader = index if is_spent else leaders.setdefault(parity >> 1, index)
        if leader == index:
            merged[index] = phases
        else:
            is_opposed = parity != conditions.parities[leader]
            merged[leader] = merged[leader] + [-phase if is_opposed else phase for phase in phases]
    return merged


def _with_phases(gates: GateList, parts: _Parts) -> GateList:
    out, index = Builder(gates.n_qubits), 0
    for kind, control, target, phase in gates:
        if phase is None:
            out.add(kind, control, target)
        elif index in parts:
            out.rotate(kind, target, total(parts[index]))
        index += phase is not None
    return out.build()
