"""Reading the files that a circuit's file names, from under that file's own folder alone."""

from pathlib import Path

from zxroute.errors import FormatError
from zxroute.formats import limits
from zxroute.runtime.text import MAX_BYTES, read_text


class Includes:
    def __init__(self, folder: Path) -> None:
        self._root = folder.resolve()
        self._n_files = self._n_characters = 0

    def read(self, name: str, parents: list[Path]) -> tuple[Path, str]:
        """Return the path and text of a file that the last of the included `parents`, if any, names."""
        path = self._located(name, parents[-1].parent if parents else self._root)
        if path in parents:
            raise FormatError(f"The file {name!r} includes itself. Remove that include.")
        text = read_text(path)
        self._n_files += 1
        self._n_characters += len(text)
        limits.INCLUDES.check(self._n_files)
        limits.NESTING.check(len(parents) + 1)
        limits.Limit(MAX_BYTES, "included characters").check(self._n_characters)
        return path, text

    def _located(self, name: str, beside: Path) -> Path:
        for folder in (beside, self._root):
            try:
                path = (folder / name).resolve()  # Links are followed, so none can lead outside.
                if path.is_relative_to(self._root) and path.is_file():
                    return path
            except (OSError, RuntimeError):  # The name is too long, or the links go round in a circle.
                continue
        raise FormatError(f"The included file {name!r} is not under the circuit's own folder. Copy it there.")
