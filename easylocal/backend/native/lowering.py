"""numba's translation to LLVM, taught about mirrored objects, checked indexes and locations."""

from itertools import takewhile
from random import Random
from typing import Any, NamedTuple

from numba import types
from numba.core import cgutils, ir
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.callconv import CPUCallConv, create_error_model
from numba.core.cpu import CPUContext
from numba.core.errors import TypingError
from numba.np.arrayobj import load_item, store_item
from numpy.random import RandomState

from easylocal.backend import shapes
from easylocal.backend.native import kinds
from easylocal.backend.native.bounds import checked_index
from easylocal.backend.native.executable import environment_symbol
from easylocal.backend.native.fusion import FusingLower
from easylocal.backend.native.members import Property, Stored, find_member
from easylocal.backend.native.memory import WORD, Words, fits, is_storable, type_of
from easylocal.backend.native.overlap import apart_from

__all__ = ["Lowering"]

_NUMBERS = (types.Number, types.Boolean)


class _Place(NamedTuple):
    """Stands for numba's Loc, which reads the source file to guess the function's name."""

    filename: str
    line: int

    def _raw_function_name(self) -> None:
        return None


class _LocatingCallConv(CPUCallConv):
    """Gives every error, such as a division by zero, the line that it came from."""

    def return_user_exc(
        self, builder: Any, exc: Any, exc_args: Any = None, loc: Any = None, func_name: Any = None
    ) -> None:
        lowering = self.context.lowering
        if builder is lowering.builder:
            at = loc or lowering.loc
            loc, func_name = _Place(at.filename, at.line), lowering.func_ir.func_id.func_name
        super().return_user_exc(builder, exc, exc_args, loc, func_name)


class _LocatingContext(CPUContext):
    @property
    def call_conv(self) -> CPUCallConv:
        return _LocatingCallConv(self)

    def get_env_name(self, fndesc: Any) -> str:
        """Let inner functions, which are never loaded by themselves, use the entry's globals."""
        key = kinds.compilation.get().key
        return super().get_env_name(fndesc) if key in fndesc.qualname else environment_symbol(key)


class Lowering(FusingLower):
    def init(self) -> None:
        super().init()
        context = self.context  # a copy, made for this one function
        context.__class__, context.lowering = _LocatingContext, self
        context.error_model = create_error_model("python", context)
        self._compilation = kinds.compilation.get()
        self.stand_ins: dict[str, Any] = {}
        self._borrowed: set[str] = set()  # temporaries that hold an array of Python's

    def setup_function(self, fndesc: Any) -> None:
        super().setup_function(fndesc)
        has_loops = bool(compute_cfg_from_blocks(self.func_ir.blocks).loops())
        if getattr(self.func_ir.func_id.func, "is_rare", False):
            self.function.attributes.add("noinline")
            self.function.attributes.add("cold")
        elif not has_loops:
            self.function.attributes.add("alwaysinline")

    def lower_inst(self, inst: Any) -> None:
        if isinstance(inst, ir.SetAttr) and isinstance(self.typeof(inst.target.name), kinds.Record):
            self._set_member(inst)
            return
        super().lower_inst(inst)
        if isinstance(inst, ir.Assign) and inst.target.name in self._singly_assigned_vars:
            source = inst.value
            if getattr(source, "op", "") == "getattr":
                member = find_member(self.typeof(source.value.name), source.attr)
                if isinstance(member, Stored) and not member.field.assigned:
                    self._borrowed.add(inst.target.name)

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        if expr.op == "getattr":
            owner = self.typeof(expr.value.name)
            owner = owner.type if isinstance(owner, types.Optional) else owner
            if member := find_member(owner, expr.attr):
                return self._get_member(member, owner, self._cast_var(expr.value, owner), resty)
        if expr.op == "inplace_binop":
            with apart_from(self, expr.lhs, expr.rhs):
                return super().lower_expr(resty, expr)
        return super().lower_expr(resty, expr)

    def loadvar(self, name: str) -> Any:
        return self.stand_ins[name] if name in self.stand_ins else super().loadvar(name)

    def lower_call(self, resty: Any, expr: Any) -> Any:
        callee = self.typeof(expr.func.name)
        if not isinstance(callee, kinds.Callee):
            function = getattr(callee, "typing_key", None)
            if isinstance(getattr(function, "__self__", None), Random | RandomState):
                # numba would compile this, with a hidden generator of its own.
                message = "a global random generator ignores the seed. Draw from the rng passed in"
                raise TypingError(message, loc=self.loc)
            return super().lower_call(resty, expr)
        signature = self.fndesc.calltypes[expr]
        arguments = list(self.fold_call_args(callee, signature, expr.args, expr.vararg, expr.kws))
        argument_types = signature.args
        if callee.receiver is not None:
            arguments.insert(0, self.builder.extract_value(self.loadvar(expr.func.name), 0))
            argument_types = (callee.receiver, *argument_types)
        if isinstance(resty, types.Generator):
            generator = self._compilation.specialize(callee.function, tuple(argument_types))
            if self.splice(expr, generator.fndesc, arguments):
                return self.context.get_constant_null(resty)
        return self._call(callee.function, argument_types, arguments, resty)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        kind = signature.args[0]
        if (pointer := self._item_pointer(value, index, kind)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        item = load_item(self.context, self.builder, kind, pointer)
        return self.context.cast(self.builder, item, kind.dtype, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        kind = signature.args[0]
        if (pointer := self._item_pointer(target_var, index_var, kind)) is None:
            with apart_from(self, target_var, value_var):
                return super().lower_setitem(target_var, index_var, value_var, signature)
        value = self._cast_var(value_var, kind.dtype)
        return store_item(self.context, self.builder, kind, value, pointer)

    def _item_pointer(self, array_var: Any, index_var: Any, kind: Any) -> Any:
        """Check an array's leading integer indexes. If they pick one item, return its address."""
        if not (isinstance(kind, types.Array) and isinstance(kind.dtype, _NUMBERS)):
            return None
        context, builder = self.context, self.builder
        values, value_types = [self.loadvar(index_var.name)], [self.typeof(index_var.name)]
        if isinstance(value_types[0], types.BaseTuple):
            values, value_types = cgutils.unpack_tuple(builder, values[0]), list(value_types[0])
        integers = takewhile(lambda value_type: isinstance(value_type, types.Integer), value_types)
        array, model = self._cast_var(array_var, kind), context.data_model_manager[kind]
        sizes = cgutils.unpack_tuple(builder, model.get(builder, array, "shape"))
        indexes = [
            checked_index(context, builder, context.cast(builder, value, its, types.int64), size)
            for value, its, size in zip(values, integers, sizes, strict=False)
        ]
        if not len(indexes) == len(values) == kind.ndim:
            return None
        data = model.get(builder, array, "data")
        if kind.layout != "C":
            strides = cgutils.unpack_tuple(builder, model.get(builder, array, "strides"))
            return cgutils.get_item_pointer2(context, builder, data, sizes, strides, "A", indexes)
        position = indexes[0] if indexes else WORD(0)
        for index, size in zip(indexes[1:], sizes[1:], strict=True):
            position = builder.add(builder.mul(position, size), index)
        return builder.gep(data, [position], inbounds=True)

    def delvar(self, name: str) -> None:
        # Skip what would be optimized away: less code here is what makes compiling quick.
        if name not in self._borrowed and self.owns_memory(name):
            super().delvar(name)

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
            self.require(compiled.fndesc)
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
            f"{owner}.{inst.attr} holds {held} and cannot take {types.unliteral(kind)}. "
            "An attribute keeps its first type, so start a float as 0.0, "
            "and change lists and objects in place",
            loc=self.loc,
        )
