"""Shallow CNOT circuits on grids with clean ancillas (Wu et al., Algorithm 3, with Lemmas 5 and 6).

A round copies one input along each row, adds up each column into one output, and takes the copies back.
Rounds turn (x, 0) into (x, Mx), and with the inverse into (0, Mx). On more axes, rows and columns are
grids themselves. The paper keeps inputs and outputs at opposite sides. Here each output is beside its input,
spread evenly over rows and columns, so that no sum has to be carried sideways and the last move is one step.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import Placed, completed
from zxroute.circuit.verdict import UNCHECKED, Verdict
from zxroute.device.lattice import lattice_of
from zxroute.device.model import Device, are_edges
from zxroute.device.resolve import Arch, as_device
from zxroute.device.steiner import new_tree, tree_edges
from zxroute.errors import DeviceError
from zxroute.gf2.echelon import inverse
from zxroute.gf2.integers import as_integers
from zxroute.results import Routed, routed
from zxroute.runtime.arrays import Flags, Ints
from zxroute.synthesis.linear.parity import Matrix, checked_invertible, replayed
from zxroute.verification.confirm import check_fit, unless_different

Cell: TypeAlias = tuple[int, ...]  # a coordinate for each axis
Cnots: TypeAlias = list[tuple[Cell, Cell]]


def synthesize_cnots_with_ancillas(
    matrix: Matrix, arch: Arch, *, sites: ArrayLike | None = None, verify: bool = True
) -> Routed:
    """Build a shallow CNOT circuit on a grid whose other qubits all start in 0, and end in 0.

    For n qubits on an m₁ by m₂ grid of 3n to n² qubits, the depth is O(n²/min(m₁, m₂)). On any number of
    axes it is O(n²·Σm/Πm). The function picks one layout, the same at both ends.

    Args:
        matrix: Invertible, of 0s and 1s. Row i marks the inputs whose XOR ends on qubit i.
        arch: A grid of any dimension. It may lack some couplers and qubits.
        sites: The device's qubit at each point of the grid, or -1. Not needed if they count row by row.
        verify: Replay the circuit and compare its matrix, which is a proof at any width.

    Raises:
        InputError: `matrix` is not an invertible matrix of bits.
        DeviceError: The device is not a grid, or is too small.

    Examples:
        >>> print(synthesize_cnots_with_ancillas([[1, 1], [0, 1]], "grid:2x3").verdict)
        equal (parity matrix: if the spare qubits start in 0)
    """
    parity, device = checked_invertible(matrix), as_device(arch)
    lattice = lattice_of(device, sites)
    plan = _plan(lattice.shape, len(parity))
    cnots = [
        *_product(plan, parity, plan.homes, plan.twins),
        *_product(plan, inverse(parity), plan.twins, plan.homes),
    ]
    for home, twin in zip(plan.homes, plan.twins, strict=True):
        cnots += [(twin, home), (home, twin)]
    pairs = lattice[tuple(np.moveaxis(np.array(cnots), 2, 0))]
    layout = completed([lattice[home] for home in plan.homes], device.n_qubits)
    placed = Placed(GateList.from_cnots(device.n_qubits, _bridged(pairs, device)), layout, layout)
    verdict = _confirm(parity, placed, device) if verify else UNCHECKED
    return routed(placed, len(parity), device, "ancillas", verdict)


class _Plan(NamedTuple):
    split: int  # The coordinates before this one name a row, and the others a column.
    homes: list[Cell]
    twins: list[Cell]  # beside each home, for its output


def _plan(shape: tuple[int, ...], n_qubits: int) -> _Plan:
    """Pair off the cells along the last axis, and give each qubit a home in the emptiest row and column."""
    room = math.prod(shape[:-1]) * (shape[-1] // 2)
    if room < n_qubits:
        raise DeviceError(
            f"The matrix has {n_qubits} qubits, but the whole rows and columns of the grid have room for "
            f"only {room} with their ancillas. Choose a grid of {3 * n_qubits} qubits or more."
        )

    def n_rounds(split: int) -> int:
        return math.ceil(n_qubits / math.prod(shape[:split])) * math.ceil(n_qubits / math.prod(shape[split:]))

    split, cells = min(range(len(shape)), key=n_rounds), list(product(*map(range, shape)))
    numbers = np.arange(len(cells)).reshape(-1, shape[-1])
    partners = np.arange(shape[-1]) ^ 1
    if shape[-1] % 2:  # The last three then form a cycle, so that every column has a share of both.
        partners[-2:] = shape[-1] - 1, shape[-1] - 3
    twins = numbers[:, partners].ravel()
    rows, columns = np.divmod(numbers.ravel(), math.prod(shape[split:]))
    load, plan = np.zeros(len(cells)), _Plan(split, [], [])
    for _ in range(n_qubits):
        home = int(load.argmin())
        plan.homes.append(cells[home])
        plan.twins.append(cells[twins[home]])
        load += 1.0 * (rows == rows[home]) + (columns == columns[home])
        load[[home, twins[home], twins[twins[home]]]] = np.inf
    return plan


def _product(
    plan: _Plan, matrix: Flags, sources: Sequence[Cell], targets: Sequence[Cell]
) -> Iterator[tuple[Cell, Cell]]:
    """Add to each target the sources that its row of `matrix` marks."""
    held = {*sources, *targets}
    for inputs in _batches([cell[: plan.split] for cell in sources]):
        for outputs in _batches([cell[plan.split :] for cell in targets]):
            marked = np.argwhere(matrix[np.ix_(outputs, inputs)]).tolist()
            yield from _round(
                [(sources[inputs[i]], targets[outputs[o]]) for o, i in marked], plan.split, held
            )


def _batches(lines: Sequence[Cell]) -> list[list[int]]:
    """Group the indices so that no group has two in one line."""
    counts: dict[Cell, int] = {}
    batches: dict[int, list[int]] = {}
    for index, line in enumerate(lines):
        counts[line] = counts.get(line, 0) + 1
        batches.setdefault(counts[line], []).append(index)
    return list(batches.values())


def _round(additions: Cnots, split: int, held: set[Cell]) -> Cnots:
    """Make additions whose sources are in different rows, and whose targets are in different columns."""
    copies: dict[Cell, list[Cell]] = {source: [] for source, _ in additions}
    direct: dict[Cell, list[Cell]] = {source: [] for source, _ in additions}
    sums: dict[Cell, list[Cell]] = {target: [] for _, target in additions}
    for source, target in additions:
        crossing = source[:split] + target[split:]
        if crossing == target:
            direct[source].append(target)
        else:
            copies[source].append(crossing)
            sums[target].append(crossing)
    copying = [cnot for source, cells in copies.items() for cnot in _copy(source, cells, held)]
    cnots = copying + [cnot for target, cells in sums.items() for cnot in _add(cells, target)] + copying[::-1]
    for target, cells in sums.items():  # A crossing that holds another qubit has added that too.
        cnots += _add([cell for cell in cells if cell in held and cell not in copies], target)
    for source, cells in direct.items():  # With every CNOT turned round, a sum is a fan-out.
        cnots += [(second, first) for first, second in _add(cells, source)]
    return cnots


def _copy(source: Cell, cells: Collection[Cell], held: set[Cell]) -> Cnots:
    """Lemma 5: add `source` to `cells` and to those on the way. All are 0 but the `held` ones."""
    edges = _tree(source, cells)
    return [edge for edge in edges[::-1] if edge[0] in held and edge[0] != source] + edges


def _add(cells: Collection[Cell], target: Cell) -> Cnots:
    """Lemma 6: add `cells` to `target`, and change no other. One that is only on the way is added twice."""
    edges, wanted = [(child, parent) for parent, child in _tree(target, cells)], set(cells)
    gather = [edge for edge in edges if edge[0] not in wanted] + edges[::-1]
    return gather + [edge for edge in gather[::-1] if edge[1] != target]


def _tree(root: Cell, cells: Collection[Cell]) -> Cnots:
    """Return the (parent, child) edges, parents first, of paths that follow one axis after another."""
    edges: Cnots = []
    reached = {root}
    for cell in cells:
        path = [cell]
        while (here := path[-1]) not in reached:
            axis = max(axis for axis in range(len(root)) if here[axis] != root[axis])
            path.append(
                (*here[:axis], here[axis] + (1 if here[axis] < root[axis] else -1), *here[axis + 1 :])
            )
        reached.update(path)
        edges += pairwise(path[::-1])
    return sorted(
        edges, key=lambda edge: sum(abs(at - start) for at, start in zip(edge[1], root, strict=True))
    )


def _bridged(pairs: Ints, device: Device) -> list[Sequence[int]]:
    """Replace each CNOT that has no coupler by CNOTs along a shortest path, which they leave unchanged."""
    tree = new_tree(device)
    cnots: list[Sequence[int]] = []
    for (control, target), is_edge in zip(pairs.tolist(), are_edges(device, pairs), strict=True):
        if is_edge:
            cnots.append((control, target))
            continue
        tree.terminal[:] = np.arange(device.n_qubits) == target
        steps = tree_edges(tree, control)
        for path in (steps, steps[1:]):
            cnots += path + path[-2::-1]
    return cnots


def _confirm(parity: Flags, placed: Placed, device: Device) -> Verdict:
    check_fit(*placed, device)
    holders = np.argsort(placed.initial)
    before, after = (
        np.pad(rows, ((0, len(holders) - len(parity)), (0, 0)))
        for rows in (np.eye(len(parity), dtype=np.bool_), parity)
    )
    is_right = replayed(before[holders], placed.gates.pairs) == as_integers(after[holders])
    note = "if the spare qubits start in 0"
    return unless_different(Verdict("equal" if is_right else "different", "parity matrix", note))
