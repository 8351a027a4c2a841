"""Making numba compile kernels, and load them from its cache, in less time.

numba optimises each helper together with all that it calls, and makes machine code of it, and then
does so again for its caller. It also compiles a helper again for each mixture of integer types. A
helper here is compiled once, to intermediate code, and only the kernel that links it is optimised.
Before it loads a cached kernel, numba imports everything that compiling might need. Here it does not.

That takes more than numba's public interface, so other releases than the tested ones go the usual way.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.extending import register_jitable

_TESTED_RELEASES = [(0, 68)]
IS_USED = numba.version_info.short in _TESTED_RELEASES


def register_helper(function: Callable[..., Any], **options: Any) -> None:
    """Let kernels call `function`. Its signed integer arguments may arrive as int64."""
    if IS_USED:
        _register_for_linking(function, options)
    else:
        register_jitable(**options)(function)


def prepare_to_load(context: Any) -> None:
    """Make numba's target `context` ready to run machine code from the cache."""
    if IS_USED:
        rtsys.initialize(context)  # Machine code needs only the runtime that allocates arrays.
    else:
        context.refresh()


if IS_USED:
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler
    from numba.core.runtime import rtsys
    from numba.core.typing.templates import infer, infer_global, make_overload_template

    class _NoEngine:
        def set_env(self, name: str, environment: object) -> None:
            """Only code that handles Python objects reads its environment."""

    class _Unoptimised(JITCodeLibrary):  # type: ignore[misc]
        codegen = _NoEngine()

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalize_dynamic_globals()
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self._ensure_finalized()
            return 0

    class _HelperCompiler(Compiler):  # type: ignore[misc]
        def compile_extra(self, function: Callable[..., Any]) -> Any:
            self.state.library = _Unoptimised(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function)

    def _register_for_linking(function: Callable[..., Any], options: dict[str, Any]) -> None:
        jit_options = {**options, "no_cpython_wrapper": True, "pipeline_class": _HelperCompiler}
        usual = make_overload_template(function, lambda *_, **__: function, jit_options, False, "never")

        class Template(usual):  # type: ignore[misc, valid-type]
            def generic(self, args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
                return super().generic(tuple(map(_widened, args)), keywords)

        infer(Template)
        infer_global(function, types.Function(Template))

    def _widened(kind: Any) -> Any:
        return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind
