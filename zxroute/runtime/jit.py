"""How kernels are compiled. Nothing compiles until it is first called.

Python calls a `kernel`. Kernels call `subroutine`, `inner` and `inline` functions, which get no
Python wrapper: unpacking a named tuple of arrays is most of what a small function costs to compile.
Called from Python, those run uncompiled.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import config
from numba.core import event

from zxroute.runtime.cache import enable_caching
from zxroute.runtime.compiler import compile_kernel, register_helper
from zxroute.runtime.forks import guard_forks
from zxroute.runtime.uncompiled import uncompiled

Function = TypeVar("Function", bound=Callable[..., Any])

_COMMON: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

KERNELS: list[Any] = []  # numba's dispatchers, of the modules imported so far


def kernel(function: Function) -> Function:
    """Compile an entry point, cached on disk. It releases the GIL, so trials run on threads."""
    if config.DISABLE_JIT:
        return cast(Function, uncompiled(function))
    dispatcher = compile_kernel(function, **_noted(function, _nrt=True))
    # numba tries beside the source, then the user's cache folder, and raises if it may write to neither.
    with suppress(RuntimeError):
        enable_caching(dispatcher)
    KERNELS.append(dispatcher)
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """Compile a helper that may allocate arrays."""
    register_helper(function, **_noted(function, _nrt=True))
    return function


def inner(function: Function) -> Function:
    """Compile a helper that neither allocates nor returns an array, and so counts no references.

    Counting is an atomic operation for each array of each argument, which would dominate a hot loop.
    Assigning an array to a slice may allocate, so copy with a loop.
    """
    register_helper(function, **_noted(function, _nrt=False))
    return function


def inline(function: Function) -> Function:
    """Compile an `inner` helper that is small or hot enough to be pasted into its callers."""
    register_helper(function, **_noted(function, _nrt=False, forceinline=True))
    return function


def _noted(function: Callable[..., Any], **options: Any) -> dict[str, Any]:
    """Return all of numba's options for `function`, and leave them on it for its fingerprint."""
    vars(function)["jit_options"] = _COMMON | options
    return _COMMON | options


class _Notice(event.Listener):  # type: ignore[misc]
    """Explains the wait, once in a process. numba sends no event for a kernel that it finds in the cache."""

    is_given = False

    def on_start(self, started: event.Event) -> None:
        dispatcher = started.data["dispatcher"]
        if self.is_given or dispatcher not in KERNELS:
            return
        self.is_given = True
        future = (
            "They are cached for later runs."
            if dispatcher.stats.cache_path
            else "No folder can hold them for later runs: set NUMBA_CACHE_DIR to a writable one."
        )
        logging.getLogger("zxroute").warning("zxroute is compiling the kernels that this needs. %s", future)

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Notice())
guard_forks()
