"""Compiling each helper once, to intermediate code, and optimising only the kernel that links it.

numba would optimise a helper together with all that it calls, make machine code of it, and then do so
again for its caller. It would also compile a helper again for each mixture of integer types.
"""

import gc
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering
from numba.core.typing.templates import infer, infer_global, make_overload_template

from zxroute.runtime.compiler.lowering import Lowering
from zxroute.runtime.compiler.references import by_reference

_MOST_BLOCKS = 12
# These are for parts of Python that kernels do not use, or only fuse loops over whole arrays.
_NEEDLESS_PASSES = {
    "dead_branch_prune",
    "dump_parfor_diagnostics",
    "find_literally",
    "inline_closure_likes",
    "inline_inlinables",
    "literal_unroll",
    "LiteralPropagation",
    "make_function_op_code_to_jit_function",
    "nopython_rewrites",
    "rewrite_semantic_constants",
    "with_lifting",
}


def register(function: Callable[..., Any], options: dict[str, Any]) -> None:
    jit_options = {**options, "no_cpython_wrapper": True, "pipeline_class": _HelperCompiler}
    usual = make_overload_template(function, lambda *_, **__: function, jit_options, False, "never")

    def passed(kind: Any) -> Any:
        if isinstance(kind, types.Integer) and kind.signed:
            return types.int64
        # A helper that may allocate may also keep its argument, which a reference would not outlive.
        return kind if options["_nrt"] else by_reference(kind)

    class Template(usual):  # type: ignore[misc, valid-type]
        def generic(self, args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            return super().generic(tuple(map(passed, args)), keywords)

    infer(Template)
    infer_global(function, types.Function(Template))


@register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringPass(NativeLowering):  # type: ignore[misc]
    _name = "zxroute_lowering"
    lowering_class = Lowering


class KernelCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self._new_library(function.__qualname__)
        was_collecting = gc.isenabled()
        gc.disable()  # Compiling makes so many objects that looking for cycles takes a tenth of its time.
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()

    def _new_library(self, name: str) -> Any:
        library = _KernelLibrary(self.state.targetctx.codegen(), name)
        library.enable_object_caching()
        return library

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_LoweringPass if step is NativeLowering else step, label)
            for step, label in pipeline.passes
            if step.name() not in _NEEDLESS_PASSES
        ]
        pipeline.finalize()
        return [pipeline]


class _HelperCompiler(KernelCompiler):
    def _new_library(self, name: str) -> Any:
        return _HelperLibrary(self.state.targetctx.codegen(), name)


class _NoEngine:
    def set_env(self, name: str, environment: object) -> None:
        """Only code that handles Python objects reads its environment."""


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def add_linking_library(self, library: Any) -> None:
        if library not in self._linking_libraries:
            super().add_linking_library(library)
            for callee in library._linking_libraries if isinstance(library, _HelperLibrary) else ():
                self.add_linking_library(callee)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        # LLVM may change how a function is called, and trust what it learns of it, only if that is internal.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr" and function.name.startswith("_ZN"):
                function.linkage = "internal"
                # It would then paste even a long helper into its only caller, and run out of registers.
                if len(list(function.blocks)) > _MOST_BLOCKS and not _is_forced_inline(function):
                    function.add_function_attribute("noinline")
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


def _is_forced_inline(function: Any) -> bool:
    return any(b"alwaysinline" in attributes for attributes in function.attributes)


class _HelperLibrary(_KernelLibrary):
    codegen = _NoEngine()

    def finalize(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0
