"""A digest of all that goes into a kernel's machine code.

numba pastes callees and the values of globals into a kernel, wherever they were defined. So the digest
follows the names that the bytecode uses. It reads no file, and comments and line numbers do not enter it.
"""

import hashlib
from collections.abc import Iterator
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types


def fingerprint(value: object, package: str) -> str:
    """Return a digest of `value` and of all that it uses. Code from outside `package` counts by its name."""
    text = "\n".join(_Walk(package).describe(value))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


class _Walk:
    def __init__(self, package: str) -> None:
        self._packages = {package, "zxroute"}
        self._seen: dict[FunctionType, int] = {}

    def describe(self, value: Any) -> Iterator[str]:
        yield type(value).__name__
        if isinstance(value, tuple | list):
            yield f"{len(value)} {getattr(value, '_fields', '')}"
            for item in value:
                yield from self.describe(item)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
        elif isinstance(value, frozenset):
            yield repr(sorted(map(repr, value)))
        elif isinstance(value, CodeType):
            yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames}"
            yield from self.describe(value.co_consts)
        elif isinstance(value, types.Type):
            # numba's name for a named tuple leaves out the names of its fields.
            yield str(value)
            yield from self.describe([getattr(value, "instance_class", None), getattr(value, "types", ())])
        elif isinstance(value, type):
            yield f"{value.__module__}.{value.__qualname__} {getattr(value, '_fields', '')}"
            yield from self.describe([*getattr(value, "_field_defaults", {}).values()])
            yield repr(dict(value.__members__)) if isinstance(value, EnumMeta) else ""
        elif isinstance(value, FunctionType) and self._is_own(value.__module__):
            yield from self._function(value)
        elif hasattr(value, "__wrapped__") and not isinstance(value, ModuleType):  # a kernel or an intrinsic
            yield from self.describe(value.__wrapped__)
        else:
            yield getattr(value, "__name__", None) or repr(value)

    def _function(self, function: FunctionType) -> Iterator[str]:
        if function in self._seen:
            yield str(self._seen[function])
            return
        self._seen[function] = len(self._seen)
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        options = [*getattr(function, "jit_options", {}).items()]
        yield from self.describe([function.__code__, function.__defaults__, cells, options])
        yield from self._values(sorted(set(_names(function.__code__))), function.__globals__, set())

    def _values(self, names: list[str], namespace: dict[str, Any], entered: set[ModuleType]) -> Iterator[str]:
        """Bytecode lists globals and attributes together, so each name is tried in each module it names."""
        for name in filter(namespace.__contains__, names):
            value = namespace[name]
            yield name
            yield from self.describe(value)
            if isinstance(value, ModuleType) and self._is_own(value.__name__) and value not in entered:
                yield from self._values(names, vars(value), entered | {value})

    def _is_own(self, module: str | None) -> bool:
        return (module or "").partition(".")[0] in self._packages


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
