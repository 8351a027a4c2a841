"""The errors that zxroute raises. Each message names the cause and the remedy."""

from collections.abc import Collection
from os import PathLike


class ZXRouteError(Exception):
    """The base of every error below."""


class InputError(ZXRouteError, ValueError):
    """A circuit, diagram, matrix or option cannot be used as given."""


class DeviceError(InputError):
    """A device is unknown or malformed, or the work does not fit on it."""


class FormatError(InputError):
    """A file cannot be read or written. `path` and `line` give the place, where it is known."""

    def __init__(self, reason: str, path: str | PathLike[str] | None = None, line: int | None = None) -> None:
        super().__init__(reason, path, line)
        self.reason, self.path, self.line = reason, path, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line) if part is not None)
        return f"{place}: {self.reason}" if place else self.reason


class VerificationError(ZXRouteError):
    """A result differed from its source and was withheld. This is a bug in zxroute."""


def check_choice(option: str, value: object, choices: Collection[str]) -> None:
    """Raise `InputError` unless `value` is one of the `choices` for `option`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {option} {value!r}. Choose one of: {', '.join(choices)}.")


def missing_extra(what: str, extra: str) -> str:
    """Return the message for something that needs a library which is not installed."""
    return f"{what} needs an extra. Run: pip install 'zxroute[{extra}]'"
