"""Loading a kernel from the cache with no more than it needs to run.

numba would import the module of every function that the kernel calls, and SciPy with those. It would also
parse the kernel's intermediate code, which only serves to compile another kernel that calls it.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys


def prepare_to_load(context: Any) -> None:
    """Machine code needs only the runtime that allocates arrays, and not all that compiling would import."""
    rtsys.initialize(context)


def stored(compiled: Any) -> tuple[Any, ...]:
    """A callee reads only constants from its environment, so it can do without one that has none."""
    *parts, environments = compiled._reduce()
    return *parts, tuple(environment for environment in environments if environment.consts)


def restored(context: Any, parts: tuple[Any, ...]) -> Any:
    (name, _, (machine_code, bitcode)), descriptor, own, signature, *_, environments = parts
    library = _StoredLibrary(context.codegen(), name, machine_code, bitcode)
    library.codegen._engine._defined_symbols.add(descriptor.llvm_cpython_wrapper_name)
    for environment in environments:
        library.codegen.set_env(environment.env_name, environment)
    return CompileResult(**dict.fromkeys(CompileResult._fields))._replace(
        target_context=context,
        typing_context=context.typing_context,
        library=library,
        environment=own,
        entry_point=context.get_executable(library, descriptor, own),
        fndesc=descriptor,
        signature=signature,
        objectmode=False,
        lifted=(),
        reload_init=(),
        referenced_envs=environments,
    )


class _StoredLibrary(JITCodeLibrary):  # type: ignore[misc]
    def __init__(self, codegen: Any, name: str, machine_code: bytes, bitcode: bytes) -> None:
        super().__init__(codegen, name)
        self._bitcode = bitcode
        self.enable_object_caching()
        self._set_compiled_object(machine_code)
        self._finalize_final_module()

    def _get_module_for_linking(self) -> Any:
        return binding.parse_bitcode(self._bitcode)
