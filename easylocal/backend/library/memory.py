"""The intrinsics through which the library reaches memory, and gives up."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method, on_unions
from easylocal.backend.compiler.sharing import note_shared_arrays, storable
from easylocal.backend.compiler.values import Declined, Value, integer
from easylocal.backend.types import INT, Mark, Node

__all__ = [
    "address_of",
    "context",
    "copy_bytes",
    "decline",
    "entry_bytes",
    "give_up",
    "has_pointers",
    "hash_at",
    "item_at",
    "new_container",
    "new_like",
    "peek",
    "peek_byte",
    "poke",
    "poke_byte",
    "set_copy_at",
    "set_hash_at",
    "set_item_at",
    "set_value_at",
    "shift_right",
    "value_at",
    "zero_bytes",
]


class _Context:
    """Its attributes are the words of `layout.CONTEXT`."""


context: Any = _Context()


@method(_Context, "__getattr__")
@intrinsic
def _read_context(e: Emitter, _: Value, name: Value) -> Value:
    return e.load(INT, "%context", layout.CONTEXT[name.constant], f"context {name.constant}")


@method(_Context, "__setattr__")
@intrinsic
def _write_context(e: Emitter, _: Value, name: Value, word: Value) -> None:
    e.store(word, "%context", layout.CONTEXT[name.constant], f"context {name.constant}")


@method((*layout.CONTAINERS, tuple, str, np.random.Generator), "__getattr__")
@intrinsic
def _read_header(e: Emitter, owner: Value, name: Value) -> Value:
    """The library reads the words of a header as attributes."""
    if not e.position.is_library or name.constant not in layout.HEADER:
        raise Declined(f"compiled code has no {owner.type}.{name.constant}. Write it as a loop")
    return integer(e.header(owner, name.constant))


@method(layout.CONTAINERS, "__setattr__")
@intrinsic
def _write_header(e: Emitter, owner: Value, name: Value, word: Value) -> None:
    if not e.position.is_library:
        raise Declined(f"it sets {owner.type}.{name.constant}. Do that in __init__")
    if name.constant not in ("stamp", "forward"):
        owner.type.mark(Mark.CHANGED)
    e.set_header(owner, name.constant, word.word)


@intrinsic
def give_up(e: Emitter, reason: Value) -> None:
    """Leave the call to Python, if the code gets here when it runs."""
    e.give_up(reason.constant)


@intrinsic
def decline(e: Emitter, cause: Value) -> None:
    """Decline to compile, if the types let the code get here."""
    raise Declined(cause.constant)


def _pointer(e: Emitter, address: Value) -> str:
    return e.emit(f"inttoptr i64 {address.word} to ptr")


@intrinsic
def address_of(e: Emitter, thing: Value) -> Value:
    return integer(e.emit(f"ptrtoint ptr {thing.word} to i64"))


@intrinsic
def peek(e: Emitter, address: Value) -> Value:
    return integer(e.emit(f"load i64, ptr {_pointer(e, address)}, align 1"))


@intrinsic
def poke(e: Emitter, address: Value, word: Value) -> None:
    e.store(word, _pointer(e, address))


@intrinsic
def peek_byte(e: Emitter, address: Value) -> Value:
    return integer(e.emit(f"zext i8 {e.emit(f'load i8, ptr {_pointer(e, address)}')} to i64"))


@intrinsic
def poke_byte(e: Emitter, address: Value, byte: Value) -> None:
    narrow, tag = e.emit(f"trunc i64 {byte.word} to i8"), e.unit.alias_tag("starts")
    e.do(f"store i8 {narrow}, ptr {_pointer(e, address)}, !tbaa {tag}")


@intrinsic
def copy_bytes(e: Emitter, target: Value, source: Value, size: Value) -> None:
    """Copy memory, which may overlap."""
    pointers = (f"ptr {_pointer(e, address)}" for address in (target, source))
    e.external("llvm.memmove.p0.p0.i64", "void", *pointers, f"i64 {size.word}", "i1 false")


@intrinsic
def zero_bytes(e: Emitter, target: Value, size: Value) -> None:
    pointer = f"ptr {_pointer(e, target)}"
    e.external("llvm.memset.p0.i64", "void", pointer, "i8 0", f"i64 {size.word}", "i1 false")


@intrinsic
def shift_right(e: Emitter, word: Value, bits: Value) -> Value:
    """Shift zeros in, whatever the sign."""
    return integer(e.emit(f"lshr i64 {word.word}, {bits.word}"))


@intrinsic
def new_container(e: Emitter, cls: Value) -> Value:
    """Return a container whose header is all zeros."""
    return new_like.emit(e, Value(e.new_node(cls.constant)))  # type: ignore[no-any-return]


@intrinsic
def new_like(e: Emitter, model: Value) -> Value:
    """Return a container of the same node as `model`, whose header is all zeros."""
    node = model.type
    node.mark(Mark.ALLOCATED)
    if node.cls in layout.SETS:
        node.widen("value", INT)
    return Value(node, [e.allocate(8 * layout.header_words(node), has_pointers=True)])


@intrinsic
def entry_bytes(e: Emitter, container: Value) -> int:
    return 8 * layout.entry_words(container.type)


@intrinsic
def has_pointers(e: Emitter, container: Value) -> bool:
    return any("ptr" in part.words for part in layout.entry_types(container.type))


def _locate(e: Emitter, container: Value, position: Value, part: int) -> tuple[str, str]:
    """Return the address of an entry's item (0), value (1) or hash (-1), and its alias tag."""
    type_ = container.type
    before = layout.entry_types(type_)[: max(part, 0)]
    offset = (part >= 0 and type_.cls in layout.HASHED) + sum(len(t.words) for t in before)
    words = e.emit(f"mul nsw i64 {position.word}, {layout.entry_words(type_)}")
    address = e.offset(e.offset(e.header(container, "data", "ptr"), words), offset)
    return address, f"{type_.serial} entries" if isinstance(type_, Node) else ""


def _read(part: int, e: Emitter, container: Value, position: Value) -> Value:
    type_ = container.type
    address, tag = _locate(e, container, position, part)
    is_fixed = isinstance(type_, Node) and not (
        type_.has(Mark.CHANGED) or type_.has(Mark.ALLOCATED)
    )
    held = layout.entry_types(type_)[part] if part >= 0 else INT
    return e.load(held, address, tag=tag, is_fixed=is_fixed)


def _write(part: int, e: Emitter, container: Value, position: Value, value: Value) -> None:
    note_shared_arrays(value.type)
    _write_copy(part, e, container, position, value)


def _write_copy(part: int, e: Emitter, container: Value, position: Value, value: Value) -> None:
    container.type.mark(Mark.CHANGED)
    if part >= 0:
        value = storable(e, value)
        value = e.convert(value, container.type.widen(("item", "value")[part], value.type))
    address, tag = _locate(e, container, position, part)
    e.store(value, address, tag=tag)


def _accessor(access: Callable[..., Any], part: int) -> Any:
    emit = partial(access, part)
    emit.__name__ = access.__name__  # type: ignore[attr-defined]
    return on_unions(emit)


# None of these checks its position. A dict's or a set's item is its key.
hash_at, item_at, value_at = (_accessor(_read, part) for part in (-1, 0, 1))
set_hash_at, set_item_at, set_value_at = (_accessor(_write, part) for part in (-1, 0, 1))
set_copy_at = _accessor(_write_copy, 0)
"""Sets an item to a new value, which nothing else holds."""
