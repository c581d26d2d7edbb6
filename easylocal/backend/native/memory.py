"""Machine code that reads and writes the words that a `Mirror` lays out."""

from enum import Enum
from functools import reduce
from itertools import accumulate
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError

from easylocal.backend import shapes
from easylocal.backend.native import kinds

__all__ = ["BYTES", "WORD", "Words", "fits", "is_storable", "type_of"]

WORD = ir.IntType(64)
BYTES = ir.IntType(8).as_pointer()


def type_of(shape: shapes.Shape) -> types.Type:
    """Return the numba type that a value of `shape` has once it is loaded."""
    match shape:
        case shapes.Scalar(cls) if issubclass(cls, Enum):
            return types.EnumMember(cls, types.int64)
        case shapes.Scalar(cls):
            return {int: types.int64, float: types.float64, bool: types.boolean}.get(
                cls, types.uint64
            )
        case shapes.Array(dtype, ndim, contiguous, writeable):
            layout = "C" if contiguous else "A"
            return types.Array(numba.from_dtype(dtype), ndim, layout, readonly=not writeable)
        case shapes.Tuple(cls, items):
            return types.BaseTuple.from_types([type_of(item) for item in items], cls)
        case shapes.Sequence(item):
            return kinds.Sequence(shape, type_of(item))
        case shapes.Object():
            return kinds.Record(shape)
        case shapes.Random():
            return kinds.Rng()
        case shapes.Text():
            return types.unicode_type
        case shapes.Constant(None):
            # So that `if self.limit is not None and x > self.limit` has a type on both branches.
            return types.Optional(types.int64)
        case shapes.Constant(value):
            context = numba.core.registry.cpu_target.typing_context
            return context.resolve_value_type(kinds.compilation.get().translate(value))
        case shapes.Unsupported(what):
            raise TypingError(f"compiled code cannot use {what}. Hold data as numbers and arrays")
    raise AssertionError(shape)


def is_storable(shape: shapes.Shape) -> bool:
    """Say whether `shape` is made of numbers alone."""
    if isinstance(shape, shapes.Tuple):
        return all(map(is_storable, shape.items))
    return isinstance(shape, shapes.Scalar)


def fits(value: types.Type, place: types.Type) -> bool:
    """Say whether `value` can be stored in a `place` of that type and lose nothing."""
    value = types.unliteral(value.type if isinstance(value, types.Optional) else value)
    if isinstance(place, types.BaseTuple):
        same_size = isinstance(value, types.BaseTuple) and len(value) == len(place)
        return same_size and all(map(fits, value, place))
    if isinstance(place, types.Array):
        is_array = isinstance(value, types.Array) and value.layout == place.layout == "C"
        return is_array and (value.dtype, value.ndim) == (place.dtype, place.ndim)
    whole = (types.Boolean, types.Integer, types.IntEnumMember)
    if isinstance(place, types.Float):
        return isinstance(value, (*whole, types.Float))
    return isinstance(value, whole) if isinstance(place, types.Integer) else bool(value == place)


class Words:
    """A cursor over the words at `address`.

    `constant` words do not change during a call, so the optimizer may lift them out of loops.
    """

    def __init__(
        self, context: Any, builder: Any, address: Any, offset: Any = 0, *, constant: bool = False
    ) -> None:
        self._context = context
        self._builder = builder
        self._constant = constant
        self._base, self._position = builder.bitcast(address, WORD.as_pointer()), offset
        if not isinstance(offset, int):
            self._base, self._position = builder.gep(self._base, [offset], inbounds=True), 0

    def pointer(self, kind: ir.Type = WORD) -> Any:
        """Return a pointer to the next word, and pass it."""
        word = self._builder.gep(self._base, [WORD(self._position)], inbounds=True)
        self._position += 1
        return self._builder.bitcast(word, kind.as_pointer())

    def word(self, kind: ir.Type = WORD, *, spans: int = 0) -> Any:
        """Load the next word. If it is the address of some words, `spans` counts them."""
        value = self._builder.load(self.pointer(kind))
        module = self._builder.module
        if self._constant:
            value.set_metadata("invariant.load", module.add_metadata([]))
        if spans:
            value.set_metadata("dereferenceable", module.add_metadata([WORD(8 * spans)]))
            value.set_metadata("align", module.add_metadata([WORD(8)]))
        return value

    def load(self, shape: shapes.Shape, *, owned: bool = False) -> Any:
        """Load a value. Only an `owned` array can have been allocated by compiled code."""
        context, builder, kind = self._context, self._builder, type_of(shape)
        match shape:
            case shapes.Scalar() if kind == types.boolean:
                return builder.trunc(self.word(), ir.IntType(1))
            case shapes.Scalar():
                return self.word(context.get_value_type(kind))
            case shapes.Array():
                return self._load_array(shape, kind, owned)
            case shapes.Tuple(_, items):
                return context.make_tuple(builder, kind, [self.load(item) for item in items])
            case shapes.Object():
                return self.word(BYTES, spans=len(shape.body))
            case shapes.Sequence() | shapes.Random():
                return self.word(BYTES, spans=2)
            case shapes.Text():
                text = cgutils.create_struct_proxy(kind)(context, builder)
                text.data, text.length = self.word(BYTES), self.word()
                text.kind = builder.trunc(self.word(), ir.IntType(32))
                text.hash = WORD(-1)
                return text._getvalue()
        return context.get_constant_null(kind)

    def store(self, shape: shapes.Shape, value: Any, kind: types.Type) -> None:
        """Store a value of type `kind` that `fits`."""
        context, builder = self._context, self._builder
        if isinstance(kind, types.Optional):
            value, kind = context.cast(builder, value, kind, kind.type), kind.type
        if isinstance(shape, shapes.Tuple):
            items = cgutils.unpack_tuple(builder, value, len(kind))
            for item_shape, item, item_kind in zip(shape.items, items, kind, strict=True):
                self.store(item_shape, item, item_kind)
        elif isinstance(shape, shapes.Array):
            array = context.make_array(kind)(context, builder, value)
            owner = self.pointer(array.meminfo.type)
            context.nrt.incref(builder, kind, value)
            context.nrt.decref(builder, types.MemInfoPointer(kind.dtype), builder.load(owner))
            builder.store(array.meminfo, owner)
            for part in (array.data, *cgutils.unpack_tuple(builder, array.shape, kind.ndim)):
                builder.store(part, self.pointer(part.type))
        else:
            value = context.cast(builder, value, kind, type_of(shape))
            value = builder.zext(value, WORD) if value.type == ir.IntType(1) else value
            builder.store(value, self.pointer(value.type))

    def _load_array(self, shape: shapes.Array, kind: types.Array, owned: bool) -> Any:
        context, builder = self._context, self._builder
        layout = context.get_value_type(kind)
        owner_type, parent_type, _, _, data_type, sizes_type, _ = layout.elements
        if owned:
            owner = self.word(owner_type)
        else:
            owner, self._position = owner_type(None), self._position + 1
        data = self.word(data_type)
        sizes = [self.word() for _ in range(shape.ndim)]
        for size in sizes:
            size.set_metadata("range", builder.module.add_metadata([WORD(0), WORD(2**48)]))
        item_size = WORD(shape.dtype.itemsize)
        if shape.contiguous:
            strides = [*accumulate(sizes[:0:-1], builder.mul, initial=item_size)][::-1][
                : shape.ndim
            ]
        else:
            strides = [self.word() for _ in sizes]
        count = reduce(builder.mul, sizes) if sizes else WORD(1)
        packed = [
            cgutils.pack_array(builder, part, sizes_type.element) for part in (sizes, strides)
        ]
        members = [owner, parent_type(None), count, item_size, data, *packed]
        array = cgutils.make_anonymous_struct(builder, members, layout)
        if owned:
            context.nrt.incref(builder, kind, array)
        return array
