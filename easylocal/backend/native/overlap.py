"""Assigning an array to a part of itself, as in `route[r, i:j] = route[r, i:j][::-1]`.

NumPy reads all of the right side first. numba mostly does not, and silently loses items.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba import types
from numba.core import cgutils
from numba.np.arrayobj import extents_may_overlap, get_array_memory_extents

from easylocal.backend.native.copying import duplicate

__all__ = ["apart_from"]


@contextmanager
def apart_from(lower: Any, target: Any, source: Any) -> Iterator[None]:
    """Meanwhile, the variable `source` holds a copy if its array may overlap that of `target`."""
    context, builder = lower.context, lower.builder
    target_kind, kind = lower.typeof(target.name), lower.typeof(source.name)
    are_arrays = isinstance(target_kind, types.Array) and isinstance(kind, types.Array)
    if not are_arrays or kind.layout == "F" or target.name == source.name:
        yield
        return
    original = lower.loadvar(source.name)
    extents = _extents(lower, lower.loadvar(target.name), target_kind) + _extents(
        lower, original, kind
    )
    overlaps = extents_may_overlap(context, builder, *extents)
    chosen = cgutils.alloca_once_value(builder, original)
    with builder.if_then(overlaps):
        copied = kind.copy(layout="C", readonly=False)
        twin = context.compile_internal(builder, duplicate, copied(kind), [original])
        builder.store(context.cast(builder, twin, copied, kind), chosen)
    lower.stand_ins[source.name] = builder.load(chosen)
    yield
    with builder.if_then(overlaps):
        lower.decref(kind, lower.stand_ins[source.name])
    del lower.stand_ins[source.name]


def _extents(lower: Any, value: Any, kind: types.Array) -> tuple[Any, ...]:
    array = lower.context.make_array(kind)(lower.context, lower.builder, value)
    sizes, strides = (cgutils.unpack_tuple(lower.builder, x) for x in (array.shape, array.strides))
    return tuple(
        get_array_memory_extents(
            lower.context, lower.builder, kind, array, sizes, strides, array.data
        )
    )
