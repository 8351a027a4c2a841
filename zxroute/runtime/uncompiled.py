"""Running kernels as plain Python, under NUMBA_DISABLE_JIT=1, with numba's rules for integers and records."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np


class _Array(np.ndarray):
    """Its signed integers and bytes widen when read, and its records have their fields as attributes."""

    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        return _Record(item) if isinstance(item, np.void) else _widened(item)

    def __setitem__(self, index: Any, item: Any) -> None:
        super().__setitem__(index, item._fields if isinstance(item, _Record) else item)


class _Record:
    def __init__(self, fields: np.void) -> None:
        vars(self)["_fields"] = fields

    def __getattr__(self, name: str) -> Any:
        return _widened(self._fields[name])

    def __setattr__(self, name: str, value: object) -> None:
        self._fields[name] = value

    __getitem__, __setitem__ = __getattr__, __setattr__


def uncompiled(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def run(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):  # Hashes overflow on purpose.
            return _viewed(function(*_viewed(arguments, _Array)), np.ndarray)

    return run


def _widened(item: Any) -> Any:
    return int(item) if isinstance(item, np.signedinteger | np.uint8) else item


def _viewed(value: Any, kind: type[np.ndarray]) -> Any:
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(_viewed(each, kind) for each in value)
    return value.view(kind) if isinstance(value, np.ndarray) else value
