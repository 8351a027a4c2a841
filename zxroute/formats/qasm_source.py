"""Tidying OpenQASM text for the parsers. Every statement stays on its line, so errors keep theirs."""

import re
from collections.abc import Collection
from pathlib import Path

from zxroute.errors import FormatError
from zxroute.formats import dialects, limits
from zxroute.formats.includes import Includes
from zxroute.formats.qasm_words import INCLUDE

# Strings are matched too, because a file's name may hold "//".
_COMMENT = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?(?:(\*/)|\Z)', re.DOTALL)
_COMMENT_OR_REMARK = re.compile(_COMMENT.pattern + r"|@|#pragma\b|\bpragma\b", re.DOTALL)
_HEADER = re.compile(r"\s*OPENQASM\s*(\d{1,9})(?:\.\d+)?\s*;", re.IGNORECASE)
_INCLUDE = re.compile(r"""\binclude\s*["'“”]([^"'“”\n]*)["'“”]\s*;""", re.IGNORECASE)
_ONLY_IN_3 = re.compile(r"stdgates\.inc|(?:^|;)[ \t]*(?:qubit|bit|input)\b|\$\d|@", re.I | re.M)
_DECLARED = re.compile(
    r"\b(?:gate|def|opaque|[qc]reg|let)\s+(\w+)"
    r"|\b(?:qubit|bit|bool|float|angle|int|uint)\b\s*(?:\[[^\][]*\]\s*)?(\w+)",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(r"\bgate\s+\w+([^{};]*)", re.IGNORECASE)
_CAPITALISED = re.compile(r"\b(?=[a-z0-9_]*[A-Z])[A-Za-z]\w*")


def plain_source(text: str, folder: Path) -> tuple[int, str]:
    """Return the version of `text`, and its statements without comments, remarks, header or includes.

    The standard include files are left for the caller to supply. Others are pasted in.
    """
    bare = _COMMENT.sub(lambda found: found[1] or " ", text)
    limits.GATES.check(bare.count(";"))  # at a glance, before the slower passes
    header = _HEADER.match(bare)
    version = int(header[1]) if header else 3 if _ONLY_IN_3.search(bare) else 2
    if version not in INCLUDE:
        raise FormatError(f"OpenQASM {version} is not supported. Use version 2 or 3.", line=1)
    return version, _pasted(text, Includes(folder), [])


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
    """Drop comments. Drop annotations and pragmas, which start a statement and end with their line."""
    kept, position, last = [], 0, ";"
    while found := _COMMENT_OR_REMARK.search(text, position):
        kept.append(text[position : found.start()])
        position, last = found.end(), kept[-1].rstrip()[-1:] or last
        if found[0].startswith("/*") and not found[2]:
            raise FormatError("A comment never ends. Close it with */.", line=line_at(text, found.start()))
        is_pragma = found[0] in ("#pragma", "pragma")
        if last in ";{}" and (
            is_pragma or (found[0] == "@" and text[position : position + 1].isidentifier())
        ):
            start, position = position, end if (end := text.find("\n", position)) >= 0 else len(text)
            kept.append(_pragma(text, start, position) if is_pragma else "")
        elif found[0] == "@" or found[1] or is_pragma:
            # With no space, the parser would take the "@x" of "ctrl @x" for an annotation.
            kept.append(found[0] + " ")
            last = found[0][-1]
        else:
            kept.append(_blank(found[0]))
    return "".join(kept) + text[position:]


def _pragma(text: str, start: int, end: int) -> str:
    try:
        return dialects.statement_for_pragma(text[start:end].strip())
    except FormatError as error:
        raise FormatError(error.reason, line=line_at(text, start)) from None


def _pasted(text: str, includes: Includes, parents: list[Path]) -> str:
    """Paste each included file onto the line that names it."""

    def contents(found: re.Match[str]) -> str:
        if found[1].lower() in (*INCLUDE.values(), *dialects.INCLUDES):
            return _blank(found[0])
        try:
            path, included = includes.read(found[1], parents)
            return _pasted(included, includes, [*parents, path]).replace("\n", " ") + _blank(found[0])
        except FormatError as error:
            reason = str(error) if error.path else error.reason
            raise FormatError(reason, line=line_at(text, found.start())) from None

    text = _uncommented(text)
    if header := _HEADER.match(text):
        text = _blank(header[0]) + text[header.end() :]
    return _INCLUDE.sub(contents, text)
