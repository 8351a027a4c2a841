"""Text files: the one place that decodes them as people save them, and that replaces them safely."""

import codecs
import json
import os
import re
import secrets
import shutil
from pathlib import Path
from typing import Any, TypeAlias

from zxroute.errors import FormatError

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 128 << 20

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Line ends, and what editors and web pages leave in text without showing it.
_INVISIBLE = {"\r\n": "\n", "\r": "\n", "\xa0": " ", "\ufeff": "", "\u200b": "", "\u2212": "-"}
_OPENING_FENCE = re.compile(r"(\s*)```\w*")


def read_text(path: FilePath) -> str:
    """Return the text of a file in UTF-8, UTF-16, UTF-32 or Latin-1, with "\\n" ending each line.

    Raises:
        FormatError: The file is missing, too large, or not text.
    """
    return text_of(read_bytes(path), path)


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as file:
            # A pipe reports no size, so the read is bounded too.
            data = None if os.fstat(file.fileno()).st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
    except OSError as error:
        raise FormatError(f"Cannot read the file: {error.strerror}. Check the path.", path) from None
    if data is None or len(data) > MAX_BYTES:
        raise FormatError(f"The file is larger than the limit of {MAX_BYTES >> 20} MiB. Split it.", path)
    return data


def text_of(data: bytes, path: FilePath) -> str:
    text = _decoded(data)
    if text is None or "\0" in text:
        raise FormatError("The file is not text, or is damaged. Unpack it, or save it as UTF-8.", path)
    for invisible, plain in _INVISIBLE.items():
        text = text.replace(invisible, plain)
    return _unfenced(text.removesuffix("\x1a"))  # DOS's end-of-file mark


def parse_json(text: str, path: FilePath | None = None) -> Any:
    """Return the value that `text` spells, or raise a `FormatError` with the line at fault.

    JSON has one kind of number, so 2.0 is the integer 2.
    """
    try:
        return json.loads(text, parse_float=_json_number)
    except json.JSONDecodeError as error:
        rest = text[error.pos : error.pos + 20].partition("\n")[0]
        place = repr(rest) if rest else "the end"
        raise FormatError(
            f"This is not valid JSON: {error.msg.removesuffix(' at')} at {place}. "
            "Correct it: JSON allows no comments, and no comma after a last item.",
            path,
            error.lineno,
        ) from None
    except (RecursionError, ValueError):
        raise FormatError("The JSON nests too deeply or has a huge number. Correct it.", path) from None


def write_text(path: FilePath, text: str) -> None:
    """Replace a file by `text` in UTF-8. Whatever happens, it holds either all of `text` or what it held.

    Raises:
        FormatError: The file cannot be written.
    """
    write_bytes(path, text.encode())


def write_bytes(path: FilePath, data: bytes) -> None:
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A pipe or terminal is not ours to replace.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise FormatError(f"Cannot write the file: {error.strerror}. Choose another path.", path) from None


def printable(text: str) -> str:
    r"""Spell out the characters that a terminal would obey.

    >>> print(printable("π\x1b[2J\n"))
    π\x1b[2J\n
    """
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def _json_number(digits: str) -> float:
    number = float(digits)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _unfenced(text: str) -> str:
    """Drop the Markdown fence round a copied block of code. Lines keep their numbers."""
    opening = _OPENING_FENCE.match(text)
    return opening[1] + text[opening.end() :].rstrip().removesuffix("```") if opening else text


def _decoded(data: bytes) -> str | None:
    try:
        if encoding := _wide_encoding(data):
            return data.decode(encoding)
    except UnicodeDecodeError:
        return None
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Every format's syntax is ASCII, so another code page can only garble comments and names.
        return data.removeprefix(codecs.BOM_UTF8).decode("latin-1")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, the zero byte of the first character, which is ASCII, shows the byte order.
    if data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".zxroute-{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
