"""Reading and writing one item of an array in a few instructions.

numba spills the array's descriptor for each access, which is much code to compile. It also tests each index
for being negative. The searches, whose loops are the hottest and whose results are all verified, are spared
that: there an index must not count from the end, and NUMBA_BOUNDSCHECK=1 makes one that does an error.
"""

from typing import Any

from numba import types
from numba.core import cgutils, ir
from numba.core.lowering import Lower

from zxroute.runtime.compiler.references import Reference

_SEARCHES = "zxroute.search."


class Lowering(Lower):  # type: ignore[misc]
    def extract_function_arguments(self) -> Any:
        values = super().extract_function_arguments()
        for kind, value in zip(self.fndesc.argtypes, values, strict=True):
            if isinstance(kind, Reference) and not self.fndesc.inline:
                value.add_attribute("noalias")  # So a write to an array makes no field be read again.
        return values

    def lower_expr(self, kind: Any, expression: Any) -> Any:
        if expression.op in ("getitem", "static_getitem"):
            index = expression.index if expression.op == "getitem" else expression.index_var
            if (address := self._address(expression.value, index)) is not None:
                dtype = self.typeof(expression.value.name).dtype
                item = self.context.unpack_value(self.builder, dtype, address)
                return self.context.cast(self.builder, item, dtype, kind)
        return super().lower_expr(kind, expression)

    def lower_inst(self, statement: Any) -> None:
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            index = statement.index if isinstance(statement, ir.SetItem) else statement.index_var
            if (address := self._address(statement.target, index)) is not None:
                dtype = self.typeof(statement.target.name).dtype
                item = self._cast_var(statement.value, dtype)
                self.context.pack_value(self.builder, dtype, item, address)
                return
        super().lower_inst(statement)

    def _address(self, array: Any, index: Any) -> Any:
        """Return the address of one item of a contiguous array, or None for any other kind of access."""
        kind = self.typeof(array.name)
        if not isinstance(kind, types.Array) or kind.layout != "C" or not kind.aligned:
            return None
        if index is None or (indices := self._indices(index, kind.ndim)) is None:
            return None
        builder, fields, value = self.builder, self.context.data_model_manager[kind], self.loadvar(array.name)
        shape, offset = fields.get(builder, value, "shape"), None
        for axis, position in enumerate(indices):
            size = builder.extract_value(shape, axis)
            if not self.fndesc.modname.startswith(_SEARCHES):
                is_negative = cgutils.is_neg_int(builder, position)
                position = builder.select(is_negative, builder.add(position, size), position)
            if self.context.enable_boundscheck:
                cgutils.do_boundscheck(self.context, builder, position, size)
            offset = position if offset is None else builder.add(builder.mul(offset, size), position)
        return builder.gep(fields.get(builder, value, "data"), [offset], inbounds=True)

    def _indices(self, index: Any, n_axes: int) -> list[Any] | None:
        kind = self.typeof(index.name)
        kinds = list(kind) if isinstance(kind, types.BaseTuple) else [kind]
        are_integers = len(kinds) == n_axes > 0 and all(isinstance(each, types.Integer) for each in kinds)
        if not are_integers:
            return None
        value = self.loadvar(index.name)
        values = cgutils.unpack_tuple(self.builder, value) if isinstance(kind, types.BaseTuple) else [value]
        return [
            self.context.cast(self.builder, *pair, types.intp) for pair in zip(values, kinds, strict=True)
        ]
