"""What lets a batch resume: for each result, a hidden record of what it was made from.

A receipt is written after its result, so a run may be killed at any moment.
"""

import hashlib
import json
from pathlib import Path

from zxroute.batch.summary import Row
from zxroute.batch.work import digest
from zxroute.errors import FormatError
from zxroute.runtime.text import write_text

_VERSION = 1


def store(output: Path, text: str, fingerprint: str, cells: Row) -> None:
    make_folder(_receipt_of(output).parent)
    write_text(output, text)
    receipt = {"version": _VERSION, "input": fingerprint, "output": digest(text), "cells": cells}
    write_text(_receipt_of(output), json.dumps(receipt))


def stored_cells(output: Path, fingerprint: str) -> Row | None:
    """Return the figures of `output`, if it was made from `fingerprint` and has not been touched since."""
    try:
        receipt = json.loads(_receipt_of(output).read_bytes())
        expected = _VERSION, fingerprint, hashlib.sha256(output.read_bytes()).hexdigest()
        is_current = (receipt["version"], receipt["input"], receipt["output"]) == expected
        return dict(receipt["cells"]) if is_current else None
    except (OSError, ValueError, KeyError, TypeError):  # It is missing or damaged: do the work again.
        return None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FormatError(f"Cannot make the folder: {error.strerror}. Choose another path.", folder) from None


def _receipt_of(output: Path) -> Path:
    return output.parent / ".zxroute" / f"{output.name}.json"
