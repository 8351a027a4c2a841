"""Making numba compile kernels in less time, to faster code, and load them from its cache sooner.

That takes more than numba's public interface, so other releases than the tested ones go the usual way.
The results are the same.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.extending import register_jitable

_TESTED_RELEASES = [(0, 68)]
IS_USED = numba.version_info.short in _TESTED_RELEASES

if IS_USED:
    from zxroute.runtime.compiler import linking, storing


def compile_kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Return numba's dispatcher, which compiles `function` when it is first called."""
    return numba.njit(**options, **({"pipeline_class": linking.KernelCompiler} if IS_USED else {}))(function)


def register_helper(function: Callable[..., Any], **options: Any) -> None:
    """Let kernels call `function`. Its signed integer arguments may arrive as int64."""
    if IS_USED:
        linking.register(function, options)
    else:
        register_jitable(**options)(function)


def prepare_to_load(context: Any) -> None:
    """Make numba's target `context` ready to run machine code from the cache."""
    if IS_USED:
        storing.prepare_to_load(context)
    else:
        context.refresh()


def stored(compiled: Any, usual: Any) -> Any:
    """Return what the cache keeps of a `compiled` kernel. `usual` is numba's own way to store and restore."""
    return storing.stored(compiled) if IS_USED else usual.reduce(compiled)


def restored(context: Any, parts: Any, usual: Any) -> Any:
    return storing.restored(context, parts) if IS_USED else usual.rebuild(context, parts)
