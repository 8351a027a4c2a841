"""The comment in which a routed file records its layouts. Every version ever written must stay readable.

    // zxroute-layouts {"version": 1, "initial": [1, 0, 2], "final": [1, 2, 0]}

Entry i of each list is the qubit of the file that holds qubit i of the source. Other keys are ignored.
"""

import json
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from zxroute.errors import FormatError

_VERSION = 1
_RECORD = re.compile(r"^[ \t]*(?://|#)[ \t]*zxroute-layouts\b(.*)", re.MULTILINE)


class Layouts(NamedTuple):
    initial: Sequence[int]
    final: Sequence[int]


def layout_comments(marker: str, initial: Sequence[int] | None, final: Sequence[int] | None) -> list[str]:
    """Return the lines that record two layouts, in a format whose comments start with `marker`."""
    if initial is None or final is None:
        return []
    record = {"version": _VERSION, "initial": list(map(int, initial)), "final": list(map(int, final))}
    return [f"{marker} zxroute-layouts {json.dumps(record)}"]


def recorded_layouts(text: str, n_qubits: int) -> Layouts | None:
    """Return the layouts that `text` records for its `n_qubits` qubits, if any."""
    found = _RECORD.search(text)
    if found is None:
        return None
    line = text.count("\n", 0, found.start()) + 1
    try:
        record = dict(json.loads(found[1]))
    except (TypeError, ValueError, RecursionError):
        record = {}
    version, layouts = record.get("version"), Layouts(record.get("initial", ()), record.get("final", ()))
    if isinstance(version, int) and version > _VERSION:
        raise FormatError(f"The layouts are recorded in version {version}. Upgrade zxroute.", line=line)
    if version != _VERSION or not all(_is_permutation(layout, n_qubits) for layout in layouts):
        raise FormatError(
            f"The recorded layouts are damaged: each must list the file's {n_qubits} qubits once. "
            "Route the source again, or delete this comment.",
            line=line,
        )
    return layouts


def _is_permutation(layout: Any, n_qubits: int) -> bool:
    numbers = isinstance(layout, list) and all(type(entry) is int for entry in layout)
    return numbers and sorted(layout) == list(range(n_qubits))
