"""What `thing.name` means in compiled code: a field, a method or a property."""

import inspect
from types import FunctionType
from typing import Any, NamedTuple

from numba import types
from numba.core.errors import TypingError
from numba.core.typing.templates import AttributeTemplate, infer_getattr

from easylocal.backend import shapes
from easylocal.backend.native import kinds, library, rng
from easylocal.backend.native.memory import type_of

__all__ = ["Member", "Property", "Stored", "find_member"]


class Stored(NamedTuple):
    field: shapes.Field
    offset: int


class Property(NamedTuple):
    getter: Any
    setter: Any


Member = Stored | Property | kinds.Callee


def find_member(owner: types.Type, name: str) -> Member | None:
    """Return the member, or None where numba's own lookup applies."""
    if isinstance(owner, types.Optional):
        owner = owner.type
    if isinstance(owner, kinds.Rng):
        return kinds.Method(rng.METHODS[name], owner) if name in rng.METHODS else None
    if isinstance(owner, kinds.Sequence) and name in library.LIST_METHODS:
        return kinds.Method(library.LIST_METHODS[name], owner)
    if isinstance(owner, types.BaseNamedTuple):
        if name == "_replace":
            return kinds.Method(library.replacer(owner.instance_class), owner)
        cls = getattr(owner.instance_class, "_stands_for", owner.instance_class)
        return None if name in owner.fields else _find_code(cls, cls.__mro__, name, owner)
    if not isinstance(owner, kinds.Record):
        return None
    cls, receiver = owner.shape.cls, kinds.Record(owner.shape)
    if owner.after:
        return _find_code(cls, cls.__mro__[cls.__mro__.index(owner.after) + 1 :], name, receiver)
    if found := owner.shape.locate(name):
        return Stored(*found)
    if code := _find_code(cls, cls.__mro__, name, receiver):
        return code
    if name.startswith("__"):
        return None
    raise TypingError(f"{cls.__name__} has no attribute {name!r}. Set it in __init__")


def _find_code(
    cls: type, bases: tuple[type, ...], name: str, receiver: types.Type
) -> Member | None:
    member = next((vars(base)[name] for base in bases if name in vars(base)), None)
    if isinstance(member, property):
        return Property(member.fget, member.fset)
    if isinstance(member, staticmethod):
        return kinds.Function(member.__func__)
    if isinstance(member, classmethod):
        return kinds.Function(inspect.getattr_static(cls, name).__get__(None, cls))
    return kinds.Method(member, receiver) if isinstance(member, FunctionType) else None


class _Members(AttributeTemplate):
    def generic_resolve(self, owner: types.Type, name: str) -> types.Type | None:
        compilation = kinds.compilation.get(None)
        if compilation is None:  # someone else's use of numba
            return None
        match member := find_member(owner, name):
            case Stored(field, _):
                try:
                    return type_of(field.shape)
                except TypingError as error:
                    raise TypingError(f"{owner}.{name}: {error.args[0]}") from None
            case Property(getter, _):
                receiver = kinds.Record(owner.shape) if isinstance(owner, kinds.Record) else owner
                return compilation.specialize(getter, (receiver,)).signature.return_type
            case None if isinstance(owner, kinds.Rng):
                return self.context.resolve_getattr(rng.NUMPY_GENERATOR, name)
        return member


for _owner in (kinds.Record, kinds.Rng, kinds.Sequence, types.BaseNamedTuple):
    infer_getattr(type("Members", (_Members,), {"key": _owner}))
