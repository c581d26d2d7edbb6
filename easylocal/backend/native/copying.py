"""Machine code that copies one mirrored object over another of the same shape."""

from typing import Any

from numba.core import cgutils

from easylocal.backend import shapes
from easylocal.backend.native import containers
from easylocal.backend.native.memory import BYTES, Words, is_storable, type_of

__all__ = ["Copier", "duplicate"]


class Copier:
    """Copies what compiled code can change. The rest is equal already, as both began as copies."""

    def __init__(self, context: Any, builder: Any) -> None:
        self._context = context
        self._builder = builder

    def copy_object(self, shape: shapes.Object, target: Any, source: Any) -> None:
        builder, offset = self._builder, 0
        with builder.if_then(builder.icmp_unsigned("!=", target, source), likely=True):
            for field in shape.fields:
                to, from_ = (
                    Words(self._context, builder, address, offset, constant=not field.assigned)
                    for address in (target, source)
                )
                self._copy(field.shape, to, from_, field.assigned)
                offset += len(field.shape.format)

    def _copy(self, shape: shapes.Shape, to: Words, from_: Words, assigned: bool) -> None:
        match shape:
            case _ if assigned and is_storable(shape):
                to.store(shape, from_.load(shape), type_of(shape))
            case shapes.Array(contiguous=True, writeable=True) if assigned:
                self._copy_rebound_array(shape, to, from_)
            case shapes.Array(writeable=True):
                self._copy_items(shape, to.load(shape), from_.load(shape))
            case shapes.Object():
                self.copy_object(shape, to.load(shape), from_.load(shape))
            case shapes.Tuple(_, items):
                for item in items:
                    self._copy(item, to, from_, assigned=False)
            case shapes.Sequence():
                self._copy_sequence(shape, to.load(shape), from_.load(shape))
            case _:
                for _ in shape.format:
                    to.pointer(), from_.pointer()

    def _copy_items(self, shape: shapes.Array, target: Any, source: Any) -> None:
        context, builder, kind = self._context, self._builder, type_of(shape)
        if shape.contiguous:
            to, from_ = (context.make_array(kind)(context, builder, a) for a in (target, source))
            data = [builder.bitcast(array.data, BYTES) for array in (to, from_)]
            cgutils.raw_memmove(builder, *data, from_.nitems, shape.dtype.itemsize)
        else:
            context.compile_internal(builder, _assign, kind(kind, kind), [target, source])

    def _copy_rebound_array(self, shape: shapes.Array, to: Words, from_: Words) -> None:
        """Code assigns whole arrays to this field, so its size may change or it be shared."""
        context, builder, kind = self._context, self._builder, type_of(shape)
        twin = context.compile_internal(builder, duplicate, kind(kind), [from_.load(shape)])
        to.store(shape, twin, kind)
        context.nrt.decref(builder, kind, twin)

    def _copy_sequence(self, shape: shapes.Sequence, target: Any, source: Any) -> None:
        context, builder, kind = self._context, self._builder, type_of(shape)
        count = containers.length(context, builder, source)
        with cgutils.for_range(builder, count) as loop:
            to, from_ = (
                containers.item_words(context, builder, kind, sequence, loop.index)
                for sequence in (target, source)
            )
            self._copy(shape.item, to, from_, shape.writeable and is_storable(shape.item))
        containers.mark_changed(context, builder, target)


def _assign(target: Any, source: Any) -> Any:
    target[...] = source
    return target


def duplicate(array: Any) -> Any:
    return array.copy()
