"""Which files a batch reads, and where their results go."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from zxroute.errors import FormatError, InputError, check_choice
from zxroute.io.files import format_suffix
from zxroute.io.saving import FORMATS


class Batch(NamedTuple):
    """What the user asked for. The fields are those of `route_files`."""

    paths: Sequence[Path]
    folder: Path | None
    format: str
    summary: Path | None
    resume: bool


class Item(NamedTuple):
    file: Path
    output: Path | None


def items_of(batch: Batch) -> list[Item]:
    """Return each file once, with an output that mirrors its path below the folder that holds them all.

    Raises:
        InputError: There is no file, or a result would replace an input or another result.
    """
    check_choice("format", batch.format, FORMATS)
    folder = batch.folder
    if batch.resume and folder is None:
        raise InputError("Resuming needs the results of the earlier run. Name their folder as the output.")
    found = {_absolute(file): file for path in batch.paths for file in _files_in(path, folder)}
    if not found:
        raise InputError("No circuit file was found. Give .qasm, .qc, .tfc, .real or .qgraph files.")
    if folder is None:
        return [Item(file, None) for file in found.values()]
    root = os.path.commonpath(
        [_absolute(path if os.path.isdir(path) else path.parent) for path in batch.paths]
    )
    items = [
        Item(file, folder / _renamed(whole.relative_to(root), batch.format)) for whole, file in found.items()
    ]
    _check_outputs(items)
    return items


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))


def _files_in(path: Path, results: Path | None) -> Iterator[Path]:
    """Yield `path`, or if it is a folder the circuits below it that are neither hidden nor results."""
    if not os.path.isdir(path):
        yield path
        return
    skipped = results and os.path.realpath(results)
    if os.path.realpath(path) == skipped:
        raise FormatError("The results would be mixed with the inputs. Choose another output folder.", path)
    for parent, folders, names in os.walk(path, onerror=_refuse_folder):
        folders[:] = [name for name in _visible(folders) if os.path.realpath(Path(parent, name)) != skipped]
        yield from (Path(parent, name) for name in _visible(names) if format_suffix(name))


def _visible(names: list[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith("."))


def _refuse_folder(error: OSError) -> None:
    raise FormatError(f"Cannot list the folder: {error.strerror}. Check its permissions.", error.filename)


def _renamed(path: Path, format: str) -> Path:
    """Add the suffix rather than exchange it, so that adder.qc and adder.qasm keep different names."""
    return path if path.suffix == f".{format}" else path.with_name(f"{path.name}.{format}")


def _check_outputs(items: Sequence[Item]) -> None:
    owners = {os.path.realpath(file): f"the input {file}" for file, _ in items}
    for file, output in items:
        place = os.path.realpath(str(output))
        if place in owners:
            raise InputError(
                f"The result of {file} would replace {owners[place]}. "
                "Rename the file, or choose another output folder."
            )
        owners[place] = f"that of {file}"
