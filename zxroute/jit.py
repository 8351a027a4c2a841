"""How kernels are compiled. Nothing compiles until it is first called.

Python calls a `kernel`. Kernels call `subroutine`, `inner` and `inline` functions, which get no
Python wrapper: unpacking a named tuple of arrays is most of what a small function costs to compile.
Called from Python, those run uncompiled.

numba's cache does not notice an edit to a callee in another file. Delete `__pycache__` after one.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

from zxroute.linking import register_helper

Function = TypeVar("Function", bound=Callable[..., Any])

_COMMON: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile an entry point, cached on disk. It releases the GIL, so trials run on threads."""
    return cast(Function, njit(cache=True, _nrt=True, **_COMMON)(function))


def subroutine(function: Function) -> Function:
    """Compile a helper that may allocate arrays."""
    register_helper(function, _nrt=True, **_COMMON)
    return function


def inner(function: Function) -> Function:
    """Compile a helper that neither allocates nor returns an array, and so counts no references.

    Counting is an atomic operation for each array of each argument, which would dominate a hot loop.
    Assigning an array to a slice may allocate, so copy with a loop.
    """
    register_helper(function, _nrt=False, **_COMMON)
    return function


def inline(function: Function) -> Function:
    """Compile an `inner` helper that is small or hot enough to be pasted into its callers."""
    register_helper(function, _nrt=False, forceinline=True, **_COMMON)
    return function
