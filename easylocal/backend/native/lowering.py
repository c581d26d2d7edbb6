"""numba's translation to LLVM, taught about mirrored objects, checked indexes and locations."""

from typing import Any

from numba import types
from numba.core import cgutils, ir
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.callconv import CPUCallConv, create_error_model
from numba.core.cpu import CPUContext
from numba.core.errors import TypingError
from numba.core.lowering import Lower
from numba.np.arrayobj import load_item, store_item

from easylocal.backend import shapes
from easylocal.backend.native import kinds
from easylocal.backend.native.bounds import checked_index
from easylocal.backend.native.generators import close_generator, loop_generators
from easylocal.backend.native.members import Property, Stored, find_member
from easylocal.backend.native.memory import Words, fits, is_storable, type_of

__all__ = ["Lowering"]


class _LocatingCallConv(CPUCallConv):
    """Gives every error, such as a division by zero, the line that it came from."""

    def return_user_exc(
        self, builder: Any, exc: Any, exc_args: Any = None, loc: Any = None, func_name: Any = None
    ) -> None:
        lowering = self.context.lowering
        if loc is None and builder is lowering.builder:
            loc, func_name = lowering.loc, lowering.func_ir.func_id.func_name
        super().return_user_exc(builder, exc, exc_args, loc, func_name)


class _LocatingContext(CPUContext):
    @property
    def call_conv(self) -> CPUCallConv:
        return _LocatingCallConv(self)


class Lowering(Lower):
    def init(self) -> None:
        super().init()
        context = self.context  # a copy, made for this one function
        context.__class__, context.lowering = _LocatingContext, self
        context.error_model = create_error_model("python", context)
        self._compilation = kinds.compilation.get()
        self._loop_generators = loop_generators(self.func_ir, self.fndesc.typemap)
        if self.generator_info:
            known = self.generator_info, self._loop_generators
            self._compilation.generators[self.fndesc.restype] = known

    def setup_function(self, fndesc: Any) -> None:
        super().setup_function(fndesc)
        has_loops = bool(compute_cfg_from_blocks(self.func_ir.blocks).loops())
        if self.generator_info or not has_loops:
            self.function.attributes.add("alwaysinline")

    def lower_inst(self, inst: Any) -> None:
        if isinstance(inst, ir.SetAttr) and isinstance(self.typeof(inst.target.name), kinds.Record):
            self._set_member(inst)
            return
        if isinstance(inst, ir.Del) and inst.value in self._loop_generators:
            self._alloca_var(inst.value, self.typeof(inst.value))
            generator = self.loadvar(inst.value)
            with self.builder.if_then(cgutils.is_not_null(self.builder, generator)):
                close_generator(self.context, self.builder, self.typeof(inst.value), generator)
        super().lower_inst(inst)

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        if expr.op == "getattr":
            owner = self.typeof(expr.value.name)
            owner = owner.type if isinstance(owner, types.Optional) else owner
            if member := find_member(owner, expr.attr):
                return self._get_member(member, owner, self._cast_var(expr.value, owner), resty)
        return super().lower_expr(resty, expr)

    def lower_call(self, resty: Any, expr: Any) -> Any:
        callee = self.typeof(expr.func.name)
        if not isinstance(callee, kinds.Callee):
            return super().lower_call(resty, expr)
        signature = self.fndesc.calltypes[expr]
        arguments = list(self.fold_call_args(callee, signature, expr.args, expr.vararg, expr.kws))
        argument_types = signature.args
        if callee.receiver is not None:
            arguments.insert(0, self.builder.extract_value(self.loadvar(expr.func.name), 0))
            argument_types = (callee.receiver, *argument_types)
        return self._call(callee.function, argument_types, arguments, resty)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        kind = signature.args[0]
        if (item := self._item_pointer(value, index, kind)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        loaded = load_item(self.context, self.builder, kind, item)
        return self.context.cast(self.builder, loaded, kind.dtype, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        kind = signature.args[0]
        if (item := self._item_pointer(target_var, index_var, kind)) is None:
            return super().lower_setitem(target_var, index_var, value_var, signature)
        return store_item(
            self.context, self.builder, kind, self._cast_var(value_var, kind.dtype), item
        )

    def _item_pointer(self, array_var: Any, index_var: Any, kind: Any) -> Any:
        """Check the leading integer indexes of an array. Return the item if they pick one."""
        if not isinstance(kind, types.Array) or not isinstance(
            kind.dtype, types.Number | types.Boolean
        ):
            return None
        context, builder = self.context, self.builder
        index_type = self.typeof(index_var.name)
        indexes = [(self.loadvar(index_var.name), index_type)]
        if isinstance(index_type, types.BaseTuple):
            values = cgutils.unpack_tuple(builder, indexes[0][0], len(index_type))
            indexes = list(zip(values, index_type, strict=True))
        array = context.make_array(kind)(context, builder, self._cast_var(array_var, kind))
        checked = []
        for (value, value_type), size in zip(
            indexes, cgutils.unpack_tuple(builder, array.shape), strict=False
        ):
            if not isinstance(value_type, types.Integer):
                break
            value = context.cast(builder, value, value_type, types.int64)
            where = self.func_ir.func_id.func.__code__.co_qualname
            checked.append(checked_index(context, builder, value, size, where))
        if not len(checked) == len(indexes) == kind.ndim:
            return None
        return cgutils.get_item_pointer(context, builder, kind, array, checked)

    def _call(self, function: Any, argument_types: Any, arguments: list[Any], resty: Any) -> Any:
        context, builder = self.context, self.builder
        compiled = self._compilation.specialize(function, tuple(argument_types))
        returns = compiled.signature.return_type
        if compiled.fndesc is None:  # the constructor of a named tuple
            parts = zip(arguments, argument_types, returns, strict=True)
            result = context.make_tuple(
                builder, returns, [context.cast(builder, *p) for p in parts]
            )
            self.incref(returns, result)
        else:
            result = context.call_internal(builder, compiled.fndesc, compiled.signature, arguments)
        return context.cast(builder, result, returns, resty)

    def _get_member(self, member: Any, owner: Any, value: Any, resty: Any) -> Any:
        context, builder = self.context, self.builder
        if isinstance(member, Stored):
            field = member.field
            words = Words(context, builder, value, member.offset, constant=not field.assigned)
            loaded = words.load(field.shape, owned=field.assigned)
            return context.cast(builder, loaded, type_of(field.shape), resty)
        if isinstance(member, Property):
            receiver = kinds.Record(owner.shape) if isinstance(owner, kinds.Record) else owner
            return self._call(member.getter, (receiver,), [value], resty)
        if isinstance(member, kinds.Method):
            self.incref(owner, value)
            return cgutils.make_anonymous_struct(builder, [value])
        return context.get_dummy_value()

    def _set_member(self, inst: Any) -> None:
        owner, kind = self.typeof(inst.target.name), self.typeof(inst.value.name)
        target, value = self.loadvar(inst.target.name), self.loadvar(inst.value.name)
        member = find_member(owner, inst.attr)
        if isinstance(member, Property) and member.setter:
            self._call(member.setter, (owner, kind), [target, value], types.none)
            return
        if isinstance(member, Stored):
            shape = member.field.shape
            is_array = isinstance(shape, shapes.Array) and shape.writeable
            if (is_array or is_storable(shape)) and fits(kind, type_of(shape)):
                Words(self.context, self.builder, target, member.offset).store(shape, value, kind)
                return
            held = "None" if shape == shapes.Constant(None) else type_of(shape)
        else:
            held = "code"
        raise TypingError(
            f"{owner}.{inst.attr} holds {held} and cannot take {types.unliteral(kind)}. An attribute "
            "keeps its first type, so start a float as 0.0, and change lists and objects in place",
            loc=self.loc,
        )
