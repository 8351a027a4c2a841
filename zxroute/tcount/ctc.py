"""From NCV to Clifford+T by He, Guan and Ding (doi:10.4236/jamp.2019.711192, Algorithms 1 to 3).

A controlled V is a T gate on each of its wires and a *CTC structure*, CNOT-T-CNOT, between two Hadamards.
Both are rotations on a parity of one or two wires. They commute with each other, and with a CNOT whose
target is elsewhere (Properties 5 to 7).
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import networkx as nx

from zxroute.circuit.builder import Builder
from zxroute.circuit.ccz import Ccz, split_at_cczs
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import HALF, Phase, eighth_turns
from zxroute.circuit.symbols import total
from zxroute.synthesis.linear.cancellation import cancel_pairs

_PHASES: dict[int, Phase] = {Kind.Z: Fraction(1), Kind.S: HALF, Kind.SDG: -HALF}
_GROUND = -1  # the other end of a rotation on one wire, as an edge
_MOST_TRIED = 64  # structures for a rotation to join, and CNOTs for a CNOT to pass

_Gate = tuple[int, int, int, Phase | None]
_Cnot = tuple[int, int]


class _Rotation(NamedTuple):
    """It may stand before any of the other gates from number `first` to number `last`."""

    wires: tuple[int, ...]
    phase: Phase
    first: int
    last: int


def by_ctc_structures(source: GateList) -> GateList:
    """Return `source` with few T gates in few levels, up to a global phase."""
    gates, rotations = _decomposed(cancel_pairs(_in_ncv(source)))
    levels, out = _deepened(rotations), Builder(source.n_qubits)
    for place, gate in enumerate([*gates, None]):
        for structure in levels[place]:
            _write(out, structure)
        if gate is not None:
            _add(out, *gate)
    return _with_fewer_cnots(_with_fewer_cnots(cancel_pairs(out.build()).inverse()).inverse())


def _in_ncv(source: GateList) -> GateList:
    """Write each Toffoli as three controlled Vs and two CNOTs (Figure 2), with the Hadamards outside."""
    out = Builder(source.n_qubits)
    for part in split_at_cczs(source):
        if not isinstance(part, Ccz):
            out.extend(part)
            continue
        first, second, target = part.qubits
        for phase in (HALF, -HALF):
            out.controlled_phase(second, target, phase)
            out.cx(first, second)
        out.controlled_phase(first, target, HALF)
    return out.build()


def _decomposed(source: GateList) -> tuple[list[_Gate], list[_Rotation]]:
    """Algorithm 1: cancel the Hadamards, and add up the rotations on the same wires that meet (Theorem 2)."""
    gates: list[_Gate] = []
    # For each wire, the gates that no rotation on it can pass.
    walls: list[list[int]] = [[-1] for _ in range(source.n_qubits)]
    sums: dict[tuple[tuple[int, ...], int], list[Phase]] = defaultdict(list)
    for item in _items(list(source)):
        if len(item) == 2:
            wires, phase = item
            sums[wires, max(walls[wire][-1] for wire in wires) + 1].append(phase)
        else:
            if item[0] != Kind.CZ:
                walls[item[2]].append(len(gates))
            gates.append(item)
    rotations = []
    for (wires, first), phases in sums.items():
        last = min(next((at for at in walls[wire] if at >= first), len(gates)) for wire in wires)
        rotations.append(_Rotation(wires, total(phases), first, last))
    return gates, rotations


def _items(gates: list[_Gate]) -> Iterator[_Gate | tuple[tuple[int, ...], Phase]]:
    """Yield each rotation on one or two wires as those and its phase, and each other gate as it is."""
    place = 0
    while place < len(gates):
        kind, control, target, phase = gate = gates[place]
        middle, *end = gates[place + 1 : place + 3] or [gate]
        if kind == Kind.CX and end == [gate] and middle[:2] == (Kind.RZ, target) and middle[3] is not None:
            yield tuple(sorted((control, target))), middle[3]
            place += 2
        elif kind == Kind.RZ or kind in _PHASES:
            yield (target,), _PHASES[kind] if phase is None else phase
        else:
            yield gate
        place += 1


def _deepened(rotations: list[_Rotation]) -> dict[int, list[list[_Rotation]]]:
    """Algorithm 2: fill each structure, until it has a T gate on every wire or no other can reach it.

    Rotations fit one level if their wires, as edges, form a forest. Return the structures before each gate.
    """
    levels: dict[int, list[list[_Rotation]]] = defaultdict(list)
    opened: list[tuple[int, list[_Rotation], nx.utils.UnionFind]] = []
    for rotation in sorted(rotations, key=lambda each: (each.last, -len(each.wires))):
        if (eighths := eighth_turns(rotation.phase)) is not None and eighths % 2 == 0:
            levels[rotation.last] += [[rotation]] * bool(eighths % 8)
            continue
        one, other = _edge(rotation)
        near = (each for each in opened[-_MOST_TRIED:] if each[0] >= rotation.first)
        found = next((each for each in near if each[2][one] != each[2][other]), None)
        if found is None:
            opened.append(found := (rotation.last, [], nx.utils.UnionFind()))
            levels[rotation.last].append(found[1])
        found[1].append(rotation)
        found[2].union(one, other)
    return levels


def _edge(rotation: _Rotation) -> tuple[int, int]:
    return rotation.wires[0], rotation.wires[1] if len(rotation.wires) == 2 else _GROUND


def _write(out: Builder, structure: list[_Rotation]) -> None:
    """Each rotation gets the end of its edge that is further from the root (Property 6)."""
    forest = nx.Graph((*_edge(rotation), {"phase": rotation.phase}) for rotation in structure)
    edges = [edge for tree in nx.connected_components(forest) for edge in nx.bfs_edges(forest, min(tree))]
    cnots = GateList.from_cnots(out.n_qubits, [edge for edge in edges if edge[0] != _GROUND])
    out.extend(cnots.inverse())
    for parent, child in edges:
        out.rotate(Kind.RZ, child, forest[parent][child]["phase"])
    out.extend(cnots)


def _add(out: Builder, kind: int, control: int, target: int, phase: Phase | None) -> None:
    if phase is None:
        out.add(kind, control, target)
    else:
        out.rotate(kind, target, phase)


def _with_fewer_cnots(gates: GateList) -> GateList:
    """Algorithm 3: shorten each run of CNOTs by Properties 3, 4 and 8."""
    out = Builder(gates.n_qubits)
    for are_cnots, group in groupby(gates, lambda gate: gate[0] == Kind.CX):
        run: list[_Cnot] = []
        for gate in group:
            if are_cnots:
                _append(run, gate[1:3])
            else:
                _add(out, *gate)
        for cnot in run:
            out.cx(*cnot)
    return cancel_pairs(out.build())


def _append(run: list[_Cnot], cnot: _Cnot) -> None:
    """Two CNOTs in a chain change places at the price of a third, which pays if a twin then cancels."""
    end = _reach(run, cnot, len(run))
    if end >= 0 and run[end] == cnot:
        del run[end]
        return
    if end >= 0 and run[end] != cnot[::-1]:
        other = run[end]
        third = (other[0], cnot[1]) if other[1] == cnot[0] else (cnot[0], other[1])
        for twin, passing in ((cnot, third), (third, cnot)):
            if (place := _reach(run, twin, end)) >= 0 and run[place] == twin:
                run.insert(end, passing)
                del run[place]
                return
    run.append(cnot)


def _reach(run: list[_Cnot], cnot: _Cnot, end: int) -> int:
    """Return the last gate before `end` that `cnot` equals or cannot pass, or -1 if none is near."""
    places = range(end - 1, max(end - _MOST_TRIED, 0) - 1, -1)
    return next((at for at in places if run[at] == cnot or not _commute(run[at], cnot)), -1)


def _commute(one: _Cnot, other: _Cnot) -> bool:
    return one[1] != other[0] and other[1] != one[0]
