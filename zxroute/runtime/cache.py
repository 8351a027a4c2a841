"""Kernels on disk, under names that change whenever their machine code would.

numba judges a cached function by its own file alone, and so misses an edit to a callee or a constant in
another. Here the fingerprint is part of the file's name, so a stale file is never opened at all.
"""

import pkgutil
import sys
import time
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile

from zxroute.runtime import ahead, compiler
from zxroute.runtime.fingerprint import fingerprint

_POLL_SECONDS = 0.05
_COMPILER = ("linking", "lowering", "references", "storing")


def enable_caching(dispatcher: Any) -> None:
    """Keep the dispatcher's code on disk. It raises `RuntimeError` if no folder is writable."""
    dispatcher._cache = _KernelCache(dispatcher.py_func)


class _KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._function = function
        module = function.__module__.rpartition(".")[2]
        self._prefix = f"{module}.{function.__name__}-{sys.implementation.cache_tag}-"

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiler.prepare_to_load(context)
        while ahead.is_on_its_way(self._function.__module__) and self.is_empty():
            time.sleep(_POLL_SECONDS)
        try:
            stored = self._file(signature).load(context.codegen().magic_tuple())
        except Exception:  # Unpickling a damaged file can raise anything. Compiling replaces it.
            self._remove(keep=None)
            return None
        return None if stored is None else compiler.restored(context, stored, self._impl)

    def is_empty(self) -> bool:
        return not any(Path(self.cache_path).glob(f"{self._stem}*.nbc"))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not self._impl.check_cachable(compiled):
            return
        with suppress(OSError):  # A full disk only means that the next run compiles again.
            self._impl.locator.ensure_cache_path()
            self._remove(keep=self._stem)
            self._file(signature).save(compiled.codegen.magic_tuple(), compiler.stored(compiled, self._impl))

    @cached_property
    def _stem(self) -> str:
        """This waits for the first call, when all of the kernel's globals exist, as numba's reading does."""
        package = self._function.__module__.partition(".")[0]
        return self._prefix + fingerprint([self._function, _toolchain()], package)

    def _file(self, signature: Any) -> Any:
        name = f"{self._stem}-{fingerprint(signature, 'zxroute')[:8]}"
        return IndexDataCacheFile(cache_path=self.cache_path, filename_base=name, source_stamp=None)

    def _remove(self, keep: str | None) -> None:
        with suppress(OSError):
            for path in Path(self.cache_path).glob(f"{self._prefix}*.nb[ci]"):
                if keep is None or not path.name.startswith(keep):
                    path.unlink()


@cache
def _toolchain() -> str:
    """Return a digest of what every kernel depends on."""
    settings = [numba.config.BOUNDSCHECK, repr(numba.config.OPT), compiler.IS_USED]
    sources = [pkgutil.get_data(compiler.__name__, f"{name}.py") for name in _COMPILER]
    return fingerprint([numba.__version__, np.__version__, settings, sources], "zxroute")
