"""Tidying OpenQASM text for Qiskit's parsers. Every statement stays on its line, so errors keep theirs."""

import re
from collections.abc import Collection
from pathlib import Path

from zxroute.errors import FormatError
from zxroute.formats import limits
from zxroute.formats.qasm_words import INCLUDE
from zxroute.runtime.text import MAX_BYTES, read_text

# Strings are matched too, because a file's name may hold "//".
_COMMENT = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?(?:(\*/)|\Z)', re.DOTALL)
_HEADER = re.compile(r"\s*OPENQASM\s*(\d{1,9})(?:\.\d+)?\s*;", re.IGNORECASE)
_INCLUDE = re.compile(r"""\binclude\s*["'“”]([^"'“”\n]*)["'“”]\s*;""", re.IGNORECASE)
_ONLY_IN_3 = re.compile(r"stdgates\.inc|(?:^|;)[ \t]*(?:qubit|bit|input)\b|\$\d|@", re.I | re.M)
_DECLARED = re.compile(
    r"\b(?:gate|opaque|[qc]reg|let)\s+(\w+)|\b(?:qubit|bit|float|angle|int|uint)\b\s*(?:\[[^\][]*\]\s*)?(\w+)",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(r"\bgate\s+\w+([^{};]*)", re.IGNORECASE)
_CAPITALISED = re.compile(r"\b(?=[a-z0-9_]*[A-Z])[A-Za-z]\w*")


def plain_source(text: str, folder: Path) -> tuple[int, str]:
    """Return the version of `text`, and its statements without comments, header or includes.

    The standard include files are left for the caller to supply. Others are pasted in.
    """
    text = _uncommented(text)
    limits.GATES.check(text.count(";"))  # at a glance, before the slower passes
    header = _HEADER.match(text)
    version = int(header[1]) if header else 3 if _ONLY_IN_3.search(text) else 2
    if version not in INCLUDE:
        raise FormatError(f"OpenQASM {version} is not supported. Use version 2 or 3.", line=1)
    return version, _Includes(folder.resolve()).pasted(text, [])


def declared_names(source: str) -> set[str]:
    """Return the names of the gates, registers and variables that `source` declares."""
    return {first or second for first, second in _DECLARED.findall(source)}


def with_usual_case(source: str, known: Collection[str], declared: set[str]) -> str:
    """Lower the case of each of the `known` words, unless `source` uses that spelling as its own name."""
    own = declared | {word for found in _SIGNATURE.findall(source) for word in re.findall(r"\w+", found)}

    def respelt(found: re.Match[str]) -> str:
        word = found[0]
        return word.lower() if word.lower() in known and word not in known and word not in own else word

    return _CAPITALISED.sub(respelt, source)


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _blank(text: str) -> str:
    return " " + "\n" * text.count("\n")


def _uncommented(text: str) -> str:
    def kept(found: re.Match[str]) -> str:
        if found[0].startswith("/*") and not found[2]:
            raise FormatError("A comment never ends. Close it with */.", line=line_at(text, found.start()))
        return found[1] or _blank(found[0])

    return _COMMENT.sub(kept, text)


class _Includes:
    """Pastes included files, from under `root` alone, each onto the line that names it."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._n_files = self._n_characters = 0

    def pasted(self, text: str, parents: list[Path]) -> str:
        def contents(found: re.Match[str]) -> str:
            try:
                return self._contents(found[1], parents) + _blank(found[0])
            except FormatError as error:
                reason = str(error) if error.path else error.reason
                raise FormatError(reason, line=line_at(text, found.start())) from None

        if header := _HEADER.match(text):
            text = _blank(header[0]) + text[header.end() :]
        return _INCLUDE.sub(contents, text)

    def _contents(self, name: str, parents: list[Path]) -> str:
        if name.lower() in INCLUDE.values():
            return ""
        path = self._located(name, parents[-1].parent if parents else self._root)
        if path in parents:
            raise FormatError(f"The file {name!r} includes itself. Remove that include.")
        text = read_text(path)
        self._n_files += 1
        self._n_characters += len(text)
        limits.INCLUDES.check(self._n_files)
        limits.NESTING.check(len(parents) + 1)
        limits.Limit(MAX_BYTES, "included characters").check(self._n_characters)
        return self.pasted(_uncommented(text), [*parents, path]).replace("\n", " ")

    def _located(self, name: str, beside: Path) -> Path:
        for folder in (beside, self._root):
            try:
                path = (folder / name).resolve()  # Links are followed, so none can lead outside.
                if path.is_relative_to(self._root) and path.is_file():
                    return path
            except (OSError, RuntimeError):  # The name is too long, or the links go round in a circle.
                continue
        raise FormatError(f"The included file {name!r} is not under the circuit's own folder. Copy it there.")
