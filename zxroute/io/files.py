"""Reading a file in the format that its name says, or else its text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from zxroute.circuit.program import Program
from zxroute.errors import FormatError, InputError
from zxroute.formats.layouts import Layouts, recorded_layouts
from zxroute.formats.qasm_reader import read_qasm
from zxroute.formats.qc_reader import read_qc
from zxroute.formats.qpy_reader import MAGIC, read_qpy
from zxroute.formats.quipper import read_quipper
from zxroute.formats.real import read_real
from zxroute.formats.stim_reader import read_stim
from zxroute.runtime.text import FilePath, read_bytes, text_of

if TYPE_CHECKING:
    from zxroute.zx.diagram import Graph


def _read_diagram(text: str, folder: Path) -> Graph:
    from zxroute.formats.qgraph import read_qgraph  # Only this reader needs PyZX, which is slow to import.

    return read_qgraph(text)


# Each takes the text, and the folder in which to look for the files that it names.
_READERS: dict[str, Callable[[str, Path], Program | Graph]] = {
    **dict.fromkeys((".qasm", ".qasm2", ".qasm3"), read_qasm),
    **dict.fromkeys((".qc", ".tfc"), lambda text, folder: read_qc(text)),
    ".real": read_real,
    **dict.fromkeys((".qgraph", ".zxg"), _read_diagram),
    ".quipper": lambda text, folder: read_quipper(text),
    ".stim": lambda text, folder: read_stim(text),
}
_SUFFIXES = (*_READERS, ".qpy")

# How a line shows the format of a file whose name does not.
_SIGNS = {
    ".qgraph": r"\A\s*\{",
    ".qasm": r"^[ \t]*OPENQASM\b",
    ".quipper": r"^[ \t]*Inputs:",
    ".real": r"^[ \t]*\.variables\b",
    ".qc": r"^[ \t]*\.v\b",
}


def load(path: FilePath) -> Program | Graph:
    """Read a circuit or ZX diagram, as something that every zxroute function takes.

    The suffix gives the format: `.qasm` (OpenQASM 2 or 3), `.qpy`, `.stim`, `.qc`, `.tfc`, `.real`,
    `.quipper`, `.qgraph` or `.zxg`. Under any other name, the text does. A diagram gives a PyZX graph.
    A circuit has exactly the qubits that its file declares.

    Raises:
        FormatError: The file is missing, broken or past a limit. The error gives the path and the line.
    """
    return load_with_text(path)[0]


def load_with_layouts(path: FilePath) -> tuple[Program | Graph, Layouts | None]:
    """Read a file, and the layouts that it records if zxroute routed it."""
    found, text = load_with_text(path)
    with _blaming(path):
        return found, recorded_layouts(text, found.n_qubits) if isinstance(found, Program) else None


def format_suffix(path: FilePath) -> str | None:
    """Return the suffix that tells how to read a file, or None if its name has no such suffix."""
    # Some editors add ".txt" to whatever they save.
    suffix = Path(Path(path).name.lower().removesuffix(".txt")).suffix
    return suffix if suffix in _SUFFIXES else None


def load_with_text(path: FilePath) -> tuple[Program | Graph, str]:
    """Read a file, and return its text too, which is empty if it is binary."""
    data, suffix = read_bytes(path), format_suffix(path)
    if suffix == ".qpy" or (data.startswith(MAGIC) and b"\0" in data):
        with _blaming(path):
            return read_qpy(data), ""
    text = text_of(data, path)
    if not text.strip():
        raise FormatError("The file is empty. Give one that holds a circuit.", path)
    suffix = suffix or next(
        (name for name, sign in _SIGNS.items() if re.search(sign, text, re.M | re.I)), None
    )
    if suffix is None:
        raise FormatError(
            f"The name does not tell the format. End it in one of: {', '.join(_SUFFIXES)}.", path
        )
    with _blaming(path):
        return _READERS[suffix](text, Path(path).parent), text


@contextmanager
def _blaming(path: FilePath) -> Iterator[None]:
    """Readers see only text: add the path to their errors."""
    try:
        yield
    except FormatError as error:
        raise FormatError(error.reason, error.path or path, error.line) from error.__cause__
    except InputError as error:
        raise FormatError(str(error), path) from error.__cause__
