"""Passing a named tuple of arrays to a helper as one pointer.

numba would pass seven or more words for each of its arrays, and put them together again on arrival. For a
beam that is hundreds of words in each call, and most of the code that there is to compile.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed, lower_cast, lower_getattr_generic
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import models, register_model


class Reference(types.Type):  # type: ignore[misc]
    """A named tuple that lies on a caller's stack. All that can be done with it is to read its fields."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target}")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> tuple[str, list[Any]]:
        return self.target.instance_class.__name__, []

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if other == self.target else None


def by_reference(kind: Any) -> Any:
    """Return the type as which a value of type `kind` is passed."""
    has_arrays = isinstance(kind, types.BaseNamedTuple) and any(
        isinstance(field, types.Array | types.BaseNamedTuple) for field in kind
    )
    return Reference(kind) if has_arrays else kind


@register_model(Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        fields = kind.target.fields
        return by_reference(kind.target[fields.index(name)]) if name in fields else None


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    field, address = by_reference(kind.target[index]), cgutils.gep_inbounds(builder, pointer, 0, index)
    if isinstance(field, Reference):
        return address
    return impl_ret_borrowed(context, builder, field, builder.load(address))


@lower_cast(types.BaseNamedTuple, Reference)  # type: ignore[untyped-decorator]
def _put_on_stack(context: Any, builder: Any, kind: Any, reference: Reference, value: Any) -> Any:
    return cgutils.alloca_once_value(builder, value)
