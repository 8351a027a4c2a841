"""Writing a result to the file that the user named, in the format that its name says."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from zxroute.errors import FormatError, InputError
from zxroute.runtime.text import write_text

if TYPE_CHECKING:
    from zxroute.results import Reduced, Routed

FORMATS = ("qasm", "qasm2", "qasm3", "qc")
_SUFFIXES = tuple(f".{name}" for name in FORMATS)


def check_output(path: Path) -> None:
    """Refuse `path` before the work is done, if it is plain that it cannot be written."""
    if path.suffix.lower() not in _SUFFIXES:
        raise FormatError(f"Cannot write this format. End the name in one of: {', '.join(_SUFFIXES)}.", path)
    if not path.parent.is_dir():
        raise FormatError("Its folder does not exist. Create the folder, or choose another path.", path)


def save(result: Routed | Reduced, path: Path) -> None:
    """Replace `path` by `result`. A `.qasm` file gets OpenQASM 2 unless only 3 can express the circuit."""
    try:
        text = text_of(result, path.suffix.lower())
    except InputError as error:
        raise FormatError(str(error), path) from None
    write_text(path, text)


def text_of(result: Routed | Reduced, suffix: str) -> str:
    from zxroute.formats.qc_writer import write_qc
    from zxroute.results import Routed, program_of

    if suffix == ".qc":
        if not isinstance(result, Routed):
            return result.to_qc()
        return write_qc(
            program_of(result), initial_layout=result.initial_layout, final_layout=result.final_layout
        )
    if suffix != ".qasm":
        return result.to_qasm(int(suffix[-1]))
    try:
        return result.to_qasm(2)
    except InputError:
        return result.to_qasm(3)
