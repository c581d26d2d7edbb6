"""Preparing a value for a second user, which only generators and closures need."""

from collections.abc import Iterator
from functools import partial
from types import GeneratorType

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.values import Closure, Unstarted, Value
from easylocal.backend.types import Array, Mark, Record, Type, Union

__all__ = ["labels_in", "note_shared_arrays", "shareable", "storable"]


def labels_in(type_: Type) -> Iterator[Closure | Unstarted]:
    """Yield the closures and the unstarted generators that a value holds by itself."""
    if isinstance(type_, Record) and isinstance(type_.label, Closure | Unstarted):
        yield type_.label
    for part in type_.parts:
        yield from labels_in(part)


def shareable(e: Emitter, value: Value) -> Value:
    """Give each unstarted generator in `value` a frame, so that its users take turns on it."""
    type_ = value.type
    if not type_.parts or not any(isinstance(label, Unstarted) for label in labels_in(type_)):
        return value
    if isinstance(type_, Union):
        return e.dispatch(value, partial(shareable, e))
    if not isinstance(type_.label, Unstarted):
        return Value.of_items(type_.label, [shareable(e, item) for item in value.items])
    _keep_variables_in_cells(e, type_)
    node = e.new_node(GeneratorType)
    function, words = e.unit.resumer(e, type_, node)
    frame = e.allocate(8 * words, has_pointers=True)
    e.do(f"store ptr {function}, ptr {frame}")
    e.store(value, frame, 2)
    return Value(node, [frame])


def storable(e: Emitter, value: Value) -> Value:
    """Return `value` in a form that stays right however long it is kept in memory."""
    value = shareable(e, value)
    _keep_variables_in_cells(e, value.type)
    return value


def note_shared_arrays(type_: Type) -> None:
    """Say that a plug-in stores a value, whose arrays may be held elsewhere too."""
    if isinstance(type_, Array):
        type_.memory.mark(Mark.SHARED)
    for part in type_.parts:
        note_shared_arrays(part)


def _keep_variables_in_cells(e: Emitter, type_: Type) -> None:
    for label in labels_in(type_):
        for name in label.assigned_later:
            e.unit.use_cell(label.routine, name)
