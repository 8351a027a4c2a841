"""Temporary ANDs (Jones, arXiv:1212.5069; Gidney, arXiv:1709.06648).

The AND of two wires goes into an ancilla for four T gates, and is erased by a measurement for none. In
between, each CCZ that has those two values among its factors is a CZ with the ancilla.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, count
from random import Random
from typing import NamedTuple

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.ccz import Ccz
from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.phase import QUARTER
from zxroute.circuit.program import Conditional, Measure, Step, StepWriter
from zxroute.gf2.integers import combination
from zxroute.tcount.conditions import Conditions

_WIRES = (6, 4, 3)  # the rotations of `Builder.ccz` that see its three qubits alone
_PLANES = [(one, other) for one, other in combinations(range(1, 8), 2) if one ^ other > other]


class Use(NamedTuple):
    """A CCZ by its number, and two of its factors: masks of its three qubits and the constant 1."""

    ccz: int
    factors: tuple[int, int] = (1, 2)


Sharing = list[list[Use]]  # for each AND, its uses in time order


class Stretch(NamedTuple):
    """Some gates, and steps that do the same. Every ancilla is 0 before and after."""

    source: GateList
    steps: tuple[Step, ...]


def shared_ands(parts: Sequence[GateList], most_ancillas: float) -> Sharing:
    """Group the CCZs among the `parts` of `split_at_cczs` by an AND that they have in common."""
    conditions = Conditions(concatenate(parts))
    firsts = np.cumsum([len(part.phases) for part in parts])[:-1:2].tolist()
    groups: dict[int, list[Use]] = {}  # by the CCZ that each began with
    alone = set(range(len(firsts)))
    for _ in conditions.equations(Random(0), 0):
        offers: dict[tuple[int, ...], list[tuple[int, list[int]]]] = {}
        for ccz in sorted(groups) + sorted(alone):
            if parities := conditions.of_ccz(firsts[ccz]):
                wires = [parities[place] for place in _WIRES]
                for plane in [groups[ccz][0].factors] if ccz in groups else _PLANES:
                    one, other = (combination(wires, mask) >> 1 for mask in plane)
                    offers.setdefault(tuple(sorted([one, other, one ^ other])), []).append((ccz, wires))
        for key, members in sorted(offers.items(), key=lambda offer: -len(offer[1])):
            _join(groups, alone, key, members)
    return _within([sorted(uses) for uses in groups.values()], len(firsts), most_ancillas)


def _join(
    groups: dict[int, list[Use]],
    alone: set[int],
    plane: tuple[int, ...],
    members: list[tuple[int, list[int]]],
) -> None:
    members = [(ccz, wires) for ccz, wires in members if ccz in alone or ccz in groups]
    if len(members) < 2 or not plane[0]:
        return
    (leader, wires), *others = members
    masks = {combination(wires, mask) >> 1: mask for mask in range(1, 8)}
    first = groups[leader][0] if leader in groups else Use(leader, (masks[plane[0]], masks[plane[1]]))
    values = [combination(wires, mask) for mask in first.factors]
    if not values[0] > 1 < values[1] or {value >> 1 for value in values} - set(plane):
        return
    for ccz, theirs in others:
        if ccz in alone:
            masks = {combination([*theirs, 1], mask): mask for mask in range(1, 16)}
            groups.setdefault(leader, [first]).append(Use(ccz, (masks[values[0]], masks[values[1]])))
            alone -= {leader, ccz}


def _within(groups: Sharing, n_cczs: int, most_ancillas: float) -> Sharing:
    """Keep the shortest groups that leave an ancilla for the CCZs that they span. The rest go alone."""
    n_needed, kept = np.ones(n_cczs), []
    for uses in sorted(groups, key=lambda uses: uses[-1].ccz - uses[0].ccz):
        spanned = sorted(set(range(uses[0].ccz, uses[-1].ccz)) - {use.ccz for use in uses})
        if (n_needed[spanned] < most_ancillas).all():
            n_needed[spanned] += 1
            kept.append(uses)
    shared = {use.ccz for uses in kept for use in uses}
    return kept + [[Use(ccz)] for ccz in range(n_cczs) if ccz not in shared]


def unshared(parts: Sequence[GateList]) -> Sharing:
    return [[Use(ccz)] for ccz in range(len(parts) // 2)]


def with_ands(parts: Sequence[GateList], sharing: Sharing, first_bit: int) -> Iterator[GateList | Stretch]:
    """Yield the gates during which no AND is held, and the stretches between them, in turn."""
    n_qubits, bits = parts[0].n_qubits, count(first_bit)
    width, plan = n_qubits + _most_held(sharing), {use.ccz: (use, uses) for uses in sharing for use in uses}
    held: dict[int, int] = {}  # the ancilla of each AND, by its first CCZ
    for index, part in enumerate(parts):
        if not held:
            start, out = index, StepWriter(width)
        if not isinstance(part, Ccz):
            if held:
                out.gates.extend(part)
            else:
                yield part
            continue
        use, uses = plan[index // 2]
        free = next(qubit for qubit in count(n_qubits) if qubit not in held.values())
        ancilla = held.setdefault(uses[0].ccz, free)
        _write(out, part.qubits, use, ancilla, use == uses[0], next(bits) if use == uses[-1] else None)
        if use == uses[-1]:
            del held[uses[0].ccz]
        if not held:
            yield Stretch(concatenate(parts[start : index + 1]), out.finish())


def _most_held(sharing: Sharing) -> int:
    changes = sorted(change for uses in sharing for change in ((uses[0].ccz, 1), (uses[-1].ccz + 0.5, -1)))
    return int(np.cumsum([0, *(change for _, change in changes)]).max())


def _write(
    out: StepWriter, qubits: Sequence[int], use: Use, ancilla: int, is_first: bool, bit: int | None
) -> None:
    """Write one CCZ. The first use of an AND computes it, and the last erases it into `bit`."""
    change, (one, other, third), values = _onto_wires(use.factors)
    out.gates.extend(change, qubits)
    controls = qubits[one], qubits[other]
    if is_first:
        _compute(out.gates, *controls, ancilla)
    out.gates.add(Kind.CZ, ancilla, qubits[third])
    _mend(out.gates, (*controls, qubits[third]), values)
    if bit is not None:
        out.gates.add(Kind.H, ancilla)
        out.cut(Measure(ancilla, bit))
        correction = Builder(out.gates.n_qubits)
        correction.add(Kind.CZ, *controls)
        correction.add(Kind.X, ancilla)
        out.cut(Conditional((bit,), 1, (correction.build(),)))
    out.gates.extend(change.inverse(), qubits)


def _onto_wires(factors: tuple[int, int]) -> tuple[GateList, list[int], list[int]]:
    """Return gates that bring the factors onto wires, those wires and the third, and what 111 is on them."""
    out, masks, values = Builder(3), list(factors), [1, 1, 1]
    wires: list[int] = []
    for index in range(2):
        wanted = masks[index]
        target = next(at for at in range(3) if wanted >> at & 1 and at not in wires)
        for control in (at for at in range(4) if at != target and wanted >> at & 1):
            if control < 3:
                out.cx(control, target)
            else:  # The fourth bit is the constant 1.
                out.add(Kind.X, target)
            values[target] ^= [*values, 1][control]
            masks[1] ^= (masks[1] >> target & 1) << control
        wires.append(target)
    wires += {0, 1, 2} - set(wires)
    return out.build(), wires, [values[wire] for wire in wires]


def _mend(out: Builder, qubits: Sequence[int], values: Sequence[int]) -> None:
    """Add the Clifford by which a sign on the state `values` differs from one on 111."""
    ones = [qubit for qubit, value in zip(qubits, values, strict=True) if value]
    for size in (1, 2):
        for some in combinations(qubits, size):
            if set(ones) <= set(some):
                out.add(Kind.CZ if size == 2 else Kind.Z, *some)


def _compute(out: Builder, one: int, other: int, ancilla: int) -> None:
    """Four of a CCZ's seven T gates leave a phase on the AND itself, which an S gate undoes."""
    out.add(Kind.H, ancilla)
    out.rotate(Kind.RZ, ancilla, QUARTER)
    for control, phase in ((one, -QUARTER), (other, QUARTER), (one, -QUARTER)):
        out.cx(control, ancilla)
        out.rotate(Kind.RZ, ancilla, phase)
    out.add(Kind.H, ancilla)
    out.add(Kind.SDG, ancilla)
