"""Cutting a text table into cells, as editors and spreadsheets save it. What is ambiguous is refused."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

from zxroute.errors import FormatError

_SEPARATOR_LINE = re.compile(r'\A"?sep=."?$', re.IGNORECASE | re.MULTILINE)  # Excel's
_FAILED_FORMULA = re.compile(r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")  # not a comment


def rows_of(text: str, path: Path) -> Iterator[tuple[int, dict[int, str]]]:
    """Yield the number of each line that is not blank, and its filled cells by column.

    >>> list(rows_of('"1";;2 # two\\n\\n3 4', Path()))
    [(1, {0: '1', 2: '2'}), (3, {0: '3', 1: '4'})]
    """
    for number, line in enumerate(_SEPARATOR_LINE.sub("", text).split("\n"), start=1):
        line, mark, comment = line.partition("#")
        if failed := _FAILED_FORMULA.match(mark + comment):
            raise FormatError(f"A cell holds the spreadsheet error {failed[0]}. Correct it.", path, number)
        cells = {column: cell for column, cell in enumerate(_cells(line, path, number)) if cell}
        if mixed := next((cell for cell in cells.values() if re.search(r"[\s,]", cell)), None):
            raise FormatError(
                f"{mixed[:40]!r} is not one number. Use one kind of separator, and a point for decimals.",
                path,
                number,
            )
        if cells:
            yield number, cells


def _cells(line: str, path: Path, number: int) -> list[str]:
    separator = next((mark for mark in ";," if mark in line), None)
    if separator is None:
        return [word.strip('"') for word in line.split()]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        raise FormatError("A cell is too long to be a number. Correct it.", path, number) from None
