"""Devices that have a name: families such as "grid:4x5", today's chips, and those of the literature."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from zxroute.device import chips
from zxroute.device.chips import Edges, Patch, Site
from zxroute.device.model import MAX_QUBITS, Device, labelled
from zxroute.errors import DeviceError

_MAX_COMPLETE = 2_000  # two million edges


class Family(NamedTuple):
    usage: str  # the name, then a capital letter for each size
    description: str
    edges: Callable[..., Edges]  # takes the sizes
    sites: Sequence[Site] = ()  # the row and column of each qubit, where its maker names it by those


def named_device(text: str) -> Device:
    """Return the device called `text`. Case does not matter, and "_" may stand for "-".

    >>> named_device("grid:2x3").edges
    ((0, 1), (0, 3), (1, 2), (1, 4), (2, 5), (3, 4), (4, 5))
    """
    name = _normalised(text)
    family_name, colon, size_text = name.partition(":")
    if family_name not in NAMED_DEVICES:
        usages = ", ".join(family.usage for family in NAMED_DEVICES.values())
        raise DeviceError(f"Unknown device {text!r}. Give the path of a device file, or one of: {usages}.")
    family = NAMED_DEVICES[family_name]
    sizes = size_text.split("x") if colon else []
    n_sizes = sum(map(str.isupper, family.usage))
    if len(sizes) != n_sizes or not all(re.fullmatch(r"[1-9][0-9]{0,17}", size) for size in sizes):
        hint = ", with whole numbers from 1 for the capitals" if n_sizes else ", with no size"
        raise DeviceError(f"Cannot read the device {text!r}. Write {family.usage!r}{hint}.")
    edges = family.edges(*map(int, sizes))
    return labelled(Device(edges, n_qubits=None if edges else 1, name=name), family.sites)


def device_listing() -> list[tuple[str, str]]:
    """Return how each name is written, with a line that describes it.

    >>> device_listing()[0]
    ('line:N', 'N qubits in a row')
    """
    return [(family.usage, family.description) for family in NAMED_DEVICES.values()]


def is_device_name(text: str) -> bool:
    """Tell whether `text` starts as a device's name does, even if its sizes are wrong."""
    return _normalised(text).partition(":")[0] in NAMED_DEVICES


def _normalised(text: str) -> str:
    return text.strip().lower().replace("_", "-")


def _qubits(count: int, limit: int = MAX_QUBITS) -> range:
    """Refuse a size before its edges fill the memory."""
    if count > limit:
        raise DeviceError(f"A device of this kind cannot have {count} qubits. Choose at most {limit}.")
    return range(count)


def _line(n_qubits: int) -> Edges:
    return list(pairwise(_qubits(n_qubits)))


def _ring(n_qubits: int) -> Edges:
    return _line(n_qubits) + ([(0, n_qubits - 1)] if n_qubits > 2 else [])


def _grid(n_rows: int, n_columns: int) -> Edges:
    qubits = _qubits(n_rows * n_columns)
    across = [(qubit - 1, qubit) for qubit in qubits if qubit % n_columns]
    return across + [(qubit - n_columns, qubit) for qubit in qubits[n_columns:]]


def _ladder(n_qubits: int) -> Edges:
    return [edge for edge in _grid((n_qubits + 1) // 2, 2) if edge[1] < n_qubits]


def _star(n_qubits: int) -> Edges:
    return [(0, leaf) for leaf in _qubits(n_qubits)[1:]]


def _complete(n_qubits: int) -> Edges:
    return list(combinations(_qubits(n_qubits, _MAX_COMPLETE), 2))


def _heavy_hex(distance: int) -> Edges:
    if distance % 2 == 0:
        raise DeviceError(
            f"A heavy-hex lattice has an odd code distance, not {distance}. "
            "The distances 3, 5 and 7 give 19, 57 and 115 qubits."
        )
    _qubits((5 * distance**2 - 2 * distance - 1) // 2)
    from qiskit.transpiler import CouplingMap

    return list(CouplingMap.from_heavy_hex(distance).get_edges())


def _t20() -> Edges:
    return [*pairwise(range(13)), *pairwise([6, *range(13, 20)])]


def _qx5() -> Edges:
    return _ring(16) + [(qubit, 17 - qubit) for qubit in range(2, 8)]


def _tokyo() -> Edges:
    crossed = (1, 3, 5, 7, 11, 13)  # the top left corners of the squares that have both diagonals
    return _grid(4, 5) + [
        edge for corner in crossed for edge in ((corner, corner + 6), (corner + 1, corner + 5))
    ]


def _aspen() -> Edges:
    return _ring(8) + [(first + 8, second + 8) for first, second in _ring(8)] + [(1, 14), (2, 13)]


def _acorn() -> Edges:
    zigzag = list(pairwise([5, 0, 6, 1, 7, 2, 8, 3, 9, 4]))
    chip = zigzag + [(first + 10, second + 10) for first, second in zigzag]
    chip += [(qubit, qubit + 5) for qubit in range(5, 10)]
    dead = 3
    return [(a - (a > dead), b - (b > dead)) for a, b in chip if dead not in (a, b)]


def _yorktown() -> Edges:
    return [*combinations((0, 1, 2), 2), *combinations((2, 3, 4), 2)]


def _googles(name: str, description: str, chip: Patch) -> Family:
    return Family(name, description, chip.edges, chip.sites)


NAMED_DEVICES = {
    family.usage.partition(":")[0]: family
    for family in (
        Family("line:N", "N qubits in a row", _line),
        Family("ring:N", "N qubits in a circle", _ring),
        Family("grid:RxC", "R rows of C qubits, numbered row by row", _grid),
        Family("ladder:N", "N qubits on two rails, the even ones on one and the odd on the other", _ladder),
        Family("star:N", "N qubits, with qubit 0 as the hub", _star),
        Family("complete:N", "N qubits, every pair coupled", _complete),
        Family("heavy-hex:D", "IBM's lattice of odd code distance D, numbered as in Qiskit", _heavy_hex),
        Family("eagle", "IBM Eagle, 127 qubits", chips.EAGLE.edges),
        Family("heron", "IBM Heron r2 and r3, 156 qubits", chips.HERON.edges),
        Family("heron-r1", "IBM Heron r1, 133 qubits", chips.HERON_R1.edges),
        Family("nighthawk", "IBM Nighthawk, 120 qubits", chips.NIGHTHAWK.edges),
        _googles("sycamore", "Google Sycamore, 54 qubits", chips.SYCAMORE),
        _googles("willow", "Google Willow, 105 qubits", chips.WILLOW),
        Family("ankaa", "Rigetti Ankaa, 84 qubits", chips.ANKAA.edges),
        Family("garnet", "IQM Garnet, 20 qubits, with QB1 as qubit 0", chips.GARNET.edges),
        Family("emerald", "IQM Emerald, 54 qubits, with QB1 as qubit 0", chips.EMERALD.edges),
        Family("t20", "a T-shaped tree of 20 qubits", _t20),
        Family("qx5", "IBM QX5, 16 qubits", _qx5),
        Family("tokyo", "IBM Q20 Tokyo, 20 qubits, with all 43 couplers of its design", _tokyo),
        Family("aspen", "Rigetti Aspen, 16 qubits", _aspen),
        Family("acorn", "Rigetti Acorn, its 19 working qubits", _acorn),
        _googles("bristlecone", "Google Bristlecone, 72 qubits", chips.BRISTLECONE),
        Family("athens", "IBM Athens, 5 qubits in a row", lambda: _line(5)),
        Family("yorktown", "IBM Yorktown, 5 qubits in a bow tie", _yorktown),
    )
}
